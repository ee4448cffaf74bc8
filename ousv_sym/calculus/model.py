"""A system of Itô SDEs, with its generator and Itô's lemma."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from ousv_sym.algebra.domains import NONNEGATIVE, Domains, domain_of, symbol_in
from ousv_sym.algebra.rational import normal

TIME = symbol_in("t", NONNEGATIVE)
DT = sp.Symbol("dt", positive=True)


def differential(state: sp.Symbol) -> sp.Symbol:
    """The symbol dX of a state or a noise X."""
    return sp.Symbol(f"d{state.name}", real=True)


@dataclass(frozen=True, eq=False, repr=False)
class Model:
    """A model as its file states it: ``name``, ``sdes``, ``states`` and ``parameters``.

    ``initial`` holds the fixed starts, and ``domains`` the interval of each parameter and state.
    """

    name: str
    sdes: tuple[str, ...]
    correlations: tuple[str, ...]
    states: tuple[sp.Symbol, ...]
    parameters: tuple[sp.Symbol, ...]
    initial: Mapping[sp.Symbol, sp.Expr]
    domains: Domains
    _noises: tuple[sp.Symbol, ...]
    # The right side of each SDE, linear in dt and the dW. A noise is a state too: dW = dW.
    _motion: Mapping[sp.Symbol, sp.Expr]
    _correlation: Mapping[frozenset[sp.Symbol], sp.Expr]
    _conditions: tuple[sp.Rel, ...] = ()  # on the parameters, for the SDEs to make sense

    def __repr__(self) -> str:
        return f"<Model {self.name}: {'; '.join((*self.sdes, *self.correlations))}>"

    def _drift(self, state: sp.Symbol) -> sp.Expr:
        return self._motion[state].diff(DT)

    def _covariance(self, a: sp.Symbol, b: sp.Symbol) -> sp.Expr:
        """da*db/dt."""
        if (a, b) not in self._covariances:
            self._covariances[a, b] = normal(self._product(self._motion[a], self._motion[b]))
        return self._covariances[a, b]

    @cached_property
    def _covariances(self) -> dict[tuple[sp.Symbol, sp.Symbol], sp.Expr]:
        return {}

    def _product(self, left: sp.Expr, right: sp.Expr) -> sp.Expr:
        return sp.Add(
            *(
                left.diff(differential(v)) * right.diff(differential(w)) * self._rho(v, w)
                for v in self._noises
                for w in self._noises
                if self._rho(v, w) != 0
            )
        )

    def _rho(self, v: sp.Symbol, w: sp.Symbol) -> sp.Expr:
        return sp.S.One if v == w else self._correlation.get(frozenset((v, w)), sp.S.Zero)

    def _generator(self, f: sp.Expr) -> sp.Expr:
        """Gf = sum of b_i df/dx_i + (1/2) sum of a_ij d2f/dx_i dx_j."""
        present = [x for x in self._motion if f.has_free(x)]
        terms = []
        for index, x in enumerate(present):
            slope = f.diff(x)
            terms += [self._drift(x) * slope, self._covariance(x, x) * slope.diff(x) / 2]
            terms += [self._covariance(x, y) * slope.diff(y) for y in present[:index]]
        return sp.Add(*terms)

    def _ito(self, f: sp.Expr) -> sp.Expr:
        """The differential of f(t, states), by Itô's lemma."""
        noise = (f.diff(x) * motion.xreplace({DT: sp.S.Zero}) for x, motion in self._motion.items())
        return (f.diff(TIME) + self._generator(f)) * DT + sp.Add(*noise)

    def _drivers(self, states: Iterable[sp.Symbol]) -> set[sp.Symbol]:
        """These states, and all that their motion depends on."""
        found = set(states)
        for _ in self.states:
            found |= {y for x in found for y in self.states if self._motion[x].has(y)}
        return found

    def _start_symbol(self, state: sp.Symbol) -> sp.Symbol:
        """sigma0 for sigma; a parameter of that name, if the file declares one."""
        name = f"{state.name}0"
        declared = [symbol for symbol in self.parameters if symbol.name == name]
        return declared[0] if declared else symbol_in(name, domain_of(state, self.domains))
