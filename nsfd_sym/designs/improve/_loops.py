"""The compiled loops that price and make swaps of two runs' values in one factor.

Every criterion is a sum over pairs of runs. With one factor j to change, a pair's term depends on its two
values of j, and on a number ``rest`` that the other factors fix. So a *window* of some dozen ranks gets its
rows of ``rest`` once, and then prices each swap in O(n). No n x n table is ever held. Swaps inside a column
are the move of Jin, Chen and Sudjianto (2005), J. Statist. Plann. Inference 134, 268-287.

In a discrepancy, a pair's term is linear in the distance of its two values. The runs outside the window then
fold into a table of what each run costs at each rank, and a swap costs O(window).

``weights`` has a row of each group's coefficient for pairs, and a row of that for single runs. The groups are
the layers, and last the slices.
"""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from nsfd_sym._compiled import compiled
from nsfd_sym._types import Floats, Ints
from nsfd_sym.designs.improve._problem import (
    CONSTANT,
    CORRELATION,
    DISCREPANCY,
    LINEAR,
    MAXIMIN,
    MAXPRO,
    PROJECTION,
    SLOPE,
    SQUARE,
    Problem,
    State,
)

_fast = partial(compiled, fastmath=True, error_model="numpy")
_inner = partial(_fast, no_cpython_wrapper=True, no_cfunc_wrapper=True)  # not called from Python
# For what allocates nothing: counting the references to its arguments would cost more than its work.
_leaf = partial(_inner, _nrt=False)
_CLOSEST = 1e-7  # squared distance, so that runs which coincide have a finite repulsion
_HOPELESS = 16.0  # temperatures; a move that costs more is never taken
_GOLDEN, _MIXER = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)


class Visit(NamedTuple):
    """What to do to one factor."""

    factor: int
    depth: int  # only runs at least this deep move
    stride: int  # a window takes every so-manyth of their ranks
    width: int  # ranks in a window
    moves: int  # tried for each of them
    heat: float  # the temperature; if it is negative, moves are only priced
    power: int  # of the inverse squared distances, for maximin: 8, 16 or 32
    seed: int


class Ordered(NamedTuple):
    """The runs in some order, with all that a row of ``rest`` needs."""

    z: Floats  # [factor, run]
    short_z: Floats  # the same in single precision, which doubles the speed of the projection criterion
    depth: Ints
    slice: Ints
    inner: Floats  # each run's coefficient for pairs, from the smaller layers that hold it


@_leaf
def _uniform(random: Ints) -> float:
    """From Steele, Lea and Flood's SplitMix generator, with one round of mixing."""
    random[0] += _GOLDEN
    bits = (random[0] ^ (random[0] >> np.uint64(30))) * _MIXER
    return np.int64((bits ^ (bits >> np.uint64(27))) >> np.uint64(11)) * 2.0**-53


@_leaf
def _inner_weight(p: Problem, weights: Floats, j: int, depth: int) -> float:
    total = 0.0
    for layer in range(1, depth + 1 if j < p.shared else 0):
        total = max(total, weights[layer]) if p.criterion == MAXIMIN else total + weights[layer]
    return total


@_leaf
def _place(p: Problem, weights: Floats, j: int, z: Floats, run: int, ordered: Ordered, t: int) -> None:
    """Put a run at place t."""
    ordered.depth[t] = p.depth[run]
    ordered.slice[t] = p.slice[run]
    ordered.inner[t] = _inner_weight(p, weights[0], j, p.depth[run])
    for k in range(len(z)):
        ordered.z[k, t] = ordered.short_z[k, t] = z[k, run]


@_inner
def _in_order(p: Problem, weights: Floats, j: int, z: Floats, runs: Ints) -> Ordered:
    d = len(z)
    n = len(runs)
    labels = np.empty((2, n), np.int64)
    ordered = Ordered(np.empty((d, n)), np.empty((d, n), np.float32), labels[0], labels[1], np.empty(n))
    for t in range(n):
        _place(p, weights, j, z, runs[t], ordered, t)
    return ordered


