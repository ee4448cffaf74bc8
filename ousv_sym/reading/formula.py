"""The meaning of a formula: its tree, turned into SymPy by the symbol table."""

from dataclasses import dataclass
from fractions import Fraction

import sympy as sp

from ousv_sym._errors import InputError
from ousv_sym.algebra.balls import to_complex
from ousv_sym.reading.glyphs import FormulaError
from ousv_sym.reading.syntax import Node, parse
from ousv_sym.reading.table import FUNCTIONS, GIVEN, PLUS_MINUS, Table

MAX_EXPONENT = 1_000
MAX_DIGITS = 2_000
SIGNS = {"": sp.S.One, "+": sp.S.One, "-": -sp.S.One, "±": PLUS_MINUS, "∓": -PLUS_MINUS}

_BOUNDED = ("log", "ln", "abs", "Abs", "Re", "Im")  # harmless on any number


@dataclass(frozen=True)
class Formula:
    """A formula as written and as understood; ``values`` holds the meaning of every node."""

    text: str
    tree: Node
    values: dict[Node, sp.Expr]

    @property
    def expr(self) -> sp.Expr:
        return self.values[self.tree]

    @property
    def names(self) -> set[str]:
        """The declared names that it uses."""
        return {node.text for node in self.tree.walk() if node.kind in ("name", "call")}


def read(text: str, table: Table) -> Formula:
    """Read LaTeX or plain text. All of it is consumed, and anything undeclared is refused."""
    formula = Formula(text, parse(text, table), {})
    for node in _children_first(formula.tree):
        try:
            value = _meaning(node, [formula.values[x] for x in node.children], formula, table)
        except InputError:
            raise
        except ZeroDivisionError:
            value = sp.nan
        except (ValueError, TypeError, ArithmeticError, NotImplementedError) as error:
            reason = " ".join(str(error).split())[:100]  # SymPy refuses, as for a complex time
            raise FormulaError(f"this has no meaning: {reason}", text, node.start) from error
        if value is sp.nan or sp.zoo in (value, *value.args):
            raise FormulaError(
                "this is undefined: it divides by zero or the like", text, node.start
            )
        if value.is_Mul or value.is_Rational:
            _check_size(value.as_coeff_Mul()[0], 1)
        formula.values[node] = value
    return formula


def read_number(text: str) -> sp.Expr:
    """A real constant such as ``-0.58``, ``1/252`` or ``2e-7``, exactly."""
    value = read(text, Table()).expr
    if value.free_symbols or not value.is_extended_real:
        raise InputError(f"{text!r} is not a real number")
    return value


def _children_first(tree: Node) -> list[Node]:
    order, pending = [], [tree]
    while pending:
        order.append(pending.pop())
        pending += order[-1].children
    return order[::-1]


def _meaning(node: Node, parts: list[sp.Expr], formula: Formula, table: Table) -> sp.Expr:
    match node.kind:
        case "sum":
            return sp.Add(*parts)
        case "product" | "run":
            for left, right in zip(node.children, node.children[1:], strict=False):
                if left.kind == right.kind == "number":
                    raise FormulaError("two numbers stand side by side", formula.text, right.start)
            return sp.Mul(*parts)
        case "signed" | "negated":
            return SIGNS[node.text] * parts[0]
        case "divisor":
            return 1 / parts[0]
        case "fraction":
            return parts[0] / parts[1]
        case "group":
            return sp.Abs(parts[0]) if node.text == "(|" else parts[0]
        case "number":
            return _number(node.text)
        case "keyword":
            return sp.Symbol(node.text)
        case "given":
            return GIVEN
        case "wrt":
            return sp.Tuple(*parts)
        case "power":
            if node.text == "inner" and parts[1] == -1 and node.children[0].kind == "function":
                cause = "a function to the power -1 may mean its inverse; write 1/f or arcf"
                raise FormulaError(cause, formula.text, node.start)
            return _power(*parts)
        case "root":
            return _power(parts[-1], 1 / parts[0] if len(parts) == 2 else sp.S.Half)
        case "function":
            if node.text not in _BOUNDED:
                _check_exponent(parts[0])
            return FUNCTIONS[node.text](parts[0])
        case "name" | "call":
            entry = table.entries[node.text]
            function = entry.value if node.kind == "name" else entry.call
            assert function is not None
            return function(*parts)
    if node.kind not in table.operators:
        raise FormulaError(f"a formula here may hold no {node.kind}", formula.text, node.start)
    return table.operators[node.kind](*parts)


def _number(digits: str) -> sp.Rational:
    mantissa, _, exponent = digits.lower().partition("e")
    if len(mantissa) > MAX_DIGITS or len(exponent) > 5 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(
            f"a number is beyond the limit of {MAX_DIGITS:,} digits or 1e{MAX_EXPONENT}"
        )
    return sp.Rational(Fraction(digits))


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    _check_exponent(exponent)
    if exponent.is_Rational:
        for factor in sp.Mul.make_args(base):
            inner, power = factor.as_base_exp()
            _check_exponent(power * exponent)
            _check_size(inner, int(abs(power * exponent)) if power.is_Rational else 1)
    return base**exponent


def _check_exponent(exponent: sp.Expr) -> None:
    """SymPy works constant powers out at once, which a tower such as 9^9^9^9 never survives."""
    for term in sp.Add.make_args(exponent):
        if term.is_number and term.is_finite is not False:
            value = to_complex(term, {})
            if value is None or max(abs(value.real), abs(value.imag)) > MAX_EXPONENT:
                raise InputError(f"an exponent is beyond the limit of {MAX_EXPONENT:,}")


def _check_size(number: sp.Expr, power: int) -> None:
    if (
        number.is_Rational
        and (max(abs(number.p), number.q).bit_length() - 1) * power > MAX_DIGITS * 3.33
    ):
        raise InputError(f"a number is beyond the limit of {MAX_DIGITS:,} digits")
