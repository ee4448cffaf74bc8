"""The symbol table: what each name means. A formula may use nothing else."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace

import sympy as sp

from ousv_sym.algebra.balls import Re
from ousv_sym.reading.names import VARIANTS, canonical

# Stands for the upper or lower choice in a formula with a plus-minus sign.
PLUS_MINUS = sp.Symbol("pm", real=True)
# Marks the arguments that follow a conditioning bar, as in E[x | y].
GIVEN = sp.Symbol("|")

FUNCTIONS: Mapping[str, Callable[[sp.Expr], sp.Expr]] = {
    **{name: getattr(sp, name) for name in ("exp", "log", "erf", "erfc", "Abs")},
    **{name: getattr(sp, name) for name in ("sin", "cos", "tan", "cot", "sec", "csc")},
    **{name: getattr(sp, name) for name in ("sinh", "cosh", "tanh", "coth", "sech", "csch")},
    **{
        prefix + name: getattr(sp, f"a{name}")
        for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")
        for prefix in ("a", "arc")
    },
    "ln": sp.log,
    "abs": sp.Abs,
    "Gamma": sp.gamma,
    "Re": Re,
    "Im": lambda z: Re(-sp.I * z),
}
_CONSTANTS = {
    **dict.fromkeys(("e", "Euler"), sp.E),
    **dict.fromkeys(("i", "I", "imath"), sp.I),
    **dict.fromkeys(("inf", "infty", "oo"), sp.oo),
    "pi": sp.pi,
    "pm": PLUS_MINUS,
}
_OF_TWO = {"min": sp.Min, "max": sp.Max}


@dataclass(frozen=True)
class Entry:
    """A name's value, found on first use, and its meaning when it is given arguments.

    A name with both is a call only if its brackets hold a comma, one name, or nothing but
    ``arguments`` and times; otherwise it multiplies them. ``keywords`` may stand as its second
    argument.
    """

    value: Callable[[], sp.Expr] | None = None
    call: Callable[..., sp.Expr] | None = None
    arguments: frozenset[str] = frozenset()
    keywords: frozenset[str] = frozenset()
    path: bool = False  # a function of time, whose argument may be any formula but a random one
    square: bool = False  # square brackets always make it a call, as in E[...]


def constant(value: sp.Expr) -> Entry:
    """An entry for a value that is already known."""
    return Entry(lambda: value)


@dataclass(frozen=True)
class Table:
    """Declared names. ``operators`` gives meaning to integral, limit and derivative signs."""

    entries: Mapping[str, Entry] = field(
        default_factory=lambda: (
            {name: constant(value) for name, value in _CONSTANTS.items()}
            | {name: Entry(call=function) for name, function in _OF_TWO.items()}
        )
    )
    times: frozenset[str] = frozenset()
    operators: Mapping[str, Callable[..., sp.Expr]] = field(default_factory=dict)
    hint: str = ""  # how to declare a name that is missing

    def find(self, name: str) -> str | None:
        """The key of a declared name, allowing for the other shape of a Greek letter."""
        key = canonical(name)
        for variant, usual in VARIANTS.items():
            if key not in self.entries:
                other = (
                    key.replace(variant, usual) if variant in key else key.replace(usual, variant)
                )
                key = other if other in self.entries else key
        return key if key in self.entries else None

    def with_entries(self, entries: Mapping[str, Entry]) -> "Table":
        """A table in which these names shadow the present ones."""
        added = {canonical(name): entry for name, entry in entries.items()}
        return replace(self, entries={**self.entries, **added})

    def with_symbols(self, symbols: Iterable[sp.Symbol]) -> "Table":
        """A table that also holds these symbols, under their own names."""
        return self.with_entries({symbol.name: constant(symbol) for symbol in symbols})
