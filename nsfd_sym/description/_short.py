"""A short form of an array: a few base columns, and the moves that develop them into all the others.

The moves are automorphisms, chosen greedily from random ones. One is taken if it saves more numbers in
base columns than it costs to write down.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.arrays import DIFFERENCE_MATRIX, Equivalence, NestedArray
from nsfd_sym.description._symmetry import orbits, random_elements, with_its_rows
from nsfd_sym.search import SymbolMap

_TRIED = 200  # random automorphisms
_COMPARED = 12  # of those that leave the fewest base columns, for the one that is shortest to write


@dataclass(frozen=True)
class ShortForm:
    """Base columns, and moves that develop them.

    A move takes the entry in row i of a column to row ``rows[i]``. In a difference matrix it first applies
    its ``automorphism``, and adds ``row_constants[i]``.

    Parameters
    ----------
    base
        The base columns, with the layers of the whole array.
    moves
        Applied again and again, they give every column, up to a constant or a renaming of its symbols.
    """

    base: NestedArray
    moves: tuple[Equivalence, ...]

    def _moved(self, column: Ints, move: Equivalence) -> Ints:
        if move.automorphism and move.row_constants:
            column = self.base.groups[0].add(np.take(move.automorphism, column), move.row_constants)
        return column[np.argsort(move.rows)]

    def _name(self, column: Ints) -> bytes:
        """The same for two columns that differ only by a constant, or by a renaming."""
        if self.base.kind == DIFFERENCE_MATRIX:
            return self.base.groups[0].subtract(column, column[0]).astype(np.int32).tobytes()
        _, first_row, symbol = np.unique(column, return_index=True, return_inverse=True)
        return first_row[symbol].tobytes()

    def develop(self) -> NestedArray:
        """The whole array again, up to equivalence.

        Returns
        -------
        NestedArray
            Each base column is followed by its images. Not checked.
        """
        columns = []
        origins = []
        for j, base in enumerate(self.base.entries.T):
            orbit = [base]
            seen = {self._name(base)}
            for column in orbit:
                for image in (self._moved(column, move) for move in self.moves):
                    if self._name(image) not in seen:
                        seen.add(self._name(image))
                        orbit.append(image)
            columns += orbit
            origins += [j] * len(orbit)
        frame = self.base.select_columns(origins)
        return NestedArray(
            frame.kind, np.array(columns).T, frame.groups, frame.layers, strength=frame.strength
        )

    def to_dict(self) -> dict[str, Any]:
        """The base columns, and of each move the parts that do something."""
        return {"base": self.base.entries.T.tolist(), "moves": list(map(written, self.moves))}


def written(move: Equivalence) -> dict[str, tuple[int, ...]]:
    parts = {"rows": move.rows}
    if move.automorphism and list(move.automorphism) != sorted(move.automorphism):
        parts["automorphism"] = move.automorphism
    if move.row_constants and len(set(move.row_constants)) > 1:
        parts["row_constants"] = move.row_constants
    return parts


def _length(move: Equivalence) -> int:
    return sum(map(len, written(move).values()))


def short_form(array: NestedArray, generators: Sequence[SymbolMap]) -> ShortForm:
    rows, width = array.shape
    elements = random_elements(generators, _TRIED)

    def bases(moves: Sequence[Equivalence | SymbolMap]) -> list[int]:
        return [orbit[0] for orbit in orbits(width, (move.columns for move in moves))]

    def length(moves: list[Equivalence]) -> int:
        return rows * len(bases(moves)) + sum(map(_length, moves))

    moves: list[Equivalence] = []
    while True:
        promising = sorted(elements, key=lambda element: len(bases([*moves, element])))[:_COMPARED]
        longer = ([*moves, with_its_rows(array, element)] for element in promising)
        best = min([moves, *longer], key=length)
        if best is moves:
            return ShortForm(array.select_columns(bases(moves)), tuple(moves))
        moves = best
