"""Border a twisted field, with the Frobenius map F as a prescribed symmetry.

Albert's product A(c) y = c y + λ F^i(c) F^j(y) commutes with F. So does a border whose column b(c) and
row y -> Tr(d(c) y) have combinations of the powers of F as b and d, and whose corner is a multiple of
Tr(c). These are so few that all are tried, and the conditions at a whole orbit of c fall together.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import digits, inverse, projective_points, rank
from nsfd_sym.constructions import evaluate, field_spread_set


def _frobenius_powers(field: Ints, p: int) -> Ints:
    """Column k of F is the p-th power of the k-th element of the basis."""
    frobenius = np.column_stack(
        [np.linalg.matrix_power(matrix.astype(object), p)[:, 0] % p for matrix in field]
    )
    return np.array([np.linalg.matrix_power(frobenius, k) % p for k in range(len(field))], dtype=np.int64)


def _twisted_fields(field: Ints, powers: Ints, p: int) -> Iterator[Ints]:
    points = projective_points(p, len(field))
    for left, right, scalar in product(powers[1:], powers[1:], range(1, p)):
        spread_set = (field + scalar * evaluate(field, left.T, p) @ right) % p
        if all(rank(matrix, p) == len(field) for matrix in evaluate(spread_set, points, p)):
            yield spread_set


def twisted_border(p: int, m: int) -> Ints | None:
    """A spread set of dimension m and size m + 1, or None if there is none of this form."""
    field = field_spread_set(p, m)
    points = projective_points(p, m)
    powers = _frobenius_powers(field, p)
    trace = field.trace(axis1=1, axis2=2) % p
    pairing = trace @ field % p
    combinations = digits(np.arange(p**m), p, m)
    conjugates = np.einsum("kij,cj->cki", powers, points) % p
    for spread_set in _twisted_fields(field, powers, p):
        inverses = np.stack([inverse(matrix, p) for matrix in evaluate(spread_set, points, p)])
        # For each c, the form in d and b that the corner must avoid.
        forms = conjugates @ pairing @ inverses @ conjugates.swapaxes(1, 2) % p
        values = combinations @ forms @ combinations.T % p
        for corner in range(p):
            avoided = (values != corner * (points @ trace)[:, None, None] % p).all(axis=0)
            for d, b in combinations[np.argwhere(avoided)[:1]]:
                larger = np.pad(spread_set, [(0, 0), (0, 1), (0, 1)])
                larger[:, :m, m] = evaluate(powers, b, p).T
                larger[:, m, :m] = evaluate(powers, d, p).T @ pairing % p
                larger[:, m, m] = corner * trace % p
                return larger
    return None
