"""Other columns for a nested net, whose runs do not lie in tight groups.

By formula, the runs that differ only in a digit that an inner layer does not read share an inner cell in
every factor at once. No grid sees that, and where the array is nearly full no change of a single column
undoes it. So the columns are made afresh, from a partial spread in the smallest layer outward. Three ways
lift a layer's subspaces to the next:

1. Into a full spread of the larger layer, in random position. That needs an inner layer with few levels.
2. At random, each orthogonal to those before it. Two lifts are so with a chance of about 0.3 over GF(2), and
   0.7 over GF(4). So this reaches some 16 factors, or 45 where all dimensions are even.
3. The same, an orbit of a cyclic symmetry at a time. That spares the last column half an orbit of conditions.
"""

from __future__ import annotations

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import digits, elementary, factorize, row_reduce, span
from nsfd_sym.designs.plan._lifting_loops import TAKEN, Lifting, lift, lift_columns
from nsfd_sym.designs.plan._net_problem import unbalanced_digits
from nsfd_sym.designs.plan._spreads import images, partial_spread, random_matrix, spread_in_orbits

_LOOKUPS_PER_RUN, _FEWEST_LOOKUPS, _MOST_LOOKUPS = 5000, 10**6, 2 * 10**8  # the last take about a second
_ODD_PRIME_COST = 20  # of a lookup, against one in base two
_FEWEST_FACTORS = 4  # with fewer, a change of one column is always possible
_ORBITS_FROM = {False: 17, True: 44}  # factors, over GF(2) and over GF(4)
_LONGEST_ORBIT = 13


def _lifting(subspaces: Ints, p: int, degrees: tuple[int, ...], over_four: bool) -> Lifting:
    pivots = np.zeros((len(subspaces), degrees[0]), dtype=bool)
    for row, subspace in zip(pivots, subspaces, strict=True):
        row[row_reduce(digits(subspace, p, degrees[1]), p)[1]] = True
    return Lifting(
        p,
        over_four,
        p ** degrees[1],
        np.array(subspaces, dtype=np.int64, order="C"),
        pivots,
        unbalanced_digits(p, degrees),
        rotation=np.arange(p ** degrees[0]),
        orbit_length=1,
    )


def _into_spread(lifting: Lifting, count: int, exponent: int) -> Ints | None:
    p = lifting.prime
    degree = lifting.pivots.shape[1]
    moved = images(random_matrix(p, degree, lifting.over_four, np.random.default_rng(0)), p)
    spare = np.ones(len(lifting.subspaces), dtype=bool)
    columns = np.zeros((count, exponent), dtype=np.int64)
    placed = 0
    for basis in moved[partial_spread(p, degree, exponent, lifting.over_four)]:
        members = span(elementary(p, degree), basis, [p] * exponent)
        covered = np.zeros(lifting.inner_size, dtype=bool)
        covered[members % lifting.inner_size] = True
        fitting = np.flatnonzero(spare & covered[lifting.subspaces].all(axis=1))
        if not len(fitting):
            continue
        barred = np.full_like(lifting.unbalanced, TAKEN)
        barred[members] = lifting.unbalanced[members]
        if lift(lifting, int(fitting[0]), barred, columns[placed], placed)[0]:
            spare[fitting[0]] = False
            placed += 1
        if placed == count:
            return columns
    return None


def _at_random(lifting: Lifting, count: int, exponent: int) -> Ints | None:
    lookups = int(np.clip(_LOOKUPS_PER_RUN * len(lifting.unbalanced), _FEWEST_LOOKUPS, _MOST_LOOKUPS))
    columns = np.zeros((-(-count // lifting.orbit_length), exponent), dtype=np.int64)
    if len(columns) > len(lifting.subspaces):
        return None
    placed = lift_columns(lifting, columns, lookups if lifting.prime == 2 else lookups // _ODD_PRIME_COST)
    if placed < len(columns):
        return None
    orbits = [columns]
    while len(orbits) < lifting.orbit_length:
        orbits.append(lifting.rotation[orbits[-1]])
    return np.concatenate(orbits)[:count]


def _in_orbits(count: int, levels: list[int], degrees: tuple[int, ...], over_four: bool) -> Ints | None:
    """For two layers in base two, of which the inner has one run in each cell of its grid."""
    orders = [order for order in factorize(2 ** levels[1] + 1) if order <= _LONGEST_ORBIT]
    if not orders or count < _ORBITS_FROM[over_four]:
        return None
    rotation, subspaces = spread_in_orbits(levels[1], max(orders), over_four)
    lifting = _lifting(subspaces, 2, degrees, over_four)
    further, inner = np.divmod(lifting.rotation, lifting.inner_size)
    rotation = further * lifting.inner_size + rotation[inner]
    return _at_random(lifting._replace(rotation=rotation, orbit_length=max(orders)), count, levels[0])


def _lifted(
    subspaces: Ints, count: int, levels: list[int], p: int, degrees: tuple[int, ...], over_four: bool
) -> Ints | None:
    """That many columns for the first of these layers, from subspaces for the second."""
    lifting = _lifting(subspaces, p, degrees, over_four)
    columns = _into_spread(lifting, count, levels[0])
    if columns is None and p == 2 and len(degrees) == 2 and degrees[1] == 2 * levels[1]:
        columns = _in_orbits(count, levels, degrees, over_four)
    return _at_random(lifting, count, levels[0]) if columns is None else columns


def lifted_columns(columns: Ints, exponents: Ints, p: int, degrees: tuple[int, ...]) -> Ints | None:
    """``[factor, digit]`` as codes, with the same ``exponents`` as ``columns``; or None if none are found."""
    d = len(columns)
    levels = exponents.max(axis=1).tolist()
    last = int(np.count_nonzero(levels)) - 1  # the smallest layer that has a grid
    present = exponents >= 0
    mixed = (present & (exponents < np.array(levels)[:, None])).any()
    if mixed or d < _FEWEST_FACTORS or last < 1 or levels[0] == levels[last]:
        return None

    def by_formula(layer: int) -> Ints:
        return columns[present[layer], : levels[layer]] % p ** degrees[layer]

    # A spread knows nothing of further layers, which must be Latin though they have no grid.
    on_spread = last == len(degrees) - 1 and p ** (degrees[last] - levels[last]) + 1 >= d
    over_four = on_spread and p == 2 and not any(k % 2 for k in (*levels, *degrees))
    subspaces = partial_spread(p, degrees[last], levels[last], over_four) if on_spread else by_formula(last)
    for layer in reversed(range(last)):
        lifted = _lifted(subspaces, d, levels[layer:], p, degrees[layer:], over_four)
        if lifted is not None:
            subspaces = lifted
        elif layer == 0:
            return None
        else:
            subspaces = by_formula(layer)
            over_four = False
    return np.pad(subspaces, [(0, 0), (0, degrees[0] - levels[0])])
