"""``nsfd describe``."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import click

import nsfd_sym
from nsfd_sym.cli._options import (
    columns_option,
    json_option,
    layer_options,
    output_option,
    require_distinct,
    table_options,
    timeout_option,
)
from nsfd_sym.cli._output import emit, progress, say_reading

_SUFFIXES = {".tex": "latex", ".json": "json", ".g": "gap", ".gap": "gap", ".sage": "sage"}


@click.command(short_help="The symmetry, short form and word lengths of an array.")
@click.argument("file")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "latex", "json", "gap", "sage"]),
    help="[default: by the suffix of -o, else text]",
)
@table_options
@columns_option
@layer_options
@timeout_option
@json_option
@output_option
def describe(
    file: str, form: str | None, timeout: float, as_json: bool, output: str | None, **table: Any
) -> None:
    """Describe the difference matrix or orthogonal array in FILE, which is read as verify reads it.

    It gives the automorphism group and its orbits, base columns and the moves that develop them, whether
    it is linear, its word-length patterns, whether one more column fits, and what it is equivalent to.
    """
    from nsfd_sym.description import describe
    from nsfd_sym.io import only_array

    require_distinct(file, output)
    if as_json and form not in (None, "json"):
        raise click.UsageError(f"--json does not go with --format {form}")
    content = nsfd_sym.read_arrays(file, **table)
    array = only_array(content, file)
    say_reading(content.notes)
    with progress("describing, share of the time limit") as report:
        description = describe(array, timeout=timeout, progress=report)
    by_suffix = _SUFFIXES.get(Path(output or "").suffix.lower(), "text")
    emit(description.format("json" if as_json else form or by_suffix), output)
