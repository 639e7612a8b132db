"""How much work a design gets, and in which order.

Work is counted in nominal seconds of each of two cores. They stand for numbers of steps, and no clock is
read.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

import numpy as np

from nsfd_sym._types import Ints, Progress
from nsfd_sym.designs.improve._costs import row_cost
from nsfd_sym.designs.improve._problem import CRITERIA, DISCREPANCY, PROJECTION, moved, pose
from nsfd_sym.designs.improve._threads import CHAINS, Threads
from nsfd_sym.designs.measure import LEADING_FACTORS
from nsfd_sym.designs.place import Runs
from nsfd_sym.designs.plan import Request

_SMALL_SECONDS, _LARGE_SECONDS, _LARGE_FROM = 4.8, 11.0, 512  # at effort 1: for small designs, and for large
_SECONDS_PER_CELL = 0.012  # a design of few runs and factors has nothing to gain from more
_POLISH, _SMALL_POLISH = 0.08, 0.06  # of effort 1, for a design that is not optimised
_LONGER_FROM, _LONGEST_POLISH = 5000, 7.0  # runs, past which a polish may take longer; and seconds
_LEVEL_SHARE = 0.6
_PAIR_CELLS = 1 << 22  # runs x factors up to which the pairs are evened out
_FEW_SWEEPS = 4  # with no more than these, the pairs are evened out first
_PAIR_SHARE = 0.5
_KEPT_NET, _MANY_FACTORS = 1024, 10
_WORST_PAIR_SECONDS = 0.5


def _seconds(runs: int, factors: int, effort: float | None) -> float:
    full = min(_LARGE_SECONDS if runs > _LARGE_FROM else _SMALL_SECONDS, _SECONDS_PER_CELL * runs * factors)
    if effort:
        return full * effort
    if runs <= _LARGE_FROM:
        return full * (_SMALL_POLISH + _POLISH * runs / _LARGE_FROM)
    return min(full * _POLISH * max(runs / _LONGER_FROM, 1) ** 2, _LONGEST_POLISH)


def _sweep_seconds(request: Request, runs: Runs) -> float:
    """Of the rows of one sweep by the projection criterion."""
    n, d = runs.unit.shape
    rows = sum(int((~runs.fixed[:size]).sum()) for size in request.sizes)
    return rows * d * row_cost(PROJECTION, n, d) / CHAINS / 1e9


def improve(
    request: Request,
    runs: Runs,
    counts: Ints,
    snap: Callable[[Runs], Runs],
    criterion: str,
    effort: float | None,
    rng: np.random.Generator,
    progress: Progress | None,
) -> Runs:
    """First the order of the levels; then ``snap`` gives the values that can be run, and those are swapped.

    Without an ``effort`` it is a brief polish.
    """
    from nsfd_sym.designs.improve._grids import complete_grids
    from nsfd_sym.designs.improve._levels import anneal_levels
    from nsfd_sym.designs.improve._pairs import lower_pair_sum, lower_worst_pairs
    from nsfd_sym.designs.improve._values import anneal_values

    n, d = runs.unit.shape
    goal = CRITERIA[criterion]
    seconds = _seconds(n, d, effort)
    sweep = _sweep_seconds(request, runs)
    # A large net integrates smooth functions far better than its criterion says, and a swap spoils that.
    keeps_net = goal == PROJECTION and runs.is_net and n >= _KEPT_NET and not counts.any()
    if keeps_net and (d >= _MANY_FACTORS or not effort):
        runs = runs._replace(settled=LEADING_FACTORS if effort else d)
    with closing(Threads(seconds, progress)) as threads:
        level_goal = DISCREPANCY if goal == DISCREPANCY else PROJECTION
        runs = snap(anneal_levels(request, runs, level_goal, seconds * _LEVEL_SHARE, threads, rng))
        if runs.fixed.any() and request.strength:
            runs = complete_grids(request, runs, counts, threads, rng)
        by_pairs = goal == PROJECTION and n * d <= _PAIR_CELLS
        if by_pairs and not runs.is_net and _FEW_SWEEPS * sweep > threads.left:
            share = min(threads.left, 1) * _PAIR_SHARE
            runs = lower_pair_sum(request, runs, share, rng)
            threads.report(share)
        if goal != PROJECTION or (runs.settled < d and sweep < 1.5 * threads.left):
            problem, state = pose(request, runs, goal, counts)
            runs = moved(runs, anneal_values(request, problem, state, threads.left, threads, rng))
        if not by_pairs:
            return runs
        unused = threads.left if effort else min(threads.left, 2 * _WORST_PAIR_SECONDS)
        return lower_worst_pairs(request, runs, unused + _WORST_PAIR_SECONDS * (3 if effort else 1), rng)
