"""``nsfd design``."""

from __future__ import annotations

from typing import Any

import click

import nsfd_sym
from nsfd_sym.cli._factors import factor_options, given_factors
from nsfd_sym.cli._options import (
    columns_option,
    encoding_option,
    lines_option,
    number_list,
    output_option,
    refuse,
    require_distinct,
    writable,
)
from nsfd_sym.cli._output import emit, progress, reading_lines, say


def _write(result: nsfd_sym.Design, form: str, output: str | None) -> None:
    from nsfd_sym.designs import design_content

    if isinstance(content := design_content(result, form), bytes):
        result.save(str(output), form)
    else:
        emit(content, output)


@click.command(short_help="A nested space-filling design for a run budget.")
@click.option(
    "--runs",
    metavar="256,64",
    required=True,
    callback=number_list,
    help="One size, or that of each layer in any order.",
)
@factor_options
@click.option(
    "--prefer",
    type=click.Choice(["grids", "spread"]),
    default="grids",
    show_default=True,
    help="The finest grid in every pair of factors, or the lowest discrepancy.",
)
@click.option(
    "--strength", type=int, default=2, show_default=True, help="3 fills cubes in every triple of factors."
)
@click.option("--slices", type=int, metavar="K", help="K equal batches, each a Latin hypercube.")
@click.option("--around", metavar="FILE", help="Keep these runs, bit for bit. --runs gives the new totals.")
@columns_option
@lines_option
@click.option(
    "--index", type=click.IntRange(min=1), metavar="N", help="The N-th table or sheet of the --around file."
)
@encoding_option
@click.option(
    "--seed",
    type=int,
    metavar="N",
    help="The same seed gives the same design. [default: a new one, which is reported]",
)
@click.option("--centered", is_flag=True, help="Put the runs at the centres of their intervals.")
@click.option("--optimize", is_flag=True, help="Improve all layers together, keeping every guarantee.")
@click.option(
    "--criterion",
    type=click.Choice(["projection", "discrepancy", "maximin", "maxpro", "correlation"]),
    help="What --optimize improves. [default: projection]",
)
@click.option("--effort", type=float, help="Multiplies the steps of --optimize. [default: 1]")
@click.option(
    "--plot", metavar="FILE", callback=writable, help="Draw the pairwise projections: .png, .svg or .pdf."
)
@click.option(
    "--format",
    "form",
    type=click.Choice(["csv", "tsv", "json", "xlsx"]),
    help="[default: by the suffix of -o, else csv]",
)
@output_option
def design(
    runs: list[int],
    count: int | None,
    flags: tuple[str, ...],
    factor_table: str | None,
    decimal: str | None,
    calibration: int,
    around: str | None,
    columns: str | None,
    lines: str | None,
    index: int | None,
    encoding: str | None,
    seed: int | None,
    criterion: str | None,
    effort: float | None,
    plot: str | None,
    form: str | None,
    output: str | None,
    **options: Any,
) -> None:
    """Plan a few expensive runs inside many cheap ones.

    The smallest design's runs come first. The last column, layer, is 0 for a run of the largest
    design only, 1 for one also in the next, and so on. A report, measured from the points, goes
    to standard error. --lines describes the --around file, or without one the --factor-table.
    """
    from nsfd_sym.designs import design_format, existing_in, require_sheet
    from nsfd_sym.io import figure_format, open_source

    if not options["optimize"]:
        refuse("needs --optimize", criterion=criterion, effort=effort)
    if around is None:
        refuse("describes the file of --around", columns=columns, index=index)
        if factor_table is None:
            refuse(
                "describes a --factor-table, or the file of --around",
                encoding=encoding,
                decimal=decimal,
                lines=lines,
            )
    if plot:
        figure_format(plot)
    if (form := form or design_format(output)) == "xlsx" and not output:
        raise click.UsageError("a workbook needs a file; give it with -o")
    require_distinct(factor_table, around, plot, output)
    notes, existing = list[str](), None
    reading = {"encoding": encoding, "decimal": decimal, "lines": None if around else lines}
    factors = given_factors(count, flags, factor_table, calibration, notes, **reading)
    if around is not None:
        source = open_source(
            around, columns=columns, lines=lines, encoding=encoding, index=index and index - 1
        )
        if not (flags or factor_table or source.frames):
            factors = None  # a saved design brings its own
        existing = existing_in(source, factors, decimal, read := list[str]())
        if count not in (
            None,
            len(existing.factors),
            sum(not factor.calibration for factor in existing.factors),
        ):
            raise click.UsageError(
                f"--factors is {count}, and the existing runs have {len(existing.factors)}"
            )
        notes += reading_lines(read, around)
    elif factors is None:
        raise click.UsageError("give --factors N, or --factor for each, or a --factor-table")
    if form == "xlsx":
        require_sheet(max(runs), len(existing.factors if existing else factors or ()) + 1)
    options |= {
        name: value for name, value in (("criterion", criterion), ("effort", effort)) if value is not None
    }
    with progress("optimising") as report:
        result = nsfd_sym.nested_design(factors, runs, around=existing, rng=seed, progress=report, **options)
    _write(result, form, output)
    if result.was is not None:
        promoted = int((result.depth > result.was)[result.was >= 0].sum())
        notes.append(
            f"{(result.was >= 0).sum()} runs kept, {(result.was < 0).sum()} new"
            + f"; {promoted} of the kept ones join a smaller layer" * bool(promoted)
        )
    say(
        "\n".join(
            [
                *notes,
                f"seed {result.request['seed']}; measured from the points, in the unit cube:",
                str(result.report()),
            ]
        )
    )
    if nearby := nsfd_sym.nearby_sizes(result):
        say("\n  --runs ".join(["nearby sizes that have finer grids:", *map(str, nearby)]))
    if plot:
        result.plot(plot)
