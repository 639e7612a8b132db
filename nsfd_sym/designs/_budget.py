"""From a run budget to a design."""

from __future__ import annotations

import secrets
import warnings
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from math import comb, lcm
from numbers import Real
from typing import Any

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError, quoted
from nsfd_sym._types import Ints, Progress, Seed, generator
from nsfd_sym.designs._coordinates import possible_coordinates, runnable_runs
from nsfd_sym.designs._design import Design
from nsfd_sym.designs._existing import Existing
from nsfd_sym.designs._open import existing_runs
from nsfd_sym.designs._start import start_around, start_of, with_repeats_promoted
from nsfd_sym.designs._view import SLICE_COLUMN, WAS_COLUMN
from nsfd_sym.designs.factors import Factor, FactorsLike, as_factors, distinct_factors, level_count
from nsfd_sym.designs.improve import CRITERIA, improve, separate_repeats
from nsfd_sym.designs.plan import Request

PREFERENCES = ("grids", "spread")


class _Default(str):
    """Equal to the same text, and yet not what a caller passed."""


_PROJECTION = _Default("projection")


def as_request(factors: tuple[Factor, ...], runs: int | Iterable[int]) -> Request:
    sizes = sorted(
        (limits.whole(n, "a number of runs") for n in (runs if isinstance(runs, Iterable) else [runs])),
        reverse=True,
    )
    if not sizes or len(set(sizes)) < len(sizes):
        raise InputError("give a different number of runs for each layer, such as 256,64")
    limits.LAYERS.enforce(len(sizes))
    limits.DESIGN_RUNS.enforce(sizes[0])
    limits.CELLS.enforce(sizes[0] * len(factors))
    extra = sum(factor.calibration for factor in factors)
    counts = list(map(level_count, factors))
    finest = lcm(*counts) if min(counts) > 1 else 0
    return Request(tuple(sizes), len(factors) - extra, extra, mixed=max(counts) > 1, finest=finest)


def _with_options(request: Request, prefer: str, strength: int, slices: int | None) -> Request:
    n, d = request.sizes[0], request.columns(0)
    if prefer not in PREFERENCES:
        raise InputError(f"prefer must be grids or spread, not {quoted(prefer)}")
    if limits.whole(strength, "the strength") not in (2, 3):
        raise InputError(f"designs have strength 2 or 3, not {strength}")
    if strength == 3:
        if prefer == "spread":
            raise InputError("strength 3 asks for cubes, which preferring spread gives up; choose one")
        limits.CUBE_WORK.enforce(n * comb(d, 3))
    count = 1 if slices is None else limits.whole(slices, "the number of slices")
    limits.SLICES.enforce(count)
    if n % count:
        raise InputError(
            f"{n} runs cannot be cut into {count} equal slices; take "
            f"{n - n % count or count} or {n - n % count + count}"
        )
    if count > 1:
        limits.SLICING_WORK.enforce(n * d)
    return replace(request, slices=count, strength=strength if prefer == "grids" else 0)


def _require_goal(request: Request, optimize: bool, criterion: str, effort: float) -> None:
    if criterion not in CRITERIA:
        raise InputError(f"the criterion must be one of {', '.join(CRITERIA)}, not {quoted(criterion)}")
    if not (isinstance(effort, Real) and 0 < float(effort) <= 10_000):
        raise InputError(f"the effort must be above 0 and at most 10000, not {quoted(effort)}")
    if optimize:
        limits.OPTIMIZE_RUNS.enforce(request.sizes[0])
        limits.OPTIMIZE_WORK.enforce(request.sizes[0] * request.columns(0))
    elif criterion is not _PROJECTION or effort != 1:
        warnings.warn("criterion and effort have no effect without optimize=True", stacklevel=3)


def _earlier_layers(request: Request, existing: Existing) -> Ints:
    count, last = len(existing.points), len(request.sizes) - 1
    limits.SLICING_WORK.enforce(request.sizes[0] * request.columns(0))
    if existing.depth is None:
        if request.sizes[0] >= count > request.sizes[-1]:
            raise InputError(
                f"the {count} existing runs name no layer, so they are in the smallest, which has room for "
                f"{request.sizes[-1]}; give them a column layer, with 0 for the largest design"
            )
        return np.full(count, last)
    if existing.depth.max() > last:
        raise InputError(
            f"the existing runs have {existing.depth.max() + 1} layers, so give as many sizes, not {last + 1}"
        )
    return existing.depth


