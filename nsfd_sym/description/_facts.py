"""The fields of a description, which its formats read."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from nsfd_sym.arrays import Equivalence, NestedArray
from nsfd_sym.description._short import ShortForm


@dataclass(frozen=True, repr=False)
class Facts:
    """``Description`` explains them."""

    array: NestedArray
    automorphisms: int
    generators: tuple[Equivalence, ...]
    row_orbits: list[list[int]]
    column_orbits: list[list[int]]
    short_form: ShortForm
    linear: list[bool | None]
    word_lengths: list[list[Fraction]]
    extension: Literal["found", "none", "undecided"]
    extended: NestedArray | None
    equivalent_to: list[str]
    not_equivalent_to: list[str]
