"""What ``ousv derive`` reports: a derivation, perhaps at a limit or a point, in three formats."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ousv_sym._errors import InputError, located, quoted
from ousv_sym.algebra.domains import Domains, domain_of, interval_text
from ousv_sym.algebra.series import Approach
from ousv_sym.calculus.derive import Derivation
from ousv_sym.reading.formula import read
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.table import Table

JSON_FORMAT = 1


@dataclass(frozen=True)
class Answer:
    derivation: Derivation
    approach: Approach | None = None
    leading: sp.Expr | None = None
    value: float | complex | None = None
    unset: tuple[str, ...] = ()  # symbols that --at left free


def answer(derivation: Derivation, limit: str | None, at: Mapping[str, str]) -> Answer:
    approach = leading = None
    general = derivation
    if limit is not None:
        with located("--limit"):
            approach = read_approach(
                limit, Table().with_symbols(derivation._domains), derivation._domains
            )
            derivation, leading = derivation._limit(approach)
    if not at:
        return Answer(derivation, approach, leading)
    with located("--at"):
        if approach and approach.variable in derivation._point(at):
            raise InputError(
                f"{approach.variable} is the variable of the limit, and takes no value"
            )
        if approach and derivation.expr.has(sp.oo, -sp.oo):  # its coefficient may vanish there
            derivation, leading = general._substituted(at)._limit(approach)
        point = derivation._point(at)
        leading = leading if leading is None else leading.xreplace(point)
        unset = sorted(x.name for x in derivation.expr.free_symbols - set(point))
        if unset:
            return Answer(derivation._substituted(at), approach, leading, unset=tuple(unset))
        return Answer(derivation, approach, leading, derivation.at(**at))


def read_approach(text: str, table: Table, domains: Domains) -> Approach:
    """``t -> inf`` or ``rho -> 1``: from inside the domain, or from the side that + or - names."""
    parts = re.fullmatch(r"(.+?)(?:->|→|\\to\b|\\rightarrow)(.+?)(?:\^?\{?([+-])\}?)?\s*", text)
    if not parts:
        raise InputError(f"expected a form such as 't -> inf', not {quoted(text)}")
    variable, point = (read(part.strip(), table).expr for part in (parts[1], parts[2]))
    if not variable.is_Symbol or point.has(variable) or not point.is_extended_real:
        raise InputError(f"{quoted(text)} must take one symbol to a real point")
    domain = domain_of(variable, domains)
    if point.is_number and not domain.start <= point <= domain.end:
        raise InputError(f"{variable} cannot reach {to_text(point)} in {interval_text(domain)}")
    below = parts[3] == "-" if parts[3] else point == domain.end
    return Approach(variable, point, -1 if below else 1)


def render(found: Answer, format: str, with_steps: bool) -> str:
    return {"text": _text, "latex": _latex, "json": _json}[format](found, with_steps)


def _text(found: Answer, with_steps: bool) -> str:
    derivation = found.derivation
    lines = [f"{n}. {step}" for n, step in enumerate(derivation.steps if with_steps else (), 1)]
    lines += [""] * bool(lines)
    result = repr(derivation)
    if found.unset:
        at = ", ".join(
            f"{x} = {to_text(y)}"
            for x, y in derivation._eliminated.items()
            if not found.approach or x != found.approach.variable
        )
        lines += [f"at {at},"] * bool(at)
    if found.approach:
        result = f"as {found.approach}, " + result.replace(" = ", " -> ", 1)
    lines.append(result)
    if found.leading is not None:
        lines.append(f"  leading term: {to_text(found.leading)}")
    if found.unset:
        lines.append(f"  for a number, also set {', '.join(found.unset)}")
    if found.value is not None:
        lines.append(f"value: {_number(found.value)}")
    return "\n".join(lines)


def _number(value: float | complex) -> str:
    if isinstance(value, float):
        return repr(value)
    return f"{value.real!r} {'-' if value.imag < 0 else '+'} {abs(value.imag)!r}i"


def _latex(found: Answer, with_steps: bool) -> str:
    lines = []
    for step in found.derivation.steps if with_steps else ():
        lines.append(f"% {step.text}")
        lines += [] if step.equation is None else [to_latex(step.equation) + r" \\"]
    lines.append(found.derivation._latex())
    if found.leading is not None:
        lines.append(rf"\quad\text{{with leading term }} {to_latex(found.leading)}")
    if found.value is not None:
        number = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", _number(found.value))
        lines.append("= " + number.replace("inf", r"\infty"))
    return "\n".join(lines)


def _json(found: Answer, with_steps: bool) -> str:
    derivation, value = found.derivation, found.value
    report: dict[str, Any] = {
        "format": JSON_FORMAT,
        "quantity": derivation.quantity,
        **_forms(derivation.expr),
        "conditions": [str(condition) for condition in derivation.conditions],
    }
    if found.approach:
        report["leading"] = None if found.leading is None else _forms(found.leading)
    if value is not None or found.unset:
        report["value"] = [value.real, value.imag] if isinstance(value, complex) else value
    if with_steps:
        report["steps"] = [
            {"text": step.text, "latex": None if step.equation is None else to_latex(step.equation)}
            for step in derivation.steps
        ]
    text = json.dumps(report, indent=2)
    # JSON has no word for infinity, but a number too large for a double reads as one.
    return re.sub(r"(?m)Infinity(?=,?$)", "1e999", text)


def _forms(expr: sp.Expr) -> dict[str, str]:
    if any(x.name == "I" for x in expr.free_symbols):
        return {"sympy": str(expr.xreplace({sp.I: sp.Symbol("sqrt(-1)")})), "latex": to_latex(expr)}
    return {"sympy": str(expr), "latex": to_latex(expr)}
