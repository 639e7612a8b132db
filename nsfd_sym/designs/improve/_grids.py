"""Complete a grid around runs that cannot move. A failure proves nothing."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import divisors
from nsfd_sym.arrays import ORTHOGONAL_ARRAY, column_bound
from nsfd_sym.designs.improve._problem import GRID, moved, pose
from nsfd_sym.designs.improve._threads import Threads
from nsfd_sym.designs.improve._values import Sweeps
from nsfd_sym.designs.measure import cells_of, fills, finest_grid
from nsfd_sym.designs.place import Runs
from nsfd_sym.designs.plan import Request

_SECONDS, _MOST_CELLS = 0.15, 3000  # for one grid, and the new runs x factors up to which it is tried
_HOT, _COLD = 1.2, 0.35  # the least change of a move is 2
_STAGES, _MOST_GRIDS = 12, 4


def _has_room(cells: Ints, g: int, most: int) -> bool:
    return all(np.bincount(a * g + b).max(initial=0) <= most for a, b in combinations(cells.T, 2))


def _completed(
    request: Request, runs: Runs, counts: Ints, layer: int, g: int, threads: Threads, rng: np.random.Generator
) -> Runs | None:
    """Anneal the number of pairs of runs that share a cell. It is least when all cells are equally full."""
    n, d = request.sizes[layer], request.columns(layer)
    problem, state = pose(request, runs, GRID, counts)
    cells = cells_of(problem.value + 0.5, g).astype(np.float64)
    problem = problem._replace(value=cells, movable=problem.movable & (problem.depth >= layer))
    np.put_along_axis(state.z, state.run_at, cells, 1)
    weights, sweeps = np.zeros((2, len(request.sizes) + 1)), Sweeps(problem, rng)
    weights[0, layer] = 1
    count = max(int(_SECONDS / max(sweeps.seconds, 1e-6) / _STAGES), 1)
    for heat in np.geomspace(_HOT, _COLD, _STAGES) if len(sweeps.visits) else ():
        plan = sweeps.plan(np.zeros(count), 0)
        sweeps.run(threads, weights, plan, np.full(len(plan), heat), state)
        if fills(moved(runs, state).unit[:n, :d], [g] * d):
            return moved(runs, state)
    return None


def complete_grids(
    request: Request, runs: Runs, counts: Ints, threads: Threads, rng: np.random.Generator
) -> Runs:
    """The finest grid found for each layer, from the smallest. The result's ``grids`` lock them."""
    for layer, n in reversed(list(enumerate(request.sizes))):
        d, old = request.columns(layer), runs.unit[:n][runs.fixed[:n]]
        have = finest_grid(runs.unit[:n, :d], counts[:d])
        finer = [
            g for g in reversed(divisors(n)) if g > have and column_bound([(n, g)], ORTHOGONAL_ARRAY) >= d > 1
        ]
        worth_trying = (n - len(old)) * d <= _MOST_CELLS
        balanced = (
            g
            for g in finer
            if worth_trying
            and all(
                np.ptp(np.bincount(column, minlength=g)) == 0 for column in cells_of(runs.unit[:n, :d], g).T
            )
        )
        hopeful = [
            g
            for g in balanced
            if not (counts[:d] % g).any() and _has_room(cells_of(old[:, :d], g), g, n // g**2)
        ]
        for g in dict.fromkeys(hopeful[: _MOST_GRIDS - 1] + hopeful[-1:]):
            unlocked = runs._replace(
                grids=np.where(np.arange(len(runs.grids))[:, None] == layer, 1, runs.grids)
            )
            if found := _completed(request, unlocked, counts, layer, g, threads, rng):
                runs, have = found, g
                break
        runs.grids[layer, :d] = have
    return runs