@_leaf
def _own_part(p: Problem, j: int, value: float) -> float:
    """u(value), as ``Problem.kernel`` defines it."""
    return p.kernel[j, CONSTANT] + abs(value) * (p.kernel[j, LINEAR] + abs(value) * p.kernel[j, SQUARE])


@_leaf
def _multiply_projection(p: Problem, row: Floats, z: Floats, a: int, first: int, stop: int) -> None:
    """By the terms of run a in these factors. Two at a time halves the traffic in ``row``."""
    number = row.dtype.type
    for k in range(first, stop, 2):
        other = min(k + 1, stop - 1)
        is_pair = other > k
        x, y = z[k], z[other]
        own_x, own_y = x[a], y[a]
        slope_x, slope_y = number(p.kernel[k, SLOPE]), number(p.kernel[other, SLOPE] * is_pair)
        base_x = number(p.kernel[k, CONSTANT] + _own_part(p, k, own_x))
        base_y = number(p.kernel[other, CONSTANT] + _own_part(p, other, own_y) if is_pair else 1)
        for c in range(len(row)):
            term_x = base_x + slope_x * (x[c] * x[c] - abs(x[c] - own_x))
            term_y = base_y + slope_y * (y[c] * y[c] - abs(y[c] - own_y))
            row[c] *= term_x * term_y


@_leaf
def _with_itself(p: Problem, z: Floats, a: int, j: int, factors: int) -> tuple[float, float]:
    """Run a's projection term with itself in the first factors but j: its parts up to single
    ones, and pairs.
    """
    singles = 0.0
    pairs = 0.0
    for k in range(factors):
        weighted_eta = (2 * _own_part(p, k, z[k, a]) - 1) * (k != j)
        pairs += singles * weighted_eta
        singles += weighted_eta
    return 1 + singles, pairs


@_leaf
def _include(p: Problem, row: Floats, z: Floats, a: int, first: int, stop: int, j: int) -> None:
    """Take these factors, but for j, into run a's row of ``rest``."""
    if p.criterion == PROJECTION:
        _multiply_projection(p, row, z, a, first, min(j, stop))
        _multiply_projection(p, row, z, a, max(j + 1, first), stop)
        return
    for k in range(first, stop):
        if k == j:
            continue
        x = z[k]
        own = x[a]
        if p.criterion == DISCREPANCY:
            side = np.sign(own)
            for c in range(len(row)):
                row[c] *= 1 + min(max(side * x[c], 0.0), abs(own))
        elif p.criterion == MAXIMIN:
            for c in range(len(row)):
                row[c] += (x[c] - own) ** 2
        elif p.criterion == MAXPRO:
            gap = p.gap[k]
            for c in range(len(row)):  # e^-3 is the geometric mean of a squared distance, and keeps the range
                row[c] *= 0.05 / (abs(x[c] - own) + gap) ** 2
        elif p.criterion == CORRELATION:
            for c in range(len(row)):
                row[c] += x[c] * own
        else:
            for c in range(len(row)):
                row[c] += x[c] == own


@_leaf
def _product_row(p: Problem, weights: Floats, j: int, a: int, z: Floats, runs: Ordered, row: Floats) -> None:
    """Run a against all, without factor j, for a criterion that multiplies the factors' terms."""
    outer, sliced = weights[0, 0], weights[0, -1]
    slices, inner = runs.slice, runs.inner
    own_slice, own_inner = slices[a], inner[a]
    for c in range(len(row)):
        row[c] = outer + sliced * (slices[c] == own_slice)
    _include(p, row, z, a, p.shared, len(z), j)
    for c in range(len(row) if own_inner else 0):
        row[c] += min(own_inner, inner[c])
    _include(p, row, z, a, np.int64(0), p.shared, j)
    if p.criterion == PROJECTION:
        row[a] = (outer + sliced) * _with_itself(p, runs.z, a, j, len(z))[0]
        row[a] += own_inner * _with_itself(p, runs.z, a, j, p.shared)[0]


