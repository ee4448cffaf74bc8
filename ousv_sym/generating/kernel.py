"""One generated function: the public wrapper with its docstring, and the formula behind it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from keyword import iskeyword

import sympy as sp

from ousv_sym.generating import draft as blocks
from ousv_sym.generating.boxes import Box
from ousv_sym.generating.densities import stable_density
from ousv_sym.generating.draft import Draft
from ousv_sym.generating.functions import Function, ShapeLibrary, private_function, wrapped
from ousv_sym.generating.operations import Graph, float_text
from ousv_sym.generating.printing import bracketed, statements
from ousv_sym.generating.stabilising import Stabiliser
from ousv_sym.generating.target import Target, Transform
from ousv_sym.generating.transforms import stable_transform
from ousv_sym.reading.printing import to_text

_LONGEST_FORMULA = 400  # characters; a longer one would not be read


@dataclass
class Writer:
    """Writes the functions of one module, and gathers what they share."""

    functions: list[Function] = field(default_factory=list)
    shapes: ShapeLibrary = field(default_factory=ShapeLibrary)
    domains: dict[tuple[str, ...], str] = field(default_factory=dict)
    strips: dict[tuple[str, ...], tuple[str, Function]] = field(default_factory=dict)

    def add(self, target: Target, box: Box) -> None:
        name = target.request.name
        formula = f"_{name}_formula".replace("__", "_private_", name.startswith("_"))
        draft = _draft(target.arguments)
        value = self._value(target, draft)
        for condition in target.derivation.conditions:
            test = sp.Function("np.greater" if isinstance(condition, sp.Gt) else "np.greater_equal")
            margin = _stabiliser(target, draft)(condition.lhs)
            value = sp.Function("np.where")(test(margin, 0), value, sp.nan)
        inner = self._function(formula, target, target.arguments, draft, value)
        shared = tuple(_domain(target, symbol) for symbol in target.parameters)
        table = self.domains.setdefault(shared, f"_PARAMETERS{len(self.domains) + 1}")
        own = [_domain(target, symbol) for symbol in target.variables]
        decorator = bracketed("@_vectorised(", [_dtype(target), *own, f"*{table}"], ")", indent=0)
        self.functions += [
            _wrapper(target, box, formula),
            Function([*decorator, *inner.header], inner.doc, inner.body),
        ]

    def _value(self, target: Target, draft: Draft) -> sp.Expr:
        transform = target.transform
        if transform is None:
            stable = _stabiliser(target, draft)
            if target.density is not None:
                return stable_density(target, target.density, stable, draft)
            value = stable(target.expr)
            draft.prove([value - target.expr])
            return value
        if not transform.is_fourier:
            value, exploded = stable_transform(target, transform, transform.variable, draft)
            if exploded is None:
                return value
            return blocks.UnlessExploded(value, exploded, transform.past_explosion)
        u = draft.variable("u", sp.I * transform.variable)
        value, exploded = stable_transform(target, transform, u, draft)
        if exploded is None:
            return value
        test, others = self._strip(target, transform)
        return blocks.InsideStrip(value, sp.Symbol(test), transform.variable, *others)

    def _strip(self, target: Target, transform: Transform) -> tuple[str, Sequence[sp.Symbol]]:
        """The function that tells whether a real u is past the explosion, and what else it takes."""
        draft = _draft(target.arguments)
        u = sp.Symbol(draft.names.fresh("u"))
        exploded = stable_transform(target, transform, u, draft).exploded
        others = [s for s in target.arguments if s in draft.leaves(exploded)]
        name = f"_explodes{len(self.strips) + 1}"
        function = self._function(name, target, [u, *others], draft, exploded)
        key = (*map(str, others), *function.body)
        return self.strips.setdefault(key, (name, function))[0], others

    def _function(
        self,
        name: str,
        target: Target,
        arguments: Sequence[sp.Symbol],
        draft: Draft,
        value: sp.Expr,
    ) -> Function:
        def rank(symbol: sp.Symbol) -> int:
            return 0 if symbol in target.parameters else 1 if symbol in target.times else 2

        graph = Graph({symbol: (_inner_name(symbol), rank(symbol)) for symbol in arguments}, draft)
        lines, (result,) = statements(graph, [value], self.shapes.function_for)
        if lines and lines[-1].startswith(f"{result} = "):
            result = lines.pop().removeprefix(f"{result} = ")
        return private_function(name, map(_inner_name, arguments), [*lines, f"return {result}"])


def python_name(symbol: sp.Symbol) -> str:
    return str(symbol.name) + "_" * iskeyword(symbol.name)


def _inner_name(symbol: sp.Symbol) -> str:
    return python_name(symbol) + "_" * (symbol.name == "np")


def _draft(arguments: Sequence[sp.Symbol]) -> Draft:
    return Draft(["np", *map(_inner_name, arguments)])


def _stabiliser(target: Target, draft: Draft) -> Stabiliser:
    return Stabiliser(target.variables, target.times, target.domains, draft)


def _dtype(target: Target) -> str:
    return "np.complex128" if target.is_complex else "np.float64"


def _domain(target: Target, symbol: sp.Symbol) -> str:
    if target.transform and target.transform.is_fourier and symbol == target.transform.variable:
        return f'"{symbol} in C"'
    domain = target.domains[symbol]
    low, high = (float_text(end).removesuffix(".0") for end in (domain.start, domain.end))
    return (
        f'"{symbol} in {"[("[bool(domain.left_open)]}{low}, {high}{"])"[bool(domain.right_open)]}"'
    )


def _wrapper(target: Target, box: Box, formula: str) -> Function:
    variables, parameters = (
        [f"{python_name(symbol)}: ArrayLike" for symbol in symbols]
        for symbols in (target.variables, target.parameters)
    )
    if not target.derivation.variables:  # a constant may be asked for at any times, or none
        variables[0] += " = 0.0"
    header = bracketed(
        f"def {target.request.name}(",
        [*variables, *["*"] * bool(parameters), *parameters],
        f") -> NDArray[{_dtype(target)}]:",
        indent=0,
    )
    if any(iskeyword(symbol.name) for symbol in target.arguments):
        header.insert(0, "@_keywords")
    body = bracketed(f"return {formula}(", list(map(python_name, target.arguments)), ")")
    return Function(header, _docstring(target, box), body)


def _docstring(target: Target, box: Box) -> list[str]:
    request = target.request
    subject = f"{request.quantity}, from a {request.start} start, in the model {target.model.name}"
    lines = [*wrapped(request.summary or request.quantity, indent=10), ""]
    formula = to_text(target.derivation._short)
    if len(formula) > _LONGEST_FORMULA or (target.transform and target.transform.riccati):
        lines += wrapped(f"{subject}.")
    else:
        lines += [*wrapped(f"{subject}:"), "", *(f"    {row}" for row in wrapped(formula, 8))]
    notes = [f"NaN unless {to_text(condition)}." for condition in target.derivation.conditions]
    kind = "Absolute" if target.is_bounded else "Relative"
    bound = f"{request.bound:g}" + ("" if request.flat else " * max(1, condition/10)")
    notes.append(f"{kind} error under {bound} for {box}.")
    return [*lines, "", *wrapped(" ".join(notes))]
