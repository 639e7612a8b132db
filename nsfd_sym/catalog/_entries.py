"""The catalogue: for each pair of levels, the paper's columns, ours and the bound."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from nsfd_sym import _limits as limits
from nsfd_sym._types import Progress
from nsfd_sym.algebra import ceil_log, factorize
from nsfd_sym.arrays import DIFFERENCE_MATRIX, NestedArray, checked, column_bound
from nsfd_sym.catalog.routes import Matrices, Plan, Sizes, as_array
from nsfd_sym.constructions import RECIPES

CATALOGUED_LEVELS = 256


@dataclass(frozen=True)
class CatalogEntry:
    """The widest matrix that the package builds for two layers of given sizes.

    Parameters
    ----------
    levels, rows
        Of the outer and of the inner matrix.
    paper
        The number of columns in the paper, or None where it has no such matrix.
    columns
        Ours.
    bound
        No such matrix has more columns.
    source
        The construction that builds it.
    status
        ``optimal`` at the bound, and ``open`` below it.
    """

    levels: tuple[int, int]
    rows: tuple[int, int]
    paper: int | None
    columns: int
    bound: int
    source: str
    status: str

    def build(self) -> NestedArray:
        """The matrix itself, checked."""
        return _matrix(_plan(self.levels, self.rows), self.levels)


def _plan(levels: Sizes, rows: Sizes) -> Plan:
    return Matrices(rows[1]).widest(levels, rows)


def _matrix(plan: Plan, levels: Sizes) -> NestedArray:
    array = as_array(DIFFERENCE_MATRIX, plan.build(plan.columns), plan.rows, [levels] * plan.columns)
    return checked(array, construction=plan.name)


def _in_paper(p: int, outer: int, inner: int, rows: int) -> int | None:
    if (p, outer, inner, rows) == (2, 2, 1, 1):
        return 2  # Example 2
    families = (
        r
        for r in RECIPES.values()
        if (r.prime, r.shift, len(r.clusters)) == (p, outer - inner, p ** (rows - inner + 1))
    )
    return max((recipe.columns for recipe in families if inner >= 2), default=None)


def _shapes(most: int) -> Iterator[tuple[int, int, int, int]]:
    for extra in range(3):
        for p in (p for p in range(2, most) if p * p <= most and factorize(p) == {p: 1}):
            for outer in range(2, ceil_log(most + 1, p)):
                for inner in range(1, outer):
                    if not extra or _in_paper(p, outer, inner, inner + extra):
                        yield p, outer, inner, inner + extra


def catalog_entries(
    max_levels: int = CATALOGUED_LEVELS, *, progress: Progress | None = None
) -> list[CatalogEntry]:
    """Every pair of powers of one prime up to ``max_levels`` at index one, then the paper's higher indices.

    Parameters
    ----------
    max_levels
        The most outer levels to list.
    progress
        Called now and then with the work done and the work in all.

    Returns
    -------
    list of CatalogEntry
        Each entry's matrix was built and checked before it was listed.

    Examples
    --------
    >>> [(e.paper, e.columns, e.status) for e in catalog_entries() if e.levels == (243, 81)]
    [(9, 81, 'optimal')]
    """
    limits.CATALOG_LEVELS.enforce(limits.whole(max_levels, "the most levels", 4))
    entries = []
    shapes = list(_shapes(max_levels))
    for p, outer, inner, rows in shapes:
        levels = (p**outer, p**inner)
        sizes = (p**outer, p**rows)
        plan = _plan(levels, sizes)
        columns = _matrix(plan, levels).shape[1]
        bound = column_bound(zip(sizes, levels, strict=True))
        status = "optimal" if columns == bound else "open"
        entries.append(
            CatalogEntry(levels, sizes, _in_paper(p, outer, inner, rows), columns, bound, plan.name, status)
        )
        if progress:
            progress(len(entries), len(shapes))
    return entries


def catalog_rows(entries: list[CatalogEntry]) -> list[list[str]]:
    """The entries as a table with its header."""
    rows = [["levels", "rows", "paper", "ours", "bound", "status", "source"]]
    for e in entries:
        pairs = [f"{large} > {small}" for large, small in (e.levels, e.rows)]
        rows.append([*pairs, str(e.paper or "-"), str(e.columns), str(e.bound), e.status, e.source])
    return rows
