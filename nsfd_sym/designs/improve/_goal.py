"""One number for all layers and slices of a design."""

from __future__ import annotations

import numpy as np

from nsfd_sym._types import Floats
from nsfd_sym.designs.improve._loops import energy
from nsfd_sym.designs.improve._problem import (
    CORRELATION,
    DISCREPANCY,
    MAXIMIN,
    PROJECTION,
    Problem,
    group_sizes,
)
from nsfd_sym.designs.measure import UNIFORM_TERM, factor_weights, least_distance, sobol_discrepancy
from nsfd_sym.designs.plan import Request, layer_importance

_SLICE_SHARE = 0.5  # of all slices together, against the layer that they make up
_ROUNDING = 1e-300
_MEASURED_TERMS, _TYPICAL_FACTORS = 5e7, 6


class Goal:
    """The sum over the groups of the logarithm of their criterion, each with its importance.

    The groups are the layers, and last the slices. ``weights`` makes that a plain sum of terms near the
    design that was last weighed. Every ``z`` is ``[factor, run]``, measured from the centre.
    """

    def __init__(self, request: Request, problem: Problem) -> None:
        self.problem = problem
        self.sizes = np.array(group_sizes(request))
        self._widths = np.array([*map(request.columns, range(len(request.sizes))), request.columns(0)])
        self._counts = np.array([*[1] * len(request.sizes), request.slices])
        layers = layer_importance(self.sizes[:-1])
        importance = np.append(layers, _SLICE_SHARE * layers[0] * (request.slices > 1))
        self.importance = importance * (self.sizes > 1) / importance.sum()
        self.weights = np.zeros((2, len(self.sizes)))
        # With its mean for some terms the projection criterion could fall below what one Latin factor has.
        self._floor = _ROUNDING + (problem.criterion == PROJECTION) * factor_weights(len(problem.value))[
            0
        ] / (2 * self.sizes**2)

    def _coefficients(self) -> Floats:
        """Those that make each group's terms add up to its own criterion."""
        if self.problem.criterion == MAXIMIN:
            least_squared_distance = self.sizes ** (-2 / self._widths) * self._widths / 12  # roughly
            return np.array([least_squared_distance, 0 * self.sizes])
        return np.array([1 / self.sizes**2, -2 / self.sizes]) / self._counts

    def _constant(self, group: int, z: Floats) -> float:
        """What the loops leave out of a group's criterion."""
        width = int(self._widths[group])
        if self.problem.criterion == DISCREPANCY:
            return UNIFORM_TERM**width
        if self.problem.criterion != PROJECTION:
            return 0.0
        runs = self.sizes[group] * self._counts[group]
        means = factor_weights(len(z))[:width] * (0.5 + 6 * (z[:width, :runs] ** 2).mean(axis=1))
        up_to_pairs = 1 + means.sum() + (means.sum() ** 2 - (means**2).sum()) / 2
        return float((np.prod(1 + means) - up_to_pairs) / self.sizes[group] - 1)

    def values(self, z: Floats, power: int = 0) -> Floats:
        """Each group's criterion. For the slices it is their mean."""
        values = np.ones(len(self.sizes))
        for group in np.flatnonzero(self.importance).tolist():
            alone = self._coefficients() * (np.arange(len(values)) == group)
            runs = self.sizes[group] * self._counts[group]
            values[group] = energy(self.problem, alone, z, runs, power) + self._constant(group, z)
        return np.maximum(values, self._floor)

    def weigh(self, z: Floats, power: int = 0) -> None:
        if self.problem.criterion == CORRELATION:  # which can reach zero
            shares = self.importance
        elif self.problem.criterion == MAXIMIN:
            shares = (self.importance / self.values(z, power)) ** (1 / power)
        elif self.problem.criterion == PROJECTION and self.sizes[0] ** 2 * len(z) > _MEASURED_TERMS:
            # Only the ratios matter, and those of Sobol' points come free.
            typical = [sobol_discrepancy(n, min(len(z), _TYPICAL_FACTORS)) for n in self.sizes.tolist()]
            shares = self.importance / typical
        else:
            shares = self.importance / self.values(z, power)
        self.weights = self._coefficients() * shares

    def score(self, z: Floats) -> float:
        """Lower is better. For maximin it is the least distances themselves that count."""
        if self.problem.criterion == CORRELATION:
            return float(self.importance @ self.values(z))
        if self.problem.criterion != MAXIMIN:
            return float(self.importance @ np.log(self.values(z)))
        layers = (z[:d, :n].T for n, d in zip(self.sizes[:-1], self._widths, strict=False))
        distances = [max(least_distance(points)[0], _ROUNDING) if len(points) > 1 else 1 for points in layers]
        return -float(self.importance[:-1] @ np.log(distances))
