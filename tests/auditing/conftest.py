import pytest

from ousv_sym import audit


@pytest.fixture
def audited(tmp_path):
    """Audit claims that are given as TOML text, and perhaps a .tex file."""

    def run(claims, tex=None):
        (tmp_path / "claims.toml").write_text(claims, encoding="utf-8")
        if tex is not None:
            (tmp_path / "paper.tex").write_text(tex, encoding="utf-8")
        return audit(tmp_path / "claims.toml", None if tex is None else tmp_path / "paper.tex")

    return run
