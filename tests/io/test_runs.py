"""Tables of runs, as other programs write them."""

import numpy as np
import pytest

import nsfd_sym as ns
from nsfd_sym.io import numbers_in, open_source, with_names

FACTORS = {"load": (10, 20), "heat": (10, 20)}


@pytest.mark.parametrize(
    "text",
    [
        "# heat load\n15 11\n19 17\n",
        "#heat,load\n15,11\n19,17\n",
        "# heat load\n15,11\n19,17\n",
        "% saved by MATLAB\n% heat\tload\n15\t11\n19\t17\n",
        "% heat, load\n15,11\n19,17\n",
        "# heat [K] load [kN]\n# 12 12\n15 11\n19 17\n",
        "# columns: heat load\n1.5d1 1.1d1\n1.9d1 1.7d1\n",
        "%eval_id interface heat load\n1 NO_ID 15 11\n2 NO_ID 19 17\n",
        "# my runs\n11 15\n17 19\n",
        "0,1\n11,15\n17,19\n",
    ],
)
def test_the_columns_reach_their_factors(tmp_path, text):
    (tmp_path / "t").write_text(text)
    assert ns.read_design(tmp_path / "t", FACTORS).points.tolist() == [[11, 15], [17, 19]]


@pytest.mark.parametrize(
    "comments", ["# made today\n# heat load", "# heat load\n# a\n# b c\n# d\n# e", "# runs of heat and load"]
)
def test_known_names_find_their_comment(tmp_path, comments):
    (tmp_path / "t").write_text(f"{comments}\n15 11\n19 17\n")
    (frame,) = open_source(tmp_path / "t").frames
    assert with_names(frame, FACTORS).header == ["heat", "load"]


def test_a_comment_that_names_no_factor_is_a_title(tmp_path):
    (tmp_path / "t").write_text("# pump study\n15 11\n19 17\n")
    frame = with_names(open_source(tmp_path / "t").frames[0], FACTORS)
    assert frame.header is None and frame.notes[1:] == [
        "skipped the comment, which names no factor, at line 1"
    ]


@pytest.mark.parametrize(("text", "runs"), [("0,1\n.25,.75\n.75,.25\n", 2), ("0,1\n.5,.5\n1,0\n", 3)])
def test_a_first_row_0_1_is_a_header_unless_it_may_be_a_run(tmp_path, text, runs):
    (tmp_path / "t").write_text(text)
    assert ns.read_design(tmp_path / "t").runs == (runs,)


@pytest.mark.parametrize(
    ("between", "mark", "quote"), [(",", ".", ""), (";", ",", ""), (" ", ".", ""), (",", ".", '"')]
)
def test_very_many_fractions_are_read_exactly(tmp_path, monkeypatch, between, mark, quote):
    """Past some thousands they are held in blocks. Exponents and remarks must not pass for titles."""
    monkeypatch.setattr("nsfd_sym.io.tables._words._LARGE_DICTIONARY", 20)
    points = np.random.default_rng(0).random((200, 2)) ** 9
    rows = [
        [*(repr(x).replace(".", mark) for x in row), f"{quote}{i % 3}{quote}"]
        for i, row in enumerate(points.tolist())
    ]
    (tmp_path / "t").write_text("\n".join(map(between.join, [["a", "b", "n"], *rows])))
    (frame,) = open_source(tmp_path / "t").frames
    assert frame.words.blocks
    assert (numbers_in(frame, [0, 1], None)[frame.cells[:, :2]] == points).all()
    assert frame.texts(frame.cells[150]) == [cell.strip('"') for cell in rows[150]]
    assert frame.distinct().tolist() == [200, 200, 3]
    with pytest.raises(ns.InputError, match="decimal mark"):
        numbers_in(frame, [0, 1], ",."[mark == ","])
