"""Solve the ODEs of an exponential-quadratic ansatz: a Riccati equation and what follows it.

All is written with the decaying exponential e = exp(-eta*t), whose logarithm keeps to one branch.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import sympy as sp

from ousv_sym._errors import NoClosedForm
from ousv_sym.algebra.integrals import antiderivative
from ousv_sym.algebra.rational import is_zero, normal, solve_linear
from ousv_sym.algebra.series import Approach, limit
from ousv_sym.algebra.tidy import factored, tidy
from ousv_sym.calculus.generator import Monomial, monomials
from ousv_sym.calculus.model import TIME
from ousv_sym.calculus.steps import Step, step


@dataclass
class Solution:
    """``values`` use the ``abbreviations``, each of which may use those after it.

    For a Riccati equation, ``linearised`` is (eta^2, y), with y real for real u and y(0) = 1: the
    solution has a pole where y is zero.
    """

    values: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    abbreviations: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    roots: dict[str, sp.Expr] = field(default_factory=dict)  # eta and zeta
    linearised: tuple[sp.Expr, sp.Expr] | None = None
    steps: list[Step] = field(default_factory=list)


def solve_system(
    slopes: Mapping[sp.Symbol, sp.Expr],
    initial: Mapping[sp.Symbol, sp.Expr],
    fresh: Callable[[str], sp.Symbol],
) -> Solution:
    """Solve dy/dt = slopes[y] in the given order. ``fresh`` makes the symbol for a new name."""
    top = next(iter(slopes))
    if is_zero(slopes[top].diff(top, 2)):
        return _in_turn(slopes, initial)
    if not is_zero(slopes[top] - slopes[top].diff(top, 2) * top**2 / 2):
        return _Riccati(slopes, initial, fresh).solution
    return _with_double_root(slopes, initial, fresh)


def _with_double_root(
    slopes: Mapping[sp.Symbol, sp.Expr],
    initial: Mapping[sp.Symbol, sp.Expr],
    fresh: Callable[[str], sp.Symbol],
) -> Solution:
    """For y' = -q*y^2, part the two roots a little and let them meet again."""
    top, gap = next(iter(slopes)), sp.Dummy(positive=True)
    parted = _Riccati({**slopes, top: slopes[top] - 2 * gap * top}, initial, fresh).solution

    def met(expr: sp.Expr) -> sp.Expr:
        return tidy(limit(expr.xreplace(parted.abbreviations), Approach(gap))[0])

    assert parted.linearised is not None
    values = {y: met(value) for y, value in parted.values.items()}
    text = "The characteristic roots coincide. In the limit of two that are apart,"
    steps = [step(text, y, value) for y, value in values.items()]
    return Solution(values, linearised=(sp.S.Zero, met(parted.linearised[1])), steps=steps)


def _no_closed_form() -> NoClosedForm:
    return NoClosedForm("the Riccati system of this model has no closed form here")


def _integral(expr: sp.Expr) -> sp.Expr:
    found = antiderivative(expr, TIME)
    return found - found.xreplace({TIME: sp.S.Zero})


def _in_turn(slopes: Mapping[sp.Symbol, sp.Expr], initial: Mapping[sp.Symbol, sp.Expr]) -> Solution:
    solution = Solution()
    for y, slope in slopes.items():
        slope = slope.xreplace(solution.values)
        growth = sp.exp(slope.diff(y) * TIME)
        value = growth * (initial[y] + _integral(slope.xreplace({y: sp.S.Zero}) / growth))
        solution.values[y] = tidy(value, TIME)
        solution.steps.append(
            step(
                f"The equation for {y} is linear; an integrating factor gives",
                y,
                solution.values[y],
            )
        )
    return solution


