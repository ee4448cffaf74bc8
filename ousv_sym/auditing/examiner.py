"""Examine a paper's claims, each once, and trace each error to where it began."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

import sympy as sp

from ousv_sym._errors import InputError, NoClosedForm, located
from ousv_sym.algebra.budget import OverBudget, time_limit
from ousv_sym.auditing.claims import Claim
from ousv_sym.auditing.diagnosis import Trial, described
from ousv_sym.auditing.figures import judge_figure
from ousv_sym.auditing.findings import Evidence, Finding
from ousv_sym.auditing.judging import APPROXIMATE, Outcome, judge_equation
from ousv_sym.auditing.locating import alike, name_of
from ousv_sym.auditing.mending import definition_note, mend_definition, repaired
from ousv_sym.auditing.scope import Context, Scope, Unreadable
from ousv_sym.auditing.source.relations import Relation
from ousv_sym.auditing.trying import explained, try_claim, with_derived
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
            if claim.printed and not claim.defines and not alike(relation.text, claim.printed.text):
                note = "It differs from the claim's 'printed', and nothing checks it."
                finding = replace(finding, notes=(note, *finding.notes))
            return replace(finding, verdict="definition")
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
        finding = explained(described(finding, trial, outcome), trial, outcome)
        if finding.verdict != "refuted":
            restated = claim.kind == "assumption" and finding.holds
            return replace(finding, verdict="definition") if restated else finding
        if relation.condition and not (claim.when or claim.limit or claim.compare):
            raise NoClosedForm(f"it fails somewhere; state '{relation.condition}' in 'when'")
        if outcome.form is not None or (claim.substitute and not claim.compare):
            self._mended[claim.id] = outcome.derived if outcome.form is None else outcome.form
        return self._traced(finding, claim, relation, trial, outcome)

    def _traced(
        self, finding: Finding, claim: Claim, relation: Relation, trial: Trial, outcome: Outcome
    ) -> Finding:
        """A refuted finding with its cause, or else with its own correction."""
        if faulty := self._faulty(trial.premises, claim):
            mended = {x.id: self._mended[x.id] for x in faulty if x.id in self._mended}
            trial, outcome = try_claim(replace(self._context, mended=mended), claim, relation)
            if outcome.comparison.holds:
                if finding.derived is None:
                    expr = trial.formula.expr
                    finding = with_derived(finding, to_latex(expr), to_text(expr))
                return self._inherited(finding, faulty[0], "It holds once {} is mended.")
        if claim.follows:
            scope = Scope(self._context, claim, next(iter(claim.when), ""))
            printed = read(trial.formula.text, scope.table()).expr
            follows = judge_equation(scope, "follows", claim.follows, printed).comparison.holds
            if follows and (premises := self._faulty(scope.used, claim)):
                return self._inherited(finding, premises[0], "It follows rightly from {}.")
        return self._corrected(finding, claim, relation, trial, outcome)

    def _corrected(
        self, finding: Finding, claim: Claim, relation: Relation, trial: Trial, outcome: Outcome
    ) -> Finding:
        """One edit of the formula, or else one of a definition, or else two of the formula."""
        result = repaired(finding, trial, outcome, most=1) if trial.premises else finding
        if not result.correction:
            if note := self._slip_in_definition(claim, relation, trial, outcome):
                return replace(finding, notes=(note, *finding.notes))
            result = repaired(finding, trial, outcome)
        if not result.correction:
            return result
        tail = len(result.printed) - trial.offset - len(trial.formula.text)
        right = result.correction[trial.offset : len(result.correction) - tail]
        self._mended[claim.id] = right
        if outcome.form is not None:
            return result
        # Then the correction is all that is known of the right formula.
        return with_derived(result, right, as_text(read(right, trial.table).tree))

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


def _blank(claim: Claim, relation: Relation | None) -> Finding:
    shown = relation or claim.printed
    in_source = relation if relation and relation.file else None
    return Finding(
        id=claim.id,
        verdict="undecided",
        printed=shown.text if shown else "",
        label=in_source.label if in_source and not claim.place.find else claim.place.label,
        line=in_source.line if in_source else None,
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