@_leaf
def _fill_row(p: Problem, weights: Floats, j: int, a: int, runs: Ordered, row: Floats, scale: Floats) -> None:
    """The same for any criterion. For maximin, ``scale`` gets each pair's coefficient."""
    n = len(row)
    if p.criterion in (PROJECTION, DISCREPANCY, MAXPRO):
        _product_row(p, weights, j, a, runs.z, runs, row)
        row[a] *= p.criterion != MAXPRO
        return
    for c in range(n):
        row[c] = 0.0
    _include(p, row, runs.z, a, p.shared, len(runs.z), j)
    outer, sliced = weights[0, 0], weights[0, -1]
    slices, inner = runs.slice, runs.inner
    own_slice, own_inner = slices[a], inner[a]
    if p.criterion == MAXIMIN:  # a pair counts in the group that asks most of it
        for c in range(n):
            scale[c] = max(outer, sliced * (slices[c] == own_slice), min(own_inner, inner[c]))
            row[c] = _CLOSEST + row[c] * (min(own_inner, inner[c]) <= outer)
    else:
        for c in range(n):
            with_calibration = outer + sliced * (slices[c] == own_slice)
            scale[c] = with_calibration + min(own_inner, inner[c])
            row[c] *= with_calibration / max(scale[c], 1e-300)
    _include(p, row, runs.z, a, np.int64(0), p.shared, j)
    if p.criterion == MAXIMIN:
        scale[a] = 0
        return
    for c in range(n):
        row[c] *= scale[c]
    row[a] *= 0.5 * (p.criterion == CORRELATION)


@_leaf
def _terms(p: Problem, j: int, row: Floats, scale: Floats, z: Floats, own: float, power: int) -> float:
    """The sum of the terms of one run, at the value ``own`` of factor j, with all runs."""
    total = 0.0
    if p.criterion in (PROJECTION, DISCREPANCY):
        own_part, slope = _own_part(p, j, own), p.kernel[j, SLOPE]
        for c in range(len(row)):
            total += row[c] * (2 * own_part - slope * abs(z[c] - own))  # the others' parts sum to as much
    elif p.criterion == MAXIMIN:
        for c in range(len(row)):
            term = scale[c] / (row[c] + (z[c] - own) ** 2)
            term *= term
            term *= term
            term *= term
            term *= term if power > 8 else 1.0
            total += term * (term if power > 16 else 1.0)
    elif p.criterion == MAXPRO:
        gap = p.gap[j]
        for c in range(len(row)):
            total += row[c] / (abs(z[c] - own) + gap) ** 2
    elif p.criterion == CORRELATION:
        for c in range(len(row)):
            total += row[c] * z[c] * own
    else:
        for c in range(len(row)):
            total += row[c] * (z[c] == own)
    return total


@_leaf
def _single_term(value: float) -> float:
    return 1 + abs(value) * (1 - abs(value)) / 2


@_leaf
def _single(p: Problem, weights: Floats, j: int, a: int, runs: Ordered) -> float:
    """The coefficient of run a's own term in factor j. Only the centred discrepancy has one."""
    if p.criterion != DISCREPANCY:
        return 0.0
    total = weights[1, 0] + weights[1, -1]
    for k in range(len(runs.z) - 1, -1, -1):
        if k == p.shared - 1:
            total += _inner_weight(p, weights[1], j, runs.depth[a])
        if k != j:
            total *= _single_term(runs.z[k, a])
    return total


@_leaf
def _sum(row: Floats) -> float:
    total = 0.0
    for c in range(len(row)):
        total += row[c]
    return total


