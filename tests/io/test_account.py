"""Every line, column and keyword of an input is used, named in a note, or the cause of a refusal.

The account is held against the file itself. It must cover everything; what it calls unused can be
deleted without effect; and a number in a row that it calls used cannot be changed without effect.
"""

import json
import re

import pytest
import sample_files as samples
from hypothesis import assume, given, strategies as st

import nsfd_sym as ns

ASIDES = ["Plan of the second study", "# x,1,2", "! to be checked", "// old", "", "Source: a book", "7"]
ARRAY_COLUMNS = {
    "Run": range(1, 10),
    "Blocks": [1] * 9,
    "Yield": [10.5 + i for i in range(9)],
    "Notes": ["", "redo"] * 4 + [""],
    "defects": [0, 3, 3, 7, 0, 12, 3, 0, 7],
}
FACTOR_COLUMNS = {
    "unit": ["kN", "K", "s"],
    "default": [2, 4, 6],
    "scale": ["log", "", "linear"],
    "step": ["", 0.5, ""],
    "mean": [1, 2, 3],
    "active": [1, 0, 1],
    "correlation": [0, 0.5, 0],
}
ARRAY = dict(zip("ABCD", zip(*samples.L9, strict=True), strict=True))
FACTORS = {"name": "abc", "low": [1, 3, 5], "high": [22, 44, 66]}


@st.composite
def tables(draw, needed, optional):
    """Rows of cells, with columns in any order and text anywhere."""
    columns = needed | {name: optional[name] for name in draw(st.sets(st.sampled_from(sorted(optional))))}
    names = draw(st.permutations(sorted(columns)))
    rows = [names, *(list(map(str, row)) for row in zip(*(columns[name] for name in names), strict=True))]
    for aside in draw(st.lists(st.sampled_from(ASIDES), max_size=3)):
        rows.insert(draw(st.sampled_from([0, 0, 2, len(rows)])), [aside])
    return rows


def outcome(read, path, text):
    path.write_text(text)
    try:
        return read(path)
    except ns.InputError:
        return None


def result(file):
    return file and (file.arrays if isinstance(file, ns.ArrayFile) else (file.factors, file.constraints))


def numbers_named(note):
    stretches = re.findall(r"(\d+)(?:-(\d+))?", note)
    return {n for first, last in stretches for n in range(int(first), int(last or first) + 1)}


def require_named(file, part, present):
    used = file.account.used(part)
    unused = file.account.unused(part)
    assert present <= {*used, *unused}
    for place, note in unused.items():
        assert note in file.notes and (part == "keyword" or place in numbers_named(note))


@pytest.mark.parametrize(
    ("read", "needed", "optional"),
    [(ns.read_arrays, ARRAY, ARRAY_COLUMNS), (ns.read_factors, FACTORS, FACTOR_COLUMNS)],
)
@given(data=st.data(), between=st.sampled_from(",;\t"))
def test_the_account_of_a_table_is_whole_and_true(tmp_path, read, needed, optional, data, between):
    rows = data.draw(tables(needed, optional))
    path = tmp_path / "t"
    file = outcome(read, path, samples.joined(rows, between))
    assume(file)
    require_named(file, "line", {n for n, row in enumerate(rows, 1) if any(row)})
    require_named(file, "column", set(range(1, max(map(len, rows)) + 1)))
    lines = file.account.used("line")
    columns = file.account.used("column")
    kept = [[rows[n - 1][j - 1] for j in columns] for n in lines]
    assert result(outcome(read, path, samples.joined(kept, between))) == result(file)
    header = rows[lines[0] - 1]
    line = data.draw(st.sampled_from(lines[1:]))
    rows[line - 1][header.index(list(needed)[-1])] = "77"
    assert result(outcome(read, path, samples.joined(rows, between))) != result(file)


@pytest.mark.parametrize(
    ("read", "texts"),
    [(ns.read_arrays, samples.ARRAY_TEXTS), (ns.read_factors, samples.DAKOTA_TEXTS + samples.SALIB_TEXTS)],
)
def test_the_unused_lines_of_each_dialect_are_named_and_idle(tmp_path, read, texts):
    for text in texts:
        lines = text.splitlines()
        file = outcome(read, tmp_path / "t", text)
        require_named(file, "line", {n for n, line in enumerate(lines, 1) if line.strip()})
        # The title of a library's array, code and a block's name hold what follows them in place.
        idle = [n for n in file.account.unused("line") if not re.match(r".*n=|resp", lines[n - 1])]
        kept = "\n".join(line for n, line in enumerate(lines, 1) if n not in idle)
        assert result(outcome(read, tmp_path / "t", kept)) == result(file)


DAKOTA = {
    "descriptors": "'a' 'b'",
    "initial_point": "1 1",
    "scale_types": "'log'",
    "id_variables": "'v'",
    "linear_equality_constraint_matrix": "1 2",
    "linear_equality_scales": "9",
    "means": "1 1",
}


@given(st.lists(st.sampled_from(sorted(DAKOTA)), unique=True, max_size=4))
def test_a_keyword_is_used_exactly_if_it_changes_the_result(tmp_path, keywords):
    def read(chosen):
        text = "variables continuous_design 2 lower_bounds 0 0 upper_bounds 5 5\n"
        return outcome(
            ns.read_factors, tmp_path / "t", text + "".join(f"{word} {DAKOTA[word]}\n" for word in chosen)
        )

    file = read(keywords)
    assert (file is None) == ("means" in keywords)
    assume(file)
    require_named(
        file, "keyword", {"variables", "continuous_design", "lower_bounds", "upper_bounds", *keywords}
    )
    for word in keywords:
        changes = result(read([other for other in keywords if other != word])) != result(file)
        assert changes == (word in file.account.used("keyword"))
        assert changes or word in file.account.unused("keyword")[word]


def test_what_the_options_leave_out_is_named(tmp_path):
    (tmp_path / "t").write_text("1 2\n" + samples.joined(samples.L9, " "))
    account = ns.read_arrays(tmp_path / "t", lines="2-", columns=["1-3"]).account
    assert account.unused("line") == {1: "skipped line 1, outside --lines"}
    assert account.unused("column") == {4: "skipped column 4, outside --columns"}
    (tmp_path / "t").write_text(samples.ARRAY_TEXTS[6])
    account = ns.read_arrays(tmp_path / "t", index=1).account
    assert (
        account.used("line") == [13, 14, 15, 16] and account.unused("line", table=0)[2] == "only array 2 of 2"
    )


def test_a_misspelt_key_of_our_json_is_named(tmp_path):
    content = ns.array_to_dict(ns.bordered_ndm([4, 2]))
    content["layer"] = content.pop("layers")
    (tmp_path / "t").write_text(json.dumps(content))
    assert ns.read_arrays(tmp_path / "t").account.unused("keyword") == {"layer": "ignored the key 'layer'"}