def nested_design(
    factors: FactorsLike,
    runs: int | Iterable[int],
    *,
    calibration: int = 0,
    prefer: str = "grids",
    strength: int = 2,
    slices: int | None = None,
    around: Any = None,
    centered: bool = False,
    optimize: bool = False,
    criterion: str = _PROJECTION,
    effort: float = 1.0,
    rng: Seed = None,
    progress: Progress | None = None,
) -> Design:
    """Designs of exactly the given sizes, each a subset of the next larger.

    If each size divides the one before, every layer is a Latin hypercube. For other sizes that is
    nearly always reached too; :meth:`Design.report` says what holds.

    Parameters
    ----------
    factors
        How many, on [0, 1]. Or a list of :class:`Factor` values, names, texts such as ``"speed:10:50"``,
        or pairs of bounds, as in SMT's ``xlimits``. Or a dict from each name to its bounds, levels or
        distribution; SALib's problem; or a DataFrame laid out as a factor table. None takes those of
        ``around``.
    runs
        One size, or the size of each layer in any order. With ``around`` these are the new totals.
    calibration
        Further factors on [0, 1] that only the largest design has.
    prefer
        ``"grids"`` keeps the finest grid that we find in every pair of factors. ``"spread"`` keeps the
        layers Latin, and gives up the grids for a lower discrepancy.
    strength
        3 fills cubes in every triple of factors, where the sizes allow.
    slices
        Cut the largest design into that many equal batches, each a Latin hypercube.
    around
        Existing runs, which are kept bit for bit: a :class:`Design`, a file, a DataFrame or an array.
        They are in the layer that they name, or else in the smallest.
    centered
        Put the runs at the centres of their intervals.
    optimize
        Improve all layers together, keeping every guarantee. Runs then lie at the centres of their
        intervals.
    criterion
        ``"projection"`` (a discrepancy in which single factors and pairs count most), ``"discrepancy"``
        (centred L2), ``"maximin"`` (the minimum distance), ``"maxpro"`` (distances in all projections) or
        ``"correlation"``.
    effort
        Multiplies the number of steps, which at 1 take some seconds.
    rng
        A seed or a NumPy generator. The same seed gives the same result, on any number of cores.
    progress
        Called now and then with the work done and the work in all.

    Returns
    -------
    Design
        The runs, the smallest design's first.

    References
    ----------
    Qian, Ai and Wu (2009), Ann. Statist. 37, 3616-3643, Sections 8 and 9.

    Joseph, Gul and Ba (2015), Biometrika 102, 371-380, for MaxPro.

    Examples
    --------
    >>> factors = {"speed": (10, 50), "load": (1, 2), "alloy": ["steel", "brass"]}
    >>> design = nested_design(factors, [64, 16], rng=1)
    >>> design.layer(1).shape, [(layer.latin, layer.grid) for layer in design.report().layers]
    ((16, 3), [(True, 8), (True, 4)])
    """
    if factors is None and (around is None or calibration):
        raise InputError("give the factors, or existing runs that bring theirs")
    given = None if factors is None else as_factors(factors, calibration)
    existing = None if around is None else existing_runs(around, given)
    named = existing.factors if existing else given or ()
    distinct_factors(named, [SLICE_COLUMN] * (slices is not None) + [WAS_COLUMN] * (around is not None))
    request = _with_options(as_request(named, runs), prefer, strength, slices)
    _require_goal(request, optimize, criterion, effort)
    request = replace(request, patient=bool(optimize) and effort >= 1)

    seed = secrets.randbelow(10**9) if rng is None else rng
    random, centred, n = generator(seed), centered or optimize, request.sizes[0]
    # Inside, the calibration factors come last.
    order = np.argsort([factor.calibration for factor in named], kind="stable")
    inside, was, kept = [named[j] for j in order], None, None
    if existing:
        earlier = _earlier_layers(request, existing)
        result, rows = start_around(
            request, existing.unit()[:, order], earlier, existing.slices, random, centred
        )
    else:
        result = start_of(request, random, centred)
    runnable, counts = partial(runnable_runs, request, inside), np.array(list(map(level_count, inside)))
    if len(named) > 1 and n > 2:
        result = improve(
            request,
            result,
            counts,
            runnable,
            criterion if optimize else _PROJECTION,
            effort if optimize else None,
            random,
            progress,
        )
    else:
        result = runnable(result)
    if counts[: request.shared].all():
        if existing:
            result, rows = with_repeats_promoted(request, result, rows)
        values = [possible_coordinates(factor, x) for factor, x in zip(inside, result.unit.T, strict=True)]
        result = separate_repeats(request, result, counts, values, random)
    if existing:
        was, kept = np.full(n, -1), np.full(result.unit.shape, np.nan)
        was[rows], kept[rows] = earlier, existing.points
    asked = {
        "runs": list(request.sizes),
        "prefer": prefer,
        "strength": int(strength),
        "slices": slices and int(slices),
        "around": len(existing.points) if existing else None,
        "centered": bool(centered),
        "optimize": bool(optimize),
        "criterion": str(criterion),
        "effort": float(effort),
        "seed": None if isinstance(seed, np.random.Generator) else int(seed),
    }
    back = np.argsort(order)
    levels = tuple(map(tuple, result.grids[:, back].tolist()))
    return Design(
        result.unit[:, back],
        request.sizes,
        named,
        levels,
        None if slices is None else result.slices,
        was,
        asked,
        kept,
    )
