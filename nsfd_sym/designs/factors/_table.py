"""Read factors from a small table."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import isclose

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError, quoted
from nsfd_sym._types import PathLike
from nsfd_sym.designs.factors._dakota import dakota_factors, is_dakota
from nsfd_sym.designs.factors._factor import Factor, distinct_factors
from nsfd_sym.designs.factors._headings import (
    Table,
    heading_roles,
    is_heading,
    names_other_numbers,
    turned,
    with_corner,
)
from nsfd_sym.designs.factors._rows import NUMERIC_ROLES, by_position, from_cells, settle_columns
from nsfd_sym.io import (
    GUESSED,
    SHEET,
    SPACED,
    UNCALCULATED,
    Grid,
    binary_tables,
    decimal_mark,
    decode,
    is_number,
    line_ranges,
    lines_text,
    naming,
    only_lines,
    read_bytes,
    read_number,
    require_calculated,
    require_decimal,
    spelling,
    text_tables,
    tidy,
)

_GARBLED = re.compile(
    r"[^\0-\x7f]{3}|[ÃÂ][^\0-\x7f]|^[^\0-\x7f]{2}$"
)  # another code page, read as a Western one


@dataclass(frozen=True)
class FactorFile:
    """The factors of a table.

    Parameters
    ----------
    factors
        In the table's order.
    notes
        How it was read, with all that was set aside.
    constraints
        Those that the file puts on the factors, as text such as ``"2*a + 3*b <= 4"``.
    """

    factors: tuple[Factor, ...]
    notes: tuple[str, ...]
    constraints: tuple[str, ...] = ()


def _has_bounds(row: list[str]) -> bool:
    return sum(is_number(spelling(cell)) or cell.startswith(UNCALCULATED) for cell in row) > 1


def _body(rows: Table, lines: list[int], top: int, spaced: bool) -> list[int]:
    usable = [
        i for i in range(top + 1, len(rows)) if not (rows[i][0].startswith("#") and not _has_bounds(rows[i]))
    ]
    # Below a header, each line of several cells is a factor. Without one, titles end at the first bounds.
    first = top + 1 if top >= 0 else next((i for i in usable if _has_bounds(rows[i])), len(rows))
    body = [
        i
        for i in usable
        if i >= first
        and sum(map(bool, rows[i])) > 1
        and not (spaced and not any(map(is_number, rows[i][1:4])))
    ]
    if top >= 0 and body and _is_units(rows[body[0]], heading_roles(rows[top])):
        del body[0]
    if not body:
        raise InputError("it has no line with a factor's name, low and high")
    if inside := [i for i in usable if body[0] < i < body[-1] and i not in body]:
        raise InputError(f"line {lines[inside[0]]} has no bounds: {quoted(' '.join(rows[inside[0]]))}")
    if top < 0 and first and names_other_numbers(above := rows[first - 1], spaced):
        raise InputError(
            f"line {lines[first - 1]}, {quoted(' '.join(above))}, does not name a low and a high bound; "
            f"if the numbers are bounds, read them with --lines {lines[first]}-"
        )
    return body


def _is_units(row: list[str], roles: Mapping[str, int]) -> bool:
    nameless = "name" in roles and row[roles["name"] :][:1] in ([""], ["-"]) and not any(map(is_number, row))
    return nameless or all(re.fullmatch(r"[-–]?|[(\[].*", cell) for cell in row)


def factors_of_grid(grid: Grid, decimal: str | None, notes: list[str]) -> list[Factor]:
    limits.DESIGN_FACTORS.enforce(len(grid) - 50)
    limits.COLUMNS.enforce(int(grid.lengths.max(initial=0)))
    rows, lines = [[tidy(cell) for cell in row] for row in grid.rows()], grid.lines.tolist()
    notes += [
        grid.form,
        *grid.notes,
        *[f"skipped {grid.gaps[1:].sum()} empty rows"] * bool(grid.gaps[1:].any()),
    ]
    if across := turned(rows, notes):
        rows, lines = across, [lines[0]] * len(across)
    top = next((i for i, row in enumerate(rows) if is_heading(row)), -1)
    if top >= 0:
        with_corner(rows, top)
    body = _body(rows, lines, top, grid.form == SPACED and not across)
    if skipped := [lines[i] for i in range(len(rows)) if i != top and i not in body]:
        notes.append(f"skipped the title or comment at {lines_text(skipped)}")
    table, roles = [rows[i] for i in body], heading_roles(rows[top]) if top >= 0 else {}
    numeric = (
        row[j]
        for row in table
        for j in ([roles[r] for r in NUMERIC_ROLES if r in roles] or range(1, len(row)))
        if row[j:]
    )
    texts = list(map(spelling, numeric))
    mark = decimal or (
        "." if grid.delimiter == SHEET and not any("," in text for text in texts) else decimal_mark(texts)
    )
    notes += ["decimal commas"] * (mark == ",")

    def number(text: str) -> float:
        require_calculated(text)
        return read_number(spelling(text), mark, grid.delimiter != ";")

    def from_row(row: list[str]) -> Factor:
        cells = {role: row[j] if j < len(row) else "" for role, j in roles.items()}
        for cell in cells.values():
            require_calculated(cell)
        return from_cells(cells, row[len(rows[top]) :], number)

    if roles:
        notes += [f"took line {lines[top]} as a header"] * (not across)
        settle_columns(rows[top], roles, table, notes)
    factors: list[Factor] = []
    try:
        for factor in map(from_row, table) if roles else by_position(table, number, notes):
            factors.append(factor)
    except InputError as error:
        raise InputError(
            f"{'factor' if across else 'line'} "
            f"{len(factors) + 1 if across else lines[body[len(factors)]]}: {error}"
        ) from None
    *others, last = factors
    sums = sum(f.low for f in others), sum(f.high for f in others)
    if last.name.lower() in ("total", "sum") and all(map(isclose, sums, (last.low, last.high))):
        notes.append(f"skipped line {lines[body[-1]]}, the sum of those above")
        return others
    return factors


def _text_grids(text: str) -> list[Grid]:
    """Commas may be decimal marks between spaces."""
    grids = text_tables(text)
    without_bounds = all(
        grid.delimiter == "," and not any(_has_bounds(row) or is_heading(row) for row in grid.rows()[-20:])
        for grid in grids
    )
    return text_tables(text, commas=False) if without_bounds or re.search(r"\s\d+,\d+ +\d", text) else grids


def _the_table(grids: list[Grid], notes: list[str]) -> Grid:
    def top_rows(grid: Grid) -> Table:
        return [list(map(tidy, grid.row(i))) for i in range(min(len(grid), 600))]

    numbered = [grid for grid in grids if any(map(_has_bounds, top_rows(grid)))]
    tables = (
        [grid for grid in grids if any(map(is_heading, top_rows(grid)))] if len(numbered) != 1 else numbered
    )
    if len(tables := tables or numbered or grids[:1]) != 1:
        raise InputError(f"it holds {len(tables)} tables of numbers, and must hold one")
    notes += [f"skipped the {grid.form}, which names no bounds" for grid in grids if grid is not tables[0]]
    return tables[0]


def read_factors(
    path: PathLike,
    *,
    encoding: str | None = None,
    decimal: str | None = None,
    lines: str | Iterable[int] | None = None,
) -> FactorFile:
    """Read a table with a row or a column for each factor, SALib's parameter file, or Dakota's input.

    Parameters
    ----------
    path
        A table as text, Markdown, LaTeX, HTML or a workbook. :doc:`/designs` lists the headings.
    encoding
        The text encoding, for a file that is neither Unicode nor Windows-1252.
    decimal
        ``"."`` or ``","``. By default the numbers decide, and an ambiguous one such as 1,234 is an
        error.
    lines
        Read only these lines, counted from 1: their numbers, or text such as ``"26-"``.

    Returns
    -------
    FactorFile
        The factors, and notes on the reading.
    """
    require_decimal(decimal)
    notes, ranges = list[str](), line_ranges(lines)
    with naming(path):
        data = read_bytes(path, notes, limits.FACTOR_TABLE)
        if (grids := binary_tables(data, ranges)) is not None:
            factors = factors_of_grid(_the_table(grids, notes), decimal, notes)
        elif is_dakota(text := only_lines(decode(data, encoding, notes), ranges)):
            factors = dakota_factors(text, notes)
        else:
            factors = factors_of_grid(_the_table(_text_grids(text), notes), decimal, notes)
        for name in (factor.name for factor in factors if GUESSED in notes and _GARBLED.search(factor.name)):
            raise InputError(
                f"it is not UTF-8, and as Windows-1252 a name reads {quoted(name)}; give its --encoding"
            )
        return FactorFile(distinct_factors(factors), tuple(notes))
