"""The paper's two figures from the user's data, with the density and the memory of |dX|."""

import io
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ousv_sym import kernels
from ousv_sym._errors import InputError
from ousv_sym._files import write_atomic
from ousv_sym.runtime.arrays import Floats
from ousv_sym.runtime.estimation.comparison import clustering, leverage_alone, parameters_of
from ousv_sym.runtime.estimation.fitting import Estimate, Fit
from ousv_sym.runtime.estimation.moments import lagged_mean
from ousv_sym.runtime.estimation.report import TITLES

_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")
_COLOURS = {"data": "#222222", "paper": "#d55e00", "absolute": "#0072b2", "constant": "#888888"}
_DAYS_SHOWN = 1000


def image_format(path: Path) -> str:
    if (suffix := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"--plot: {path} must end in one of .{', .'.join(_FORMATS)}")
    return suffix


def save(fit: Fit, title: str, path: Path) -> None:
    image = io.BytesIO()
    draw(fit, title).savefig(image, format=image_format(path), dpi=100)
    write_atomic(path, image.getvalue())


def draw(fit: Fit, title: str) -> Figure:
    figure = Figure(figsize=(12, 8.5), layout="constrained")
    # Matplotlib's own font ends after Latin, Greek and Cyrillic.
    drawable = "".join(c for c in title if c.isprintable() and c < "\u0500")
    figure.suptitle(drawable.strip(" ,"), parse_math=False)
    above, below = figure.subfigures(2, 1, squeeze=False, height_ratios=[1, 1.15]).flat
    leverage, memory, density = above.subplots(1, 3)
    _leverage(leverage, fit)
    _memory(memory, fit)
    _density(density, fit)
    _paths(list(below.subplots(3, 1, sharex=True, sharey=True)), fit)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    figure.legend(*density.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _curves(axes: Axes, fit: Fit, x: Floats, curve: Callable[[Estimate], Floats]) -> None:
    for method, estimate in fit.estimates.items():
        if estimate:
            axes.plot(x, curve(estimate), color=_COLOURS[method], label=TITLES[method], zorder=3)


def _points(axes: Axes, x: Floats, y: Floats) -> None:
    axes.plot(x, y, ".", color=_COLOURS["data"], markersize=4, label="Data")


def _leverage(axes: Axes, fit: Fit) -> None:
    r, lags = fit.returns, np.arange(-(fit.lags // 2), fit.lags + 1)
    lags = lags[lags != 0]  # there it is the third moment, and no correlation
    values = np.array([lagged_mean(r * r, r, lag) for lag in lags]) / fit.variance**2
    axes.axhline(0, color=_COLOURS["constant"], linewidth=0.8)
    _points(axes, lags.astype(float), values)
    tau = np.linspace(0, fit.lags, 200)
    _curves(axes, fit, tau, lambda estimate: kernels.leverage(tau, **parameters_of(estimate)))
    absolute = fit.estimates["absolute"]
    if absolute and not fit.estimates["paper"] and (alone := leverage_alone(fit, absolute)):
        label = "fitted to these points:\nα = {alpha:.2g}, ρ = {rho:.2f}".format(**alone)
        curve = kernels.leverage(tau, **alone)
        lines = axes.plot(tau, curve, "--", color=_COLOURS["paper"], label=label)
        axes.legend(handles=lines, loc="lower right", fontsize="small")
    axes.set(
        title="Leverage function",
        xlabel="lag τ (days)",
        ylabel="E[dX(t+τ)² dX(t)] / Var[dX]²",
    )


def _memory(axes: Axes, fit: Fit) -> None:
    size, lags = np.abs(fit.returns) - np.abs(fit.returns).mean(), np.arange(1.0, fit.lags + 1)
    axes.axhline(0, color=_COLOURS["constant"], linewidth=0.8)
    _points(axes, lags, np.array([lagged_mean(size, size, int(n)) for n in lags]) / fit.variance)
    _curves(axes, fit, lags, lambda estimate: clustering(lags, estimate))
    axes.set(
        title="Memory of the volatility",
        xlabel="lag τ (days)",
        ylabel="Cov[|dX(t+τ)|, |dX(t)|] / Var[dX]",
    )


def _density(axes: Axes, fit: Fit) -> None:
    r, deviation = fit.returns, fit.variance**0.5
    # Bins widen in the tails, where returns are few.
    ends = np.arcsinh(np.array([r.min(), r.max()]) / deviation) * 1.01
    edges = deviation * np.sinh(np.linspace(ends[0], ends[1], int(2 * r.size ** (1 / 3)) + 2))
    heights = np.histogram(r, edges, density=True)[0]
    middles, seen = (edges[1:] + edges[:-1]) / 2, heights > 0
    # The axis is in per cent, and so is the unit of the density.
    _points(axes, 100 * middles[seen], heights[seen] / 100)
    x = np.union1d(np.linspace(edges[0], edges[-1], 300), middles)
    _curves(axes, fit, 100 * x, lambda estimate: np.asarray(estimate.model.pdf(x, 1)) / 100)
    normal = np.exp(-(x**2) / (2 * fit.variance)) / np.sqrt(2 * np.pi * fit.variance)
    axes.plot(100 * x, normal / 100, "--", color=_COLOURS["constant"], label="Constant volatility")
    axes.set(
        title="Density of daily returns",
        xlabel="return (%)",
        ylabel="density (per %)",
        yscale="log",
        ylim=(heights[seen].min() / 3000, heights.max() / 30),
    )


def _paths(rows: list[Axes], fit: Fit) -> None:
    real = fit.returns[-_DAYS_SHOWN:]
    method, estimate = next((method, e) for method, e in fit.estimates.items() if e)
    rng = np.random.default_rng(0)
    simulated = np.diff(estimate.model.simulate(real.size, real.size, seed=rng).x[0])
    series = {
        "data": (f"Data: the last {real.size:,} daily returns", real),
        method: (f"Simulated: {TITLES[method].lower()}", simulated),
        "constant": ("Simulated: constant volatility", rng.normal(0, fit.variance**0.5, real.size)),
    }
    for axes, (name, (title, returns)) in zip(rows, series.items(), strict=True):
        axes.plot(100 * returns, color=_COLOURS[name], linewidth=0.6)
        axes.set_title(title, loc="left", fontsize="medium")
        axes.set(ylabel="return (%)", xmargin=0.01)
    rows[-1].set_xlabel("day")
