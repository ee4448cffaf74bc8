"""What the user of a generated function sees: its signature, its domains and its docstring."""

from keyword import iskeyword

import sympy as sp

from ousv_sym.generating.boxes import Box
from ousv_sym.generating.functions import Function, wrapped
from ousv_sym.generating.operations import float_text
from ousv_sym.generating.printing import bracketed
from ousv_sym.generating.request import ILL_CONDITIONED
from ousv_sym.generating.target import Target
from ousv_sym.reading.printing import to_text

_LONGEST_FORMULA = 400  # characters; a longer one would not be read


def python_name(symbol: sp.Symbol) -> str:
    return str(symbol.name) + "_" * iskeyword(symbol.name)


def dtype(target: Target) -> str:
    return "np.complex128" if target.is_complex else "np.float64"


def domain_text(target: Target, symbol: sp.Symbol) -> str:
    if target.transform and target.transform.is_fourier and symbol == target.transform.variable:
        return f'"{symbol} in C"'
    domain = target.domains[symbol]
    low, high = (float_text(end).removesuffix(".0") for end in (domain.start, domain.end))
    return (
        f'"{symbol} in {"[("[bool(domain.left_open)]}{low}, {high}{"])"[bool(domain.right_open)]}"'
    )


def wrapper(box: Box, formula: str) -> Function:
    """The public function, which hands its arguments on to ``formula``."""
    target = box.target
    variables, parameters = (
        [f"{python_name(symbol)}: ArrayLike" for symbol in symbols]
        for symbols in (target.variables, target.parameters)
    )
    if not target.derivation.variables:  # a constant may be asked for at any times, or none
        variables[0] += " = 0.0"
    header = bracketed(
        f"def {target.request.name}(",
        [*variables, *["*"] * bool(parameters), *parameters],
        f") -> NDArray[{dtype(target)}]:",
        indent=0,
    )
    if any(iskeyword(symbol.name) for symbol in target.arguments):
        header.insert(0, "@_keywords")
    body = bracketed(f"return {formula}(", list(map(python_name, target.arguments)), ")")
    return Function(header, _docstring(target, box), body)


def _docstring(target: Target, box: Box) -> list[str]:
    request = target.request
    opening = f"{request.quantity}, from" if request.summary else "From"
    subject = f"{opening} a {request.start} start, in the model '{target.model.name}'"
    lines = [*wrapped(request.summary or request.quantity, indent=10), ""]
    formula = to_text(target.derivation._short)
    if len(formula) > _LONGEST_FORMULA or (target.transform and target.transform.riccati):
        lines += wrapped(f"{subject}.")
    else:
        lines += [*wrapped(f"{subject}:"), "", *(f"    {row}" for row in wrapped(formula, 8))]
    notes = [
        f"NaN unless {to_text(condition)}."
        if condition in target.conditions
        else f"At {condition.lhs} = 0, the limit from above."
        for condition in target.derivation.conditions
    ]
    kind = "Absolute" if target.is_bounded else "Relative"
    scaled = "" if request.flat else f" (times the condition number, if above {ILL_CONDITIONED})"
    notes.append(f"{kind} error under {request.bound:g}{scaled} for {box}.")
    return [*lines, "", *wrapped(" ".join(notes))]
