"""Even out the pairs of factors, by their lowest frequencies.

The term eta of the projection criterion is the sum over k of w_k(a) w_k(b), with the waves
w_k(a) = sqrt(12) cos(k pi a) / (k pi). So a pair of factors adds the squares of the mean products of their
waves, and the first few waves hold most of that. Swapping two runs' values changes those products by a matrix
of rank one, which is priced without a look at any other run. That serves two ends.

A design too large for sums over all pairs of runs has the sum over its pairs of factors lowered.

With few runs in many factors that sum hardly moves, and says little of the worst pair. So at the end a high
power of each pair's unevenness is lowered, until none comes near the worst of a random Latin hypercube. There
the waves fall off more slowly, so that a cross or a ring counts nearly as much as a slope.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Ints, Reals
from nsfd_sym.designs.improve._pair_loops import add_products, swap_greedily
from nsfd_sym.designs.measure import LEADING_FACTORS, cells_of, factor_weights
from nsfd_sym.designs.place import Runs
from nsfd_sym.designs.plan import Request, layer_importance

_ORDERS = np.arange(1, 6, dtype=np.float32)  # of the waves; they hold nine tenths of eta
_SUM_AMPLITUDES, _WORST_AMPLITUDES = 1 / _ORDERS, np.array([1, 1.2, 0.8, 0.6, 0.3], dtype=np.float32)
_SUM_SWEEPS, _FEWEST_SWEEPS, _SWEEPS_WITHOUT_LEADING = 2, 8, 2
_VISIT_SECONDS, _PRODUCT_COST = (
    2e-4,
    2.0,
)  # of Python; and nanoseconds for each run and factor in the products
_WORST_SQUARINGS = 2
#: Of a random design's worst pair, at which a layer is left alone. In a few runs that pair is nearly a line.
_LARGEST_SHARE, _INNER_SHARE, _FEW_RUNS, _FEW_RUNS_SHARE = 0.6, 0.7, 50, 0.75
_FACTOR_COST, _SWAP_COST = 4.0, 250.0  # nanoseconds, for each layer of a swap: for each factor, and besides
_FEWEST_SWAPS, _MOST_SWAPS_PER_BLOCK = 100, 12  # in one visit
_FEWEST_LEVELS = 8  # from which the runs of a level are so alike that whole levels can be swapped
_REFERENCE_RUNS, _REFERENCE_DRAWS = 100, 15


class _Aim(NamedTuple):
    amplitudes: Reals  # of the waves
    scales: Reals  # [layer, factor, factor]: of each pair's unevenness
    squarings: int
    enough: float  # the unevenness up to which a pair is left alone


def _waves(unit: Reals, amplitudes: Reals) -> Reals:
    """``[run, order, factor]``."""
    angles = np.ascontiguousarray(unit, dtype=np.float32)[:, None] * (np.float32(np.pi) * _ORDERS[:, None])
    return np.cos(angles, out=angles) * amplitudes[:, None]


def _unevenness(waves: Reals) -> Reals:
    """Of each pair of factors. That of a random design grows as its runs."""
    n, count, d = waves.shape
    flat = waves.reshape(n, -1)
    squares = ((flat.T @ flat) ** 2).reshape(count, d, count, d).sum(axis=(0, 2))
    return squares * (1 - np.eye(d))


@lru_cache(maxsize=64)
def _random_worst(runs: int, factors: int) -> float:
    rng = np.random.default_rng(0)
    n = min(runs, _REFERENCE_RUNS)
    draws = _REFERENCE_DRAWS if factors < _REFERENCE_DRAWS else 3
    designs = (rng.random((draws, n, factors)).argsort(axis=1) + 0.5) / n
    worst = [_unevenness(_waves(unit, _WORST_AMPLITUDES)).max() for unit in designs]
    return float(f"{np.median(worst):.3g}") * runs / n  # rounded, since the last digits depend on the cores


def _swaps(classes: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Random pairs of blocks, each from one class. Blocks of a negative class stay."""
    order = np.argsort(classes, kind="stable")
    ascending = classes[order]
    staying = int(ascending.searchsorted(0))
    if staying == len(order):
        return np.zeros((0, 2), dtype=np.int64)
    first = rng.integers(staying, len(order), size=min(count, _MOST_SWAPS_PER_BLOCK * (len(order) - staying)))
    second = rng.integers(
        ascending.searchsorted(ascending[first]), ascending.searchsorted(ascending[first], "right")
    )
    return order[np.column_stack([first, second])[first != second]]