class _Riccati:
    """The first unknown obeys y' = p - 2*zeta*y - q*y^2, with constant p, zeta and q."""

    def __init__(
        self,
        slopes: Mapping[sp.Symbol, sp.Expr],
        initial: Mapping[sp.Symbol, sp.Expr],
        fresh: Callable[[str], sp.Symbol],
    ) -> None:
        top, *middle, last = slopes
        parts = monomials(slopes[top], [top])
        p, zeta, q = (tidy(parts.get((n,), sp.S.Zero) / d) for n, d in enumerate((1, -2, -1)))
        self.solution, self._q, self._zeta_value, self._excess = Solution(), q, zeta, tidy(q * p)
        self._named = fresh("D")
        self._eta, self._zeta = (zeta, zeta) if p == 0 else (fresh("eta"), fresh("zeta"))
        self._e = sp.exp(-self._eta * TIME)
        self._exact: dict[sp.Symbol, sp.Expr] = {}
        self._linearise(top, initial[top], fresh("y").name)
        for y in middle:
            self._by_integrating_factor(y, slopes[y], top)
        self._by_undetermined_coefficients(last, slopes[last])

    def _linearise(self, top: sp.Symbol, start: sp.Expr, name: str) -> None:
        eta, zeta, q, solution = self._eta, self._zeta, self._q, self.solution
        y, root = sp.Function(name)(TIME), sp.Dummy("lambda")
        slope = y.diff(TIME) / (q * y)
        # p stands as (eta^2 - zeta^2)/q, which is what defines eta.
        residual = slope.diff(TIME) - ((eta**2 - zeta**2) / q - 2 * zeta * slope - q * slope**2)
        linear = sp.expand(residual * q * y)
        characteristic = linear.xreplace(
            {y.diff(TIME, 2): root**2, y.diff(TIME): root, y: sp.S.One}
        )
        roots = sp.roots(characteristic, root, multiple=True)
        slow, fast = sorted(roots, key=lambda value: not is_zero(value - eta + zeta))
        # y(0) = 2*eta is a free choice of scale, and y'(0) follows from the initial value.
        weight = normal(2 * eta * (q * start - fast) / (slow - fast))
        other = normal(2 * eta - weight)
        self._d = weight + other * self._e**2
        solution.abbreviations[self._named] = self._d
        value = sp.sqrt(zeta**2 + self._excess) if eta != zeta else eta
        if eta != zeta:
            solution.abbreviations |= {eta: value, zeta: self._zeta_value}
        solution.roots = {"eta": eta, "zeta": zeta}
        solution.linearised = (value**2, self._d / (2 * eta * self._e))
        shown = sp.Add(*(x for x in linear.args if x.has(sp.Derivative))) - self._excess * y
        solution.steps += [
            step(f"The equation for {top} is of Riccati's kind. Substitute", top, slope),
            step("and it turns linear.", shown, sp.S.Zero),
            *(step("Write", x, solution.abbreviations[x]) for x in (zeta, eta) if eta != zeta),
            step(
                f"The characteristic roots and the value of {top} at t = 0 give",
                y,
                weight * sp.exp(slow * TIME) + other * sp.exp(fast * TIME),
            ),
            step("With the first exponential taken out, what is left is", self._named, self._d),
        ]
        self._record(top, (slow * weight + fast * other * self._e**2) / q, "Hence")

    def _by_integrating_factor(self, y: sp.Symbol, slope: sp.Expr, top: sp.Symbol) -> None:
        if not is_zero(slope.diff(y) + self._q * top + self._zeta_value):
            raise _no_closed_form()
        factor = self._d / self._e  # exp of the integral of q*top + zeta
        source = slope.xreplace({y: sp.S.Zero}).xreplace(self._exact)
        self._record(
            y,
            _integral(factor * source) * self._e,
            f"The equation for {y} is linear, with the integrating factor D*exp(eta*t).",
        )

    def _by_undetermined_coefficients(self, y: sp.Symbol, slope: sp.Expr) -> None:
        e, d = self._e, self._d
        basis = [TIME, sp.log(d / (2 * self._eta)), (1 - e) ** 2 / d, (1 - e**2) / d]
        x = sp.Dummy()

        def by_power(expr: sp.Expr) -> dict[Monomial, sp.Expr]:
            powers = {z: x ** normal(-z.exp / (self._eta * TIME)) for z in expr.atoms(sp.exp)}
            return monomials(expr.xreplace(powers), [x])

        slopes = [*(part.diff(TIME) for part in basis), slope.xreplace(self._exact)]
        columns = [by_power(column * d**2) for column in slopes]
        rows = [
            [column.get(n, sp.S.Zero) for column in columns] for n in sorted(set().union(*columns))
        ]
        found = solve_linear(rows)
        if found is None:
            raise _no_closed_form()
        terms = zip(found, basis, strict=True)
        value = sp.Add(*(self._short(c) * part.xreplace({d: self._named}) for c, part in terms))
        self.solution.values[y] = value
        self.solution.steps.append(
            step(
                f"The slope of {y} is rational in the exponential. Its integral is a sum of t, a "
                "logarithm and a fraction, whose coefficients follow by comparing powers.",
                y,
                value,
            )
        )

    def _record(self, y: sp.Symbol, numerator: sp.Expr, text: str) -> None:
        self._exact[y] = numerator / self._d
        self.solution.values[y] = self._short(numerator) / self._named
        self.solution.steps.append(step(text, y, self.solution.values[y]))

    def _short(self, expr: sp.Expr) -> sp.Expr:
        """The shortest form, with eta^2 - zeta^2 put back as the product that it stands for."""
        difference = self._eta**2 - self._zeta**2
        if difference == 0:
            return factored(expr)
        square = self._eta**2 - self._excess
        parts = monomials(expr, [self._zeta]) if normal(expr).is_polynomial(self._zeta) else {}
        reduced = [c * self._zeta ** (n % 2) * square ** (n // 2) for (n,), c in parts.items()]
        forms = [expr * (self._excess / difference) ** n for n in range(3)]
        forms += [sp.Add(*reduced)] * bool(reduced)
        return min(map(_gathered, forms), key=sp.count_ops)


def _gathered(expr: sp.Expr) -> sp.Expr:
    """Factored, with 1 - e^2 left in one piece."""
    product = factored(expr)
    for e in product.atoms(sp.exp):
        if {1 - e, 1 + e} <= set(product.args):
            return product / (1 - e) / (1 + e) * (1 - e**2)
    return product
