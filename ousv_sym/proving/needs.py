"""What each part of a formula would have to be, at one point, for the whole to hit a target."""

import cmath
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import flint

from ousv_sym.algebra.balls import Ball, apply
from ousv_sym.proving.arithmetic import combine, is_leaf
from ousv_sym.reading.syntax import Node

_MAX_BRANCHES = 4
_INVERSES = {"log": "exp", "ln": "exp"} | {
    name: f"a{name}" for name in ("sinh", "cosh", "tanh", "sin", "cos", "tan")
}


@dataclass(frozen=True)
class Values:
    """The value of each node. An ``edited`` node is ``factor`` times what its children give, or
    with no factor, cut off from them."""

    of: Mapping[Node, Ball]
    parents: Mapping[Node, Node]
    edited: Node | None = None
    factor: Ball | None = None

    def changed(self, node: Node, value: Ball, factor: Ball | None) -> "Values":
        """The values after one more node has been edited."""
        result, above = {**self.of, node: value}, node
        while above in self.parents:
            above = self.parents[above]
            result[above] = combine(above, [result[child] for child in above.children], apply)
            if above is self.edited:
                result[above] *= self.factor
        return Values(result, self.parents, node, factor)

    def needs(self, tree: Node, target: Ball) -> Iterator[tuple[Node, Ball]]:
        """Undo each operation from the top down. A node appears once for each plausible root."""
        pending = [(tree, target, 1)]
        while pending:
            node, need, branches = pending.pop()
            if not need.is_finite():
                continue
            yield node, need
            if is_leaf(node) or (node is self.edited and self.factor is None):
                continue
            value, parts = self.of[node], [self.of[child] for child in node.children]
            if node is self.edited:
                value, need = value / self.factor, need / self.factor
            for index, child in enumerate(node.children):
                found = _undone(node, index, parts, value, need)
                found = found if branches < _MAX_BRANCHES else found[:1]
                pending += [(child, root.mid(), branches * len(found)) for root in found]


def _undone(node: Node, index: int, parts: list[Ball], value: Ball, need: Ball) -> list[Ball]:
    own = parts[index]
    match node.kind, index:
        case "sum", _:
            return [own + need - value]
        case (("product" | "run"), _) | ("fraction", 0):
            return [own * need / value if len(parts) > 1 else need]
        case (("signed" | "negated" | "group"), _):
            return [-need if node.text == "-" else need]
        case ("fraction", 1) | ("divisor", _):
            return [own * value / need]
        case "root", _:
            return [need ** (parts[0] if len(parts) == 2 else 2)] * (index == len(parts) - 1)
        case "power", 0:
            root = own * (need / value) ** (1 / parts[1])
            count = next((n for n in (2, 3, 4) if abs(parts[1]) == n), 1)
            return [root * (flint.acb(2 * n) / count).exp_pi_i() for n in range(count)]
        case "power", 1:
            return [own + step / parts[0].log() for step in _logarithms(need / value)]
    if node.text == "exp":
        return [own + step for step in _logarithms(need / value)]
    if node.text in _INVERSES:
        root = getattr(need, _INVERSES[node.text])()
        return [root, -root] if node.text in ("cos", "cosh") else [root]
    return []


def _logarithms(ratio: Ball) -> list[Ball]:
    """The principal logarithm, and for a complex number the next one."""
    principal = ratio.log()
    angle = complex(principal).imag
    if not cmath.isfinite(angle) or abs(angle) < 1e-30:
        return [principal]
    return [principal, principal + flint.acb(0, -2 if angle > 0 else 2) * flint.acb.pi()]
