# %% [markdown]
# # 5. Solving the Riccati system
#
# Lesson 4 found that $E[e^{i\omega X}] = \exp(-A\sigma_0^2 - B\sigma_0 - C)$ for a volatility that
# starts at $\sigma_0$. With $\zeta = \alpha - i\omega\rho k$, and all three starting at 0,
#
# $$\dot A = \frac{\omega^2}{2} - 2\zeta A - 2k^2A^2, \qquad
# \dot B = 2\alpha\theta A - (\zeta + 2k^2A)B, \qquad
# \dot C = k^2\Bigl(A - \frac{B^2}{2}\Bigr) + \alpha\theta B.$$
#
# The first equation is not linear, yet its solutions look as tame as exponentials.
# **Is a linear equation hiding behind it?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
p = {"alpha": 2.0, "theta": 0.2, "k": 0.4, "rho": -0.6}
years = np.linspace(0, 1.5, 200)
_, ax = plt.subplots(figsize=(7, 3.5))
for w in (4, 8, 12):
    ax.plot(years, ousv_sym.kernels.riccati_a(w, years, **p).real, label=rf"$\omega = {w}$")
ax.set(xlabel="years", ylabel="real part of $A$")
ax.legend(loc="center right", bbox_to_anchor=(1, 0.75))
plt.tight_layout()

# %% [markdown]
# ## A, by linearisation
#
# The derivative of $\dot y/y$ is $\ddot y/y - (\dot y/y)^2$. It has a square of its own, and with
# $A = \dot y/(2k^2y)$ that square cancels the one in the equation.

# %%
alpha, k, t = sp.symbols("alpha k t", positive=True)
theta, omega, zeta, eta, lam = sp.symbols("theta omega zeta eta lambda")

y = sp.Function("y")(t)
ratio = y.diff(t) / (2 * k**2 * y)
riccati = ratio.diff(t) - (omega**2 / 2 - 2 * zeta * ratio - 2 * k**2 * ratio**2)
linear = sp.expand(2 * k**2 * y * riccati)
display(sp.Eq(linear, 0))

# %% [markdown]
# Its coefficients are constant, so $y = e^{\lambda t}$ solves it for two values of $\lambda$. We
# name the square root in them $\eta = \sqrt{\zeta^2 + k^2\omega^2}$, and trade $\omega^2$ for it.

# %%
without_omega = {omega**2: (eta**2 - zeta**2) / k**2}
with_omega = {(eta - zeta) * (eta + zeta): k**2 * omega**2}
characteristic = linear.subs(y, sp.exp(lam * t)).doit().subs(t, 0).subs(without_omega)
roots = sp.solve(characteristic, lam)
display(sp.Eq(lam, sp.FiniteSet(*roots), evaluate=False))

# %% [markdown]
# $A(0) = 0$ asks for $\dot y(0) = 0$, and the scale of $y$ cancels, so take $y(0) = 1$. In terms of
# $z = e^{-\eta t}$ all that follows is a ratio of polynomials, which SymPy is quick and sure with.
# We also keep $Y = y\,e^{\zeta t}$, for the next step.

# %%
z = sp.Symbol("z")
weights = sp.symbols("c1 c2")
general = sum(c * sp.exp(root * t) for c, root in zip(weights, roots, strict=True))
start = [general.subs(t, 0) - 1, general.diff(t).subs(t, 0)]
solution = general.subs(sp.solve(start, weights))


def in_z(expr):
    return sp.factor(sp.expand(expr).subs(sp.exp(eta * t), 1 / z))


Y = in_z(solution * sp.exp(zeta * t))
A = sp.factor(in_z(solution.diff(t) * sp.exp(zeta * t)) / (2 * k**2 * Y))
display(sp.Eq(sp.Symbol("Y"), Y))
display(sp.Eq(sp.Symbol("A"), A.subs(with_omega)))

# %% [markdown]
# ## B and C
#
# We have $\dot Y/Y = \zeta + 2k^2A$: just the bracket in the equation for
# $B$. That makes $Y$ its integrating factor, $\frac{d}{dt}(YB) = 2\alpha\theta\,YA$. To integrate
# over time, we look for a quadratic in $z$ over a known denominator, plus a multiple of $t$, and
# let SymPy match the coefficients. It would find none if the guess were wrong.


# %%
def integral(rate, denominator):
    """From time 0 to t, for a rational function of z."""
    q0, q1, q2, growth = unknowns = sp.symbols("q0 q1 q2 growth")
    fraction = (q0 + q1 * z + q2 * z**2) / denominator
    mismatch = sp.numer(sp.together(growth - eta * z * fraction.diff(z) - rate))
    (found,) = sp.linsolve([*sp.Poly(mismatch, z).coeffs(), q0 + q1 + q2], unknowns)
    found = dict(zip(unknowns, found, strict=True))
    return sp.factor(found[growth]) * t + sp.factor(fraction.subs(found))


B = sp.factor(integral(2 * alpha * theta * Y * A, z) / Y)
display(sp.Eq(sp.Symbol("B"), B.subs(with_omega)))

# %% [markdown]
# In $\dot C$, the term $k^2A = \dot y/2y$ integrates to $\frac12\ln y$ at sight. The rest is
# rational, with $Y^2$ below the line, so its integral has $Y$ there.

