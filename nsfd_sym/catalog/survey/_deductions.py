"""What is known of all cells, closed under the steps that carry a matrix or a bound to another cell."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import AbelianGroup, Projection, abelian_groups, divisors, kernel_of, projections_onto
from nsfd_sym.arrays import Bound, NestedArray, checked, difference_matrix, matrix_parts
from nsfd_sym.catalog._atlas_file import Cell, witness, witness_record
from nsfd_sym.catalog.survey._cells import ATLAS_ROWS, cell_problems


def _quotients(group: AbelianGroup) -> Iterator[Projection]:
    """For every kernel, the whole group's apart. The trivial one renames the group as the atlas does."""
    for order in divisors(group.order)[1:]:
        for target in abelian_groups(order):
            yield from projections_onto(group, target, all_kernels=True)


def _matrix(
    entries: Ints, group: AbelianGroup, inner: int, projection: Projection | None, by: str
) -> NestedArray:
    matrix = difference_matrix(entries, group)
    return checked(matrix.nest(range(inner), projection) if projection else matrix, False, construction=by)


def _parts(matrix: NestedArray) -> tuple[AbelianGroup, int, Projection | None]:
    if not matrix.layers:
        return matrix.groups[0], 0, None
    layer = matrix.layers[0]
    return matrix.groups[0], len(layer.rows), Projection(matrix.groups[0], layer.groups[0], layer.collapse[0])


def _collapses(matrix: NestedArray) -> Iterator[NestedArray]:
    """Its plain parts, and its images under every collapse of either layer."""
    (group, inner, delta) = _parts(matrix)
    entries = matrix.entries
    by = matrix.provenance["construction"]
    for outer in _quotients(group):
        yield _matrix(outer(entries), outer.target, 0, None, by)
        for further in _quotients(delta.target) if delta else ():
            table = np.zeros(outer.target.order, dtype=np.int64)
            table[outer.table] = images = further(delta.table if delta else ())
            if np.array_equal(table[outer.table], images):
                onto = Projection(outer.target, further.target, table)
                yield _matrix(outer(entries), outer.target, inner, onto, by)
    if delta:
        yield from (_matrix(delta(part), delta.target, 0, None, by) for part in np.split(entries, [inner]))


def _stacks(first: NestedArray, second: NestedArray) -> Iterator[NestedArray]:
    """The second goes below the first. If it is plain, its rows may be inner ones or not."""
    (group, inner, delta) = _parts(first)
    (_, more, other) = _parts(second)
    top, bottom = (matrix.entries[:, : min(first.shape[1], second.shape[1])] for matrix in (first, second))
    if not delta and not other:
        for onto in _quotients(group):
            yield _matrix(np.vstack([top, bottom]), group, len(top), onto, "a stack")
    elif delta and (not other or kernel_of(other) == kernel_of(delta)):
        for k in [more] if other else [0, len(bottom)]:
            entries = np.vstack([top[:inner], bottom[:k], top[inner:], bottom[k:]])
            yield _matrix(entries, group, inner + k, delta, "a stack")


def cell_for(matrix: NestedArray) -> Cell:
    groups = matrix.groups[0], *(layer.groups[0] for layer in matrix.layers)
    return Cell(
        tuple(group.factors for group in groups),
        (matrix.shape[0], *(len(layer.rows) for layer in matrix.layers)),
    )


def described(cell: Cell) -> str:
    return " holding ".join(f"{n} rows over {AbelianGroup(g)}" for g, n in zip(*cell, strict=True))


def _implied(cell: Cell) -> Iterator[Cell]:
    """Cells that have a matrix as wide as any of this one, whatever its projection."""
    groups = list(map(AbelianGroup, cell.groups))
    for _, group, rows in matrix_parts(groups, cell.rows):
        yield from (Cell((delta.target.factors,), (rows,)) for delta in _quotients(group))
    for delta in _quotients(groups[1]) if groups[1:] else ():
        yield Cell((cell.groups[0], delta.target.factors), cell.rows)


class Knowledge:
    """The widest matrix and the least bound of each cell. A cell stands for its mirror image too."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self.bounds = {cell: cell_problems(cell)[0].bound for cell in dict.fromkeys(map(Cell.stored, cells))}
        self.matrices: dict[Cell, NestedArray] = {}

    def width(self, cell: Cell) -> int:
        return self.matrices[cell].shape[1] if cell in self.matrices else 0

    def is_open(self, cell: Cell) -> bool:
        return self.width(cell) < self.bounds[cell].columns

    def _both_ways(self, cell: Cell) -> list[NestedArray]:
        record = cell._asdict() | witness_record(self.matrices[cell])
        return [witness(record, way) for way in dict.fromkeys([cell, cell.mirrored()])]

    def learn(self, matrix: NestedArray) -> None:
        """A matrix with its inner rows first, and all that follows from it."""
        waiting = list(_collapses(matrix))
        while waiting:
            given = cell_for(found := waiting.pop())
            if (cell := given.stored()) not in self.bounds or found.shape[1] <= self.width(cell):
                continue
            self.matrices[cell] = checked(witness(given._asdict() | witness_record(found), cell))
            waiting += _collapses(found)
            for other in self.matrices:
                if other.groups[0] == cell.groups[0] and other.rows[0] + cell.rows[0] <= ATLAS_ROWS:
                    for pair in product(self._both_ways(cell), self._both_ways(other)):
                        for stack in (*_stacks(*pair), *_stacks(*pair[::-1])):
                            waiting += [stack, replace(stack, layers=())]

    def tighten(self) -> None:
        for cell in self.bounds:
            for part in _implied(cell):
                if part in self.bounds and (bound := self.bounds[part]).columns < self.bounds[cell].columns:
                    reason = (
                        bound.reason if ", on " in bound.reason else f"{bound.reason}, on {described(part)}"
                    )
                    self.bounds[cell] = Bound(bound.columns, reason)
