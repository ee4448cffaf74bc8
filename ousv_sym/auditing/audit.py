"""Audit a paper: a finding for each of its claims."""

import os
from collections.abc import Callable, Iterable, Sequence

from ousv_sym._bundle import bundled
from ousv_sym._errors import InputError
from ousv_sym.auditing.claims import Claim, read_claims
from ousv_sym.auditing.examiner import Examiner
from ousv_sym.auditing.findings import Audit, Unclaimed
from ousv_sym.auditing.locating import locate
from ousv_sym.auditing.scope import Context
from ousv_sym.auditing.source.document import read_source
from ousv_sym.reading.toml_file import check_keys

DEFAULT_PAPER = ("paper_checks", "masoliver_perello_2002")
File = str | os.PathLike[str]


def audit(claims: File | None = None, tex: File | None = None, only: Iterable[str] = ()) -> Audit:
    """Check a paper's formulas against those derived from its SDEs.

    ``claims`` is a claims file; by default, that of Masoliver and Perelló (2002). With ``tex``, the
    formulas are taken from that LaTeX source. ``only`` picks claims by id or by label.
    """
    return run_audit(claims, tex, only, iter)


def run_audit(
    claims: File | None,
    tex: File | None,
    only: Iterable[str],
    track: Callable[[Sequence[Claim]], Iterable[Claim]],
) -> Audit:
    """The same, with ``track`` to show progress through the claims."""
    paper = read_claims(bundled(*DEFAULT_PAPER) if claims is None else claims)
    wanted = dict.fromkeys([only] if isinstance(only, str) else only)
    names = [name for x in paper.claims for name in (x.id, x.place.label) if name]
    check_keys(wanted, dict.fromkeys(names), "claim")
    chosen = [x for x in paper.claims if not wanted or {x.id, x.place.label} & set(wanted)]
    unclaimed: tuple[Unclaimed, ...] = ()
    if tex is None:
        relations = {claim.id: claim.printed for claim in paper.claims if claim.printed}
        for claim in chosen:
            if claim.id not in relations:
                raise InputError(f"{claim.origin}: it has no 'printed', so the audit needs --tex")
    else:
        relations, unclaimed = locate(paper.claims, read_source(tex))
        if not (relations or unclaimed):
            raise InputError(f"{tex} holds no displayed formula")
    examiner = Examiner(Context(paper, relations))
    findings = tuple(map(examiner.finding, track(chosen)))
    return Audit(paper.title, findings, () if wanted else unclaimed)
