import pytest
import sympy as sp

from ousv_sym.algebra.budget import OverBudget
from ousv_sym.algebra.series import Approach
from ousv_sym.proving import equality
from ousv_sym.proving.bounds import compare_bound
from ousv_sym.proving.equality import compare
from ousv_sym.proving.expansions import BigO, compare_expansions
from ousv_sym.proving.rounding import compare_figure, read_figure
from ousv_sym.proving.space import Space

x = sp.Symbol("x", real=True)
n, t = sp.symbols("n t", positive=True)
half = sp.S.Half


@pytest.mark.parametrize(
    ("printed", "derived", "verdict"),
    [
        (half**99, half**98, "refuted"),
        (x + sp.Rational(1, 10**900), x, "refuted"),
        (sp.sqrt(1 / n), 1 / sp.sqrt(n), "proved"),
        (sp.sqrt(1 / x), 1 / sp.sqrt(x), "refuted"),
        (sp.Abs(n - 500), 500 - n, "refuted"),
        (sp.tanh(x), 1 - 2 / (sp.exp(2 * x) + 1), "proved"),
        (sp.atan(n) + sp.atan(1 / n), sp.pi / 2, "numerical"),
        (sp.Function("f")(x), x, "undecided"),
        (1 / (sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1), x, "undecided"),
    ],
)
def test_verdicts(printed, derived, verdict):
    assert compare(printed, derived, {}).verdict == verdict


def test_a_witness_shows_enough_digits_to_differ():
    printed, derived = compare(n + sp.Rational(1, 10**20), n, {}).gap.texts()
    assert printed != derived


def test_a_logarithm_may_be_continued_only_where_the_caller_allows_it():
    wound, straight = sp.log(sp.exp(sp.I * n * t) * (1 + t)), sp.I * n * t + sp.log(1 + t)
    assert compare(wound, straight, {}).verdict == "refuted"
    continued = compare(wound, straight, Space({}, along=t))
    assert continued.verdict == "proved"
    assert continued.off_branch is not None
    assert compare(wound + 2 * sp.pi * sp.I, straight, Space({}, along=t)).verdict == "refuted"


def test_a_proof_out_of_time_is_never_called_proved(monkeypatch):
    def too_slow(_):
        raise OverBudget("the proof took too long")

    monkeypatch.setattr(equality, "is_zero", too_slow)
    found = compare((x + 1) ** 2, x**2 + 2 * x + 1, {})
    assert found.verdict == "numerical"
    assert "too long" in found.reason


def test_a_faulty_proof_is_caught_by_evaluation(monkeypatch):
    monkeypatch.setattr(equality, "is_zero", lambda _: True)
    assert compare(x + 1, x, {}).verdict == "refuted"


@pytest.mark.parametrize(
    ("printed", "order", "verdict"),
    [
        (1 + t + t**2 / 2, None, "proved"),
        (1 + t + t**2, None, "refuted"),
        (1 + t + t**2 / 2 + t**5, None, "refuted"),
        (1 + t + BigO(t**2), None, "proved"),
        (1 + t + BigO(t**3), None, "refuted"),
        (1 / (1 - t), 1, "proved"),
        (1 / (1 - t), 2, "refuted"),
    ],
)
def test_an_approximation_answers_for_the_orders_that_it_keeps(printed, order, verdict):
    found = compare_expansions(printed, sp.exp(t), Approach(t), order, Space({}))
    assert found.comparison.verdict == verdict


def test_bounds():
    space, ratio = Space({x: sp.Interval(0, 1)}), n / (1 + n)
    assert compare_bound(ratio, sp.S.One, True, space).verdict == "proved"
    assert compare_bound(ratio, sp.Rational(99, 100), True, space).verdict == "refuted"
    assert compare_bound(x**2, sp.S.One, False, space).verdict == "proved"
    assert compare_bound(x**2, sp.S.One, True, space).gap.point == {x: 1}
    assert compare_bound(sp.log(n), n, True, space).verdict == "undecided"


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("2.3", "proved"),
        ("2.39", "proved"),
        ("2.41", "refuted"),
        (r"21 \times 10^{-1}", "proved"),
        (r"209\%", "refuted"),
    ],
)
def test_a_figure_is_judged_by_the_rounding_of_its_inputs(text, verdict):
    inputs = {n: read_figure("1.5").interval}  # its square runs from 2.1025 to 2.4025
    assert compare_figure(read_figure(text), n**2, inputs).verdict == verdict
