"""Families, and their ratios as functions."""

import math
import pickle
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

import advex
from advex import Game, InputError, Number

TESTS = Path(__file__).parent.parent
TREE = TESTS / "families/fast-machine.json"
RULES = TESTS / "families/list-scheduling.rules"
GOLDEN = (Number(5).sqrt() + 1) / 2


def test_a_familys_ratio_is_a_function():
    for result in [advex.check(TREE), advex.prove(RULES)]:
        ratio = result.ratio
        assert result and list(result.family) == [ratio.variable] == ["s"]
        assert ratio(3) == Fraction(4, 3) and ratio(GOLDEN) == GOLDEN
        assert str(ratio).startswith("(s + 1)/s for s in [") and result.claimed == "(s + 1)/s"
        assert pickle.loads(pickle.dumps(ratio)) == ratio
        with pytest.raises(InputError, match="not for 1/2"):
            ratio(0.5)


def test_let_picks_a_member():
    assert advex.check(TREE, let={"s": 2}).ratio == 1.5
    assert advex.prove(RULES, let={"s": GOLDEN}).ratio == GOLDEN
    assert advex.run(RULES, [1, 2], let={"s": 2}).ratio == 1.5
    assert advex.run(RULES, against=TREE, let={"s": 2}).ratio == 1.5
    assert not advex.attack(RULES, grid=4, let={"s": 2}).beaten
    with pytest.raises(InputError, match="family"):
        advex.attack(RULES, grid=4)


def test_a_false_family_has_the_numbers_of_the_value_at_which_it_fails():
    result = advex.check(TREE.read_text().replace("[(1 + sqrt(5))/2", "[1"))
    assert not result and result.at.value == 1 and result.ratio < result.claimed == 2
    assert result.holds_for == ["[(1 + sqrt(5))/2, infinity)"]


def test_sympy_gets_the_same_function():
    s = sympy.Symbol("s")
    for claim, values in [
        ("@makespan-11-by-speed", [1, Fraction(3, 2), GOLDEN, 7]),
        (TESTS / "samples/families-v1", [Fraction(134, 125), Fraction(11, 10)]),
    ]:
        theorem = advex.theorem(claim)
        assert theorem.tight and theorem.lower == theorem.upper
        for value in values:
            found = sympy.sympify(theorem.lower).subs(s, Number(value).to_sympy())
            assert abs((found - theorem.lower(value).to_sympy()).evalf(50)) < 1e-40
    with pytest.raises(InputError, match="no family"):
        advex.theorem("@01-online")


def test_a_sweep_has_its_theorem(tmp_path):
    game = Game(machines=2, objective="covering")
    sweep = advex.sweep(game, "speed-2", (1, math.inf), steps=2, grids=(1, 8), timeout=600, out=tmp_path)
    assert sweep.tight and sweep.theorem.lower.cases == [("[1, infinity)", "s + 1")]
    assert [claim.theorem for claim in advex.verify(tmp_path).claims if "for" in claim] == [sweep.theorem]
