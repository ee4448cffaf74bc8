import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from ousv_sym import InputError
from ousv_sym.algebra.balls import to_complex
from ousv_sym.reading.definitions import definition, with_definitions
from ousv_sym.reading.formula import read
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.restating import as_latex, as_text, reading_notes
from ousv_sym.reading.table import Table

NAMES = "a b c d g_k k t T x alpha eta gamma kappa_v lambda sigma tau theta v0"
SYMBOLS = sp.symbols(NAMES, positive=True)
a, b, c, d, g_k, k, t, T, x, alpha, eta, gamma, kappa_v, lam, sigma, tau, theta, v0 = SYMBOLS
TABLE = Table().with_symbols(SYMBOLS)


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        (r"\alpha(\sigma-\theta)", alpha * (sigma - theta)),
        (r"x \left( c + d \right)", x * (c + d)),
        (r"k^2/2\alpha", k**2 / (2 * alpha)),
        (r"\sinh\eta t", sp.sinh(eta * t)),
        (r"\frac12 x", x / 2),
        (r"a^{2}bc", a**2 * b * c),
        (r"\log x", sp.log(x)),
        (r"\coth x", sp.coth(x)),
        (r"\gamma", gamma),
        ("T-t", T - t),
        (r"d\tau", d * tau),
        ("a {g}_{k} + b", a * g_k + b),
        (r"&\tfrac{1}{2} a \notag \\ &+ \Bigl[ b \cdot c \Bigr].", a / 2 + b * c),
        (r"\mathrm{e}^{-\alpha t} * 0.25", sp.exp(-alpha * t) / 4),
        ("σ² − θ·v₀", sigma**2 - theta * v0),
        (r"v_0 + v_{0}^2 + v^2_0", v0 + 2 * v0**2),
        (r"e^{-\kappa_vt}", sp.exp(-kappa_v * t)),
        ("lambda**2*exp(-t)/2/a", lam**2 * sp.exp(-t) / (2 * a)),
        ("-a^2 + 2^3^2 + a^-1", 512 + 1 / a - a**2),
        (r"\cosh^2 x - {a \over b}", sp.cosh(x) ** 2 - a / b),
        (r"\sqrt[3]{x} |a - b|", sp.cbrt(x) * abs(a - b)),
        ("1.5e-3*k", 3 * k / 2000),
    ],
)
def test_reading(text, meaning):
    assert read(text, TABLE).expr == meaning


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("__import__('os').getcwd()", "unknown symbol"),
        ("alpah", "nearest known is 'alpha'"),
        (r"\foo x", r"\\foo is not understood"),
        ("a + ", "ends too early"),
        ("(a + b]", "closes none of its kind"),
        ("a b)", "closes none of its kind"),
        ("2 3", "side by side"),
        ("", "empty"),
        ("1/(a - a)", "undefined"),
        (r"\sin^{-1} x", "may mean its inverse"),
        ("9^9^9^9", "exponent is beyond the limit"),
        ("(10^1000)^1000", "beyond the limit"),
        ("exp(exp(exp(100)))", "exponent is beyond the limit"),
        ("1e99999", "beyond the limit"),
        pytest.param("(" * 10_000 + "a" + ")" * 10_000, "nest deeper", id="brackets"),
        pytest.param("a^" * 10_000 + "a", "nests deeper", id="tower"),
        pytest.param("a+" * 60_000 + "a", "longer than the limit", id="length"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text, TABLE)


def defined(*texts):
    return with_definitions(TABLE, [definition(*text.split("="), text) for text in texts])


def test_definitions_may_come_in_any_order_take_arguments_and_shadow():
    table = defined(r"f(z)=z^2+h", r"h=2\tau", r"\tau=t")
    assert read("f(a+b) - f(c)", table).expr == (a + b) ** 2 - c**2
    assert read("h(a+b)", table).expr == 2 * t * (a + b)


def test_circular_and_exploding_definitions_are_refused():
    with pytest.raises(InputError, match="circular definitions"):
        read("p", defined("p=q+1", "q=2p"))
    doubling = [f"p_{n + 1}=sin(p_{{{n}}})+cos(p_{{{n}}})" for n in range(30)]
    with pytest.raises(InputError, match="beyond the limit"):
        read("p30", defined("p_0=a", *doubling))


def test_a_convention_that_was_followed_is_pointed_out():
    assert reading_notes(read(r"k^2/2\alpha", TABLE)) == [
        r"'k^2/2\alpha' was read as k^2/(2*alpha)."
    ]
    assert reading_notes(read("a(t)", TABLE)) == ["'a(t)' was read as the product a*t."]
    assert reading_notes(read(r"\frac{k^2}{2\alpha}", TABLE)) == []


expressions = st.recursive(
    st.sampled_from([*SYMBOLS, sp.I, sp.pi, sp.E, sp.S(2), sp.S(-12), sp.Rational(3, 7)]),
    lambda inner: st.one_of(
        st.builds(lambda p, q: p + q, inner, inner),
        st.builds(lambda p, q: p - q, inner, inner),
        st.builds(lambda p, q: p * q, inner, inner),
        st.builds(lambda p, q: p / (q + x + 13), inner, inner),
        st.builds(lambda p, n: (p + x + 13) ** n, inner, st.sampled_from([2, -3, sp.S.Half, -a])),
        st.builds(lambda f, p: f(p / 20 + t), st.sampled_from([sp.exp, sp.log, sp.tanh]), inner),
    ),
    max_leaves=8,
)
POINT = {symbol: sp.Rational(7 + n, 23) for n, symbol in enumerate(SYMBOLS)}


@given(expressions)
def test_printing_and_reading_back_keeps_the_value(expr):
    typed = read(to_text(expr), TABLE)
    for text in (to_text(expr), to_latex(expr), as_text(typed.tree), as_latex(typed.tree)):
        assert to_complex(read(text, TABLE).expr, POINT) == pytest.approx(to_complex(expr, POINT))


PIECES = [
    *"a b t 0 1 2 .5 e i + - * / ^ _ ( ) { } [ ] | , ' ! = & % $ ² √".split(),  # noqa: SIM905
    *r"\frac \sqrt \left \right \exp \ln \over \infty \int \lim \partial \pm \\ \bar \text".split(),  # noqa: SIM905
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), max_size=12))
def test_any_text_is_read_or_refused(pieces):
    try:
        formula = read(" ".join(pieces), TABLE)
    except InputError as error:
        message = str(error)
    else:
        message = as_text(formula.tree)
    assert message
