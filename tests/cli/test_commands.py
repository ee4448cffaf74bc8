"""audit, derive and check, as a shell sees them."""

import json
import math
import os
import subprocess
import sys

import pytest
import sympy as sp

DOW = "alpha=0.05,theta=0.0119,k=0.0014,rho=-0.58"
CIR = ("--model", "cir", "--start", "given")


def derived(ousv, *arguments):
    run = ousv("derive", *arguments, "--format", "json")
    assert run.code == 0, run.err
    return json.loads(run.out)


def test_derive_gives_sympy_latex_and_a_value(ousv):
    report = derived(ousv, "Var[sigma]", "--at", DOW)
    assert sp.sympify(report["sympy"]) == sp.sympify("k**2/(2*alpha)")
    assert (report["latex"], report["value"]) == (r"\frac{k^{2}}{2 \alpha}", 1.96e-5)
    assert derived(ousv, "-E[sigma]*theta")["sympy"] == "-theta**2"
    assert len(derived(ousv, "cf(X)", "--at", DOW, "--at", "omega=3,t=1")["value"]) == 2
    assert derived(ousv, "mgf(X)", "--at", f"{DOW},u=1000,t=20")["value"] == math.inf


def test_a_limit_comes_with_its_leading_term(ousv):
    report = derived(ousv, "skewness(X)", "--limit", "t -> 0")
    assert report["sympy"] == "0"
    assert "sqrt(t)" in report["leading"]["sympy"]
    assert derived(ousv, "cf(X)", "--limit", "k -> 0")["sympy"] == "exp(-omega**2*t*theta**2/2)"
    at = ("--limit", "t -> inf", "--at")
    assert derived(ousv, "cumulant(X, 3)", *at, "alpha=1,theta=1,k=1,rho=0")["value"] == 0
    assert derived(ousv, "cumulant(X, 3)", *at, DOW)["value"] == -math.inf
    assert derived(ousv, "mgf(r)", *CIR, *at, "u=1,kappa=1,theta=1,sigma=1")["value"] == 4


def test_some_values_alone_give_a_formula(ousv):
    run = ousv("derive", "mgf(R)", *CIR, "--at", "u=-1")
    assert "eta = sqrt(sigma^2/2 + zeta^2)" in run.out
    assert "also set kappa, r0, sigma, t, theta" in run.out


@pytest.mark.parametrize("form", ["text", "latex"])
def test_steps(ousv, form):
    assert "Fokker-Planck" in ousv("derive", "pdf(sigma)", "--steps", "--format", form).out


def test_check_exits_with_its_verdict(ousv):
    assert ousv("check", "Var[sigma]", r"k^2/2\alpha").code == 0
    assert ousv("check", "-E[sigma]", r"-\theta").code == 0
    assert ousv("check", "E[sigma]", "-theta", "--model", "ousv").code == 1
    run = ousv("check", "Var[sigma]", "k^2/alpha", "--format", "json")
    assert (run.code, json.loads(run.out)["verdict"]) == (1, "refuted")


def test_audit_only_strict_and_output(ousv, tmp_path):
    assert ousv("audit", "--only", "cum2", "--only", "kurt", "--strict").code == 0
    assert ousv("audit", "--only", "t>1").code == 0
    run = ousv("audit", "--only", "t>1", "--strict", "--format", "json", "-o", tmp_path / "a.json")
    (finding,) = json.loads((tmp_path / "a.json").read_text())["findings"]
    assert (run.code, run.out) == (1, "")
    keys = "id label line verdict printed derived correction witness cause notes"
    assert list(finding) == keys.split()
    assert (finding["label"], finding["line"]) == ("t>1", None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["audit", "missing.toml"], "cannot read missing.toml"),
        (["audit", "--tex", "missing.tex"], "missing.tex"),
        (["audit", "--only", "cum5"], "unknown claim 'cum5'"),
        (["audit", "--only", "cum2", "-o", "no/such/folder.txt"], "cannot write"),
        (["derive", "E[X", "--at", DOW], "never closed"),
        (["derive", "E[X]", "--model", "x.toml"], "cannot read x.toml"),
        (["derive", "Var[sigma]", "--at", "alpha=-1,k=1"], "outside its domain (0, inf)"),
        (["derive", "Var[sigma]", "--at", "alhpa=1"], "did you mean 'alpha'"),
        (["derive", "Var[sigma]", "--at", "k=nan"], "--at: k:"),
        (["derive", "Var[sigma]", "--at", "k"], "expected NAME=VALUE"),
        (["derive", "Var[sigma]", "--limit", "t"], "expected a form such as"),
        (["derive", "Var[sigma]", "--limit", "rho -> 2"], "cannot reach 2"),
        (["derive", "Var[X]", "--limit", "t -> inf", "--at", "t=1"], "takes no value"),
        (["derive", "1/E[X^2]", "--at", f"{DOW},t=0"], "no finite value"),
        (
            ["derive", "mgf(r)", *CIR, "--limit", "t->inf", "--at", "u=3,kappa=1,theta=1,sigma=1"],
            "diverges",
        ),
        (["check", "E[X]", "__import__('os').getcwd()"], "unknown symbol"),
    ],
)
def test_bad_input_gets_one_message_and_exit_2(ousv, arguments, cause):
    run = ousv(*arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err


def test_an_ascii_terminal_gets_plain_letters():
    program = "from ousv_sym.cli.main import main; main()"
    command = [sys.executable, "-c", program, "derive", "E[sigma]", "--steps"]
    output = subprocess.check_output(command, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert b"Ito's lemma" in output
