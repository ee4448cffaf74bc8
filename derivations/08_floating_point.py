# %% [markdown]
# # 8. From formula to floating point
#
# We have proved our formulas, and the paper's closed form for $\varphi$ is right too. Let us type
# it in as printed. **How can a proved formula give wrong numbers?**

# %%
import matplotlib.pyplot as plt
import mpmath
import numpy as np
import sympy as sp

import ousv_sym
from ousv_sym import kernels

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
alpha, theta, k, t = sp.symbols("alpha theta k t", positive=True)
omega, rho, sigma0, zeta, eta, z = sp.symbols("omega rho sigma0 zeta eta z")

cosh, sinh, square = sp.cosh(eta * t), sp.sinh(eta * t), (omega * alpha * theta) ** 2
Y = cosh + zeta / eta * sinh
A = omega**2 * sinh / (2 * eta * Y)
B = omega**2 * alpha * theta * (cosh - 1) / (eta**2 * Y)
rest = square * t / (2 * eta**2) - square * (2 * zeta * (cosh - 1) + eta * sinh) / (2 * eta**4 * Y)
printed = [A, B, (sp.log(Y) - zeta * t) / 2 + rest]

p = {"alpha": 4.0, "theta": 0.2, "k": 0.3, "rho": -0.6, "sigma0": 0.25}


def cf(forms, w, time):
    """exp(-A*sigma0^2 - B*sigma0 - C) in double precision, from formulas for A, B and C."""
    zetas = p["alpha"] - 1j * w * p["rho"] * p["k"]
    etas = np.sqrt(zetas**2 + p["k"] ** 2 * w**2)
    evaluate = sp.lambdify((omega, t, zeta, eta, z, alpha, theta), forms)
    with np.errstate(all="ignore"):
        a, b, c = evaluate(w, time, zetas, etas, np.exp(-etas * time), p["alpha"], p["theta"])
        return np.exp(-a * p["sigma0"] ** 2 - b * p["sigma0"] - c)


omegas = np.linspace(0, 5, 401)
_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(omegas, cf(printed, omegas, 10).real, color="tab:red")
ax.set(xlabel=r"$\omega$", ylabel=r"real part of $\varphi$ at $t = 10$")
plt.tight_layout()
print("At omega = 0.1 and t = 200 it gives", cf(printed, 0.1, 200))

# %% [markdown]
# A characteristic function is continuous and at most 1 in size. This one jumps, and at long times
# it is not a number. There are three ways to go wrong, and we have just met two.
#
# ## Branch cuts and overflow
#
# Both come from $Y = \cosh\eta t + (\zeta/\eta)\sinh\eta t$, which is close to a multiple of
# $e^{\eta t}$. In time it passes $10^{308}$, the largest double. And as $\eta$ is complex, it winds
# round the origin. The computer's logarithm jumps by $2\pi i$ at each turn, and since $C$ holds
# $\frac12\ln Y$, that flips the sign of $\varphi$.
#
# One step cures both. Take the factor $e^{\eta t}$ out by hand, and write all the rest in
# $z = e^{-\eta t}$, which is never larger than 1.


# %%
def in_z(expr):
    return sp.factor(expr.subs({cosh: (1 / z + z) / 2, sinh: (1 / z - z) / 2}))


D = sp.collect(sp.expand(in_z(Y) * z), z, sp.factor)
stable = [in_z(A), in_z(B), (sp.log(D) + (eta - zeta) * t) / 2 + in_z(rest)]
display(sp.Eq(sp.Symbol("D"), D))

# %% [markdown]
# Now $\ln Y = \eta t + \ln D$. The winding is all in $\eta t$, where no logarithm sees it, while
# $D$ keeps clear of the cut.
#
# ## Cancellation
#
# The third way is the quietest. Here is the third cumulant from lesson 6. For small $t$ it is of
# order $t^2$, but it is computed as a difference of terms of order 1. Each is rounded in its 16th
# digit, and those errors remain when the terms cancel.

# %%
s = sp.Symbol("s")  # alpha*t


def kappa3(bracket):
    """The cumulant, from a formula in s for exp(-s) - 1 + s."""
    once, twice = bracket.subs(s, alpha * t), bracket.subs(s, 2 * alpha * t)
    return 3 * rho * k / alpha**2 * (2 * theta**2 * once + k**2 / (4 * alpha) * twice)


bracket = sp.exp(-s) - 1 + s
display(sp.Eq(sp.Symbol("kappa_3"), kappa3(bracket)))

