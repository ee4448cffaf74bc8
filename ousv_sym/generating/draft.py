"""A formula on its way to code: named values, and the numerical building blocks that it calls.

Every name and block has an exact meaning, so that the finished draft can be turned back into
plain mathematics and proved equal to what was derived.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import TypeAlias

import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.rational import is_zero
from ousv_sym.generating.shapes import Shape

# A name that starts with an underscore is defined in codegen/primitives.py.j2.
Expm1 = sp.Function("np.expm1")
RealPart = sp.Function("np.real")
Or = sp.Function("np.logical_or")
Sqrt = sp.Function("_sqrt")
Log = sp.Function("_log")
Log1p = sp.Function("_log1p")
Log1pRatio = sp.Function("_log1p_ratio")
LogRemainder = sp.Function("_log_remainder")
RootPlus = sp.Function("_root_plus")
PassedZero = sp.Function("_passed_zero")
WhereZero = sp.Function("_where_zero")
InsideStrip = sp.Function("_inside_strip")
UnlessExploded = sp.Function("_unless_exploded")
Refined = sp.Function("_refined")
NotPositive = sp.Function("_not_positive")
StirlingRemainder = sp.Function("_stirling_remainder")

# The last one picks a limit where the general case has no value, and means the general case.
_MEANINGS: dict[sp.Function, Callable[..., sp.Expr]] = {
    Expm1: lambda x: sp.exp(x) - 1,
    Sqrt: sp.sqrt,
    Log: sp.log,
    Log1p: lambda z: sp.log(1 + z),
    Log1pRatio: lambda z: sp.log(1 + z) / z,
    LogRemainder: lambda z, w: (z - sp.log(w)) / z**2,
    RootPlus: lambda root, z, _: root + z,
    StirlingRemainder: lambda a: (
        sp.log(sp.gamma(a)) - a * sp.log(a) + a + sp.log(a / 2 / sp.pi) / 2
    ),
    Refined: lambda total, *_: total,
    WhereZero: lambda _, __, general: general,
}


@dataclass(frozen=True)
class ShapeValue:
    """A shape at x. All shapes of one x are computed together."""

    shape: Shape
    x: sp.Expr

    @property
    def inputs(self) -> tuple[sp.Expr, ...]:
        return (self.x,)


@dataclass(frozen=True)
class Difference:
    """The divided difference of exp on the first ``count`` inputs, all computed together."""

    inputs: tuple[sp.Expr, ...]
    count: int


Definition: TypeAlias = sp.Expr | ShapeValue | Difference
Fallbacks = dict[tuple[sp.Expr, tuple[sp.Symbol, ...]], sp.Symbol]


class Names:
    """Hands out names that nothing else in a function has."""

    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = set(taken)

    def fresh(self, hint: str, numbered: bool = False) -> str:
        suffixes = map(str, count(1)) if numbered else ("_" * n for n in count())
        name = next(hint + suffix for suffix in suffixes if hint + suffix not in self.taken)
        self.taken.add(name)
        return name


class Draft:
    """The named values of one function, in the order of their definition."""

    def __init__(
        self,
        taken: Iterable[str],
        complex_symbols: Iterable[sp.Symbol] = (),
        fallbacks: Fallbacks | None = None,
    ) -> None:
        self.fallbacks = {} if fallbacks is None else fallbacks  # shared by a module's drafts
        self.definitions: dict[sp.Symbol, Definition] = {}
        # Equations that a building block relies on, as expressions that must be zero.
        self.obligations: list[sp.Expr] = []
        self.names = Names(taken)
        self._complex = set(complex_symbols)
        self._exact: dict[sp.Expr, sp.Expr] = {}
        self._known: dict[Definition, sp.Symbol] = {}

    def name(
        self, hint: str, expr: sp.Expr, is_complex: bool | None = None, numbered: bool = False
    ) -> sp.Expr:
        """A symbol for ``expr``, unless that is a symbol or a number already."""
        if expr.is_Atom:
            return expr
        is_complex = self.is_complex(expr) if is_complex is None else is_complex
        return self._define(hint, expr, self.exact(expr), is_complex, numbered)

    def variable(self, hint: str, expr: sp.Expr) -> sp.Symbol:
        """A name that proofs treat as a free variable, as they do u = i*omega."""
        symbol = self._define(hint, expr, expr, self.is_complex(expr), numbered=False)
        self._exact[symbol] = symbol
        return symbol

    def shape(self, shape: Shape, x: sp.Expr) -> sp.Symbol:
        exact = shape.exact(self.exact(x))
        return self._define("shape", ShapeValue(shape, x), exact, self.is_complex(x))

    def difference(self, nodes: tuple[sp.Expr, ...], count: int, exact: sp.Expr) -> sp.Symbol:
        return self._define("difference", Difference(nodes, count), exact, False)

    def fallback(self, expr: sp.Expr, arguments: Sequence[sp.Symbol]) -> sp.Symbol:
        """The name of a function that is to compute ``expr`` in decimal arithmetic."""
        name = sp.Symbol(f"_decimal{len(self.fallbacks) + 1}")
        return self.fallbacks.setdefault((expr, tuple(arguments)), name)

    def _define(
        self, hint: str, value: Definition, exact: sp.Expr, is_complex: bool, numbered: bool = True
    ) -> sp.Symbol:
        if value not in self._known:
            symbol = sp.Symbol(self.names.fresh(hint, numbered))
            self._known[value], self.definitions[symbol], self._exact[symbol] = symbol, value, exact
            if is_complex:
                self._complex.add(symbol)
        return self._known[value]

    def is_complex(self, expr: sp.Expr) -> bool:
        if isinstance(expr, RealPart):
            return False
        return bool(expr.has(sp.I) or expr.free_symbols & self._complex)

    def leaves(self, expr: sp.Expr) -> set[sp.Symbol]:
        """The arguments that ``expr`` depends on."""
        found, pending = set(), set(expr.free_symbols)
        while pending:
            found.add(symbol := pending.pop())
            value = self.definitions.get(symbol, symbol)
            if isinstance(value, ShapeValue | Difference):
                value = sp.Tuple(*value.inputs)
            pending |= value.free_symbols - found
        return found - set(self.definitions)

    def exact(self, expr: sp.Expr) -> sp.Expr:
        """What ``expr`` means, with every name and building block written out."""
        if expr not in self._exact:
            if not expr.args:
                return expr
            self._exact[expr] = _MEANINGS.get(expr.func, expr.func)(*map(self.exact, expr.args))
        return self._exact[expr]

    def prove(self, zeros: Iterable[sp.Expr]) -> None:
        """Refuse to go on unless these, and the obligations, all mean exactly zero."""
        pending, self.obligations = [*zeros, *self.obligations], []
        if not all(is_zero(_with_equal_logs_merged(self.exact(zero))) for zero in pending):
            raise InputError("the rewritten formula could not be proved equal to the derived one")


def _with_equal_logs_merged(expr: sp.Expr) -> sp.Expr:
    """An argument with a root in it has several normal forms, so arguments are compared."""
    logs = sorted(expr.atoms(sp.log), key=str)
    firsts = {
        log: next(other for other in logs if other == log or is_zero(other.args[0] - log.args[0]))
        for log in logs
    }
    return expr.xreplace(firsts)
