"""Which rows are comments, and the names of the columns where a comment gives them."""

from __future__ import annotations

import re

import numpy as np

from nsfd_sym._types import Mask
from nsfd_sym.io.roles._names import RUN_NAME
from nsfd_sym.io.tables import Grid, comment_sign, is_number, spelling

#: A comment with one of these is a sentence or a title, though it may have a word for each column.
_PROSE = re.compile(
    r"the|an|my|our|this|these|of|for|from|with|by|and|is|are|was|to|in|on|runs|design|array|matrix|table"
    r"|data|samples|points|results|plan|generated|created|saved|written|latin|hypercube|orthogonal|taguchi"
    r"|.*[:!?]|.*\w\w\w\w\.",
    re.IGNORECASE,
)
_LABEL = re.compile(r"^(?:columns?|cols|fields|names|variables|header) ?[:=] ?", re.IGNORECASE)
_NAME_AND_UNIT = re.compile(r'"[^"]*"|\S+(?: [(\[][^()\[\]]*[)\]])?')


def comment_rows(grid: Grid, data: Mask) -> Mask:
    """Rows that start with a comment sign. ``data`` are those that look like data."""
    comments = grid.words.where(comment_sign)[grid.cells[grid.starts]]
    if not grid.delimiter:
        return comments
    if 2 * (comments & data).sum() > data.sum():  # the runs are labelled #1, #2, ...
        comments &= ~data
    for i in np.flatnonzero(comments & ~data).tolist():
        comments[i] = not RUN_NAME.fullmatch(grid.row(i)[0].strip())
    return comments


def without_sign(names: list[str]) -> list[str]:
    """A header whose first cell may start a comment. ``# of blades`` and ``%C, %Mn`` are names."""
    first, *others = names
    sign = comment_sign(first)
    bare = first.removeprefix(sign).strip()
    if not bare or bare.startswith("of ") or any(comment_sign(name) == sign for name in others):
        return names
    return [bare, *others]


def names_in_comment(grid: Grid, i: int, width: int) -> list[str] | None:
    """The names that row i gives to so many columns, if it does.

    NumPy writes the comment as it was given, so its separator need not be the table's.
    """
    text = (grid.delimiter or " ").join(grid.row(i)).strip()
    sign = comment_sign(text)
    text = _LABEL.sub("", text.removeprefix(sign).strip())
    cells = re.split(r"[,;|\t]", text)
    spaced = len(cells) == 1
    names = [spelling(name) for name in (_NAME_AND_UNIT.findall(text) if spaced else cells)]
    if spaced and any(map(_PROSE.fullmatch, names)):
        return None
    if sign == "#" and grid.row(i)[0] == "#" and len(names) == width - 1:  # it heads the run numbers
        names.insert(0, "#")
    if len(names) != width or not all(names) or any(map(is_number, names)):
        return None
    return names
