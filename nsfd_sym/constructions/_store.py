"""The store: matrices, arrays, sequences and borders that no formula gives.

``store.json`` holds them, and ``docs/store.md`` describes its records. Each has a provenance, which is
either a publication or a search that ``nsfd catalog --regenerate`` repeats.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from nsfd_sym._types import Ints
from nsfd_sym.algebra import AbelianGroup, factorize
from nsfd_sym.arrays import Kind, Layer, NestedArray

_SYMBOLS = "0123456789abcdefghijklmnopqrstuvwxyz"


@cache
def standard_group(levels: int) -> AbelianGroup:
    """The product of the additive groups of the fields whose orders make up ``levels``."""
    return AbelianGroup(p for p, e in factorize(levels).items() for _ in range(e))


def symbol_lines(table: Iterable[Sequence[int] | Ints]) -> list[str]:
    """Text for each line of the table: a character for each symbol, or numbers if they are large."""
    lines = [list(line) for line in table]
    if max(map(max, lines)) < len(_SYMBOLS):
        return ["".join(_SYMBOLS[symbol] for symbol in line) for line in lines]
    return [" ".join(map(str, line)) for line in lines]


def line_symbols(line: str) -> Ints:
    """The reverse of :func:`symbol_lines`, for one line."""
    if " " in line:
        return np.array(line.split(), dtype=np.int64)
    return np.array([_SYMBOLS.index(character) for character in line])


def developed(base: Ints, shifts: Iterable[Sequence[int] | Ints], levels: Sequence[int]) -> Ints:
    """The base rows plus all sums of the shifts. The base rows run fastest, then the first shift."""
    groups = [standard_group(s) for s in levels]
    rows = base
    for shift in shifts:
        translates = [rows]
        while True:
            moved = np.column_stack(
                [
                    group.add(column, a)
                    for group, column, a in zip(groups, translates[-1].T, shift, strict=True)
                ]
            )
            if np.array_equal(moved, rows):
                break
            translates.append(moved)
        rows = np.concatenate(translates)
    return rows


class Parameters(NamedTuple):
    """The key of a stored array. ``levels`` has each kind of column: its levels by layer, and how many."""

    kind: Kind
    strength: int
    rows: tuple[int, ...]
    levels: tuple[tuple[tuple[int, ...], int], ...]
    group: tuple[int, ...] | None

    def chains(self) -> list[tuple[int, ...]]:
        """For each column, its levels in each layer."""
        return [chain for chain, count in self.levels for _ in range(count)]


def parameters_of(record: Mapping[str, Any]) -> Parameters:
    levels = tuple((tuple(chain), count) for chain, count in record["levels"])
    group = tuple(record["group"]) if "group" in record else None
    return Parameters(record["kind"], record.get("strength", 2), tuple(record["rows"]), levels, group)


@dataclass(frozen=True)
class Stored:
    """A record of the store's ``arrays``."""

    record: Mapping[str, Any]

    @property
    def parameters(self) -> Parameters:
        return parameters_of(self.record)

    @property
    def origin(self) -> str:
        """The provenance in a few words."""
        provenance = self.record["provenance"]
        if provenance["by"] == "search":
            return f"our search for {provenance['method']}"
        return provenance["source"]

    def base_rows(self) -> Ints:
        return np.array([line_symbols(line) for line in self.record["columns"]]).T

    def array(self) -> NestedArray:
        """Not checked. Base rows that a ``cycle`` develops are left to :func:`square_route`."""
        key = self.parameters
        chains = key.chains()
        outer = [chain[0] for chain in chains]
        entries = developed(self.base_rows(), self.record.get("shifts", ()), outer)
        groups = tuple(AbelianGroup(key.group) if key.group else standard_group(s) for s in outer)
        layers = tuple(
            Layer(
                layer["rows"],
                [standard_group(chain[i]) for chain in chains],
                map(line_symbols, layer["collapse"]),
            )
            for i, layer in enumerate(self.record.get("layers", ()), 1)
        )
        return NestedArray(key.kind, entries, groups, layers, {"construction": self.origin}, key.strength)


@cache
def store_content() -> dict[str, Any]:
    return json.loads(files(__package__).joinpath("store.json").read_text("utf-8"))


@cache
def stored_arrays() -> dict[Parameters, Stored]:
    """Every stored matrix and array. Two records with the same parameters are an error."""
    arrays: dict[Parameters, Stored] = {}
    for record in store_content()["arrays"]:
        key = parameters_of(record)
        if key in arrays:
            raise ValueError(f"the store has two records for {key}")
        arrays[key] = Stored(record)
    return arrays


@cache
def stored_sequences() -> dict[int, Mapping[str, Any]]:
    """By their length: four sequences of signs whose periodic autocorrelations add up to zero."""
    return {record["length"]: record for record in store_content()["sequences"]}


@cache
def stored_borders() -> dict[tuple[int, int], Ints]:
    """For (p, m): a spread set of dimension m, whose leading blocks from size m on are all invertible."""
    return {
        (record["prime"], record["inner"]): np.array(
            [[line_symbols(row) for row in matrix.split()] for matrix in record["pencil"]]
        )
        for record in store_content()["witnesses"]
    }
