"""The functions of a generated module, as lines of text for the templates."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

import sympy as sp

from ousv_sym.generating.draft import Draft, Expm1
from ousv_sym.generating.operations import Graph, float_text
from ousv_sym.generating.printing import WIDTH, bracketed, statements
from ousv_sym.generating.shapes import Series, Shape, Switch, plan_switch

_X = sp.Symbol("x")
_Horner = sp.Function("_horner")


@dataclass(frozen=True)
class Function:
    header: Sequence[str]
    doc: Sequence[str]
    body: Sequence[str]


def private_function(
    name: str, arguments: Iterable[str], body: Sequence[str], doc: Sequence[str] = ()
) -> Function:
    typed = [f"{argument}: _Value" for argument in arguments]
    return Function(bracketed(f"def {name}(", typed, ") -> _Value:", indent=0), doc, body)


def wrapped(text: str, indent: int = 4, hanging: str = "") -> list[str]:
    """Lines for a docstring. Users' text stays text: nothing in it can end or escape the string."""
    printable = "".join(c if c.isprintable() else " " for c in text)
    safe = " ".join(printable.replace("\\", "/").replace('"', "'").split())
    return textwrap.wrap(safe, WIDTH - indent, subsequent_indent=hanging, break_on_hyphens=False)


@dataclass
class ShapeLibrary:
    """The shape functions and series tables of one module, each written once."""

    switches: dict[tuple[tuple[Shape, ...], bool], Switch] = field(default_factory=dict)
    functions: list[Function] = field(default_factory=list)
    tables: dict[tuple[Fraction, ...], str] = field(default_factory=dict)

    def function_for(self, shapes: tuple[Shape, ...], is_complex: bool) -> str:
        key = shapes, is_complex
        if key not in self.switches:
            self.switches[key] = plan_switch(shapes, is_complex)
            self._write(self.switches[key], len(self.switches))
        return f"_shapes{list(self.switches).index(key) + 1}"

    def _write(self, switch: Switch, number: int) -> None:
        kind = "complex" if switch.is_complex else "real"
        doc = [f"With e = exp(-x), for {kind} x:", ""]
        for index, shape in enumerate(switch.shapes, 1):
            doc += wrapped(f"f{index} = {_text(shape)}", hanging="    ")
        choice = f"np.abs(x) < {float_text(switch.radius)}, _series{number}, _closed{number}, x"
        self.functions += [
            private_function(f"_shapes{number}", "x", [f"return _either({choice})"], doc),
            private_function(f"_closed{number}", "x", _closed_forms(switch)),
            private_function(f"_series{number}", "x", self._series_forms(switch)),
        ]

    def _series_forms(self, switch: Switch) -> list[str]:
        draft = Draft(["x"], [_X] * switch.is_complex)
        e = draft.name("e", sp.exp(-_X))

        def form(series: Series) -> sp.Expr:
            shift = sp.Rational(series.shift)
            shares = switch.is_complex and shift.is_Integer
            decay = e**shift if shares else sp.exp(-shift * _X)
            if len(series.coefficients) == 1:
                return decay
            table = self.tables.setdefault(series.coefficients, f"_TAYLOR{len(self.tables) + 1}")
            return decay * _Horner(_X**series.step, sp.Symbol(table))

        return _returning(draft, [form(series) for series in switch.series])


def table_rows(coefficients: Iterable[Fraction]) -> list[str]:
    return textwrap.wrap(
        " ".join(f"{float_text(float(c))}," for c in coefficients),
        WIDTH - 4,
        break_on_hyphens=False,
    )


def _closed_forms(switch: Switch) -> list[str]:
    """NumPy's complex expm1 and division are slow, and beyond the switch neither is needed."""
    draft = Draft(["x"], [_X] * switch.is_complex)
    e = draft.name("e", sp.exp(-_X))
    if switch.is_complex:
        x, gaps = 1 / draft.name("over_x", 1 / _X), (1 - e, 1 - e**2)
    else:
        x, gaps = _X, (-Expm1(-_X), -Expm1(-2 * _X))
    named = draft.name("gap", gaps[0]), draft.name("gap2", gaps[1])
    forms = [shape.closed(x, e, named) for shape in switch.shapes]
    draft.prove(form - shape.exact(_X) for form, shape in zip(forms, switch.shapes, strict=True))
    return _returning(draft, forms)


def _returning(draft: Draft, forms: list[sp.Expr]) -> list[str]:
    named = [draft.name(f"f{index}", form) for index, form in enumerate(forms, 1)]
    lines, results = statements(Graph({_X: ("x", 1)}, draft), named, None)
    if len(results) == 1:
        return [*lines, f"return ({results[0]},)"]
    line = f"return {', '.join(results)}"
    return [*lines, *([line] if len(line) <= WIDTH - 4 else bracketed("return (", results, ")"))]


def _text(shape: Shape) -> str:
    e = sp.Symbol("e")
    pole = max(0, -shape.terms[0][0])
    top = sp.Add(*(sp.Rational(c) * _X ** (j + pole) * e**n for j, n, c in shape.terms))
    content, top = top.primitive()
    return str(content * _X**-pole * top if pole else content * top).replace("**", "^")
