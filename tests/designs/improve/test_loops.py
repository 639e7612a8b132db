from contextlib import closing

import numpy as np
import pytest
from scipy.stats import qmc

from nsfd_sym.designs._start import start_of
from nsfd_sym.designs.improve._goal import Goal
from nsfd_sym.designs.improve._loops import energy
from nsfd_sym.designs.improve._problem import CRITERIA, DISCREPANCY, moved, pose
from nsfd_sym.designs.improve._threads import Threads
from nsfd_sym.designs.improve._values import Sweeps
from nsfd_sym.designs.plan import Request


def posed(criterion, sizes):
    request = Request(sizes, 3, 1, slices=2)
    runs = start_of(request, np.random.default_rng(0), False)
    problem, state = pose(request, runs, criterion, np.zeros(4, dtype=np.int64))
    return runs, problem, state, Goal(request, problem)


def test_the_loops_add_up_to_the_discrepancies():
    runs, _, state, goal = posed(DISCREPANCY, (64, 16))
    unit = moved(runs, state).unit
    slices = np.mean([qmc.discrepancy(unit[runs.slices == k]) for k in range(2)])
    assert goal.values(state.z) == pytest.approx(
        [qmc.discrepancy(unit), qmc.discrepancy(unit[:16, :3]), slices]
    )


@pytest.mark.parametrize("sizes", [(48, 12), (240, 60, 20)])
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_prices_of_the_moves_add_up_to_the_true_change(criterion, sizes):
    _, problem, state, goal = posed(CRITERIA[criterion], sizes)
    goal.weigh(state.z, 8)
    sweeps, before = (
        Sweeps(problem, np.random.default_rng(0)),
        energy(problem, goal.weights, state.z, sizes[0], 8),
    )
    plan = sweeps.plan(np.linspace(0, 1, 3), 8)
    with closing(Threads(1, None)) as team:
        change = sweeps.run(team, goal.weights, plan, np.zeros(len(plan)), state)[2]
    assert change < 0
    assert change == pytest.approx(energy(problem, goal.weights, state.z, sizes[0], 8) - before, rel=1e-3)