@_leaf
def _fold(p: Problem, j: int, row: Floats, single: float, ranks: Ints, inside: Floats, costs: Floats) -> None:
    """Split a row of a discrepancy into its part ``inside`` the window, and its run's cost at each rank."""
    value = p.value[j]
    slope = 2 * p.kernel[j, SLOPE]
    total = outside = _sum(row)
    for k in range(len(ranks)):
        inside[k] = slope * row[ranks[k]]
        outside -= row[ranks[k]]
        row[ranks[k]] = 0
    below = _sum(row[: ranks[0]])  # of the runs outside the window, up to the present rank
    distances = 0.0  # from all those runs, less what they are at the first rank
    for k in range(len(ranks)):
        v = value[ranks[k]]
        if k:
            u = value[ranks[k - 1]]
            distances += (v - u) * below
            for c in range(ranks[k - 1] + 1, ranks[k]):
                below += row[c]
                distances += row[c] * (u + v - 2 * value[c])
            distances -= (v - u) * (outside - below)
        costs[k] = 2 * total * _own_part(p, j, v) + single * _single_term(v) - slope * distances


@_leaf
def _allowed(p: Problem, j: int, s: int, t: int, runs: Ordered, a: int, b: int) -> bool:
    """Whether runs a and b may exchange the ranks s and t, and keep every group's intervals and grid."""
    interval, cell = p.interval[j], p.cell[j]
    if p.value[j, s] == p.value[j, t]:
        return False
    for layer in range(max(runs.depth[a], runs.depth[b]) + 1):
        holds_both = layer <= min(runs.depth[a], runs.depth[b])
        if cell[s, layer] != cell[t, layer] or not (holds_both or interval[s, layer] == interval[t, layer]):
            return False
    return cell[s, -1] == cell[t, -1] and (
        runs.slice[a] == runs.slice[b] or interval[s, -1] == interval[t, -1]
    )


@_leaf
def _proposal(v: Visit, width: int, random: Ints) -> tuple[int, int]:
    """Two places in a window: mostly near ones, and now and then far ones.

    The second may lie past its end.
    """
    s = int(_uniform(random) * (width - 1))
    further = int(1 / (_uniform(random) + 1 / width) - 0.9)
    return s, s + 1 + further * (v.heat >= 0)


@_leaf
def _accepts(v: Visit, change: float, random: Ints, tally: Floats) -> bool:
    """By the rule of Metropolis."""
    if v.heat < 0:
        tally[0] += abs(change)
        tally[1] += 1
        return False
    if change < 0 or (change < _HOPELESS * v.heat and change < -v.heat * np.log(1 - _uniform(random))):
        tally[2] += change
        return True
    return False


@_inner
def _folded_window(
    p: Problem,
    weights: Floats,
    v: Visit,
    ranks: Ints,
    runs: Ordered,
    holder: Ints,
    random: Ints,
    tally: Floats,
) -> None:
    """Anneal these ranks by a discrepancy.

    The run that came with ``ranks[holder[s]]`` then has ``ranks[s]``.
    """
    j = v.factor
    width = len(ranks)
    row = np.empty(len(runs.depth))
    short_row = np.empty(len(runs.depth), np.float32)
    inside = np.empty((width, width))
    costs = np.empty((width, width))
    here = np.empty(width)  # the present value of each run
    for a in range(width):
        here[a] = p.value[j, ranks[a]]
        single = _single(p, weights, j, ranks[a], runs)
        if p.criterion == PROJECTION:
            _product_row(p, weights, j, ranks[a], runs.short_z, runs, short_row)
            _fold(p, j, short_row, single, ranks, inside[a], costs[a])
        else:
            _product_row(p, weights, j, ranks[a], runs.z, runs, row)
            _fold(p, j, row, single, ranks, inside[a], costs[a])
        inside[a, a] = 0
    for _ in range(v.moves * width):
        s, t = _proposal(v, width, random)
        if t >= width or not _allowed(p, j, ranks[s], ranks[t], runs, ranks[holder[s]], ranks[holder[t]]):
            continue
        a, b = holder[s], holder[t]
        low, high = here[a], here[b]
        spreading = 2 * inside[a, b] * (high - low)
        for c in range(width):
            spreading += (inside[a, c] - inside[b, c]) * (abs(high - here[c]) - abs(low - here[c]))
        if _accepts(v, costs[a, t] + costs[b, s] - costs[a, s] - costs[b, t] - spreading, random, tally):
            holder[s], holder[t] = b, a
            here[a], here[b] = high, low