# %% [markdown]
# The cure is to let SymPy do the cancelling. The Taylor series is accurate just where the formula
# is not, so good code switches from one to the other.

# %%
series = sp.series(bracket, s, 0, 8).removeO()
display(series)

# %% [markdown]
# ## Does the engine agree?
#
# First, that our rewriting has changed nothing.

# %%
names = ["zeta = alpha - i*omega*rho*k", "eta = sqrt(zeta^2 + k^2*omega^2)", "z = exp(-eta*t)"]
for name, formula in zip("ABC", stable, strict=True):
    assert ousv_sym.check(f"riccati(X, {name})", str(formula), where=names).holds
assert ousv_sym.check("cumulant(X, 3)", str(kappa3(bracket))).holds

# %% [markdown]
# Then the numbers. `ousv_sym.kernels` is NumPy code that the engine wrote with rewrites like these.
# We judge all versions against 50 digits, and by the worst error: the mean would hide the failures.

# %%
dow = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
arguments, times = (t, alpha, theta, k, rho), np.geomspace(1e-8, 1e2, 150)
precise = sp.lambdify(arguments, kappa3(bracket), "mpmath")
with mpmath.workdps(50):
    exact = np.array([float(precise(*map(mpmath.mpf, (time, *dow.values())))) for time in times])

versions = {
    "as printed": sp.lambdify(arguments, kappa3(bracket))(times, **dow),
    "series": sp.lambdify(arguments, kappa3(series))(times, **dow),
    "kernels.kappa3": kernels.kappa3(times, **dow),
}
_, ax = plt.subplots(figsize=(7, 3.5))
for name, computed in versions.items():
    error = np.maximum(abs(computed / exact - 1), 1e-17)
    ax.loglog(dow["alpha"] * times, error, ".", markersize=4, label=name)
    print(f"{name}: worst relative error {error.max():.0e}")
ax.set(xlabel=r"$\alpha t$", ylabel=r"relative error of $\kappa_3$", ylim=(3e-18, 1e3))
ax.legend()
plt.tight_layout()

assert np.allclose(versions["kernels.kappa3"], exact, rtol=1e-13, atol=0)
assert np.allclose(cf(stable, omegas, 10), kernels.cf_given(omegas, 10, **p), rtol=0, atol=1e-12)
assert np.isclose(cf(stable, 0.1, 200), kernels.cf_given(0.1, 200, **p), rtol=1e-11)

# %% [markdown]
# ## Does the simulation agree?
#
# Paths know nothing of branch cuts, so they can settle which sign is right.

# %%
ends = ousv_sym.OUSV(**p).simulate(10, 100, 20_000, seed=8, ends_only=True).x[:, -1]
points = omegas[::16]
simulated = np.array([np.exp(1j * w * ends).mean() for w in points])

_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(omegas, cf(printed, omegas, 10).real, "--", color="tab:red", label="as printed")
ax.plot(omegas, cf(stable, omegas, 10).real, label="rewritten")
ax.plot(points, simulated.real, "k.", label="simulated")
ax.set(xlabel=r"$\omega$", ylabel=r"real part of $\varphi$ at $t = 10$")
ax.legend()
plt.tight_layout()

tolerance = 4 / np.sqrt(ends.size)
assert np.all(abs(cf(stable, points, 10) - simulated) < tolerance)
assert np.any(abs(cf(printed, points, 10) - simulated) > 10 * tolerance)

# %% [markdown]
# ## Exercises
#
# **1.** Our stable forms still hold $\eta - \zeta$, which cancels when $k\omega$ is small. Write
# it as $n/(\eta + \zeta)$, with no subtraction in $n$. Find $n$.

# %% tags=["exercise"]
answer_1 = ""
if answer_1:
    formula = "omega^2*(1 - z^2)/(2*(eta + zeta + z^2*n/(eta + zeta)))"
    print(ousv_sym.check("riccati(X, A)", formula, where=[*names, f"n = {answer_1}"]).verdict)

# %% [markdown]
# **2.** NumPy's `expm1(x)` gives $e^x - 1$ without cancellation. With `m` for $e^{-\alpha t} - 1$,
# write the variance of $\sigma(t)$ from a given start (lesson 2) so that it needs no other
# exponential, and keeps its digits as $t \to 0$.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    expm1 = ["m = exp(-alpha*t) - 1"]
    print(ousv_sym.check("Var[sigma]", answer_2, where=expm1, start="given").verdict)

# %% tags=["script-only"]
plt.show()