class _Evener:
    """Only runs of one depth and slice exchange their values, within the grids. So every guarantee stays."""

    def __init__(self, request: Request, runs: Runs, aim: _Aim, rng: np.random.Generator) -> None:
        self._request = request
        self._runs = runs
        self._aim = aim
        self._rng = rng
        self._importance = layer_importance(np.array(request.sizes)).astype(np.float32)
        self._kinds = request.depths() * request.slices + runs.slices
        self.unit = runs.unit.copy()
        self._waves = _waves(self.unit, aim.amplitudes)
        self.swap_seconds = len(request.sizes) * (_SWAP_COST + _FACTOR_COST * self.unit.shape[1]) / 1e9

    def products(self, j: int) -> Reals:
        """``[layer, order of j, order of k, k]``. Each layer adds its own runs to the next smaller one."""
        _, count, d = self._waves.shape
        sizes = self._request.sizes
        parts = np.zeros((len(sizes), count, count * d), dtype=np.float32)
        for part, stop, start in zip(parts, sizes, [*sizes[1:], 0], strict=True):
            waves = self._waves[start:stop]
            add_products(waves[:, :, j].copy(), waves.reshape(len(waves), -1), part)
        return np.ascontiguousarray(parts[::-1].cumsum(axis=0)[::-1]).reshape(-1, count, count, d)

    def is_uneven(self, j: int, products: Reals) -> bool:
        """Whether some pair of factor j is."""
        return bool(((products**2).sum(axis=(1, 2)) * self._aim.scales[:, j]).max() > self._aim.enough)

    def _swapped(self, j: int, members: Ints, others: Reals, products: Reals, swaps: Ints) -> None:
        """``members[block]`` lists its runs. Two blocks exchange their values run by run."""
        own = self._waves[members, :, j].mean(axis=1)
        scales = np.ascontiguousarray(self._aim.scales[: len(products), j], dtype=np.float32)
        source = swap_greedily(
            own, others, products, scales, self._importance, self._aim.squarings, self._aim.enough, swaps
        )
        self.unit[members, j] = self.unit[members[source], j]
        self._waves[members, :, j] = self._waves[members[source], :, j]

    def swap_runs(self, j: int, products: Reals, count: int) -> None:
        finest = int(np.lcm.reduce([*self._runs.grids[:, j], self._runs.slice_grids[j]]))
        classes = np.where(self._runs.fixed, -1, self._kinds * finest + cells_of(self.unit[:, j], finest))
        sizes = self._request.sizes
        for depth, start in reversed(list(enumerate([*sizes[1:], 0]))):
            part = slice(start, sizes[depth])
            swaps = _swaps(classes[part], count // len(sizes), self._rng)
            members = np.arange(start, sizes[depth])[:, None]
            self._swapped(j, members, self._waves[part, None], products[: depth + 1], swaps)

    def swap_levels(self, j: int, count: int) -> bool:
        """Those that lie in one cell of every coarser grid, and have as many runs of each depth and slice."""
        *coarser, s = sorted({1, *self._runs.chains[j]})
        level = cells_of(self.unit[:, j], s)
        if s < _FEWEST_LEVELS or np.ptp(np.bincount(level, minlength=s)):
            return False
        members = np.lexsort([self.unit[:, j], self._kinds, level]).reshape(s, -1)
        features = np.column_stack([np.arange(s) * coarser[-1] // s, self._kinds[members]])
        classes = np.unique(features, axis=0, return_inverse=True)[1].ravel()
        others = np.zeros((s, len(self._request.sizes), *self._waves.shape[1:]), dtype=np.float32)
        for layer, size in enumerate(self._request.sizes):
            others[:, layer] = np.einsum("brqk,br->bqk", self._waves[members], members < size)
        self._swapped(j, members, others, self.products(j), _swaps(classes, count, self._rng))
        return True


def _present(request: Request) -> Reals:
    """``[layer, factor, factor]``: 1 for each pair that a layer has."""
    d = request.columns(0)
    has = np.arange(d) < np.array([request.columns(i) for i in range(len(request.sizes))])[:, None]
    return has[:, :, None] * has[:, None] * (1 - np.eye(d))


def lower_pair_sum(request: Request, runs: Runs, seconds: float, rng: np.random.Generator) -> Runs:
    d = runs.unit.shape[1]
    weights = factor_weights(d)
    scales = _present(request) * np.outer(weights, weights) / np.array(request.sizes)[:, None, None]
    evener = _Evener(request, runs, _Aim(_SUM_AMPLITUDES, scales, 0, 0.0), rng)
    count = max(int(seconds / evener.swap_seconds / (_SUM_SWEEPS * d)), _FEWEST_SWAPS)
    for j in [*range(d)] * _SUM_SWEEPS:
        evener.swap_runs(j, evener.products(j), count)
    return runs._replace(unit=evener.unit)


def lower_worst_pairs(request: Request, runs: Runs, seconds: float, rng: np.random.Generator) -> Runs:
    d = runs.unit.shape[1]
    shares = np.array([_LARGEST_SHARE, *[_INNER_SHARE] * (len(request.sizes) - 1)])
    shares[np.array(request.sizes) <= _FEW_RUNS] *= _FEW_RUNS_SHARE
    limits = [
        share * _random_worst(n, request.columns(i)) if n > 2 and request.columns(i) > 1 else np.inf
        for i, (n, share) in enumerate(zip(request.sizes, shares, strict=True))
    ]
    aim = _Aim(_WORST_AMPLITUDES, _present(request) / np.array(limits)[:, None, None], _WORST_SQUARINGS, 1.0)
    evener = _Evener(request, runs, aim, rng)
    n = len(runs.unit)
    count = int(
        np.clip(
            seconds / evener.swap_seconds / (_FEWEST_SWEEPS * d), _FEWEST_SWAPS, _MOST_SWAPS_PER_BLOCK * n
        )
    )
    look_seconds = _VISIT_SECONDS + n * d * _PRODUCT_COST / 1e9
    spent = 0.0
    # The leading factors count more, so they move only for what the others could not mend.
    waiting = list(range(min(LEADING_FACTORS, d)))[::-1]
    uneven = list(range(LEADING_FACTORS, d))[::-1]
    sweep = 0
    while (uneven or waiting) and spent < seconds:
        if sweep == _SWEEPS_WITHOUT_LEADING or not uneven:
            uneven += waiting
            waiting = []
        sweep += 1
        before = evener.unit.copy()
        still_uneven = []
        for j in uneven:
            products = evener.products(j)
            spent += look_seconds
            if evener.is_uneven(j, products):
                still_uneven.append(j)
                evener.swap_runs(j, products, count)
                spent += count * evener.swap_seconds
            if evener.is_uneven(j, products) and evener.swap_levels(j, count):
                spent += count * evener.swap_seconds + 2 * look_seconds
        is_stuck = np.array_equal(before, evener.unit)
        uneven = [] if is_stuck and not waiting else still_uneven
    return runs._replace(unit=evener.unit)
