"""The text of a module, from its functions and the templates in codegen/."""

import ast
import builtins
import re
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import count, takewhile

import jinja2
import sympy as sp

from ousv_sym._bundle import bundled
from ousv_sym._errors import InputError
from ousv_sym.generating.functions import table_rows, wrapped
from ousv_sym.generating.interface import python_name
from ousv_sym.generating.printing import bracketed
from ousv_sym.generating.shapes import TOLERATED_REMAINDER
from ousv_sym.generating.target import Target
from ousv_sym.generating.writing import Writer

_BLOCK = 4096
_LOG_RADIUS = Fraction(1, 4)
_STIRLING_RADIUS = 8


def render(targets: Sequence[Target], writer: Writer) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(bundled("codegen")),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    template = environment.get_template("module.py.j2")
    names = [target.request.name for target in targets]
    exports = [f'"{name}"' for name in sorted(names, key=_export_order) if name[0] != "_"]
    arguments = {python_name(symbol) for target in targets for symbol in target.arguments}
    functions = writer.functions
    tables = {name: numbers for numbers, name in writer.shapes.tables.items()} | _series_tables()

    # A building block is included once something calls it, and may call others in turn.
    called: set[str] = set()
    while True:
        text = template.render(
            models=list(dict.fromkeys(map(_model_lines, targets))),
            ambiguous_names=bool({*names, *arguments} & {"I", "O", "l"}),
            exports=bracketed("__all__ = [", exports, "]", indent=0),
            domains=[_tuple(name, texts) for texts, name in writer.domains.items()],
            functions=functions,
            tables=[(name, table_rows(row)) for name, row in tables.items() if name in called],
            called=called,
            block_size=_BLOCK,
            log_radius=float(_LOG_RADIUS),
            stirling_radius=float(_STIRLING_RADIUS),
        )
        tree = ast.parse(text)
        used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
        if used <= called:
            _check_names(names, tree, used)
            return text
        called |= used


def _model_lines(target: Target) -> tuple[str, ...]:
    equations = [
        row
        for text in (*target.model.sdes, *target.model.correlations)
        for row in wrapped(text, hanging="    ")
    ]
    return *wrapped(f"{target.model.name}:", indent=0), *(f"    {row}" for row in equations)


def _tuple(name: str, items: Sequence[str]) -> list[str]:
    if len(items) == 1:
        return [f"{name} = ({items[0]},)"]
    return bracketed(f"{name} = (", items, ")", indent=0)


def _export_order(name: str) -> tuple[bool, bool, list[str]]:
    """Constants, then classes, then the rest, with numbers by value: the order that ruff wants."""
    parts = [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", name)]
    return not (name.isupper() and len(name) > 1), not name[0].isupper(), parts


def _series_tables() -> dict[str, tuple[Fraction, ...]]:
    """The series of the building blocks, each cut where its terms fall below rounding."""
    log = takewhile(
        lambda n: _LOG_RADIUS**n / (n + 2) > TOLERATED_REMAINDER / 4,
        count(),
    )
    stirling = takewhile(
        lambda term: abs(term[1]) > TOLERATED_REMAINDER * _STIRLING_RADIUS ** (2 * term[0] - 1),
        ((n, Fraction(str(sp.bernoulli(2 * n))) / (2 * n * (2 * n - 1))) for n in count(1)),
    )
    return {
        "_LOG_REMAINDER": tuple(Fraction((-1) ** n, n + 2) for n in log),
        "_STIRLING": tuple(coefficient for _, coefficient in stirling),
    }


def _check_names(names: Sequence[str], tree: ast.Module, used: set[str]) -> None:
    defined: Counter[str] = Counter()
    for node in tree.body:
        if isinstance(node, ast.FunctionDef):
            defined[node.name] += 1
        elif isinstance(node, ast.Import | ast.ImportFrom):
            defined.update(alias.asname or alias.name for alias in node.names)
        elif isinstance(node, ast.Assign):
            defined.update(map(ast.unparse, node.targets))
    for name in (*names, *defined):
        if defined[name] > 1 or (name in used and hasattr(builtins, name)):
            raise InputError(f"the module itself needs the name {name!r}; choose another")
