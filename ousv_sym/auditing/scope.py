"""What the names mean within one claim.

Three layers, each shadowing the last: the model and the operators; the paper's notation, with what
its other formulas define; and the claim's own names.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeVar

import sympy as sp

from ousv_sym._errors import InputError, located, quoted
from ousv_sym.algebra.balls import Point, holds_at
from ousv_sym.algebra.domains import interval_text, symbol_in
from ousv_sym.auditing.claims import Claim, Paper
from ousv_sym.auditing.operators import Operators, step_of, substituted
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.calculus.model import TIME
from ousv_sym.calculus.quantities import Quantities, Solved
from ousv_sym.proving.rounding import read_figure
from ousv_sym.proving.space import Space
from ousv_sym.reading.definitions import Definition, with_definitions
from ousv_sym.reading.formula import read, read_number
from ousv_sym.reading.intervals import read_name
from ousv_sym.reading.names import canonical
from ousv_sym.reading.table import GIVEN, Entry, Table, constant

T = TypeVar("T")
_HINT = "Declare it under [symbols] or [notation]"


class Unreadable(InputError):
    """A formula of the .tex file is missing or cannot be read. The rest of the audit goes on."""


@dataclass(frozen=True)
class Context:
    """A paper with its relations, by claim id. ``mended`` stands in for refuted right sides."""

    paper: Paper
    relations: Mapping[str, Relation]
    mended: Mapping[str, str | sp.Expr] = field(default_factory=dict)
    solved: Solved = field(default_factory=dict)


class Scope:
    """``used`` gathers the claims whose definitions have been read."""

    def __init__(self, context: Context, claim: Claim, when: str = "") -> None:
        self.context, self.claim = context, claim
        self.used: dict[Claim, None] = {}
        self._values: dict[tuple[str, sp.Expr | None], sp.Expr] = {}
        outer, own = context.paper.setting, claim.setting
        self.quantities = Quantities(own.model, own.start, context.solved)
        self.domains = self.quantities.domains
        table = self.quantities.table().with_symbols(self.quantities.start_symbols.values())
        declared = [self._declare(x, domain) for x, domain in outer.symbols.items()]
        local = [self._declare(x, domain) for x, domain in own.symbols.items() if own is not outer]
        if when:
            with located("when"):
                local.append(self._declare(*self._restriction(when)))
        variables = [*declared, *local, *self.quantities.start_symbols.values()]
        steps = {f"d{x}": constant(step_of(x)) for x in variables if f"d{x}" not in table.entries}
        times = {x.name for x in variables if re.fullmatch(r"t[\d']*|T", canonical(x.name))}
        table = replace(table, times=table.times | times, hint=_HINT)
        table = table.with_entries(steps).with_symbols([*declared, *local])
        self._owners = self._bindings()
        table = _with_functions(
            Operators(self.quantities, variables).added_to(table), outer.functions
        )
        self._paper = with_definitions(
            table, (*outer.notation, *self._owners), self._scope_of, substituted
        )
        self._own = _with_functions(self._paper.with_symbols(local), own.functions)

    def _bindings(self) -> dict[Definition, Claim]:
        """What other claims define. A figure for a parameter binds figures alone, as a domain."""
        parameters = {canonical(x.name): x for x in self.quantities.model.parameters}
        owners, relations = {}, self.context.relations
        for owner in self.context.paper.claims:
            for item in owner.defines:
                if owner.kind != "figure" or item.name not in parameters:
                    owners[item] = owner
                elif (
                    self.claim.kind == "figure"
                    and owner is not self.claim
                    and owner.id in relations
                ):
                    self.domains[parameters[item.name]] = _interval(relations[owner.id])
        return owners

    def _declare(self, symbol: sp.Symbol, domain: sp.Interval) -> sp.Symbol:
        """A name that the model has already keeps its symbol; its domain can only narrow."""
        model = self.quantities.model
        known = next((x for x in self.domains if canonical(x.name) == canonical(symbol.name)), None)
        if known is not None and domain.is_subset(self.domains[known]):
            symbol = known
        elif known in (*model.domains, TIME):
            allowed = interval_text(self.domains[known])
            raise InputError(
                f"{known} cannot leave its domain {allowed} for {interval_text(domain)}"
            )
        elif known is not None:
            del self.domains[known]
        self.domains[symbol] = domain
        return symbol

    def _restriction(self, when: str) -> tuple[sp.Symbol, sp.Interval]:
        parts = re.fullmatch(r"(.+?)([<>])(=?)(.+)", when)
        if not parts:
            raise InputError(f"expected a form such as 'tau > 0', not {quoted(when)}")
        name, end, is_open = read_name(parts[1].strip()), read_number(parts[4]), not parts[3]
        known = next((x for x in self.domains if canonical(x.name) == canonical(name)), None)
        if known is None:
            raise InputError(f"unknown symbol {name!r}. {_HINT}")
        above = parts[2] == ">"
        side = (
            sp.Interval(end, sp.oo, is_open) if above else sp.Interval(-sp.oo, end, True, is_open)
        )
        # A lag is positive unless a claim says otherwise.
        domain = side if known in self.quantities.lags else side & self.domains[known]
        if not isinstance(domain, sp.Interval):
            raise InputError(f"{quoted(when)} leaves no range of {name}")
        if known not in (*self.quantities.model.domains, *self.quantities.variables):
            del self.domains[known]  # so that a new symbol, which knows its sign, takes its place
        return symbol_in(known.name, domain), domain

    def _scope_of(self, item: Definition) -> Table:
        if item not in self._owners:
            return self._paper
        owner = self._owners[item]
        self.used[owner] = None
        return self._paper.with_entries({"printed": Entry(partial(self._right_side, owner, item))})

    def _right_side(self, owner: Claim, item: Definition) -> sp.Expr:
        relation, mended = self.context.relations.get(owner.id), self.context.mended.get(owner.id)
        if isinstance(mended, sp.Expr):
            return mended
        if relation is None:
            raise Unreadable(f"{item.name} is defined by {owner.id}, which was not found")
        if owner.kind == "figure":
            interval = _interval(relation)
            symbol = symbol_in(item.name, interval)
            self.domains[symbol] = interval
            return symbol
        table = self._paper.with_symbols(
            x for x in owner.setting.symbols if not self._paper.find(x.name)
        )
        return read_printed(relation, lambda text: read(mended or text, table)).expr

    def table(self, printed: sp.Expr | None = None) -> Table:
        """All names; ``printed`` stands for the formula under test."""
        table = (
            self._own if printed is None else self._own.with_entries({"printed": constant(printed)})
        )
        own = self.claim.setting
        notation = () if own is self.context.paper.setting else own.notation
        return with_definitions(table, notation, substitute=substituted)

    def value(self, key: str, text: str, printed: sp.Expr | None = None) -> sp.Expr:
        """The meaning of one of the claim's own formulas."""
        if (text, printed) not in self._values:
            with located(key):
                self._values[text, printed] = read(text.strip(), self.table(printed)).expr
        return self._values[text, printed]

    def space(self, *sides: sp.Expr) -> Space:
        """Where the sides are meant to agree, given all that has been derived so far."""
        symbols = sp.Tuple(*sides).free_symbols
        conditions, transforms = self.quantities.conditions, self.quantities.transforms.values()
        explosive = [x for x in transforms if x.may_explode and x.variable in symbols]

        def admits(point: Point) -> bool:
            met = all(holds_at(condition, point) for condition in conditions)
            return met and not any(found.is_infinite(point) for found in explosive)

        tied = {x for part in conditions for x in part.free_symbols}.union(
            *(x.symbols for x in explosive)
        )
        named = {canonical(name): value for name, value in self.context.paper.example.items()}
        example = {
            x: named[canonical(x.name)] for x in symbols | tied if canonical(x.name) in named
        }
        is_complex = bool(transforms) or sp.Tuple(*sides).has(sp.I)
        return Space(self.domains, admits, frozenset(tied), example, TIME if is_complex else None)


