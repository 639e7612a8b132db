"""Whether a plain matrix or array is linear: its distinct rows form a group, and occur equally often.

A difference matrix is first given a zero row and a zero column. An orthogonal array may rename the
symbols of each column, and give them any abelian group. That is possible just if an abelian group of
automorphisms fixes every column and is transitive on the distinct rows. Such a group is regular, and
each column's symbols are then the cosets of a subgroup.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import AbelianGroup
from nsfd_sym.arrays import DIFFERENCE_MATRIX, NestedArray
from nsfd_sym.description._symmetry import orbits, random_elements, with_its_rows
from nsfd_sym.search import GivenArray, Steps

_TRIED = 60  # random automorphisms
_STARTS = 20  # of the greedy choice among them


def _rows_form_a_coset(rows: Ints, groups: Sequence[AbelianGroup]) -> bool:
    """Of distinct rows. It is enough that each of a set of generators translates the rows to themselves."""

    def difference(some: Ints, row: Ints) -> Ints:
        columns = [group.subtract(some[:, j], row[j]) for j, group in enumerate(groups)]
        return np.column_stack(columns).astype(np.int32)

    rows = difference(rows, rows[0])
    index = {row.tobytes(): i for i, row in enumerate(rows)}
    translations: list[list[int]] = []
    while len(reached := orbits(len(rows), translations)) > 1:
        translations.append([index.get(row.tobytes(), -1) for row in difference(rows, rows[reached[1][0]])])
        if -1 in translations[-1]:
            return False
    return True


def _possible_translations(elements: list[Ints]) -> Iterator[Ints]:
    """Their commutators and their powers of prime order, and they themselves; if they fix no row."""
    identity = np.arange(len(elements[0]))
    commutators = [np.argsort(b[a])[a[b]] for a, b in pairwise(elements)]
    for element in [*commutators, *elements]:
        powers = [element]
        while not np.array_equal(powers[-1], identity):
            powers.append(element[powers[-1]])
        for exponent in reversed(range(1, len(powers))):
            if len(powers) % exponent == 0 and (powers[exponent - 1] != identity).all():
                yield powers[exponent - 1]


def _has_a_regular_abelian_group(distinct: NestedArray, steps: Steps) -> bool | None:
    size = distinct.shape[0]
    _, generators = GivenArray(distinct).automorphisms(steps, fix_columns=True)
    if len(orbits(size, (with_its_rows(distinct, move).rows for move in generators))) > 1:
        return False
    elements = [np.array(with_its_rows(distinct, move).rows) for move in random_elements(generators, _TRIED)]
    possible = list(_possible_translations(elements))
    for start in range(min(_STARTS, len(possible))):
        chosen: list[Ints] = []
        for element in possible[start:] + possible[:start]:
            if all(np.array_equal(element[other], other[element]) for other in chosen):
                chosen.append(element)
        if len(orbits(size, (element.tolist() for element in chosen))) == 1:
            return True
    return None


def is_linear(plain: NestedArray, steps: Steps) -> bool | None:
    """None if the group is transitive, and no abelian one was found in it."""
    entries = plain.entries
    if plain.kind == DIFFERENCE_MATRIX:
        entries = plain.groups[0].subtract(entries, entries[:, :1])
    rows, counts = np.unique(entries, axis=0, return_counts=True)
    if np.ptp(counts):
        return False
    if _rows_form_a_coset(rows, plain.groups):
        return True
    # Every renaming of two or three symbols is affine.
    if plain.kind == DIFFERENCE_MATRIX or max(plain.levels) <= 3:
        return False
    return _has_a_regular_abelian_group(NestedArray(plain.kind, rows, plain.groups), steps)
