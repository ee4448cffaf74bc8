"""Evaluate a formula's tree as it was typed, in any kind of number."""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

from ousv_sym.reading.syntax import Node
from ousv_sym.reading.table import FUNCTIONS

Number = Any  # a ball or a double
Apply = Callable[..., Number]  # a SymPy function's value on such numbers

_INNER = frozenset(
    "sum signed negated product run divisor fraction group power root function".split()  # noqa: SIM905
)


def is_leaf(node: Node) -> bool:
    """Whether a node's value must come from its meaning, not from its children."""
    return node.kind not in _INNER or node.text in ("±", "∓", "(|", "Re", "Im")


def top_down(tree: Node) -> Iterator[Node]:
    """Each node before its children, down to the leaves."""
    pending = [tree]
    while pending:
        node = pending.pop()
        yield node
        pending += () if is_leaf(node) else reversed(node.children)


def combine(node: Node, parts: Sequence[Number], apply: Apply) -> Number:
    """An inner node's value from those of its children."""
    match node.kind:
        case "sum":
            return reduce(add, parts)
        case "product" | "run":
            return reduce(mul, parts)
        case "signed" | "negated" | "group":
            return -parts[0] if node.text == "-" else parts[0]
        case "divisor":
            return 1 / parts[0]
        case "fraction":
            return parts[0] / parts[1]
        case "power":
            return parts[0] ** parts[1]
        case "root":
            return parts[-1] ** (1 / parts[0] if len(parts) == 2 else 0.5)
    return apply(FUNCTIONS[node.text], parts[0])


def evaluate(tree: Node, leaf: Callable[[Node], Number], apply: Apply) -> dict[Node, Number]:
    """The value of every node down to the leaves."""
    values: dict[Node, Number] = {}
    for node in reversed(list(top_down(tree))):
        parts = [] if is_leaf(node) else [values[child] for child in node.children]
        values[node] = combine(node, parts, apply) if parts else leaf(node)
    return values