def read_printed(relation: Relation, reader: Callable[[str], T], side: str | None = None) -> T:
    """Read one side of a relation, by default the right."""
    place = "printed" if relation.file is None else f"{relation.file.name}, line {relation.line}"
    try:
        with located(place):
            return reader(relation.right if side is None else side)
    except InputError as error:
        if relation.file is None:
            raise
        raise Unreadable(str(error)) from None


def _interval(figure: Relation) -> sp.Interval:
    return read_printed(figure, read_figure).interval


def _with_functions(table: Table, functions: tuple[Definition, ...]) -> Table:
    """Arbitrary functions. A bare name stands for the function of its declared arguments."""
    entries = {}
    for item in functions:
        with located(f"functions: {item.name}"):
            arguments = [read(name, table).expr for name in item.parameters]
            if not arguments or not all(argument.is_Symbol for argument in arguments):
                raise InputError("expected a name with symbols as its arguments, such as y(t)")
        function = sp.Function(item.name)
        entries[item.name] = Entry(
            partial(function, *arguments), partial(_applied, function), frozenset(item.parameters)
        )
    return table.with_entries(entries)


def _applied(function: sp.FunctionClass, *arguments: sp.Expr) -> sp.Expr:
    return function(*(argument for argument in arguments if argument != GIVEN))
