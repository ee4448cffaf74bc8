"""Claims files of a user's own: each kind of claim is seen to accept and to reject."""

import pytest

from ousv_sym import InputError, audit
from ousv_sym._bundle import bundled

HEAD = """
functions = ["f(x, s0)"]
[symbols]
x = "(-inf, inf)"
s0 = "(-inf, inf)"
"t'" = "(-inf, inf)"
[[claim]]
id = "c"
"""
LAGGED = 'quantity = "E[sigma(t+tau)*sigma(t)]"\nlimit = "tau -> inf"'
SMALL_OMEGA = 'quantity = "cf(X)"\nlimit = "omega -> 0"'
MEAN = """equations = ["diff(printed, t) = alpha*(theta - printed)", "subs(printed, t, 0) = 0"]"""
INTEGRAL = """functions = ["g(t)"]\nequations = ["diff(printed, t) = g - printed"]"""
PDE = r"G = \frac{s_0^2}{2}\frac{\partial^2 f}{\partial x^2} + %s\frac{\partial^2 f}{\partial s_0\partial x} + \frac{k^2}{2}\frac{\partial^2 f}{\partial s_0^2} - \alpha(s_0-\theta)\frac{\partial f}{\partial s_0}"  # noqa: E501


@pytest.mark.parametrize(
    ("printed", "keys", "verdict"),
    [
        (r"E[\sigma^2] = \theta^2 + k^2/2\alpha", "", "proved"),
        (r"E[\sigma^2] = \theta^2", "", "refuted"),
        (r"dX = \sigma dW_1", 'kind = "assumption"', "definition"),
        (r"dX = \sigma dW_2", 'kind = "assumption"', "refuted"),
        (r"dX\,d\sigma = \rho k\sigma\,dt", "", "proved"),
        (r"dX = \sigma dW_1(dt)", "", "undecided"),
        (r"\rho = 2E[dW_1 dW_2]/E[dW_1^2]", "", "refuted"),
        (r"dX^4 = 5\,dt^2", "", "undecided"),
        (r"\mathrm{Var}[\sigma] \le E[\sigma^2]", "", "proved"),
        (r"\sqrt{\alpha^2 + 2k^2} \ge \alpha", "", "proved"),
        (r"\mathrm{Var}[\sigma] < E[\sigma^2]", "", "refuted"),
        (r"E[\sigma(t+\tau)dW_1(t)] = 0", 'when = "tau < 0"', "proved"),
        (r"E[\sigma(t+\tau)dW_1(t)] = 0", 'when = ["tau < 0", "tau > 0"]', "refuted"),
        (r"|\rho| = -\rho \quad (\rho < 0)", "", "undecided"),
        (r"|\rho| = -\rho \quad (\rho < 0)", 'when = "rho < 0"', "proved"),
        (r"m = \theta(1 - e^{-\alpha t})", MEAN, "proved"),
        (r"m = \theta(1 + e^{-\alpha t})", MEAN, "refuted"),
        (r"m = \int_0^t e^{t'-t} g(t') dt'", INTEGRAL, "proved"),
        (r"m = \int_0^t e^{2(t'-t)} g(t') dt'", INTEGRAL, "refuted"),
        (PDE % r"\rho k s_0", 'quantity = "generator(f, x, s0)"', "proved"),
        (PDE % r"\rho k", 'quantity = "generator(f, x, s0)"', "refuted"),
        (r"C \to 0", 'quantity = "kurtosis(X)"\nlimit = "t -> inf"', "proved"),
        (r"C \ll 1", 'quantity = "kurtosis(X)"\nlimit = "t -> inf"', "undecided"),
        (r"C \sim \theta^2 + \frac{k^2}{2\alpha}e^{-\alpha\tau}", LAGGED, "proved"),
        (r"C \sim \theta^2 - 99e^{-\alpha\tau}", LAGGED, "refuted"),
        (r"C \sim \theta^2 - 99k^{-\alpha\tau}", LAGGED, "undecided"),
        (r"C = \theta^2 + O(e^{-\alpha\tau})", LAGGED, "proved"),
        (r"C = \theta^2 + O(e^{-2\alpha\tau})", LAGGED, "undecided"),
        (r"C = 99\theta^2 + O(e^{-\alpha\tau})", LAGGED, "refuted"),
        (r"C \sim \exp(-99\omega^2 t)", SMALL_OMEGA, "refuted"),
        (r"x = 18.9\,\%", 'kind = "figure"\nquantity = "189/1000"', "proved"),
        (r"x = 1.68\,\times\,10^{-4}", 'kind = "figure"\nquantity = "1.68"', "refuted"),
        (r"p = 1", 'quantity = "pdf(X)"', "undecided"),
    ],
)
def test_verdicts(audited, printed, keys, verdict):
    assert audited(f"{HEAD}printed = '''{printed}'''\n{keys}")["c"].verdict == verdict


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("printed = 'E[X] = q'", r"claims.toml: claim 'c': printed: unknown symbol 'q'"),
        ("printed = 'a = 1'\nquantity = 'E[Y]'", "claim 'c': quantity: unknown symbol 'Y'"),
        ("printed = 'a = 1'\nquantty = 'E[X]'", "did you mean 'quantity'"),
        ("printed = 'a = 1'\nkind = 'identty'", "did you mean 'identity'"),
        ("printed = 'a = 1'\nkind = 'solves'", "needs 'equations'"),
        ("printed = 'a = 1, \\quad b = 2'", "expected one relation"),
        ("printed = 'E[X] \\sim t'", "needs 'limit'"),
        ("printed = 'E[X] = p'\nnotation = {p = 'q', q = 'p'}", "circular definitions"),
        ("printed = 'E[X] = 9^9^9^9'", "exponent is beyond the limit"),
        ("printed = 'E[X] = 0'\nsymbols.rho = '[0, 2]'", "rho cannot leave its domain"),
        ("printed = 'x = 1/20'\nkind = 'figure'\nquantity = '1'", "no plain figure"),
        ("printed = 'x = 1'\nkind = 'figure'\nquantity = 'alpha'", "depends on alpha"),
        ("printed = 'E[X] = 0'\n[[claim]]\nid = 'c'", "another claim has this id"),
        ('printed = "\\frac{1}{2}"', "single quotes"),
        ("label = 'c'", "needs --tex"),
    ],
)
def test_bad_claims_name_the_place_and_the_cause(audited, keys, cause):
    with pytest.raises(InputError, match=cause):
        audited(HEAD + keys)


