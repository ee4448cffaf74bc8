"""Time the density, options, simulation and fitting, beside pyfeng where it does the same job.

Needs the bench extra. Each figure is the least processor time of several runs, taken in turns.
"""

import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pyfeng

from ousv_sym import OUSV

PAPER = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
MODEL = OUSV(sigma0=0.25, alpha=4, theta=0.2, k=0.3, rho=-0.6)
PEER = {"sigma": 0.25, "vov": 0.3, "rho": -0.6, "mr": 4, "theta": 0.2}
PATHS, STEPS = 100_000, 100


def milliseconds(runs, *jobs):
    def once(job):
        start = time.process_time()
        job()
        return time.process_time() - start

    return 1e3 * np.min([[once(job) for job in jobs] for _ in range(runs)], axis=0)


def compare(name, runs, ours, theirs):
    mine, peer = milliseconds(runs, ours, theirs)
    print(f"{name}: {mine:.3g} ms, pyfeng {peer:.3g} ms, ratio {mine / peer:.2f}")


def distribution(t):
    model = OUSV(**PAPER)
    x, q = np.linspace(*model.ppf([1e-13, 1 - 1e-13], t), 1000), np.linspace(0.001, 0.999, 1000)
    pdf, ppf = milliseconds(9, lambda: model.pdf(x, t), lambda: model.ppf(q, t))
    print(f"1,000 points at {t} days: pdf {pdf:.0f} ms, ppf {ppf:.0f} ms")


def peer_simulator():
    return pyfeng.OusvMcTimeDisc(**PEER, n_path=PATHS, dt=1 / STEPS, rn_seed=1)


def peer_paths():
    simulator = peer_simulator()
    x, sigma = np.zeros((2, STEPS + 1, PATHS))
    sigma[0] = PEER["sigma"]
    for n in range(STEPS):
        sigma[n + 1], *averages = simulator.cond_states_step(1 / STEPS, sigma[n])
        x[n + 1] = x[n] + simulator.draw_log_return(1 / STEPS, sigma[n], sigma[n + 1], *averages)


def memory(steps):
    tracemalloc.start()
    MODEL.simulate(1, steps, PATHS, seed=1, ends_only=True)
    print(f"end points after {steps} steps: {tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB")
    tracemalloc.stop()


def fitting(rows):
    """The whole command, from the start of Python, by the clock."""
    ousv = [sys.executable, "-c", "from ousv_sym.cli.main import main; main()"]
    at = ",".join(f"{name}={value}" for name, value in PAPER.items())
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "prices.csv")
        options = ["--at", at, "--steps", str(rows), "--seed", "1", "-o", file]
        subprocess.run([*ousv, "simulate", *options], check=True)
        start = time.perf_counter()
        subprocess.run([*ousv, "fit", file], check=True, capture_output=True)
    print(f"ousv fit on {rows:,} rows: {time.perf_counter() - start:.1f} s")


def main():
    for t in (1, 20, 250, 2520):
        distribution(t)
    strikes = np.linspace(60, 150, 100)
    for days in (1, 5, 21, 252, 2520):
        compare(
            f"100 strikes at {days} days",
            200,
            lambda t=days / 252: MODEL.call(strikes, 100, t),
            lambda t=days / 252: pyfeng.OusvFft(**PEER).price(strikes, 100, t),
        )
    compare(
        "end points of 1e5 paths of 100 steps",
        7,
        lambda: MODEL.simulate(1, STEPS, PATHS, seed=1, ends_only=True),
        lambda: peer_simulator().cond_spot_sigma(1.0, PEER["sigma"]),
    )
    compare("the whole paths", 5, lambda: MODEL.simulate(1, STEPS, PATHS, seed=1), peer_paths)
    for steps in (100, 1000):
        memory(steps)
    for rows in (25_200, 252_000):
        fitting(rows)


if __name__ == "__main__":
    main()
