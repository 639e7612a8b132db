"""OR-Tools CP-SAT, which learns from conflicts where plain backtracking cannot."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor, wait
from importlib.util import find_spec
from typing import TYPE_CHECKING

from nsfd_sym._errors import UndecidedError
from nsfd_sym.search._clock import Clock, OutOfSteps
from nsfd_sym.search.rows._cover import bits
from nsfd_sym.search.rows._graph import Component

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, CpSolver

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.2  # so that our own clock ends the search first, with its message


def available() -> bool:
    return find_spec("ortools") is not None


def run(model: CpModel, clock: Clock, seed: int, effort: float = math.inf) -> CpSolver | None:
    """The solver with a solution, or None if there is none. One worker keeps the answer the same for a seed.

    It raises OutOfSteps past the effort, in CP-SAT's deterministic seconds.
    """
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = clock.left() + _GRACE_SECONDS
    solver.parameters.max_deterministic_time = effort
    # The solver has a thread of its own, so that this one can keep the clock and see Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(solver.solve, model)
        try:
            while not wait([future], _POLL_SECONDS).done:
                clock.tick()
        finally:
            while not future.done():
                solver.stop_search()
                wait([future], _POLL_SECONDS)
    if future.result() in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return solver
    if future.result() == cp_model.INFEASIBLE:
        return None
    clock.tick()
    if effort < math.inf:
        raise OutOfSteps
    raise UndecidedError("CP-SAT stopped without an answer")


def solve(component: Component, clock: Clock, seed: int, with_first_row: bool) -> list[int] | None:
    """A solution of one component, or None if there is none."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(component.size)]
    for mask, need in component.cells:
        clock.tick()
        model.add(cp_model.LinearExpr.sum([chosen[row] for row in bits(mask)]) == need)
    if with_first_row:
        model.add(chosen[0] == 1)
    if (solver := run(model, clock, seed)) is None:
        return None
    return [row for row, variable in enumerate(chosen) if solver.value(variable)]
