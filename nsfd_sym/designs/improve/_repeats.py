"""As many distinct runs in each layer as its factors allow, and any repeats spread evenly.

Only a layer whose factors all have levels can repeat a run. First levels are permuted in parts that are
arrays themselves, and then swapped between single runs. Both keep them balanced, and end with every grid
filled. If repeats are left, those runs are moved to the nearest emptiest cells. That is kept unless it breaks
a grid: some grids force a repeat, as 2 x 2 does in 12 runs of four factors.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from math import comb, prod
from typing import TYPE_CHECKING

import numpy as np

from nsfd_sym._types import Floats, Ints, Mask
from nsfd_sym.designs.measure import cells_of, fills, finest_grid, usable_levels
from nsfd_sym.designs.place import Runs
from nsfd_sym.designs.plan import Request

if TYPE_CHECKING:
    from nsfd_sym.designs.improve._repeat_loops import Margins

_MOST_CELLS = 1 << 22  # of one margin; with more, cells share their counts by a hash
_MOST_ENTRIES = 1 << 24  # margins x runs
_HEATS = np.array([0.0, 0.15, 0.2, 0.25, 0.2, 0.15, 0.3, 0.25, 0.2, 0.15, 0.4, 0.3, 0.25, 0.2, 0.15, 0.1])
_WORK, _STEPS_PER_RUN, _FEWEST_STEPS = 1e6, 600, 20_000  # steps x margins, at one heat; and steps
_MOST_SWEEPS = 1000
_MOST_ROUNDS, _IDLE_ROUNDS = 12, 2  # of annealing: in all, and in a row without a gain

#: A layer's runs, the levels of each factor in its grid, and how many factors at a time fill it.
Grid = tuple[int, Ints, int]


def _excess(levels: Ints, cells: int) -> int:
    """The pairs of equal runs, past those that so many cells force."""
    counts = np.unique(levels, axis=0, return_counts=True)[1]
    each, fuller = divmod(len(levels), cells)
    return int((counts * (counts - 1) // 2).sum()) - cells * comb(each, 2) - fuller * each


def _margins(levels: Ints, counts: Ints, layers: list[tuple[int, int]], grids: list[Grid]) -> Margins:
    """``layers`` has the runs and factors of each that could repeat a run, and ``counts`` each factor's
    levels.
    """
    from nsfd_sym.designs.improve._repeat_loops import Margins

    d = len(counts)
    tables = [(n, np.where(np.arange(d) < width, counts, 1)) for n, width in layers]
    for n, grid, strength in grids:
        for factors in combinations(np.flatnonzero(grid > 1), strength):
            tables.append((n, np.where(np.isin(np.arange(d), factors), np.pad(grid, (0, d - len(grid))), 1)))
    sizes = np.array([min(prod(steps.tolist()), _MOST_CELLS) for _, steps in tables])
    runs = np.array([n for n, _ in tables])
    steps = np.array([steps for _, steps in tables])
    hashed = np.random.default_rng(0).integers(_MOST_CELLS, size=steps.shape) | 1
    strides = np.where(sizes[:, None] < _MOST_CELLS, steps.cumprod(axis=1) // steps.clip(1), hashed) * (
        steps > 1
    )
    starts = np.append(0, sizes.cumsum())
    widths = counts // steps
    cells = np.array([levels // width @ stride for width, stride in zip(widths, strides, strict=True)])
    cells = cells % sizes[:, None] + starts[:-1, None]
    in_layer = np.arange(len(levels)) < runs[:, None]
    tallies = np.bincount(cells[in_layer], minlength=starts[-1])
    holding = -np.sort(np.where(strides.T > 0, -np.arange(len(tables)), 1))[
        :, : (strides > 0).sum(axis=0).max()
    ]
    fullest = -(-runs // sizes)
    return Margins(len(layers), runs, strides, widths, starts, fullest, cells, tallies, holding.copy())


def _cells_near(run: tuple[int, ...], wanting: list[Ints]) -> Iterator[tuple[int, ...]]:
    """All cells, by the number of factors that change.

    ``wanting`` ranks each factor's levels, the rarest first.
    """
    for changed in range(1, len(run) + 1):
        for factors in combinations(reversed(range(len(run))), changed):
            for values in product(*(wanting[j].tolist() for j in factors)):
                cell = list(run)
                for j, value in zip(factors, values, strict=True):
                    cell[j] = value
                yield tuple(cell)


def _relocated(levels: Ints, counts: Ints, movable: Mask) -> Ints:
    """One layer, with the runs of overfull cells moved to the nearest of the emptiest."""
    levels = levels.copy()
    cells = prod(counts.tolist())
    runs = list(map(tuple, levels.tolist()))
    tally = Counter(runs)
    heights = Counter(tally.values())
    heights[0] = cells - len(tally)
    by_level = [np.bincount(column, minlength=count) for column, count in zip(levels.T, counts, strict=True)]
    moving = True
    while moving:
        moving = False
        for i in np.flatnonzero(movable).tolist():
            lowest = min(height for height, number in heights.items() if number)
            if tally[runs[i]] <= lowest + 1:
                continue
            wanting = [np.argsort(numbers, kind="stable") for numbers in by_level]
            target = next(cell for cell in _cells_near(runs[i], wanting) if tally[cell] == lowest)
            for cell, change in ((runs[i], -1), (target, 1)):
                heights[tally[cell]] -= 1
                tally[cell] += change
                heights[tally[cell]] += 1
                for numbers, level in zip(by_level, cell, strict=True):
                    numbers[level] += change
            runs[i] = levels[i] = target
            moving = True
    return levels


class _Separation:
    """A continuous factor has the cells of its finest grid as levels, and never changes."""

    def __init__(self, request: Request, runs: Runs, counts: Ints, values: Sequence[Floats | None]) -> None:
        self._request = request
        self._runs = runs
        self._values = values
        shapes = [(n, request.columns(i)) for i, n in enumerate(request.sizes)]
        self.layers = [(n, width) for n, width in shapes if counts[:width].all()]
        self._grids: list[Grid] = []
        for n, width in shapes if request.strength else ():
            for strength in sorted({2, request.strength}):
                side = finest_grid(runs.unit[:n, :width], counts[:width], strength)
                self._grids += [(n, usable_levels(side, counts[:width]), strength)] * (side > 1)
        sides = [int(grid.max()) for _, grid, _ in self._grids]
        self._counts = np.array([np.lcm.reduce([1, *sides]) if own is None else len(own) for own in values])
        self.levels = cells_of(runs.unit, self._counts).astype(np.int64)
        for j in np.flatnonzero(counts == 1).tolist():
            own = values[j]
            assert own is not None
            self.levels[:, j] = ((own[1:] + own[:-1]) / 2).searchsorted(runs.unit[:, j])

    def excess(self, levels: Ints) -> int:
        return sum(
            _excess(levels[:n, :width], prod(self._counts[:width].tolist())) for n, width in self.layers
        )

    def _tables(self) -> int:
        return len(self.layers) + sum(
            comb(int((grid > 1).sum()), strength) for _, grid, strength in self._grids
        )

    def _present_margins(self) -> Margins | None:
        """None if there is nothing to gain, or no room to count."""
        if not self.excess(self.levels) or self._tables() * len(self.levels) > _MOST_ENTRIES:
            return None
        return _margins(self.levels, self._counts, self.layers, self._grids)

    def _partitions(self, classes: Ints) -> Iterator[Ints]:
        """Labels of parts that may well fill the grids by themselves. The runs that cannot move have -1."""
        yield classes
        for copies in self._runs.copies():
            yield np.where(classes < 0, -1, copies.labels)
        position = np.where(classes < 0, -1, np.cumsum(classes >= 0) - 1)
        for cells in sorted({int(grid.max()) ** strength for _, grid, strength in self._grids}):
            yield position // cells
            yield position // (2 * cells)

    def permute(self, classes: Ints, rng: np.random.Generator) -> None:
        from nsfd_sym.designs.improve._repeat_loops import permute_in_parts

        for labels in self._partitions(classes) if self._grids and (classes >= 0).any() else ():
            if (margins := self._present_margins()) is None:
                return
            order = np.lexsort([classes, labels])[(labels < 0).sum() :]
            starts = np.append(np.unique(labels[order], return_index=True)[1], len(order))
            sweeps = int(np.clip(_WORK / (self._tables() * len(order)), 10, _MOST_SWEEPS))
            excess = self.excess(self.levels)
            permute_in_parts(
                margins, self.levels, classes, order, starts, excess, sweeps, int(rng.integers(1 << 31))
            )

    def swap(self, classes: Ints, rng: np.random.Generator) -> None:
        from nsfd_sym.designs.improve._repeat_loops import anneal_repeats

        steps = int(min(max(_STEPS_PER_RUN * len(classes), _FEWEST_STEPS), _WORK / self._tables()))
        idle_rounds = 0
        for _ in range(_MOST_ROUNDS):
            if idle_rounds == _IDLE_ROUNDS or (margins := self._present_margins()) is None:
                return
            excess = self.excess(self.levels)
            seed = int(rng.integers(1 << 31))
            left = anneal_repeats(
                margins, self.levels.copy(), classes, excess, _HEATS, steps, seed, self.levels
            )
            idle_rounds = idle_rounds + 1 if left == excess else 0

    def relocate(self) -> None:
        levels = self.levels.copy()
        movable = ~self._runs.fixed
        for n, width in reversed(self.layers):
            levels[:n, :width] = _relocated(levels[:n, :width], self._counts[:width], movable[:n])
            movable[:n] = False
        centres = (levels + 0.5) / self._counts
        if all(fills(centres[:n, : len(grid)], grid, strength) for n, grid, strength in self._grids):
            self.levels = levels

    def unit(self) -> Floats:
        unit = self._runs.unit.copy()
        free = ~self._runs.fixed
        for j, own in enumerate(self._values):
            if own is not None:
                unit[free, j] = own[self.levels[free, j]]
        return unit


def separate_repeats(
    request: Request, runs: Runs, counts: Ints, values: Sequence[Floats | None], rng: np.random.Generator
) -> Runs:
    """``values`` has the coordinates that each factor can take, in ascending order, or None if it is
    continuous.
    """
    separation = _Separation(request, runs, counts, values)
    if not separation.excess(separation.levels):
        return runs
    by_depth = np.where(runs.fixed, -1, request.depths())
    by_slice = np.where(runs.fixed, -1, request.depths() * request.slices + runs.slices)
    for classes in [by_slice, by_depth][: min(request.slices, 2)]:
        separation.permute(classes, rng)
        separation.swap(classes, rng)
    separation.relocate()
    # Finer levels that only some factors had may be gone.
    common = [np.gcd.reduce(row[: request.columns(i)]) for i, row in enumerate(runs.grids)]
    return runs._replace(unit=separation.unit(), grids=np.gcd(runs.grids, np.array(common)[:, None]))