@_inner
def _plain_window(
    p: Problem,
    weights: Floats,
    v: Visit,
    ranks: Ints,
    runs: Ordered,
    holder: Ints,
    random: Ints,
    tally: Floats,
) -> None:
    """The same by any other criterion."""
    j = v.factor
    width = len(ranks)
    rest = np.empty((width, len(runs.depth)))
    scale = np.empty((width, len(runs.depth)))
    for a in range(width):
        _fill_row(p, weights, j, ranks[a], runs, rest[a], scale[a])
    here = p.value[j].copy()  # the present value of the run that came with each rank
    sums = np.empty(width)  # of each run's terms
    summed_at = np.zeros(width, np.int64)  # the version of the window for which that holds
    version = 1
    for _ in range(v.moves * width):
        s, t = _proposal(v, width, random)
        if t >= width or not _allowed(p, j, ranks[s], ranks[t], runs, ranks[holder[s]], ranks[holder[t]]):
            continue
        a, b = holder[s], holder[t]
        for run in (a, b):
            if summed_at[run] != version:
                sums[run] = _terms(p, j, rest[run], scale[run], here, here[ranks[run]], v.power)
                summed_at[run] = version
        low, high = here[ranks[a]], here[ranks[b]]
        here[ranks[a]], here[ranks[b]] = high, low
        change = _terms(p, j, rest[a], scale[a], here, high, v.power) - sums[a]
        change += _terms(p, j, rest[b], scale[b], here, low, v.power) - sums[b]
        if _accepts(v, 2 * change, random, tally):
            holder[s], holder[t] = b, a
            version += 1
        else:
            here[ranks[a]], here[ranks[b]] = low, high


@_inner
def _stretches(p: Problem, v: Visit, free: Ints, random: Ints) -> Ints:
    """Where to cut the ``free`` ranks, so that each stretch lies in one cell of the grid and fills v's
    windows.

    In a cell that needs several stretches, the first cut is at random.
    """
    cell = p.cell[v.factor]
    longest = v.width * v.stride
    cuts = np.zeros(len(free) + 1, np.int64)
    count = 0
    while cuts[count] < len(free):
        start = cuts[count]
        end = start + 1
        while end < len(free) and cell[free[end], 0] == cell[free[start], 0]:
            end += 1
        count += 1
        cuts[count] = end if end - start <= longest else start + 1 + int(_uniform(random) * longest)
        while cuts[count] < end:
            count += 1
            cuts[count] = min(cuts[count - 1] + longest, end)
    return cuts[: count + 1]


