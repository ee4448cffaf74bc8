"""Read and validate a model file."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import sympy as sp

from ousv_sym._bundle import bundled
from ousv_sym._errors import InputError, located, quoted
from ousv_sym.algebra.balls import sign_at
from ousv_sym.algebra.budget import time_limit
from ousv_sym.algebra.domains import (
    REAL,
    Domains,
    inside,
    interval_text,
    sample_points,
    sign,
    symbol_in,
)
from ousv_sym.algebra.rational import is_zero, normal
from ousv_sym.calculus.generator import generator_of
from ousv_sym.calculus.model import DT, TIME, Model, differential
from ousv_sym.reading.definitions import definition, split_equation
from ousv_sym.reading.formula import read
from ousv_sym.reading.intervals import read_symbols
from ousv_sym.reading.printing import to_text
from ousv_sym.reading.table import Entry, Table, constant
from ousv_sym.reading.toml_file import check_keys, get, get_formulas, get_texts, read_toml

MAX_STATES = 12
MAX_SECONDS = 10

ModelSource = Model | str | os.PathLike[str]
_NOISE = re.compile(r"d\s*\}?\s*W(?:_?\{?\s*(\d+))?")


def load_model(model: ModelSource = "ousv") -> Model:
    """A built-in model by its name, or the model in a TOML file."""
    found = read_model(model)
    with located(f"{model}: sdes"), time_limit(MAX_SECONDS, "reading the model"):
        generator_of(found, found.states)
    return found


def read_model(model: ModelSource) -> Model:
    """Any system of SDEs: Itô's lemma needs no polynomial coefficients."""
    if isinstance(model, Model):
        return model
    if model in built_in_models():
        return _built_in(str(model))
    if not Path(model).suffix and not os.path.exists(model):
        names = ", ".join(built_in_models())
        raise InputError(f"no model or file is named {str(model)!r}; built in are {names}")
    content = read_toml(model)
    with located(str(model)), time_limit(MAX_SECONDS, "reading the model"):
        return _model(content, Path(model).stem)


def built_in_models() -> list[str]:
    return sorted(path.stem for path in bundled("derivations", "models").glob("*.toml"))


@cache
def _built_in(name: str) -> Model:
    return read_model(bundled("derivations", "models", f"{name}.toml"))


def _model(content: Mapping[str, Any], default_name: str) -> Model:
    check_keys(content, ("name", "sdes", "correlations", "initial", "parameters"))
    sdes, correlations = get_texts(content, "sdes"), get_texts(content, "correlations")
    written = tuple(sdes), tuple(correlations)
    sdes, correlations = ([_usual_form(text) for text in texts] for texts in written)
    domains = read_symbols(get(content, "parameters", dict, {}), "parameters")
    parameters = tuple(domains)
    numbers = sorted({n for text in sdes for n in _NOISE.findall(text)}, key=lambda n: (len(n), n))
    noises = tuple(sp.Symbol(f"W{number}", real=True) for number in numbers)
    if not 0 < len(sdes) <= MAX_STATES or len(noises) > MAX_STATES:
        raise InputError(
            f"'sdes' must list from 1 to {MAX_STATES} SDEs, with as many noises at most"
        )
    states = [_state(text) for text in sdes]
    _check_names(states, parameters, noises)
    constants = replace(
        Table(), hint="Declare it under [parameters]; a noise is dW, dW1, ..."
    ).with_symbols(parameters)
    table = constants.with_symbols([TIME]).with_entries(_process_entries(states, noises))
    motion = {}
    for state, text in zip(states, sdes, strict=True):
        motion[state] = _motion(text, table, noises)
        table = table.with_entries(
            {f"d{state}{end}": constant(motion[state]) for end in ("", "_t")}
        )
    ranges = {x: _range(x, motion.values()) for x in states}
    signed = {x: symbol_in(x.name, ranges[x]) for x in states}
    model = Model(
        name=get(content, "name", str, default_name),
        sdes=written[0],
        correlations=written[1],
        states=tuple(signed.values()),
        parameters=parameters,
        initial=_initial(get_formulas(content, "initial"), signed.values(), ranges, constants),
        domains={**domains, **{signed[x]: ranges[x] for x in states}},
        _noises=noises,
        _motion={w: differential(w) for w in noises}
        | {signed[x]: motion[x].xreplace(signed) for x in states},
        _correlation=_correlations(correlations, table, noises, domains),
    )
    return replace(model, _conditions=(*_consistency(model), *_inward_drifts(model)))


