from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from ousv_sym.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of other people's files (the paper, price data), which is not distributed."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "paper").is_dir():
        pytest.skip("../shared, with the paper's source and the price files, is absent")
    return folder


@dataclass
class Run:
    code: int
    out: str
    err: str


@pytest.fixture
def ousv(capsys):
    """Run the command in this process: ousv("derive", "E[sigma]")."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return run
