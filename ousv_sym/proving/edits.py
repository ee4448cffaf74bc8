"""The small edits that a formula's text allows, each with its effect on the value of one node."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ousv_sym._errors import quoted
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.names import name_latex
from ousv_sym.reading.syntax import Node

Span = tuple[int, int]
_POWERS = (2, 3, 4, -1, -2)
_SIBLINGS = ({"sinh", "cosh", "tanh", "coth"}, {"sin", "cos", "tan"})


@dataclass(frozen=True)
class Edit:
    """Put ``text`` in place of ``span``. The likelier a slip, the lower its ``cost``.

    The node's new value is ``by`` (a number or a declared name) raised to ``power``: as it is
    ("set"), or times the old value ("scale"). Or else it is the old value raised to ``power``
    ("raise"), or the function ``by`` of the same argument ("apply").
    """

    node: Node
    span: Span
    text: str
    cost: int
    told: str
    effect: Literal["set", "scale", "raise", "apply"] = "set"
    by: Fraction | str = Fraction(1)
    power: float = 1


def apply_edits(text: str, edits: Sequence[Edit]) -> tuple[str, list[Span], list[Span]]:
    """The edited text, with the span of each edit before and after."""
    result, position, before, after = "", 0, [], []
    for edit in sorted(edits, key=lambda edit: edit.span):
        result += text[position : edit.span[0]]
        result += _parting(result, edit.text or text[edit.span[1] :])
        before.append(edit.span)
        after.append((len(result), len(result) + len(edit.text)))
        result += edit.text + _parting(edit.text, text[edit.span[1] :])
        position = edit.span[1]
    return result + text[position:], before, after


def _parting(left: str, right: str) -> str:
    """A space, where two pieces would run together."""
    return " " * bool(re.match(r"[A-Za-z][A-Za-z0-9]|[0-9][0-9]", left[-1:] + right[:1]))


def clash(a: Edit, b: Edit) -> bool:
    return a.span == b.span or (a.span[0] < b.span[1] and b.span[0] < a.span[1])


class Editor:
    """An edit may bring in any of ``names``, spelt as the formula spells it."""

    def __init__(self, formula: Formula, names: Iterable[str]) -> None:
        self._formula = formula
        spelt = {
            node.text: self.written(node) for node in formula.tree.walk() if node.kind == "name"
        }
        self.names = {name: spelt.get(name) or name_latex(name) for name in names}
        self._parents = {child: node for node in formula.tree.walk() for child in node.children}

    def written(self, node: Node) -> str:
        return self._formula.text[node.start : node.end]

    def all_of(self, nodes: Iterable[Node]) -> list[Edit]:
        """The fixed and the likely edits of these nodes, the likeliest first."""
        return cheapest(
            x for node in nodes for x in (*self.fixed(node), *self._likely_numbers(node))
        )

    def fixed(self, node: Node) -> Iterator[Edit]:
        """The edits of a node that need no number to be chosen."""
        parent = self._parents.get(node)
        if node.kind in ("signed", "negated"):
            yield from self._of_term(node, parent)
        if parent and parent.kind == "run":
            yield from self._of_factor(node, parent)
        if node.kind == "run":
            yield from self._inserted(node)
        if node.kind == "fraction" and all(child.kind == "group" for child in node.children):
            top, bottom = node.children
            text, told = self.written(bottom) + self.written(top), f"invert {self._quoted(node)}"
            yield Edit(node, (top.start, bottom.end), text, 3, told, "raise", power=-1)
        if node.kind in ("name", "number") and node.text not in ("e", "Euler"):
            for name, latex in self.names.items():
                if name != node.text:
                    yield self._replaced(node, latex, 3 + 2 * (node.kind == "number"), name)
        if node.kind == "function" and self.written(node).startswith(f"\\{node.text}"):
            span = (node.start, node.start + len(node.text) + 1)
            for other in sorted(x for kin in _SIBLINGS if node.text in kin for x in kin):
                told = f"write {other} for {node.text}"
                if other != node.text:
                    yield Edit(node, span, f"\\{other}", 3, told, "apply", other)

    def _likely_numbers(self, node: Node) -> Iterator[Edit]:
        """Edits with the numbers that are most often meant."""
        if node.kind == "number":
            old = Fraction(node.text)
            values = dict.fromkeys((old - 1, old + 1, old * 2, old / 2, *map(Fraction, (2, 3, 4))))
            choices = [x for x in values if x != old and x > 0 and x.denominator == 1]
        else:
            choices = [Fraction(2), Fraction(1, 2)] * (node.kind == "run")
        yield from filter(None, (self.with_number(node, value) for value in choices))

    def with_number(self, node: Node, value: Fraction) -> Edit | None:
        """Set a number or a name to ``value``, or multiply a run by it."""
        whole, text = value.denominator == 1, number_latex(value)
        if node.kind == "run":
            if value <= 0 or value == 1 or node.children[0].kind == "number":
                return None
            span, told = (node.start, node.start), f"multiply {self._quoted(node)} by {value}"
            return Edit(node, span, text, 4 + (not whole), told, "scale", value)
        parent = self._parents[node]
        is_exponent = parent.kind == "power" and parent.children[1] is node
        if node.kind == "number" and value == Fraction(node.text):
            return None
        if value == 0 or (value < 0 and not is_exponent):
            return None
        if value == 1 and parent.kind == "run" and len(parent.children) > 1:
            return None  # that is the removal of a factor
        cost = 2 + 3 * (not whole) + 3 * (node.kind == "name") + 3 * (value == 1)
        if "." in node.text and 10**6 % value.denominator == 0:
            return self._replaced(node, f"{float(value):g}", 2, value)
        return self._replaced(node, str(value) if is_exponent else text, cost, value)

    def with_term(self, node: Node, term: str, cost: int) -> Edit:
        """Add a signed term to a sum."""
        return Edit(node, (node.end, node.end), term, cost, f"add the term '{term}'")

    def _replaced(self, node: Node, text: str, cost: int, by: Fraction | str) -> Edit:
        told = f"write {text} for {self.written(node)}"
        is_argument = self._parents[node].kind in ("power", "fraction", "root")
        is_base = self._parents[node].kind == "power" and self._parents[node].start == node.start
        braced = is_argument and not is_base and len(text) > 1
        return Edit(
            node, (node.start, node.end), f"{{{text}}}" if braced else text, cost, told, by=by
        )

    def _of_term(self, node: Node, parent: Node | None) -> Iterator[Edit]:
        leads = parent is None or parent.children[0] is node or node.kind == "negated"
        flipped = {"": "-", "+": "-", "-": "" if leads else "+", "±": r"\mp", "∓": r"\pm"}
        body = node.children[0]
        mark = re.match(r"\\[a-z]+|.", self.written(node))
        span = (node.start, node.start + (len(mark[0]) if node.text and mark else 0))
        told = f"change the sign of {self._quoted(body)}"
        yield Edit(node, span, flipped[node.text], 1 + (not node.text), told, "scale", Fraction(-1))
        if parent and parent.kind == "sum" and len(parent.children) > 1:
            end = node.end
            if leads and parent.children[1].text == "+":
                end = parent.children[1].start + 1
            told = f"drop the term {self._quoted(node)}"
            yield Edit(node, (node.start, end), "", 4, told, "scale", Fraction(0))

    def _of_factor(self, node: Node, run: Node) -> Iterator[Edit]:
        holder = self._parents.get(run)
        while holder and len(holder.children) == 1 and holder.kind != "divisor":
            holder = self._parents.get(holder)
        is_side = holder is not None and holder.kind in ("fraction", "divisor", "product")
        if len(run.children) > 1 or (is_side and self.written(node) != "1"):
            told = f"drop the factor {self._quoted(node)}"
            alone = len(run.children) == 1
            yield Edit(
                node, (node.start, node.end), "1" * alone, 3 + alone - (node.kind == "number"), told
            )
        if node.kind == "power" and node.text != "inner":
            base, exponent = node.children
            written = self.written(exponent).strip("{} ")
            if written.isdigit() and int(written):
                told = f"drop the exponent of {self._quoted(node)}"
                yield Edit(exponent, (base.end, node.end), "", 2, told)
        elif node.kind in ("name", "group", "call"):
            for power in _POWERS:
                told = f"raise {self._quoted(node)} to the power {power}"
                text = f"^{power}" if power > 0 else f"^{{{power}}}"
                cost = 3 + (power < 0) + 2 * (power < -1)
                yield Edit(node, (node.end, node.end), text, cost, told, "raise", power=power)
            told, text = f"take the root of {self._quoted(node)}", rf"\sqrt{{{self.written(node)}}}"
            yield Edit(node, (node.start, node.end), text, 5, told, "raise", power=0.5)

    def _inserted(self, run: Node) -> Iterator[Edit]:
        first = run.children[0]
        at = first.end if first.kind == "number" else first.start
        for name, latex in self.names.items():
            for power, raised in ((1, ""), (2, "^2"), (3, "^3"), (-1, "^{-1}"), (-2, "^{-2}")):
                told = f"multiply {self._quoted(run)} by {latex}{raised}"
                cost = 4 + (power != 1) + 2 * (power < 0)
                yield Edit(run, (at, at), latex + raised, cost, told, "scale", name, power)

    def _quoted(self, node: Node) -> str:
        return quoted(self.written(node), 40)


def number_latex(value: Fraction) -> str:
    if value.denominator == 1:
        return str(value)
    return rf"\frac{{{value.numerator}}}{{{value.denominator}}}"


def cheapest(edits: Iterable[Edit]) -> list[Edit]:
    def size(edit: Edit) -> tuple[int, int, tuple[int, int]]:
        return edit.cost, len(edit.text) + edit.span[1] - edit.span[0], edit.span

    return sorted(dict.fromkeys(edits), key=size)
