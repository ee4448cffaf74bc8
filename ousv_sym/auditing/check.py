"""Check one formula against a derived quantity."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp

from ousv_sym._errors import InputError, located
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.auditing.claims import Claim, Paper, Setting
from ousv_sym.auditing.diagnosis import Trial, described
from ousv_sym.auditing.examiner import CLAIM_SECONDS
from ousv_sym.auditing.findings import Evidence, Finding
from ousv_sym.auditing.judging import Outcome, judge_sides
from ousv_sym.auditing.mending import definition_note, mend_definition, repaired
from ousv_sym.auditing.pasted import Pasted, Where, renamings_apart, take_apart, where_definitions
from ousv_sym.auditing.scope import Context, Scope
from ousv_sym.calculus.derive import Derivation, derivation
from ousv_sym.calculus.model import DT, TIME
from ousv_sym.calculus.model_file import ModelSource, load_model
from ousv_sym.reading.definitions import Definition, with_definitions
from ousv_sym.reading.formula import Formula, read
from ousv_sym.reading.names import canonical, name_latex
from ousv_sym.reading.restating import as_latex, as_text, reading_notes
from ousv_sym.reading.table import Entry, Table, constant


def check(
    quantity: str,
    formula: str,
    where: Where = (),
    model: ModelSource = "ousv",
    start: str = "stationary",
) -> Finding:
    """Is ``formula``, in LaTeX or plain text, equal to the quantity that the SDEs give?

    ``where`` defines further names, as ``"d = ..."`` or ``{"d": "..."}``.
    """
    setting = Setting(load_model(model), str(start))
    scope = Scope(Context(Paper("", setting), {}), Claim("check", "check", setting))
    truth = derivation(quantity, scope.quantities)
    with located("formula"):
        pasted = take_apart(formula)
    try:
        with time_limit(CLAIM_SECONDS, "the check"):
            return _Check(scope, truth, [*pasted.definitions, *where_definitions(where)]).run(
                pasted
            )
    except OverBudget as error:
        notes, evidence = (f"No verdict: {error}.",), Evidence(subject=quantity)
        return Finding("check", "undecided", formula, notes=notes, _evidence=evidence)


class _Check:
    def __init__(self, scope: Scope, truth: Derivation, definitions: list[Definition]) -> None:
        self._scope, self._definitions = scope, definitions
        self._symbols = _table(scope, truth)
        own = {canonical(x.name) for x in scope.domains} & set(self._symbols.entries)
        self._renamings = renamings_apart(definitions, own)
        self._table = self._defined(definitions)
        # A fault in a definition is reported even if it goes unused.
        entries = {item: self._table.entries[item.name] for item in definitions}
        values = {item.name: entry.value() for item, entry in entries.items() if entry.value}
        with located("--where"):  # a symbol that is set to a number is so on both sides
            numbers = {name: x for name, x in values.items() if name in own and x.is_number}
            self._truth = truth._substituted(numbers)
        kept = [x for x in definitions if x.name in set(values) - own and x not in self._renamings]
        self._bodies = {item.name: read(item.body, self._table) for item in kept}

    def _defined(self, definitions: list[Definition]) -> Table:
        table = with_definitions(
            self._symbols, definitions, lambda x: self._symbols if x in self._renamings else table
        )
        return table

    def _judge(self, text: str, table: Table | None = None) -> Outcome:
        printed = read(text, table or self._table).expr
        return judge_sides(self._scope, printed, self._truth.expr, "=")

    def run(self, pasted: Pasted) -> Finding:
        *earlier, relation = pasted.members
        notes = [*pasted.notes]
        notes += [
            f"In {x.place}, {name} is the model's own." for x, name in self._renamings.items()
        ]
        for member in earlier:
            try:
                relation = relation if self._judge(member.right).comparison.holds else member
            except InputError:
                notes.append(f"The member '{member.right}' of the chain was not checked.")
        with located("formula"):
            typed = read(relation.right, self._table)
        notes += [note for part in (typed, *self._bodies.values()) for note in reading_notes(part)]
        formula = _in_latex(typed, self._table)
        printed = relation.text if formula is typed else formula.text
        trial = Trial(
            self._scope, self._table, formula, len(printed) - len(formula.text), self._judge
        )
        outcome = self._judge(typed.text)
        finding = described(
            Finding("check", "undecided", printed, notes=tuple(notes)), trial, outcome
        )
        shown = replace(self._truth, conditions=(), _transforms=())  # the notes state these
        evidence = replace(
            finding._evidence,
            subject=shown.quantity,
            derived_text=shown._text(),
            reading=as_text(typed.tree),
        )
        finding = replace(finding, derived=shown._latex(), _evidence=evidence)
        return self._mended(finding, trial, outcome) if finding.verdict == "refuted" else finding

    def _mended(self, finding: Finding, trial: Trial, outcome: Outcome) -> Finding:
        """One edit of the formula, or else one of a definition, or else two of the formula."""
        u = self._scope.quantities.u
        if outcome.derived.has(u) and not outcome.printed.has(u):
            hint = f"The formula has no {u}. For a bond price, add --where '{u} = -1'."
            finding = replace(finding, notes=(*finding.notes, hint))
        if self._bodies and (single := repaired(finding, trial, outcome, most=1)).correction:
            return single
        bodies = {name: _in_latex(body, self._table) for name, body in self._bodies.items()}
        for name, body, told in mend_definition(trial, outcome, bodies):
            edited = [replace(x, body=body) if x.name == name else x for x in self._definitions]
            with suppress(InputError):
                if self._judge(trial.formula.text, self._defined(edited)).comparison.holds:
                    notes = (definition_note(name, told), *finding.notes)
                    return replace(finding, correction=f"{name_latex(name)} = {body}", notes=notes)
        return repaired(finding, trial, outcome)


def _in_latex(formula: Formula, table: Table) -> Formula:
    """Corrections are given in LaTeX, so plain text is turned into it first."""
    if re.search(r"[\\{]", formula.text):
        return formula
    with suppress(InputError):
        if (converted := read(as_latex(formula.tree), table)).expr == formula.expr:
            return converted
    return formula


def _table(scope: Scope, truth: Derivation) -> Table:
    """The model's parameters and the quantity's variables, and nothing that could be mistaken."""
    quantities = scope.quantities
    is_given = quantities.process is quantities.given
    starts = {x: x0 for x, x0 in quantities.start_symbols.items() if is_given or truth.expr.has(x0)}
    used = read(truth.quantity, quantities.table()).values.values()
    variables = [found.variable for found in quantities.transforms.values()]
    variables += [x for x in (*quantities.lags, DT) if any(value.has(x) for value in used)]
    variables = list(dict.fromkeys((*variables, *truth.variables, TIME)))
    hint = "Define it with --where 'name = ...'. The quantity is a function of "
    hint += ", ".join(x.name for x in variables)
    if unset := [x.name for x in quantities.start_symbols.values() if x not in starts.values()]:
        hint += f"; {', '.join(unset)} needs --start given"
    table = Table(times=frozenset([TIME.name]), hint=hint)
    table = table.with_entries(
        {x.name: Entry(call=partial(_start, x0)) for x, x0 in starts.items()}
    )
    table = table.with_entries({"E": constant(sp.E)})
    return table.with_symbols([*quantities.model.parameters, *starts.values(), *variables])


def _start(symbol: sp.Symbol, *times: sp.Expr) -> sp.Symbol:
    if times != (0,):
        raise InputError(f"a formula can use a state at its start only, as {symbol}")
    return symbol
