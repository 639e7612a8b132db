"""Drawn arrays are written as other programs and people write them, and read back."""

import gzip
import io
import tracemalloc
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings, strategies as st

import nsfd_sym as ns
from nsfd_sym import _limits as limits

ARRAYS = [
    ns.rao_hamming(3, 2),
    ns.rao_hamming(2, 4),
    ns.best_mixed_noa([([2], 1), ([3], 7)]),
    ns.rao_hamming(11, 2),
    ns.full_factorial([2, 2, 12]),
    ns.best_noa([2], 11),
    ns.rao_hamming(5, 2),
]


@st.composite
def tables(draw):
    entries, rng = draw(st.sampled_from(ARRAYS)).entries, np.random.default_rng(draw(st.integers(0, 10**6)))
    columns = rng.permutation(entries.shape[1])[: draw(st.integers(3, 12))]
    return rng.permutation(entries)[:, columns].tolist()


def joined(rows, between, end="\n", before="", after=""):
    return end.join(before + between.join(map(str, row)) + after for row in rows)


def aligned(rows):
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    return joined(
        ([str(cell).rjust(width) for cell, width in zip(row, widths, strict=True)] for row in rows), " "
    )


def names(rows, form="F{}"):
    return [form.format(j + 1) for j in range(len(rows[0]))]


def printed_by_r(rows, column, row, width):
    table = [names(rows, column), *rows]
    labels = ["", *(row.format(i + 1) for i in range(len(rows)))]
    blocks = (
        [[label, *cells[j : j + width]] for label, cells in zip(labels, table, strict=True)]
        for j in range(0, len(rows[0]), width)
    )
    return "\n".join(map(aligned, blocks)) + "\n"


def fixed_width(rows):
    widths = [len(str(max(column))) for column in zip(*rows, strict=True)]
    return joined(
        ([str(cell).rjust(width) for cell, width in zip(row, widths, strict=True)] for row in rows), ""
    )


def npy(rows):
    np.save(stream := io.BytesIO(), np.asfortranarray(rows, dtype=">f4"))
    return stream.getvalue()


