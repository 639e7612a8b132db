from itertools import combinations, product

import numpy as np
import pytest
import reference

import nsfd_sym as ns
from nsfd_sym.search import find_inner_array
from nsfd_sym.search.rows import _inner_array


def test_rows_columns_and_collapses_are_chosen(nsfd):
    ns.write_array(outer := ns.rao_hamming(8, 2), "a.json")
    assert nsfd("search a.json --levels 2 --rows 8 --columns 6 -o b.json").status == 0
    nested = ns.read_array("b.json")
    assert str(nested) == "OA(64,6,8) holding OA(8,6,2)" and reference.valid(nested)
    assert np.array_equal(nested.entries, outer.entries[:, nested.provenance["columns"]])


def test_a_bare_table_is_an_array_unless_it_has_a_group(nsfd):
    np.savetxt("a.csv", ns.rao_hamming(4, 2).entries, "%d", ",")
    assert "OA(16,3,4) holding OA(4,3,2)" in nsfd("search a.csv --levels 2 --columns max").out
    assert "OA(16,2,4) holding OA(4,2,2)" in nsfd("search a.csv --levels 2 --columns 2,5").out
    assert nsfd("search a.csv --levels 2 --rows 4").status == 1
    for flag in ("--count", "--list 2", "--columns 6", "--rows 17", "--strength 3"):
        assert nsfd(f"search a.csv --levels 2 {flag}").status == 2
    np.savetxt("d.csv", ns.multiplication_table(4).entries, "%d", ",")
    assert "--group" in nsfd("search d.csv --levels 2").err


def test_strength_three_and_mixed_levels():
    result = find_inner_array(ns.best_noa([4], 6, strength=3), 2, 8, 4)
    assert str(result.array) == "OA(64,4,4) holding OA(8,4,2)" and result.array.strength == 3
    mixed = ns.orthogonal_array(list(product(range(4), range(3), range(6))))
    assert str(find_inner_array(mixed, 2).array) == "OA(72,6^1 4^1) holding OA(4,2,2)"


def has_inner_array(entries, rows, width):
    """Of a two-level array, where a collapse changes nothing."""
    for columns in combinations(entries.T, width):
        signs = 1 - 2 * np.array([0 * columns[0], *columns])
        for chosen in combinations(range(len(entries)), rows):
            if np.array_equal(signs[:, chosen] @ signs[:, chosen].T, rows * np.eye(width + 1)):
                return True
    return False


@pytest.mark.parametrize("annealing", [True, False])
def test_none_is_what_trying_everything_gives(annealing, monkeypatch):
    monkeypatch.setattr(_inner_array, "_FIRST_STEPS", 10**6 * annealing)
    array = ns.best_noa([2], 11).select_columns(range(5))
    exists = [has_inner_array(array.entries, 8, width) for width in (3, 4)]
    assert [find_inner_array(array, 2, 8, width).status == "found" for width in (3, 4)] == exists
    assert exists == [True, False] and find_inner_array(array, 2, 8, "max").optimal_over


def test_cpsat_chooses_collapses_too(monkeypatch):
    monkeypatch.setattr(_inner_array, "_FIRST_STEPS", 0)
    result = find_inner_array(ns.rao_hamming(4, 2), 2, 4, 3)
    assert result.reason == "by CP-SAT" and reference.valid(result.array)
