"""Plot the error of the paper's formulas, typed in as printed, beside that of the kernels.

Usage: python benchmarks/kernel_error_plot.py docs/images/kernel-errors.png
"""

import sys

import numpy as np
from matplotlib.figure import Figure

from ousv_sym import derive, kernels

MODEL = {"sigma0": 0.25, "alpha": 4.0, "theta": 0.2, "k": 0.3, "rho": -0.6}
PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
FLOOR, CEILING = 1e-17, 1e2  # a value that is not finite is drawn at the ceiling


def printed_cf(omega, t, sigma0, alpha, theta, k, rho):
    """The equations svA, B, C and def of Masoliver and Perelló (2002), which are right."""
    eta = np.sqrt(alpha**2 - 2j * rho * k * alpha * omega + (1 - rho**2) * k**2 * omega**2)
    zeta = alpha - 1j * omega * rho * k
    cosh, sinh, square = np.cosh(eta * t), np.sinh(eta * t), (omega * alpha * theta) ** 2
    below = eta * cosh + zeta * sinh
    a = omega**2 / 2 * sinh / below
    b = omega**2 * alpha * theta / eta * (cosh - 1) / below
    c = (square / eta**2 + 1j * omega * rho * k - alpha) * t / 2
    c += np.log(cosh + zeta / eta * sinh) / 2
    c -= square / (2 * eta**3) * (2 * zeta * (cosh - 1) + eta * sinh) / below
    return np.exp(-a * sigma0**2 - b * sigma0 - c)


def printed_kappa4(t, alpha, theta, k, rho):
    """The equation cum4, which is right too."""
    x, r, nu2 = alpha * t, rho**2, k**2 / (2 * alpha * theta**2)
    e, e2 = np.exp(-x), np.exp(-2 * x)
    first = 2 * x + x * r * (6 + 4 * e) - (2 + 12 * r) * (1 - e) + r * (1 - e2)
    second = 2 * x + 8 * x * r * (1 + e2) - (1 - e2) * (1 + 8 * r)
    return k**2 * theta**2 * 3 / (2 * alpha**3) * (4 * first + nu2 * second)


def panel(axes, title, derivation, functions, name, values, fixed):
    exact = np.array([derivation.at(**fixed, **{name: x}) for x in values.tolist()])
    for label, function in zip(("as printed", "generated"), functions, strict=True):
        with np.errstate(all="ignore"):
            error = np.abs(function(**fixed, **{name: values}) / exact - 1)
        error = np.clip(np.nan_to_num(error, nan=CEILING), FLOOR, CEILING)
        axes.loglog(values, error, ".", markersize=3, label=label)
    axes.axhline(1e-13, color="gray", linewidth=0.6)
    axes.set(title=title, xlabel=name)


def main(path):
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    left, middle, right = figure.subplots(1, 3, sharey=True)
    cf = derive("cf(X)", start="given"), (printed_cf, kernels.cf_given)
    kappa4 = derive("cumulant(X, 4)"), (printed_kappa4, kernels.kappa4)
    omegas, times = np.linspace(0.1, 20, 250), np.geomspace(1e-8, 1e3, 250)
    panel(left, "φ at t = 10: the sign flips", *cf, "omega", omegas, MODEL | {"t": 10.0})
    left.set_xscale("linear")
    panel(middle, "φ at ω = 0.1: cosh overflows", *cf, "t", times[125:], MODEL | {"omega": 0.1})
    panel(right, "κ₄: terms cancel", *kappa4, "t", times, PAPER)
    left.set_ylabel("relative error")
    right.legend(markerscale=3)
    figure.savefig(path, dpi=90)


if __name__ == "__main__":
    main(sys.argv[1])
