"""Subspaces of a ring's additive group, such as the paper's r_m, and their cosets."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from nsfd_sym import _limits as limits
from nsfd_sym._errors import InputError
from nsfd_sym._types import Ints
from nsfd_sym.algebra import polynomials as poly
from nsfd_sym.algebra._groups import span
from nsfd_sym.algebra._linear import row_reduce
from nsfd_sym.algebra._rings import PolynomialLike, QuotientRing, RingElement


@dataclass(frozen=True, init=False)
class Subspace:
    """The span over GF(p) of some elements of a ring.

    ``element + subspace`` is a :class:`Coset`, and ``subspace * element`` another subspace.
    Iteration is in the paper's order.

    Parameters
    ----------
    ring
        The ring or field.
    generators
        Any elements. ``basis`` is their reduced echelon form, so equal spans compare equal.

    Examples
    --------
    >>> from nsfd_sym import GaloisField
    >>> field = GaloisField(8)
    >>> space = Subspace(field, ["x+1", "x^2+x"])
    >>> list(space), "x^2+1" in space, len(list(space.cosets()))
    ([0, x+1, x^2+1, x^2+x], True, 2)
    """

    ring: QuotientRing
    basis: tuple[RingElement, ...]

    def __init__(self, ring: QuotientRing, generators: Iterable[PolynomialLike]) -> None:
        p = ring.prime
        u = ring.degree
        # Highest degree first, so that reducing by the basis leaves the least member of a coset.
        rows = [poly.padded(poly.from_code(int(ring(g)), p), u)[::-1] for g in generators]
        reduced = row_reduce(np.array(rows, dtype=np.int64).reshape(-1, u), p)[0]
        codes = sorted(poly.to_code(tuple(row[::-1].tolist()), p) for row in reduced)
        object.__setattr__(self, "ring", ring)
        object.__setattr__(self, "basis", tuple(map(ring.from_code, codes)))

    @property
    def dimension(self) -> int:
        """The dimension over GF(p)."""
        return len(self.basis)

    @property
    def codes(self) -> Ints:
        """The members' codes, ascending."""
        return span(self.ring.group, [int(b) for b in self.basis], [self.ring.prime] * self.dimension)

    def cosets(self) -> Iterator[Coset]:
        """The cosets, which partition the ring, in the order of their least members."""
        leading = {b.poly.degree() for b in self.basis}
        rest = Subspace(self.ring, [f"x^{i}" for i in range(self.ring.degree) if i not in leading])
        return (Coset(offset, self) for offset in rest)

    def __contains__(self, element: PolynomialLike) -> bool:
        return not _least(self, element)

    def __iter__(self) -> Iterator[RingElement]:
        return map(self.ring.from_code, self.codes)

    def __len__(self) -> int:
        return self.ring.prime**self.dimension

    def __add__(self, offset: PolynomialLike) -> Coset:
        return Coset(offset, self)

    def __mul__(self, factor: PolynomialLike) -> Subspace:
        return Subspace(self.ring, [b * factor for b in self.basis])

    __radd__ = __add__
    __rmul__ = __mul__


def _least(subspace: Subspace, element: PolynomialLike) -> RingElement:
    """The least member of the element's coset."""
    rest = subspace.ring(element)
    for b in subspace.basis:
        rest -= b * int(rest.poly.nth(b.poly.degree()))
    return rest


@dataclass(frozen=True, init=False)
class Coset:
    """``offset + subspace``. The offset is kept as the least member, so equal cosets compare equal.

    Parameters
    ----------
    offset
        Any member.
    subspace
        The subspace that is moved.

    Examples
    --------
    >>> from nsfd_sym import GaloisField
    >>> list("x^2+1" + low_degree_subspace(GaloisField(8), 0))
    [x^2, x^2+1]
    """

    offset: RingElement
    subspace: Subspace

    def __init__(self, offset: PolynomialLike, subspace: Subspace) -> None:
        object.__setattr__(self, "offset", _least(subspace, offset))
        object.__setattr__(self, "subspace", subspace)

    @property
    def codes(self) -> Ints:
        """The members' codes, ascending."""
        return self.subspace.ring.group.add(int(self.offset), self.subspace.codes)

    def __contains__(self, element: PolynomialLike) -> bool:
        return _least(self.subspace, element) == self.offset

    def __iter__(self) -> Iterator[RingElement]:
        return map(self.subspace.ring.from_code, self.codes)

    def __len__(self) -> int:
        return len(self.subspace)


def low_degree_subspace(ring: QuotientRing, degree: int) -> Subspace:
    """The paper's r_degree: the polynomials of at most that degree.

    Parameters
    ----------
    ring
        The ring or field.
    degree
        From -1, which gives only 0, to one below the degree of the modulus.

    Returns
    -------
    Subspace
        The span of 1, x, ..., x^degree.

    References
    ----------
    Qian, Ai and Wu (2009), Ann. Statist. 37, 3616-3643, Section 3.

    Examples
    --------
    >>> from nsfd_sym import GaloisField
    >>> list(low_degree_subspace(GaloisField(16), 1))
    [0, 1, x, x+1]
    """
    if limits.whole(degree, "the degree", -1) >= ring.degree:
        raise InputError(f"{ring} has no polynomials of degree {degree}")
    return Subspace(ring, [f"x^{i}" for i in range(degree + 1)])
