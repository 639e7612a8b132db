"""Layouts on the arrays of the catalogue's registry, which need not be linear.

The objective here is the finest grids for given runs. Grids are compared layer by layer, so the finest are
not unique, and a further construction could trade one layer's grid for another's. To keep a design's grids
from getting coarser as the registry grows, its basic constructions are asked first. The others count only
where they are nowhere coarser than the layouts that they would displace.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from math import gcd, lcm, prod

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import divisors
from nsfd_sym.catalog import Arrays, Plan, Registry, Sizes, Triples, by_classes
from nsfd_sym.constructions import is_prime_power
from nsfd_sym.designs.plan._layout import Layout, Request

_LARGEST = 1 << 13  # runs; past this, the nets of the primes lose little, and the registry's ways are many
_FOR_A_QUESTION = 10_000  # steps of the registry, each some microseconds
_FOR_ALL_QUESTIONS = 30_000
_MOST_CHAINS = 200  # of grids that are asked about, for one outermost layer
_MOST_LAYOUTS = 6  # that are kept of those
_FEWEST_FACTORS = 4  # with fewer, the nets are as fine


def _entries(plan: Plan, chain: Sizes, count: int) -> Ints:
    entries = np.argsort(by_classes(chain))[plan.build(count)]
    return _in_balanced_blocks(entries, chain[0]) if len(chain) == 1 else entries


def _in_balanced_blocks(entries: Ints, s: int) -> Ints:
    """In a Kronecker product, the runs from one row of the matrix show every level of a column once.

    Keeping them together helps a smaller layer that is picked from the first runs.
    """
    return entries.reshape(s, -1, entries.shape[1]).swapaxes(0, 1).reshape(entries.shape)


def array_layout(request: Request, entries: Callable[[int], Ints], first: int, grids: Sizes) -> Layout:
    """``entries`` gives that many columns, and ``grids`` the levels of each layer from ``first`` inward."""
    count = request.columns(0)
    width = request.columns(first)
    table = np.ones((len(request.sizes), count), dtype=np.int64)
    for i, s in enumerate(grids, first):
        table[i, : request.columns(i)] = s

    def levels() -> Ints:
        """Further copies have their columns and levels shuffled, so as not to repeat the first."""
        array = entries(width)
        rng = np.random.default_rng(0)
        copies = (
            np.column_stack([rng.permutation(grids[0])[column] for column in rng.permutation(array.T)])
            for _ in range(request.sizes[first] // len(array) - 1)
        )
        return np.pad(np.concatenate([array, *copies]), [(0, 0), (0, count - width)])

    return Layout(table, [sorted({*column}) for column in table.T.tolist()], levels)


def _chains(registry: Registry, sizes: Sizes, outer: int = 0) -> Iterator[Sizes]:
    """Grids that the bound allows for the first of these layers, each dividing the one before."""
    for s in reversed(divisors(sizes[0])[1:]) if sizes else ():
        if outer % s == 0 and registry.bound((s,), sizes[:1]) >= registry.wanted:
            yield from ((s, *inner) for inner in _chains(registry, sizes[1:], s))
            yield (s,)


def _in_copies(registry: Registry, s: int, sizes: Sizes) -> Plan | None:
    """The largest plain array of which all these layers are whole copies, and which is no stack itself."""
    plans = [registry.widest((s,), (n,)) for n in divisors(gcd(*sizes)) if n % s**registry.power == 0]
    wide = [plan for plan in plans if plan.columns >= registry.wanted]
    without_repeats = [plan for plan in wide if not plan.derivation.repeats_runs]
    if without_repeats:
        return without_repeats[-1]
    return wide[0] if wide else None


def _layout_for(request: Request, registry: Registry, first: int, chain: Sizes) -> Layout | None:
    """With the grids ``chain`` in the layers from ``first`` inward: in copies, or else nested."""
    sizes = request.sizes[first : first + len(chain)]
    if len(set(chain)) == 1 and (plan := _in_copies(registry, chain[0], sizes)):
        return array_layout(request, partial(_entries, plan, chain[:1]), first, chain)
    plan = registry.widest(chain, sizes)
    if plan.columns < registry.wanted:
        return None
    return array_layout(request, partial(_entries, plan, chain), first, chain)


def _finer_layouts(
    request: Request, registry: Registry, first: int, is_wanted: Callable[[Ints], bool]
) -> list[Layout]:
    """The finest whose outermost array is the layer ``first``."""
    sizes = request.sizes[first:]
    found: list[Layout] = []
    for chain in sorted(islice(_chains(registry, sizes), _MOST_CHAINS), key=prod, reverse=True):
        # Cubes have no nets to fall back on, so the basic constructions are asked until one gives some.
        must_go_on = request.strength == 3 and registry.basic and not found
        if len(found) == _MOST_LAYOUTS or (registry.steps.spent > _FOR_ALL_QUESTIONS and not must_go_on):
            break
        grids = np.array([*[1] * first, *chain, *[1] * (len(sizes) - len(chain))])
        if is_wanted(grids):
            with registry.steps.at_most(_FOR_A_QUESTION):
                if layout := _layout_for(request, registry, first, chain):
                    found.append(layout)
    return found


def _outermost_layers(request: Request, floor: Ints, basic: bool) -> Iterator[int]:
    """Those in which an array may begin. The layers outside it have no grid, so the floor must have none."""
    for first, size in enumerate(request.sizes):
        # At prime powers the nets match the basic constructions, but not an inner array of another size.
        linear = is_prime_power(size if basic else lcm(*request.sizes[first:]))
        nets_suffice = linear or size > _LARGEST or request.columns(0) < _FEWEST_FACTORS
        if (floor[:first] == 1).all() and (request.strength == 3 or not nets_suffice):
            yield first


def _refines(grids: Ints, other: Ints) -> bool:
    return bool((grids >= other).all() and (grids > other).any())


def _refines_all(cubes: bool, floor: Ints, established: list[Ints], grids: Ints) -> bool:
    """Layouts are tried from the most cells down, so these grids displace all that have no more cells."""
    displaced = [other for other in established if prod(other.tolist()) <= prod(grids.tolist())]
    if cubes and not displaced:
        return False  # without cubes a design falls back on the nets, whose grids may be finer than these
    return all(_refines(grids, other) for other in [floor, *displaced])


def array_layouts(request: Request, floor: Ints) -> Iterator[Layout]:
    """The finest arrays, nested or in copies, that are finer than the ``floor`` and nowhere coarser."""
    sort = Triples if request.strength == 3 else Arrays
    basic = sort(request.columns(0), basic=True, balanced=True)
    established: list[Layout] = []
    for first in _outermost_layers(request, floor, basic=True):
        established += _finer_layouts(request, basic, first, lambda grids: _refines(grids, floor))
    yield from established

    is_gain = partial(
        _refines_all, sort is Triples, floor, [layout.common(request) for layout in established]
    )
    whole = sort(request.columns(0), balanced=True)
    for first in _outermost_layers(request, floor, basic=False):
        yield from _finer_layouts(request, whole, first, is_gain)
