"""What the headings of a factor table mean, and which way round the table stands."""

from __future__ import annotations

import re
import unicodedata
from itertools import zip_longest

from nsfd_sym._errors import InputError
from nsfd_sym.io import float_value, is_number, spelling

_SUFFIX = r"(?: ?(?:bounds?|limits?|val(?:ue)?s?|level|end|grenze|wert))?"
_HEADINGS = {
    "name": r"(?:factor|variable|param(?:eter)?|input|descriptor)s?"
    r"|(?:(?:factor|var(?:iable)?|param(?:eter)?) ?)?names?",
    "low": r"(?:low(?:er|est)?|(?:x ?)?min(?:imum|imo)?|from|lo|lb|lwr|start|left|x ?l|level 1"
    rf"|von|untere?|unten|bas|basse|inf(?:erior)?|bajo){_SUFFIX}",
    "high": r"(?:high(?:er|est)?|upper|(?:x ?)?max(?:imum|imo)?|to|hi|ub|upr|end|stop|right|x ?u|level 2"
    rf"|bis|obere?|oben|haute?|sup(?:erior)?|alto){_SUFFIX}",
    "log": r"scale|scaling|log(?: ?scale)?|logarithmic",
    "calibration": r"calibration|role",
    "integer": r"(?:is )?int(?:eger)?|whole",
    "type": r"(?:(?:data|var(?:iable)?|factor) ?)?type|kind|dtype",
    "distribution": r"dist(?:ribution)?s?",
    "levels": r"levels|values|choices|categories|options",
    "mean": r"mean|mu|μ",
    "sd": r"sd|std(?: ?dev(?:iation)?)?|st ?dev|standard deviation|sigma|σ",
    "mode": r"mode|peak",
    "step": r"steps?(?: ?size)?|increment|resolution|schritt(?:weite)?",
}
#: In a title of spaced words, one of these shows that it is a header after all.
_NO_BOUNDS = re.compile(
    r"nominal|tol(?:erance)?|default|value|cent(?:er|re)|step|delta|variance|median|loc|shape|cv|error|width"
)
Table = list[list[str]]


def _plain(cell: str) -> str:
    letters = unicodedata.normalize("NFKD", re.sub(r"[(\[].*|[#:*?]", "", cell))
    return (
        re.sub(r"[\s_.-]+", " ", "".join(c for c in letters if not unicodedata.combining(c))).strip().lower()
    )


def heading_roles(row: list[str]) -> dict[str, int]:
    """Where the known headings stand."""
    roles: dict[str, int] = {}
    for j, heading in enumerate(map(_plain, row)):
        for role in (role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, heading)):
            if role in roles and role in ("low", "high"):
                raise InputError(f"the header has two columns for {role}")
            roles[role] = j
    return roles


def is_heading(row: list[str]) -> bool:
    if any(is_number(spelling(cell)) for cell in row):
        return False
    roles = heading_roles(row).keys()
    return any(needed <= roles for needed in ({"low", "high"}, {"mean", "sd"}, {"name", "levels"}))


def names_other_numbers(row: list[str], spaced: bool) -> bool:
    """Whether a line of words over the numbers is a header that we do not know, rather than a title."""
    if sum(map(bool, row)) < 2 or any(map(is_number, row)) or not all(row[-2:]):
        return False
    known = bool(heading_roles(row)) or any(_NO_BOUNDS.fullmatch(_plain(cell)) for cell in row)
    return known or not (spaced or row[0].startswith("#"))


def with_corner(rows: Table, top: int) -> None:
    """R leaves out the heading of its row names, and a comment sign may stand before the headings."""
    if rows[top][0] == "#" and all(len(row) < len(rows[top]) for row in rows[top + 1 :]):
        del rows[top][0]
    below = rows[top + 1 :]
    if (
        below
        and all(len(row) == len(rows[top]) + 1 for row in below)
        and len({row[0] for row in below}) == len(below)
    ):
        low = heading_roles(rows[top]).get("low", 0)
        if not all(is_number(row[low]) for row in below) or heading_roles(rows[top]).get("name") is None:
            rows[top].insert(0, "")


def turned(rows: Table, notes: list[str]) -> Table | None:
    """A row for each factor, if the table has a column for each."""
    if any(map(is_heading, rows)):
        return None
    top = (
        next(
            (
                i
                for i, row in enumerate(rows)
                if len(row) > 1 and all(is_number(spelling(cell)) for cell in row[1:])
            ),
            0,
        )
        - 1
    )
    if is_heading([row[0] for row in rows]):
        top = max(top, 0)
        with_corner(rows, top)
        notes.append("transposed")
        return [list(column) for column in zip_longest(*rows[top:], fillvalue="")]
    if (
        top < 0
        or len(rows) < top + 3
        or not all(is_number(spelling(cell)) for row in rows[top + 1 :] for cell in row if cell)
    ):
        return None
    names, numbers = [name for name in rows[top] if name], rows[top + 1 :]
    labels = {len(row) - len(names) for row in numbers}
    if (
        labels not in ({0}, {1})
        or any(map(is_number, names))
        or (names_other_numbers(names[1:], True) and "name" in heading_roles(names))
    ):
        return None
    columns = list(zip(*(row[-len(names) :] for row in numbers), strict=True))
    if len(numbers) > 2 and any(sorted(column, key=float_value) != list(column) for column in columns):
        raise InputError(
            f"it has a column for each factor, with {len(numbers)} rows that do not ascend from low to high"
        )
    notes.append("a column for each factor, from its first row to its last")
    return [
        ["name", "low", "high"],
        *([name, column[0], column[-1]] for name, column in zip(names, columns, strict=True)),
    ]
