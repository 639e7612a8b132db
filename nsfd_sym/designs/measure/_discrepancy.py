"""The squared centred L2 discrepancy of Hickernell (1998): exact, or estimated where that would be slow."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from nsfd_sym._types import Floats

UNIFORM_TERM = 13 / 12  # the mean term of two independent points, for one factor
OWN_TERM = 1.25  # the mean term of a point with itself
_EXACT_WORK = 2**28  # runs squared x factors
_SIEVING_EDGES = 3  # after these, so few points are left that a list is quicker
_BLOCK = 1 << 15  # pairs at one time
_BOXES, _FEWEST_BOXES, _BOX_WORK = 3000, 400, 2**27  # an estimate's boxes, and boxes x runs


def is_exact(runs: int, factors: int) -> bool:
    return runs * runs * factors <= _EXACT_WORK


def _single_terms(points: Floats) -> Floats:
    distance = np.abs(points - 0.5)
    return (1 + distance * (1 - distance) / 2).prod(axis=1)


def _pair_terms(some: Floats, others: Floats) -> Floats:
    """In each factor 1, plus the lesser distance from the centre if both points lie on one side of it."""
    terms = np.ones((len(some), len(others)))
    scratch = np.empty_like(terms)
    for x, y in zip(some.T, others.T, strict=True):
        terms *= np.minimum.outer(np.maximum(x, 0.5) + 0.5, np.maximum(y, 0.5) + 0.5, out=scratch)
        terms *= np.minimum.outer(1.5 - np.minimum(x, 0.5), 1.5 - np.minimum(y, 0.5), out=scratch)
    return terms


def _exact(points: Floats) -> float:
    (n, d), points, pairs = points.shape, np.asfortranarray(points), 0.0
    step = max(_BLOCK // n, 16)
    for start in range(0, n, step):
        terms = _pair_terms(points[start : start + step], points[start:])
        pairs += 2 * terms.sum() - terms[:, :step].sum()
    return float(UNIFORM_TERM**d - 2 * _single_terms(points).mean() + pairs / n**2)


def _count(columns: NDArray[np.float32], edges: list[tuple[int, float, bool]]) -> int:
    """The points in a box. Each edge has a factor, a length, and whether it starts at 0 or ends at 1."""
    inside = np.ones(columns.shape[1], dtype=bool)
    for j, side, low in edges[:_SIEVING_EDGES]:
        inside &= columns[j] < side if low else columns[j] > 1 - side
    left = np.flatnonzero(inside)
    for j, side, low in edges[_SIEVING_EDGES:]:
        left = left[columns[j, left] < side if low else columns[j, left] > 1 - side]
    return len(left)


def _estimate(points: Floats) -> float:
    """It is the integral of (share of points - volume)² over boxes that reach a face in some factors.

    Boxes are drawn in proportion to their volume, which is the size of that term for random points.
    """
    (n, d), rng = points.shape, np.random.default_rng(0)
    columns, total = np.ascontiguousarray(points.T, dtype=np.float32), 0.0
    boxes = int(np.clip(_BOX_WORK // n, _FEWEST_BOXES, _BOXES))
    for _ in range(boxes):
        factors = np.flatnonzero(rng.random(d) < 1 - 1 / OWN_TERM)
        sides = np.sort(np.sqrt(rng.random(len(factors))) / 2)
        edges = zip(rng.permutation(factors), sides.tolist(), rng.random(len(sides)) < 0.5, strict=True)
        expected, count = n * float(sides.prod()), _count(columns, list(edges))
        # In a box that is seldom hit, the points' terms with themselves are replaced by their mean.
        total += ((count - expected) ** 2 - (count - expected) * (expected < 1)) / expected
    return OWN_TERM**d * total / boxes / n


def centred_discrepancy(points: Floats) -> float:
    return _exact(points) if is_exact(*points.shape) else _estimate(points)
