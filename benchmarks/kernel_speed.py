"""Time cf_given beside pyfeng's hand-written one, and measure its memory and its import.

Needs the bench extra. Each time is the least of several runs, taken in turns.
"""

import subprocess
import sys
import time
import tracemalloc
from functools import partial

import numpy as np
import pyfeng

from ousv_sym import kernels

ours = partial(kernels.cf_given, sigma0=0.25, alpha=4, theta=0.2, k=0.3, rho=-0.6)
theirs = pyfeng.OusvFft(0.25, vov=0.3, rho=-0.6, mr=4, theta=0.2).logp_cf
IMPORT = """
import numpy, time
start = time.perf_counter()
import ousv_sym.kernels
print(time.perf_counter() - start)
"""


def least_times(runs, *jobs):
    def once(job):
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return np.min([[once(job) for job in jobs] for _ in range(runs)], axis=0)


def main():
    for t in (1.0, 0.1):  # at the shorter time, some of the points need the series
        for n, runs in ((128, 3000), (10**6, 7)):
            w = np.linspace(0, 50, n)
            mine, peer = least_times(runs, partial(ours, w, t), partial(theirs, w, t))
            print(
                f"t = {t}, n = {n:>9,}: {mine * 1e3:8.3f} ms, pyfeng {peer * 1e3:8.3f} ms, "
                f"{peer / mine:.2f} times as fast"
            )

    small, large = np.linspace(0, 50, 10**6), np.linspace(0, 50, 10**7)
    times = least_times(4, partial(ours, small, 1.0), partial(ours, large, 1.0))
    tracemalloc.start()
    result = ours(large, 1.0)
    extra = tracemalloc.get_traced_memory()[1] - result.nbytes
    print(
        f"n = 10,000,000: {times[1]:.2f} s, {times[1] / times[0]:.1f} times that for a tenth; "
        f"{extra / 1e6:.1f} MB beyond input and output"
    )

    imports = [float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(7)]
    print(f"import, after NumPy: {min(imports) * 1e3:.1f} ms")


if __name__ == "__main__":
    main()
