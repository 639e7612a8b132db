"""The texts of a table's cells, each held once, so that a cell is only an index.

An array has a few distinct texts, and a dictionary holds them. A design has millions of fractions that
never repeat, and as Python strings they would take ten times the room of the file. So once the
dictionary is large, further columns of such fractions go into blocks: their values in an array, and
their texts in one long string that is split only if somebody asks for one.
"""

from __future__ import annotations

import itertools
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Floats, Ints, Mask
from nsfd_sym.io.tables._numbers import shows_its_mark
from nsfd_sym.io.tables.tokens import float_value

_LARGE_DICTIONARY = 1 << 16  # words
_SAMPLE = 200  # cells of a column that decide whether it holds fractions that never repeat
_LEAST_BLOCK = 16  # cells; fewer are no evidence


class Block(NamedTuple):
    """Plain numbers, all with one decimal mark. ``witness`` is one that can be read with no other mark."""

    text: str  # with a newline between two numbers
    values: Floats
    witness: str


class Words:
    """Word i is ``listed[i]``, and the words after those are in the ``blocks``. Word 0 is empty."""

    def __init__(self, listed: list[str], blocks: Sequence[Block] = ()) -> None:
        self.listed = listed
        self.blocks = blocks
        #: The first word of each block, and then the number of all words.
        self.starts = list(itertools.accumulate((len(block.values) for block in blocks), initial=len(listed)))
        self._split: dict[int, list[str]] = {}  # the blocks that were asked for last

    def __len__(self) -> int:
        return self.starts[-1]

    def __getitem__(self, index: int) -> str:
        if index < len(self.listed):
            return self.listed[index]
        number = bisect_right(self.starts, index) - 1
        if number not in self._split:
            if len(self._split) > 600:  # a row has at most one block for each of a design's columns
                self._split.clear()
            self._split[number] = self.blocks[number].text.split("\n")
        return self._split[number][index - self.starts[number]].strip()

    @cached_property
    def values(self) -> Floats:
        """Each word as a number, or NaN."""
        listed = np.fromiter(map(float_value, self.listed), np.float64)
        return np.concatenate([listed, *(block.values for block in self.blocks)])

    def where(self, test: Callable[[str], object]) -> Mask:
        """The words that pass a test, which must be one that no plain number passes."""
        passed = np.zeros(len(self), dtype=bool)
        passed[: len(self.listed)] = [bool(test(word)) for word in self.listed]
        return passed


class Indexer:
    """Gives cells their indices, batch by batch."""

    def __init__(self) -> None:
        self._index: dict[str, int] = defaultdict(itertools.count(1).__next__, {"": 0})
        self._blocks: list[Block] = []
        self._in_blocks = 0

    def _listed(self, cells: list[str]) -> Ints:
        return np.fromiter(map(self._index.__getitem__, cells), np.int32, len(cells))

    def _block(self, column: list[str]) -> Block | None:
        """The cells as a block, if they are plain fractions and hardly any was seen before."""
        sample = column[:_SAMPLE]
        new = {cell for cell in sample if cell not in self._index}
        if len(sample) < _LEAST_BLOCK or len(new) < 0.9 * len(sample):
            return None
        witness = next((cell.strip() for cell in sample if shows_its_mark(cell.strip())), None)
        if witness is None:
            return None
        mark = "," if "," in witness else "."
        text = "\n".join(column)
        if not text.isascii() or text.encode().translate(None, b"0123456789+-eE \n" + mark.encode()):
            return None
        numbers = column if mark == "." else text.replace(",", ".").split("\n")
        try:
            values = np.fromiter(map(float, numbers), np.float64)
        except ValueError:
            return None
        if text.count("\n") != len(column) - 1 or not np.isfinite(values).all():
            return None
        return Block(text, values, witness)

    def indices(self, rows: Sequence[Sequence[str]]) -> Ints:
        """Of all cells, row by row. Until :meth:`finish`, those in blocks count down from -1."""
        cells = list(itertools.chain.from_iterable(rows))
        if len(self._index) < _LARGE_DICTIONARY or len(set(map(len, rows))) > 1:
            indices = self._listed(cells)
            return indices.astype(np.min_scalar_type(len(self._index)))
        width = len(rows[0])
        indices = np.empty(len(cells), np.int32)
        for j in range(width):
            column = cells[j::width]
            if block := self._block(column):
                indices[j::width] = -1 - self._in_blocks - np.arange(len(column))
                self._in_blocks += len(column)
                self._blocks.append(block)
            else:
                indices[j::width] = self._listed(column)
        return indices

    def finish(self, batches: list[Ints]) -> tuple[Words, Ints]:
        """The words, and the final indices of all cells. A cell of white space is the empty word."""
        words = Words(list(self._index), self._blocks)
        cells = np.concatenate(batches, dtype=np.int32 if len(words) >= _LARGE_DICTIONARY else None)
        if self._blocks:
            np.subtract(len(words.listed) - 1, cells, out=cells, where=cells < 0)
        cells[words.where(str.isspace)[cells]] = 0
        return words, cells
