"""Compiled forms of the costliest checks. ``_kernels`` says when they are worth loading."""

from __future__ import annotations

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types

from nsfd_sym._compiled import compiled, intrinsic
from nsfd_sym._types import Ints

LANES = 16  # columns whose masks are merged at once; a fixed number lets the compiler use vector registers


@compiled
def first_bad_difference(wide: Ints, centre: int, table: Ints, order: int, i: int) -> int:
    """The first column after i whose difference from it is not uniform, or -1."""
    count, rows = wide.shape
    tally = np.zeros(order, np.int32)
    shift = centre - wide[i]
    for j in range(i + 1, count):
        column = wide[j]
        most = 0
        for r in range(rows):
            tally[np.uint32(table[np.uint32(column[r] + shift[r])])] += 1
        for g in range(order):
            most = max(most, tally[g])
            tally[g] = 0
        if most * order != rows:
            return j
    return -1


@compiled
def first_bad_partner(keys: Ints, columns: Ints, tally: Ints, share: int) -> int:
    """The first column that, added to the keys, does not give each cell of the tally its share; or -1.

    A count may wrap round in a small type. As none can then be below its share, and the shares add up to
    the rows, equal remainders still mean equal counts.
    """
    for j in range(len(columns)):
        column = columns[j]
        wrong = False
        for r in range(len(keys)):
            tally[np.uint32(keys[r] + column[r])] += 1
        for cell in range(len(tally)):
            wrong |= tally[cell] != share
            tally[cell] = 0
        if wrong:
            return j
    return -1


@compiled
def index_one_is_orthogonal(entries: Ints, columns: Ints, s: int) -> bool:
    """For s^2 rows and s <= 64: the rows of each symbol must show every bit of every later column."""
    rows, count = entries.shape
    masks = np.zeros(rows * LANES, np.uint64)
    seen = np.zeros(s * LANES, np.uint64)
    everything = ~np.uint64(0) >> np.uint64(64 - s)
    for start in range(0, count, LANES):
        width = min(LANES, count - start)
        for r in range(rows):
            for k in range(width):
                masks[r * LANES + k] = np.uint64(1) << np.uint64(entries[r, start + k])
        for i in range(start + width - 1):
            _merge(columns[i], masks, seen)
            for symbol in range(s):
                for k in range(max(i + 1 - start, 0), width):
                    if seen[symbol * LANES + k] != everything:
                        return False
    return True


@intrinsic
def _or_lanes(_: Any, target: Any, at: Any, source: Any, start: Any) -> Any:
    """``target[at : at + LANES] |= source[start : start + LANES]``, as one vector operation."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        vector = ir.VectorType(ir.IntType(64), LANES).as_pointer()
        places = []
        for k in (0, 2):
            data = context.make_array(signature.args[k])(context, builder, arguments[k]).data
            places.append(builder.bitcast(builder.gep(data, [arguments[k + 1]]), vector))
        builder.store(builder.or_(*(builder.load(place, align=8) for place in places)), places[0], align=8)

    return types.void(target, types.intp, source, types.intp), emit


@compiled
def _merge(column: Ints, masks: Ints, seen: Ints) -> None:
    for k in range(len(seen)):
        seen[k] = 0
    for r in range(len(column)):
        _or_lanes(seen, column[r] * LANES, masks, r * LANES)
