"""Find, at one point in general position, the edits that give a formula a wanted value."""

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement
from math import prod

import flint
import sympy as sp

from ousv_sym.algebra.balls import Ball, Point, apply, ball
from ousv_sym.proving.arithmetic import evaluate, is_leaf
from ousv_sym.proving.edits import Edit, Editor, number_latex
from ousv_sym.proving.needs import Values
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.syntax import Node
from ousv_sym.reading.table import FUNCTIONS

MAX_NODE_VISITS = 300_000
BITS = 1_000
BRACKETED = 100  # the extra cost of a new term that holds a sum: two small edits are likelier
_CLOSE = 1e-11
_MAX_PIECES = 24
_FIRST_EDIT_COST = 4  # of two edits, one must be at least this likely


@dataclass(frozen=True)
class Target:
    """The value to reach at ``point``, within ``tolerance``.

    ``prepare`` makes a part of the formula evaluable there.
    """

    value: sp.Expr
    point: Point
    prepare: Callable[[sp.Expr], sp.Expr]
    tolerance: sp.Expr

    def ball(self, expr: sp.Expr) -> Ball:
        return ball(self.prepare(expr), self.point).mid()


class Solver:
    """To be made and used at the working precision BITS."""

    def __init__(
        self, formula: Formula, editor: Editor, names: Mapping[str, sp.Expr], target: Target
    ) -> None:
        value = target.ball
        self._tree, self._editor, self._target = formula.tree, editor, value(target.value)
        self._tolerance = abs(value(target.tolerance))
        self._names = {name: value(expr) for name, expr in names.items()}
        self._nodes = evaluate(formula.tree, lambda node: value(formula.values[node]), apply)
        inner = (node for node in self._nodes if not is_leaf(node))
        self.values = Values(self._nodes, {child: x for x in inner for child in x.children})
        self._edits = [edit for node in self._nodes for edit in editor.fixed(node)]
        # Edits by the value that they set or scale by, and those whose value depends on the node's.
        self._known: dict[tuple[Node, str, object], list[Edit]] = defaultdict(list)
        self._dependent: dict[Node, list[Edit]] = defaultdict(list)
        for edit in self._edits:
            if edit.effect in ("set", "scale"):
                self._known[edit.node, edit.effect, _key(self._operand(edit))].append(edit)
            else:
                self._dependent[edit.node].append(edit)
        self._targets = {(node, effect) for node, effect, _ in self._known}

    def _operand(self, edit: Edit) -> Ball:
        if isinstance(edit.by, str):
            return self._names[edit.by] ** edit.power
        return flint.acb(edit.by.numerator) / edit.by.denominator

    def _effect(self, edit: Edit, values: Mapping[Node, Ball]) -> Ball:
        if edit.effect == "raise":
            return values[edit.node] ** edit.power
        if edit.effect == "apply":
            return apply(FUNCTIONS[str(edit.by)], values[edit.node.children[0]])
        return self._operand(edit) * (values[edit.node] if edit.effect == "scale" else 1)

    def after(self, edit: Edit, values: Values) -> Values:
        factor = self._operand(edit) if edit.effect == "scale" else None
        return values.changed(edit.node, self._effect(edit, values.of), factor)

    def first_edits(self) -> list[Edit]:
        likely = [
            edit for edit in self._editor.all_of(self._nodes) if edit.cost <= _FIRST_EDIT_COST
        ]
        return likely[: MAX_NODE_VISITS // len(self._nodes)]

    def last_edits(self, values: Values) -> Iterator[Edit]:
        for edit in self._matches(values):
            if self.hits(self.after(edit, values).of[self._tree]):
                yield edit

    def hits(self, value: Ball) -> bool:
        return bool(abs(value - self._target).mid() <= self._tolerance)

    def _matches(self, state: Values) -> Iterator[Edit]:
        values = state.of
        for node, need in state.needs(self._tree, self._target):
            if (node, "set") in self._targets:
                yield from self._known.get((node, "set", _key(need)), ())
            if (node, "scale") in self._targets:
                ratio = need / values[node]
                vanishes = abs(complex(ratio)) < _CLOSE
                for key in (_key(ratio), *[0] * vanishes):
                    yield from self._known.get((node, "scale", key), ())
            for edit in self._dependent.get(node, ()):
                if abs(complex(self._effect(edit, values) / need) - 1) < _CLOSE:
                    yield edit
            if node.kind in ("number", "name", "run") and node is not self._tree:
                number = simple_fraction(
                    complex(need / values[node] if node.kind == "run" else need)
                )
                if number and (solved := self._editor.with_number(node, number)):
                    yield solved

    def missing_terms(self) -> Iterator[Edit]:
        """A number times a few of the names, brackets and exponentials that are there."""
        pieces = {self._editor.names[name]: value for name, value in self._names.items()}
        pieces |= {
            self._editor.written(node): value
            for node, value in self._nodes.items()
            if node.kind in ("power", "function") or (node.kind == "group" and node.text != "{")
        }
        short = sorted(pieces, key=len)[:_MAX_PIECES]
        choices = [x for count in range(4) for x in combinations_with_replacement(short, count)]
        choices += combinations(self._editor.names.values(), 4) if len(self._names) < 20 else ()
        products = [(chosen, complex(prod(pieces[text] for text in chosen))) for chosen in choices]
        for node, need in self.values.needs(self._tree, self._target):
            if node.kind == "sum":
                missing = complex(need - self._nodes[node])
                for chosen, value in products:
                    if value and (number := simple_fraction(missing / value)):
                        yield self._editor.with_term(
                            node,
                            _term(number, chosen),
                            6 + len(chosen) + BRACKETED * any(x[-1] in ")]" for x in chosen),
                        )
                        break


def _term(number: Fraction, pieces: Sequence[str]) -> str:
    factors = [number_latex(abs(number))] * (abs(number) != 1 or not pieces)
    for piece in dict.fromkeys(pieces):
        count = pieces.count(piece)
        factors += [piece] * count if count == 1 or "^" in piece else [f"{piece}^{count}"]
    return "+-"[number < 0] + " ".join(factors)


def _key(value: Ball) -> object:
    """Equal for numbers that agree to about eight digits."""
    number = complex(value)
    if not number or not cmath.isfinite(number):
        return 0 if not number else None
    unit = number / abs(number)
    return round(cmath.log(number).real, 8), round(unit.real, 8), round(unit.imag, 8)


def simple_fraction(value: complex) -> Fraction | None:
    """The fraction with a small denominator that ``value`` is, if any."""
    scaled = value.real * 5040
    if not 1 <= abs(scaled) < 5e7 or abs(value.imag) > _CLOSE * abs(value.real):
        return None
    if abs(scaled - round(scaled)) > 1e-13 * abs(scaled):
        return None
    return Fraction(round(scaled), 5040)
