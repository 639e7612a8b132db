"""Symmetries to prescribe: a group that fixes every column, and a *turn* that permutes the columns.

The rows are blocks, each a copy of an abelian group D. Its translations fix each column up to a
constant: v(d + i) = v(i) + χ(d), for an additive χ of the column's own. The turn moves the blocks in
cycles and applies an automorphism of D. In a difference matrix it may also apply an automorphism of the
symbols, and add constants to rows. Circulant and bordered circulant blocks, group-developed matrices,
multipliers, linear arrays and the arrays that difference matrices develop into are all of this form.

Every symmetry is held as a permutation of the pairs (row, value), numbered row * s + value.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd
from typing import NamedTuple

import numpy as np

from nsfd_sym._errors import LimitError
from nsfd_sym._types import Ints
from nsfd_sym.algebra import (
    AbelianGroup,
    abelian_groups,
    automorphism_generators,
    divisors,
    homomorphisms,
    span,
)
from nsfd_sym.search.matrices._columns import Choices
from nsfd_sym.search.matrices._problem import Alphabet, Problem
from nsfd_sym.search.matrices._words import loop

CHARACTERS = 64  # maps χ tried at once, at the least
_WORD = 24  # generators multiplied for a random automorphism
_PROBES = 6  # random columns on which the period of a turn is measured
_BORDERS = (0, 0, 0, 1, 1, 2, 3)  # blocks that the long cycles of a turn leave over


class Symmetry(NamedTuple):
    """``turns[kind][k]`` is the k-th power of the turn on the columns of that kind.

    The last power is the first that fixes them all.
    """

    block: AbelianGroup
    turns: list[Ints]


def read_backwards(turns: Ints, symbols: int) -> tuple[Ints, Ints]:
    """Under turn k, a column v gets ``values[k, i, v[source[k, i]]]`` in row i. Gives values and source."""
    tables = turns.reshape(len(turns), -1, symbols)
    source = np.argsort(tables[:, :, 0] // symbols, axis=1)
    values = np.take_along_axis(tables, source[:, :, None], 1) % symbols
    return values.astype(np.int32), source


def turned(alphabet: Alphabet, turns: Ints, columns: Ints) -> Ints:
    """``[n, k]`` is column n under turn k, with its first row made zero."""
    values, source = read_backwards(turns, alphabet.size)
    images = values[np.arange(len(turns))[:, None], np.arange(columns.shape[1]), columns[:, source]]
    return alphabet.minus[images, images[:, :, :1]]


def _powers(table: Ints) -> list[Ints]:
    powers = [np.arange(len(table))]
    while not np.array_equal(following := table[powers[-1]], powers[0]):
        powers.append(following)
    return powers


def _random_automorphism(generators: Ints, period: int | None, rng: np.random.Generator) -> tuple[Ints, int]:
    """One whose order divides the period, if that is given; and its order."""
    table = np.arange(generators.shape[1])
    for index in rng.integers(len(generators), size=_WORD + rng.integers(2)):
        table = generators[index][table]
    powers = _powers(table)
    order = gcd(len(powers), period or len(powers))
    return powers[len(powers) // order % len(powers)], order


def _sometimes(automorphism: Ints, rng: np.random.Generator) -> Ints:
    """Or else the identity."""
    return automorphism if rng.random() < 0.6 else np.arange(len(automorphism))


def _element_or_zero(order: int, rng: np.random.Generator) -> int:
    return int(rng.integers(order) * rng.integers(2))


def _cycle_lengths(count: int, period: int, rng: np.random.Generator) -> Iterator[int]:
    """Lengths that add up to ``count``: mostly the whole period, and divisors of it for a border."""
    whole = max(count // period - (rng.random() < 0.2), 0)
    yield from [period] * whole
    count -= whole * period
    while count:
        fitting = [d for d in divisors(period) if d <= count]
        length = fitting[-1] if rng.random() < 0.6 else int(rng.choice(fitting))
        count -= length
        yield length


def _random_characters(alphabet: Alphabet, block: AbelianGroup, count: int, rng: np.random.Generator) -> Ints:
    """The tables of that many maps χ."""
    images = rng.choice(homomorphisms(block, alphabet.group, CHARACTERS, rng), count)
    return span(alphabet.group, images.T, block.factors).T


class _Turn(NamedTuple):
    """The row i goes to ``row[i]``, and its value v to ``automorphism[v] + added[i]``."""

    row: Ints
    automorphism: Ints
    added: Ints


def _random_period(blocks: list[int], rng: np.random.Generator) -> int:
    """One that suits the blocks of some layer, but for a border."""
    cycled = max(int(rng.choice(blocks)) - int(rng.choice(_BORDERS)), 1)
    return int(rng.choice(divisors(cycled)[1:] or [2, 3]))


def _random_turn(problem: Problem, block: AbelianGroup, rng: np.random.Generator) -> _Turn:
    """Its map of the values is for a difference matrix. An orthogonal array uses only that of the rows."""
    alphabet = problem.alphabets[0]
    blocks = [size // block.order for size in problem.part_sizes if size]

    # The period: in a third of the cases, that of an automorphism of the symbols.
    identity = np.arange(alphabet.size)[None]
    generators = alphabet.automorphisms.generators if problem.row_constants else identity
    of_symbols, period = _random_automorphism(generators, None, rng)
    if period == 1 or rng.integers(3):
        period = _random_period(blocks, rng)
        of_symbols = _random_automorphism(generators, period, rng)[0]

    # What happens inside every block.
    inside = np.zeros(1, np.int64)
    if block.order > 1:
        inside = _sometimes(_random_automorphism(automorphism_generators(block), period, rng)[0], rng)
    slope = _random_characters(alphabet, block, 1, rng)[0] * rng.integers(2)

    # The blocks move in cycles. Closing one may add a constant and a translation, as in a negacyclic
    # matrix. All cycles of the full period close alike.
    def random_closing() -> tuple[int, int]:
        return _element_or_zero(alphabet.size, rng), _element_or_zero(block.order, rng)

    full_closing = random_closing()
    rows: list[Ints] = []
    added: list[Ints] = []
    for count in blocks:
        for length in _cycle_lengths(count, period, rng):
            first = len(rows)
            for following in range(first + 1, first + length):
                rows.append(following * block.order + inside)
                added.append(slope)
            constant, translation = full_closing if length == period else random_closing()
            rows.append(first * block.order + block.add(inside, translation))
            added.append(alphabet.plus[slope, constant])
    return _Turn(np.concatenate(rows), _sometimes(of_symbols, rng), np.concatenate(added))


def _until_it_returns(
    alphabet: Alphabet, block: AbelianGroup, turn: Ints, longest: int, rng: np.random.Generator
) -> Ints | None:
    """The turn's powers, up to the first that fixes some random columns; or None past ``longest``."""
    blocks = len(turn) // (alphabet.size * block.order)
    characters = _random_characters(alphabet, block, _PROBES, rng)
    leaders = rng.integers(alphabet.size, size=(_PROBES, blocks, 1))
    probes = alphabet.plus[leaders, characters[:, None]].reshape(_PROBES, -1)
    powers = [np.arange(len(turn))]
    for _ in range(longest):
        powers.append(turn[powers[-1]])
    images = turned(alphabet, np.array(powers), probes)
    returns = np.flatnonzero((images == images[:, :1]).all(axis=(0, 2)))
    return np.array(powers[: returns[1] + 1]) if len(returns) > 1 else None


