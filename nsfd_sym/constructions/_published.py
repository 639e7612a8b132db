"""The published difference matrices that have as many rows as symbols."""

from __future__ import annotations

from functools import cache

from nsfd_sym import _limits as limits
from nsfd_sym._errors import UndecidedError
from nsfd_sym.arrays import DIFFERENCE_MATRIX, NestedArray, checked
from nsfd_sym.constructions._order_twelve import dulmage_johnson_mendelsohn_matrix
from nsfd_sym.constructions._store import Stored, stored_arrays


@cache
def _by_order() -> dict[int, Stored]:
    return {
        key.rows[0]: stored
        for key, stored in stored_arrays().items()
        if key.kind == DIFFERENCE_MATRIX and key.chains()[0] == key.rows
    }


def published_orders() -> dict[int, int]:
    """For each order that has a published matrix, its columns."""
    return {12: 6} | {order: len(stored.record["columns"]) for order, stored in _by_order().items()}


def published_matrix(order: int, *, check: bool = True) -> NestedArray:
    """A D(s, c, s) from the literature, with more columns than the product over the primes of s has.

    Parameters
    ----------
    order
        s: one of 12, 21, 24, 28, 33, 35, 36, 39, 44, 45, 48, 51, 52, 55, 56, 60 and 75.
    check
        Whether to check the ingredients and the result by counting.

    Returns
    -------
    NestedArray
        Its provenance names the source. It gives c - 1 orthogonal Latin squares.

    References
    ----------
    Colbourn and Dinitz (2007), *Handbook of Combinatorial Designs*, second edition, Section III.3.

    Abel (2013), Existence of five MOLS of orders 18 and 60, J. Combin. Des., doi:10.1002/jcd.21384.

    Examples
    --------
    >>> print(published_matrix(24))
    D(24,8,24)
    """
    if limits.whole(order, "the order") not in published_orders():
        listed = ", ".join(map(str, published_orders()))
        raise UndecidedError(f"no matrix of order {order} is stored; the orders are {listed}")
    if order == 12:
        return dulmage_johnson_mendelsohn_matrix(check=check)
    return checked(_by_order()[order].array(), check)
