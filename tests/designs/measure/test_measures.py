from itertools import combinations

import numpy as np
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

from nsfd_sym.designs.measure import (
    _pairs,
    _sobol,
    least_distance,
    sobol_discrepancy,
    sobol_points,
    worst_pair,
)
from nsfd_sym.designs.measure._discrepancy import _estimate


@pytest.mark.parametrize(("runs", "factors"), [(7, 2), (50, 5), (64, 8), (200, 6)])
def test_the_formula_is_the_mean_over_scrambles(runs, factors):
    rng = np.random.default_rng(0)
    sampled = [qmc.discrepancy(sobol_points(runs, factors, rng)) for _ in range(300)]
    assert abs(sobol_discrepancy(runs, factors) - np.mean(sampled)) < 4 * np.std(sampled) / np.sqrt(300)


@pytest.mark.parametrize("factors", [3, 10, 40])
def test_the_estimate_is_near_the_discrepancy(factors):
    rng = np.random.default_rng(0)
    for points in (sobol_points(1500, factors, rng), rng.random((1500, factors))):
        assert _estimate(points) == pytest.approx(qmc.discrepancy(points), rel=0.15)


@pytest.mark.parametrize(("runs", "factors", "exact"), [(1500, 12, True), (8300, 3, True), (8300, 9, False)])
def test_the_least_distance_or_a_bound(runs, factors, exact):
    points = np.random.default_rng(0).random((runs, factors))
    (distance, sure), true = least_distance(points), pdist(points).min()
    assert sure == exact and (distance == pytest.approx(true) if exact else distance >= true)


@pytest.mark.parametrize(("bits", "factors"), [(0, 3), (1, 1), (5, 500), (13, 40)])
def test_the_directions_are_scipy_s(bits, factors):
    points = qmc.Sobol(factors, scramble=False).random_base2(bits)[(2 << np.arange(bits)) - 1]
    assert np.array_equal(_sobol.sobol_directions(bits, factors), np.ldexp(points, bits))


@pytest.mark.parametrize(("runs", "factors"), [(40, 6), (3500, 3)])
def test_the_worst_pair_is_scipy_s(runs, factors):
    points = np.random.default_rng(0).random((runs, factors))
    pairs = {pair: qmc.discrepancy(points[:, pair], method="WD") for pair in combinations(range(factors), 2)}
    j, k, value = worst_pair(points, np.zeros(factors, dtype=int))
    assert (j, k) == max(pairs, key=pairs.get) and value == pytest.approx(pairs[j, k], rel=1e-5)


def test_a_huge_pair_is_binned_with_little_loss():
    x, y = np.random.default_rng(0).random((2, 5000))
    x, y = (values.argsort() / 5000 for values in (x, y))
    assert _pairs._binned_interaction(x, y) == pytest.approx(_pairs._interaction(x, y, 0, 0), rel=0.02)
