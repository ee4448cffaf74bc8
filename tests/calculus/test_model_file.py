import pytest

from ousv_sym import InputError, derive, load_model

P = "(0, inf)"
OU = "dY = -a*Y*dt + k*dW2"


def test_the_built_in_models():
    states = {
        name: [state.name for state in load_model(name).states]
        for name in ("ousv", "schobel_zhu", "heston", "cir", "vasicek")
    }
    assert states["ousv"] == states["schobel_zhu"] == ["X", "sigma"]
    assert states["heston"] == ["X", "v"]
    assert states["cir"] == states["vasicek"] == ["r", "R"]


@pytest.mark.parametrize(
    ("sdes", "correlations", "cause"),
    [
        (["dX = exp(Y)*dW1", OU], [], r"in dX, the term dW1\*exp\(Y\) has a square that is not"),
        (["dv = a*v*(k - v)*dt + k*v^(3/2)*dW"], [], r"in dv, the term .*v\^2 makes each moment"),
        (["dx = y*dt", "dy = -a*x*dt + dW"], [], "loop of states"),
        (["dx = sqrt(y)*dW1", "dy = dW2"], ["dW1*dW2 = dt/2"], "which is not a polynomial"),
        (["dY = -b*Y*dt + dW"], [], r"model.toml: sdes: .*unknown symbol 'b'.*\[parameters\]"),
        (["dY = -a*Y + dW"], [], "exactly one of dt"),
        (["dY = dW*dW"], [], "exactly one of dt"),
        (["dY = t*dW"], [], "must not depend on t"),
        (["Y = dW"], [], "differential of a state"),
        (["dY = dW", "dY = dt"], [], "Y cannot be a state"),
        (["da = dW"], [], "a cannot be a parameter"),
        (["dX = dW1", OU], ["dW1*dW2 = 2*dt"], r"outside \[-1, 1\]"),
        (["dX = dW1", OU], ["dW1*dW2 = a*dt"], r"outside \[-1, 1\] at a="),
        (["dX = dW1", OU], ["dW1*dW1 = dt"], "two different noises"),
        (
            ["dX = dW1 + dW3", OU],
            [f"dW{p}*dW{q} = -0.9*dt" for p, q in ("12", "13", "23")],
            "contradict",
        ),
        ([], [], "from 1 to"),
    ],
)
def test_a_bad_model_is_refused_with_the_cause(model_file, sdes, correlations, cause):
    with pytest.raises(InputError, match=cause):
        load_model(model_file(sdes, correlations, a=P, k=P))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("sdes = [", "not valid TOML"),
        ('sde = ["dX = dW"]', "did you mean 'sdes'"),
        ("sdes = [1]", "must be text"),
        ('sdes = ["dX = dW"]\n[parameters]\na = "(1, 0)"', "parameters.a: the lower end"),
        ('sdes = ["dX = dW"]\n[parameters]\na = 3', "parameters.a: expected an interval"),
        ('sdes = ["dX = dW"]\n[initial]\nY = 0', "initial: unknown key 'Y'"),
        ('sdes = ["dv = sqrt(v)*dW"]\n[initial]\nv = -1', "outside its range"),
        ('format = 2\nsdes = ["dX = dW"]', "format 1 only"),
    ],
)
def test_a_bad_file_names_the_key(tmp_path, text, cause):
    (tmp_path / "m.toml").write_text(text)
    with pytest.raises(InputError, match=cause):
        load_model(tmp_path / "m.toml")


def test_an_unknown_name_lists_the_built_in_ones():
    with pytest.raises(InputError, match="built in are cir, heston"):
        load_model("hestn")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_a_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    text = 'name = "Schöbel"\r\nsdes = ["dx = -x*dt + 2*dW"]\r\n'
    (tmp_path / "m.toml").write_bytes(text.encode(encoding))
    model = load_model(tmp_path / "m.toml")
    assert (model.name, derive("Var[x]", model).expr) == ("Schöbel", 2)


def test_a_file_copied_from_a_page_reads_alike(tmp_path):
    text = '```toml\nsdes\xa0= ["dx = -x*dt + 2*dW"]\n```\n'
    (tmp_path / "m.toml").write_text(text, encoding="utf-8")
    assert derive("Var[x]", tmp_path / "m.toml").expr == 2


@pytest.mark.parametrize("sde", ["dS/S = a*dt + dW1", r"\frac{dS_t}{S_t} = a\,dt + dW^{(1)}_t"])
def test_an_sde_may_be_for_the_relative_change(model_file, sde):
    assert str(derive("E[S]", model_file([sde], a=P), "given").expr) == "S0*exp(a*t)"


def test_a_parameter_named_i_is_told_from_the_imaginary_unit(model_file):
    path = model_file(["dx = -x*dt + i*dW"], i=P)
    assert "B = -I*omega" in repr(derive("cf(x)", path, "given"))


def test_sdes_may_be_written_in_latex_and_with_any_names(model_file):
    names = dict.fromkeys(("lambda", "E", "I", "S"), P)
    path = model_file([r"dx_t = \lambda(E - x_t)\,dt + I S\,dW_t"], **names)
    assert derive("E[x] + Var[x]", path).at(**{"lambda": 2, "E": 5, "I": 2, "S": 3}) == 14
