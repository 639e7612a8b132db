"""Matrices and data frames as R and pandas print them, wrapped into blocks of columns if they are wide."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from nsfd_sym._errors import InputError, quoted
from nsfd_sym.io._account import used
from nsfd_sym.io.tables._grid import Cells, grid_of

_R_COLUMNS = re.compile(r"\s*(?:\[,\d+\]\s*)+")
_R_ROW = re.compile(r"\s*\[\d+,\]")
_INDENTED = re.compile(r"\s+[^\s[({]")  # a bracket starts a row, not a name
_PROMPT = re.compile(r"(?m)^(?:##|#>)(?= )")  # what knitr and reprex put before output
_LONGEST = 1 << 24  # characters; a console prints far less
Row = tuple[int, list[str]]


def _blocks(lines: list[str]) -> Iterator[list[Row]]:
    """Each indented heading, with an empty corner, and then the lines below it that are as long."""
    i = 0
    while i < len(lines):
        is_heading = _INDENTED.match(lines[i]) or _R_COLUMNS.fullmatch(lines[i])
        heading = ["", *lines[i].rstrip().removesuffix("\\").split()]
        i += 1
        if not is_heading or len(heading) < 2:
            continue
        block = [(i, heading)]
        while i < len(lines) and len(cells := lines[i].split()) == len(heading):
            i += 1
            block.append((i, cells))
        if len(block) > 2:
            yield block


def _goes_on(table: list[Row], block: list[Row]) -> bool:
    """Whether a block has further columns for the same rows."""
    same_labels = [row[0] for _, row in table] == [row[0] for _, row in block]
    return same_labels and set(table[0][1][1:]).isdisjoint(block[0][1])


def _has_marks_of_r(block: list[Row]) -> bool:
    (_, heading), (_, row), *_ = block
    return bool(_R_ROW.match(row[0]) or _R_COLUMNS.fullmatch(heading[1]))


def printed_tables(text: str) -> Cells | None:
    """One block without R's marks is an ordinary table, and is left to the other dialects."""
    if len(text) > _LONGEST:
        return None
    if 2 * len(_PROMPT.findall(text)) > text.count("\n"):
        text = _PROMPT.sub("", text)
    if cut := re.search(r"(?m)reached .?(?:getOption|max)|^ *\.\.+ +\.\.", text):
        line = text.count("\n", 0, cut.start()) + 1
        raise InputError(f"line {line} says that the table was printed only in part")
    lines = re.sub(r"\[ +(?=\d+,\])", "[", text).split("\n")
    blocks = list(_blocks(lines))
    tables: list[list[Row]] = []
    further_lines: list[list[int]] = []  # for each table, those of its blocks after the first
    for block in blocks:
        if tables and _goes_on(tables[-1], block):
            for (_, row), (number, more) in zip(tables[-1], block, strict=True):
                row += more[1:]
                further_lines[-1].append(number)
        else:
            tables.append(block)
            further_lines.append([])
    if len(tables) == len(blocks) and not any(map(_has_marks_of_r, blocks)):
        return None
    in_blocks = {number for block in blocks for number, _ in block}
    for number, line_text in enumerate(map(str.strip, lines), 1):
        if number not in in_blocks and (_R_ROW.match(line_text) or re.fullmatch(r"[\d\s+.-]+", line_text)):
            raise InputError(f"line {number} does not fit its heading: {quoted(line_text)}")
    return Cells(
        [
            replace(grid_of("a printed matrix or data frame", table), account=[used(lines=further)])
            for table, further in zip(tables, further_lines, strict=True)
        ]
    )
