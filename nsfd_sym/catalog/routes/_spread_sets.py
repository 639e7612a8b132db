"""The widest spread set that we have for a chain of layers."""

from __future__ import annotations

from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.constructions import append_field, bordered_spread_set, field_spread_set, stored_borders
from nsfd_sym.search import find_border


class SpreadSet(NamedTuple):
    basis: Ints
    name: str


@lru_cache(maxsize=256)
def spread_set(p: int, sizes: tuple[int, ...], dimension: int) -> SpreadSet | None:
    """One of that dimension whose leading blocks of these sizes are invertible, if one is known."""
    ascending = sorted(set(sizes))
    m = ascending[0]
    if dimension > m:
        return None
    if len(ascending) == 1:
        return SpreadSet(field_spread_set(p, m)[:dimension], "multiplication table")
    if p == 2:
        return SpreadSet(bordered_spread_set(m, ascending[-1])[:dimension], "bordering")
    basis = field_spread_set(p, m)[:dimension]
    names = []
    rng = np.random.default_rng(0)
    stored = stored_borders().get((p, m))  # of use only while the basis is still a corner of it
    for low, high in pairwise(ascending):
        if high - low >= dimension:
            basis = append_field(basis, p, high - low)
            stored = None
            names.append("appended field")
        elif stored is not None and high <= stored.shape[1]:
            basis = stored[:dimension, :high, :high]
            names.append("border search (stored witness)")
        else:
            for _ in range(low, high):
                if (larger := find_border(basis, p, rng)) is None:
                    return None
                basis = larger
            stored = None
            names.append("border search")
    return SpreadSet(basis, " and ".join(dict.fromkeys(names)))


def widest_spread_set(p: int, sizes: tuple[int, ...], most: int) -> SpreadSet:
    """The known one of the largest dimension up to ``most``. Dimension one always has one."""
    return next(filter(None, (spread_set(p, sizes, d) for d in range(min(most, *sizes), 0, -1))))
