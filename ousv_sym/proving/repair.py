"""The smallest edit of a refuted formula that makes it hold.

Where the value that the formula should have is known, the last edit is not searched for but solved
for, at one point in general position. Whatever is found is read again and judged in full.
"""

import cmath
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, islice
from math import prod

import flint
import sympy as sp

from ousv_sym.algebra.balls import Ball, NotEvaluable, Point, apply, ball
from ousv_sym.proving.arithmetic import evaluate, is_leaf, top_down
from ousv_sym.proving.edits import Edit, Editor, apply_edits, clash, number_latex
from ousv_sym.proving.needs import Values
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.names import name_latex
from ousv_sym.reading.syntax import Node
from ousv_sym.reading.table import FUNCTIONS

MAX_NODE_VISITS = 300_000
MAX_TRIALS = 150
_BITS = 1_000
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


def repair(
    formula: Formula,
    names: Mapping[str, sp.Expr],
    target: Target | None,
    holds: Callable[[str], bool],
) -> Sequence[Edit]:
    """One or two edits, or none. ``names`` are those that an edit may bring in."""
    spelt = {x.text: formula.text[x.start : x.end] for x in formula.tree.walk() if x.kind == "name"}
    editor = Editor(formula, {name: spelt.get(name) or name_latex(name) for name in names})
    candidates = _by_trial(formula, editor, formula.tree.walk())
    if target is not None:
        candidates = _by_solving(formula, editor, names, target)
    trials = islice(candidates, MAX_TRIALS)
    return next((edits for edits in trials if holds(apply_edits(formula.text, edits)[0])), ())


def _cheapest(edits: Iterable[Edit]) -> list[Edit]:
    def size(edit: Edit) -> tuple[int, int, tuple[int, int]]:
        return edit.cost, len(edit.text) + edit.span[1] - edit.span[0], edit.span

    return sorted(dict.fromkeys(edits), key=size)


def _by_trial(formula: Formula, editor: Editor, nodes: Iterable[Node]) -> Iterator[Sequence[Edit]]:
    """Signs and numbers, then pairs of signs, then the rest."""
    edits = _cheapest(
        x for node in nodes for x in (*editor.fixed(node), *editor.likely_numbers(node))
    )
    numeric = [edit for edit in edits if isinstance(edit.by, Fraction) and edit.effect != "raise"]
    yield from ([edit] for edit in numeric)
    yield from combinations([edit for edit in edits if edit.by == -1], 2)
    yield from ([edit] for edit in edits if edit not in numeric)


def _by_solving(
    formula: Formula, editor: Editor, names: Mapping[str, sp.Expr], target: Target
) -> Iterator[Sequence[Edit]]:
    try:
        with flint.ctx.workprec(_BITS):
            solver = _Solver(formula, editor, names, target)
            singles = _cheapest(solver.last_edits(solver.values))
    except NotEvaluable:
        yield from _by_trial(formula, editor, formula.tree.walk())
        return
    yield from ([edit] for edit in singles)
    with flint.ctx.workprec(_BITS):
        terms = _cheapest(solver.missing_terms())
    yield from ([edit] for edit in terms)
    for first in solver.first_edits():
        with flint.ctx.workprec(_BITS):
            seconds = _cheapest(solver.last_edits(solver.after(first, solver.values)))
        yield from ([first, second] for second in seconds if not clash(first, second))
    # Inside E[...] or an integral, edits can only be tried. The t of a(t) is not worth it.
    leaves = [node for node in top_down(formula.tree) if is_leaf(node)]
    leaves = [
        x for x in leaves if any(y.kind in ("number", "call") for c in x.children for y in c.walk())
    ]
    hidden = (inner for leaf in leaves for child in leaf.children for inner in child.walk())
    yield from _by_trial(formula, editor, hidden)


class _Solver:
    def __init__(
        self, formula: Formula, editor: Editor, names: Mapping[str, sp.Expr], target: Target
    ) -> None:
        def value(expr: sp.Expr) -> Ball:
            return ball(target.prepare(expr), target.point).mid()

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
        numbers = (edit for node in self._nodes for edit in self._editor.likely_numbers(node))
        likely = (edit for edit in (*self._edits, *numbers) if edit.cost <= _FIRST_EDIT_COST)
        return _cheapest(likely)[: MAX_NODE_VISITS // len(self._nodes)]

    def last_edits(self, values: Values) -> Iterator[Edit]:
        for edit in self._matches(values):
            miss = self.after(edit, values).of[self._tree] - self._target
            if abs(miss).mid() <= self._tolerance:
                yield edit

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
        """A number times up to three of the names, brackets and exponentials that are there."""
        pieces = {self._editor.names[name]: value for name, value in self._names.items()}
        pieces |= {
            self._editor.written(node): value
            for node, value in self._nodes.items()
            if node.kind in ("power", "function") or (node.kind == "group" and node.text != "{")
        }
        short = sorted(pieces, key=len)[:_MAX_PIECES]
        products = [
            (chosen, complex(prod(pieces[text] for text in chosen)))
            for count in range(4)
            for chosen in combinations_with_replacement(short, count)
        ]
        for node, need in self.values.needs(self._tree, self._target):
            if node.kind == "sum":
                missing = complex(need - self._nodes[node])
                for chosen, value in products:
                    if value and (number := simple_fraction(missing / value)):
                        yield self._editor.with_term(node, _term(number, chosen), 6 + len(chosen))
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
