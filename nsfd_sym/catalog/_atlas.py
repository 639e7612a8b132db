"""The atlas: the widest matrix that we have over each small group, its bound, and its classes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from nsfd_sym import _limits as limits
from nsfd_sym._errors import LimitError
from nsfd_sym.algebra import AbelianGroup, GroupLike, as_group, isomorphic
from nsfd_sym.arrays import NestedArray, checked
from nsfd_sym.catalog._atlas_file import Cell, stored_cells, witness
from nsfd_sym.catalog.survey import ATLAS_ORDER, ATLAS_ROWS, atlas_cells


@dataclass(frozen=True)
class AtlasEntry:
    """What is known for one group, one inner group and one pair of sizes.

    Parameters
    ----------
    group, onto
        The outer and the inner group. ``onto`` is None for a plain matrix.
    rows
        Of each layer.
    columns
        Of the widest matrix that we have.
    bound, reason
        No such matrix has more columns, over any projection; and why.
    classes
        The number of classes of the widest matrices, where the case is settled and they were counted.
    source
        How the matrix was found.
    """

    group: AbelianGroup
    onto: AbelianGroup | None
    rows: tuple[int, ...]
    columns: int
    bound: int
    reason: str
    classes: int | None
    source: str

    @property
    def status(self) -> str:
        """``optimal`` at the bound, and ``open`` below it."""
        return "optimal" if self.columns == self.bound else "open"

    def build(self) -> NestedArray:
        """The stored matrix, checked. Its inner rows come first."""
        cell = Cell(tuple(group.factors for group in (self.group, self.onto) if group), self.rows)
        return checked(witness(stored_cells()[cell.stored()], cell))

    def to_dict(self) -> dict[str, Any]:
        """This entry in what ``nsfd atlas --json`` prints."""
        groups = {"group": self.group.factors, "onto": self.onto.factors if self.onto else None}
        return vars(self) | groups | {"status": self.status}


def _entry(cell: Cell) -> AtlasEntry:
    record = stored_cells()[cell.stored()]
    (group, *onto) = map(AbelianGroup, cell.groups)
    reason = record["reason"]
    if cell != cell.stored():
        reason = re.sub(
            "(inner|other) rows", lambda m: "inner rows" if m[1] == "other" else "other rows", reason
        )
    facts = len(record["columns"]), record["bound"], reason, record["classes"], record["by"]
    return AtlasEntry(group, onto[0] if onto else None, cell.rows, *facts)


def atlas(
    group: GroupLike | None = None, rows: int | Iterable[int] | None = None, onto: GroupLike | None = None
) -> list[AtlasEntry]:
    """Every abelian group of order up to 12, plain and with every proper quotient, up to 24 rows.

    Parameters
    ----------
    group
        Only this outer group, however it is written.
    rows
        Only these outer rows, or this pair of outer and inner rows.
    onto
        Only this inner group.

    Returns
    -------
    list of AtlasEntry
        Rows that are no multiple of their group's order allow one column only, and have no entry.

    Examples
    --------
    >>> [(entry.columns, entry.status, entry.classes) for entry in atlas(6, [12, 6], onto=3)]
    [(6, 'optimal', 2)]
    """
    sizes: tuple[int, ...] = ()
    if rows is not None:
        listed = rows if isinstance(rows, Iterable) else [rows]
        sizes = tuple(limits.whole(n, "a number of rows") for n in listed)
    wanted = [(i, as_group(given)) for i, given in enumerate((group, onto)) if given is not None]
    if max(sizes, default=0) > ATLAS_ROWS or any(given.order > ATLAS_ORDER for _, given in wanted):
        raise LimitError(
            f"the atlas ends at groups of order {ATLAS_ORDER} and {ATLAS_ROWS} rows; try discover"
        )
    return [
        _entry(cell)
        for cell in atlas_cells()
        if cell.rows[: len(sizes)] == sizes
        and all(
            i < len(cell.groups) and isomorphic(AbelianGroup(cell.groups[i]), given) for i, given in wanted
        )
    ]


def atlas_rows(entries: list[AtlasEntry]) -> list[list[str]]:
    """The entries as a table with its header."""
    rows = [["group", "onto", "rows", "ours", "bound", "status", "classes", "reason for the bound"]]
    for e in entries:
        facts = e.group, e.onto or "-", ", ".join(map(str, e.rows)), e.columns, e.bound, e.status
        rows.append([*map(str, facts), "-" if e.classes is None else f"{e.classes:,}", e.reason])
    return rows
