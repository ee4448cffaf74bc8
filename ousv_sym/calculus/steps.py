"""One line of a derivation."""

import re
from dataclasses import dataclass

import sympy as sp

from ousv_sym.reading.printing import to_latex, to_text


@dataclass(frozen=True, repr=False)
class Step:
    """A sentence, and the equation that it leads to, if any."""

    text: str
    equation: sp.Eq | None = None

    def __repr__(self) -> str:
        return self.text if self.equation is None else f"{self.text}\n    {to_text(self.equation)}"

    def _repr_markdown_(self) -> str:
        text = re.sub(r"([*_<&\[\\])", r"\\\1", self.text)
        return text if self.equation is None else f"{text}\n\n$${to_latex(self.equation)}$$"


def step(text: str, left: sp.Expr | str, right: sp.Expr) -> Step:
    named = sp.Symbol(left) if isinstance(left, str) else left
    return Step(text, sp.Eq(named, right, evaluate=False))
