from pathlib import Path

import numpy as np
import pytest
import reference
from scipy.stats import qmc

import nsfd_sym as ns


def rows(points):
    return set(map(tuple, points.tolist()))


def test_a_cheap_design_around_expensive_runs(nsfd):
    old = qmc.LatinHypercube(3, rng=1).random(10) * [40, 1, 1] + [10, 0, 0]
    lines = [
        f"{i};{a!r};{7 * a};{b!r};{c!r}".replace(".", ",") for i, (a, b, c) in enumerate(old.tolist(), 1)
    ]
    Path("old.csv").write_text("\n".join(["run;speed;drag;b;c", *lines]))
    factors = ["speed:10:50", "b:0:1", "c:0:1"]
    result = nsfd("design --runs 60,10 --around old.csv -o new.csv --factor " + " --factor ".join(factors))
    design = ns.read_design("new.csv", factors)
    assert "'drag' as no factor" in result.err
    assert Path("new.csv").read_text().startswith("run,speed,drag,b,c,was,layer\n")
    assert np.array_equal(design.layer(1), old) and design.was.tolist() == [1] * 10 + [-1] * 50
    assert reference.is_latin(design.unit)


def test_growing_keeps_the_layers_latin_and_beats_added_sobol_points():
    first = ns.nested_design(4, [40, 10], rng=0)
    grown = ns.nested_design(None, [80, 20], around=first, rng=0)
    for index, n in enumerate(first.runs):
        assert rows(first.layer(index)) < rows(grown.layer(index)) and reference.is_latin(grown.layer(index))
        added = [np.vstack([first.layer(index), qmc.Sobol(4, rng=seed).random(64)[:n]]) for seed in range(20)]
        assert qmc.discrepancy(grown.layer(index)) < min(map(qmc.discrepancy, added))


def test_the_cheap_runs_that_are_repeated_are_an_even_choice():
    cheap = ns.nested_design(4, 100, rng=0)
    design, rng = ns.nested_design(None, [100, 20], around=cheap, rng=0), np.random.default_rng(0)
    assert rows(design.points) == rows(cheap.points) and not design.was.any()
    assert qmc.discrepancy(design.layer(1)) < min(
        qmc.discrepancy(rng.permutation(cheap.points)[:20]) for _ in range(300)
    )


@pytest.mark.parametrize("optimize", [{}, {"optimize": True, "effort": 0.05}])
def test_failed_runs_are_replaced_in_their_intervals_and_cells(optimize):
    first = ns.nested_design(4, [64, 16], rng=0)
    design = ns.nested_design(4, [64, 16], around=first.to_dataframe().drop([3, 20, 41]), rng=0, **optimize)
    assert len(rows(first.points) & rows(design.points)) >= 61 == (design.was >= 0).sum()
    assert [(layer.latin, layer.grid) for layer in design.report().layers] == [(True, 8), (True, 4)]


def test_runs_that_share_intervals_leave_the_fewest_empty():
    old = np.random.default_rng(0).random((15, 3)) / 2
    design = ns.nested_design(3, 30, around=old, rng=0)
    for before, after in zip(old.T, design.points.T, strict=True):
        assert len(np.unique(after * 30 // 1)) == len(np.unique(before * 30 // 1)) + 15
    assert not design.report().layers[0].latin


@pytest.mark.parametrize(
    ("text", "runs", "message"),
    [
        ("a,b\n0.1,0.25\n0.2,0.75\n0.3,0.5\n", "8,2", "room for 2"),
        ("a,b,layer\n0.1,0.25,2\n0.2,0.75,0\n", "8,2", "3 layers"),
        ("a,c\n0.1,0.25\n0.2,0.75\n", "8,4", "no column 'b'"),
        ("a,b\n0.1,0.25\n0.2,\n", "8,4", "line 3"),
        ("a,b,layer\n,0.25,1\n0.2,0.5,0\n0.7,0.9,0\n0.4,0.1,0\n", "8,4", "line 2"),
    ],
)
def test_runs_that_do_not_fit(nsfd, text, runs, message):
    Path("old.csv").write_text(text)
    result = nsfd(f"design --factor a:0:1 --factor b:0:1 --around old.csv --runs {runs}")
    assert result.status == 2 and message in result.err
