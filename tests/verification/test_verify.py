from pathlib import Path

import numpy as np
import pytest

import nsfd_sym as ns
from nsfd_sym.paper._printed import printed_tables

L9 = ns.rao_hamming(3, 2).entries.tolist()


def lines(rows, between=",", end="\n"):
    return "".join(between.join(map(str, row)) + end for row in rows)


def spelled(symbols):
    return [[symbols[v] for v in row] for row in L9]


def read(tmp_path, content, **options):
    (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    return ns.read_arrays(tmp_path / "t", **options)


def test_the_appendix_as_printed_points_to_its_cell(nsfd):
    first, *rest = ("| " + " | ".join(row) + " |\n" for row in printed_tables()["appendix"][0].cells)
    Path("a.md").write_text(
        "$D(12, 12, 4)$ from Seberry (1979)\n\n" + first + "|----" * 12 + "|\n" + "".join(rest)
    )
    result = nsfd("verify a.md --group 2,2")
    assert result.status == 1 and "change row 4, column 12 from 00 to 10" in result.out
    assert nsfd("verify a.md --group 2,2 --json").json()["arrays"][0]["repairs"] == [
        {"row": 4, "column": 12, "old": "00", "new": "10"}
    ]
    assert "--group 2,2" in nsfd("verify a.md").out
    Path("b.csv").write_text(lines([map(int, row) for row in printed_tables()["appendix"][1].cells]))
    assert nsfd("verify b.csv --group 2,6").out == "valid difference matrix D(12,6,12) over Z2 x Z6\n"


def test_the_papers_own_tables_with_their_layers(nsfd):
    table = ns.paper_item("example-3").render("markdown")
    Path("a.md").write_text(table)
    assert nsfd("verify a.md --group 2,2,2 --index 1 --rows 1,2,7-8 --collapse 4").status == 0
    assert nsfd("verify a.md --group 2,2,2 --index 1 --rows 1-4 --collapse 0,1,2,3,0,1,2,3").status == 1
    Path("b.tex").write_text(ns.paper_item("table-4").render("latex"))
    rows = ",".join(f"{k + 1},{k + 2},{k + 7},{k + 8}" for k in range(0, 64, 8))
    verdict = nsfd(f"verify b.tex --rows {rows} --collapse 1,1,2,2,3,3,4,4 --json").json()
    assert verdict["valid"] and [
        (a["rows"], a["levels"]) for a in (*verdict["arrays"], *verdict["arrays"][0]["layers"])
    ] == [(64, [8] * 4), (32, [4] * 4)]
    ns.write_array(ns.nested_rao_hamming(8, 4), "c.csv")
    assert "layer 1: valid orthogonal array OA(16,5,4)" in nsfd("verify c.csv --collapse x^2+x+1").out


def test_typos_and_constant_columns_are_not_passed(tmp_path):
    rows = spelled("012")
    rows[0][3] = "O"
    assert "change row 1, column 4 from O to 0" in str(ns.verify(read(tmp_path, lines(rows))))
    assert not ns.verify(read(tmp_path, "0,0,1\n0,1,1\n1,0,1\n1,1,1\n"))
    assert not ns.verify(read(tmp_path, "0,0\n0,1\n1,0\n1,1\n", levels=3))


@pytest.mark.parametrize("names", ["A,B,C,D", "heat,time,gas,tool"])
@pytest.mark.parametrize(
    "counts", [[0, 3, 3, 7, 0, 12, 3, 0, 7], [5, 5, 5, 5, 6, 5, 5, 8, 8], [0, 0, 0, 0, 1, 0, 2, 0, 1]]
)
def test_a_response_with_ties_never_makes_an_array_invalid(nsfd, names, counts):
    Path("a.csv").write_text(
        f"{names},defects\n" + lines([[*row, n] for row, n in zip(L9, counts, strict=True)])
    )
    result = nsfd("verify a.csv")
    assert result.status == 2 and "'defects'" in result.err and "--columns" in result.err
    assert nsfd("verify a.csv --columns 1-4").status == 0


@pytest.mark.parametrize("names", ["A,B,C,D", "A,B,C,tool", "heat,time,gas,tool"])
@pytest.mark.parametrize("typo", [1, 7])
def test_a_mistyped_factor_is_not_taken_for_a_response(tmp_path, names, typo):
    rows = [[*L9[0][:3], typo], *L9[1:]]
    (verdict,) = ns.verify(read(tmp_path, f"{names}\n" + lines(rows))).arrays
    assert f"change row 1, column 4 from {typo} to 0" in str(verdict)


@pytest.mark.parametrize("names", ["A,B,C,D,E", "heat,time,gas,tool,speed"])
def test_a_factor_that_was_held_constant_fails(tmp_path, names):
    result = ns.verify(read(tmp_path, f"{names}\n" + lines([[*row, 1] for row in L9])))
    assert not result and result.arrays[0].array.shape == (9, 5)


def test_a_last_column_that_alone_is_at_fault_is_named(tmp_path):
    result = ns.verify(read(tmp_path, lines([[*row, row[0] * row[1] % 3] for row in L9])))
    assert not result and "valid without column 5" in str(result)


@pytest.mark.parametrize("header", ["", "0,1,2\n", "a,b,c\n"])
@pytest.mark.parametrize("first", [0, 1])
def test_a_latin_hypercube_of_ranks_is_a_design(tmp_path, header, first):
    ranks = np.array([[3, 0, 4], [1, 4, 2], [0, 2, 1], [4, 3, 0], [2, 1, 3]]) + first
    (tmp_path / "t").write_text(header + lines(ranks))
    verdict = ns.verify(tmp_path / "t")
    assert verdict and verdict.design.points.tolist() == ranks.tolist()
    ranks[0, 2] = ranks[1, 2]
    (tmp_path / "t").write_text(lines(ranks))
    assert "not a Latin hypercube" in str(ns.verify(tmp_path / "t"))
