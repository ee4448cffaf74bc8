"""What a claim may do to a formula beyond the quantity language: calculus, and Itô's calculus."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from inspect import signature

import sympy as sp
from sympy.core.function import AppliedUndef

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.balls import Re, to_complex
from ousv_sym.algebra.domains import domain_of, inside, sample_points, sign
from ousv_sym.algebra.integrals import by_primitives, definite
from ousv_sym.algebra.rational import is_zero, logarithm, normal
from ousv_sym.algebra.series import Approach, limit
from ousv_sym.calculus.expectations import At, to_leading_order
from ousv_sym.calculus.ito import at_present, lemma, linear_solution
from ousv_sym.calculus.model import DT, TIME, differential
from ousv_sym.calculus.quantities import Quantities, bare
from ousv_sym.proving.expansions import BigO
from ousv_sym.reading.printing import to_text
from ousv_sym.reading.table import Entry, Table

MAX_DERIVATIVE = 12


def step_of(variable: sp.Symbol) -> sp.Symbol:
    return DT if variable == TIME else differential(variable)


class Operators:
    """``variables`` are those that an integral sign may run over."""

    def __init__(self, quantities: Quantities, variables: list[sp.Symbol]) -> None:
        self._quantities, self._model, self._variables = quantities, quantities.model, variables
        self._needs = quantities.process.positive

    def added_to(self, table: Table) -> Table:
        """The table with these operators, under each name that is still free."""
        named: dict[str, Callable[..., sp.Expr]] = {
            "diff": self._diff,
            "subs": _subs,
            "limit": self._limit,
            "integral": self._integral,
            "solve": self._solve,
            "logarithm": logarithm,
            "delta": lambda x: sp.DiracDelta(x),
            "O": lambda x: BigO(x),
            "ito": lambda f: lemma(self._model, f),
            "covariation": lambda a, b: self._model._covariance(bare(a), bare(b)),
            "generator": self._generator,
            "solution": lambda state, since: linear_solution(self._model, bare(state), since),
            "riccati_ode": self._riccati_ode,
        }
        keywords = {"riccati_ode": frozenset("ABC")}
        entries = {
            name: Entry(
                call=partial(_called, name, function), keywords=keywords.get(name, frozenset())
            )
            for name, function in named.items()
            if name not in table.entries
        }
        mean = table.entries["E"]
        assert mean.call is not None
        entries["E"] = replace(mean, call=partial(self._mean, mean.call))
        signs: dict[str, Callable[..., sp.Expr]] = {
            "derivative": self._partial,
            "dot": lambda f: f.diff(TIME),
            "limit": lambda x, point, f: self._limit(f, x, point),
            "integral": self._integral_sign,
        }
        return replace(table.with_entries(entries), operators=signs)

    def _diff(self, f: sp.Expr, x: sp.Expr, order: sp.Expr = sp.S.One) -> sp.Expr:
        if not (order.is_Integer and 0 <= order <= MAX_DERIVATIVE):
            raise InputError(f"a derivative's order must be from 0 to {MAX_DERIVATIVE}")
        if f.has(At) and _symbol(x) == TIME:
            raise InputError("a random path has no derivative in t; use ito(...)")
        return at_present(self._model, f).diff(_symbol(x), order)

    def _partial(self, f: sp.Expr, variables: sp.Tuple, order: sp.Expr = sp.S.One) -> sp.Expr:
        powers = [variable.as_base_exp() for variable in variables]
        if sum(count for _, count in powers) != order:
            raise InputError("a derivative's order differs above and below the line")
        for x, count in powers:
            f = self._diff(f, x, count)
        return f

    def _limit(self, f: sp.Expr, x: sp.Expr, point: sp.Expr) -> sp.Expr:
        side = -1 if point == domain_of(_symbol(x), self._quantities.domains).end else 1
        value, rates = limit(f, Approach(_symbol(x), point, side))
        self._needs += map(Re, sorted(rates, key=str))
        return value

    def _integral(self, f: sp.Expr, x: sp.Expr, low: sp.Expr, high: sp.Expr) -> sp.Expr:
        f = at_present(self._model, f) if _symbol(x) in self._model.states else f
        return definite(f, _symbol(x), low, high, self._quantities.domains, self._needs)

    def _integral_sign(self, *parts: sp.Expr) -> sp.Expr:
        """The variable is the one whose differential, or an increment at which, is a factor."""
        *ends, body = parts
        for x in (*self._variables, TIME):
            domain = domain_of(x, self._quantities.domains)
            low, high = ends or (domain.start, domain.end)
            for path in self._model._motion:
                if body.has(later := At(path, x + DT)):
                    integrand = _cofactor(body, later - At(path, x), later)
                    return by_primitives(integrand, x, low, high, path)
            if body.has(step := step_of(x)):
                return self._integral(_cofactor(body, step, step), x, low, high)
        raise InputError("an integral has no differential; declare its variable under [symbols]")

    def _solve(self, f: sp.Expr, x: sp.Expr) -> sp.Expr:
        """The one root of f = 0 that lies in the domain of x."""
        unknown = sp.Dummy()
        numerator = sp.fraction(normal(to_leading_order(f).xreplace({x: unknown})))[0]
        polynomial = numerator.as_poly(unknown)
        if polynomial is None or polynomial.degree() not in (1, 2):
            raise NoClosedForm("solve takes an equation of the first or second degree")
        roots = sp.roots(polynomial, multiple=True)
        roots = roots if len(roots) == 1 else [y for y in roots if self._lies_in_domain(y, x)]
        if len(roots) != 1:
            raise NoClosedForm(f"solve finds {len(roots)} roots in the domain of {to_text(x)}")
        return roots[0]

    def _lies_in_domain(self, root: sp.Expr, x: sp.Symbol) -> bool:
        domains = self._quantities.domains
        values = (to_complex(root, point) for point in sample_points(root.free_symbols, domains, 8))
        return any(y and not y.imag and inside(y.real, domain_of(x, domains)) for y in values)

    def _generator(self, f: sp.Expr, *variables: sp.Expr) -> sp.Expr:
        """The generator, acting on ``variables`` in place of the states."""
        states = self._model.states
        if variables and len(variables) != len(states):
            raise InputError(
                f"generator takes one variable for each of {to_text(sp.Tuple(*states))}"
            )
        renamed = dict(zip(map(_symbol, variables), states, strict=False))
        image = self._model._generator(at_present(self._model, f).xreplace(renamed))
        return image.xreplace({state: variable for variable, state in renamed.items()})

    def _riccati_ode(
        self, state: sp.Expr, part: sp.Expr, a: sp.Expr, b: sp.Expr = sp.S.Zero
    ) -> sp.Expr:
        """The right side of the derived ODE for A, B or C, with ``a`` for A and ``b`` for B."""
        quantities = self._quantities
        found = quantities.solved(quantities.given, state, quantities.omega)
        if str(part) not in found.slopes:
            raise InputError("riccati_ode's second argument is A, B or C")
        return found.slopes[str(part)].xreplace(dict(zip(found.unknowns, (a, b), strict=False)))

    def _mean(self, ordinary: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
        """Increments of noise at two times in no known order have a delta function for mean."""
        values = sorted(arguments[0].atoms(At), key=str)
        later = [x for x in values if x.args[1].has(DT) and x.args[0] in self._model._noises]
        if len(arguments) == 1 and len(later) == 2:
            (v, s), (w, t) = ((x.args[0], x.args[1] - DT) for x in later)
            white = arguments[0] == (later[0] - At(v, s)) * (later[1] - At(w, t))
            unordered = s != t and sign(s - t, self._quantities.domains) is None
            if white and unordered and s.is_Symbol and t.is_Symbol:
                return self._model._rho(v, w) * sp.DiracDelta(s - t) * step_of(s) * step_of(t)
        return ordinary(*arguments)


def _called(name: str, function: Callable[..., sp.Expr], *arguments: sp.Expr) -> sp.Expr:
    try:
        signature(function).bind(*arguments)
    except TypeError:
        raise InputError(f"expected {name}({', '.join(signature(function).parameters)})") from None
    return function(*arguments)


def _symbol(x: sp.Expr) -> sp.Symbol:
    x = bare(x) if isinstance(x, At) else x
    if not x.is_Symbol:
        raise InputError(f"expected a symbol, not {to_text(x)}")
    return x


def _subs(f: sp.Expr, *pairs: sp.Expr) -> sp.Expr:
    if not pairs or len(pairs) % 2:
        raise InputError("expected subs(f, old, new, ...)")
    changes = dict(zip(pairs[::2], pairs[1::2], strict=True))
    if not all(isinstance(old, sp.Symbol | At | AppliedUndef | sp.Derivative) for old in changes):
        raise InputError("subs replaces a symbol, a function or a derivative")
    return substituted(f, changes)


def substituted(f: sp.Expr, changes: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """Replace symbols or functions, also under derivatives."""
    if not (changes and f.has(sp.Derivative)):
        return f.xreplace(changes)
    # A derivative that is itself replaced goes first: subs would integrate it by the way.
    f = f.xreplace({old: new for old, new in changes.items() if old.is_Derivative})
    if all(isinstance(old, AppliedUndef) for old in changes):
        return f.xreplace(changes).doit()
    return f.subs([pair for pair in changes.items() if not pair[0].is_Derivative]).doit()


def _cofactor(body: sp.Expr, step: sp.Expr, marker: sp.Expr) -> sp.Expr:
    integrand = body.xreplace(dict.fromkeys(step.atoms(At), sp.S.Zero) | {marker: sp.S.One})
    if not is_zero(body - integrand * step):
        raise InputError("an integrand must be a multiple of its differential")
    return integrand
