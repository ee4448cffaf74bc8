"""SymPy to text and LaTeX that the reader takes back with the same value."""

from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ousv_sym.reading.names import name_latex


def to_text(expr: sp.Basic, whole: sp.Basic | None = None) -> str:
    """Plain text. The imaginary unit is ``i``, unless ``whole``, of which it is part, has an i."""
    return str(_Text(expr if whole is None else whole).doprint(expr)).replace("**", "^")


def to_latex(expr: sp.Basic, whole: sp.Basic | None = None) -> str:
    """LaTeX for one line of mathematics."""
    return str(_Latex(expr if whole is None else whole).doprint(expr))


def _reading_order(expr: sp.Add) -> list[sp.Expr]:
    """Terms without an exponential first, then by speed of decay; a positive term leads."""

    def decay(term: sp.Expr) -> list[tuple[int, sp.Rational]]:
        exponents = (part.exp for part in sp.Mul.make_args(term) if isinstance(part, sp.exp))
        return [(len(x.free_symbols), abs(x.as_coeff_Mul()[0])) for x in exponents]

    terms = sorted(expr.as_ordered_terms(), key=decay)
    positive = [term for term in terms if not term.could_extract_minus_sign()]
    if positive and (len(terms) == 2 or not decay(positive[0])):
        terms.insert(0, terms.pop(terms.index(positive[0])))
    return terms


def _names(expr: sp.Basic) -> set[str]:
    return {symbol.name for symbol in expr.free_symbols}


class _Text(StrPrinter):  # type: ignore[misc]
    def __init__(self, expr: sp.Basic) -> None:
        super().__init__()
        self._unit = next(x for x in ("i", "I", "sqrt(-1)") if x not in _names(expr))

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        return _reading_order(expr)

    def _print_ImaginaryUnit(self, expr: sp.Expr) -> str:
        return self._unit

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return "exp(1)"

    def _print_Infinity(self, expr: sp.Expr) -> str:
        return "inf"

    def _print_NegativeInfinity(self, expr: sp.Expr) -> str:
        return "-inf"

    def _print_Dummy(self, expr: sp.Dummy) -> str:
        return str(expr.name)

    def _print_gamma(self, expr: sp.Expr) -> str:
        return f"Gamma({self._print(expr.args[0])})"

    def _print_Derivative(self, expr: sp.Derivative) -> str:
        def raised(text: str, count: int) -> str:
            return text if count == 1 else f"{text}^{count}"

        body = expr.expr
        named = isinstance(body, AppliedUndef) or body.is_Symbol
        top = body.name if named else f"({self._print(body)})"
        bottom = " ".join(raised(f"d{x}", count) for x, count in expr.variable_count)
        return f"({raised('d', expr.derivative_count)}{top}/{bottom})"

    def _print_Equality(self, expr: sp.Eq) -> str:
        left = self._print(expr.lhs)
        return f"{left[1:-1] if expr.lhs.is_Derivative else left} = {self._print(expr.rhs)}"


class _Latex(LatexPrinter):  # type: ignore[misc]
    def __init__(self, expr: sp.Basic) -> None:
        names = _names(expr)
        super().__init__({"ln_notation": True, "imaginary_unit": "ri" if "i" in names else "i"})
        self._euler = r"\mathrm{e}" if "e" in names else "e"

    def _as_ordered_terms(self, expr: sp.Add, order: Any = None) -> list[sp.Expr]:
        return _reading_order(expr)

    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return name_latex(expr.name)

    def _print_Exp1(self, expr: sp.Expr) -> str:
        return self._euler

    def _hprint_Function(self, func: str) -> str:
        words = func.replace("_", r"\ ")
        return (
            rf"\operatorname{{{words}}}"
            if func.count("_") > 1
            else str(super()._hprint_Function(func))
        )

    def _print_ExpBase(self, expr: sp.exp, exp: str | None = None) -> str:
        exponent = self._print(expr.args[0])
        if len(exponent) > 60:
            return str(self._do_exponent(rf"\exp\left[{exponent}\right]", exp))
        return str(self._do_exponent(f"{self._euler}^{{{exponent}}}", exp))
