"""Anneal by swapping two runs' values of one factor, as Morris and Mitchell (1995) do for Latin hypercubes.

The work is planned in nominal seconds, from fixed costs and not from a clock, so a seed fixes the result.
The temperature falls geometrically, in units of the mean change of a swap in the quenched design.
"""

from __future__ import annotations

import math
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Floats, Ints
from nsfd_sym.designs.improve._costs import MOVE_COST, row_cost
from nsfd_sym.designs.improve._goal import Goal
from nsfd_sym.designs.improve._loops import Visit, visit, visits
from nsfd_sym.designs.improve._problem import (
    CORRELATION,
    DISCREPANCY,
    GRID,
    MAXIMIN,
    MAXPRO,
    PROJECTION,
    Problem,
    State,
    is_discrepancy,
)
from nsfd_sym.designs.improve._threads import CHAINS, Threads, parts_for
from nsfd_sym.designs.plan import Request

_WHOLE_COLUMN = 128  # ranks, up to which a window holds them all
_STAGES = 60  # of the cooling; between two the layers are weighed again, if that is cheap
_QUENCH = 0.04  # of the sweeps, at no heat: first, to measure the size of a move there, and last
_PART_SECONDS = 0.2  # of one compiled call, so that Ctrl-C is felt
_WEIGHING = 0.1  # of the work, at most
#: The first and last temperatures, over the mean change of a swap of neighbours in a quenched design.
_HEATS = {
    PROJECTION: (0.7, 0.1),
    DISCREPANCY: (0.7, 0.1),
    MAXIMIN: (0.4, 0.02),
    MAXPRO: (0.3, 0.01),
    CORRELATION: (0.0, 0.0),
}
_FEWEST_HEATED = 12  # sweeps; with fewer, all are at no heat
_PROBED_FACTORS = 4  # whose moves are measured to set the heat
_SETTLING = 300  # sweeps; with fewer, the heat is lowered, since there is no time to undo what it melts
_STRIDE = 2  # the column of a plan that holds it


class _WindowKind(NamedTuple):
    width: int  # in ranks
    fewest_moves: int  # for each rank
    pair_cost: float  # nanoseconds for one pair of runs in a move


_FOLDED, _PLAIN = _WindowKind(64, 32, 0.12), _WindowKind(32, 12, 0.6)


class Sweeps:
    """A sweep visits each factor once for each layer, and moves the runs of that layer."""

    def __init__(self, problem: Problem, rng: np.random.Generator) -> None:
        self.problem = problem
        self._rng = rng
        d, n = problem.value.shape
        folded = is_discrepancy(problem.criterion)
        kind = _FOLDED if folded else _PLAIN
        # Parts would each mend the same correlation, and so overshoot.
        self.parts = 1 if problem.criterion in (CORRELATION, GRID) else parts_for(n)
        self._width = n if n <= _WHOLE_COLUMN else kind.width

        movable_by_depth = np.bincount(problem.depth[problem.movable], minlength=1)
        movable_in_layer = movable_by_depth[::-1].cumsum()[::-1]
        layers = np.flatnonzero(movable_in_layer > 1)
        pairs = [
            (j, layer)
            for j in range(problem.settled, d)
            for layer in layers
            if layer == 0 or j < problem.shared
        ]
        self.visits = np.array(pairs, dtype=np.int64).reshape(-1, 2)
        factor, self.depth = self.visits.T

        # From here on, there is an entry for each visit.
        movable = movable_in_layer[self.depth]
        levels = problem.cell[factor, -1, 0] + 1
        window = np.minimum(movable / levels, self._width)  # a swap stays inside a level
        self._widest_stride = np.maximum(movable / np.maximum(levels, self.parts) / self._width, 1)
        row_nanoseconds = row_cost(problem.criterion, n, d) + 4 * window * folded
        move_nanoseconds = MOVE_COST + kind.pair_cost * (window if folded else n)
        # The moves of a window take twice as long as its rows, within bounds.
        balanced_moves = 2 * row_nanoseconds / move_nanoseconds
        self._moves = 1 + np.clip(balanced_moves, np.minimum(window, kind.fewest_moves), 4 * window).astype(
            int
        )
        ordering_nanoseconds = n * d * self.parts + 2000
        visit_nanoseconds = (
            movable * (row_nanoseconds + self._moves * move_nanoseconds) + ordering_nanoseconds
        )
        #: Of one sweep, on one core.
        self.seconds = float(visit_nanoseconds.sum()) / 1e9

    def plan(self, progress: Floats, power: int) -> Ints:
        """A sweep for each share of the whole. Wide strides come first, to let runs travel."""
        count = len(progress)
        reach = np.maximum(1 - 2 * progress, 0)[:, None] + self._rng.random((count, len(self.visits))) ** 3
        strides = np.ceil(self._widest_stride ** np.minimum(reach, 1) - 0.5).astype(np.int64)
        seeds = self._rng.integers(1 << 62, size=strides.shape)
        columns = (*self.visits.T, strides, self._width, self._moves, power, seeds)
        return np.stack(np.broadcast_arrays(*columns), axis=-1).reshape(-1, len(columns))

    def run(self, threads: Threads, weights: Floats, plan: Ints, heats: Floats, state: State) -> Floats:
        """Returns the loops' tally."""
        tallies = np.zeros((self.parts, 3))
        if self.parts == 1:
            visits(self.problem, weights, plan, heats, state, tallies)
            return tallies[0]
        for (j, depth, stride, width, moves, power, seed), heat in zip(
            plan.tolist(), heats.tolist(), strict=True
        ):
            whole = Visit(j, depth, stride, width, moves, heat, power, seed)
            before = state.run_at[j].copy()
            threads.each(partial(visit, self.problem, weights, whole, before, state, tallies), self.parts)
        return tallies.sum(axis=0)

    def move_sizes(self, threads: Threads, weights: Floats, state: State, power: int) -> Floats:
        """For each visit of a sweep, the mean change that a swap of neighbours would make."""
        plan = self.plan(np.ones(1), power)
        plan[:, _STRIDE] = 1
        sizes = np.zeros(len(self.visits))
        for depth in np.unique(self.depth):
            probed = plan[self.depth == depth][-_PROBED_FACTORS:]
            total, count, _ = self.run(threads, weights, probed, np.full(len(probed), -1.0), state)
            sizes[self.depth == depth] = total / max(count, 1)
        return sizes


