"""One audit, in the format asked for."""

import json

from ousv_sym._errors import InputError
from ousv_sym.auditing.findings import Audit


def render(audit: Audit, format: str = "text", width: int = 100, colour: bool = False) -> str:
    """The whole report. `width` and `colour` concern the text format only."""
    # Each format loads its own libraries, and only when it is wanted.
    match format:
        case "text":
            from ousv_sym.auditing.reports.text import render_audit

            return render_audit(audit, width, colour)
        case "json":
            return json.dumps(audit.to_dict(), indent=2) + "\n"
        case "markdown":
            from ousv_sym.auditing.reports.markdown import render_sheet

            return render_sheet(audit)
        case "html":
            from ousv_sym.auditing.reports.html import render_page

            return render_page(audit)
    raise InputError(f"unknown format {format!r}: choose text, json, markdown or html")
