"""The smallest edit of a refuted formula that makes it hold.

Where the value that the formula should have is known, the last edit is not searched for but solved
for, at one point in general position. Whatever is found is read again and judged in full.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, islice

import flint
import sympy as sp

from ousv_sym.algebra.balls import Ball, NotEvaluable, apply
from ousv_sym.proving.arithmetic import evaluate, is_leaf, top_down
from ousv_sym.proving.edits import Edit, Editor, apply_edits, cheapest, clash
from ousv_sym.proving.solving import BITS, BRACKETED, Solver, Target
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.syntax import Node

MAX_TRIALS = 400
_HIDDEN_COST = 3


def repair(
    formula: Formula,
    names: Mapping[str, sp.Expr],
    target: Target | None,
    holds: Callable[[str], bool],
    most: int = 2,
) -> Sequence[Edit]:
    """Up to ``most`` edits, or none. ``names`` are those that an edit may bring in."""
    editor = Editor(formula, names)
    candidates = _by_trial(formula, editor)
    if target is not None:
        candidates = _by_solving(formula, editor, names, target, most)
    trials = islice(candidates, MAX_TRIALS)
    return next((edits for edits in trials if holds(apply_edits(formula.text, edits)[0])), ())


def _by_trial(formula: Formula, editor: Editor) -> Iterator[Sequence[Edit]]:
    """Signs and numbers, then pairs of signs, then the rest."""
    edits = editor.all_of(formula.tree.walk())
    numeric = [edit for edit in edits if isinstance(edit.by, Fraction) and edit.effect != "raise"]
    yield from ([edit] for edit in numeric)
    yield from combinations([edit for edit in edits if edit.by == -1], 2)
    yield from ([edit] for edit in edits if edit not in numeric)


def _by_solving(
    formula: Formula, editor: Editor, names: Mapping[str, sp.Expr], target: Target, most: int
) -> Iterator[Sequence[Edit]]:
    try:
        with flint.ctx.workprec(BITS):
            solver = Solver(formula, editor, names, target)
            singles = cheapest(solver.last_edits(solver.values))
    except NotEvaluable:
        yield from _by_trial(formula, editor)
        return
    yield from ([edit] for edit in singles)
    with flint.ctx.workprec(BITS):
        terms = cheapest(solver.missing_terms())
    yield from ([edit] for edit in terms if edit.cost < BRACKETED)
    # Inside E[...] or an integral, edits can only be tried. The t of a(t) is not worth it.
    # Nor is a long formula as an argument, which SymPy takes long to reason about.
    compound = {name for name, value in names.items() if value.atoms(sp.Add)}
    for leaf in filter(is_leaf, top_down(formula.tree)):
        inner = list(leaf.walk())[1:]
        if sum(not node.children for node in inner) > 1:
            likely = (edit for edit in editor.all_of(inner) if edit.cost <= _HIDDEN_COST)
            yield from ([edit] for edit in likely if edit.by not in compound)
    for first in solver.first_edits() if most > 1 else ():
        with flint.ctx.workprec(BITS):
            seconds = cheapest(solver.last_edits(solver.after(first, solver.values)))
        yield from ([first, second] for second in seconds if not clash(first, second))
    yield from ([edit] for edit in terms if edit.cost >= BRACKETED and most > 1)


def edits_of_definitions(
    formula: Formula,
    definitions: Mapping[str, Formula],
    names: Mapping[str, sp.Expr],
    target: Target,
) -> list[tuple[str, Edit]]:
    """The single edits, each within the definition of a name, that make ``formula`` hit the target.

    A name may be used many times, so these cannot be solved for and are all tried.
    """
    ball_of = cache(target.ball)

    def value(part: Formula, known: dict[str, Ball]) -> Ball:
        def leaf(node: Node) -> Ball:
            meaning = definitions.get(node.text)
            if meaning is None or meaning.expr != part.values[node]:
                return ball_of(part.values[node])
            if node.text not in known:
                known[node.text] = value(meaning, known)
            return known[node.text]

        return evaluate(part.tree, leaf, apply)[part.tree]

    found = []
    with flint.ctx.workprec(BITS):
        for name, meaning in definitions.items():
            others = {x: y for x, y in names.items() if x not in definitions or x in meaning.names}
            editor = Editor(meaning, others)
            solver = Solver(meaning, editor, others, target)
            for edit in editor.all_of(top_down(meaning.tree)):
                edited = solver.after(edit, solver.values).of[meaning.tree]
                if solver.hits(value(formula, {name: edited})):
                    found.append((name, edit))
    return sorted(found, key=lambda pair: pair[1].cost)