def _power(progress: float) -> int:
    """For maximin: a low power is smoother, and a high one sees only the least distance."""
    if progress < 0.55:
        return 8
    return 16 if progress < 0.85 else 32


class _Chain:
    def __init__(
        self, request: Request, problem: Problem, state: State, seconds: float, rng: np.random.Generator
    ) -> None:
        self.sweeps = Sweeps(problem, rng)
        self.count = max(int(seconds / max(self.sweeps.seconds, 1e-9)), 1)
        self._criterion = problem.criterion
        self._goal = Goal(request, problem)
        self._state = state.copy()
        self.best = state
        # A descent cannot lose, and in a large design a score costs as much as several visits.
        self._descends = is_discrepancy(problem.criterion) and self.count <= _FEWEST_HEATED
        self.best_score = math.inf if self._descends else self._goal.score(state.z)
        self._move_sizes: Floats | None = None
        self._sweeps_between_weighings = 1 / (len(problem.value) * _WEIGHING)
        self._weighed_at = -math.inf
        self._weighed_power = 0

    def _reweigh(self, sweep: int, power: int) -> None:
        new_power = self._criterion == MAXIMIN and power != self._weighed_power
        if new_power or sweep - self._weighed_at >= self._sweeps_between_weighings:
            self._goal.weigh(self._state.z, power)
            self._weighed_at = sweep
            self._weighed_power = power

    def _heats(self, threads: Threads, progress: Floats, power: int) -> Floats:
        """For each visit of these sweeps."""
        hot, cold = _HEATS[self._criterion]
        if not hot or self.count <= _FEWEST_HEATED or progress[0] < _QUENCH:
            return np.zeros(len(progress) * len(self.sweeps.visits))
        if self._move_sizes is None:
            self._move_sizes = self.sweeps.move_sizes(threads, self._goal.weights, self._state, power)
        cooling = min(self.count / _SETTLING, 1) * hot * (cold / hot) ** progress
        cooling[progress >= 1 - _QUENCH / 4] = 0
        return np.outer(cooling, self._move_sizes).ravel()

    def advance(self, threads: Threads, start: int, stop: int) -> None:
        progress = np.arange(start, stop) / self.count
        power = _power(progress[0])
        self._reweigh(start, power)
        heats = self._heats(threads, progress, power)
        self.sweeps.run(threads, self._goal.weights, self.sweeps.plan(progress, power), heats, self._state)
        if self._descends and self.sweeps.parts > 1:
            self.best = self._state
            return
        # The least distance is not what the moves lower, so it may be best a little before the end.
        may_be_best = self._criterion == MAXIMIN and power > 8 and self.sweeps.parts == 1
        if (stop == self.count or may_be_best) and (
            score := self._goal.score(self._state.z)
        ) < self.best_score:
            self.best = self._state.copy()
            self.best_score = score


def anneal_values(
    request: Request,
    problem: Problem,
    state: State,
    seconds: float,
    threads: Threads,
    rng: np.random.Generator,
) -> State:
    """``seconds`` is the work of each of two cores: on a chain each, or in a large design both on one."""
    sweeps = Sweeps(problem, rng)
    if not len(sweeps.visits):
        return state
    seeds = rng.integers(1 << 62, size=CHAINS if sweeps.parts == 1 else 1)
    share = seconds * CHAINS / len(seeds)
    chains = [_Chain(request, problem, state, share, np.random.default_rng(seed)) for seed in seeds]
    count = chains[0].count
    stages = int(min(max(_STAGES * min(seconds, 1) + 10, seconds / _PART_SECONDS), count))

    def advance(start: int, stop: int, k: int) -> None:
        chains[k].advance(threads, start, stop)

    for start, stop in pairwise((count * np.arange(stages + 1) // stages).tolist()):
        threads.each(partial(advance, start, stop), len(chains))
        threads.report(seconds / stages)
    return min(chains, key=lambda chain: chain.best_score).best
