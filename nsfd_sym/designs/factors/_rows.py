"""A factor from one row of a table, with a header or without."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from nsfd_sym._errors import InputError, quoted
from nsfd_sym.designs.factors._distributions import PARAMETERS, SPELLINGS
from nsfd_sym.designs.factors._factor import Factor
from nsfd_sym.designs.factors._headings import Table
from nsfd_sym.designs.factors._words import (
    SALIB_NAMES,
    WORDS,
    factor_from_words,
    is_distribution_name,
    is_switch,
    salib_factor,
    switches,
)
from nsfd_sym.io import is_number, is_word

_YES, _NO = {"yes", "y", "true", "1", "x", "✓"}, {"no", "n", "false", "0", "", "-"}
_NAMED = {
    "categorical",
    "category",
    "qualitative",
    "nominal",
    "ordinal",
    "levels",
    "enum",
    "factor",
    "string",
}
NUMERIC_ROLES = ("low", "high", "mean", "sd", "mode", "step")
Number = Callable[[str], float]


def _switch(role: str, word: str) -> dict[str, Any]:
    if word.lower() in _YES | _NO:
        return {role: True} if word.lower() in _YES else {}
    if word.lower() not in WORDS:
        raise InputError(f"{quoted(word)} is none of {role}, {'linear, ' * (role == 'log')}yes and no")
    return switches([word])


def from_cells(cells: Mapping[str, str], more: list[str], number: Number) -> Factor:
    """From a row under a header. ``more`` are its cells past the last heading."""
    name, options = " ".join(cells["name"].split()), switches(more, number)
    for role in ("log", "calibration", "integer"):
        options |= _switch(role, cells.get(role, ""))
    kinds = [
        word
        for role in ("type", "distribution")
        if (word := cells.get(role, "").lower()) not in ("", "-", "na")
    ]
    numbers = {
        role: number(cells[role]) for role in NUMERIC_ROLES if cells.get(role, "") not in ("", "-", "NA")
    }
    if "step" in numbers:
        options["step"] = numbers.pop("step")
    special = [word for word in kinds if word not in WORDS]
    options |= {
        role: True for role, value in switches(word for word in kinds if word in WORDS).items() if value
    }
    kind, levels = (
        SPELLINGS.get(special[0], special[0]) if special else "",
        re.split(r"\s*[,;|]\s*", cells.get("levels", "")),
    )
    if len(levels) > 1 and (kind in _NAMED or "low" not in numbers):
        return Factor(name, levels=levels, calibration=options.get("calibration", False))
    bounds = [numbers[role] for role in ("low", "high") if role in numbers]
    moments = [numbers[role] for role in ("mean", "sd") if role in numbers]
    if kind in SALIB_NAMES:
        return salib_factor(
            name, kind, bounds + moments if kind == "truncnorm" else moments or bounds, **options
        )
    if kind in ("normal", "lognormal") and len(moments) == 2 and "mode" not in numbers:
        cuts: dict[str, Any] = {"min": numbers.get("low"), "max": numbers.get("high")}
        return Factor(name, distribution=(kind, *moments), **(cuts | options))
    if kind in PARAMETERS:
        if (
            kind != "triangular" and len(bounds) == 2 and not moments and bounds[0] >= bounds[1]
        ):  # these cannot be bounds
            return Factor(name, distribution=(kind, *bounds), **options)
        if not set(PARAMETERS[kind]) <= numbers.keys() or len(numbers) > len(PARAMETERS[kind]):
            raise InputError(
                f"a {kind} factor needs the columns {', '.join(PARAMETERS[kind])}, and no other numbers"
            )
        return Factor(name, distribution=(kind, *(numbers[role] for role in PARAMETERS[kind])), **options)
    if kind:
        raise InputError(
            "a factor with named levels needs them in a column levels, with | between"
            if kind in _NAMED
            else f"{quoted(kind)} is none of continuous, integer, categorical, {', '.join(PARAMETERS)}"
        )
    if moments and not bounds:
        raise InputError(
            "a mean and an sd are not bounds; add a column distribution that says normal or lognormal"
        )
    return Factor(name, number(cells.get("low", "")), number(cells.get("high", "")), **options)


def by_position(rows: Table, number: Number, notes: list[str]) -> Iterator[Factor]:
    """Without a header: the name, and what follows it in a flag; or a line of SALib's parameter file."""
    first = min(next(j for j, cell in enumerate(row) if cell) for row in rows)
    if all(
        len(row) > first + 3 and row[first].rstrip(".").isdigit() and not is_number(row[first + 1])
        for row in rows
    ):
        notes.append(f"took column {first + 1} as row numbers")
        first += 1
    table = [row[first:] for row in rows]
    if all(len(row) == 2 for row in table):  # bounds alone
        table = [[f"x{j}", *row] for j, row in enumerate(table, 1)]
    kinds = all(len(row) == 5 and row[4] in (*SALIB_NAMES, "unif", "logunif") for row in table)
    groups = all(
        len(row) == 4
        and is_word(row[3])
        and not is_switch(row[3])
        and not is_distribution_name(row[3])
        and row[3].lower() not in (*WORDS, *SALIB_NAMES, *_NAMED)
        for row in table
    )
    notes += [f"ignored column {first + 4}, as SALib's groups"] * (kinds or groups)
    for name, *words in table:
        if kinds or (len(words) == 3 and words[2] in SALIB_NAMES):
            yield salib_factor(name, words[-1], list(map(number, words[:2])))
        else:
            yield factor_from_words(" ".join(name.split()), words[: 2 if groups else None] or [""], number)


def settle_columns(header: list[str], roles: dict[str, int], body: Table, notes: list[str]) -> None:
    """Find the names' column, and tell of the columns that are not read."""
    spare = [
        j for j in range(len(header)) if j not in roles.values() and any(row[j:] and row[j] for row in body)
    ]
    if "name" not in roles:
        worded = [j for j in spare if not all(row[j:] and is_number(row[j]) for row in body)]
        if not worded:
            raise InputError("the header has no column for the name")
        roles["name"] = worded[0]
    for j in (j for j in spare if j != roles["name"]):
        # A column of scales or types under a heading that we do not know must not be lost.
        words = {row[j].lower() for row in body if row[j:]} - {""}
        free = [role for role in ("type", "distribution") if role not in roles]
        if free and all(word in (*WORDS, *_NAMED) or is_distribution_name(word) for word in words):
            roles[free[0]] = j
        else:
            notes.append(f"ignored column {j + 1}, {quoted(header[j])}")
