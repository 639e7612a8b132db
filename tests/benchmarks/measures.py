"""Measures of a design that its optimiser does not see, written without the package."""

from functools import cache
from itertools import combinations

import numba
import numpy as np
from scipy.linalg import solve
from scipy.spatial.distance import cdist
from scipy.special import erf
from scipy.stats import qmc

_ALL_PAIRS = 2**33  # runs squared x factors squared, up to which every pair is worked out exactly
_SCREENED_PAIRS, _FREQUENCIES = 6, 4
_KRIGED = 300  # runs


@numba.njit(cache=True, fastmath=True)
def _discrepancy(columns, wrap_around):
    d, n = columns.shape
    total = 0.0
    for a in range(n):
        row = np.ones(a + 1)
        single = 1.0
        for x in columns:
            own = x[a] - 0.5
            single *= 1 + abs(own) / 2 - own * own / 2
            if wrap_around:
                for b in range(a + 1):
                    t = abs(x[a] - x[b])
                    row[b] *= 1.5 - t * (1 - t)
            else:
                for b in range(a + 1):
                    row[b] *= 1 + (abs(own) + abs(x[b] - 0.5) - abs(x[a] - x[b])) / 2
        constant = (4 / 3) ** d if wrap_around else (13 / 12) ** d
        pairs = 0.0
        for b in range(a):
            pairs += row[b] - constant
        total += 2 * pairs + row[a] - constant - (0 if wrap_around else 2 * n * (single - constant))
    return total / n**2


def centred(points):
    """As ``scipy.stats.qmc.discrepancy``, and some ten times faster."""
    return _discrepancy(np.ascontiguousarray(points.T), False)


def worst_pair(points):
    """The largest squared wrap-around discrepancy of two factors.

    In a large design, only the pairs that are worst in the lowest frequencies are worked out.
    """
    n, d = points.shape
    if n * n * d * d <= _ALL_PAIRS:
        sums = np.zeros((d, d))
        for some in np.array_split(points, 1 + n * n * d // 2**18):
            t = np.abs(some[:, None] - points).reshape(-1, d)
            terms = 1.5 - t * (1 - t)
            sums += terms.T @ terms
        return sums[np.triu_indices(d, 1)].max() / n**2 - 16 / 9
    k = np.arange(1, _FREQUENCIES + 1, dtype=np.float32)
    angles = 2 * np.pi * points[:, :, None].astype(np.float32) * k
    waves = np.concatenate([np.cos(angles) / k, np.sin(angles) / k], axis=2).reshape(n, -1)
    strengths = ((waves.T @ waves) ** 2).reshape(d, 2 * len(k), d, -1).sum(axis=(1, 3))
    pairs = sorted(combinations(range(d), 2), key=strengths.__getitem__)[-_SCREENED_PAIRS:]
    return max(_discrepancy(np.ascontiguousarray(points[:, pair].T), True) for pair in pairs)


def correlation(points):
    return np.abs(np.corrcoef(points.T)[np.triu_indices(points.shape[1], 1)]).max()


def distance_correlation(points):
    """Of the distances from the centre, which shows runs that lie on two diagonals."""
    return correlation(np.abs(points - 0.5))


PAIR_MEASURES = (worst_pair, correlation, distance_correlation)


def _draws(runs, factors):
    return range(int(np.clip(2e8 // (runs * runs * factors + 4e4 * runs), 5, 41)))


@cache
def random_medians(runs, factors):
    designs = (qmc.LatinHypercube(factors, rng=seed).random(runs) for seed in _draws(runs, factors))
    return np.median([[measure(points) for measure in PAIR_MEASURES] for points in designs], axis=0)


def sobol(runs, factors, seed):
    return qmc.Sobol(factors, rng=seed).random(1 << (runs - 1).bit_length())[:runs]


@cache
def sobol_median(runs, factors):
    return np.median([centred(sobol(runs, factors, seed)) for seed in _draws(runs, factors)])


def _functions(factors, first):
    """Genz's oscillatory, Gaussian and product-peak functions of 2 to 5 factors, with their integrals."""
    rng = np.random.default_rng(1)
    for count in (2, 3, 4, 5) * 6:
        active = np.arange(count) if first else rng.choice(factors, count, replace=False)
        a = rng.uniform(1, 3, count)
        u = rng.random(count)
        waves = (np.exp(2j * np.pi * u[0]) * np.prod((np.exp(1j * a) - 1) / (1j * a))).real
        bell = np.prod(np.sqrt(np.pi) / (2 * a) * (erf(a * (1 - u)) + erf(a * u)))
        peak = np.prod((np.arctan(a * (1 - u)) + np.arctan(a * u)) / a)
        yield active, lambda x, a=a, u=u: np.cos(2 * np.pi * u[0] + x @ a), waves
        yield active, lambda x, a=a, u=u: np.exp(-((a * (x - u)) ** 2).sum(axis=1)), bell
        yield active, lambda x, a=a, u=u: 1 / (1 + (a * (x - u)) ** 2).prod(axis=1), peak


def _geometric_mean(errors):
    return np.exp(np.log(errors).mean())


def integration_error(points, first):
    """Of the mean over the runs. The geometric mean over the functions."""
    functions = _functions(points.shape[1], first)
    return _geometric_mean([abs(f(points[:, active]).mean() - exact) for active, f, exact in functions])


def _matern(some, others):
    distances = np.sqrt(5) * cdist(some, others) / 0.8
    return (1 + distances + distances**2 / 3) * np.exp(-distances)


def kriging_error(points, first):
    """The root mean square error of kriging in the active factors, with a fixed Matérn 5/2 kernel."""
    rng = np.random.default_rng(2)
    errors = []
    for active, f, _ in list(_functions(points.shape[1], first))[:36:2]:
        x = points[:, active]
        probes = rng.random((400, len(active)))
        mean = f(x).mean()
        weights = solve(
            _matern(x, x) + 1e-9 * np.eye(len(x)), f(x) - mean, assume_a="pos", check_finite=False
        )
        errors.append(np.sqrt(np.mean((mean + _matern(probes, x) @ weights - f(probes)) ** 2)))
    return _geometric_mean(errors)


def errors(points):
    """Of integration and of kriging, on the first factors and on random ones.

    Large designs are not kriged.
    """
    kriged = [kriging_error(points, first) if len(points) <= _KRIGED else np.nan for first in (True, False)]
    return [integration_error(points, True), integration_error(points, False), *kriged]


@cache
def rival_errors(runs, factors):
    """The better of the medians for a random Latin hypercube and for Sobol' points."""
    latin = [errors(qmc.LatinHypercube(factors, rng=seed).random(runs)) for seed in range(7)]
    return np.minimum(*np.median([latin, [errors(sobol(runs, factors, seed)) for seed in range(7)]], axis=1))
