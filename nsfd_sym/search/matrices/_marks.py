"""A cheap invariant of columns, which turns most children down before they are labelled.

Count for each pair of points the columns in which they agree. A column's *mark* adds up a hash of those
counts, over the pairs that agree in it. The column to remove from an array is one with the highest mark
among those of its kind, so a child whose new column has a lower one belongs to another parent.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from nsfd_sym._types import Ints, Mask
from nsfd_sym.search._clock import Steps
from nsfd_sym.search.matrices._problem import Problem
from nsfd_sym.search.matrices._words import loop, mix, subroutine

_CALL_STEPS = 1500  # what Python spends around a compiled call
_AT_ONCE = 1 << 15  # columns between two looks at the clock


@cache
def _shifts(problem: Problem) -> Ints:
    """``[a, b]`` is the g for which a row's first point agrees with the g-th of another row, if they have
    the entries a and b; and one past the last g if there is none."""
    table = problem.point_symbols
    agrees = table[:, None, :1] == table[None, :, :]
    return np.where(agrees.any(axis=2), agrees.argmax(axis=2), table.shape[1]).astype(np.uint32)


@subroutine
def _agreeing(column: Ints, shifts: Ints, fibre: int, out: Ints) -> int:
    """List the pairs of points that agree in a column, numbered as (row, earlier row, g). Gives how many."""
    count = np.uint32(0)
    pair = np.uint32(0)
    for i in range(len(column)):
        line = shifts[column[i]]
        for other in range(i):
            shift = line[column[other]]
            out[count] = pair + shift
            count += np.uint32(shift < fibre)
            pair += np.uint32(fibre)
    return int(count)


@loop
def _mark(
    columns: Ints, first_alike: int, new: Ints, part: Ints, shifts: Ints, fibre: int, marks: Ints
) -> Mask:
    """Whether each new column would have the highest mark. If so, ``marks[n]`` has those of that child."""
    width, b = columns.shape
    pairs = b * (b - 1) // 2 * fibre
    listed = np.zeros(pairs + 1, np.uint32)
    agreements = np.zeros(pairs, np.uint64)
    pair = 0
    for i in range(b):
        for other in range(i):
            for _ in range(fibre):
                agreements[pair] = (part[i] * 32 + part[other]) << 32  # the layers count too
                pair += 1
    for j in range(width):
        for k in range(_agreeing(columns[j], shifts, fibre, listed)):
            agreements[listed[k]] += np.uint64(1 if j >= first_alike else 1 << 16)

    # gain[j, pair] is what column j's mark gains if the new column makes that pair agree once more.
    gain = np.zeros((width + 1, pairs), np.uint32)
    before = np.zeros(width + 1, np.uint64)
    for pair in range(pairs):
        gain[width, pair] = mix(agreements[pair] + np.uint64(1))
    for j in range(first_alike, width):
        for k in range(_agreeing(columns[j], shifts, fibre, listed)):
            pair = listed[k]
            now = np.uint32(mix(agreements[pair]))
            before[j] += now
            gain[j, pair] = gain[width, pair] - now

    leads = np.zeros(len(new), np.bool_)
    for n in range(len(new)):
        count = _agreeing(new[n], shifts, fibre, listed)
        leads[n] = True
        for j in range(width, first_alike - 1, -1):
            mark = before[j]
            for k in range(count):
                mark += gain[np.uint64(j), listed[k]]
            marks[n, j] = mark & np.uint64(0xFFFFFFFF)
            if marks[n, j] > marks[n, width]:
                leads[n] = False
                break
    return leads


def leading(problem: Problem, columns: Ints, new: Ints, steps: Steps) -> tuple[Ints, Ints]:
    """The new columns that would have the highest mark, and for each the marks of that child's columns."""
    width, b = columns.shape
    fibre = problem.point_symbols.shape[1]
    shared = problem.part, _shifts(problem), fibre
    kept = []
    for start in range(0, max(len(new), 1), _AT_ONCE):
        some = new[start : start + _AT_ONCE]
        steps.take(_CALL_STEPS + b * b * (len(some) + 2 * width) // 10)
        marks = np.zeros((len(some), width + 1), np.uint64)
        leads = _mark(columns, problem.first_alike(width), some, *shared, marks)
        kept.append((some[leads], marks[leads]))
    if len(kept) == 1:
        return kept[0]
    return np.concatenate([some for some, _ in kept]), np.concatenate([marks for _, marks in kept])
