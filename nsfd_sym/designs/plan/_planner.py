"""From run sizes to plans: which layers come from an array, and with how many levels."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from nsfd_sym.algebra import factorize, valuation
from nsfd_sym.designs.plan._layout import Layout, Request, gridless_layout
from nsfd_sym.designs.plan._products import product_layout
from nsfd_sym.designs.plan._twelve_rows import twelve_row_layouts

_MOST_LAYOUTS = 24  # each costs an attempt to place the runs, and the later ones are hardly finer than none


class _Offer(NamedTuple):
    """A layout, with the layers and the ceilings on its primes from which coarser ones follow."""

    layout: Layout
    layers: range
    ceilings: dict[int, int]


def _dividing_layers(sizes: tuple[int, ...]) -> Iterator[range]:
    """Each longest stretch of layers in which one size divides the one before."""
    breaks = [i for i in range(1, len(sizes)) if sizes[i - 1] % sizes[i]]
    return (range(start, stop) for start, stop in pairwise([0, *breaks, len(sizes)]))


def _coarser(offer: _Offer) -> Iterator[tuple[range, dict[int, int]]]:
    """What to try if a layout cannot be made Latin: leave out its smallest layer, or a power of one prime."""
    if len(offer.layers) > 1:
        yield offer.layers[:-1], offer.ceilings
    for p in offer.ceilings:
        if used := max(valuation(s, p) for s in offer.layout.grids[offer.layers.start].tolist()):
            yield offer.layers, {**offer.ceilings, p: used - 1}


def layouts(request: Request) -> Iterator[Layout]:
    """Plans from the finest grids down to none. Coarser ones are worked out only when asked for."""
    waiting: list[_Offer] = []
    seen = set()

    def offer(layers: range, ceilings: dict[int, int]) -> None:
        if (key := (layers, tuple(ceilings.items()))) not in seen:
            seen.add(key)
            waiting.append(_Offer(product_layout(request, layers, ceilings), layers, ceilings))

    if request.columns(0) > 1:
        for layers in _dividing_layers(request.sizes):
            primes = factorize(request.sizes[layers.start])
            offer(
                layers, {p: valuation(request.finest, p) if request.finest else m for p, m in primes.items()}
            )
        waiting += [_Offer(layout, range(0), {}) for layout in twelve_row_layouts(request)]
    for _ in range(_MOST_LAYOUTS):
        if not waiting:
            break
        finest = waiting.pop(max(range(len(waiting)), key=lambda k: waiting[k].layout.score(request)))
        if finest.layout.grids.max() == 1:
            break
        yield finest.layout
        for layers, ceilings in _coarser(finest):
            offer(layers, ceilings)
    yield gridless_layout(request)
