"""The three kinds of case: find a wider matrix, search a given one for inner rows, and count classes."""

from __future__ import annotations

from typing import Any

import numpy as np

from nsfd_sym._errors import UndecidedError
from nsfd_sym.algebra import AbelianGroup, projections_onto
from nsfd_sym.arrays import Bound, checked, difference_matrix
from nsfd_sym.catalog._atlas_file import Cell, cell_of, witness, witness_record
from nsfd_sym.catalog.survey._cells import cell_problems
from nsfd_sym.search import Clock, Record, RowProblem, Runner, WidestSearch, census, find_rows

_COLUMN_SETS = 150  # tried in one matrix
_ROW_SECONDS = 0.5  # for one of them; nearly all are settled in some hundredths


def _wider(case: Record, cell: Cell) -> Record:
    bound = Bound(*case["bound"])
    search = WidestSearch(cell_problems(cell), case["beat"], bound.columns, case["seed"], bound)
    with Runner(workers=1).session() as session:
        search.run(session, Clock(), case["steps"])
    found = witness_record(matrix) if (matrix := search.array) else {}
    return found | {"bound": list(search.bound)}


def _inner_rows(case: Record, cell: Cell) -> Record:
    """Depth first through the sets of columns. A set that has no inner rows is not extended."""
    matrix = witness(case["plain"], cell_of(case["plain"]))
    best = dict[str, Any]()
    projections = projections_onto(matrix.groups[0], AbelianGroup(cell.groups[1]), all_kernels=True)
    waiting = [(delta, [j]) for j in reversed(range(matrix.shape[1])) for delta in projections]
    beat = case["beat"]
    for _ in range(_COLUMN_SETS):
        waiting = [
            (delta, chosen)
            for delta, chosen in waiting
            if len(chosen) + matrix.shape[1] - 1 - chosen[-1] > beat
        ]
        if not waiting or beat == case["bound"][0]:
            break
        delta, chosen = waiting.pop()
        if len(chosen) > 2:  # two columns always have inner rows
            part = matrix.select_columns(chosen)
            if (rows := find_rows(RowProblem(part, delta, cell.rows[1]), timeout=_ROW_SECONDS).rows) is None:
                continue
            if len(chosen) > beat:
                order = [*rows, *np.setdiff1d(np.arange(cell.rows[0]), rows)]
                nested = difference_matrix(part.entries[order], delta.source).nest(range(len(rows)), delta)
                beat = len(chosen)
                best = witness_record(checked(nested, construction="a search for inner rows"))
        waiting += [(delta, [*chosen, j]) for j in range(matrix.shape[1] - 1, chosen[-1], -1)]
    return best


def _classes(case: Record, cell: Cell) -> Record:
    width = case["beat"]
    total = 0
    try:
        with Runner(workers=1).session() as session:
            for problem in cell_problems(cell):
                tally, _ = census(problem, width, width, session, Clock(), case["steps"])
                total += tally.classes[width]
    except UndecidedError:
        return {}
    return {"classes": total}


#: By the names that saved cases have.
_TASKS = {"hunt": _wider, "inner rows": _inner_rows, "classes": _classes}


def work(case: Record) -> Record:
    return _TASKS[case["task"]](case, cell_of(case))
