"""The generator as a map on monomials, and the order that makes it triangular."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import perm, prod

import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.rational import Field
from ousv_sym.calculus.model import DT, Model, differential
from ousv_sym.reading.printing import to_text

Monomial = tuple[int, ...]
MAX_COEFFICIENT_DEGREE = 20


@dataclass(frozen=True)
class Term:
    """coefficient * x^powers * d^orders/dx^orders."""

    coefficient: sp.Expr
    powers: Monomial
    orders: Monomial

    def weight(self, monomial: Monomial) -> int:
        """The whole number that differentiation brings down."""
        return prod(map(perm, monomial, self.orders))

    def image(self, monomial: Monomial) -> Monomial:
        return tuple(m + p - o for m, p, o in zip(monomial, self.powers, self.orders, strict=True))


@dataclass(frozen=True)
class Generator:
    """Maps a monomial to a multiple of itself plus monomials that are lexicographically lower."""

    states: tuple[sp.Symbol, ...]
    terms: tuple[Term, ...]

    def rate(self, monomial: Monomial) -> sp.Expr:
        """That multiple."""
        own = (term for term in self.terms if term.powers == term.orders)
        return sp.expand(sp.Add(*(term.coefficient * term.weight(monomial) for term in own)))

    def lower(self, monomial: Monomial) -> Iterator[tuple[Monomial, sp.Expr, int]]:
        """The rest, as (monomial, coefficient, whole factor)."""
        for term in self.terms:
            if term.powers != term.orders and (weight := term.weight(monomial)):
                yield term.image(monomial), term.coefficient, weight


def generator_of(model: Model, states: Iterable[sp.Symbol]) -> Generator:
    """The generator on these states and their drivers, or an error that names the term at fault."""
    needed = model._drivers(states)
    unordered = [x for x in model._motion if x in needed]
    pending = list(_terms(model, unordered))
    order: list[sp.Symbol] = []
    # A state may come next if no term that is still unplaced raises its power.
    while len(order) < len(unordered):
        left = [index for index, x in enumerate(unordered) if x not in order]
        free = [i for i in left if all(term.powers[i] <= term.orders[i] for term in pending)]
        if not free:
            raise _not_triangular(model, unordered, pending)
        order.append(unordered[free[0]])
        pending = [term for term in pending if term.powers[free[0]] == term.orders[free[0]]]
    return Generator(tuple(order), tuple(_terms(model, order)))


def _terms(model: Model, states: Sequence[sp.Symbol]) -> Iterator[Term]:
    for i, x in enumerate(states):
        parts = [((x,), model._drift(x)), ((x, x), model._covariance(x, x) / 2)]
        parts += [((x, y), model._covariance(x, y)) for y in states[:i]]
        for variables, coefficient in parts:
            if not _is_polynomial(coefficient, states):
                raise _not_polynomial(model, variables, states)
            orders = tuple(variables.count(state) for state in states)
            for powers, constant in monomials(coefficient, states).items():
                yield Term(constant, powers, orders)


def monomials(polynomial: sp.Expr, states: Sequence[sp.Symbol]) -> dict[Monomial, sp.Expr]:
    """The coefficient of each monomial in the states."""
    field = Field([polynomial])
    ratio = field.convert(polynomial)
    den = field.expression(ratio.den)
    return {
        tuple(int(key.as_powers_dict()[x]) for x in states): field.expression(part) / den
        for key, part in field.collect(ratio.num, lambda generator: generator in states).items()
    }


def _is_polynomial(expr: sp.Expr, states: Sequence[sp.Symbol]) -> bool:
    powers = (power for power in expr.atoms(sp.Pow) if power.has(*states))
    return bool(expr.is_polynomial(*states)) and all(
        power.exp <= MAX_COEFFICIENT_DEGREE for power in powers
    )


def _written_terms(model: Model, state: sp.Symbol, noise: bool) -> list[sp.Expr]:
    motion = model._motion[state]
    if noise:
        return [motion.diff(d) * d for d in map(differential, model._noises) if motion.has(d)]
    return [term * DT for term in sp.Add.make_args(model._drift(state))]


def _outside(state: sp.Symbol, term: sp.Expr, fault: str) -> InputError:
    return InputError(
        f"in d{state}, the term {to_text(term)} {fault}. Only polynomial diffusions with a "
        "triangular generator can be solved"
    )


def _not_polynomial(
    model: Model, variables: tuple[sp.Symbol, ...], states: Sequence[sp.Symbol]
) -> InputError:
    noise = len(variables) == 2
    terms = [(x, term) for x in variables for term in _written_terms(model, x, noise)]
    rough = [pair for pair in terms if not _is_polynomial(pair[1] ** len(variables), states)]
    if rough:
        fault = "has a square that is" if noise else "is"
        return _outside(*rough[0], f"{fault} not a polynomial of low degree in the states")
    state, term = next(pair for pair in terms if not _is_polynomial(pair[1], states))
    product = "*".join(f"d{x}" for x in variables)
    covariance = to_text(model._covariance(*variables) * DT)
    return _outside(state, term, f"makes {product} = {covariance}, which is not a polynomial")


def _not_triangular(model: Model, states: Sequence[sp.Symbol], pending: list[Term]) -> InputError:
    def growth(term: Term) -> tuple[int, int]:
        shifts = [power - order for power, order in zip(term.powers, term.orders, strict=True)]
        own = sum(shift for shift, order in zip(shifts, term.orders, strict=True) if order)
        return own, max(shifts)

    term = max((term for term in pending if growth(term)[1] > 0), key=growth)
    state = next(x for x, order in zip(states, term.orders, strict=True) if order)
    written = term.coefficient * sp.Mul(*map(sp.Pow, states, term.powers)) * DT
    if sum(term.orders) == 2:
        written = sp.Add(*_written_terms(model, state, noise=True))
    if growth(term)[0] > 0:
        return _outside(state, written, "makes each moment depend on a higher one")
    return _outside(state, written, "closes a loop of states that drive each other")
