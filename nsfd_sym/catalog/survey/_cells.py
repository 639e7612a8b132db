"""Which groups and sizes are surveyed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from nsfd_sym.algebra import AbelianGroup, abelian_groups, divisors, projections_onto
from nsfd_sym.catalog._atlas_file import Cell
from nsfd_sym.constructions import published_orders
from nsfd_sym.search import MatrixProblem, matrix_problems

ATLAS_ORDER = 12
ATLAS_ROWS = 24
#: Beyond the atlas: the (levels, rows) of plain matrices that are worth a search, or whose inner rows are.
_FURTHER = [
    *((14, 28), (15, 15), (15, 30), (18, 36), (20, 20), (22, 44), (3, 30), (5, 30), (6, 36), (10, 40)),
    *((9, 36), (25, 50), (27, 54)),
]
_FURTHER_INDICES = (1, 2, 4)  # of their inner layers


def _nested(group: AbelianGroup, rows: int, indices: Iterable[int] | None = None) -> Iterator[Cell]:
    for order in reversed(divisors(group.order)[1:-1]):
        for onto in (target for target in abelian_groups(order) if projections_onto(group, target)):
            sizes = (
                range(order, rows, order)
                if indices is None
                else [order * k for k in indices if 2 * order * k <= rows]
            )
            yield from (Cell((group.factors, onto.factors), (rows, inner)) for inner in sizes)


def atlas_cells(most_order: int = ATLAS_ORDER, most_rows: int = ATLAS_ROWS) -> Iterator[Cell]:
    """Rows that are no multiple of the group's order allow one column only, and are left out."""
    for order in range(2, most_order + 1):
        for group in abelian_groups(order):
            for rows in range(order, most_rows + 1, order):
                yield Cell((group.factors,), (rows,))
                yield from _nested(group, rows)


def further_cells() -> Iterator[Cell]:
    for order, rows in [*_FURTHER, *((order, order) for order in published_orders() if order > ATLAS_ORDER)]:
        group = abelian_groups(order)[0]
        yield Cell((group.factors,), (rows,))
        yield from _nested(group, rows, _FURTHER_INDICES)


def cell_problems(cell: Cell) -> list[MatrixProblem]:
    return matrix_problems(cell.groups[0], cell.rows, cell.groups[1:] or None)
