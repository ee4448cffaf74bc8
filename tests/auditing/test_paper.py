"""The verdicts on Masoliver and Perelló. test_errata_confirmed.py confirms each refutation."""

import re
import shutil
from pathlib import Path

import pytest

from benchmarks import mutations
from ousv_sym import audit
from ousv_sym._bundle import bundled
from ousv_sym.auditing.audit import DEFAULT_PAPER
from ousv_sym.auditing.claims import read_claims
from ousv_sym.auditing.locating import locate
from ousv_sym.auditing.reports.render import render
from ousv_sym.auditing.source.document import read_source

# One worker does the full audit once.
pytestmark = pytest.mark.xdist_group("paper")

RENEW = "run: ousv audit --format markdown -o docs/errata.md"
ORIGINS = {
    "sigmapdfstat": r"\frac{1}{\sqrt{\pi k^2/\alpha}}e^{-\alpha(\sigma-\theta)^2/k^2}",
    "table2-rho": "-0.66",
    "text-alpha": "0.05",
    "t>1": r"4(1+3\rho^2)",
    "small-omega-C": r"(\omega^2\theta^2+i\omega\rho k)t/2",
    "small-omega-cf": r"[1+\omega^2(k^2/4\alpha^2)",
    "char2s": None,
    "inverse-transform": r"\frac{1}{2\sqrt{a(t)^2+b(t)}}",
    "x(t)": r"-\mu t + \frac{1}{2} \int",
    "lambda": r"=-\alpha+i\omega\rho k\pm",
}
CONSEQUENCES = {
    "table2-k": "text-alpha",
    **dict.fromkeys(("inverse-transform-tail", "tail+", "tail-"), "char2s"),
    **dict.fromkeys(("tailsS", "tailsS-2", "nu+", "nu-"), "char2s"),
    **dict.fromkeys(("y-solution", "A-by-lambda"), "lambda"),
}


@pytest.fixture(scope="module")
def findings():
    return audit()


@pytest.fixture
def source(shared):
    return shared / "paper" / "masoliver-perello-2002.tex"


def test_exactly_these_are_refuted_and_all_else_is_proved_or_defined(findings):
    refuted = {x.id: x.cause for x in findings if x.verdict == "refuted"}
    assert refuted == dict.fromkeys(ORIGINS) | CONSEQUENCES
    assert {x.verdict for x in findings} == {"proved", "refuted", "definition"}
    assert all(x.witness and x.derived for x in findings if x.verdict == "refuted")


@pytest.mark.parametrize("name", ORIGINS)
def test_the_corrections(findings, name):
    correction = findings[name].correction
    assert ORIGINS[name] in correction if ORIGINS[name] else correction is None


def test_both_faults_of_the_density_are_shown(findings):
    notes = " ".join(findings["sigmapdfstat"].notes)
    assert "no finite integral" in notes
    assert "its integral is 1/2" in notes


def test_right_formulas_that_are_unsafe_to_type_in_say_so(findings):
    for name, fault in (("C", "crosses the cut"), ("svA", "overflows"), ("cum4", "cancels")):
        assert any(fault in note and " at alpha=" in note for note in findings[name].notes)
    assert findings["cum2"].notes == ()


def test_the_tail_rates_are_held_against_the_true_ones(findings):
    witness = findings["tail-"].witness
    assert (float(witness.printed), float(witness.derived)) == pytest.approx((57.279, 43.935), 1e-4)


def test_the_errata_page_has_not_drifted(findings):
    page = Path(__file__).parents[2] / "docs" / "errata.md"
    assert page.read_text(encoding="utf-8") == render(findings, "markdown"), RENEW


def test_the_transcription_equals_the_paper_and_covers_all_of_it(source):
    claims, document = read_claims(bundled(*DEFAULT_PAPER)).claims, read_source(source)
    relations, unclaimed = locate(claims, document)
    assert (len(document.displays), unclaimed) == (102, ())
    for claim in claims:
        found, printed = relations[claim.id], claim.printed
        assert (found.text, found.condition) == (printed.text, printed.condition)


def test_an_author_can_edit_the_source_and_run_again(source, tmp_path):
    text = source.read_text(encoding="latin-1")
    text = text.replace(r"4(1+\rho^2)]}", r"4(1+3\rho^2)]}")
    text = text.replace(r"\zeta =\alpha-i\omega\rho k", r"\zeta =\alpha+i\omega\rho k")
    text = text.replace(r"\kappa_2=\theta^2", r"\kappa_5=\theta^2")
    text = text.replace("When $\\omega$ is small but", "$$z=1$$ When $\\omega$ is small but")
    (tmp_path / "edited.tex").write_text(text, encoding="utf-16", newline="\r\n")
    only = ["t>1", "def", "svA", "cum2", "small-omega-B"]
    found = {x.id: (x.verdict, x.cause) for x in audit(tex=tmp_path / "edited.tex", only=only)}
    assert found == {
        "svA": ("refuted", "def-2"),
        "def": ("proved", None),
        "def-2": ("refuted", None),
        "cum2": ("undecided", None),
        "t>1": ("proved", None),
        "small-omega-B": ("proved", None),
    }


def test_another_drift_changes_the_derived_results_and_the_verdicts(tmp_path):
    folder = shutil.copytree(bundled(*DEFAULT_PAPER), tmp_path / "paper")
    model = bundled("derivations", "models", "ousv.toml").read_text(encoding="utf-8")
    (folder / "faster.toml").write_text(model.replace("-alpha*(", "-2*alpha*("), encoding="utf-8")
    main = folder / "paper.toml"
    text = re.sub('model = "ousv"', 'model = "faster.toml"', main.read_text(encoding="utf-8"))
    main.write_text(text, encoding="utf-8")
    found = audit(main, only=["dsigma", "statave1", "Aeq", "cum2"])
    assert [x.id for x in found if x.verdict == "refuted"] == [
        "dsigma",
        "statave1-3",
        "cum2",
        "Aeq",
    ]
    assert found["statave1"].holds
    assert found["statave1-3"].derived == r"\frac{k^{2}}{4 \alpha}"


def test_a_sample_of_single_token_slips_is_caught_and_mended():
    results = mutations.run(25, only={"cum3", "cum4", "svp0", "levou", "t<1s", "Beq", "back1"})
    assert [x.verdict for x in results] == ["refuted"] * 25
    assert sum(x.restored for x in results) >= 23
