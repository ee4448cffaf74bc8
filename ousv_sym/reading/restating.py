"""Show how a formula was read: its own structure, with every grouping made plain."""

from functools import lru_cache
from itertools import pairwise

from ousv_sym._errors import quoted
from ousv_sym.reading.formula import Formula
from ousv_sym.reading.names import name_latex
from ousv_sym.reading.syntax import Node

_CONSTANTS = {"Euler": "e", "imath": "i", "infty": "inf", "oo": "inf"}
_LATEX_NAMES = {"Euler": r"\mathrm{e}", "imath": r"\mathrm{i}", "I": "I", "inf": r"\infty"}
_LATEX_SIGNS = {"±": r"\pm ", "∓": r"\mp "}
_LATEX_FUNCTIONS = {
    "exp",
    "ln",
    "log",
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "Gamma",
}
_ATOMS = ("number", "name", "keyword", "call", "function", "root")


# Both renderings ask for a child more than once, which would double the work at every level.
@lru_cache(maxsize=4_096)
def as_text(node: Node) -> str:
    """Plain text with every product and bracket written out."""
    parts = [as_text(child) for child in node.children]
    match node.kind:
        case "sum":
            return parts[0] + "".join(f" {part[0]} {part[1:]}" for part in parts[1:])
        case "signed" | "negated":
            return node.text + parts[0]
        case "product":
            return parts[0] + "".join(part if part[0] == "/" else f"*{part}" for part in parts[1:])
        case "run":
            return "*".join(parts)
        case "divisor":
            return "/" + _enclosed(node.children[0], ("power",))
        case "fraction":
            top, bottom = node.children
            return f"({_enclosed(top, ('power', 'run'))}/{_enclosed(bottom, ('power',))})"
        case "power":
            return "^".join(_enclosed(child, ()) for child in node.children)
        case "group" if node.text != "(|":
            return _enclosed(node, ("power",) * (node.text == "{"))
        case "root" if len(parts) == 2:
            return f"({_enclosed(node.children[1], ())}^(1/{_enclosed(node.children[0], ())}))"
        case "number" | "name" | "keyword" | "given":
            return _CONSTANTS.get(node.text, node.text) or "|"
    name = {"root": "sqrt", "group": "abs"}.get(node.kind, node.text or node.kind)
    inner = ", ".join(as_text(_core(child)) for child in node.children)
    return f"{name}({inner.replace(', |,', ' |')})"


def _core(node: Node) -> Node:
    """The node without the wrappers that add nothing to it."""
    while len(node.children) == 1 and (
        node.kind in ("sum", "product", "run")
        or (node.kind == "signed" and not node.text)
        or (node.kind == "group" and node.text != "(|")
    ):
        node = node.children[0]
    return node


def _enclosed(node: Node, bare: tuple[str, ...]) -> str:
    core = _core(node)
    plain = core.kind in (*_ATOMS, "fraction", "group", *bare)
    return as_text(core) if plain else f"({as_text(core)})"


@lru_cache(maxsize=4_096)
def as_latex(node: Node) -> str:
    """LaTeX with the same structure as a formula that was typed in plain text."""
    parts = [as_latex(child) for child in node.children]
    bare = [as_latex(_core(child)) for child in node.children]
    match node.kind:
        case "sum":
            return " ".join(parts)
        case "signed":
            return _LATEX_SIGNS.get(node.text, node.text) + parts[0]
        case "negated":
            return f"({_LATEX_SIGNS.get(node.text, node.text)}{parts[0]})"
        case "product" | "run":
            return _latex_product(node)
        case "divisor":
            return bare[0]
        case "fraction":
            return rf"\frac{{{bare[0]}}}{{{bare[1]}}}"
        case "power":
            return f"{parts[0]}^{{{bare[1]}}}"
        case "group":
            return rf"\left|{parts[0]}\right|" if node.text == "(|" else rf"\left({parts[0]}\right)"
        case "root":
            return rf"\sqrt{f'[{bare[0]}]' * (len(bare) - 1)}{{{bare[-1]}}}"
        case "number":
            mantissa, _, exponent = node.text.lower().partition("e")
            return rf"\left({mantissa} \cdot 10^{{{exponent}}}\right)" if exponent else mantissa
        case "name" | "keyword":
            return _LATEX_NAMES.get(node.text) or name_latex(node.text)
        case "function" if node.text in _LATEX_FUNCTIONS:
            return rf"\{node.text}\left({bare[0]}\right)"
    head = rf"\operatorname{{{node.text}}}" if node.kind == "function" else name_latex(node.text)
    return f"{head}({', '.join(bare)})"


def _latex_product(node: Node) -> str:
    text = ""
    for index, child in enumerate(node.children):
        part = as_latex(child)
        if child.kind == "divisor":
            top = as_latex(_core(node.children[0])) if index == 1 else text
            text = rf"\frac{{{top}}}{{{part}}}"
        else:
            text += (r" \cdot " if part[0].isdigit() or part[0] == "." else " ") * bool(text) + part
    return text


def reading_notes(formula: Formula) -> list[str]:
    """The places where print is ambiguous and the reader had to follow a convention."""
    notes = []
    for node in formula.tree.walk():
        last = node.children[-1] if node.children else node
        divides = node.kind == "product" and any(map(_is_open_divisor, node.children))
        # TeX raises one digit only, but whoever types x^10 means both.
        is_long = node.kind == "power" and last.kind == "number" and len(last.text) > 1
        signed = node.kind == "power" and last.kind == "negated" and not last.children[0].children
        if (
            divides
            or (signed and last.children[0].kind == "name")
            or (is_long and "\\" in formula.text)
        ):
            notes.append(f"{_quoted(formula, node, node)} was read as {as_text(node)}.")
    return list(dict.fromkeys([*notes, *product_notes(formula)]))


def product_notes(formula: Formula) -> list[str]:
    """The brackets that were read as factors, where an argument may have been meant."""
    notes = []
    for run in (node for node in formula.tree.walk() if node.kind == "run"):
        for left, right in pairwise(run.children):
            bare_function = left.kind == "function" and left.children[0].kind == "run"
            like_call = left.kind == "name" and right.text == "(" and _core(right).kind == "name"
            if right.kind == "group" and (bare_function or like_call):
                product = f"{as_text(left)}*{as_text(right)}"
                notes.append(f"{_quoted(formula, left, right)} was read as the product {product}.")
    return list(dict.fromkeys(notes))


def _is_open_divisor(node: Node) -> bool:
    """Whether more factors follow a slash than the one next to it."""
    if node.kind != "divisor":
        return False
    run = node.children[0]
    return node.text == "bracket" or (run.kind == "run" and len(run.children) > 1)


def _quoted(formula: Formula, first: Node, last: Node) -> str:
    return quoted(formula.text[first.start : last.end], 100)
