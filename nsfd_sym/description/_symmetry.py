"""Automorphisms in the user's own rows, columns and codes, and as permutations."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from nsfd_sym._errors import CheckError
from nsfd_sym._types import Ints
from nsfd_sym.arrays import DIFFERENCE_MATRIX, Equivalence, NestedArray, row_depths
from nsfd_sym.search import SymbolMap

_MIXING = 60  # products before the first random element


def _equal_rows(array: NestedArray, entries: Ints) -> dict[tuple[int, bytes], list[int]]:
    """The rows by their layers and their entries; in a difference matrix, up to a constant."""
    if array.kind == DIFFERENCE_MATRIX:
        entries = array.groups[0].subtract(entries, entries[:, :1])
    rows = defaultdict(list)
    for i, (depth, row) in enumerate(zip(row_depths(array).tolist(), entries.astype(np.int32), strict=True)):
        rows[depth, row.tobytes()].append(i)
    return rows


def _images(array: NestedArray, move: SymbolMap) -> Ints:
    """The entries with their symbols and columns moved, and the rows in place."""
    images = np.empty_like(array.entries)
    for j, (target, table) in enumerate(zip(*move, strict=True)):
        images[:, target] = table[array.entries[:, j]]
    return images


def _equivalence(array: NestedArray, move: SymbolMap, rows: Ints) -> Equivalence:
    """Checked by applying it."""
    shared = tuple(rows.tolist()), tuple(move.columns), array.groups
    symbols = tuple(tuple(table.tolist()) for table in move.symbols)
    found = Equivalence(*shared, symbols)
    if array.kind == DIFFERENCE_MATRIX:
        group = array.groups[0]
        automorphism = group.subtract(move.symbols[0], move.symbols[0][0])
        to_rows = group.subtract(array.entries[rows, 0], _images(array, move)[:, 0])
        to_columns = tuple(table[0] for table in symbols)
        found = Equivalence(
            *shared, symbols, tuple(automorphism.tolist()), tuple(to_rows.tolist()), to_columns
        )
    if not np.array_equal(found.apply(array).entries, array.entries):
        raise CheckError("an automorphism failed when it was applied")
    return found


def with_its_rows(array: NestedArray, move: SymbolMap) -> Equivalence:
    """The automorphism that moves the symbols so, and keeps the order among equal rows."""
    targets = _equal_rows(array, array.entries)
    rows = np.arange(array.shape[0])
    for key, sources in _equal_rows(array, _images(array, move)).items():
        rows[sources] = targets.get(key, sources)
    return _equivalence(array, move, rows)


def of_equal_rows(array: NestedArray) -> Iterator[Equivalence]:
    """A cycle and a transposition for each set of equal rows, which generate its permutations."""
    identity = SymbolMap(list(range(array.shape[1])), [np.arange(levels) for levels in array.levels])
    for equal in _equal_rows(array, array.entries).values():
        for size in sorted({2, len(equal)}) if len(equal) > 1 else ():
            rows = np.arange(array.shape[0])
            rows[equal[:size]] = np.roll(equal[:size], -1)
            yield _equivalence(array, identity, rows)


def orbits(size: int, permutations: Iterable[Sequence[int]]) -> list[list[int]]:
    listed = list(permutations)
    found = []
    seen: set[int] = set()
    for start in range(size):
        if start in seen:
            continue
        orbit = [start]
        seen.add(start)
        for member in orbit:
            new = {permutation[member] for permutation in listed} - seen
            orbit += new
            seen |= new
        found.append(sorted(orbit))
    return found


def as_permutation(automorphism: Equivalence) -> list[int]:
    """Of the rows, then the columns, then each column's symbols. No two automorphisms give the same."""
    rows = len(automorphism.rows)
    first_symbol = np.cumsum([rows + len(automorphism.columns), *map(len, automorphism.symbols)]).tolist()
    permutation = [*automorphism.rows, *(rows + j for j in automorphism.columns)]
    for target, table in zip(automorphism.columns, automorphism.symbols, strict=True):
        permutation += [first_symbol[target] + v for v in table]
    return permutation


def product(first: SymbolMap, second: SymbolMap) -> SymbolMap:
    """The first, and then the second."""
    return SymbolMap(
        [second.columns[j] for j in first.columns],
        [second.symbols[j][table] for j, table in zip(*first, strict=True)],
    )


def random_elements(generators: Sequence[SymbolMap], count: int) -> list[SymbolMap]:
    """By product replacement (Celler and others 1995, Comm. Algebra 23, 4931-4948), with a fixed seed."""
    if not generators:
        return []
    rng = np.random.default_rng(0)
    state = [*generators, *generators]
    elements = []
    for _ in range(_MIXING + count):
        changed, factor = rng.choice(len(state), 2, replace=False)
        state[changed] = product(state[changed], state[factor])
        elements.append(state[changed])
    return [*generators, *elements[_MIXING:]]
