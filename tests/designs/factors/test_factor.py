from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, strategies as st
from scipy import stats

import nsfd_sym as ns
from nsfd_sym.designs.factors import (
    as_factors,
    describe,
    level_count,
    named_distribution,
    parse_factor,
    takes,
    to_unit,
)

UNIT = (np.arange(200) + 0.5) / 200


@given(st.integers(-9999, 9999), st.integers(1, 999), st.integers(1, 40), st.integers(-25, 20))
def test_steps_are_the_decimal_numbers_and_equally_likely(first, size, count, exponent):
    exact = [float(Decimal(first + k * size).scaleb(exponent)) for k in range(count + 1)]
    factor = ns.Factor("t", exact[0], exact[-1], step=float(Decimal(size).scaleb(exponent)))
    middles = (np.arange(count + 1) + 0.5) / (count + 1)
    assert level_count(factor) == count + 1
    for shift in (-0.49, 0, 0.49):
        assert factor.scale(middles + shift / (count + 1)).tolist() == exact
    assert to_unit(factor, np.array(exact)) == pytest.approx(middles)
    assert takes(factor, np.array(exact)).all()
    assert not takes(factor, np.array(exact) + factor.step / 3).any()


def test_a_step_that_does_not_divide_the_range_ends_it_early():
    assert describe(parse_factor("t:0:1:step=0.3")) == "0 to 0.9, in steps of 0.3"
    assert set(ns.Factor("t", 0, 1, step=1 / 3).scale(UNIT)) == {0, 1 / 3, 2 / 3, 1}
    assert takes(parse_factor("t:0:0.3:step=0.1"), np.array([0.1 * 3, np.nan])).tolist() == [True, False]


@pytest.mark.parametrize(
    ("text", "law"),
    [
        ("E:normal:210:10:min=190:max=230", stats.truncnorm(-2, 2, 210, 10)),
        ("E:normal:0:1:max=0", stats.truncnorm(-np.inf, 0)),
        ("E:normal:0:1:min=12", stats.truncnorm(12, np.inf)),
        ("E:triangular:0:1:2:min=1:max=7", stats.triang(0, 1, 1)),
    ],
)
def test_a_distribution_cut_off(text, law):
    factor = parse_factor(text)
    assert factor.scale(UNIT) == pytest.approx(law.ppf(UNIT))
    assert to_unit(factor, law.ppf(UNIT)) == pytest.approx(UNIT)
    assert (factor.low, factor.high) == law.support()
    saved = named_distribution(**factor.distribution.to_dict(UNIT))
    assert ns.Factor("E", distribution=saved) == factor == replace(factor)


def test_a_discrete_distribution_keeps_its_bounds():
    factor = ns.Factor("n", distribution=stats.poisson(3), min=2, max=4)
    values, counts = np.unique(factor.scale(UNIT), return_counts=True)
    masses = stats.poisson(3).pmf([2, 3, 4])
    assert values.tolist() == [2, 3, 4]
    assert counts == pytest.approx(200 * masses / masses.sum(), abs=1)


@pytest.mark.parametrize(
    "text", ["x:0.1:9:log:step=0.7", "x:2:11:int:step=3", "x:normal:1:1:min=0.1:max=2:step=0.3"]
)
def test_steps_of_other_kinds_come_back_from_their_coordinates(text):
    factor = parse_factor(text)
    values = factor.scale(UNIT)
    assert (values == values.round(1)).all() and takes(factor, values).all()
    assert (factor.scale(to_unit(factor, values)) == values).all()
    assert replace(factor) == factor


def test_every_way_to_give_steps_and_bounds(tmp_path):
    factors = (
        ns.Factor("t", 0, 1, step=0.1),
        ns.Factor("E", distribution=("normal", 210, 10), min=190),
    )
    assert as_factors(["t:0:1:step=0.1", "E:normal:210:10:min=190"]) == factors
    assert as_factors({"t": (0, 1, "step=0.1"), "E": ("normal", 210, 10, "min=190")}) == factors
    assert as_factors({"t": {"low": 0, "high": 1, "step": 0.1}}) == factors[:1]
    for text in (
        "name,min,max,step,distribution,mean,sd\nt,0,1,0.1,,,\nE,190,,,normal,210,10\n",
        "t 0 1 step=0.1\nE normal 210 10 min=190\n",
    ):
        (tmp_path / "f").write_text(text)
        assert ns.read_factors(tmp_path / "f").factors == factors


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t:0:1:step=0", "positive"),
        ("t:0:1:step=2", "no room"),
        ("t:0:1:step=1e-20", "too fine"),
        ("t:0:9:int:step=0.5", "whole numbers"),
        ("t:0:1:step=0.1:step=0.2", "twice"),
        ("t:0:1:min=0.5", "no distribution"),
        ("t:a,b:step=1", "has levels"),
        ("E:normal:0:1:min=2:max=1", "min < max"),
        ("E:normal:0:1:min=99", "no probability"),
        ("E:lognormal:0:1:max=0", "no probability"),
        ("E:normal:0:1:step=50", "no room"),
    ],
)
def test_steps_and_bounds_that_cannot_be(text, message):
    with pytest.raises(ns.InputError, match=message):
        parse_factor(text)
