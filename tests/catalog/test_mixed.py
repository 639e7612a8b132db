"""Plain arrays beside the published sizes."""

import tomllib
from pathlib import Path

import pytest
import reference

import nsfd_sym as ns

PUBLISHED = tomllib.loads((Path(__file__).parents[2] / "docs/_ext/published_sizes.toml").read_text("utf-8"))


def kinds_of(text):
    return [tuple(map(int, kind.split("^"))) for kind in text.split()]


def missed(part, sizes):
    """Every array is checked as it is built."""
    return [
        text
        for runs, texts in PUBLISHED[part].items()
        for text in texts
        if int(runs) in sizes and ns.best_mixed_noa(kinds_of(text)).shape[0] > int(runs)
    ]


def test_the_parent_arrays_of_up_to_48_runs():
    assert missed("parents", range(49)) == []


@pytest.mark.slow
def test_all_parent_arrays_and_equal_levels():
    assert len(missed("parents", range(145))) <= 330 - 252
    assert missed("equal", range(145)) == []


@pytest.mark.parametrize(
    ("runs", "text", "strength"),
    [
        (12, "2^4 3^1", 2),
        (24, "2^20 4^1", 2),
        (36, "2^9 3^2 6^2", 2),
        (64, "2^8 4^9 8^4", 2),
        (72, "2^30 3^1 4^1 6^3", 2),
        (108, "3^37 6^2 18^1", 2),
        (2004, "2^2 1002^1", 2),
        (32, "2^4 4^2", 3),
        (54, "3^5 2^1", 3),
        (24, "2^4 3^1", 3),
        (48, "2^11 4^1", 3),
    ],
)
def test_mixed_arrays_by_the_definition(runs, text, strength):
    array = ns.best_mixed_noa(kinds_of(text), strength=strength, check=False)
    levels = [s for s, count in kinds_of(text) for _ in range(count)]
    assert len(array.entries) == runs and reference.has_strength(array.entries.tolist(), levels, strength)
