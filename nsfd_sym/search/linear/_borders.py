"""Bordering in odd characteristic, where it is a search.

Give A(c) one more column b(c), one more row d(c) and a corner e(c), all linear in c. The larger
matrix is invertible exactly when e(c) - d(c) A(c)^-1 b(c) is not zero. For a fixed b that value is
linear in (d, e), so the values at all points c form a linear code, and a border is a word of it
without a zero. Such a word is sought by information sets: fix as many coordinates as the code has
dimensions to nonzero values, and test the others.
"""

from __future__ import annotations

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import inverse, projective_points, row_reduce
from nsfd_sym.constructions import evaluate

_WORDS = 4096  # tried for each choice of b
_ROUNDS = 100  # choices of b
_WORTH_TRYING = 0.1  # expected successes


def _hopeless(p: int, count: int, size: int, rounds: int) -> bool:
    """Whether the expected number of successes is too small to try."""
    points = (p**count - 1) // (p - 1)
    fixed = count * (size + 1)
    log_chance = (points - fixed) * np.log1p(-1 / p)  # that a word is nonzero at all other points
    return log_chance + np.log(_WORDS * rounds) < np.log(_WORTH_TRYING)


def find_border(spread_set: Ints, p: int, rng: np.random.Generator, rounds: int = _ROUNDS) -> Ints | None:
    """The spread set with one more row and column, or None if none was found. None proves nothing."""
    count, size, _ = spread_set.shape
    if _hopeless(p, count, size, rounds):
        return None
    points = projective_points(p, count)
    inverses = np.stack([inverse(matrix, p) for matrix in evaluate(spread_set, points, p)])
    unknowns = count * (size + 1)
    for _ in range(rounds):
        column = rng.integers(p, size=(count, size))
        solved = np.einsum("nij,nj->ni", inverses, points @ column % p) % p
        terms = np.column_stack([-solved, np.ones(len(points), dtype=np.int64)])
        code = (points[:, :, None] * terms[:, None, :]).reshape(len(points), unknowns).T % p
        # The identity beside the code records which (d, e) gives each reduced row.
        reduced, pivots = row_reduce(
            np.hstack([rng.permutation(code, axis=1), np.eye(unknowns, dtype=np.int64)]), p
        )
        basis = reduced[np.array(pivots) < len(points)]
        words = rng.integers(1, p, size=(_WORDS, len(basis))) @ basis % p
        if len(full := np.flatnonzero(words[:, : len(points)].all(axis=1))):
            larger = np.zeros((count, size + 1, size + 1), dtype=np.int64)
            larger[:, :size, :size] = spread_set
            larger[:, :size, size] = column
            larger[:, size] = words[full[0], len(points) :].reshape(count, size + 1)
            return larger
    return None
