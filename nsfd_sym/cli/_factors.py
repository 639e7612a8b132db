"""The options that name factors, which ``design`` and ``verify`` share."""

from __future__ import annotations

from typing import Any

import click

import nsfd_sym
from nsfd_sym._errors import InputError
from nsfd_sym.cli._options import options, refuse
from nsfd_sym.cli._output import reading_lines

factor_options = options(
    click.option("--factors", "count", type=int, metavar="N", help="N factors x1.. on [0, 1]."),
    click.option(
        "--factor",
        "flags",
        metavar="NAME:LOW:HIGH",
        multiple=True,
        help="One factor; add :log, :int, :step=0.1 or :calibration. Or alloy:steel,brass, E:normal:MEAN:SD, "
        "E:lognormal:MEAN:SD (of the logarithm), E:triangular:LOW:MODE:HIGH, each perhaps with :min=A or "
        ":max=B. Repeat it for each.",
    ),
    click.option(
        "--factor-table",
        metavar="FILE",
        help="A table of the factors: name, low, high, and perhaps scale, type, levels.",
    ),
    click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark in tables. [default: detect]"
    ),
    click.option(
        "--calibration",
        type=int,
        default=0,
        metavar="N",
        help="N more factors c1.. that only the largest design has.",
    ),
    click.option(
        "--constraint",
        "constraints",
        metavar="TEXT",
        multiple=True,
        help='What every run must meet, such as "wall <= 0.2 * radius" or "a + b + c == 1". '
        "Repeat it for each.",
    ),
)


def given_factors(
    count: int | None,
    flags: tuple[str, ...],
    table: str | None,
    calibration: int,
    notes: list[str],
    constraints: list[str],
    **reading: Any,
) -> tuple[nsfd_sym.Factor, ...] | None:
    """None if no option names any. ``constraints`` gains those of the table."""
    from nsfd_sym.designs import as_factors, describe, parse_factor

    listed: list[nsfd_sym.Factor] = []
    if table is not None:
        file = nsfd_sym.read_factors(table, **reading)
        notes += reading_lines(file.notes)
        listed += file.factors
        constraints[:0] = file.constraints
    try:
        listed += map(parse_factor, flags)
    except InputError as error:
        raise type(error)(f"--factor {error}") from None
    if listed and count not in (None, len(listed), sum(not factor.calibration for factor in listed)):
        raise click.UsageError(f"--factors is {count}, and {len(listed)} factors are named")
    notes += [f"factor {factor.name}: {describe(factor)}" for factor in listed]
    if not listed and count is None:
        refuse("needs the other factors", calibration=calibration or None)
        return None
    return as_factors(listed or count, calibration)
