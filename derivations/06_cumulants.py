# %% [markdown]
# # 6. Cumulants and their limits
#
# Daily returns are far from normal, and returns over years are nearly so.
# **How fast does the normal law take over, and which departure from it lasts longest?**

# %%
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy import stats

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
dow = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}  # the paper's, in days
model, rng = ousv_sym.OUSV(**dow), np.random.default_rng(6)
samples = {
    days: model.simulate(days, 10 + days // 10, 100_000, seed=rng, ends_only=True).x[:, -1]
    for days in (1, 5, 25, 100, 400, 1600)
}

grid = np.linspace(-5, 5, 51)
_, axes = plt.subplots(1, 3, figsize=(9, 3), sharey=True)
for ax, days in zip(axes, (1, 25, 1600), strict=True):
    ax.hist(samples[days] / samples[days].std(), grid, density=True, log=True, color="0.8")
    ax.plot(grid, np.exp(-(grid**2) / 2) / np.sqrt(2 * np.pi), label="normal")
    ax.set(title=f"{days}-day returns", xlabel="$X$, in standard deviations", ylim=(1e-4, 1))
axes[0].set(ylabel="density")
axes[0].legend(loc="lower center")
plt.tight_layout()

# %% [markdown]
# The *cumulants* $\kappa_n$ measure what we see. They are the Taylor coefficients of
# $\ln\varphi = \sum_n \kappa_n u^n/n!$, with $u = i\omega$. For a normal law, all beyond the
# variance $\kappa_2$ are zero.
#
# ## First route: the series of ln φ
#
# SymPy needs minutes to expand the closed form of lesson 5. It is far quicker to expand the Riccati
# system: put $A = \sum_n A_n u^n$, likewise $B$ and $C$, and collect powers of $u$. Each
# coefficient then obeys $\dot y = -ry + f$, where $f$ is a known sum of terms $t^n e^{ct}$.

# %%
alpha, k, theta, nu, t = sp.symbols("alpha k theta nu t", positive=True)
rho, u, x, sigma = sp.symbols("rho u x sigma")
z = sp.Symbol("z")  # stands for exp(-alpha*t), which makes every result a polynomial


@cache
def response(r, n, m):
    """Solve y' = -r*alpha*y + t^n*z^m with y(0) = 0, integrating by parts."""
    if r == m:
        return t ** (n + 1) * z**m / (n + 1)
    lower = n * response(r, n - 1, m) if n else z**r
    return (t**n * z**m - lower) / ((r - m) * alpha)


def relax(r, source):
    terms = sp.Poly(sp.expand(source), t, z).terms()
    return sp.expand(sum(factor * response(r, n, m) for (n, m), factor in terms))


def order(n, series):
    return sp.expand(series).coeff(u, n)


A = B = C = sp.S.Zero
for n in range(2, 5):
    A += u**n * relax(2, order(n, -(u**2) / 2 + 2 * rho * k * u * A - 2 * k**2 * A**2))
    B += u**n * relax(1, order(n, 2 * alpha * theta * A + (rho * k * u - 2 * k**2 * A) * B))
    C += u**n * relax(0, order(n, k**2 * (A - B**2 / 2) + alpha * theta * B))

# %% [markdown]
# Now average over the start, as in lesson 5. $A$ and $B$ begin at $u^2$, so to reach $u^4$ we need
# $\ln\varphi$ only to second order in them. That is the mean of $-A\sigma_0^2 - B\sigma_0 - C$ plus
# half its variance. We show the results with the paper's $\nu^2 = k^2/2\alpha\theta^2$, the
# variance of the volatility over its squared mean.

# %%
v = k**2 / (2 * alpha)
a, b = order(2, A) * u**2, order(2, B) * u**2
log_phi = -A * (theta**2 + v) - B * theta - C + v * (2 * a * theta + b) ** 2 / 2 + (a * v) ** 2
kappa = {n: sp.factorial(n) * order(n, log_phi) for n in (2, 3, 4)}


def with_nu(expr):
    return sp.factor(expr.subs(k, nu * theta * sp.sqrt(2 * alpha)))


for n, cumulant in kappa.items():
    front, bracket = with_nu(cumulant).as_independent(t, z)
    tidy = front * sp.collect(bracket, z, sp.factor).subs(z, sp.exp(-alpha * t))
    display(sp.Eq(sp.Symbol(f"kappa_{n}"), tidy))

# %% [markdown]
# ## Second route: moments from the generator
#
# A long calculation deserves a second one, and this one needs no $\varphi$. The generator of
# lesson 4 turns $x^m\sigma^n$ into $-n\alpha$ times itself, plus monomials with a lower $m$, or the
# same $m$ and a lower $n$. So each moment obeys a linear equation fed by moments already known.


# %%
@cache
def moment(m, n):
    """E[X^m sigma^n], with sigma stationary."""
    f = x**m * sigma**n
    drift = -alpha * (sigma - theta) * f.diff(sigma) + k**2 / 2 * f.diff(sigma, 2)
    drift += sigma**2 / 2 * f.diff(x, 2) + rho * k * sigma * f.diff(x, sigma)
    earlier = sp.Poly(drift + n * alpha * f, x, sigma).as_dict()
    source = sum(factor * moment(*powers) for powers, factor in earlier.items())
    if m == 0:  # a moment of sigma alone stays constant
        return source / (n * alpha) if n else 1
    return relax(n, source)


by_moments = {2: moment(2, 0), 3: moment(3, 0), 4: moment(4, 0) - 3 * moment(2, 0) ** 2}
assert all(sp.expand(kappa[n] - by_moments[n]) == 0 for n in kappa)
print("The two routes give the same cumulants, exactly.")

# %% [markdown]
# ## Skewness, kurtosis and their limits
#
# The skewness $\gamma_1 = \kappa_3/\kappa_2^{3/2}$ measures asymmetry, and the excess kurtosis
# $\gamma_2 = \kappa_4/\kappa_2^2$ the weight of the tails. For $\alpha t \ll 1$ we keep the lowest
# power of $t$ in each cumulant. For $\alpha t \gg 1$ the exponentials die, and we keep the highest.

# %%
taylor = sum((-alpha * t) ** n / sp.factorial(n) for n in range(5))
short = {n: sp.expand(c.subs(z, taylor)).as_leading_term(t) for n, c in kappa.items()}
long = {n: sp.LT(c.subs(z, 0), t) for n, c in kappa.items()}


def shape(cumulants):
    return cumulants[3] / cumulants[2] ** sp.Rational(3, 2), cumulants[4] / cumulants[2] ** 2


for regime, cumulants in (("Short times:", short), ("Long times:", long)):
    print(regime)
    for n, gamma in enumerate(shape({n: with_nu(c) for n, c in cumulants.items()}), 1):
        display(sp.Eq(sp.Symbol(f"gamma_{n}"), gamma))

# %% [markdown]
# The shortest return is a normal variable of uncertain width: symmetric, but with heavy tails.
# Skewness needs time to build up, because a fall must first raise the volatility. In the end the
# kurtosis fades as $1/t$ and the skewness only as $1/\sqrt t$. The asymmetry lasts longest.
#
# ## Does the engine agree?

# %%
names = ["z = exp(-alpha*t)", "nu = k/(theta*sqrt(2*alpha))"]
for n, cumulant in kappa.items():
    assert ousv_sym.check(f"cumulant(X, {n})", str(cumulant), where=names).holds
skewness, kurtosis = shape(kappa)
assert ousv_sym.check("skewness(X)", str(skewness), where=names).holds
assert ousv_sym.check("kurtosis(X)", str(kurtosis), where=names).holds
print("The engine confirms all five.")

# %% [markdown]
# ## Does the simulation agree?
#
# The standard errors come from splitting each sample into 50 batches.

# %%
values = {s: dow[s.name] for s in (alpha, theta, k, rho)}
times, horizons = np.geomspace(0.5, 3000, 200), np.array(list(samples))
batches = np.reshape(list(samples.values()), (len(samples), 50, -1))
estimates = stats.skew(batches, axis=2), stats.kurtosis(batches, axis=2)


def curve(expr, at):
    return sp.lambdify(t, expr.subs(z, sp.exp(-alpha * t)).subs(values))(at) + 0 * at


_, axes = plt.subplots(1, 2, figsize=(9, 3.5))
for n, (ax, name) in enumerate(zip(axes, ("skewness", "excess kurtosis"), strict=True)):
    measured, errors = estimates[n].mean(axis=1), estimates[n].std(axis=1) / np.sqrt(50)
    assert np.all(abs(measured - curve(shape(kappa)[n], horizons)) < 4 * errors)
    ax.semilogx(times, curve(shape(kappa)[n], times), label="derived")
    ax.errorbar(horizons, measured, 2 * errors, fmt="k.", label="simulated")
    ax.set(xlabel="days", ylabel=name, ylim=ax.get_ylim())
    ax.plot(times, curve(shape(short)[n], times), ":", label="short times")
    ax.plot(times, curve(shape(long)[n], times), "--", label="long times")
axes[1].legend()
plt.tight_layout()

# %% [markdown]
# ## Exercises
#
# **1.** For long times the paper prints
#
# $$\gamma_2 \sim \frac{6\nu^2\,[\nu^2(1+4\rho^2) + 4(1+\rho^2)]}{(\nu^2+1)^2}\,\frac1{\alpha t}.$$
#
# One character is missing. Find it. At the paper's $\nu^2 = 0.18$ and $\rho = -0.58$, how large is
# the error? (The cell adds the terms that fade faster, so that the formula can be checked exactly.)

# %% tags=["exercise"]
answer_1 = "6*nu^2*(nu^2*(1 + 4*rho^2) + 4*(1 + rho^2))/((nu^2 + 1)^2*alpha*t)"
faster = (kappa[4] - long[4]) / kappa[2] ** 2
print(ousv_sym.check("kurtosis(X)", f"{answer_1} + {faster}", where=names).verdict)

# %% [markdown]
# **2.** A single step is $dX = \sigma\,dW_1$. Find its excess kurtosis from the moments of
# $\sigma$, in terms of `nu`. Which value can it never reach? The Dow's daily returns from 1900 to
# 2000 have about 20.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    print(ousv_sym.check("E[dX(t)^4]/E[dX(t)^2]^2 - 3", answer_2, where=names).verdict)

# %% tags=["script-only"]
plt.show()
