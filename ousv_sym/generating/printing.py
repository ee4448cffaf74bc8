"""From a graph of operations to lines of Python, laid out as ruff would leave them."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp

from ousv_sym.generating.draft import Difference, Names, ShapeValue
from ousv_sym.generating.operations import Graph
from ousv_sym.generating.shapes import Shape

WIDTH = 88
_INDENT = 4
_LONGEST_EXPRESSION = 68  # leaves room for the indent and a name
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "neg": 3, "**": 4}
_CALL, _NAME = 5, 6

# Gives the name of the module's function that computes these shapes, real or complex.
ShapeFunction = Callable[[tuple[Shape, ...], bool], str]


@dataclass(frozen=True)
class _Code:
    text: str
    precedence: int = _NAME

    def operand(self, least: int) -> str:
        return self.text if self.precedence >= least else f"({self.text})"


def bracketed(head: str, items: Sequence[str], tail: str, indent: int = _INDENT) -> list[str]:
    """One line if it fits, and else one item a line."""
    line = head + ", ".join(items) + tail
    if indent + len(line) <= WIDTH:
        return [line]
    return [head, *(f"    {item}," for item in items), tail]


def statements(
    graph: Graph, results: Sequence[sp.Expr], shape_function: ShapeFunction | None
) -> tuple[list[str], list[str]]:
    """The assignments, and then the text of each result. What is used twice gets a name."""
    roots = [graph.lower(result) for result in results]
    printer = _Printer(graph, roots, shape_function)
    texts = [printer.code(root).text for root in roots]
    return printer.lines, texts


class _Printer:
    def __init__(
        self, graph: Graph, roots: list[int], shape_function: ShapeFunction | None
    ) -> None:
        self.lines: list[str] = []
        self._graph, self._draft, self._shape_function = graph, graph.draft, shape_function
        self._names = Names(graph.draft.names.taken)
        self._codes: dict[int, _Code] = {}
        self._uses = Counter(roots)
        self._parts: dict[int, list[int]] = defaultdict(list)
        for number in reversed(range(len(graph.nodes))):
            if self._uses[number]:
                self._uses.update(graph.nodes[number].operands)
                if number in graph.parts:
                    self._parts[graph.nodes[number].operands[0]].append(number)

    def code(self, number: int) -> _Code:
        if number not in self._codes:
            # Operands come first in the graph, so no recursion is needed, however long a sum is.
            pending, needed = [number], set()
            while pending:
                if (top := pending.pop()) not in needed and top not in self._codes:
                    needed.add(top)
                    pending += self._graph.nodes[top].operands
            for step in sorted(needed):
                if step not in self._codes:
                    self._codes[step] = self._print(step)
        return self._codes[number]

    def _print(self, number: int) -> _Code:
        node = self._graph.nodes[number]
        if node.kind == "leaf":
            return _Code(node.text)
        if number in self._parts:
            self._unpack(number)
            return _Code("")
        code = self._operation(number)
        while len(code.text) > _LONGEST_EXPRESSION and self._name_longest(node.operands):
            code = self._operation(number)
        if node.kind == "call" and len(code.text) > _LONGEST_EXPRESSION:
            name = self._name_for(number)
            self.lines += bracketed(f"{name} = {node.text}(", self._texts(node.operands), ")")
            return _Code(name)
        if number in self._graph.names or (self._uses[number] > 1 and not self._is_number(number)):
            return self._assign(self._name_for(number), code)
        return code

    def _is_number(self, number: int) -> bool:
        node = self._graph.nodes[number]
        if node.kind == "leaf":
            return node.text[0].isdigit()
        return node.kind in ("neg", "/") and all(map(self._is_number, node.operands))

    def _operation(self, number: int) -> _Code:
        node = self._graph.nodes[number]
        if node.kind == "call":
            return _Code(f"{node.text}({', '.join(self._texts(node.operands))})", _CALL)
        level = _PRECEDENCE[node.kind]
        left, right = self._codes[node.operands[0]], self._codes[node.operands[-1]]
        if node.kind == "neg":
            return _Code("-" + left.operand(_CALL), level)
        if node.kind == "**":
            operator = "**" if left.precedence == _NAME else " ** "
            return _Code(left.operand(_CALL) + operator + right.text, level)
        return _Code(f"{left.operand(level)} {node.kind} {right.operand(level + 1)}", level)

    def _texts(self, numbers: Sequence[int]) -> list[str]:
        return [self._codes[number].text for number in numbers]

    def _name_longest(self, operands: Sequence[int]) -> bool:
        compound = [i for i in operands if self._codes[i].precedence != _NAME]
        if compound:
            longest = max(compound, key=lambda i: len(self._codes[i].text))
            self._codes[longest] = self._assign(self._name_for(longest), self._codes[longest])
        return bool(compound)

    def _name_for(self, number: int) -> str:
        return self._graph.names.get(number) or self._names.fresh("v", numbered=True)

    def _assign(self, name: str, code: _Code) -> _Code:
        self.lines.append(f"{name} = {code.text}")
        return _Code(name)

    def _unpack(self, call: int) -> None:
        """One call gives all the shapes of an argument, or all the differences on some nodes."""
        arguments = self._texts(self._graph.nodes[call].operands)
        values = {part: self._graph.parts[part] for part in self._parts[call]}
        shapes = {part: v for part, v in values.items() if isinstance(v, ShapeValue)}
        if not shapes or self._shape_function is None:
            name = self._names.fresh("differences", numbered=True)
            self.lines += bracketed(f"{name} = _exp_differences(", arguments, ")")
            for part, value in values.items():
                if isinstance(value, Difference):
                    self._codes[part] = _Code(f"{name}[{value.count - 1}]", _CALL)
            return
        parts = sorted(shapes, key=lambda part: (len(shapes[part].shape.terms), shapes[part].shape))
        function = self._shape_function(
            tuple(shapes[part].shape for part in parts), self._draft.is_complex(shapes[parts[0]].x)
        )
        names = [self._names.fresh("f", numbered=True) for _ in parts]
        self._codes.update({part: _Code(name) for part, name in zip(parts, names, strict=True)})
        tail = f" = {function}({arguments[0]})"
        if len(names) == 1:
            self.lines.append(f"({names[0]},){tail}")
        elif len(bracketed("", names, tail)) == 1:
            self.lines += bracketed("", names, tail)
        else:
            self.lines += ["(", *(f"    {name}," for name in names), f"){tail}"]
