"""Findings written by hand, so that the reports are tested apart from the engine."""

from math import exp, pi, sqrt

import pytest

from ousv_sym.auditing.findings import Audit, Curve, Evidence, Finding, Unclaimed, Witness

DENSITY = r"p_{\rm st}(\sigma)={1\over 2\sqrt{\pi k^2/\alpha}}e^{-\alpha(\sigma-\theta)/k^2}"
MENDED = r"p_{\rm st}(\sigma)={1\over \sqrt{\pi k^2/\alpha}}e^{-\alpha(\sigma-\theta)^2/k^2}"
LONG = r"\kappa_9=\Biggl\{" + "+".join(rf"{n}\alpha^{{{n}}}t" for n in range(2, 30)) + r"\Biggr\}"


def span(text, piece, length):
    return text.index(piece), text.index(piece) + length


@pytest.fixture(scope="session")
def audit():
    x = tuple(n / 10 for n in range(-30, 41))
    density = Finding(
        "density",
        "refuted",
        DENSITY,
        label="pst",
        line=12,
        derived=r"\frac{\sqrt{\alpha} e^{-\frac{\alpha (\sigma-\theta)^{2}}{k^{2}}}}{\sqrt{\pi} k}",
        correction=MENDED,
        witness=Witness({"alpha": "1", "k": "1", "sigma": "1", "theta": "1"}, "0.2821", "0.5642"),
        notes=("The printed form has no finite integral.",),
        _evidence=Evidence(
            section="The model",
            subject="pdf(sigma)",
            reading="exp(-alpha*(sigma - theta)/k^2)/(2*sqrt(pi*k^2/alpha))",
            derived_text="sqrt(alpha)*exp(-alpha*(sigma - theta)^2/k^2)/(sqrt(pi)*k)",
            printed_edits=(span(DENSITY, r"2\sqrt", 1), span(DENSITY, "/k^2}", 0)),
            correction_edits=(span(MENDED, r"\sqrt", 0), span(MENDED, "^2/k", 2)),
            steps=(("Set the probability flux to zero.", r"\frac{k^2}{2}p'=-\alpha\sigma p"),),
            curve=Curve(
                "sigma",
                x,
                tuple(exp(1 - s) / (2 * sqrt(pi)) for s in x),
                tuple(exp(-((s - 1) ** 2)) / sqrt(pi) for s in x),
                "alpha=1, k=1, theta=1",
            ),
        ),
    )
    model, later = Evidence(section="The model"), Evidence(section="Cumulants")
    findings = (
        Finding("nu", "definition", r"\nu^2\equiv k^2/2\alpha\theta^2", line=3, _evidence=model),
        Finding(
            "var", "proved", r"\mbox{Var}[\sigma]=k^2/2\alpha \nonumber", line=8, _evidence=model
        ),
        Finding(
            "t>1",
            "refuted",
            LONG,
            line=9,
            derived="0",
            witness=Witness({}, "2*alpha", "0", "coefficient of t^-1"),
            cause="density",
            _evidence=model,
        ),
        density,
        Finding(
            "C", "numerical", r"C=\ln\cosh\eta t", notes=("Overflows at t=200.",), _evidence=later
        ),
        Finding("hard", "undecided", "a=b", notes=("The proof ran out of time.",), _evidence=later),
    )
    return Audit("A paper on volatility", findings, (Unclaimed("pst+1", None, 140, "x=y"),))


@pytest.fixture(scope="session")
def audit_saying():
    """An audit with the same text in every place that a user's file can fill."""

    def build(text):
        evidence = Evidence(
            *[text] * 4, ((0, 3),), ((1, 2),), ((text, text),), Curve(text, *[(1, 2)] * 3, text)
        )
        witness = Witness({text: text}, text, text, text)
        findings = (
            Finding(text, verdict, text, text, 1, text, text, witness, cause, (text,), evidence)
            for verdict, cause in (("refuted", None), ("refuted", text), ("proved", None))
        )
        return Audit(text, tuple(findings), (Unclaimed(text, text, 1, text),))

    return build
