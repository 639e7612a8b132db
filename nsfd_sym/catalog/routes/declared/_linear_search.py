"""Smaller inner layers for a linear array, by the search of ``_generators.py``."""

from __future__ import annotations

from collections.abc import Iterator

from nsfd_sym.catalog.routes._generators import by_search, linear_plan
from nsfd_sym.catalog.routes._plans import Construction, Plan
from nsfd_sym.catalog.routes._registry import Arrays
from nsfd_sym.catalog.routes._sizes import degrees_of, matches, powers, prime_degrees
from nsfd_sym.catalog.routes._standard import Sizes

CONSTRUCTION = Construction(
    "a search for a linear array",
    "Hedayat, Sloane and Stufken (1999), Orthogonal Arrays, Section 3.4, for linear arrays",
    reaches="smaller inner layers at powers of one prime, up to 4,096 runs and 64 columns",
    rank=90,
    basic=True,
)
_SEARCHES = 6  # each may take some tenths of a second


@Arrays.searches(CONSTRUCTION)
def _smaller_layers(registry: Arrays, levels: Sizes, reached: list[Sizes]) -> Iterator[Plan]:
    """From the smallest array whose sizes are powers, shrink each layer while the search succeeds."""
    ((p, level_degrees),) = prime_degrees(levels).items()
    starts = sorted(filter(None, (degrees_of(rows, p) for rows in reached)))
    if not starts or registry.wanted == 1:
        return
    run_degrees = starts[0]
    searches = _SEARCHES
    for i in range(len(levels) - 1, 0, -1):
        while searches and run_degrees[i] > max(run_degrees[i + 1 :], default=0) + 1:
            smaller = (*run_degrees[:i], run_degrees[i] - 1, *run_degrees[i + 1 :])
            if not any(matches(rows, powers(p, smaller)) for rows in reached):
                searches -= 1
                generator = by_search(p, smaller, level_degrees, registry.wanted)
                if generator is None:
                    break
                yield linear_plan(p, smaller, registry.wanted, generator.copy, CONSTRUCTION.of())
            run_degrees = smaller
