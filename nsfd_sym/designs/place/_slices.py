"""Cut a design into slices that are Latin hypercubes themselves."""

from __future__ import annotations

from itertools import islice

import numpy as np

from nsfd_sym._types import Floats, Ints, Mask
from nsfd_sym.designs.measure import cells_of, fills, intervals_of
from nsfd_sym.designs.place._placement import arrange, between
from nsfd_sym.designs.place._runs import Runs, plain_runs
from nsfd_sym.designs.plan import Request, array_layouts, layouts

_TRIES = 8  # of a colouring, where existing runs or odd sizes leave it no guarantee
_MOST_LAYOUTS = 6


def _coset_column(
    level: Ints, chain: list[int], slices: int, centred: bool, rng: np.random.Generator
) -> Floats | None:
    """Each slice takes its intervals in the order of its levels, and then the whole takes its own."""
    n, arranged = len(level), arrange(level, chain, [], rng)
    keys = arranged + rng.random(n)
    coarse = np.argsort(np.argsort(keys.reshape(slices, -1))).ravel()
    rank = np.argsort(np.lexsort([keys, coarse]))
    return (
        between(rank / n, (rank + 1) / n, centred, rng) if (rank * chain[-1] // n == arranged).all() else None
    )


def coset_slices(request: Request, rng: np.random.Generator, centred: bool) -> Runs | None:
    """For one layer.

    An array's inner rows are the first slice, and its other stretches of rows their cosets.
    """
    (n,), count = request.sizes, request.columns(0)
    nested = Request((n, n // request.slices), count, strength=request.strength)
    options = list(islice(layouts(nested), _MOST_LAYOUTS))
    options = [*array_layouts(nested, options[0].common(nested) ** (request.strength == 2)), *options]
    for plan in (plan for plan in options if plan.grids.max() > 1):
        for layout in [*plan.improved(), plan]:
            levels = layout.coarse(layout.levels())
            columns = [
                _coset_column(column, chain, request.slices, centred, rng)
                for column, chain in zip(levels.T, layout.chains, strict=True)
                if len(column) == n
            ]
            if len(kept := [column for column in columns if column is not None]) == count:
                runs = plain_runs(request, np.column_stack(kept))
                filled = all(fills(part, layout.grids[1]) for part in np.split(runs.unit, request.slices))
                slices, grids = np.arange(n) // nested.sizes[1], layout.grids[1] ** filled
                return runs._replace(
                    grids=layout.grids[:1], chains=layout.chains, slices=slices, slice_grids=grids
                )
    return None


def _colouring(
    intervals: Ints, groups: Ints, needs: Mask, taken: Mask, rng: np.random.Generator
) -> tuple[Ints, int]:
    """A slice for each slot, with the number that repeat an interval of their slice.

    A slot is an edge between its interval and its group. Each slice takes a matching, and by König's
    theorem none is short if all intervals and groups have a slot for every slice.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import maximum_bipartite_matching

    colours, shuffle = np.full(len(groups), -1), rng.permutation(len(taken))
    order = rng.permutation(len(groups))
    for k in rng.permutation(needs.shape[1]):
        edges = order[(colours[order] < 0) & needs[groups[order], k] & ~taken[intervals[order], k]]
        graph = csr_array(
            (np.ones(len(edges)), (groups[edges], shuffle[intervals[edges]])), shape=(len(needs), len(taken))
        )
        matched = edges[
            maximum_bipartite_matching(graph, "column")[groups[edges]] == shuffle[intervals[edges]]
        ]
        colours[matched[np.unique(groups[matched], return_index=True)[1]]] = k
    missing = needs.copy()
    missing[groups[colours >= 0], colours[colours >= 0]] = False
    left = np.flatnonzero(colours < 0)
    colours[left[np.argsort(groups[left], kind="stable")]] = np.nonzero(missing)[1]
    return colours, len(left)


def sliced(request: Request, runs: Runs, labels: Ints, rng: np.random.Generator) -> Runs:
    """Hand each factor's values to the new runs anew, within each layer, so that every slice is Latin."""
    count, size, depths, unit = (
        request.slices,
        request.sizes[0] // request.slices,
        request.depths(),
        runs.unit.copy(),
    )
    new = np.flatnonzero(~runs.fixed)
    counts = np.zeros((len(request.sizes), count), dtype=np.int64)
    np.add.at(counts, (depths[new], labels[new]), 1)
    # A group has a slot for each slice that still lacks runs of its depth, and neighbouring values.
    needs = np.concatenate([rng.permutation(np.arange(row.max()))[:, None] < row for row in counts])
    groups = np.nonzero(needs)[0]
    for x in unit.T if len(new) else ():
        slots, taken = new[np.lexsort([x[new], depths[new]])], np.zeros((size, count), dtype=bool)
        taken[intervals_of(x[runs.fixed], len(x)) // count, labels[runs.fixed]] = True
        tries = [_colouring(cells_of(x[slots], size), groups, needs, taken, rng)]
        while tries[-1][1] and len(tries) < _TRIES:
            tries.append(_colouring(cells_of(x[slots], size), groups, needs, taken, rng))
        colours = min(tries, key=lambda result: result[1])[0]
        x[new[np.lexsort([x[new], labels[new], depths[new]])]] = x[
            slots[np.lexsort([x[slots], colours, depths[slots]])]
        ]
    return plain_runs(request, unit)._replace(slices=labels, fixed=runs.fixed)