def random_symmetry(problem: Problem, rng: np.random.Generator) -> Symmetry | None:
    """None if the turn's period is longer than any orbit of columns can be."""
    order = 1 if rng.random() < 0.3 else int(rng.choice(divisors(gcd(*problem.part_sizes))))
    groups = abelian_groups(order)
    block = groups[0] if rng.random() < 0.5 else groups[rng.integers(len(groups))]
    # At strength three, orbits that fit in pairs need not fit together.
    if problem.strength > 2 or rng.integers(4) == 0:
        identities = [np.arange(problem.rows[0] * alphabet.size) for alphabet in problem.alphabets]
        return Symmetry(block, [np.array([identity, identity]) for identity in identities])
    turn = _random_turn(problem, block, rng)
    turns = []
    for alphabet in problem.alphabets:
        values = np.arange(alphabet.size)
        if problem.row_constants:
            values = alphabet.plus[turn.added[:, None], turn.automorphism]
        pairs = (turn.row[:, None] * alphabet.size + values).ravel()
        if (powers := _until_it_returns(alphabet, block, pairs, problem.bound.columns, rng)) is None:
            return None
        turns.append(powers)
    return Symmetry(block, turns)


@loop
def _tie_rows(generators: Ints, b: int, s: int) -> tuple[Ints, Ints, Ints]:
    """The ``Choices`` of the columns that these permutations fix: unions of orbits that meet no row twice.

    The first row is zero. If no column is fixed, it has no value at all.
    """
    leader = np.zeros(b, np.int64) - 1
    values = np.zeros((b, s), np.uint8)
    counts = np.zeros(b, np.int64)
    orbit = np.zeros(b, np.int64)  # the rows that the orbit of one pair (row, value) has met
    held = np.zeros(b, np.int64)  # [row]: its value in that orbit, or -1
    for row in range(b):
        if leader[row] >= 0:
            continue
        for value in range(s if row else 1):
            for i in range(b):
                held[i] = -1
            orbit[0] = row
            held[row] = value
            size = 1
            done = 0
            consistent = True
            while done < size:
                for n in range(len(generators)):
                    i, g = divmod(generators[n, orbit[done] * s + held[orbit[done]]], s)
                    if held[i] < 0:
                        orbit[size] = i
                        held[i] = g
                        size += 1
                    consistent &= held[i] == g
                done += 1
            for k in range(size):
                leader[orbit[k]] = row
                if k > 0:
                    values[orbit[k], value] = held[orbit[k]]
            if consistent:
                values[row, counts[row]] = value
                counts[row] += 1
        if not counts[row]:
            counts[0] = 0
            break
    return leader, values, counts


