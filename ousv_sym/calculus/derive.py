"""From a quantity's name to its closed form."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import sympy as sp

from ousv_sym._errors import InputError, located, quoted
from ousv_sym.algebra.balls import Point, Re, holds_at
from ousv_sym.algebra.budget import time_limit
from ousv_sym.algebra.domains import Domains, domain_of, inside, interval_text, sign
from ousv_sym.algebra.rational import normal
from ousv_sym.algebra.series import Approach, leading, limit
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.conditions import conditions_for
from ousv_sym.calculus.evaluation import value_at
from ousv_sym.calculus.expectations import At, shown, to_leading_order
from ousv_sym.calculus.model import TIME, Model
from ousv_sym.calculus.model_file import ModelSource, load_model
from ousv_sym.calculus.quantities import Quantities
from ousv_sym.calculus.steps import Step, step
from ousv_sym.calculus.transforms import Transform
from ousv_sym.reading.formula import Formula, read
from ousv_sym.reading.intervals import read_name
from ousv_sym.reading.names import canonical
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.table import PLUS_MINUS, Table
from ousv_sym.reading.toml_file import check_keys

MAX_SECONDS = 120
_NUMBERS = Table(hint="A value is a number; to make two symbols equal, use --limit")
_NEAR = sp.Rational(1, 10**60)
Number: TypeAlias = complex | str | sp.Expr


@dataclass(frozen=True, repr=False, eq=False)
class Derivation:
    """A quantity in closed form.

    ``expr`` is the SymPy expression, a function of ``variables`` and of the model's parameters.
    It holds under ``conditions``. ``steps`` tells how it was found.
    """

    quantity: str
    expr: sp.Expr
    variables: tuple[sp.Symbol, ...]
    conditions: tuple[sp.Rel, ...]
    _model: Model
    _domains: Domains
    _short: sp.Expr  # expr in terms of the abbreviations, each of which may use later ones
    _abbreviations: Mapping[sp.Symbol, sp.Expr]
    _transforms: tuple[Transform, ...]  # the expectations in it that may diverge
    _narrate: Callable[[], list[Step]]
    _eliminated: Point = field(default_factory=dict)  # values at, or next to, which it was taken

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._narrate())

    def at(self, /, **values: Number) -> float | complex:
        """The value to double precision. A float counts as the decimal that it prints as."""
        point = self._point(values)
        missing = sorted(x.name for x in self.expr.free_symbols - set(point))
        if missing:
            raise InputError(f"no value is given for {', '.join(missing)}")
        with time_limit(MAX_SECONDS, "the evaluation"):
            if self.expr in (sp.oo, -sp.oo):
                return float(self.expr)
            if not self._diverges(point):
                value = value_at(self.expr, point, self._domains)
                return value if value.imag else value.real
        for found in self._transforms:
            is_mgf = found.argument.is_real and point.get(found.variable, sp.I).is_real
            if is_mgf and self._short in (found.logarithm, sp.exp(found.logarithm)):
                return math.inf
        raise InputError("the expectation diverges at this point")

    def _diverges(self, point: Point) -> bool:
        point = {**point, **{x: value.xreplace(point) for x, value in self._eliminated.items()}}
        return any(x.is_infinite(point) for x in self._transforms if x.symbols <= set(point))

    def _point(self, values: Mapping[str, Number]) -> dict[sp.Symbol, sp.Expr]:
        """Exact values by symbol, checked against the domains and the conditions."""
        symbols = {canonical(x.name): x for x in (*self._domains, *self.expr.free_symbols)}
        symbols = {name: x for name, x in symbols.items() if self._accepts(x)}
        named = {canonical(read_name(name)): value for name, value in values.items()}
        check_keys(named, symbols, "symbol")
        point = {}
        for name, given in named.items():
            symbol = symbols[name]
            with located(name):
                value = point[symbol] = read(_spelt(given), _NUMBERS).expr
            domain = domain_of(symbol, self._domains)
            complex_allowed = any(symbol == found.variable for found in self._transforms)
            if not (value.is_number and value.is_finite and (value.is_real or complex_allowed)):
                raise InputError(f"{name} = {given} is not a finite real number")
            if value.is_real and not inside(value, domain):
                raise InputError(f"{name} = {given} is outside its domain {interval_text(domain)}")
        for condition in self.conditions:
            if condition.free_symbols <= set(point) and not holds_at(condition, point):
                raise InputError(f"these values break the condition {to_text(condition)}")
        return point

    def _accepts(self, symbol: sp.Symbol) -> bool:
        return symbol not in self._model.states or symbol in self.variables

    def _substituted(self, values: Mapping[str, Number]) -> "Derivation":
        """The closed form with some of its symbols set to numbers."""
        result = self
        for symbol, value in self._point(values).items():
            whole = result.expr.xreplace({symbol: value})
            if whole.has(sp.nan, sp.zoo) or not _is_defined(whole):
                side = -1 if value == domain_of(symbol, self._domains).end else 1
                result = result._limit(Approach(symbol, value, side))[0]
                continue
            at = {symbol: value}
            short = result._short.xreplace(at)
            result = replace(
                result,
                expr=whole,
                _eliminated={**result._eliminated, **at},
                conditions=tuple(
                    x.func(x.lhs.xreplace(at), 0, evaluate=False)
                    for x in result.conditions
                    if x.free_symbols - {symbol} and sign(x.lhs.xreplace(at), self._domains) != ">0"
                ),
                _short=short if result._abbreviations else tidy(whole, TIME),
                _abbreviations={x: y.xreplace(at) for x, y in result._abbreviations.items()},
            )
        return result

    def _limit(self, approach: Approach) -> tuple["Derivation", sp.Expr | None]:
        """The limit, and the leading term where the limit is zero or infinite."""
        with time_limit(MAX_SECONDS, "the limit"):
            value, rates = limit(self.expr, approach)
            term = None
            if value == 0 or value.has(sp.oo, -sp.oo):
                first = leading(self.expr, approach)
                for power, coefficient in first.terms.items():
                    term, rates = tidy(coefficient) * approach.small**power, first.decaying
            value = value if value.has(sp.oo, -sp.oo) else tidy(value, TIME)
        needed = conditions_for(map(Re, sorted(rates, key=str)), self._domains)
        told = step(f"Expand in powers of the distance as {approach}; the limit is", "L", value)
        result = replace(
            self,
            expr=value,
            variables=tuple(x for x in self.variables if x != approach.variable),
            conditions=tuple(dict.fromkeys((*self._conditions_near(approach), *needed))),
            _short=value,
            _abbreviations={},
            _eliminated={**self._eliminated, approach.variable: approach.variable_at(_NEAR)},
            _narrate=lambda: [*self.steps, told],
        )
        return result, term

    def _conditions_near(self, approach: Approach) -> Iterator[sp.Rel]:
        for condition in self.conditions:
            for first in leading(condition.lhs, approach).terms.values():
                side = sign(first, self._domains)
                if side in ("<0", "<=0"):
                    raise InputError(f"the condition {to_text(condition)} fails as {approach}")
                if side != ">0":
                    yield condition.func(first, 0, evaluate=False)

    def __repr__(self) -> str:
        return f"{self.quantity} = {self._text()}"

    def _text(self) -> str:
        lines = [to_text(self._short, self.expr)]
        lines += [f"  where {x} = {to_text(y, self.expr)}" for x, y in self._abbreviations.items()]
        lines += [f"  provided {to_text(x)}" for x in self.conditions]
        for variable in {x.variable for x in self._transforms if x.may_explode}:
            if variable not in self._eliminated:
                lines.append(f"  provided {variable} lies where the expectation is finite")
        return "\n".join(lines)

    def _latex(self) -> str:
        """The closed form, then its abbreviations and conditions, a line each."""
        lines = [to_latex(self._short, self.expr)]
        lines += [
            f"{to_latex(x)} = {to_latex(y, self.expr)}" for x, y in self._abbreviations.items()
        ]
        lines += [rf"\text{{provided }} {to_latex(x)}" for x in self.conditions]
        if len(lines) == 1:
            return lines[0]
        return "\\begin{aligned}\n" + ", \\\\\n".join(f"&{x}" for x in lines) + "\n\\end{aligned}"

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self._latex()}$"


def derive(quantity: str, model: ModelSource = "ousv", start: str = "stationary") -> Derivation:
    """Derive a quantity, such as ``"cumulant(X, 4)"`` or ``"cf(X)"``, from a model's SDEs.

    ``model`` is a built-in name, a TOML file or a loaded model. States with no fixed start begin in
    their stationary law, or with ``start="given"`` at the symbol ``<state>0``.
    """
    return derivation(quantity, Quantities(load_model(model), str(start)))


def derivation(quantity: str, quantities: Quantities) -> Derivation:
    """The same, with an engine that is already set up."""
    with located(f"quantity {quoted(quantity)}"), time_limit(MAX_SECONDS, "the derivation"):
        try:
            expr = short = _closed_form(read(quantity, quantities.table()), quantities)
            if quantities.transforms:
                quantities.abbreviate = True
                short = read(quantity, quantities.table()).expr
                quantities.abbreviate = False
        except ZeroDivisionError:
            raise InputError("it divides by zero") from None
    abbreviations: dict[sp.Symbol, sp.Expr] = {}
    for found in quantities.transforms.values():
        for symbol, meaning in found.abbreviations.items():
            if sp.Tuple(short, *abbreviations.values()).has(symbol):
                abbreviations[symbol] = meaning
    return Derivation(
        quantity=quantity,
        expr=expr,
        variables=tuple(x for x in quantities.variables if expr.has(x)),
        conditions=quantities.conditions,
        _model=quantities.model,
        _domains=quantities.domains,
        _short=short,
        _abbreviations=abbreviations,
        _transforms=tuple(x for x in quantities.transforms.values() if expr.has(x.variable)),
        _narrate=quantities.steps,
    )


def _closed_form(formula: Formula, quantities: Quantities) -> sp.Expr:
    expr = formula.expr
    for value in sorted(expr.atoms(At), key=str):
        raise InputError(f"{to_text(shown(value))} is random; put it inside E[...] or Var[...]")
    if expr.has(PLUS_MINUS, sp.oo, -sp.oo):
        raise InputError("a quantity must have one finite value")
    expr = to_leading_order(expr)
    calls = [node for node in formula.tree.walk() if node.kind == "call"]
    if quantities.transforms or any(formula.values[node] == expr for node in calls):
        return expr
    return min(tidy(expr, TIME), expr, key=sp.count_ops)


def _is_defined(expr: sp.Expr) -> bool:
    try:
        normal(expr)
    except ZeroDivisionError:
        return False
    return True


def _spelt(value: Number) -> str:
    if isinstance(value, complex):
        return f"{float(value.real)!r} + ({float(value.imag)!r})*i"
    return to_text(value) if isinstance(value, sp.Expr) else str(value)
