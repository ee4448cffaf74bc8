"""A derived quantity, with the structure that its stable form is built from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from keyword import iskeyword

import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.domains import Domains, domain_of
from ousv_sym.algebra.rational import logarithm, normal
from ousv_sym.calculus.derive import Derivation, derive
from ousv_sym.calculus.model import DT, TIME, Model
from ousv_sym.generating.request import Request

_NAME = re.compile(r"(?!__)[A-Za-z_][A-Za-z0-9_]{0,39}")
_LAW = re.compile(r"(cf|mgf|riccati|pdf)\s*[(\[]([^][(),|]+)[^][()]*[)\]]")


@dataclass(frozen=True)
class Riccati:
    """The coefficients A, B, C of a transform's exponent, in terms of the symbol ``eta``."""

    eta: sp.Symbol
    eta_squared: sp.Expr
    zeta: sp.Expr
    coefficients: dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Transform:
    """A quantity in omega or u: factor*outer, or with ``is_exponent``, factor*exp(outer)."""

    variable: sp.Symbol
    is_fourier: bool
    outer: sp.Expr
    is_exponent: bool
    riccati: Riccati | None
    past_explosion: sp.Expr
    factor: sp.Expr

    def at(self, u: sp.Symbol) -> "Transform":
        """The same in terms of u = i*omega, in which every coefficient is real."""
        change = {self.variable: -sp.I * u if self.is_fourier else u}
        riccati = self.riccati and Riccati(
            self.riccati.eta,
            normal(self.riccati.eta_squared.xreplace(change)),
            normal(self.riccati.zeta.xreplace(change)),
            {symbol: form.xreplace(change) for symbol, form in self.riccati.coefficients.items()},
        )
        outer, factor = self.outer.xreplace(change), self.factor.xreplace(change)
        return replace(self, outer=outer, factor=factor, riccati=riccati)


@dataclass(frozen=True)
class Density:
    variable: sp.Symbol
    mean: sp.Expr
    variance: sp.Expr


@dataclass(frozen=True)
class Target:
    request: Request
    derivation: Derivation
    variables: tuple[sp.Symbol, ...]
    parameters: tuple[sp.Symbol, ...]  # with the given starts
    state: str  # whose law the quantity describes, if any
    transform: Transform | None
    density: Density | None

    @property
    def expr(self) -> sp.Expr:
        return self.derivation.expr

    @property
    def model(self) -> Model:
        return self.derivation._model

    @property
    def arguments(self) -> tuple[sp.Symbol, ...]:
        return *self.variables, *self.parameters

    @property
    def domains(self) -> Domains:
        return {symbol: domain_of(symbol, self.derivation._domains) for symbol in self.arguments}

    @property
    def times(self) -> tuple[sp.Symbol, ...]:
        others = (DT, *self.model.states)
        return tuple(x for x in self.variables if x.is_nonnegative and x not in others)

    @property
    def conditions(self) -> list[sp.Rel]:
        """A lag that must be positive is left free: at 0 the formula gives its limit from above."""
        return [x for x in self.derivation.conditions if x.lhs not in self.times]

    @property
    def is_complex(self) -> bool:
        return self.transform.is_fourier if self.transform else bool(self.expr.has(sp.I))

    @property
    def is_bounded(self) -> bool:
        """Whether it is a characteristic function, which is judged by its absolute error."""
        return self.transform is not None and self.is_complex and self.transform.is_exponent

    def describe(self, point: Sequence[complex]) -> str:
        return ", ".join(f"{name}={x!r}" for name, x in zip(self.arguments, point, strict=True))

    def derive(self, quantity: str) -> sp.Expr:
        """Another quantity of the same model, from the same start."""
        return derive(quantity, self.model, self.request.start).expr


def derive_target(request: Request) -> Target:
    if not _NAME.fullmatch(request.name) or iskeyword(request.name):
        raise InputError("a function's name must be a Python name of at most 40 ASCII characters")
    derivation = derive(request.quantity, request.model, request.start)
    model, transform = derivation._model, _transform(derivation)
    starts = [model._start_symbol(x) for x in model.states if x not in model.initial]
    starts = [x for x in starts if request.start == "given" or derivation.expr.has(x)]
    parameters = tuple(dict.fromkeys((*starts, *model.parameters)))
    variables = derivation.variables or (TIME,)
    if transform is not None:
        variables = tuple(dict.fromkeys((transform.variable, TIME, *variables)))
    law = _LAW.search(request.quantity)
    state = law[2].strip() if law else ""
    target = Target(request, derivation, variables, parameters, state, transform, None)
    if law and law[1] == "pdf" and law[0] == request.quantity.strip() and "|" not in law[0]:
        moments = target.derive(f"E[{state}]"), target.derive(f"Var[{state}]")
        return replace(target, density=Density(variables[0], *moments))
    return target


def _transform(derivation: Derivation) -> Transform | None:
    if not derivation._transforms:
        return None
    if len(derivation._transforms) > 1:
        raise InputError("a function may hold one transform only; generate each on its own")
    (found,) = derivation._transforms
    is_fourier, whole = found.argument != found.variable, sp.exp(found.logarithm)
    coefficients = [found.parts[name] for name in "ABC"]
    forms = {symbol: form for symbol, form in found.abbreviations.items() if form in coefficients}
    outer = derivation._short.xreplace({form: symbol for symbol, form in forms.items()})
    if not outer.has(*forms):  # eta or zeta alone, which know of no strip
        return None
    if not is_fourier:
        outer = outer.xreplace({sp.log(whole): found.logarithm})
    special = sp.oo if outer in (found.logarithm, whole) and not is_fourier else sp.nan

    # A product of the transform's own factors and other exponentials is one exponential.
    factor, rest = outer.as_independent(*found.abbreviations, sp.exp, as_Add=False)
    bases = {sp.E, *(log.args[0] for log in found.logarithm.atoms(sp.log))}
    is_exponent = all(part.as_base_exp()[0] in bases for part in sp.Mul.make_args(rest))
    factor, outer = (factor, logarithm(rest)) if is_exponent else (sp.S.One, outer)

    riccati, eta = None, found.parts.get("eta")
    if eta in found.abbreviations:
        others = {x: form for x, form in found.abbreviations.items() if x not in (eta, *forms)}
        inner = replace(found, abbreviations=others).written_out
        used = {symbol: inner(form) for symbol, form in forms.items() if outer.has(symbol)}
        riccati = Riccati(eta, found.written_out(eta) ** 2, inner(found.parts["zeta"]), used)
        outer = inner(outer).xreplace({eta: found.written_out(eta)})
    else:
        outer = found.written_out(outer)
    return Transform(found.variable, is_fourier, outer, is_exponent, riccati, special, factor)
