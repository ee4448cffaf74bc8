"""One offline web page for an audit, and the pieces of it that a notebook shows."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from ousv_sym import __version__
from ousv_sym.auditing.findings import Audit, Curve, Finding
from ousv_sym.auditing.reports import outline
from ousv_sym.auditing.reports.mathml import typeset


def render_page(audit: Audit) -> str:
    """A whole document in ASCII, which runs no script and fetches nothing."""
    page = _templates().get_template("page.html").render(audit=audit, version=__version__)
    return page.encode("ascii", "xmlcharrefreplace").decode("ascii")


def render_cell(result: Audit | Finding) -> str:
    """A fragment for a notebook: one finding in full, or an audit's summary and failures."""
    audit, finding = (result, None) if isinstance(result, Audit) else (None, result)
    return _templates().get_template("cell.html").render(audit=audit, finding=finding)


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("ousv_sym.auditing.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals.update(outline=outline, typeset=typeset, plot=_plot)
    return templates


def _plot(curve: Curve) -> str:
    from ousv_sym.auditing.reports.plot import plot_uri  # Matplotlib takes a second to load

    return plot_uri(curve)