def _closing_maps(problem: Problem, alphabet: Alphabet, order: int, rng: np.random.Generator) -> Ints:
    """Renamings of the symbols by which a column may differ from its image at the end of its orbit.

    They are the constants. In an orthogonal array each column may also have an automorphism of its own,
    whose order divides the given one.
    """
    if problem.row_constants or order == 1:
        return alphabet.plus
    try:
        automorphism, found = _random_automorphism(alphabet.automorphisms.generators, order, rng)
    except LimitError:  # the group has too many subgroups like its kernels
        return alphabet.plus
    return alphabet.plus if found == 1 else np.concatenate([alphabet.plus, alphabet.plus[:, automorphism]])


def orbit_shapes(
    problem: Problem, kind: int, symmetry: Symmetry, characters: int, rng: np.random.Generator
) -> Iterator[tuple[int, Choices]]:
    """Each way for a column to lie in an orbit: the orbit's length, and the choices left to its rows."""
    alphabet = problem.alphabets[kind]
    block = symmetry.block
    turns = symmetry.turns[kind]
    b = problem.rows[0]
    s = alphabet.size
    period = len(turns) - 1

    closings = []  # for each length, that power of the turn followed by each renaming
    for length in divisors(period):
        renamings = _closing_maps(problem, alphabet, period // length, rng)
        if np.array_equal(turns[length], turns[0]):
            renamings = renamings[:1]
        values = turns[length] % s
        closings += [(length, closing) for closing in turns[length] - values + renamings[:, values]]

    within = np.arange(b) % block.order
    generators = np.cumprod((1, *block.factors[:-1])) % block.order
    translated = np.arange(b) - within + block.add(within, generators[:, None])
    for images in homomorphisms(block, alphabet.group, characters, rng):
        translations = (s * translated[:, :, None] + alphabet.plus[images][:, None]).reshape(len(images), -1)
        for length, closing in closings:
            leader, values, counts = _tie_rows(np.concatenate([translations, closing[None]]), b, s)
            if counts[0]:
                yield length, Choices(leader, values, counts, np.full(b, -1), np.full(s, -1))
