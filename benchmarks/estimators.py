"""Bias and spread of both estimators on simulated prices, and how well the standard errors hold.

Usage: python benchmarks/estimators.py [SAMPLES]
"""

import sys

import numpy as np

from ousv_sym import OUSV, fit

NAMES = ("alpha", "theta", "k", "rho")
MODELS = {
    "paper's": OUSV(alpha=0.05, theta=0.0119, k=0.0014, rho=-0.58),
    "Dow's": OUSV(alpha=0.012, theta=0.0079, k=0.0011, rho=-0.43),
}


def row(model, estimates):
    """The median error and half the central 68% range, in per cent of the true value."""
    found = [estimate for estimate in estimates if estimate]
    cells, covered = [f"{len(found) / len(estimates):.0%}"], []
    for name in NAMES:
        true = getattr(model, name)
        values = np.array([getattr(estimate, name) for estimate in found])
        low, middle, high = 100 * np.quantile(values / true - 1, [0.16, 0.5, 0.84])
        cells.append(f"{middle:+.1f} ± {(high - low) / 2:.1f}")
        errors = np.array([estimate.standard_errors[name] for estimate in found])
        covered.append(np.mean((np.abs(values - true) < 2 * errors)[np.isfinite(errors)]))
    return [*cells, f"{100 * min(covered):.0f}-{max(covered):.0%}"]


def main(samples):
    print("| Parameters | Years | Method | Solved | α | θ | k | ρ | Within 2 errors |")
    print("|---" * 9 + "|")
    for title, model in MODELS.items():
        for years in (10, 100):
            paths = model.simulate(252 * years, 252 * years, samples, seed=years)
            fits = [fit(np.cumprod(np.append(1, 1 + np.diff(x)))) for x in paths.x]
            for method in ("paper", "absolute"):
                cells = row(model, [one.estimates[method] for one in fits])
                print("|", " | ".join([title, str(years), method, *cells]), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
