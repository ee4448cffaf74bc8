import pytest

from ousv_sym import InputError, check, derive

HESTON = {"model": "heston", "start": "given"}
ROOT = [r"\xi = \kappa - \rho\sigma i\omega", r"d = \sqrt{\xi^2 + \sigma^2(i\omega + \omega^2)}"]
ORIGINAL = [
    *ROOT,
    r"\tau = t",
    r"g = \frac{\xi + d}{\xi - d}",
    r"C = i\omega\mu\tau + \frac{\kappa\theta}{\sigma^2}"
    r"\left\{(\xi + d)\tau - 2\ln\left[\frac{1 - ge^{d\tau}}{1 - g}\right]\right\}",
    r"D = \frac{\xi + d}{\sigma^2} \frac{1 - e^{d\tau}}{1 - ge^{d\tau}}",
]
BOND = (
    r"\exp\left(-\theta t - (r_0-\theta)B + \frac{\sigma^2}{2\kappa^2}(t - B - \kappa B^2/2)\right)"
)
CUMULANT = (
    r"\frac{%s\rho k}{\alpha^2}\left[2\theta^2\left(\alpha t - 1 + e^{-\alpha t}\right)"
    r" + \frac{k^2}{4\alpha}\left(2\alpha t %s e^{-2\alpha t}\right)\right]"
)


@pytest.mark.parametrize(
    "formula",
    [
        r"k^2/2\alpha",
        "k**2/(2*alpha)",
        "0.5 k² α⁻¹",
        r"\mathrm{Var}[\sigma] &= \tfrac{1}{2} \cdot \frac{k^2}{\alpha} \notag.",
        r"\frac{k^2}{2\alpha}, \quad t \ge 0",
        r"k/(2\alpha) \left(k + 0\right)",
    ],
)
def test_a_right_formula_is_proved_as_people_paste_it(formula):
    assert check("Var[sigma]", formula).verdict == "proved"


@pytest.mark.parametrize(
    ("constant", "terms"),
    [
        ("6", "- 1 +"),
        ("3", "- 1 -"),
        ("", "- 1 +"),
        (r"3\theta", "- 1 +"),
        ("3", "+"),
        ("5", "+ 1 +"),
    ],
)
def test_a_correction_is_itself_proved(constant, terms):
    finding = check("cumulant(X, 3)", CUMULANT % (constant, terms))
    assert finding.verdict == "refuted"
    assert finding.witness.printed != finding.witness.derived
    assert check("cumulant(X, 3)", finding.correction).verdict == "proved"


def test_plain_text_is_corrected_in_latex():
    assert check("Var[sigma]", "k**2/alpha").correction == r"\frac{k^{2}}{2\alpha}"


def test_tolerances_are_relative_and_assumptions_count():
    assert check("1/2^99", "1/2^{98}").verdict == "refuted"
    assert check("sqrt(1/alpha)", r"1/\sqrt{\alpha}").verdict == "proved"


def test_a_cf_that_is_right_but_for_its_branch_holds_with_a_note():
    finding = check("cf(X)", r"\exp(C + Dv_0)", ORIGINAL, **HESTON)
    assert finding.verdict == "proved"
    assert any("crosses the cut: at kappa=" in note for note in finding.notes)


def test_a_jump_that_is_no_branch_cut_is_not_forgiven():
    jumping = r"\exp(C + Dv_0)\frac{\sqrt{1 - 2t + t^2}}{1 - t}"
    assert check("cf(X)", jumping, ORIGINAL, **HESTON).verdict == "refuted"


def test_a_slip_in_a_definition_is_mended_there():
    where = [text.replace(r"(i\omega + ", r"(i\omega - ") for text in ORIGINAL]
    assert check("cf(X)", r"\exp(C + Dv_0)", where, **HESTON).correction == ROOT[1]


def test_a_number_in_where_holds_for_both_sides():
    where = {"u": "-1", "B": r"(1 - e^{-\kappa t})/\kappa"}
    assert check("mgf(R)", BOND, where, "vasicek", "given").verdict == "proved"