def _usual_form(text: str) -> str:
    """With dW1 for dW^{(1)}_t, and dS = S*(...) for dS/S = ..."""
    text = re.sub(r"W(?:_t|_\{t\})?\^(?:\{\(?(\d+)\)?\}|(\d))(?:_t|_\{t\})?", r"W_{\1\2}", text)
    relative = re.match(r"\s*(?:d\s*(\S+?)\s*/\s*\1|\\frac\s*\{d\s*(.+?)\}\s*\{\2\})\s*=", text)
    if not relative:
        return text
    state = relative[1] or relative[2]
    return f"d{state} = {state}*({text[relative.end() :]})"


def _state(sde: str) -> sp.Symbol:
    with located(f"sdes: {quoted(sde)}"):
        name = definition(split_equation(sde)[0], "", "left of '='").name.removesuffix("_t")
        if not re.fullmatch(r"d[A-Za-z].*", name):
            raise InputError("the left side must be the differential of a state, such as dX")
    return sp.Symbol(name[1:], real=True)


def _check_names(
    states: list[sp.Symbol], parameters: tuple[sp.Symbol, ...], noises: tuple[sp.Symbol, ...]
) -> None:
    meanings = {"t": "time", "dt": "the step of time"}
    named = [(x.name, "a noise") for x in noises] + [(x.name, "a state") for x in states]
    named += [(f"d{name}", "a differential") for name, _ in named]
    for name, meaning in [*named, *((x.name, "a parameter") for x in parameters)]:
        if name in meanings:
            raise InputError(f"{name} cannot be {meaning}: it is {meanings[name]} already")
        meanings[name] = meaning


def _process_entries(states: list[sp.Symbol], noises: tuple[sp.Symbol, ...]) -> dict[str, Entry]:
    """X, X(t) and X_t are all the state."""

    def at_present(symbol: sp.Symbol) -> Entry:
        def call(*times: sp.Expr) -> sp.Expr:
            if times != (TIME,):
                raise InputError(f"an SDE can use {symbol} at time t only")
            return symbol

        return Entry(lambda: symbol, call, frozenset("t"))

    symbols = [*states, *map(differential, noises)]
    names = {name: x for x in symbols for name in (x.name, f"{x.name}_t", f"{x.name}t")}
    return {"dt": constant(DT)} | {name: at_present(x) for name, x in names.items()}


def _motion(sde: str, table: Table, noises: tuple[sp.Symbol, ...]) -> sp.Expr:
    with located(f"sdes: {quoted(sde)}"):
        right = read(split_equation(sde)[1].strip(), table).expr
        steps = [DT, *map(differential, noises)]
        linear = sp.Add(*(right.diff(step) * step for step in steps))
        if any(right.diff(step).has(*steps) for step in steps) or not _equal(right, linear):
            raise InputError("each term must hold exactly one of dt, dW, dW1, dW2, ...")
        if right.has(TIME):
            raise InputError("the coefficients must not depend on t")
        if right.has(sp.I, sp.oo, -sp.oo) or any(x.name == "pm" for x in right.free_symbols):
            raise InputError("the coefficients must be real and finite")
        return linear


def _equal(left: sp.Expr, right: sp.Expr) -> bool:
    try:
        return is_zero(left - right)
    except ZeroDivisionError:
        raise InputError("it divides by zero") from None


