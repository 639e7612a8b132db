"""From a request to points: the finest plan whose layers all come out Latin."""

from __future__ import annotations

import warnings
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Floats, Ints
from nsfd_sym.designs._measures import is_latin
from nsfd_sym.designs._placement import place_column
from nsfd_sym.designs._planner import Layout, Request, layouts
from nsfd_sym.designs._spreading import spread


class Realised(NamedTuple):
    """The first ``anchored`` rows of ``unit`` come from the layout's array."""

    unit: Floats
    layout: Layout
    anchored: int


def _sobol_keys(runs: int, factors: int, rng: np.random.Generator) -> Floats:
    from scipy.stats import qmc

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a size that is no power of two is what we have
        return qmc.Sobol(factors, rng=rng).random(runs)


def _spread_levels(request: Request, layout: Layout) -> Ints | None:
    levels, outer, rng = layout.levels(), layout.grids.max(axis=0), np.random.default_rng(0)
    for i, size in enumerate(request.sizes):
        if size < len(levels) and not spread(
            levels[: request.sizes[i - 1]], outer, layout.grids[i, : request.shared], size, rng
        ):
            return None
    return levels


def realise(request: Request, rng: np.random.Generator, centred: bool, search: bool = True) -> Realised:
    """If no plan makes all layers Latin, as with many sizes close together, the one without grids stands."""
    for layout in layouts(request, search):
        if (levels := _spread_levels(request, layout)) is None:
            continue
        keys = layout.keys(rng) if layout.keys else None
        if layout.grids.max() == 1 and levels.shape[1] > 1:
            # Without an array, Sobol' points order the runs: their prefixes are even in all dimensions.
            keys = _sobol_keys(len(levels), levels.shape[1], rng).T
        unit = np.empty((request.sizes[0], levels.shape[1]), order="F")
        for j, chain in enumerate(layout.chains):
            sizes = request.sizes if j < request.shared else request.sizes[:1]
            unit[:, j] = place_column(
                levels[:, j], chain, sizes, rng, centred=centred, key=None if keys is None else keys[j]
            )
        result = Realised(unit, layout, len(levels))
        if all(is_latin(unit[:size, : request.shared]) for size in request.sizes[1:]):
            break
    return result