def workbook(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


PROSE = "This design, of 4 or 5 stages, was run in 1987\nNumber of factors = 4\n"
DIALECTS = {
    "r matrix": lambda rows: printed_by_r(rows, "[,{}]", "[{},]", 99),
    "r matrix, wrapped": lambda rows: printed_by_r(rows, "[,{}]", "[{},]", 2),
    "r data frame, wrapped": lambda rows: printed_by_r(rows, "V{}", "{}", 2),
    "python": lambda rows: f"L = {rows}\n",
    "tuples": lambda rows: f"table = {tuple(map(tuple, rows))}",
    "numpy": lambda rows: np.array2string(np.array(rows), threshold=10**6),
    "sage": lambda rows: "\n".join(f"[{line}]" for line in aligned(rows).splitlines()),
    "gap": lambda rows: "gap> m := [ " + joined(rows, ", ", ",\n  ", "[ ", " ]") + " ];;",
    "mathematica": lambda rows: "oa = {" + joined(rows, ", ", ", ", "{", "}") + "};",
    "matlab": lambda rows: "A = [" + joined(rows, " ", "; ...\n") + "];",
    "c": lambda rows: (
        f"static const int oa[{len(rows)}][{len(rows[0])}] = {{\n"
        + joined(rows, ", ", ",\n", "{", "}")
        + ",\n};"
    ),
    "preamble and rule": lambda rows: (
        40 * PROSE + " ".join(names(rows)) + "\n" + 20 * "-" + "\n" + joined(rows, " ")
    ),
    "stacked header": lambda rows: joined([names(rows, "X"), names(rows, "{}"), [20 * "-"], *rows], " "),
    "units": lambda rows: joined([names(rows), names(rows, "(mm)"), *rows], ","),
    "fixed width": lambda rows: f"An array     n={len(rows)}\n" + fixed_width(rows),
    "run numbers last": lambda rows: joined(
        [[*names(rows), "Run"], *([*row, i + 1] for i, row in enumerate(rows))], ","
    ),
    "a response": lambda rows: joined(
        [[*names(rows), "Strength"], *([*row, 17.25 + 1.5 * i] for i, row in enumerate(rows))], ";"
    ),
    "html": lambda rows: (
        "<p>Text</p><table><tr><th>"
        + "<th>".join(names(rows))
        + joined(rows, "</td><td>", "\n", "<tr><td>", "</td></tr>")
        + "</table>"
    ),
    "latex": lambda rows: "\\begin{tabular}{c}\n" + joined(rows, " & ", " \\\\\n") + "\n\\end{tabular}",
    "markdown": lambda rows: joined([names(rows), names(rows, "---"), *rows], " | ", "\n", "| ", " |"),
    "npy": npy,
    "workbook": lambda rows: workbook([["Plan"], [], names(rows), *rows]),
}


def read(tmp_path, content, **options):
    (tmp_path / "t").write_bytes(content if isinstance(content, bytes) else content.encode())
    return ns.read_arrays(tmp_path / "t", **options)


@pytest.mark.parametrize("dialect", DIALECTS)
@given(rows=tables())
@settings(max_examples=settings().max_examples // 6)
def test_a_drawn_array_comes_back(tmp_path, dialect, rows):
    assert [array.entries.tolist() for array in read(tmp_path, DIALECTS[dialect](rows)).arrays] == [rows]


@given(st.lists(tables(), min_size=2, max_size=4))
def test_a_library_gives_each_of_its_arrays(tmp_path, library):
    text = "\n\n".join(f"2^{len(rows[0])}     n={len(rows)}\n{fixed_width(rows)}\n" for rows in library)
    assert [array.entries.tolist() for array in read(tmp_path, text).arrays] == library


def test_a_blank_line_continues_the_table_unless_it_is_split(tmp_path):
    rows = ARRAYS[0].entries.tolist()
    text = joined(rows, " ") + "\n\n" + joined(rows, " ")
    whole = read(tmp_path, text)
    assert whole.arrays[0].shape == (18, 4) and any("--split" in note for note in whole.notes)
    assert [array.entries.tolist() for array in read(tmp_path, text, split=True).arrays] == [rows, rows]


def test_two_readings_are_refused_and_the_flags_settle_them(nsfd):
    rows = [[*row, 3 * i % 7] for i, row in enumerate(ARRAYS[0].entries.tolist())]
    Path("t.txt").write_text(joined(rows, " "))
    refused = nsfd("verify t.txt")
    assert refused.status == 2 and "--columns" in refused.err
    Path("t.txt").write_text(joined([range(5), "ABCDE", *rows], " "))
    assert "OA(9,3,3)" in nsfd("verify t.txt --lines 2- --columns A,2,D").out


def test_integers_are_reduced_and_tuples_are_cells(tmp_path):
    file = read(tmp_path, str([[i * j for j in range(5)] for i in range(5)]), group=5)
    assert file.arrays[0].entries.tolist() == [[i * j % 5 for j in range(5)] for i in range(5)]
    assert any("modulo 5" in note for note in file.notes)
    matrix = ns.multiplication_table(4)
    text = str([[(code % 2, code // 2) for code in row] for row in matrix.entries.tolist()])
    assert ns.check(read(tmp_path, text, group=(2, 2)).arrays[0])


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(stream := io.BytesIO(), np.array([{}]), allow_pickle=True)
    with pytest.raises(ns.InputError, match="never loaded"):
        read(tmp_path, stream.getvalue())


def test_a_formula_without_a_result_is_named(tmp_path):
    with pytest.raises(ns.InputError, match="D1 was never calculated"):
        read(tmp_path, workbook([[*row[:3], "=A1+B1"] for row in ARRAYS[0].entries.tolist()]))


@pytest.mark.slow
def test_an_oversize_gzip_is_refused_without_being_held(tmp_path):
    packed = gzip.compress(b"0,1\n" * 2**20) * (limits.FILE_BYTES.most // 2**22 + 1)
    tracemalloc.start()
    with pytest.raises(ns.LimitError):
        read(tmp_path, packed)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < limits.FILE_BYTES.most / 10
