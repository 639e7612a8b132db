"""The generalised word-length pattern of Xu and Wu (2001), Ann. Statist. 29, 1066-1077.

A_j is defined by contrasts, but it follows from the pairs of runs. Give a column of s levels the factor
1 + (s - 1) z where two runs agree in it, and 1 - z where they do not. The mean of the product over all
ordered pairs is 1 + A_1 z + A_2 z^2 + ...
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from math import comb

import numpy as np

from nsfd_sym.arrays._nested import NestedArray


def _factor(levels: int, columns: int, agreeing: int, longest: int) -> list[int]:
    """(1 + (s - 1) z)^agreeing (1 - z)^(columns - agreeing), whose coefficients are Krawtchouk's."""

    def coefficient(j: int) -> int:
        terms = (
            (levels - 1) ** i * comb(agreeing, i) * (-1) ** (j - i) * comb(columns - agreeing, j - i)
            for i in range(j + 1)
        )
        return sum(terms)

    return [coefficient(j) for j in range(longest + 1)]


def word_lengths(array: NestedArray, longest: int) -> list[Fraction]:
    """A_1 to A_longest of the outermost array."""
    counts = Counter(array.levels)
    blocks = [array.entries[:, np.array(array.levels) == s] for s in counts]
    pairs = Counter[tuple[int, ...]]()  # by their agreements at each number of levels
    for run in range(array.shape[0]):
        pairs.update(zip(*((block == block[run]).sum(axis=1).tolist() for block in blocks), strict=True))
    total = np.zeros(longest + 1, object)
    for agreements, times in pairs.items():
        polynomial = np.array([times], object)
        for (levels, columns), agreeing in zip(counts.items(), agreements, strict=True):
            factor = np.array(_factor(levels, columns, agreeing, longest), object)
            polynomial = np.convolve(polynomial, factor)[: longest + 1]
        total += polynomial
    return [Fraction(value, array.shape[0] ** 2) for value in total[1:]]
