"""What the steps of the compiled loops are taken to cost, in nanoseconds. Work is planned by these alone."""

from __future__ import annotations

from nsfd_sym.designs.improve._problem import DISCREPANCY, PROJECTION

MOVE_COST = 25.0  # without its loops
_TERM_COSTS = {PROJECTION: 0.06, DISCREPANCY: 0.13}  # of one factor of one pair of runs
_OTHER_TERM_COST = 0.26
_PAIR_COST = 0.5  # for the passes over a row that do not depend on the factors


def row_cost(criterion: int, runs: int, factors: int) -> float:
    """Of one run's terms with all the others."""
    return runs * (factors * _TERM_COSTS.get(criterion, _OTHER_TERM_COST) + _PAIR_COST) + 25 * factors + 100
