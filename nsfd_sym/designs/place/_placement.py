"""From levels to coordinates: one column of a Latin hypercube that is Latin in every layer.

Rows are ordered with the smallest layer first, so layer i is the first ``sizes[i]`` rows. Each
point has a range, at first that of its level. From the smallest layer outward, the layer's
intervals are matched to its points, and each range shrinks to the interval that it got.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from nsfd_sym._types import Floats, Ints

_SLACK = 1e-6  # of an interval: a smaller overlap is rounding, not room
_MARGIN = 1e-3  # of a range, kept free at both ends so that printed digits stay in their cell
_TRIES, _EXCHANGES = 12, 300
_MOST_OFF = 0.9  # under one run, with room for the intervals of larger layers


def arrange(level: Ints, chain: Sequence[int], uneven: Sequence[int], rng: np.random.Generator) -> Ints:
    """Shuffle the levels, keeping together those that share a block of any grid in ``chain``.

    A layer whose size is in ``uneven`` cannot show all levels equally often. Its fuller blocks
    are spaced out evenly, which is what lets it be Latin.
    """
    s, position = chain[-1], np.zeros(1, dtype=np.int64)
    phases = rng.uniform(0.25, 0.75, len(uneven))
    for coarse, fine in pairwise([1, *chain]):
        width = fine // coarse
        slots = position[:, None] * width + np.arange(width)
        have: list[Ints] = [rng.random((coarse, width))]
        want: list[Ints] = [rng.random((coarse, width))]
        for size, phase in zip(uneven[::-1], phases, strict=True):
            have.append(np.bincount(level[:size] // (s // fine), minlength=fine).reshape(coarse, width))
            want.append(np.diff(np.floor(np.arange(fine + 1) * size / fine + phase))[slots])
        placed = np.empty_like(slots)
        np.put_along_axis(placed, np.lexsort(have), np.take_along_axis(slots, np.lexsort(want), 1), 1)
        position = placed.ravel()
    return _mend(position[level], chain, uneven, rng) if len(uneven) > 1 else position[level]


def _mend(level: Ints, chain: Sequence[int], uneven: Sequence[int], rng: np.random.Generator) -> Ints:
    """Exchange blocks until no layer's count below any level boundary is a whole run off its share."""
    s, steps = chain[-1], [(coarse, fine) for coarse, fine in pairwise([1, *chain]) if fine > coarse]
    excess = np.array([np.bincount(level[:size], minlength=s) - size / s for size in uneven])

    def fault(order: Ints) -> float:
        return float(np.maximum(np.abs(excess[:, order].cumsum(axis=1)) - _MOST_OFF, 0).sum())

    order = np.arange(s)
    least = fault(order)
    for _ in range(_EXCHANGES):
        if not least:
            break
        coarse, fine = steps[rng.integers(len(steps))]
        blocks, parent = order.reshape(coarse, fine // coarse, -1).copy(), rng.integers(coarse)
        a, b = rng.integers(fine // coarse, size=2)
        blocks[parent, [a, b]] = blocks[parent, [b, a]]
        if (value := fault(blocks.ravel())) <= least:
            order, least = blocks.ravel(), value
    return np.argsort(order)[level]


def _refine(low: Floats, high: Floats, size: int, where: Floats) -> Ints | None:
    """Distinct intervals of width 1/size for disjoint ranges: one wholly inside, where there is one."""
    order = np.argsort(low)
    start, stop, steps = low[order] * size, high[order] * size, np.arange(len(low))
    first, count = np.ceil(start - _SLACK), np.floor(stop + _SLACK) - np.ceil(start - _SLACK)
    wished = np.where(count > 0, first + np.floor(where[order] * count), np.floor((start + stop) / 2))
    for choice in (wished, np.floor(start + _SLACK)):
        cells = np.maximum.accumulate(choice - steps) + steps
        if (cells < stop - _SLACK).all():
            result = np.empty(len(low), dtype=np.int64)
            result[order] = cells
            return result
    return None


def _ranges(level: Ints, s: int, sizes: Sequence[int], key: Floats) -> tuple[Floats, Floats] | None:
    low, high = np.zeros(sizes[0]), np.ones(sizes[0])
    low[: len(level)], high[: len(level)] = level / s, (level + 1) / s
    done = 0
    for size in reversed(sizes):
        taken = _refine(low[:done], high[:done], size, key[:done] * max(done / s, 1) % 1)
        if taken is None:
            return None
        free, cells = np.ones(size, dtype=bool), np.empty(size, dtype=np.int64)
        free[taken], cells[:done] = False, taken
        inside = low[done:size] + key[done:size] * (high[done:size] - low[done:size])
        cells[done + np.argsort(inside)] = np.flatnonzero(free)
        low[:size], high[:size] = (
            np.maximum(low[:size], cells / size),
            np.minimum(high[:size], (cells + 1) / size),
        )
        if ((high[:size] - low[:size]) * size < _SLACK).any():
            return None
        done = size
    return low, high


def between(low: Floats, high: Floats, centred: bool, rng: np.random.Generator) -> Floats:
    """A point in each range. Neighbouring ones mirror each other, so that their errors cancel in a mean."""
    if centred:
        return (low + high) / 2
    shares = rng.uniform(_MARGIN, 1 - _MARGIN, len(low))
    order = np.argsort(low)
    shares[order[1::2]] = 1 - shares[order[:-1:2]]
    return low + (high - low) * shares


def if_latin(x: Floats, sizes: Sequence[int], centred: bool) -> Floats | None:
    """The coordinates, kept clear of the edges, if they are Latin in every layer as they stand."""
    if any(sizes[0] % n or not np.bincount((x[:n] * n).astype(np.int64), minlength=n).all() for n in sizes):
        return None
    interval, inside = np.divmod(x * sizes[0], 1)
    return (interval + (0.5 if centred else _MARGIN + (1 - 2 * _MARGIN) * inside)) / sizes[0]


def place_latin(
    level: Ints,
    chain: Sequence[int],
    sizes: Sequence[int],
    rng: np.random.Generator,
    *,
    centred: bool = False,
    key: Floats | None = None,
    shuffle: bool = True,
) -> Floats | None:
    """Coordinates for one factor that are Latin in every layer, or None if none were found.

    The first ``len(level)`` rows keep to their levels, shuffled or not. ``chain`` lists the grids to
    respect, each dividing the next, and ends on the number of levels. ``key``, in [0, 1), orders
    points inside a level; by default that is random.
    """
    s = chain[-1]
    uneven = [size for size in sizes if size < len(level) and size % s]
    for attempt in range(_TRIES):
        order = rng.random(sizes[0]) if key is None or attempt > _TRIES // 2 else key
        arranged = arrange(level, chain, uneven, rng) if shuffle else level
        if ranges := _ranges(arranged, s, sizes, order):
            low, high = ranges
            return between(low, high, centred, rng)
    return None


def place_column(
    level: Ints, chain: Sequence[int], sizes: Sequence[int], rng: np.random.Generator, **options: Any
) -> Floats:
    """As :func:`place_latin`, but the smallest layers are given up in turn. The largest is always Latin."""
    tries = (place_latin(level, chain, sizes[:count], rng, **options) for count in range(len(sizes), 0, -1))
    return next(column for column in tries if column is not None)
