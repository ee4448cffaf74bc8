import runpy

import pytest

from ousv_sym.generating import generate
from ousv_sym.generating.request import Request

VARIANCE = ("v=Var[X]", "--model", "heston", "--start", "given")


def test_a_file_is_written_and_both_errors_are_shown(ousv, tmp_path):
    run = ousv("generate", *VARIANCE, "-o", tmp_path / "heston.py")
    header, row, last = run.out.splitlines()
    assert (run.code, last) == (0, f"Wrote {tmp_path / 'heston.py'}")
    assert header.split("  ")[-2:] == ["worst error", "naive form"]
    assert float(row.split()[2]) < 1e-13 < float(row.split()[3])
    variance = runpy.run_path(str(tmp_path / "heston.py"))["v"]
    assert variance(2, v0=0.04, mu=0, kappa=1, theta=0.04, sigma=0, rho=0) == pytest.approx(0.08)
    for stated in ("Var[X]", "given start", "Heston", "under 1e-13", "sigma in [1e-08, 2]"):
        assert stated in " ".join(variance.__doc__.split())


def test_with_no_file_the_module_alone_goes_to_standard_output(ousv):
    run = ousv("generate", "v=Var[sigma]", "--box", "k=0.5:2")
    compile(run.out, "<output>", "exec")
    assert "k in [0.5, 2]" in " ".join(run.out.split())
    assert "worst error" in run.err


def test_a_missed_bound_leaves_the_file_untouched(ousv, tmp_path):
    (tmp_path / "old.py").write_text("old")
    run = ousv("generate", *VARIANCE, "--bound", "1e-17", "-o", tmp_path / "old.py")
    assert run.code == 2
    assert "above the bound of 1e-17, at t=" in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_check_finds_drift_in_the_kernels_and_generate_mends_it(ousv, tmp_path, monkeypatch):
    path = tmp_path / "kernels.py"
    monkeypatch.setattr(generate, "KERNELS", path)
    monkeypatch.setattr(generate, "kernel_requests", lambda: [Request("kappa2", "Var[X]")])
    assert ousv("generate", "--check").code == 1
    assert not path.exists()
    assert ousv("generate").code == 0
    assert ousv("generate", "--check").code == 0
    path.write_text(path.read_text().replace("0.5", "0.6"))
    run = ousv("generate", "--check")
    assert (run.code, run.out) == (1, f"{path} is out of date: generate it again\n")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["Var[X]"], "expected NAME=QUANTITY"),
        (["v=Var[X]", "v=E[X]"], "v is given twice"),
        (["a b=Var[X]"], "must be a Python name"),
        (["class=Var[X]"], "must be a Python name"),
        (["np=Var[X]"], "needs the name 'np'"),
        (["float=Var[X]"], "needs the name 'float'"),
        (["v=Var[Y]"], "Y"),
        (["v=erf(Var[X])"], "cannot be generated for erf"),
        (["v=mgf(sigma)*cf(sigma)"], "one transform only"),
        (["--model", "heston"], "name each function"),
        (["v=Var[X]", "--check"], "-o FILE"),
        (["v=Var[X]", "--box", "t=1"], "LOW:HIGH"),
        (["v=Var[X]", "--box", "rho=0:2"], "within its domain [-1, 1]"),
        (["v=Var[X]", "--box", "t=2:1"], "not a range"),
        (["v=Var[X]", "--box", "kappa=1:2"], "the box names 'kappa'"),
        (["v=Var[X]", "--bound", "nan"], "between 0 and 1"),
        (["v=Var[X]", "-o", "no/such/folder.py"], "cannot write"),
    ],
)
def test_bad_input_gets_one_message(ousv, arguments, cause):
    run = ousv("generate", *arguments)
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1)
    assert cause in run.err