def test_the_worked_example_has_one_slip():
    folder = bundled("paper_checks", "heston_example")
    found = audit(folder / "paper.toml", folder / "paper.tex")
    assert [x.id for x in found if x.verdict not in ("proved", "definition")] == ["c2"]
    assert r"\frac{\sigma}{4\kappa}" in found["c2"].correction
    assert (found["c2"].line, found.unclaimed) == (24, ())


def test_a_source_with_no_formulas_is_refused(audited):
    with pytest.raises(InputError, match="holds no displayed formula"):
        audited('[[claim]]\nlabel = "a"', "")


def test_a_renamed_label_is_followed_by_the_transcription(audited):
    found = audited("[[claim]]\nlabel = 'old'\nprinted = 'E[X] = 0'", r"\[ E[X] = 0 \label{new} \]")
    assert (found["old"].verdict, found["old"].label, found.unclaimed) == ("proved", "new", ())


def test_a_slip_in_a_definition_is_pointed_out(audited):
    claims = r"""[[claim]]
        id = "h"
        printed = 'h = e^{-2\alpha\tau}'
        kind = "definition"
        defines = "h"
        [[claim]]
        id = "c"
        printed = 'Var[\sigma(t+\tau) - \sigma(t)] + E[\sigma(t+\tau)\sigma(t)] = \theta^2 + (k^2 - hk^2)/\alpha + hk^2/(2\alpha)'
        """  # noqa: E501
    assert "slip is in the definition of h" in audited(claims)["c"].notes[0]


def test_a_figure_for_a_parameter_binds_figures_only(audited):
    rows = [
        ("a", "alpha = 0.50", 'kind = "figure"\ndefines = "alpha"'),
        ("k", "k = 0.20", 'kind = "figure"\ndefines = "k"'),
        ("v", "V = 0.04", 'kind = "figure"\nquantity = "Var[sigma]"'),
        ("f", "|alpha - 1| = 1 - alpha", ""),
    ]
    found = audited("".join(f'[[claim]]\nid = "{a}"\nprinted = "{b}"\n{c}\n' for a, b, c in rows))
    assert (found["v"].verdict, found["f"].verdict) == ("proved", "refuted")


def test_gaps_between_claims_and_source_are_reported(audited):
    claims = "".join(f'[[claim]]\nlabel = "{label}"\n' for label in ("mean", "odd", "gone"))
    tex = r"""\begin{align} E[X] &= 0 \label{mean} \\ E[X] &= \heartsuit \label{odd} \end{align}
        \[ z = 1 \]"""
    found = audited(claims, tex)
    assert [x.verdict for x in found] == ["proved", "undecided", "undecided"]
    assert "paper.tex, line 1" in found["odd"].notes[0]
    assert "no relation at gone" in found["gone"].notes[0]
    assert [(x.id, x.line) for x in found.unclaimed] == [("display 1 after odd", 2)]
    assert not found.holds
