import fuzzing
import pytest


@pytest.mark.parametrize("parser", fuzzing.PARSERS)
def test_damaged_input_is_read_or_refused(parser, tmp_path):
    outcomes = {fuzzing.run_case(parser, 0, number, tmp_path / "input") for number in range(60)}
    assert outcomes == {True, False}