def _range(state: sp.Symbol, motions: Iterable[sp.Expr]) -> sp.Interval:
    """Where the square roots of the SDEs are real: v >= 0 under sqrt(v)."""
    found = REAL
    for power in (power for motion in motions for power in motion.atoms(sp.Pow)):
        if power.exp.is_Rational and power.exp.q == 2 and power.base.free_symbols == {state}:
            polynomial = power.base.as_poly(state)
            if (
                polynomial is not None
                and polynomial.degree() <= 2
                and polynomial.domain.is_Numerical
            ):
                allowed = sp.solve_poly_inequality(polynomial, ">=")
                narrower = found & sp.Union(*allowed)
                found = narrower if isinstance(narrower, sp.Interval) else found
    return found


def _initial(
    texts: Mapping[str, str], states: Iterable[sp.Symbol], ranges: Domains, table: Table
) -> dict[sp.Symbol, sp.Expr]:
    by_name = {x.name: (x, domain) for x, domain in zip(states, ranges.values(), strict=True)}
    starts = {}
    with located("initial"):
        check_keys(texts, by_name)
        for name, text in texts.items():
            state, domain = by_name[name]
            with located(name):
                value = starts[state] = read(text, table).expr
                if value.is_number and not (value.is_real and inside(value, domain)):
                    raise InputError(f"{text} is outside its range {interval_text(domain)}")
    return starts


def _correlations(
    texts: list[str], table: Table, noises: tuple[sp.Symbol, ...], domains: Domains
) -> dict[frozenset[sp.Symbol], sp.Expr]:
    pairs = {
        differential(v) * differential(w): frozenset((v, w))
        for v in noises
        for w in noises
        if v != w
    }
    found = {}
    for text in texts:
        with located(f"correlations: {quoted(text)}"):
            left, right = (read(side.strip(), table).expr for side in split_equation(text))
            value = right.diff(DT)
            if (
                left not in pairs
                or value.free_symbols - set(domains)
                or not _equal(right, value * DT)
            ):
                raise InputError("expected two different noises, as in dW1*dW2 = rho*dt")
            if pairs[left] in found:
                raise InputError("this pair of noises is given twice")
            if not value.is_real and value.has(sp.I, sp.oo):
                raise InputError("the correlation must be real")
            for point in sample_points(value.free_symbols, domains, 200):
                if sign_at(1 - value**2, point) == -1:
                    at = ", ".join(f"{x}={float(y):g}" for x, y in point.items())
                    raise InputError(f"the correlation is outside [-1, 1]{at and ' at '}{at}")
            found[pairs[left]] = value
    return found


def _inward_drifts(model: Model) -> Iterator[sp.Rel]:
    """At the edge of a state's range, the drift must not push it out."""
    for state in model.states:
        domain = model.domains[state]
        for end, inward in ((domain.start, 1), (domain.end, -1)):
            push = (
                normal(inward * model._drift(state).xreplace({state: end}))
                if end.is_finite
                else sp.S.Zero
            )
            side = sign(push, model.domains) if push != 0 else ">=0"
            if side == "<0":
                raise InputError(f"sdes: the drift pushes {state} out of {interval_text(domain)}")
            if side not in (">0", ">=0") and not push.has(*model.states):
                yield sp.Ge(push, 0, evaluate=False)


def _consistency(model: Model) -> tuple[sp.Rel, ...]:
    """Correlations that are each in range may still form no correlation matrix."""
    matrix = sp.Matrix([[model._rho(v, w) for v in model._noises] for w in model._noises])
    conditions = []
    for size in range(2, len(model._noises) + 1):
        minor = normal(matrix[:size, :size].det(method="berkowitz"))
        side = sign(minor, model.domains)
        if side == "<0":
            raise InputError(
                f"correlations: they contradict each other, with a minor of {to_text(minor)}"
            )
        if side not in (">0", ">=0"):
            conditions.append(sp.Ge(minor, 0, evaluate=False))
    return tuple(conditions)