# %%
rest = integral(sp.factor(alpha * theta * B - k**2 * B**2 / 2), z * Y)
A, B, C = (part.subs(with_omega) for part in (A, B, (sp.log(Y) - zeta * t) / 2 + rest))
display(sp.Eq(sp.Symbol("C"), C))

# %% [markdown]
# ## Averaging over the start
#
# We cannot observe $\sigma_0$, so we average over its stationary law from lesson 2. That is one
# more Gaussian in $\sigma_0$. With the exponent written as $-a\sigma_0^2 - b\sigma_0 - c$,
# completing the square gives the integral $\sqrt{\pi/a}\,e^{b^2/4a - c}$.

# %%
sigma0, a_, b_, c_ = sp.symbols("sigma0 A B C")
exponent = a_ * sigma0**2 + b_ * sigma0 + c_ + alpha * (sigma0 - theta) ** 2 / k**2
a, b, c = sp.Poly(exponent, sigma0).all_coeffs()
normalisation = alpha / k**2  # the stationary density's own a
phi = sp.exp(sp.factor(b**2 / (4 * a) - c + c_) - c_) / sp.sqrt(sp.expand(a / normalisation))
display(sp.Eq(sp.Symbol("varphi"), phi))

# %% [markdown]
# ## Does the engine agree?
#
# `where` tells it what our abbreviations mean.

# %%
names = ["zeta = alpha - i*omega*rho*k", "eta = sqrt(zeta^2 + k^2*omega^2)", "z = exp(-eta*t)"]
for name, formula in (("A", A), ("B", B), ("C", C)):
    finding = ousv_sym.check(f"riccati(X, {name})", str(formula), where=names, start="given")
    assert finding.holds
    print(name, finding.verdict)

finding = ousv_sym.check("cf(X)", str(phi), where=[*names, f"A = {A}", f"B = {B}", f"C = {C}"])
assert finding.holds
print("phi", finding.verdict)

# %% [markdown]
# ## Does the simulation agree?
#
# The density of $X$ is the inverse Fourier transform of $\varphi$, and a plain sum is enough for
# it. We take a quarter of a year; lesson 8 shows what this formula does at longer times.

# %%
horizon = 0.25
omegas, spacing = np.linspace(0, 300, 601, retstep=True)
zetas = p["alpha"] - 1j * omegas * p["rho"] * p["k"]
etas = np.sqrt(zetas**2 + p["k"] ** 2 * omegas**2)
values = {alpha: p["alpha"], theta: p["theta"], k: p["k"], t: horizon}
parts = sp.lambdify((omega, zeta, eta, z), [part.subs(values) for part in (A, B, C)])
average = sp.lambdify((a_, b_, c_), phi.subs(values))
cf = average(*parts(omegas, zetas, etas, np.exp(-etas * horizon)))

ends = ousv_sym.OUSV(**p).simulate(horizon, 25, 100_000, seed=5, ends_only=True).x[:, -1]
counts, edges = np.histogram(ends, np.linspace(-0.7, 0.5, 121))
x, scale = (edges[1:] + edges[:-1]) / 2, ends.size * (edges[1] - edges[0])
density = np.trapezoid((cf * np.exp(-1j * np.outer(x, omegas))).real, dx=spacing) / np.pi

_, ax = plt.subplots(figsize=(7, 3.5))
ax.semilogy(x, density, label="derived")
ax.semilogy(x, counts / scale, "k.", markersize=3, label="simulated")
ax.set(xlabel="return $X$ after three months", ylabel="density")
ax.legend()
plt.tight_layout()

expected = density * scale
assert np.all(abs(counts - expected) < 5 * np.sqrt(expected))

# %% [markdown]
# ## Exercises
#
# **1.** The paper's second appendix gives the roots as $\lambda_\pm = m \pm \eta$ with $m = \zeta$,
# and from them
#
# $$A = \frac{\lambda_+\lambda_-\,(e^{\lambda_+t} - e^{\lambda_-t})}
# {2k^2\,(\lambda_-e^{\lambda_+t} - \lambda_+e^{\lambda_-t})},$$
#
# once the start is put in. For small $\omega$, $A$ must be small at all times. What does this one
# tend to as $t$ grows? Find the right $m$.

# %% tags=["exercise"]
answer_1 = "zeta"
formula = "a*b*(exp(a*t) - exp(b*t))/(2*k^2*(b*exp(a*t) - a*exp(b*t)))"
printed_roots = [f"m = {answer_1}", "a = m + eta", "b = m - eta"]
print(ousv_sym.check("riccati(X, A)", formula, where=[*names, *printed_roots]).verdict)

# %% [markdown]
# **2.** Options need the logarithm of the price, which by lesson 1 has the extra drift
# $-\sigma^2/2$. Follow that term through lesson 4: it only replaces $\omega^2$ by some $w$, in the
# equation for $A$ and so in $\eta$. Find $w$.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    changed = [f"w = {answer_2}", names[0], "eta = sqrt(zeta^2 + k^2*w)", names[2]]
    formula = str(A.subs(omega**2, sp.Symbol("w")))
    print(ousv_sym.check("riccati(X, A)", formula, where=changed, model="schobel_zhu").verdict)

# %% tags=["script-only"]
plt.show()
