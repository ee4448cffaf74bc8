"""The printed and the derived form along one variable, as an image that a page can embed."""

import base64
import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from ousv_sym.auditing.findings import Curve
from ousv_sym.auditing.reports.outline import printable

_SETTINGS: dict[Any, Any] = {
    "font.size": 11,
    "svg.fonttype": "path",
    "svg.hashsalt": "ousv-sym",  # the same audit gives the same file
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def plot_uri(curve: Curve) -> str:
    """An SVG image, as a data URI."""
    with matplotlib.rc_context(_SETTINGS):
        figure = Figure(figsize=(5.2, 2.9), layout="constrained")
        axes = figure.subplots()
        axes.plot(curve.x, curve.printed, "--", color="#b3261e", label="printed", zorder=3)
        axes.plot(curve.x, curve.derived, color="#1b6b3a", label="derived")
        axes.set_xscale("log" if curve.log_x else "linear")
        axes.set_xlabel(printable(curve.variable), parse_math=False)
        if curve.log_x and _spans_decades(curve):
            axes.set_yscale("log")
        else:
            axes.set_ylim(_view(curve, *axes.get_ylim()))
        axes.legend(frameon=False)
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode("ascii")


def _spans_decades(curve: Curve) -> bool:
    """Whether a logarithmic scale suits, as for a power law whose factor is wrong."""
    derived = [y for y in curve.derived if np.isfinite(y)]
    is_positive = not any(y <= 0 for y in (*curve.printed, *derived))
    return is_positive and max(derived, default=0) > 10 * min(derived, default=0)


def _view(curve: Curve, low: float, high: float) -> tuple[float, float]:
    """The vertical range: a printed form that runs away must not flatten the derived one."""
    derived = np.array(curve.derived)[np.isfinite(curve.derived)]
    printed = np.array(curve.printed)[np.isfinite(curve.printed)]
    if not derived.size or not (size := np.abs(derived).max()):
        return low, high
    near = printed[np.abs(printed) <= 3 * size]
    if near.size < max(printed.size / 4, 2):  # it is far off all along, and that is the picture
        return low, high
    shown = np.concatenate([derived, near])
    margin = 0.06 * (np.ptp(shown) or size)
    return shown.min() - margin, shown.max() + margin
