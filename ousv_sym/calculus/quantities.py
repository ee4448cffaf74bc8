"""The language of quantities: E[...], cumulant(X, n), cf(X) and the rest, as a symbol table."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import partial
from inspect import signature
from typing import TypeVar, cast

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.domains import NONNEGATIVE, REAL, symbol_in
from ousv_sym.algebra.rational import is_zero
from ousv_sym.algebra.tidy import factored, tidy
from ousv_sym.calculus.conditions import conditions_for
from ousv_sym.calculus.cumulants import cumulant
from ousv_sym.calculus.expectations import (
    At,
    Process,
    expectation,
    shown,
    to_leading_order,
)
from ousv_sym.calculus.model import DT, TIME, Model
from ousv_sym.calculus.narration import cumulant_steps, expectation_steps
from ousv_sym.calculus.stationary import gaussian, stationary_law
from ousv_sym.calculus.steps import Step, step
from ousv_sym.calculus.tails import tail_rate
from ousv_sym.calculus.transforms import Transform, transform
from ousv_sym.reading.names import unused
from ousv_sym.reading.printing import to_text
from ousv_sym.reading.table import GIVEN, Entry, Table, constant

MAX_ORDER = 24
STARTS = ("stationary", "given")
_LAGS = ("tau", "s", "h", "tau1", "tau2", "tau3")
_PARTS = frozenset(("A", "B", "C", "eta", "zeta"))

T = TypeVar("T")
Solved = dict[Hashable, tuple[object, list[sp.Expr]]]


class Quantities:
    """Derives quantities of one model from one start, and keeps what each of them used.

    With ``abbreviate``, transforms keep their names A, B, C, eta and zeta. Results in ``known``
    are not derived again, and new ones are added to it.
    """

    def __init__(self, model: Model, start: str, known: Solved | None = None) -> None:
        if start not in STARTS:
            raise InputError(f"start must be 'stationary' or 'given', not {start!r}")
        self.model, self.abbreviate = model, False
        free = [x for x in model.states if x not in model.initial]
        self.start_symbols = {x: model._start_symbol(x) for x in free}
        self._taken = {x.name for x in (*model.domains, *self.start_symbols.values(), TIME)}
        self.omega = symbol_in(unused(self._taken, "omega", "w"), REAL)
        self.u = symbol_in(unused(self._taken, "u", "z"), REAL)
        self.lags = [symbol_in(name, NONNEGATIVE) for name in _LAGS if name not in self._taken]
        self.domains = {
            **model.domains,
            **{x0: model.domains[x] for x, x0 in self.start_symbols.items()},
            **{x: model.domains[x] for x in model.parameters},
            **dict.fromkeys((TIME, *self.lags), NONNEGATIVE),
            **dict.fromkeys((self.omega, self.u), REAL),
        }
        fixed = {**dict.fromkeys(model._noises, sp.S.Zero), **model.initial}
        self.given = Process(model, fixed | self.start_symbols, self.domains)
        self.process = self.given if start == "given" else replace(self.given, starts=fixed)
        self.transforms: dict[tuple[sp.Symbol, sp.Symbol, bool], Transform] = {}
        self.densities: dict[sp.Expr, sp.Symbol] = {}
        self._known: Solved = {} if known is None else known
        self._narration: list[Callable[[], Iterable[Step]]] = []

    @property
    def variables(self) -> list[sp.Symbol]:
        """All that a quantity may be a function of, in the order of a function's arguments."""
        return [self.omega, self.u, *self.model.states, TIME, *self.lags, DT]

    @property
    def conditions(self) -> tuple[sp.Rel, ...]:
        """What the parameters must meet beyond their domains."""
        return (*conditions_for(self.process.positive, self.domains), *self.model._conditions)

    def steps(self) -> list[Step]:
        return list(dict.fromkeys(step for tell in self._narration for step in tell()))

    def table(self) -> Table:
        """The names that a quantity may use."""
        starts = self.start_symbols.values() if self.process is self.given else ()
        symbols = [*self.model.parameters, *starts, self.omega, self.u, TIME, *self.lags, DT]
        table = Table(times=frozenset(x.name for x in (TIME, *self.lags, DT))).with_symbols(symbols)
        for x in self.model._motion:
            table = table.with_entries(_process_entries(x))
        return self.with_operators(table)

    def with_operators(self, table: Table) -> Table:
        """Add E, Var and the rest. A symbol of the same name keeps its meaning when it is bare."""
        operators: dict[str, Callable[..., sp.Expr]] = {
            "E": self._mean,
            "Var": self._variance,
            "Cov": self._covariance,
            "Corr": self._correlation,
            "cumulant": self._cumulant_of,
            "skewness": partial(self._standardised, 3),
            "kurtosis": partial(self._standardised, 4),
            "cf": partial(self._transform, self.omega, sp.exp),
            "log_cf": partial(self._transform, self.omega, sp.sympify),
            "mgf": partial(self._transform, self.u, sp.exp),
            "log_mgf": partial(self._transform, self.u, sp.sympify),
            "riccati": self._riccati,
            "pdf": self._density,
            "tail_rate": self._tail_rate,
        }
        keywords = {"riccati": _PARTS, "tail_rate": frozenset(("left", "right"))}
        return table.with_entries(
            {
                name: Entry(
                    table.entries[name].value if name in table.entries else None,
                    partial(self._call, name, function),
                    keywords=keywords.get(name, frozenset()),
                    square=True,
                )
                for name, function in operators.items()
            }
        )

    def _call(self, name: str, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
        """After a bar, as in E[sigma^2 | sigma0], the start is given."""
        process = self.process
        if GIVEN in arguments:
            bar = arguments.index(GIVEN)
            if not set(arguments[bar + 1 :]) <= {*self.start_symbols.values(), sp.S.Zero}:
                raise InputError(f"{name} can be conditional on the start only")
            process, arguments = self.given, arguments[:bar]
        wanted = list(signature(function).parameters)[1:]
        if len(arguments) != len(wanted):
            raise InputError(f"expected {name}({', '.join(wanted)})")
        return function(process, *arguments)

    def _remembered(self, work: Callable[..., T], process: Process, *arguments: Hashable) -> T:
        """``work(process, *arguments)``, done once; the conditions that it met are raised anew."""
        key = (work, self.model, process is self.given, *arguments)
        if key not in self._known:
            own = replace(process, positive=[])
            self._known[key] = work(own, *arguments), own.positive
        result, positive = self._known[key]
        process.positive.extend(positive)
        return cast(T, result)

    def _mean(self, process: Process, variable: sp.Expr) -> sp.Expr:
        value = _readable(self._remembered(expectation, process, variable))
        self._narration.append(partial(expectation_steps, process, variable, value))
        return value

    def _variance(self, process: Process, variable: sp.Expr) -> sp.Expr:
        return self._covariance(process, variable, variable)

    def _covariance(self, process: Process, a: sp.Expr, b: sp.Expr) -> sp.Expr:
        means = self._mean(process, a) * self._mean(process, b)
        value = _readable(self._mean(process, a * b) - means)
        name = sp.Function("Var")(shown(a)) if a == b else sp.Function("Cov")(shown(a), shown(b))
        text = "Take the product of the means away."
        self._narration.append(lambda: [step(text, name, to_leading_order(value))])
        return value

    def _correlation(self, process: Process, a: sp.Expr, b: sp.Expr) -> sp.Expr:
        first, second = self._variance(process, a), self._variance(process, b)
        scale = first if is_zero(first - second) else sp.sqrt(first * second)
        return self._covariance(process, a, b) / scale

    def _cumulant_of(self, process: Process, variable: sp.Expr, order: sp.Expr) -> sp.Expr:
        if not (order.is_Integer and 1 <= order <= MAX_ORDER):
            raise InputError(f"a cumulant's order must be a whole number from 1 to {MAX_ORDER}")
        value = self._remembered(cumulant, process, variable, int(order))
        self._narration.append(partial(cumulant_steps, process, variable, int(order), value))
        return value

    def _standardised(self, order: int, process: Process, variable: sp.Expr) -> sp.Expr:
        second, higher = (self._cumulant_of(process, variable, sp.S(n)) for n in (2, order))
        ratio = higher / second ** sp.Rational(order, 2)
        # A variance that is more than a multiple of t may share factors with the higher cumulant.
        cancels = second.has(sp.exp) or not second.has(TIME)
        return (
            min(ratio, factored(ratio), key=sp.count_ops)
            if cancels and not ratio.has(DT)
            else ratio
        )

    def solved(self, process: Process, state: sp.Expr, variable: sp.Symbol) -> Transform:
        """The transform of a state, in omega or in u."""
        key = (bare(state), variable, process is self.given)
        if key not in self.transforms:
            argument = sp.I * variable if variable == self.omega else variable
            taken = frozenset(self._taken)
            found = self._remembered(transform, process, key[0], variable, argument, taken)
            self.transforms[key] = found
            self._taken |= {x.name for x in (*found.unknowns, *found.abbreviations)}
            self._narration.append(lambda: found.steps)
        return self.transforms[key]

    def _transform(
        self, variable: sp.Symbol, outer: Callable[..., sp.Expr], process: Process, state: sp.Expr
    ) -> sp.Expr:
        found = self.solved(process, state, variable)
        return outer(self._written(found, found.logarithm))

    def _riccati(self, process: Process, state: sp.Expr, part: sp.Expr) -> sp.Expr:
        # The coefficients do not depend on the start, so no stationary law is needed.
        found = self.solved(self.given, state, self.omega)
        if str(part) not in found.parts:
            raise InputError(f"riccati's second argument is one of {', '.join(found.parts)}")
        return self._written(found, found.parts[str(part)])

    def _written(self, found: Transform, expr: sp.Expr) -> sp.Expr:
        return expr if self.abbreviate else found.written_out(expr)

    def _tail_rate(self, process: Process, state: sp.Expr, side: sp.Expr) -> sp.Expr:
        if str(side) not in ("left", "right"):
            raise InputError("tail_rate's second argument is left or right")
        mgf = self.solved(process, state, self.u)
        text = "A tail decays at the rate u where the mgf explodes; bisection finds that point."
        self._narration.append(lambda: [Step(text)])
        return tail_rate(mgf, 1 if str(side) == "right" else -1, f"{side}_tail_rate")

    def _density(self, process: Process, state: sp.Expr) -> sp.Expr:
        x, model = bare(state), self.model
        if x not in process.starts and model._drivers([x]) == {x}:
            law, steps = stationary_law(model, x, process.positive)
        elif _is_gaussian(model, x):
            law = gaussian(x, self._mean(process, state), self._variance(process, state))
            text = "The drift is linear and the noise constant, so the law is Gaussian."
            steps = [step(text, sp.Function("p")(x), law.density)]
        else:
            raise NoClosedForm(f"the law of {x} from this start is neither Gaussian nor gamma")
        self._narration.append(lambda: steps)
        self.densities[law.density] = x
        return law.density


def _readable(expr: sp.Expr) -> sp.Expr:
    """What holds dt is not final yet, so there is no use in tidying it."""
    return expr if expr.has(DT) else tidy(expr, TIME)


def _is_gaussian(model: Model, state: sp.Symbol) -> bool:
    states = model._drivers([state])
    pairs = [(x, y) for x in states for y in states]
    slopes = [model._drift(x).diff(y) for x, y in pairs]
    return not sp.Tuple(*slopes, *(model._covariance(x, y) for x, y in pairs)).has(*states)


def bare(state: sp.Expr) -> sp.Symbol:
    """The state that a value at time t belongs to."""
    if not isinstance(state, At) or state.args[1] != TIME:
        raise InputError(f"expected a state at time t, not {to_text(shown(state))}")
    return state.args[0]


def _process_entries(state: sp.Symbol) -> dict[str, Entry]:
    def value(*times: sp.Expr) -> sp.Expr:
        if len(times) != 1 or times[0].has(At) or not times[0].is_real:
            raise InputError(f"{state}(...) takes one time")
        return At(state, sp.expand(times[0]))

    def increment(*times: sp.Expr) -> sp.Expr:
        return -value(*times) + value(times[0] + DT)

    entries = {}
    for name, function in ((state.name, value), (f"d{state}", increment)):
        entries[name] = Entry(partial(function, TIME), function, path=True)
        entries[f"{name}_t"] = constant(function(TIME))
    return entries
