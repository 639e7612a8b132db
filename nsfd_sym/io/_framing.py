"""Find the array inside a table: set aside titles, headers, run numbers and footnotes, and say so."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import chain

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError, quoted
from nsfd_sym._types import Ints
from nsfd_sym.io import _tokens as tokens
from nsfd_sym.io._grids import Grid, lines_text

_RUN_NAME = re.compile(
    r"(?:run|row|trial|test|exp(?:eriment|t)?|std|case|id|index|obs|no|nr|#|unnamed: 0)"
    r"[ ._#-]*(?:no|nr|num(?:ber)?|id|order)?[ .#]*",
    re.IGNORECASE,
)
_REMARKS = re.compile(r"(?:remark|note|comment)s?", re.IGNORECASE)
_RUN_OF_SYMBOLS = re.compile(r"[0-9A-Za-z]{2,}|[0+-]{2,}")


@dataclass(frozen=True)
class Shape:
    """What the user has said about a table. None leaves the decision to the evidence."""

    transpose: bool = False
    header: bool | None = None
    row_labels: bool | None = None
    order: int | None = None  # of the group, for a difference matrix


@dataclass
class Frame:
    """Cells as indices into ``words``, the distinct spellings."""

    cells: Ints
    words: list[str]
    lines: list[int]
    notes: list[str] = field(default_factory=list)
    header: list[str] | None = None
    depth: Ints | None = None
    transposed: bool = False

    def texts(self, indices: Ints) -> list[str]:
        return [self.words[i] for i in indices.tolist()]

    def place(self, row: int, column: int) -> str:
        line = self.lines[column if self.transposed else row]
        return f"row {row + 1}, column {column + 1} of the array (line {line})"

    def keep(self, axis: int, kept: slice | Ints) -> None:
        self.cells = self.cells[:, kept] if axis else self.cells[kept]
        if axis == self.transposed:
            self.lines = np.array(self.lines)[kept].tolist()
        if axis and self.header:
            self.header = np.array(self.header, dtype=object)[kept].tolist()
        if not axis and self.depth is not None:
            self.depth = self.depth[kept]


def _is_word(text: str) -> bool:
    return tokens.number(text) is None and tokens.polynomial(text) is None


def _is_prose(row: list[str], known: set[str]) -> bool:
    """Whether a line that does not fit the table is text, rather than a damaged row."""
    texts = [text for cell in row if (text := tokens.spelling(cell))]
    strange = [text for text in texts if text not in known and _is_word(text)]
    return bool(strange) and (texts[0] in strange or 2 * len(strange) > len(texts))


def _filled(row: list[str]) -> int:
    return len(row) - row.count("")


def _without_remarks(grid: Grid) -> Grid:
    """Drop a column that its heading marks as remarks. It may be filled in some rows only."""
    for i, row in enumerate(grid.rows[:10]):
        for j in (
            j
            for j, cell in enumerate(row[: limits.COLUMNS.most])
            if j > 1 and _REMARKS.fullmatch(cell.strip())
        ):
            if not grid.form.endswith("white space"):
                kept = (cells[:j] + cells[j + 1 :] if k >= i else cells for k, cells in enumerate(grid.rows))
                notes = [*grid.notes, f"skipped column {j + 1}, {quoted(row[j])}"]
                return replace(grid, rows=[], lines=[], notes=notes).fill(zip(grid.lines, kept, strict=True))
    return grid


def _split_runs(grid: Grid, shape: Shape) -> Grid:
    """Rows written without separators, such as 0112, perhaps after a run number."""
    forms = Counter(
        (len(row), len(row[-1].strip())) for row in grid.rows if _RUN_OF_SYMBOLS.fullmatch(row[-1].strip())
    )
    if not forms or 2 * forms.total() <= len(grid.rows):
        return grid
    (cells, length), _ = forms.most_common(1)[0]
    body = [row for row in grid.rows if len(row) == cells]
    numbered = cells == 2 and length > 2 and len({row[0] for row in body}) == len(body) and not shape.order
    if cells > 1 and not (numbered and all(row[0].strip().rstrip(".:)").isdigit() for row in body[1:])):
        return grid
    limits.enforce_shape(len(body), length)
    alphabet = Counter(chain.from_iterable(set(row[-1].strip()) for row in body[:2000]))
    usual = {c for c, count in alphabet.items() if count > 2 or not c.isalpha()}

    def split(row: list[str]) -> list[str]:
        run = row[-1].strip()
        fits = (
            len(row) == cells
            and 2 * sum(c in usual for c in run) > len(run)
            and _RUN_OF_SYMBOLS.fullmatch(run)
        )
        return [*row[:-1], *run] if fits else [" ".join(row)]

    return replace(grid, form="one character for each symbol", rows=[split(row) for row in grid.rows])


def _body(grid: Grid, notes: list[str]) -> tuple[list[list[str]], list[int]]:
    """The rows of the table's usual width, with a header that lacks only its corner."""
    sizes = Counter(map(_filled, grid.rows))
    width = max(sizes, key=lambda size: (sizes[size], size))
    limits.Limit("columns of a table", limits.CELLS.most // 2).enforce(width)
    full = [i for i, row in enumerate(grid.rows) if _filled(row) == width]
    length = Counter(len(grid.rows[i]) for i in full).most_common(1)[0][0]
    known = {
        tokens.spelling(cell) for cell in set(chain.from_iterable(grid.rows[i] for i in full[1:-1] or full))
    }
    rows, lines, skipped = [], [], []
    for i, (row, line) in enumerate(zip(grid.rows, grid.lines, strict=True)):
        comment = row[0].lstrip().startswith(("#", "//")) and not _RUN_NAME.fullmatch(row[0].strip())
        if comment and (_filled(row) != width or grid.delimiter is None):
            skipped.append(line)
        elif _filled(row) == width and len(row) == length:
            rows.append(row)
            lines.append(line)
        elif (
            i == full[0] - 1
            and len(row) <= length
            and _filled(row) == width - 1
            and _labels_follow(grid.rows, full, length - width)
        ):
            rows.append([""] * (length - len(row)) + row)
            lines.append(line)
        elif not full[0] <= i <= full[-1] and _is_prose(row, known):
            skipped.append(line)
            if i == full[0] - 1 and grid.delimiter and _filled(row) > width:
                notes.append(f"line {line} names {_filled(row)} columns, and only {width} have values")
        elif i == full[0] - 1 and len(row) == length and not row[length - width]:  # a header with gaps
            rows.append(row)
            lines.append(line)
        else:
            have = "an empty cell" if len(row) == length and _filled(row) < width else f"{_filled(row)} cells"
            raise InputError(
                f"line {line} has {have}, and most rows have {width} filled cells: {quoted(' '.join(row))}"
            )
    if skipped:
        notes.append(f"skipped the title or comment at {lines_text(skipped)}")
    return rows, lines


def _labels_follow(rows: list[list[str]], full: list[int], first: int) -> bool:
    return len(full) > 1 and len({rows[i][first] for i in full}) == len(full)


def _counts_from(texts: list[str]) -> int | None:
    """0 or 1, if the texts count up from there, as 1, 2, 3 or A, B, C do."""
    if len(texts) > 1 and all(len(t) == 1 and t.upper() == chr(65 + i) for i, t in enumerate(texts)):
        return 1
    start = tokens.number(texts[0].rstrip(".:)"))
    counting = start in (0, 1) and all(
        tokens.number(t.rstrip(".:)")) == int(start or 0) + i for i, t in enumerate(texts)
    )
    return int(start or 0) if counting and len(texts) > 1 else None


def _distinct(cells: Ints) -> Ints:
    return 1 + (np.diff(np.sort(cells, axis=0), axis=0) != 0).sum(axis=0)


def _divides(cells: Ints, shape: Shape) -> bool:
    """Whether these rows are as many as the levels of most columns allow."""
    return bool(np.mean(len(cells) % (shape.order or _distinct(cells[:, -64:])) == 0) > 0.5)


def _is_header(frame: Frame, shape: Shape) -> bool:
    if len(frame.cells) < 2:
        return False
    texts, below = frame.texts(frame.cells[0]), frame.cells[1:]
    if (not texts[0] and _distinct(below[:, :1])[0] == len(below)) or texts[-1].lower() == "layer":
        return True
    present = np.bincount(below.ravel(), minlength=len(frame.words)) > 0
    new = [text for text, index in zip(texts, frame.cells[0], strict=True) if not present[index]]
    if frame.header and len(new) == len(texts) and not any(text[:1].isdigit() for text in new):
        return True  # units, under the names
    worded = 2 * sum(map(_is_word, new)) > len(texts)
    if worded and not any(map(_is_word, frame.texts(below[-1, -64:])[1:])):
        return True
    counting = _counts_from(texts) is not None or (
        texts[0] in new and _counts_from(texts[1:] or texts) is not None
    )
    if not worded and not counting:
        return False
    with_it, without = _divides(frame.cells, shape), _divides(below, shape)
    return without if with_it != without else worded or (not with_it and bool(new))


def _has_row_labels(frame: Frame, shape: Shape) -> bool:
    rows, columns = frame.cells.shape
    if columns < 2 or rows < 2:
        return False
    first, texts = frame.cells[:, 0], frame.texts(frame.cells[:, 0])
    if len(np.unique(first)) < rows:
        return False
    if frame.header and (not frame.header[0] or _RUN_NAME.fullmatch(frame.header[0])):
        return True
    start = _counts_from(texts)
    if shape.order is None:  # an orthogonal array has no room for a column with a level for each row
        return start is not None or bool(_distinct(frame.cells[:, -1:])[0] < rows)
    rest = {tokens.meaning(text) for text in frame.texts(np.unique(frame.cells[:, 1:]))}
    if rows > shape.order or len(rest | set(map(tokens.meaning, texts))) > shape.order:
        return True
    if start is not None:
        frame.notes.append(
            "column 1 counts the rows but is kept, as it fits the group (--row-labels drops it)"
        )
    return False


def _stack_halves(frame: Frame) -> None:
    """A table cut in two and set side by side, each half with its run numbers."""
    header = frame.header or []
    half = len(header) // 2
    if (
        half > 1
        and header[:half] == header[half:]
        and _RUN_NAME.fullmatch(header[0])
        and not frame.transposed
    ):
        frame.cells, frame.header = np.vstack(np.hsplit(frame.cells, 2)), header[:half]
        frame.lines *= 2
        frame.notes.append("the table has two halves side by side, which were stacked")


def _take_layers(frame: Frame) -> None:
    if frame.header and len(frame.header) > 1 and frame.header[-1].lower() == "layer":
        values = {i: tokens.number(frame.words[i]) for i in np.unique(frame.cells[:, -1]).tolist()}
        if all(value in range(limits.LAYERS.most) for value in values.values()):
            frame.depth = np.array([int(values[i] or 0) for i in frame.cells[:, -1].tolist()])
            frame.keep(1, slice(-1))


def _indexed(rows: list[list[str]], lines: list[int], notes: list[str]) -> Frame:
    words: dict[str, int] = {}
    index = {
        cell: words.setdefault(tokens.spelling(cell), len(words))
        for cell in dict.fromkeys(chain.from_iterable(rows))
    }
    cells = np.fromiter(map(index.__getitem__, chain.from_iterable(rows)), dtype=np.int32).reshape(
        len(rows), -1
    )
    frame = Frame(cells, list(words), lines, notes)
    blank = (cells == words.get("", -1)).all(axis=0)
    if blank.all():
        raise InputError("it holds no table")
    if blank.any():
        notes.append(f"skipped the empty {lines_text((np.flatnonzero(blank) + 1).tolist(), 'column')}")
        frame.keep(1, ~blank)
    return frame


def find_array(grid: Grid, shape: Shape) -> Frame:
    if not grid.rows:
        raise InputError("it holds no table")
    grid = _split_runs(_without_remarks(grid), shape)
    notes = [grid.form, *grid.notes]
    if grid.empty:
        notes.append(f"skipped {grid.empty} empty row{'s' * (grid.empty > 1)}")
    rows, lines = _body(grid, notes)
    if not rows:
        raise InputError("it holds no table")
    frame = _indexed(rows, lines, notes)
    if shape.transpose:
        frame.cells, frame.transposed = frame.cells.T, True
        notes.append("transposed")
    limits.COLUMNS.enforce(frame.cells.shape[1] - 2)
    for count in range(3):  # a header may have further lines, such as units
        if (
            shape.header is False
            or len(frame.cells) < 2
            or not ((shape.header and not count) or _is_header(frame, shape))
        ):
            break
        texts = frame.texts(frame.cells[0])
        where = "the first column" if frame.transposed else f"line {frame.lines[0]}"
        notes.append(f"took {where} as a header: {quoted(' '.join(texts).strip())}")
        frame.header = frame.header if frame.header and _RUN_NAME.fullmatch(frame.header[0]) else texts
        frame.keep(0, slice(1, None))
    _stack_halves(frame)
    for count in range(3):
        forced = shape.row_labels and not count and frame.cells.shape[1] > 1
        if shape.row_labels is False or not (forced or _has_row_labels(frame, shape)):
            break
        ends = frame.texts(frame.cells[[0, -1], 0])
        notes.append(
            f"took column {count + 1} as run numbers or labels: {quoted(ends[0])} to {quoted(ends[1])}"
        )
        frame.keep(1, slice(1, None))
    _take_layers(frame)
    return frame
