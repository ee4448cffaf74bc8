"""The characteristic and moment generating functions of a state with one driving factor."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm
from ousv_sym.algebra.balls import Point, sign_at
from ousv_sym.algebra.rational import normal
from ousv_sym.algebra.tidy import tidy
from ousv_sym.calculus.expectations import Process
from ousv_sym.calculus.generator import generator_of, monomials
from ousv_sym.calculus.model import TIME, Model
from ousv_sym.calculus.riccati import solve_system
from ousv_sym.calculus.stationary import stationary_law
from ousv_sym.calculus.steps import Step, step
from ousv_sym.reading.names import unused
from ousv_sym.reading.printing import to_text


@dataclass(frozen=True, eq=False)
class Transform:
    """ln E[exp(argument*X(t))], with the argument i*omega or u.

    ``logarithm`` and ``parts`` (A, B, C, eta, zeta) use the ``abbreviations``, each of which may
    use those after it. ``slopes`` are the right sides of the ODEs for the ``unknowns`` A, B, C.
    """

    variable: sp.Symbol
    argument: sp.Expr
    logarithm: sp.Expr
    parts: Mapping[str, sp.Expr]
    abbreviations: Mapping[sp.Symbol, sp.Expr]
    slopes: Mapping[str, sp.Expr]
    unknowns: tuple[sp.Symbol, ...]
    steps: tuple[Step, ...]
    linearised: tuple[sp.Expr, sp.Expr] | None
    margin: sp.Expr  # the average over a stationary start is finite while this is positive

    @property
    def symbols(self) -> set[sp.Symbol]:
        """What it depends on whether the expectation is finite."""
        return set(sp.Tuple(self.variable, self.margin, *(self.linearised or ())).free_symbols)

    @property
    def may_explode(self) -> bool:
        return bool(self.argument.is_real and (self.linearised or self.margin != 1))

    def written_out(self, expr: sp.Expr) -> sp.Expr:
        for symbol, meaning in self.abbreviations.items():
            expr = expr.xreplace({symbol: meaning})
        return expr

    def is_infinite(self, point: Point) -> bool:
        """Whether the expectation diverges there. Only the real part of the argument matters."""
        real = sp.re(self.argument.xreplace(point))
        if real == 0:
            return False
        point = {**point, self.variable: real * self.variable / self.argument}
        if self.linearised:
            eta_squared, y = self.linearised
            if not sign_at(eta_squared, point):  # the closed forms are 0/0 at eta = 0
                point[self.variable] *= 1 - sp.Rational(1, 2**256)
            # An oscillating y has passed its first zero within half a period.
            if sign_at(eta_squared * TIME**2 + sp.pi**2, point) == -1 or sign_at(y, point) == -1:
                return True
        return sign_at(self.margin, point) in (-1, 0)


def transform(
    process: Process,
    target: sp.Symbol,
    variable: sp.Symbol,
    argument: sp.Expr,
    taken: Collection[str],
) -> Transform:
    """Solve for it, with names for the abbreviations that are not ``taken``."""
    names = set(taken)

    def fresh(name: str) -> sp.Symbol:
        return sp.Symbol(unused(names, name))

    model = process.model
    generator_of(model, [target])  # refuses a model that is not polynomial
    driver = _driver(model, target)
    unknowns = [fresh(name) for name in "ABC"]
    slopes, steps = _odes(model, target, driver, argument, unknowns)
    a, b, c = unknowns
    initial = {a: sp.S.Zero, b: -argument * int(target == driver), c: sp.S.Zero}
    solution = solve_system(slopes, initial, fresh)
    steps += solution.steps
    values = {y: solution.values.get(y, sp.S.Zero) for y in unknowns}
    a, b, c = (y if values[y] != 0 else sp.S.Zero for y in unknowns)
    logarithm, margin = -c, sp.S.One
    if driver in process.starts or (a, b) == (0, 0):
        start = process.starts.get(driver, sp.S.Zero)
        logarithm += -a * start**2 - b * start
    else:
        law, found = stationary_law(model, driver, process.positive)
        logarithm, margin = logarithm + law.log_average(a, b), law.margin(a, b)
        text = f"The average over the start is a {law.name} integral."
        steps += [*found, step(text, sp.log(sp.Symbol("phi")), logarithm)]
    if target != driver:
        if target not in process.starts:
            raise InputError(f"{target} needs a start: use --start given, or [initial]")
        logarithm += argument * process.starts[target]
    result = Transform(
        variable,
        argument,
        logarithm,
        dict(zip("ABC", values.values(), strict=True)) | solution.roots,
        {y: value for y, value in values.items() if value != 0} | solution.abbreviations,
        {name: slopes.get(y, sp.S.Zero) for name, y in zip("ABC", unknowns, strict=True)},
        tuple(unknowns),
        tuple(steps),
        None,
        margin,
    )
    pole = solution.linearised
    pole = pole and (result.written_out(pole[0]), result.written_out(pole[1]))
    return replace(result, linearised=pole, margin=result.written_out(margin))


def _driver(model: Model, target: sp.Symbol) -> sp.Symbol:
    drivers = {x for x in model.states if model._motion[target].has(x)}
    drivers = model._drivers(drivers) or {target}
    if len(drivers) > 1:
        names = " and ".join(sorted(x.name for x in drivers))
        raise NoClosedForm(
            f"a closed form needs one driving factor, but {target} depends on {names}; "
            "its moments and cumulants can still be derived"
        )
    return drivers.pop()


def _odes(
    model: Model, target: sp.Symbol, driver: sp.Symbol, argument: sp.Expr, unknowns: list[sp.Symbol]
) -> tuple[dict[sp.Symbol, sp.Expr], list[Step]]:
    """Put the ansatz into the backward equation, and collect the powers of the driver."""
    carried = sp.exp(argument * target) if target != driver else sp.S.One
    for degree in (1, 2):
        used = dict(zip(range(degree, -1, -1), unknowns[2 - degree :], strict=True))
        ansatz = sp.exp(-sp.Add(*(y * driver**power for power, y in used.items())))
        collected = monomials(
            normal(model._generator(carried * ansatz) / carried / ansatz), [driver]
        )
        if all(power <= degree for (power,) in collected):
            break
    else:
        raise NoClosedForm(
            f"the model is neither affine nor quadratic in {driver}, so the transform of {target} "
            "has no closed form here; its moments and cumulants can still be derived"
        )
    slopes = {y: -collected.get((power,), sp.S.Zero) for power, y in used.items()}
    slopes = {y: sp.collect(sp.expand(slope), unknowns, tidy) for y, slope in slopes.items()}
    f = sp.Function("f")(*dict.fromkeys((target, driver)), TIME)
    phi = sp.Function("phi")(driver, TIME)
    reduced = sp.collect(sp.expand(model._generator(carried * phi) / carried), phi, tidy)
    return slopes, [
        step(
            "By Itô's lemma, an expectation f obeys the backward equation in its start; "
            "the right side is the generator.",
            f.diff(TIME),
            model._generator(f),
        ),
        step(
            f"Its transform in {target}, with f = {to_text(carried * sp.Symbol('phi'))}, is",
            phi.diff(TIME),
            reduced,
        ),
        step("Try the ansatz", phi, ansatz),
        *(
            step(f"The terms in {driver}^{power} give", sp.Derivative(y, TIME), slopes[y])
            for power, y in used.items()
        ),
    ]
