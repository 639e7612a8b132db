"""Pairwise projections of a design."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from nsfd_sym._types import Floats, Mask, PathLike
from nsfd_sym.designs._view import DesignView
from nsfd_sym.designs.factors import level_count, to_unit
from nsfd_sym.io import new_figure, save_figure

_COLOURS = ("#56a0d3", "#d55e00", "#000000", "#009e73", "#cc79a7")  # safe for colour-blind readers
_SLICE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#000000", "#56b4e9", "#d55e00", "#999999")
_MOST_NAMES = 6  # of levels, along one axis
_MARKERS = "osD^v"
_MOST_FACTORS = 10
_ZOOMED_BELOW = 0.5  # of a factor's range
_FINEST_GRID = 40  # more lines than this would hide the points


def _kinds(design: DesignView, layers: bool = True) -> Iterator[tuple[Mask, dict[str, Any], float]]:
    """The runs that look alike, with their style and relative size.

    Colour shows the slice, or else the layer.
    """
    depth, n = design.depth * layers, design.runs[0]
    colours = depth if design.slices is None else design.slices
    new = np.ones(n, dtype=bool) if design.was is None else design.was < 0
    for layer, k, filled in sorted(set(zip(depth.tolist(), colours.tolist(), new.tolist(), strict=True))):
        colour = _colour(design, k)
        style = {
            "marker": _MARKERS[layer % len(_MARKERS)],
            "facecolors": colour if filled else "none",
            "edgecolors": colour,
        }
        yield (
            (depth == layer) & (colours == k) & (new == filled),
            style | {"linewidths": 0 if filled else 0.9},
            1 + 0.7 * min(layer, 3),
        )


def _colour(design: DesignView, k: int) -> str:
    return _COLOURS[k % len(_COLOURS)] if design.slices is None else _SLICE_COLOURS[k % len(_SLICE_COLOURS)]


def _panel(axes: Axes, design: DesignView, j: int, k: int, side: float) -> None:
    calibration = design.factors[j].calibration or design.factors[k].calibration
    area = float(np.clip(600 * side**2 / design.runs[0], 0.3, 22))
    for layer, report in enumerate(design.report().layers[: 1 if calibration else None]):
        held = [i for i, factor in enumerate(design.factors) if layer == 0 or not factor.calibration]
        levels, grey = dict(zip(held, report.levels, strict=True)), str(max(0.84 - 0.26 * layer, 0.3))
        for factor, lines in ((j, axes.vlines), (k, axes.hlines)):
            if min(levels[j], levels[k]) > 1 and levels[factor] <= _FINEST_GRID:
                lines(
                    np.arange(1, levels[factor]) / levels[factor],
                    0,
                    1,
                    color=grey,
                    lw=0.5 + 0.15 * layer,
                    zorder=0,
                )
    if design._sample is not None:
        shade = design._sample.unit[:, [j, k]].T
        axes.scatter(shade[0], shade[1], 9 * side, "0.9", linewidths=0, zorder=-1, rasterized=True)
    x, y = (_spread_out(design, factor) for factor in (j, k))
    for chosen, style, size in _kinds(design, layers=not calibration):
        axes.scatter(x[chosen], y[chosen], area * size, rasterized=chosen.sum() > 5000, **style)
    axes.set(xlim=_span(design, j), ylim=_span(design, k), xticks=[], yticks=[], box_aspect=1)


def _span(design: DesignView, j: int) -> tuple[float, float]:
    """The coordinates that are drawn: all, unless the feasible region has only a small part of them."""
    if design._sample is None or level_count(design.factors[j]):
        return 0.0, 1.0
    x = np.append(design._sample.unit[:, j], design.unit[:, j])
    margin = float(np.ptp(x)) / 20
    if not 0 < np.ptp(x) < _ZOOMED_BELOW:
        return 0.0, 1.0
    return max(x.min() - margin, 0.0), min(x.max() + margin, 1.0)


def _spread_out(design: DesignView, j: int) -> Floats:
    """The runs of one level would hide each other, so they are drawn a little apart."""
    count = level_count(design.factors[j])
    return design.unit[:, j] + (
        np.random.default_rng(j).uniform(-0.17, 0.17, design.runs[0]) / count if count > 1 else 0
    )


def _ticks(design: DesignView, j: int) -> tuple[Floats, list[str]]:
    """Round values, in the factor's own units."""
    factor = design.factors[j]
    if factor.levels:
        shown = np.arange(len(factor.levels))[:: -(-len(factor.levels) // _MOST_NAMES)]
        return (shown + 0.5) / len(factor.levels), [_short(factor.levels[i], 10) for i in shown]
    low, high = factor.scale(np.clip(_span(design, j), *([0.02, 0.98] if factor.distribution else [0, 1])))
    decades = np.arange(np.ceil(np.log10(low) - 1e-9), np.log10(high) + 1e-9) if factor.log else np.zeros(0)
    if len(decades) > 1:
        values = 10 ** decades[:: -(-len(decades) // 4)]
    else:
        values = np.asarray(
            MaxNLocator(4, integer=level_count(factor) > 0 and not (factor.step or 1) % 1).tick_values(
                low, high
            )
        )
        values = values[(values >= low - 1e-9 * (high - low)) & (values <= high + 1e-9 * (high - low))]
    digits = next((k for k in range(4, 15) if len({f"{v:.{k}g}" for v in values}) == len(values)), 15)
    return to_unit(factor, values), [
        f"{v:.0f}" if 1e4 <= abs(v) < 1e7 and v % 1 == 0 else f"{v:.{digits}g}" for v in values
    ]


def _short(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _handles(design: DesignView) -> list[Line2D]:
    def key(label: str, colour: str, marker: str = "o", **style: Any) -> Line2D:
        return Line2D([], [], ls="", marker=marker, color=colour, label=label, **style)

    plain = design.slices is None
    handles = [
        key(
            f"{'also ' * bool(i)}in the {n}-run design",
            _colour(design, i) if plain else "0.4",
            _MARKERS[i % len(_MARKERS)],
        )
        for i, n in enumerate(design.runs)
    ]
    count = 0 if design.slices is None else int(design.slices.max()) + 1
    step = len(_SLICE_COLOURS)
    handles += [
        key(f"slice {k}" + f", {k + step}, …" * (k + step < count), _colour(design, k))
        for k in range(min(count, step))
    ]
    if design._sample is not None:
        handles.append(key("feasible region", "0.9", "s", markersize=10))
    return handles + (
        []
        if design.was is None
        else [key("open: existing run", "0.2", mfc="none"), key("filled: new run", "0.2")]
    )


def _label(design: DesignView, j: int, axes: Axes, across: bool) -> None:
    factor = design.factors[j]
    axis = axes.xaxis if across else axes.yaxis
    places, texts = _ticks(design, j)
    slanted = across and sum(map(len, texts)) > 24
    axis.set_ticks(places, texts, fontsize=8, parse_math=False, rotation=30 * slanted)
    low, high = _span(design, j)
    for place, text in zip((places - low) / (high - low), axis.get_ticklabels(), strict=True):
        if not 0.03 < place < 0.97:  # it would run into the next panel's
            sides = ("left", "right") if across else ("bottom", "top")
            text.set(**{"ha" if across else "va": sides[int(place > 0.5)]})
    scale = " (log)" * factor.log + " (by quantile)" * bool(factor.distribution)
    axis.set_label_text(_short(factor.name, 24) + scale, parse_math=False, fontsize=10)


def _shown_factors(design: DesignView) -> list[int]:
    """The first ones, with room for each layer's worst pair."""
    names = [factor.name for factor in design.factors]
    pairs = (layer.worst_pair.factors for layer in design.report().layers if layer.worst_pair)
    wanted = dict.fromkeys([*(names.index(name) for pair in pairs for name in pair), *range(len(names))])
    return sorted(list(wanted)[:_MOST_FACTORS])


def _mark_worst(axes: Axes, design: DesignView, j: int, k: int) -> None:
    names = design.factors[j].name, design.factors[k].name
    layers = zip(design.runs, design.report().layers, strict=True)
    if sizes := [str(n) for n, layer in layers if layer.worst_pair and layer.worst_pair.factors == names]:
        axes.set_title(f"worst pair in {', '.join(sizes)} runs", fontsize=8, pad=2)
        for spine in axes.spines.values():
            spine.set_linewidth(2)


def plot_design(design: DesignView, path: PathLike | None) -> Figure:
    total = len(design.factors)
    factors = _shown_factors(design)
    shown = len(factors)
    count = max(shown - 1, 1)
    side = max(6 / count, 2.0)
    # The margins, in inches, make room for the longest tick on the left, and for the rows of the legend.
    handles, longest = (
        _handles(design),
        max(len(text) for j in factors for text in _ticks(design, j)[1]),
    )
    across = min(len(handles), 3 if count < 5 else 5)
    left, bottom, top = 0.5 + 0.075 * longest, 0.75, 0.65 + 0.25 * -(-len(handles) // across)
    figure = new_figure(count * side + left + 0.1, count * side + bottom + top)
    width, height = figure.get_size_inches()
    grid = figure.add_gridspec(
        count,
        count,
        left=left / width,
        right=1 - 0.1 / width,
        bottom=bottom / height,
        top=1 - top / height,
        wspace=0.08,
        hspace=0.12,
    )
    for j, k in list(combinations(range(shown), 2)) or [(0, 0)]:
        axes = figure.add_subplot(grid[max(k - 1, 0), j])
        _panel(axes, design, factors[j], factors[k], side)
        if total > 2 and not design.constraints:
            _mark_worst(axes, design, factors[j], factors[k])
        if k == shown - 1:
            _label(design, factors[j], axes, across=True)
        if j == 0:
            _label(design, factors[k], axes, across=False)
    figure.legend(
        handles=handles,
        loc="upper center",
        bbox_to_anchor=(0.5, 1 - 0.4 / height),
        ncols=across,
        frameon=False,
    )
    which = f"{shown} of its {total}" if shown < total else str(total)
    figure.suptitle(
        f"{'Nested design' if len(design.runs) > 1 else 'Design'} in {which} factor{'s' * (total > 1)}",
        y=1 - 0.12 / height,
    )
    if path is not None:
        save_figure(figure, path)
    return figure
