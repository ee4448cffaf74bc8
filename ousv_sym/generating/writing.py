"""Write each function of a module, by the stable form that suits its quantity."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import sympy as sp

from ousv_sym.algebra.series import Approach, NoExpansion, limit
from ousv_sym.generating import draft as blocks
from ousv_sym.generating.boxes import Box
from ousv_sym.generating.densities import stable_density
from ousv_sym.generating.draft import Draft, Fallbacks
from ousv_sym.generating.functions import Function, ShapeLibrary, private_function
from ousv_sym.generating.interface import domain_text, dtype, python_name, wrapper
from ousv_sym.generating.operations import Graph
from ousv_sym.generating.printing import bracketed, statements
from ousv_sym.generating.stabilising import Stabiliser
from ousv_sym.generating.target import Target, Transform
from ousv_sym.generating.transforms import stable_transform


@dataclass
class Writer:
    """Writes the functions of one module, and gathers what they share."""

    kernels: list[Function] = field(default_factory=list)
    shapes: ShapeLibrary = field(default_factory=ShapeLibrary)
    domains: dict[tuple[str, ...], str] = field(default_factory=dict)
    _strips: dict[tuple[str, ...], tuple[str, Function]] = field(default_factory=dict)
    _fallbacks: Fallbacks = field(default_factory=dict)

    @property
    def functions(self) -> list[Function]:
        fallbacks = [
            self._function(
                name.name, dict.fromkeys(arguments, 0), self._draft(arguments), expr, True
            )
            for (expr, arguments), name in self._fallbacks.items()
        ]
        strips = [function for _, function in self._strips.values()]
        return [*self.kernels, *strips, *fallbacks, *self.shapes.functions]

    def add(self, box: Box) -> None:
        target, name = box.target, box.target.request.name
        formula = f"_private{name}_formula" if name.startswith("_") else f"_{name}_formula"
        draft = self._draft(target.arguments)
        value = self._value(box, draft)
        for condition in target.conditions:
            test = sp.Function("np.greater" if isinstance(condition, sp.Gt) else "np.greater_equal")
            margin = Stabiliser(box, draft)(condition.lhs)
            value = sp.Function("np.where")(test(margin, 0), value, sp.nan)
        inner = self._function(formula, _ranks(target, target.arguments), draft, value)
        shared = tuple(domain_text(target, symbol) for symbol in target.parameters)
        table = self.domains.setdefault(shared, f"_PARAMETERS{len(self.domains) + 1}")
        own = [domain_text(target, symbol) for symbol in target.variables]
        decorator = bracketed("@_vectorised(", [dtype(target), *own, f"*{table}"], ")", indent=0)
        self.kernels += [
            wrapper(box, formula),
            Function([*decorator, *inner.header], inner.doc, inner.body),
        ]

    def _draft(self, arguments: Sequence[sp.Symbol]) -> Draft:
        return Draft(["np", *map(_inner_name, arguments)], fallbacks=self._fallbacks)

    def _value(self, box: Box, draft: Draft) -> sp.Expr:
        target, transform = box.target, box.target.transform
        if target.density is not None:
            return stable_density(target, target.density, Stabiliser(box, draft), draft)
        if transform is None:
            return _with_limits(Stabiliser(box, draft)(target.expr), box, draft)
        u = transform.variable
        if transform.is_fourier:
            u = draft.variable("u", sp.I * u)
        value, exploded = stable_transform(box, transform, u, draft)
        value = _with_limits(value, box, draft)
        if exploded is None:
            return value
        if not transform.is_fourier:
            return blocks.UnlessExploded(value, exploded, transform.past_explosion)
        test, others = self._strip(box, transform)
        return blocks.InsideStrip(value, sp.Symbol(test), transform.variable, *others)

    def _strip(self, box: Box, transform: Transform) -> tuple[str, Sequence[sp.Symbol]]:
        """The function that tells if a real u is past the explosion, and what else it takes."""
        draft = self._draft(box.target.arguments)
        u = sp.Symbol(draft.names.fresh("u"))
        exploded = stable_transform(box, transform, u, draft).exploded
        others = [x for x in box.target.arguments if x in draft.leaves(exploded)]
        name = f"_explodes{len(self._strips) + 1}"
        function = self._function(name, _ranks(box.target, [u, *others]), draft, exploded)
        key = (*map(str, others), *function.body)
        return self._strips.setdefault(key, (name, function))[0], others

    def _function(
        self,
        name: str,
        ranks: dict[sp.Symbol, int],
        draft: Draft,
        value: sp.Expr,
        in_decimals: bool = False,
    ) -> Function:
        graph = Graph({x: (_inner_name(x), rank) for x, rank in ranks.items()}, draft, in_decimals)
        lines, (result,) = statements(graph, [value], self.shapes.function_for)
        if lines and lines[-1].startswith(f"{result} = "):
            result = lines.pop().removeprefix(f"{result} = ")
        return private_function(name, map(_inner_name, ranks), [*lines, f"return {result}"])


def _with_limits(value: sp.Expr, box: Box, draft: Draft) -> sp.Expr:
    """Where the stable form still divides by an argument, its limit at 0 is derived and used."""
    powers = value.atoms(sp.Pow)
    for symbol, domain in box.target.domains.items():
        if 0 in domain and any(x.base == symbol and x.exp.is_negative for x in powers):
            approach = Approach(symbol, side=-1 if domain.end == 0 else 1)
            try:
                at_zero, _ = limit(box.target.expr, approach)
            except NoExpansion:
                continue
            if not at_zero.has(sp.oo, -sp.oo):
                value = blocks.WhereZero(symbol, Stabiliser(box, draft)(at_zero), value)
    return value


def _ranks(target: Target, arguments: Sequence[sp.Symbol]) -> dict[sp.Symbol, int]:
    """How likely each argument is to be an array."""
    return {x: 0 if x in target.parameters else 1 if x in target.times else 2 for x in arguments}


def _inner_name(symbol: sp.Symbol) -> str:
    return "np_" if symbol.name == "np" else python_name(symbol)
