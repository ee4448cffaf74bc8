"""Hold generated code against mpmath on points of the box that certification does not use.

Usage: python benchmarks/kernel_accuracy.py [POINTS]
"""

import sys

import numpy as np

from ousv_sym import kernels
from ousv_sym.generating.certifying import Trial, emitted, naive_values
from ousv_sym.generating.generate import compose, load
from ousv_sym.generating.request import BOUND, Request, kernel_requests
from ousv_sym.generating.truth import Truth

SEED = 54321
HESTON = {
    "kappa2": "cumulant(X, 2)",
    "kappa3": "cumulant(X, 3)",
    "kappa4": "cumulant(X, 4)",
    "cf": "cf(X)",
}


def report(boxes, module, count):
    """Print the errors, and tell whether all are within their bounds."""
    print(f"{'':20}{'worst error':>12}{'conditioned':>12}{'naive worst':>12}{'naive over':>12}")
    holds = True
    for box in boxes:
        target = box.target
        points = box.sample(count, np.random.default_rng(SEED))
        trial = Trial(target, Truth(target), points)
        values, naive = (
            emitted(target, module)(*points.T),
            trial.errors(naive_values(target, points)),
        )
        conditioned = trial.worst(values)[0]
        holds &= conditioned <= BOUND
        print(
            f"{target.request.name:20}{trial.errors(values).max():12.1e}{conditioned:12.1e}"
            f"{naive.max():12.1e}{np.mean(naive > BOUND):12.1%}",
            flush=True,
        )
    return holds


def main(count):
    print(f"ousv_sym.kernels, {count:,} points each")
    _, boxes = compose([request for request in kernel_requests() if request.flat])
    holds = report(boxes, vars(kernels), count)
    for start in ("stationary", "given"):
        print(f"\nHeston, {start} start")
        text, boxes = compose([Request(*entry, "heston", start) for entry in HESTON.items()])
        holds &= report(boxes, load(text), count)
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 20_000))