@_fast
def visit(
    p: Problem, weights: Floats, v: Visit, before: Ints, state: State, tallies: Floats, part: int
) -> None:
    """One share of a visit, of one for each tally. Shares change different ranks, so can run at once.

    ``before`` is the factor's ``run_at`` as the visit begins. A tally gains the absolute changes that were
    only priced, their number, and the changes that were made.
    """
    j = v.factor
    run_at = before.copy()
    ordered = _in_order(p, weights, j, state.z, run_at)
    free = np.empty(len(run_at), np.int64)  # the ranks whose runs may move
    count = 0
    for t in range(len(run_at)):
        free[count] = t
        count += p.movable[run_at[t]] and p.depth[run_at[t]] >= v.depth
    random = np.full(1, v.seed, np.uint64)
    cuts = _stretches(p, v, free[:count], random)
    for stretch in range(part, len(cuts) - 1, len(tallies)):
        start, stop = cuts[stretch], cuts[stretch + 1]
        if stop - start < 2:
            continue
        random[0] = np.uint64(v.seed) ^ np.uint64(stretch + 1) * _MIXER
        stride = -(-(stop - start) // v.width)
        for first in range(start, start + stride):
            ranks = free[first:stop:stride].copy()
            holder = np.arange(len(ranks))
            if p.criterion in (PROJECTION, DISCREPANCY):
                _folded_window(p, weights, v, ranks, ordered, holder, random, tallies[part])
            else:
                _plain_window(p, weights, v, ranks, ordered, holder, random, tallies[part])
            for s in range(len(ranks)):
                holder[s] = run_at[ranks[holder[s]]]
            for s in range(len(ranks)):
                rank, run = ranks[s], holder[s]
                if run_at[rank] != run:
                    run_at[rank] = state.run_at[j, rank] = run
                    state.z[j, run] = p.value[j, rank]
                    _place(p, weights, j, state.z, run, ordered, rank)


@_fast
def visits(p: Problem, weights: Floats, plan: Ints, heats: Floats, state: State, tallies: Floats) -> None:
    """Each row of ``plan`` has the whole numbers of a visit."""
    for k in range(len(plan)):
        j, depth, stride, width, moves, power, seed = plan[k]
        whole = Visit(j, depth, stride, width, moves, heats[k], power, seed)
        visit(p, weights, whole, state.run_at[j], state, tallies, len(tallies) - 1)


@_fast
def energy(p: Problem, weights: Floats, z: Floats, count: int, power: int) -> float:
    """The weighted sum of all terms among the first ``count`` runs.

    One factor's rows hold them all, but for the correlation, where they hold that factor's own.
    """
    row = np.empty(count)
    scale = np.empty(count)
    total = 0.0
    for j in range(len(z) if p.criterion == CORRELATION else 1):
        runs = _in_order(p, weights, j, z, np.arange(count))
        for a in range(count):
            _fill_row(p, weights, j, a, runs, row, scale)
            row[a] *= 2 if p.criterion == CORRELATION else 1
            total += _terms(p, j, row, scale, runs.z[j], runs.z[j, a], power)
            total += _single(p, weights, j, a, runs) * _single_term(runs.z[j, a])
            if p.criterion == PROJECTION:
                total += (weights[0, 0] + weights[0, -1]) * _with_itself(p, runs.z, a, j, len(z))[1]
                total += runs.inner[a] * _with_itself(p, runs.z, a, j, p.shared)[1]
    return total / 2 if p.criterion == CORRELATION else total


@_fast
def block_terms(
    p: Problem,
    weights: Floats,
    j: int,
    z: Floats,
    order: Ints,
    places: Floats,
    size: int,
    inside: Floats,
    costs: Floats,
    parts: int,
    part: int,
) -> None:
    """As ``_fold``, for blocks of runs that share a value of factor j and move together.

    ``order`` lists all runs: first the blocks, each of ``size`` runs, and then those that stay. ``places``
    has for each block the values that it may take. One share of the rows of ``inside`` and ``costs`` is
    filled.
    """
    runs = _in_order(p, weights, j, z, order)
    n = len(order)
    blocks = len(places)
    slope = 2 * p.kernel[j, SLOPE]
    short_row = np.empty(n, np.float32)
    long_row = np.empty(n)
    for block in range(part, blocks, parts):
        row = np.zeros(n)
        single = 0.0
        for a in range(block * size, (block + 1) * size):
            single += _single(p, weights, j, a, runs)
            if p.criterion == PROJECTION:
                _product_row(p, weights, j, a, runs.short_z, runs, short_row)
                for c in range(n):
                    row[c] += short_row[c]
            else:
                _product_row(p, weights, j, a, runs.z, runs, long_row)
                for c in range(n):
                    row[c] += long_row[c]
        for other in range(blocks):
            inside[block, other] = slope * _sum(row[other * size : (other + 1) * size]) * (other != block)
        total = _sum(row)
        staying = row[blocks * size :]
        values = runs.z[j, blocks * size :]
        for k in range(places.shape[1]):
            value = places[block, k]
            distances = 0.0
            for c in range(len(staying)):
                distances += staying[c] * abs(values[c] - value)
            costs[block, k] = (
                2 * total * _own_part(p, j, value) + single * _single_term(value) - slope * distances
            )
