"""The grammar of formulas, and the tree that it yields. Each node knows its place in the text."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from lark import Lark, Token, Transformer, Tree, UnexpectedToken

from ousv_sym._errors import InputError
from ousv_sym.reading.glyphs import FormulaError
from ousv_sym.reading.table import Table
from ousv_sym.reading.tokens import MAX_NESTING, tokens

# Factors that stand side by side (a run) bind tighter than * and /, so k^2/2\alpha is k^2/(2α).
# Where a rule could end or go on, it goes on: \sinh\eta t takes both letters.
_GRAMMAR = """
sum: (first | signed) signed*
first: product
signed: SIGN product
product: run (TIMES operand | divisor)*
divisor: DIVIDE operand
?operand: run | SIGN operand -> negated
run: factor+
?factor: tight | bracketed | loose
?tight: simple | simple POWER exponent -> power
?bracketed: closed | closed POWER exponent -> power
?exponent: tight | bracketed | SIGN exponent -> negated
?simple: leaf
    | DOT simple -> dot
    | CALL [POWER argument] OPEN sum ((COMMA | GIVEN) sum)* CLOSE -> call
    | FRAC argument argument -> fraction
    | FRAC OPEN PARTIAL [POWER argument] run CLOSE wrt -> derivative
    | SQRT [INDEX sum CLOSE] argument -> root
?closed: group | FUNCTION [POWER argument] group -> function
?loose: FUNCTION [POWER argument] (bare | loose | applied) -> function
    | FRAC OPEN PARTIAL [POWER argument] CLOSE wrt run -> derivative
    | INTEGRAL [BELOW argument POWER argument] product -> integral
    | LIMIT BELOW OPEN leaf TO sum CLOSE product -> limit
applied: FUNCTION [POWER argument] group -> function
bare: tight+
wrt: OPEN (PARTIAL tight)+ CLOSE
?argument: leaf | group
group: OPEN sum CLOSE | OPEN sum OVER sum CLOSE -> fraction
?leaf: NUMBER -> number | NAME -> name | KEYWORD -> keyword
%declare SIGN TIMES DIVIDE POWER BELOW TO COMMA GIVEN OPEN INDEX CLOSE OVER DOT
%declare NUMBER NAME KEYWORD CALL FUNCTION FRAC SQRT PARTIAL INTEGRAL LIMIT
"""
_MAX_HEIGHT = 6 * MAX_NESTING
_KINDS = {"first": "signed", "bare": "run"}
_TEXT_TOKENS = ("SIGN", "NUMBER", "NAME", "KEYWORD", "CALL", "FUNCTION", "OPEN")


@dataclass(frozen=True, eq=False)
class Node:
    """``text`` is the node's name, digits, sign or opening bracket."""

    kind: str
    text: str
    children: tuple["Node", ...]
    start: int
    end: int
    height: int = 0

    def walk(self) -> Iterator["Node"]:
        """This node and all below it, in reading order."""
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += reversed(node.children)


def parse(text: str, table: Table) -> Node:
    """The tree of a whole formula."""
    found = tokens(text, table)
    if not found:
        raise InputError("the formula is empty")
    parser = _parser().parse_interactive("")
    try:
        for token in found:
            parser.feed_token(token)
        tree: Any = parser.feed_token(Token.new_borrow_pos("$END", "", found[-1]))
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise FormulaError("the formula ends too early", text, len(text) - 1) from None
        shown = text[error.token.start_pos : error.token.end_pos]
        raise FormulaError(f"'{shown}' cannot stand here", text, error.token.start_pos) from None
    assert isinstance(tree, Node)
    return tree


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, start="sum", parser="lalr", lexer="basic", transformer=_Builder())


class _Builder(Transformer[Token, Node]):
    def __default__(self, data: str, children: list[Any], meta: Any) -> Any:
        if data.startswith("_"):  # Lark's own rules for repetition
            return Tree(data, children)
        parts = [part for part in children if part is not None]
        start = parts[0].start if isinstance(parts[0], Node) else parts[0].start_pos
        end = parts[-1].end if isinstance(parts[-1], Node) else parts[-1].end_pos
        first = parts[0]
        text = first.value if isinstance(first, Token) and first.type in _TEXT_TOKENS else ""
        nodes = [
            part if isinstance(part, Node) else Node("given", "", (), part.start_pos, part.end_pos)
            for part in parts
            if isinstance(part, Node) or part.type == "GIVEN"
        ]
        kind = _KINDS.get(data, str(data))
        if kind in ("call", "function") and children[1] is not None:  # \cosh^2 x
            inner = _node(kind, text, nodes[1:], start, end)
            return _node("power", "inner", [inner, nodes[0]], start, end)
        if kind == "product":
            nodes = [part for node in nodes for part in _up_to_bracket(node)]
        if kind == "derivative":  # as (body, variables[, order])
            order = [nodes.pop(0)] if children[3] is not None else []
            nodes = sorted(nodes, key=lambda node: node.kind == "wrt") + order
        return _node(kind, text, nodes, start, end)


def _up_to_bracket(node: Node) -> list[Node]:
    """A divisor in brackets ends with them: a/(b) c is (a/b) c."""
    run = node.children[0] if node.kind == "divisor" else node
    first, *rest = run.children or [run]
    bracket = first.children[0] if first.kind == "power" else first
    if run is node or run.kind != "run" or not rest or bracket.kind != "group":
        return [node]
    divisor = _node("run", "", [first], first.start, first.end)
    return [
        _node("divisor", "bracket", [divisor], node.start, first.end),
        _node("run", "", rest, rest[0].start, run.end),
    ]


def _node(kind: str, text: str, children: list[Node], start: int, end: int) -> Node:
    height = 1 + max((child.height for child in children), default=0)
    if height > _MAX_HEIGHT:
        raise InputError(f"the formula nests deeper than the limit of {MAX_NESTING} levels")
    return Node(kind, text, tuple(children), start, end, height)
