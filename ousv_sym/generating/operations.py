"""From SymPy to a graph of single NumPy operations, in which equal operations are one node.

Each node has a rank: 0 if it depends on parameters alone, and higher for what is more likely to
be an array. Sums and products are ordered by rank, so that scalars combine before they meet one.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import groupby

import sympy as sp
from sympy.core.function import AppliedUndef

from ousv_sym._errors import InputError
from ousv_sym.generating.draft import Difference, Draft, ShapeValue

_FUNCTIONS = {
    **{getattr(sp, name): name for name in ("exp", "log", "sin", "cos", "tan", "sign")},
    **{getattr(sp, name): name for name in ("sinh", "cosh", "tanh")},
    sp.Abs: "abs",
    sp.re: "real",
    sp.im: "imag",
    sp.atan: "arctan",
}
_CONSTANTS = {sp.I: "_I", sp.pi: "np.pi", sp.E: "np.e", sp.oo: "np.inf", sp.nan: "np.nan"}


@dataclass(frozen=True)
class Node:
    """``kind`` is "leaf", "call", "neg", a binary operator, or "part" of a call's results."""

    kind: str
    operands: tuple[int, ...] = ()
    text: str = ""


Signed = tuple[bool, int]  # whether it is still to be negated, and a node


class Graph:
    """Nodes by number, each after its operands."""

    def __init__(
        self,
        arguments: Mapping[sp.Symbol, tuple[str, int]],
        draft: Draft,
        in_decimals: bool = False,
    ) -> None:
        self.nodes: list[Node] = []
        self.names: dict[int, str] = {}
        self.parts: dict[int, ShapeValue | Difference] = {}
        self._ranks: list[int] = []
        self._numbers: dict[Node, int] = {}
        self.draft, self._in_decimals = draft, in_decimals
        self._lowered: dict[sp.Expr, Signed] = {
            symbol: (False, self._add(Node("leaf", text=name), rank))
            for symbol, (name, rank) in arguments.items()
        }
        for symbol in draft.definitions:  # so that a named value has its name wherever it turns up
            self._signed(symbol)

    def lower(self, expr: sp.Expr) -> int:
        negative, node = self._signed(expr)
        return self._negated(node) if negative else node

    def _add(self, node: Node, rank: int = 0) -> int:
        if node not in self._numbers:
            self._numbers[node] = len(self.nodes)
            self.nodes.append(node)
            self._ranks.append(max([rank, *(self._ranks[i] for i in node.operands)]))
        return self._numbers[node]

    def _binary(self, operator: str, left: int, right: int) -> int:
        return self._add(Node(operator, (left, right)))

    def _leaf(self, text: str) -> int:
        return self._add(Node("leaf", text=text))

    def _call(self, function: str, *arguments: sp.Expr) -> int:
        return self._add(Node("call", tuple(map(self.lower, arguments)), function))

    def _negated(self, number: int) -> int:
        """The sign goes to the first factor, where it is cheapest."""
        node = self.nodes[number]
        if number not in self.names:
            if node.kind == "-":
                return self._binary("-", *reversed(node.operands))
            if node.kind in ("*", "/", "+"):
                kind = "-" if node.kind == "+" else node.kind
                return self._binary(kind, self._negated(node.operands[0]), node.operands[1])
            if node.kind == "neg":
                return node.operands[0]
        return self._add(Node("neg", (number,)))

    def _signed(self, expr: sp.Expr) -> Signed:
        if expr not in self._lowered:
            self._lowered[expr] = self._convert(expr)
        return self._lowered[expr]

    def _convert(self, expr: sp.Expr) -> Signed:
        if expr in _CONSTANTS:
            return False, self._leaf(_CONSTANTS[expr])
        if expr.is_Symbol:
            return False, self._defined(expr)
        if expr.is_Rational:
            return expr.p < 0, self._rational(abs(expr))
        if expr.is_Add:
            terms = map(self._signed, sorted(expr.args, key=_order))
            return reduce(self._plus, sorted(terms, key=lambda term: self._ranks[term[1]]))
        if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0):
            return self._product(expr)
        if expr.is_Pow:
            return False, self._power(expr.base, expr.exp)
        if isinstance(expr, AppliedUndef):
            return False, self._call(expr.func.__name__, *expr.args)
        if isinstance(expr, sp.exp) and self.draft.is_complex(expr.exp):
            return False, self._call("_exp", expr.exp)
        if expr.func in _FUNCTIONS:
            return False, self._call(f"np.{_FUNCTIONS[expr.func]}", *expr.args)
        raise InputError(f"NumPy code cannot be generated for {expr.func.__name__}")

    def _defined(self, symbol: sp.Symbol) -> int:
        value = self.draft.definitions.get(symbol)
        if value is None:  # a function of the module, passed by name
            return self._leaf(symbol.name)
        if isinstance(value, ShapeValue | Difference):
            call = self._call(type(value).__name__, *value.inputs)
            number = self._add(Node("part", (call,), symbol.name))
            self.parts[number] = value
            return number
        number = self.lower(value)
        self.names.setdefault(number, symbol.name)
        return number

    def _rational(self, number: sp.Rational) -> int:
        if self._in_decimals:
            return self._leaf(
                str(number) if number.q == 1 else f"_fraction({number.p}, {number.q})"
            )
        if max(number.p, number.q) >= 2**31 or number.q in (2, 4, 8):
            return self._leaf(float_text(number.p / number.q))
        top = self._leaf(str(number.p))
        return top if number.q == 1 else self._binary("/", top, self._leaf(str(number.q)))

    def _plus(self, left: Signed, right: Signed) -> Signed:
        if left[0] == right[0]:
            return left[0], self._binary("+", left[1], right[1])
        plus, minus = (right, left) if left[0] else (left, right)
        return False, self._binary("-", plus[1], minus[1])

    def _product(self, expr: sp.Expr) -> Signed:
        negative, factors = False, []
        for factor in sorted(sp.Mul.make_args(expr), key=_order):
            divides = factor.is_Pow and factor.exp.is_Rational and factor.exp < 0
            minus, node = self._signed(factor.base**-factor.exp if divides else factor)
            negative ^= minus
            if factor != -1:
                factors.append((self._ranks[node], bool(divides), node))
        factors.sort(key=lambda factor: factor[:2])
        steps = []
        for (_, divides), group in groupby(factors, key=lambda factor: factor[:2]):
            nodes = [node for _, _, node in group]
            if divides:
                steps.append(("/", reduce(lambda a, b: self._binary("*", a, b), nodes)))
            else:
                steps += [("*", node) for node in nodes]
        if [operator for operator, _ in steps] == ["/"] and self.draft.is_complex(expr):
            return negative, self._add(Node("call", (steps[0][1],), "np.reciprocal"))  # faster
        first = next((step for step in steps if step[0] == "*"), None)
        total = self._leaf("1") if first is None else steps.pop(steps.index(first))[1]
        for operator, node in steps:
            total = self._binary(operator, total, node)
        return negative, total

    def _power(self, base: sp.Expr, exponent: sp.Expr) -> int:
        if exponent.is_Integer and exponent > 2 and self.draft.is_complex(base):
            # NumPy squares and multiplies complex numbers ten times as fast as it cubes them.
            half = exponent // 2
            return self._binary("*", self.lower(base ** (exponent - half)), self.lower(base**half))
        if exponent.is_Integer:
            return self._binary("**", self.lower(base), self._leaf(str(exponent)))
        if not (exponent.is_Rational and exponent.q == 2):
            return self._call("np.power", base, exponent)
        root = self._call("np.sqrt", base)
        return root if exponent.p == 1 else self._binary("**", root, self._leaf(str(exponent.p)))


def float_text(number: float) -> str:
    """A literal that reads back exactly, spelt as formatters spell it."""
    return repr(float(number)).replace("e+", "e")


def _order(expr: sp.Expr) -> tuple[bool, bool, str]:
    """An order that owes nothing to hashing: numbers, then names, then the rest."""
    return not expr.is_Atom or expr.is_Symbol, not expr.as_base_exp()[0].is_Atom, sp.srepr(expr)
