import time

import mpmath
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st

from ousv_sym.algebra.balls import to_complex
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.algebra.domains import POSITIVE, inside, sample_points, sign
from ousv_sym.algebra.integrals import Divergent, antiderivative, definite
from ousv_sym.algebra.rational import is_zero, solve_linear
from ousv_sym.algebra.series import Approach, NoExpansion, expand, leading, limit
from ousv_sym.algebra.tidy import tidy

x, y = sp.symbols("x y", real=True)
a, b, t = sp.symbols("a b t", positive=True)
root = sp.sqrt(a**2 + sp.I * x)


@pytest.mark.parametrize(
    "zero",
    [
        sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1,
        a ** (b - 1) * a - a**b,
        sp.gamma(a + 2) - a * (a + 1) * sp.gamma(a),
        sp.sin(2 * x) - 2 * sp.sin(x) * sp.cos(x),
        1 / (root + a) - (root - a) / (sp.I * x),
        sp.sqrt(4 * a**2 * b + 4 * a**2) - 2 * a * sp.sqrt(b + 1),
        sp.log(6 * a / b) - sp.log(2) - sp.log(3 * a) + sp.log(b),
        sp.exp(x * (a + b) / 2) ** 2 - sp.exp(a * x) * sp.exp(b * x),
    ],
)
def test_identities_reduce_to_zero(zero):
    assert is_zero(zero)


@pytest.mark.parametrize(
    "falsehood",
    [
        sp.sqrt(x**2 + 2 * x + 1) - x - 1,
        sp.sqrt(x * y) - sp.sqrt(x) * sp.sqrt(y),
        sp.log(x * y) - sp.log(x) - sp.log(y),
        sp.log(x**2) - 2 * sp.log(x),
        sp.sqrt(sp.exp(2 * sp.I * x)) - sp.exp(sp.I * x),
        sp.sqrt(1 / x) - 1 / sp.sqrt(x),
    ],
)
def test_rules_that_fail_on_another_branch_are_not_used(falsehood):
    assert not is_zero(falsehood)


terms = st.recursive(
    st.sampled_from([a, b, t, sp.S(2), sp.S(-3), sp.exp(-a * t), sp.exp(b * t), sp.sqrt(a + b)]),
    lambda inner: st.one_of(
        st.builds(lambda p, q: p + q, inner, inner),
        st.builds(lambda p, q: p * q, inner, inner),
        st.builds(lambda p, q: p / (1 + q**2), inner, inner),
    ),
    max_leaves=7,
)


@given(terms)
def test_tidying_keeps_the_value(expr):
    point = {a: sp.Rational(3, 7), b: sp.Rational(5, 11), t: sp.Rational(13, 10)}
    assert to_complex(tidy(expr, t), point) == pytest.approx(complex(expr.subs(point)), rel=1e-12)


@pytest.mark.parametrize(
    "expr",
    [
        (1 - sp.exp(-a * t)) / t,
        sp.log(sp.cosh(t) + a * sp.sinh(t)) / t,
        sp.sqrt(1 + a * t) / (1 - t) ** 2,
        (sp.sin(t) - t) / t**3,
    ],
)
def test_series_agree_with_sympy(expr):
    ours = expand(expr, Approach(t), 3).terms
    theirs = sp.expand(sp.series(expr, t, 0, 4).removeO())
    assert sp.expand(sum(c * t**n for n, c in ours.items()) - theirs) == 0


def test_limits_and_leading_terms():
    assert limit((1 - sp.exp(-a * t)) / a, Approach(t, sp.oo)) == (1 / a, {a})
    assert leading(sp.sqrt(t**3 + t**4), Approach(t)).terms == {sp.Rational(3, 2): 1}
    assert limit(-1 / t, Approach(t))[0] == -sp.oo
    with pytest.raises(NoExpansion):
        limit(sp.sin(t), Approach(t, sp.oo))


def test_signs_are_proved_on_the_whole_domain_only():
    closed, wide = {x: sp.Interval(-1, 1)}, {x: sp.Interval(-2, 1)}
    assert sign(1 - x**2, closed) == ">=0"
    assert sign(1 - x**2, {x: sp.Interval.open(-1, 1)}) == ">0"
    assert sign(1 - x**2, wide) is None
    assert sign(sp.exp(-a * t) - 1, {}) == "<0"


def test_sample_points_span_signs_and_decades_within_the_domains():
    points = list(sample_points([a, x], {a: POSITIVE}, 60))
    assert all(inside(point[a], POSITIVE) for point in points)
    assert min(point[a] for point in points) < 1e-3 < 1e3 < max(point[a] for point in points)
    assert min(point[x] for point in points) < 0 < max(point[x] for point in points)


def test_integrals_agree_with_quadrature():
    expr = x**2 * sp.exp(-2 * x) + x
    assert is_zero(antiderivative(expr, x).diff(x) - expr)
    for integrand in (sp.exp(-3 * x**2 + x), sp.exp(-2 * sp.Abs(x) + x)):
        exact = definite(integrand, x, -sp.oo, sp.oo, {}, [])
        numeric = mpmath.quad(sp.lambdify(x, integrand, "mpmath"), [-mpmath.inf, 0, mpmath.inf])
        assert float(exact) == pytest.approx(float(numeric), rel=1e-12)
    assert definite(x**2 * sp.DiracDelta(2 * x - 6), x, sp.S(0), sp.S(5), {}, []) == sp.S(9) / 2
    assert definite(sp.DiracDelta(x - 6), x, sp.S(0), sp.S(5), {}, []) == 0
    with pytest.raises(Divergent):
        definite(sp.exp(-a * x), x, -sp.oo, sp.oo, {}, [])


def test_linear_systems():
    one = sp.S.One
    first, second = solve_linear([[one, sp.I, a], [one, -sp.I, b]])
    assert is_zero(first + sp.I * second - a)
    assert is_zero(first - sp.I * second - b)
    assert solve_linear([[one, a], [2 * one, a]]) is None


def test_a_time_limit_stops_the_work_and_names_it():
    def forever():
        with time_limit(60, "the outer task"), time_limit(0.05, "the inner task"):
            while True:
                time.sleep(0.001)

    with pytest.raises(OverBudget, match="the inner task"):
        forever()
