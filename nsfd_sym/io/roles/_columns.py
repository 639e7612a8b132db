"""The roles of columns: run numbers, layers, remarks, responses, and the factors that are left."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError, quoted
from nsfd_sym.io._account import Entry, lines_text, unused, used
from nsfd_sym.io.roles._frame import Frame, Shape
from nsfd_sym.io.roles._names import BOOKKEEPING, LAYER_COLUMN, RUN_NAME, counts_up
from nsfd_sym.io.roles._responses import Evidence, named_as_result
from nsfd_sym.io.tables import tokens

_OUR_NAME = re.compile(rf"c\d+|{LAYER_COLUMN}")
_NUMBERS = re.compile(r"(?P<first>[0-9]{1,9})(?P<dash>-(?P<last>[0-9]{1,9})?)?")


def _by_number(frame: Frame, text: str) -> list[int] | None:
    """The columns that ``3``, ``3-5`` or ``3-`` means, or None if the table has no such."""
    match = _NUMBERS.fullmatch(text)
    if match is None:
        return None
    final = int(frame.numbers.max())
    first = int(match["first"])
    last = int(match["last"] or final) if match["dash"] else first
    if first < 1 or max(first, last) > final:
        return None
    return np.flatnonzero((first <= frame.numbers) & (frame.numbers <= last)).tolist()


def _by_name(frame: Frame, text: str) -> list[int] | None:
    """The one column of that name. Case counts only where it tells two apart."""
    names = frame.header or []
    exact = [j for j, name in enumerate(names) if name == text]
    loose = [j for j, name in enumerate(names) if name.lower() == text.lower()]
    found = exact or loose
    return found if len(found) == 1 else None


def chosen_columns(frame: Frame, wanted: Sequence[str | int]) -> list[int]:
    """By number or a range of numbers in the file, or by the header's names."""
    chosen = []
    for item in wanted:
        text = tokens.spelling(str(item))
        columns = _by_number(frame, text)
        if columns is None:
            columns = _by_name(frame, text)
        if columns is None:
            have = f"the names {quoted(', '.join(frame.header), 70)}" if frame.header else "no header"
            raise InputError(
                f"--columns: {quoted(item)} is not one column of the table, "
                f"which has {frame.numbers.max()} columns and {have}"
            )
        chosen += columns
    if len(set(chosen)) < len(chosen) or not chosen:
        raise InputError("--columns must name at least one column, and none twice")
    return chosen


def _layer_column(frame: Frame) -> int | None:
    """The column of depths. In a table that we did not write, "layer" may name a factor."""
    names = [name.lower() for name in frame.header or []]
    if len(names) < 2 or names.count(LAYER_COLUMN) != 1:
        return None
    at = names.index(LAYER_COLUMN)
    depths = frame.values[np.unique(frame.cells[:, at])]
    ours = all(_OUR_NAME.fullmatch(name) or RUN_NAME.fullmatch(name) for name in names if name)
    plausible = ours or (at == len(names) - 1 and 0 in depths)
    return at if plausible and np.isin(depths, range(limits.LAYERS.most)).all() else None


def _headed_as_labels(frame: Frame, j: int) -> bool:
    return frame.header is not None and (not frame.header[j] or bool(RUN_NAME.fullmatch(frame.header[j])))


def _is_ranks(frame: Frame, j: int, centred_too: bool = False) -> bool:
    """Whether a column counts from 0 or 1, in any order; or, if that may be, from -k to k."""
    values = np.sort(frame.values[frame.cells[:, j]])
    starts_well = values[0] in (0, 1) or (centred_too and values[0] == -values[-1] and not values[0] % 1)
    return bool(starts_well and (np.diff(values) == 1).all())


def _numbers_the_runs(frame: Frame, j: int) -> bool:
    """For a column whose values all differ."""
    return _headed_as_labels(frame, j) or _is_ranks(frame, j) or counts_up(frame.texts(frame.cells[:, j]))


def _matrix_labels(frame: Frame, order: int, unique: list[int]) -> list[int]:
    """A column of a difference matrix may count the rows, so it goes only if it does not fit the others."""
    if named := [j for j in unique if _headed_as_labels(frame, j)]:
        return named
    ends = [j for j in unique if j in (0, frame.cells.shape[1] - 1)]
    if not ends:
        return []
    j = ends[0]
    own = set(map(tokens.meaning, frame.texts(frame.cells[:, j])))
    others = set(map(tokens.meaning, frame.texts(np.unique(np.delete(frame.cells, j, 1)))))
    too_many_symbols = len(others) <= order < len(others | own)
    return [j] if too_many_symbols and (j == 0 or _numbers_the_runs(frame, j)) else []


