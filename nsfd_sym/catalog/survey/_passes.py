"""Go over all unsettled cells again and again, each time with more steps."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Iterable, Sequence
from math import prod

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError
from nsfd_sym._types import Progress
from nsfd_sym.algebra import AbelianGroup
from nsfd_sym.arrays import DIFFERENCE_MATRIX, Bound, checked
from nsfd_sym.catalog._atlas_file import ATLAS_TAG, Cell, witness, witness_record
from nsfd_sym.catalog.routes import Matrices, as_array, is_standard
from nsfd_sym.catalog.survey._cells import ATLAS_ORDER, ATLAS_ROWS, atlas_cells, cell_problems, further_cells
from nsfd_sym.catalog.survey._deductions import Knowledge
from nsfd_sym.catalog.survey._work import work
from nsfd_sym.search import Record, Runner, first_release_cases, log_tree_steps, versions

_FIRST_STEPS, _GROWTH = 30_000_000, 5  # for one cell: some tenths of a second at first
_FURTHER_PASSES = 3  # cells beyond the atlas take part in no more
_FURTHER_SEARCHES = {1: _FURTHER_PASSES, 2: 2}  # by layers; the nested ones are many, and gain little
_SEARCHED_ROWS = 44  # past this, a search from the parameters has no chance against the published matrices
_HOPELESS = math.log(1e4)  # a count of classes is not begun if it looks this many times too long


def _question(case: Record) -> str:
    """A case without the versions that answered it. Its matrices, bounds and counts hold for any."""
    return json.dumps({key: case[key] for key in case.keys() - {"version", "igraph"}}, sort_keys=True)


class Survey:
    def __init__(
        self, cells: list[Cell], further: list[Cell], runner: Runner, progress: Progress | None
    ) -> None:
        self.known = Knowledge([*cells, *further])
        self._runner = runner
        self._progress = progress
        self._inside = {cell.stored() for cell in cells}
        self._classes: dict[Cell, int] = {}
        self._searched: set[tuple[Cell, int]] = set()
        self._earlier = {_question(case): result for case, result in first_release_cases(runner)}
        self.passes = 0
        routes = Matrices(limits.MATRIX_ROWS.most, store=lambda *_: ())
        for cell in self.known.bounds:
            problem = cell_problems(cell)[0]
            self.known.learn(
                checked(problem.array(problem.first_columns()), construction="listing the symbols")
            )
            if is_standard(AbelianGroup(cell.groups[0])):
                plan = routes.widest(levels := tuple(map(prod, cell.groups)), cell.rows)
                matrix = as_array(
                    DIFFERENCE_MATRIX, plan.build(plan.columns), cell.rows, [levels] * plan.columns
                )
                self.known.learn(checked(matrix, construction=plan.name))

    def _run(self, task: str, cells: Iterable[Cell], more: Callable[[Cell], Record]) -> None:
        known = self.known
        listed = list(cells)
        cases = [
            versions()
            | {"task": task, "groups": list(map(list, cell.groups)), "rows": list(cell.rows)}
            | {"beat": known.width(cell), "bound": list(known.bounds[cell]), **more(cell)}
            for cell in listed
        ]
        earlier = [self._earlier.get(_question(case)) for case in cases]
        unanswered = [case for case, result in zip(cases, earlier, strict=True) if result is None]
        fresh = iter(list(self._runner.results(work, unanswered, self._progress)))
        for cell, answer in zip(listed, earlier, strict=True):
            result = next(fresh) if answer is None else answer
            if "columns" in result:
                known.learn(witness(cell._asdict() | result, cell))
            if "bound" in result:
                known.bounds[cell] = Bound(*result["bound"])
            if "classes" in result:
                self._classes[cell] = result["classes"]
        known.tighten()

    def _plain(self, cell: Cell) -> Record:
        plain = Cell(cell.groups[:1], cell.rows[:1])
        return {"groups": [list(plain.groups[0])], "rows": [plain.rows[0]]} | witness_record(
            self.known.matrices[plain]
        )

    def advance(self) -> None:
        """One more pass. Plain cells go first, since their matrices and bounds serve the nested ones."""
        known = self.known
        steps = _FIRST_STEPS * _GROWTH**self.passes
        cells = [cell for cell in known.bounds if cell in self._inside or self.passes < _FURTHER_PASSES]
        for layers in (1, 2):
            due = (c for c in cells if c in self._inside or self.passes < _FURTHER_SEARCHES[layers])
            searched = (
                c for c in due if len(c.rows) == layers and c.rows[0] <= _SEARCHED_ROWS and known.is_open(c)
            )
            self._run("hunt", searched, lambda _: {"steps": steps, "seed": self.passes})
        widths = {cell: len(self._plain(cell)["columns"]) for cell in cells if known.is_open(cell)}
        fresh = [
            cell for cell, n in widths.items() if n > known.width(cell) and (cell, n) not in self._searched
        ]
        self._searched |= set(widths.items())
        self._run("inner rows", fresh, lambda cell: {"plain": self._plain(cell)})
        settled = (c for c in cells if c in self._inside and not known.is_open(c) and c not in self._classes)
        in_reach = (c for c in settled if log_tree_steps(cell_problems(c)[0]) < math.log(steps) + _HOPELESS)
        self._run("classes", in_reach, lambda _: {"steps": steps})
        self.passes += 1

    def text(self) -> str:
        records = [
            cell._asdict()
            | {"bound": bound.columns, "reason": bound.reason, "classes": self._classes.get(cell)}
            | witness_record(self.known.matrices[cell])
            for cell, bound in self.known.bounds.items()
        ]
        lines = ",\n".join(json.dumps(record, separators=(",", ":")) for record in records)
        return f'{{"format": "{ATLAS_TAG}", "version": 1, "passes": {self.passes}, "cells": [\n{lines}\n]}}\n'


def regenerate_atlas(
    passes: int, up_to: Sequence[int] | None, runner: Runner, progress: Progress | None
) -> str:
    """The text of ``cells.json``, searched afresh; or of a part, ``up_to`` an order and a number of rows."""
    if up_to and not (len(up_to) == 2 and up_to[0] <= ATLAS_ORDER and up_to[1] <= ATLAS_ROWS):
        raise InputError(f"give the most order and the most rows, within {ATLAS_ORDER},{ATLAS_ROWS}")
    survey = Survey(list(atlas_cells(*up_to or ())), [] if up_to else list(further_cells()), runner, progress)
    for _ in range(passes):
        survey.advance()
    return survey.text()
