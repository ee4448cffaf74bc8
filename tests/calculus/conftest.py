import pytest


@pytest.fixture
def model_file(tmp_path):
    """Write a model: model_file(["dx = ..."], initial="X = 0", a="(0, inf)")."""

    def write(sdes, correlations=(), initial="", **parameters):
        lines = [f"sdes = {list(sdes)!r}", f"correlations = {list(correlations)!r}"]
        lines += ["[initial]", initial, "[parameters]"]
        lines += [f'{name} = "{domain}"' for name, domain in parameters.items()]
        path = tmp_path / "model.toml"
        path.write_text("\n".join(lines).replace("\\\\", "\\"), encoding="utf-8")
        return path

    return write