def _array_labels(frame: Frame, unique: list[int]) -> list[int]:
    """Beside fewer than two factors only the first column can be labels, as the table may be a matrix."""
    few_levels = 2 * frame.distinct() <= len(frame.cells)
    labels = [j for j in unique if (j == 0 or few_levels.sum() > 1) and _numbers_the_runs(frame, j)]
    if unique[:1] == [0] and few_levels[-1] and not (frame.values[frame.cells[:, 0]] % 1 > 0).any():
        labels.append(0)
    return labels


def _label_columns(frame: Frame, shape: Shape) -> list[int]:
    """Those that number or name the runs. One column at least is left."""
    rows, columns = frame.cells.shape
    unique = np.flatnonzero(frame.distinct() == rows).tolist()
    if shape.row_labels is False or rows < 2:
        unique = []
    labels = _matrix_labels(frame, shape.order, unique) if shape.order else _array_labels(frame, unique)
    if shape.row_labels:
        labels.append(0)
    return sorted(set(labels))[: columns - 1]


def _set_aside(frame: Frame, shape: Shape) -> dict[int, str]:
    """The columns that are not of the array, each with its note."""
    notes = {}
    for j in _label_columns(frame, shape):
        first, last = frame.texts(frame.cells[[0, -1], j])
        notes[j] = (
            f"took column {frame.numbers[j]} as run numbers or labels: {quoted(first)} to {quoted(last)}"
        )
    candidates = [j for j in range(frame.cells.shape[1]) if j not in notes]
    evidence = Evidence(frame, candidates)
    is_array = not shape.order and len(evidence.few_levels) > 1
    for j in candidates:
        if is_array and not (j == 0 and shape.row_labels is False):
            reason = evidence.reason_to_skip(j)
        else:
            reason = "which holds remarks or measurements" if named_as_result(frame.heading(j)) else None
        if reason:
            notes[j] = f"skipped {frame.name(j)}, {reason}"
    return notes


def _found(frame: Frame, shape: Shape) -> tuple[list[int], list[Entry]]:
    """The array's columns by the evidence, and the account of the others."""
    notes = _set_aside(frame, shape)
    account = [unused(note, columns=[frame.numbers[j]]) for j, note in notes.items()]
    may_be_labels = shape.order and shape.row_labels is None and 0 not in notes
    if may_be_labels and counts_up(frame.texts(frame.cells[:, 0])):
        account.append(
            used("kept column 1, which counts the rows but fits the group (--row-labels drops it)")
        )
    return [j for j in range(frame.cells.shape[1]) if j not in notes], account


def find_array(frame: Frame, shape: Shape) -> Frame:
    """Only the columns of the array, with the account of all columns."""
    chosen = None if shape.columns is None else frame.numbers[chosen_columns(frame, shape.columns)].tolist()
    at = _layer_column(frame)
    if at is not None and frame.numbers[at] not in (chosen or ()):
        frame = replace(frame, depth=frame.values[frame.cells[:, at]].astype(np.int32))
        frame = frame.noting(used(columns=[frame.numbers[at]]))
        frame = frame.with_columns([j for j in range(frame.cells.shape[1]) if j != at])
    if chosen is None:
        kept, account = _found(frame, shape)
    else:
        kept = frame.numbers.searchsorted(chosen).tolist()
        others = np.delete(frame.numbers, kept)
        note = f"skipped {lines_text(others, 'column')}, outside --columns"
        account = [unused(note, columns=others)] if len(others) else []
    return frame.with_columns(kept).noting(*account, used(columns=frame.numbers[kept]))


def holds_ranks(frame: Frame) -> bool:
    """Whether a table is a Latin hypercube of whole numbers, or nearly one, rather than an array.

    Beside run numbers and the like, it has two columns or more, and in each more than half the values
    differ. No orthogonal array has such columns. Most of them must also be ranks.
    """
    rows, columns = frame.cells.shape
    if 2 * (frame.values[frame.cells[0]] % 1 > 0).sum() > columns:
        return False
    counts = frame.distinct()

    def is_extra(j: int) -> bool:
        heading = frame.heading(j)
        constant_bookkeeping = counts[j] == 1 and bool(BOOKKEEPING.fullmatch(heading))
        is_layer = heading.lower() == LAYER_COLUMN
        return _headed_as_labels(frame, j) or named_as_result(heading) or constant_bookkeeping or is_layer

    factors = [j for j in range(columns) if not is_extra(j)]
    if rows < 3 or len(factors) < 2 or (2 * counts[factors] <= rows).any():
        return False
    return 2 * sum(_is_ranks(frame, j, centred_too=True) for j in factors) >= len(factors)
