"""Examine a paper's claims, each once, and trace each error to where it began."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm, located
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.auditing.claims import Claim
from ousv_sym.auditing.diagnosis import Trial, described
from ousv_sym.auditing.figures import judge_figure
from ousv_sym.auditing.findings import Evidence, Finding
from ousv_sym.auditing.judging import APPROXIMATE, Outcome, judge, judge_equation, worst
from ousv_sym.auditing.locating import alike, name_of
from ousv_sym.auditing.mending import definition_note, mend_definition, repaired
from ousv_sym.auditing.scope import Context, Scope, Unreadable, read_printed
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.calculus.derive import derivation
from ousv_sym.calculus.quantities import Quantities
from ousv_sym.calculus.steps import Step
from ousv_sym.reading.definitions import split_equation
from ousv_sym.reading.formula import read
from ousv_sym.reading.printing import to_latex, to_text
from ousv_sym.reading.restating import as_text

CLAIM_SECONDS = 120


class Examiner:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._findings: dict[str, Finding | None] = {}  # None while it is being examined
        self._mended: dict[str, str | sp.Expr] = {}

    def finding(self, claim: Claim) -> Finding:
        if claim.id not in self._findings:
            self._findings[claim.id] = None
            self._findings[claim.id] = self._examine(claim)
        found = self._findings[claim.id]
        if found is None:
            raise InputError(f"circular definitions: claim {claim.id!r} depends on itself")
        return found

    def _examine(self, claim: Claim) -> Finding:
        relation = self._context.relations.get(claim.id)
        finding = _blank(claim, relation)
        if obstacle := _obstacle(claim, relation):
            return replace(finding, notes=(obstacle,))
        assert relation is not None
        if claim.kind == "definition" or (claim.kind == "figure" and not claim.quantity):
            changed = claim.printed and not alike(relation.text, claim.printed.text)
            notes = ("It differs from the claim's 'printed', and nothing checks it.",)
            return replace(
                finding,
                verdict="definition",
                notes=notes * bool(changed and not claim.defines) + finding.notes,
            )
        try:
            with located(claim.origin), time_limit(CLAIM_SECONDS, "the claim"):
                if claim.kind == "figure":
                    return self._figure(finding, claim, relation)
                return self._judged(finding, claim, relation)
        except (NoClosedForm, OverBudget, Unreadable, ZeroDivisionError) as error:
            reason = str(error).removeprefix(f"{claim.origin}: ") or "it divides by zero"
            return replace(finding, notes=(f"No verdict: {reason}.", *finding.notes))

    def _figure(self, blank: Finding, claim: Claim, relation: Relation) -> Finding:
        finding = judge_figure(blank, Scope(self._context, claim), relation, claim.quantity)
        if finding.verdict == "refuted" and claim.follows:
            scope = Scope(self._context, claim)
            with located("follows"):
                follows = judge_figure(blank, scope, relation, split_equation(claim.follows)[1])
            if follows.holds and (premises := self._faulty(scope.used, claim)):
                return self._inherited(finding, premises[0], "It follows rightly from {}.")
        return finding

    def _judged(self, finding: Finding, claim: Claim, relation: Relation) -> Finding:
        trial, outcome = try_claim(self._context, claim, relation)
        finding = _explained(described(finding, trial, outcome), trial, outcome)
        if (
            finding.verdict == "refuted"
            and relation.condition
            and not (claim.when or claim.limit or claim.compare)
        ):
            raise NoClosedForm(
                f"it does not hold everywhere; state '{relation.condition}' in 'when'"
            )
        if finding.verdict != "refuted":
            restated = claim.kind == "assumption" and finding.holds
            return replace(finding, verdict="definition") if restated else finding
        if outcome.form is not None or (claim.substitute and not claim.compare):
            self._mended[claim.id] = outcome.derived if outcome.form is None else outcome.form
        faulty = self._faulty(trial.premises, claim)
        if faulty:
            mended = {x.id: self._mended[x.id] for x in faulty if x.id in self._mended}
            trial, outcome = try_claim(replace(self._context, mended=mended), claim, relation)
            if outcome.comparison.holds:
                if finding.derived is None:
                    expr = trial.formula.expr
                    finding = _with_derived(finding, to_latex(expr), to_text(expr))
                return self._inherited(finding, faulty[0], "It holds once {} is mended.")
        if claim.follows:
            scope = Scope(self._context, claim, next(iter(claim.when), ""))
            printed = read(trial.formula.text, scope.table()).expr
            follows = judge_equation(scope, "follows", claim.follows, printed).comparison.holds
            if follows and (premises := self._faulty(scope.used, claim)):
                return self._inherited(finding, premises[0], "It follows rightly from {}.")
        single = repaired(finding, trial, outcome, most=1) if trial.premises else finding
        if not single.correction and (
            note := self._slip_in_definition(claim, relation, trial, outcome)
        ):
            return replace(finding, notes=(note, *finding.notes))
        finding = single if single.correction else repaired(finding, trial, outcome)
        if finding.correction:
            tail = len(finding.printed) - trial.offset - len(trial.formula.text)
            right = finding.correction[trial.offset : len(finding.correction) - tail]
            self._mended[claim.id] = right
            if outcome.form is None:  # then all that is known of the right formula is this
                finding = _with_derived(finding, right, as_text(read(right, trial.table).tree))
        return finding

    def _slip_in_definition(
        self, claim: Claim, relation: Relation, trial: Trial, outcome: Outcome
    ) -> str | None:
        """A definition cannot be refuted, but one edit of it may be all that a formula needs."""
        owners = {
            item.name: owner
            for owner in trial.premises
            for item in owner.defines
            if owner.kind == "definition" and item.body == "printed"
        }
        bodies = {}
        for name, owner in owners.items():
            with suppress(InputError):
                bodies[name] = read(self._context.relations[owner.id].right, trial.table)
        for name, body, told in mend_definition(trial, outcome, bodies):
            context = replace(self._context, mended={owners[name].id: body})
            if try_claim(context, claim, relation)[1].comparison.holds:
                return definition_note(name, told)
        return None

    def _faulty(self, used: Iterable[Claim], claim: Claim) -> list[Claim]:
        others = [other for other in list(used) if other is not claim]
        return [other for other in others if self.finding(other).verdict == "refuted"]

    def _inherited(self, finding: Finding, premise: Claim, how: str) -> Finding:
        origin = self.finding(premise).cause or premise.id
        return replace(finding, cause=origin, notes=(how.format(premise.id), *finding.notes))


def try_claim(context: Context, claim: Claim, relation: Relation) -> tuple[Trial, Outcome]:
    """Judge the relation in each case of ``when``; the trial is that of the worst."""
    # An equation such as y'' + y = 0 is all in its left side.
    on_left = bool(claim.equations) and relation.right == "0"
    text, offset = (
        (relation.left, 0)
        if on_left
        else (relation.right, len(relation.text) - len(relation.right))
    )
    scopes = [Scope(context, claim, when) for when in claim.when or ("",)]
    formulas = [read_printed(relation, partial(read, table=x.table()), text) for x in scopes]
    premises = tuple(scopes[0].used)
    outcomes = [
        judge(s, relation, formula.expr) for s, formula in zip(scopes, formulas, strict=True)
    ]
    index = outcomes.index(worst(outcomes))

    def judge_text(candidate: str) -> Outcome:
        found = []
        for scope in (scopes[index], *scopes[:index], *scopes[index + 1 :]):
            found.append(judge(scope, relation, read(candidate, scope.table()).expr))
            if not found[-1].comparison.holds:
                break
        return worst(found)

    scope = scopes[index]
    return Trial(scope, scope.table(), formulas[index], offset, judge_text, premises), outcomes[
        index
    ]


def _blank(claim: Claim, relation: Relation | None) -> Finding:
    shown = relation or claim.printed
    return Finding(
        id=claim.id,
        verdict="undecided",
        printed=shown.text if shown else "",
        label=relation.label
        if relation and relation.file and not claim.place.find
        else claim.place.label,
        line=relation.line if relation and relation.file else None,
        notes=(claim.note,) * bool(claim.note),
        _evidence=Evidence(claim.section, claim.about or claim.quantity),
    )


def _obstacle(claim: Claim, relation: Relation | None) -> str | None:
    """Why the claim may not be about what the .tex file says."""
    if relation is None:
        return f"The .tex file has no relation at {name_of(claim.place)}."
    before = claim.printed
    if before is None or claim.kind == "definition":
        return None
    unread = bool(claim.quantity or (claim.equations and relation.right != "0"))
    signs = {relation.sign, before.sign}
    changes = {
        "left side": unread and not alike(relation.left, before.left),
        "condition": not alike(relation.condition, before.condition),
        "sign": len(signs) > 1 and (unread or bool(signs & set(APPROXIMATE))),
    }
    changed = " and the ".join(part for part, differs in changes.items() if differs)
    advice = "Check that the claim still fits, then update its 'printed'."
    return f"The {changed} of this relation has changed. {advice}" if changed else None


def _explained(finding: Finding, trial: Trial, outcome: Outcome) -> Finding:
    """With the steps, and with a transform written in terms of its abbreviations."""
    scope = trial.scope
    steps = (*map(_step_texts, scope.quantities.steps()), *finding._evidence.steps)
    finding = replace(finding, _evidence=replace(finding._evidence, steps=steps))
    if scope.quantities.transforms and outcome.near is None and scope.claim.quantity:
        setting = scope.claim.setting
        with suppress(InputError):  # it uses the paper's notation, which derive does not know
            found = derivation(
                scope.claim.quantity, Quantities(setting.model, setting.start, scope.context.solved)
            )
            if found.expr == outcome.form:
                return _with_derived(finding, found._latex(), found._text())
    return finding


def _with_derived(finding: Finding, latex: str, text: str) -> Finding:
    return replace(finding, derived=latex, _evidence=replace(finding._evidence, derived_text=text))


@lru_cache(maxsize=1_000)
def _step_texts(step: Step) -> tuple[str, str]:
    return step.text, "" if step.equation is None else to_latex(step.equation)
