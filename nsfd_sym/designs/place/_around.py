"""New runs around existing ones, in the intervals that those leave empty."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from nsfd_sym._types import Floats, Ints, Mask
from nsfd_sym.designs.measure import cells_of, intervals_of
from nsfd_sym.designs.place._balance import spaced_choice
from nsfd_sym.designs.place._placement import between
from nsfd_sym.designs.place._runs import Runs, plain_runs
from nsfd_sym.designs.plan import Request

_ROUNDING, _TIE = 1e-9, 1e-3


def _pieces(sizes: Sequence[int]) -> tuple[Floats, Ints]:
    """The edges of all layers' intervals, and for each piece between two its interval in each layer."""
    edges = np.unique(np.concatenate([np.arange(n + 1) / n for n in sizes]))
    return edges, cells_of(((edges[1:] + edges[:-1]) / 2)[:, None], sizes)


def _new_values(
    x: Floats, depths: Ints, fixed: Mask, sizes: Sequence[int], centred: bool, rng: np.random.Generator
) -> Iterator[tuple[Ints, Floats]]:
    """The new runs of each depth, from the smallest layer, with their values in ascending order."""
    edges, intervals = _pieces(sizes)
    held = [np.bincount(intervals_of(x[:n][fixed[:n]], n), minlength=n) for n in sizes]
    for i, n in reversed(list(enumerate(sizes))):
        new = np.flatnonzero(~fixed & (np.minimum(depths, len(sizes) - 1) == i))
        firsts = intervals[:, i].searchsorted(np.arange(n + 1))
        # A piece costs 1 if a larger layer has a run in its interval, and less if it splits that interval.
        partial = sum(np.diff(edges) * size < 1 - _ROUNDING for size in sizes[:i])
        roomy = min(sizes[:i], default=n) >= 2 * n  # otherwise ties must all go one way, or some collide
        split = partial / len(sizes) + rng.random(len(intervals)) * _TIE * roomy
        costs = split + sum(held[k][intervals[:, k]] > 0 for k in range(i))
        empty, crowded = held[i] == 0, np.minimum.reduceat(costs, firsts[:-1]) >= 1
        wanted = np.arange(1, n + 1) - held[i].cumsum()
        if (spare := len(new) - int((empty & ~crowded).sum())) <= 0:
            chosen = spaced_choice(empty & ~crowded, wanted, len(new))
        else:
            chosen = np.union1d(
                np.flatnonzero(empty & ~crowded), rng.permutation(np.flatnonzero(empty & crowded))[:spare]
            )
        low, high = chosen / n, (chosen + 1) / n
        for place, interval in enumerate(chosen.tolist() if i else ()):
            options = slice(firsts[interval], firsts[interval + 1])
            piece = options.start + int(
                (split[options] + sum(held[k][intervals[options, k]] > 0 for k in range(i))).argmin()
            )
            low[place], high[place] = edges[piece : piece + 2]
            for k in range(i):
                held[k][intervals[piece, k]] += 1
        yield new, between(low, high, centred, rng)


def around(request: Request, guide: Floats, fixed: Mask, centred: bool, rng: np.random.Generator) -> Runs:
    """``guide`` has the existing runs, and points whose order the new ones follow."""
    unit, depths = guide.copy(), request.depths()
    for j, x in enumerate(unit.T):
        for new, values in _new_values(x, depths, fixed, request.sizes_of(j), centred, rng):
            x[new[np.argsort(guide[new, j])]] = values
    return plain_runs(request, unit)._replace(fixed=fixed)
