"""Imports run one way, as docs/architecture.md sets out."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import ousv_sym

PACKAGE = Path(ousv_sym.__file__).parent
ENGINE = {"algebra", "reading", "calculus", "proving"}
MAY_IMPORT = {
    "algebra": set(),
    "reading": {"algebra"},
    "calculus": {"algebra", "reading"},
    "proving": {"algebra", "reading"},
    "auditing": ENGINE,
    "generating": ENGINE,
    "runtime": {"kernels"},
    "cli": {*ENGINE, "auditing", "generating", "runtime"},
}


def imported(path):
    """The subpackages that a file imports from, apart from the small private modules."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = ((prefix + alias.name).split(".") for alias in node.names)
            yield from (x[1] for x in names if x[0] == "ousv_sym" and not x[1].startswith("_"))


def test_every_package_has_its_place():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(MAY_IMPORT)


@pytest.mark.parametrize("layer", MAY_IMPORT)
def test_a_layer_imports_from_below_only(layer):
    found = {name for path in (PACKAGE / layer).rglob("*.py") for name in imported(path)}
    assert found <= {layer, *MAY_IMPORT[layer]}


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import ousv_sym.kernels", {"sympy", "scipy"}),
        ("from ousv_sym import OUSV, fit", {"sympy"}),
        ("import ousv_sym.cli.main", {"sympy", "numpy"}),
    ],
)
def test_nothing_heavy_is_loaded_unasked(statement, absent):
    program = f"{statement}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert absent.isdisjoint(loaded)


def test_each_public_name_resolves():
    assert all(getattr(ousv_sym, name) for name in ousv_sym.__all__)