@pytest.mark.parametrize(
    ("quantity", "formula", "where"),
    [
        (
            "E[r]",
            r"r_0e^{-\theta t} + \mu(1 - e^{-\theta t})",
            [r"\theta = \kappa", r"\mu = \theta"],
        ),
        ("E[r]", r"\theta + (r(0) - \theta)e^{-\kappa(T - t)} \quad (2.14)", ["T - t = t"]),
        (
            "E[r]",
            r"\underbrace{\theta}_{\text{level}} + (r_0 - \theta)q, \quad q = e^{-\kappa t}",
            [],
        ),
        ("E[r]", "theta + (r0 - theta).*np.exp(-kappa*t) + 0j", []),
        ("E[r]", "theta + (r0 - theta) Exp[-kappa t/2] E^(-kappa t/2)", []),
        ("Var[r]", r"s^2 q_+ q_-", [r"s^2 = \sigma^2/(2\kappa)", r"q_\pm = 1 \pm e^{-\kappa t}"]),
        (
            "Var[r(t+h)] - Var[r(t)]",
            r"a(e^{-b\min(t, t+h)} - e^{-b(t+h)})",
            [r"a = \sigma^2/b, \quad b = 2\kappa"],
        ),
    ],
)
def test_other_peoples_notation(quantity, formula, where):
    assert check(quantity, formula, where, "vasicek", "given").verdict == "proved"


def test_a_wrong_gamma_density_is_mended():
    where = ["b = 2*kappa/sigma**2", "a = b*theta"]
    correction = check("pdf(r)", r"\frac{b^a}{\Gamma(a)}r^{a}e^{-br}", where, "cir").correction
    assert check("pdf(r)", correction, where, "cir").verdict == "proved"
    assert check("E[r^2]", r"\frac{\Gamma(a+2)}{\Gamma(a)b^2}", where, "cir").verdict == "proved"


def test_a_fraction_upside_down_is_inverted():
    where = [text.replace(r"{\xi + d}{\xi - d}", r"{\xi - d}{\xi + d}") for text in ORIGINAL]
    assert check("cf(X)", r"\exp(C + Dv_0)", where, **HESTON).correction == ORIGINAL[3]


def test_our_own_latex_is_read_back():
    assert check("cf(X)", derive("cf(X)", **HESTON)._latex(), **HESTON).verdict == "proved"


def test_what_goes_unchecked_is_said():
    assert check("E[X]", "E[X] = 99*theta*t, t >= 0").verdict == "refuted"
    assert check("E[sigma]", r"m = 2\theta = \theta").verdict == "refuted"
    notes = " ".join(check("Var[sigma]", r"V = W = k^2/(2\alpha)").notes)
    assert "'V' is taken to be the quantity" in notes
    assert "'W' of the chain was not checked" in notes
    assert "leading order in dt" in check("E[dW1^2]", "dt + dt^2").notes[0]


@pytest.mark.parametrize(
    ("formula", "where", "cause"),
    [
        ("k^2/(2*alpah)", [], "unknown symbol 'alpah'; the nearest known is 'alpha'.*--where"),
        ("sigma0", [], "sigma0 needs --start given"),
        ("a", ["a = b", "b = a"], "circular definitions"),
        ("k", ["a = q"], "--where 'a = q': unknown symbol 'q'"),
        ("k", ["a"], "expected one '='"),
        ("k", ["alpha = -1"], "outside its domain"),
        ("V != k", [], "only an equality"),
        (r"V \le k", [], "only an equality"),
        (r"V \ne k", [], "only an equality"),
        (r"k, \quad +k", [], "neither part of the formula nor a condition|several formulas"),
        ("k", ["rho = 2"], "outside its domain"),
    ],
)
def test_bad_input(formula, where, cause):
    with pytest.raises(InputError, match=cause):
        check("Var[sigma]", formula, where)
