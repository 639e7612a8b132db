"""Hadamard matrices, written additively: 0 stands for +1, and 1 for -1."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import PreconditionError, UndecidedError
from nsfd_sym._types import Ints
from nsfd_sym.algebra import as_ring, divisors, factorize
from nsfd_sym.arrays import NestedArray, checked, difference_matrix
from nsfd_sym.constructions._store import stored_sequences


def is_prime_power(n: int) -> bool:
    return len(factorize(n)) == 1


def character_table(q: int) -> Ints:
    """χ(a - b) for all a and b of GF(q), where χ is 1 on squares, -1 on the others and 0 at zero."""
    ring = as_ring(q)
    elements = np.arange(q)
    character = np.full(q, -1, dtype=np.int8)
    character[ring.products().diagonal()] = 1
    character[0] = 0
    return character[ring.group.subtract(elements[:, None], elements)]


def _paley(q: int) -> Ints:
    """From the conference matrix of GF(q): of order q + 1 if it is skew, and 2(q + 1) if it is symmetric."""
    conference = np.pad(character_table(q), (1, 0), constant_values=1)
    unit = np.eye(q + 1, dtype=np.int8)
    conference[0, 0] = 0
    if q % 4 == 3:
        conference[1:, 0] = -1
        return conference + unit
    return np.block([[conference + unit, conference - unit], [conference - unit, -conference - unit]])


def _four_circulants(length: int) -> Ints:
    """The array of Goethals and Seidel, on four sequences whose periodic autocorrelations add up to zero."""
    signs = np.where(np.array(list(map(list, stored_sequences()[length]["signs"]))) == "+", 1, -1)
    a, b, c, d = signs[:, (np.arange(length) - np.arange(length)[:, None]) % length]
    b_, c_, d_ = (block.T[:, ::-1] for block in (b, c, d))
    b, c, d = (block[:, ::-1] for block in (b, c, d))
    return np.block([[a, b, c, d], [-b, a, d_, -c_], [-c, -d_, a, b_], [-d, c_, -b_, a]])


class HadamardRoute(NamedTuple):
    name: str
    signs: Callable[[], Ints]


@cache
def hadamard_route(order: int) -> HadamardRoute | None:
    if order == 2:
        return HadamardRoute("Sylvester", lambda: np.array([[1, 1], [1, -1]], dtype=np.int8))
    if order % 4:
        return None
    for small in divisors(order)[1:-1]:
        if (first := hadamard_route(small)) and (second := hadamard_route(order // small)):
            name = " times ".join(
                dict.fromkeys([*first.name.split(" times "), *second.name.split(" times ")])
            )
            return HadamardRoute(name, partial(_product, first, second))
    for q in (order - 1, order // 2 - 1):
        if is_prime_power(q) and q * q <= limits.CELLS.most and (q + 1 == order or q % 4 == 1):
            return HadamardRoute("Paley", partial(_paley, q))
    if record := stored_sequences().get(order // 4):
        return HadamardRoute(record["provenance"]["source"], partial(_four_circulants, order // 4))
    return None


def _product(first: HadamardRoute, second: HadamardRoute) -> Ints:
    return np.kron(first.signs(), second.signs())


def hadamard_matrix(order: int, *, check: bool = True) -> NestedArray:
    """A Hadamard matrix, as a D(n, n, 2) whose first row and column are zero.

    Parameters
    ----------
    order
        n: 2, or a multiple of 4. The first that is missing is 268.
    check
        Whether to check the ingredients and the result by counting.

    Returns
    -------
    NestedArray
        Without its first column it is an OA(n, n - 1, 2).

    Notes
    -----
    It is a Kronecker product of smaller ones, or comes from the squares of a field of order n - 1 or
    n/2 - 1, or from four stored circulant blocks: Williamson's matrices, or Turyn-type sequences.

    References
    ----------
    Paley (1933), J. Math. Phys. 12, 311-320. Williamson (1944), Duke Math. J. 11, 65-81.

    Hedayat, Sloane and Stufken (1999), *Orthogonal Arrays*, Springer, Chapter 7.

    Examples
    --------
    >>> matrix = hadamard_matrix(12)
    >>> print(matrix, matrix.provenance["construction"])
    D(12,12,2) Hadamard matrix (Paley)
    """
    if limits.whole(order, "the order", 2) > 2 and order % 4:
        raise PreconditionError(
            f"the order of a Hadamard matrix is 2 or a multiple of 4, and {order} is neither"
        )
    limits.enforce_shape(order, order)
    if (route := hadamard_route(order)) is None:
        raise UndecidedError(f"the package has no construction for a Hadamard matrix of order {order}")
    signs = route.signs()
    normal = signs * signs[0] * signs[:, :1] * signs[0, 0]
    matrix = difference_matrix((normal < 0).astype(np.int8), 2)
    return checked(matrix, check, construction=f"Hadamard matrix ({route.name})")
