"""``nsfd verify``."""

from __future__ import annotations

from typing import Any

import click

import nsfd_sym
from nsfd_sym.cli._options import (
    json_option,
    number_list,
    numbers,
    output_option,
    require_distinct,
    row_list,
    table_options,
)
from nsfd_sym.cli._output import NO, YES, emit, progress, say


def _collapse(text: str) -> int | str | list[int]:
    if "x" in text.lower():
        return text
    images = numbers(text, "--collapse")
    return images[0] if len(images) == 1 else images


@click.command(short_help="Say what a file's array is, or where it fails.")
@click.argument("file")
@table_options
@click.option(
    "--levels",
    metavar="3",
    callback=number_list,
    help="An orthogonal array's levels, once or for each column. [default: the symbols that occur]",
)
@click.option(
    "--rows",
    metavar="1,2,7-8",
    multiple=True,
    help="A bare table's nested rows, counted from 1. Repeat it for more layers.",
)
@click.option(
    "--collapse",
    metavar="HOW",
    multiple=True,
    help="For each layer: its levels (4), a modulus (x^2+x+1), or each symbol's image (0,1,0,1).",
)
@json_option
@output_option
def verify(
    file: str,
    rows: tuple[str, ...],
    collapse: tuple[str, ...],
    as_json: bool,
    output: str | None,
    **table: Any,
) -> int:
    """Check the arrays in FILE; - is standard input.

    FILE is our JSON, CSV, TSV, a table of spaced or run-together symbols, xlsx, Markdown, LaTeX,
    or an OApackage file. A bare table is checked as an orthogonal array, or with --group as a
    difference matrix.

    Exit 0 when every array is valid, and 1 when one is not.
    """
    require_distinct(file, output)
    layers = [row_list(text, "--rows") for text in rows]
    arrays = nsfd_sym.read_arrays(file, rows=layers, collapse=[_collapse(text) for text in collapse], **table)
    say("read as: " + "; ".join(arrays.notes))
    with progress("checking") as report:
        verdict = nsfd_sym.verify(arrays, progress=report)
    emit(verdict.to_dict() if as_json else str(verdict), output)
    return YES if verdict.valid else NO
