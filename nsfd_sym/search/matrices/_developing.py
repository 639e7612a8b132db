"""Find a plain orthogonal array of strength two through a difference matrix, which has far fewer rows.

Add each element of the group to each row of a D(b, c, s): that gives c columns in b * s runs. Columns
that depend only on the matrix's row may be added, if they form an array of b runs (Wang and Wu 1991,
J. Amer. Statist. Assoc. 86, 450-456). A failure here proves nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import abelian_groups
from nsfd_sym.search._clock import OutOfSteps, Steps
from nsfd_sym.search.matrices._arrays import ArrayProblem, interval_alphabet
from nsfd_sym.search.matrices._matrices import MatrixProblem
from nsfd_sym.search.matrices._prescribed import wider_arrays
from nsfd_sym.search.matrices._problem import Alphabet, Problem

_TRY_STEPS = 20_000  # Python's own work for one choice of levels
_SPARE_STEPS = 10_000_000  # to go on for more columns, once there are enough
_TRIES = 3  # into which a case's steps are divided


def _at_least(problem: Problem, width: int, most: int, rng: np.random.Generator, steps: Steps) -> Ints | None:
    """With prescribed symmetry. It has up to ``most`` columns, if they come quickly."""
    columns = None
    for columns in wider_arrays(problem, width - 1, rng, steps):
        if len(columns) >= min(most, problem.bound.columns):
            break
        steps.shorten(_SPARE_STEPS)
    return None if columns is None else columns[:most]


def _problem_of(runs: int, levels: list[int]) -> ArrayProblem:
    kinds = [(s, len(list(alike))) for s, alike in groupby(levels)]
    return ArrayProblem.of([runs], [(s,) for s, _ in kinds], [count for _, count in kinds[:-1]], 2)


def _may_exist(runs: int, levels: list[int]) -> bool:
    return not levels or _problem_of(runs, levels).bound.columns >= len(levels)


def _on_the_rows(runs: int, levels: list[int], rng: np.random.Generator, steps: Steps) -> Ints | None:
    """An array with just these columns."""
    if len(levels) < 2:
        return np.array([interval_alphabet((s,)).in_turn(runs) for s in levels], np.uint8).reshape(-1, runs)
    columns = plain_array(_problem_of(runs, levels), len(levels), rng, steps)
    return None if columns is None else columns[: len(levels)]


def _developed(problem: ArrayProblem, width: int, rng: np.random.Generator, steps: Steps) -> Ints | None:
    """``width`` columns or more. The matrix has the levels of a random column."""
    steps.take(_TRY_STEPS)
    levels = [problem.alphabet(j).size for j in range(width)]
    chosen = int(rng.integers(width))
    s = levels[chosen]
    b = problem.rows[0] // s
    start = problem.first_alike(chosen)
    count = problem.kinds[:width].count(problem.kinds[chosen])

    def left_to_the_rows(matrix_width: int) -> list[int]:
        return levels[:start] + levels[start + min(matrix_width, count) :]

    groups = abelian_groups(s)
    group = groups[0] if rng.random() < 0.7 else groups[rng.integers(len(groups))]
    matrices = MatrixProblem((b,), (Alphabet(group),))
    enough = (c for c in range(1, matrices.bound.columns + 1) if _may_exist(b, left_to_the_rows(c)))
    if (least := next(enough, None)) is None:
        return None
    most = b if start + count == width else count  # only the last kind may have more than its count
    matrix: Ints | None = matrices.root
    if matrices.bound.columns > 1:
        matrix = _at_least(matrices, least, most, rng, steps.share(0.8 * steps.left))
    if matrix is None or (rest := _on_the_rows(b, left_to_the_rows(len(matrix)), rng, steps)) is None:
        return None
    developed = matrices.alphabets[0].plus[matrix].reshape(len(matrix), -1)
    rest = rest.repeat(s, axis=1)
    return np.concatenate([rest[:start], developed, rest[start:]])


def plain_array(problem: ArrayProblem, width: int, rng: np.random.Generator, steps: Steps) -> Ints | None:
    """``width`` columns or more: through a matrix with half of the steps, or else directly."""
    if problem.strength == 2:
        with suppress(OutOfSteps):
            if (columns := _developed(problem, width, rng, steps.share(steps.left / 2))) is not None:
                return columns
    return _at_least(problem, width, problem.bound.columns, rng, steps.share(steps.left))


def wider_developed_arrays(
    problem: ArrayProblem, beat: int, rng: np.random.Generator, steps: Steps
) -> Iterator[Ints]:
    """Ever wider arrays of more than ``beat`` columns, until the steps run out or it seems useless."""
    share = steps.left / _TRIES
    with suppress(OutOfSteps):
        for _ in range(4 * problem.bound.columns):
            width = max(beat + 1, sum(problem.counts) + 1)
            steps.take(0)
            with suppress(OutOfSteps):
                if (columns := _developed(problem, width, rng, steps.share(share))) is not None:
                    yield columns
                    beat = len(columns)
