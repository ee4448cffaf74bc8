from fractions import Fraction

import mpmath as mp
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from ousv_sym.generating.shapes import factor_out_zero, plan_switch

x = sp.Symbol("x")
TERMS = st.dictionaries(
    st.tuples(st.integers(0, 2), st.integers(0, 2)),
    st.integers(-5, 5).filter(bool).map(Fraction),
    min_size=1,
    max_size=5,
)
REMAINDER = {(1, 0): Fraction(1), (0, 0): Fraction(-1), (0, 1): Fraction(1)}  # x - 1 + exp(-x)


def test_the_zero_is_taken_out():
    scale, order, shape = factor_out_zero(REMAINDER)
    assert (scale, order) == (Fraction(1, 2), 2)
    assert shape.taylor(4) == [1, Fraction(-1, 3), Fraction(1, 12), Fraction(-1, 60)]


@settings(max_examples=25)
@given(TERMS)
def test_a_shape_is_its_sum_and_starts_at_one(terms):
    scale, order, shape = factor_out_zero(terms)
    whole = sum(c * x**j * sp.exp(-n * x) for (j, n), c in terms.items())
    assert sp.expand(scale * x**order * shape.exact(x) - whole) == 0
    assert abs(shape.exact(sp.Rational(1, 10**20)).evalf(30, maxn=500) - 1) < 1e-15


@pytest.mark.parametrize("direction", [1, 0.6 + 0.8j, 1j])
def test_the_series_is_exact_to_rounding_at_its_switch(direction):
    shape = factor_out_zero(REMAINDER)[2]
    switch = plan_switch([shape], is_complex=direction != 1)
    (series,) = switch.series
    with mp.workdps(40):
        z = switch.radius * mp.mpmathify(direction)
        terms = [
            mp.mpmathify(c) * z ** (series.step * n) for n, c in enumerate(series.coefficients)
        ]
        exact = 2 * (z - 1 + mp.exp(-z)) / z**2 * mp.exp(mp.mpmathify(series.shift) * z)
        assert abs(sum(terms) / exact - 1) < 2.0**-54
        assert abs(sum(terms[:-2]) / exact - 1) > 2.0**-55  # and it is no longer than it must be
