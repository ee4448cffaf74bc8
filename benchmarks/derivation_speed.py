"""Time derivations and the audit from cold, each in a new process, and Heston's beside ajdmom.

    python benchmarks/derivation_speed.py

Imports are outside the clock, except for the audit, which is timed as a whole command.
"""

import subprocess
import sys
import time

OURS = "from ousv_sym.calculus.derive import derive"


def cold(setup, statement, runs=3):
    """The least time of a statement over several new processes."""
    program = (
        f"import time\n{setup}\nbegan = time.perf_counter()\n{statement}\n"
        "print(time.perf_counter() - began)"
    )
    command = [sys.executable, "-c", program]
    return min(float(subprocess.check_output(command).split()[-1]) for _ in range(runs))


def command_time(*arguments, runs=3):
    command = [sys.executable, "-c", "from ousv_sym.cli.main import main; main()", *arguments]
    times = []
    for _ in range(runs):
        began = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    return min(times)


def beside_ajdmom(title, ours, setup, theirs):
    mine, peer = cold(OURS, ours), cold(setup, theirs, runs=1)
    print(f"{title}: {mine:.2f} s, ajdmom {peer:.1f} s, {peer / mine:.1f} times faster")


if __name__ == "__main__":
    low = cold(OURS, "[derive(f'cumulant(X, {n})') for n in (2, 3, 4)]")
    print(f"kappa2 to kappa4: {low:.2f} s")
    twelfth = cold(OURS, "derive('cumulant(X, 12)')")
    print(f"kappa12: {twelfth:.2f} s")
    beside_ajdmom(
        "Heston, order 8, stationary",
        "derive('cumulant(X, 8)', 'heston')",
        "from ajdmom.mdl_1fsv.cmom import cmoment_y",
        "cmoment_y(8)",
    )
    beside_ajdmom(
        "Heston, order 10, given start",
        "derive('cumulant(X, 10)', 'heston', 'given')",
        "from ajdmom.mdl_1fsv.cond_cmom import cmoments_y_to",
        "cmoments_y_to(10)",
    )
    print(f"ousv audit: {command_time('audit'):.1f} s")
    print(f"ousv --help: {command_time('--help'):.2f} s")
