"""Print millions of numbers at once, several times faster than Python's own formatting."""

from __future__ import annotations

from functools import cache

import numpy as np

from nsfd_sym._types import Floats, Ints


@cache
def _four_digits() -> Ints:
    return np.array([f"{n:04d}" for n in range(10_000)], dtype="S4").view(np.uint32)


def scientific_rows(values: Floats) -> list[str]:
    """Each row as text, with a comma after every number, in the form -1.234567890123e-04."""
    size = np.abs(values)
    if not ((size > 1e-98) & (size < 1e98)).all():
        return ["".join(f"{value:.12e}," for value in row) for row in values.tolist()]
    exponent = np.floor(np.log10(size) + 1e-13).astype(np.int64)
    rest = np.rint(size * (10.0 ** np.arange(112, -88, -1))[exponent + 100]).astype(np.int64)
    words = np.empty((*values.shape, 5), dtype=np.uint32)
    for place in (3, 2, 1):
        rest, group = np.divmod(rest, 10_000)
        words[..., place] = _four_digits()[group]
    words[..., 0] = np.array([f"{sign}{n}." for sign in (",\0", ",-") for n in range(10)], "S4").view(
        np.uint32
    )[rest + 10 * (values < 0)]
    words[..., 4] = np.array([f"e{n:+03d}" for n in range(-99, 100)], "S4").view(np.uint32)[exponent + 99]
    return [row.tobytes()[1:].replace(b"\0", b"").decode() + "," for row in words]
