"""One line of a derivation."""

from dataclasses import dataclass

import sympy as sp

from ousv_sym.reading.printing import to_text


@dataclass(frozen=True)
class Step:
    """A sentence, and the equation that it leads to, if any."""

    text: str
    equation: sp.Eq | None = None

    def __str__(self) -> str:
        return self.text if self.equation is None else f"{self.text}\n    {to_text(self.equation)}"


def step(text: str, left: sp.Expr | str, right: sp.Expr) -> Step:
    named = sp.Symbol(left) if isinstance(left, str) else left
    return Step(text, sp.Eq(named, right, evaluate=False))
