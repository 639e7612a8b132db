from itertools import combinations
from pathlib import Path

import matrix_reference
import numpy as np
import pytest
from hypothesis import given, strategies as st

import nsfd_sym as ns

ARRAYS = [
    ns.multiplication_table(5, 3),
    ns.family_ndm("theorem-1", 2),
    ns.best_ndm([6, 3], 6),
    ns.best_ndm([8, 4, 2]),
    ns.hadamard_matrix(12),
    ns.best_noa([3], 7),
    ns.best_noa([4, 2], 3),
    ns.best_mixed_noa([((4, 2), 2), (3, 2)]),
]


def scrambled(array, rng):
    (n, c), group, matrix = array.shape, array.groups[0], array.kind == "difference-matrix"
    rows, columns = rng.permutation(n), rng.permutation(c)
    if matrix:
        maps = list(matrix_reference.automorphisms(group.factors))
        tables = [np.array(maps[rng.integers(len(maps))])] * c
    else:
        tables = [rng.permutation(s) for s in array.levels]
    entries = np.column_stack([table[column] for table, column in zip(tables, array.entries.T, strict=True)])
    if matrix:
        entries = group.add(
            group.add(entries, rng.integers(group.order, size=(n, 1))), rng.integers(group.order, size=c)
        )
    layers = [
        ns.Layer(
            np.argsort(rows)[layer.rows],
            layer.groups,
            [t[np.argsort(f)] for t, f in zip(layer.collapse, tables, strict=True)],
        )
        for layer in array.layers
    ]
    return ns.NestedArray(array.kind, entries[rows], array.groups, tuple(layers)).select_columns(columns)


@given(st.sampled_from(ARRAYS), st.integers(0, 999))
def test_a_scrambled_copy_is_matched_by_a_map_that_works(array, seed):
    other = scrambled(array, np.random.default_rng(seed))
    found = ns.compare(array, other).map
    for (i, j), v in np.ndenumerate(array.entries):
        if found.automorphism:
            add = array.groups[0].add
            image = add(add(found.automorphism[v], found.row_constants[i]), found.column_constants[j])
        else:
            image = found.symbols[j][v]
        assert other.entries[found.rows[i], found.columns[j]] == image
    for mine, theirs in zip(array.layers, other.layers, strict=True):
        assert sorted(np.take(found.rows, mine.rows)) == sorted(theirs.rows)


def test_three_columns_of_a_field_are_equivalent_when_an_affine_map_relates_them():
    table = ns.multiplication_table(11)
    orbit = {frozenset((a * x + b) % 11 for x in (0, 1, 2)) for a in range(1, 11) for b in range(11)}
    for columns in list(combinations(range(11), 3))[::5]:
        same = ns.compare(table.select_columns([0, 1, 2]), table.select_columns(columns))
        assert bool(same) == (frozenset(columns) in orbit)


def test_monomial_classes_are_finer():
    classes = [entry.array for entry in ns.classify(5, 10, columns=3, only=True, monomial=True).classes]
    pairs = list(combinations(classes, 2))
    assert any(ns.compare(*pair) for pair in pairs)
    assert not any(ns.compare(*pair, monomial=True) for pair in pairs)


def test_layers_and_groups_count():
    plain = ns.full_factorial([4, 4])
    first, second = (plain.nest(rows, ns.residue_projection(4, 2)) for rows in ([0, 1, 4, 5], [0, 1, 6, 7]))
    assert ns.check(first) and ns.check(second) and not ns.compare(first, second)
    cyclic, klein = (ns.discover(group, 8, columns=3).array for group in (4, [2, 2]))
    assert "groups differ" in ns.compare(cyclic, klein).reason
    assert ns.compare(*(ns.discover(group, 6, columns=2).array for group in (6, [2, 3])))


def test_the_command_reads_a_bare_table_beside_our_file(nsfd, monkeypatch):
    ns.write_array(matrix := ns.family_ndm("theorem-1", 2), "a.json")
    ns.write_array(matrix.select_columns([3, 1, 0, 2]), "b.csv")
    result = nsfd("compare a.json b.csv --group 2,2,2 --collapse 4 --json")
    assert result.status == 0 and sorted(result.json()["map"]["rows"]) == list(range(8))
    assert nsfd("compare a.json b.csv --group 2,2,2").status == 1
    Path("c.txt").write_text("0 0\n0 1\n1 0\n1 1\n")
    assert "become" in nsfd("compare c.txt c.txt").out and nsfd("compare a.json c.txt").status == 2
    monkeypatch.setattr("nsfd_sym.arrays._incidence.has_igraph", lambda: False)
    missing = nsfd("compare a.json a.json")
    assert missing.status == 2 and "pip install '.[classify]'" in missing.err


def test_a_wrong_map_would_be_noticed(monkeypatch):
    monkeypatch.setattr("nsfd_sym.arrays._incidence.Incidence.form", lambda _: b"")
    table = ns.multiplication_table(7)
    with pytest.raises(ns.NsfdError):
        ns.compare(table.select_columns([0, 1, 2]), table.select_columns([0, 1, 3]))


def test_an_igraph_with_the_inverse_permutation_is_refused(monkeypatch):
    monkeypatch.setattr("igraph.__version__", "0.11.9")
    with pytest.raises(ns.InputError, match=r"igraph 1\.0 or later"):
        ns.compare(ns.multiplication_table(3), ns.multiplication_table(3))
