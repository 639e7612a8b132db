"""The projection criterion: a discrepancy in which single factors and pairs count most, in any dimension.

In factor j, two runs at a and b have the term 1 + w_j eta(a, b), where

    eta(a, b) = 1/2 - 3 t (1 - t) + 6 (a - 1/2) (b - 1/2),   t = |a - b|.

The criterion is the mean over all pairs of runs of the product of these terms, less one. Since eta has the
mean zero in each argument, that is a sum over the subsets of the factors: each adds the unevenness of its own
projection, times the product of its weights. Weights of about 1/d keep the many large subsets from swamping
the pairs. It is the squared worst-case error of integration in the weighted unanchored Sobolev space
(Dick, Kuo and Sloan 2013, Acta Numerica 22, Section 4).

A run's term with itself is taken exactly in single factors and pairs, and by its mean in larger subsets. With
few runs in many factors nothing else in those subsets can be lowered, and lowering that puts the runs on two
diagonals: never far from the centre in two factors at once.
"""

from __future__ import annotations

import numpy as np

from nsfd_sym._types import Floats

_PLAIN_WEIGHT = 0.16  # about that of the centred discrepancy, which serves well in a few factors
_TOTAL_WEIGHT = 1.5  # with many factors, that is shared among them
_LEADING_SHARES = np.array([1, 1, 0.85, 0.7, 0.6])
_LEAD_PER_FACTOR, _MOST_LEAD = 0.04, 0.3
LEADING_FACTORS = len(_LEADING_SHARES)


def factor_weights(factors: int) -> Floats:
    """Of many factors the first five count more, as in Sobol' points.

    People list the important ones first.
    """
    weights = np.full(factors, min(_TOTAL_WEIGHT / factors, _PLAIN_WEIGHT))
    leading = min(_LEAD_PER_FACTOR * factors, _MOST_LEAD) * _LEADING_SHARES[:factors]
    weights[:LEADING_FACTORS] = np.maximum(weights[:LEADING_FACTORS], leading)
    return weights


def projection_terms(some: Floats, others: Floats) -> Floats:
    """The product of the factors' terms, for each of some runs with each of the others."""
    terms = np.ones((len(some), len(others)))
    for weight, a, b in zip(factor_weights(some.shape[1]), some.T - 0.5, others.T - 0.5, strict=True):
        eta = 0.5 + 3 * (np.add.outer(a * a, b * b) - np.abs(np.subtract.outer(a, b)))
        terms *= 1 + weight * eta
    return terms


def own_projection_terms(points: Floats) -> Floats:
    """The term of each run with itself, in single factors and pairs."""
    weighted = factor_weights(points.shape[1]) * (0.5 + 6 * (points - 0.5) ** 2)
    singles = weighted.sum(axis=1)
    return 1 + singles + (singles**2 - (weighted**2).sum(axis=1)) / 2
