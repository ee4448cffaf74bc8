# %% [markdown]
# # 7. Tails
#
# Under a normal law, a monthly loss of six standard deviations has one chance in a billion. On a
# logarithmic scale that density is a parabola, and ours falls along two nearly straight lines.
# **How steep are they?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.optimize import brentq

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
dow = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}  # the paper's, in days
model, days = ousv_sym.OUSV(**dow), 20
x, variance = np.linspace(-0.8, 0.5, 131), ousv_sym.kernels.kappa2(days, **dow)

_, ax = plt.subplots(figsize=(7, 3.5))
ax.semilogy(x, model.pdf(x, days), label="the model")
ax.semilogy(x, np.exp(-(x**2) / (2 * variance)) / np.sqrt(2 * np.pi * variance), label="normal")
ax.set(xlabel="return $X$ after 20 days", ylabel="density", ylim=(1e-10, 30))
ax.legend()
plt.tight_layout()

# %% [markdown]
# ## Where the moment generating function explodes
#
# If the density falls as $e^{-rx}$, then $M(u) = E[e^{uX}]$ is finite for $u < r$ and infinite
# beyond. So the rate of the right tail is the first $u > 0$ at which $M$ explodes, and that of the
# left tail comes from $u < 0$.
#
# $M$ is the $\varphi$ of lesson 5 at $\omega = -iu$. There we found
#
# $$A = \frac{\omega^2}{2}\,\frac{\sinh\eta t}{\eta\cosh\eta t + \zeta\sinh\eta t}, \qquad
# \varphi = \frac{e^{\,\cdots}}{\sqrt{1 + k^2A/\alpha}},$$
#
# written here with hyperbolic functions. For real $u$ everything in them is real but $\eta$:

# %%
alpha, k, t, gamma = sp.symbols("alpha k t gamma", positive=True)
u, rho, omega, zeta, eta = sp.symbols("u rho omega zeta eta")

A = omega**2 / 2 * sp.sinh(eta * t) / (eta * sp.cosh(eta * t) + zeta * sp.sinh(eta * t))
zeta_u = (alpha - sp.I * omega * rho * k).subs(omega, -sp.I * u)
eta_squared = (zeta_u**2 + k**2 * omega**2).subs(omega, -sp.I * u)
display(sp.Eq(eta**2, eta_squared))

# %% [markdown]
# For large $|u|$ this turns negative. Then $\eta = i\gamma$, the hyperbolic functions become
# sines and cosines, and denominators can reach zero.
#
# $A$ is negative now: a high starting volatility makes $e^{uX}$ large. The average over the start
# diverges once $e^{-A\sigma_0^2}$ outgrows the stationary density $e^{-\alpha\sigma_0^2/k^2}$, that
# is, at $1 + k^2A/\alpha = 0$. This happens before $A$ itself blows up.

# %%
margin = (1 + k**2 * A / alpha).subs({omega: -sp.I * u, eta: sp.I * gamma})
condition = sp.collect(sp.numer(sp.cancel(margin)), sp.sin(gamma * t))
display(sp.Eq(condition, 0))

# %% [markdown]
# No formula solves this for $u$, so we walk outwards from 0 to the first change of sign. Dividing
# by $\gamma$ removes the false root at $\gamma = 0$, and keeps the function real on both sides of
# it.

# %%
values = {s: dow[s.name] for s in (alpha, k, rho)} | {t: days}
explicit = (condition / gamma).subs({gamma: sp.sqrt(-eta_squared), zeta: zeta_u}).subs(values)
evaluate = sp.lambdify(u, explicit)


def tail_rate(side):
    def sign(rate):
        return evaluate(side * rate + 0j).real

    beyond = next(rate for rate in range(1, 1000) if sign(rate) * sign(0) < 0)
    return brentq(sign, beyond - 1, beyond)


rates = tail_rate(-1), tail_rate(+1)
print(f"The left tail falls at the rate {rates[0]:.2f}, the right at {rates[1]:.2f}.")

# %% [markdown]
# With $\rho < 0$ a fall raises the volatility, which allows a further fall. So losses have the
# heavier tail.
#
# ## Does the engine agree?

# %%
names = ["zeta = alpha - i*omega*rho*k", "eta = sqrt(zeta^2 + k^2*omega^2)"]
assert ousv_sym.check("riccati(X, A)", str(A), where=names).holds
assert np.allclose(rates, model.tail_rates(days), rtol=1e-8)
print("The engine confirms A and both rates.")

# %% [markdown]
# ## A tempting short cut
#
# The paper reasons that large $x$ goes with small $\omega$. It expands $\varphi$ to order
# $\omega^2$, as $1/(1 - 2ia\omega + b\omega^2)$ with $a = \rho kt/4$ and
# $b = k^2t(2 - \rho^2\alpha t)/8\alpha$, and takes the rates from the poles of that. But two terms
# at $\omega = 0$ know only the mean and the variance. They cannot tell where a function explodes,
# far from 0.

# %%
a, b = rho * k * t / 4, k**2 * t * (2 - rho**2 * alpha * t) / (8 * alpha)
poles = sp.solve((1 - 2 * sp.I * a * omega + b * omega**2).subs(omega, -sp.I * u).subs(values), u)
printed = [abs(float(pole)) for pole in sorted(poles)]
for side, theirs, ours in zip(("left", "right"), printed, rates, strict=True):
    print(f"{side}: the paper has {theirs:.1f} for {ours:.1f}, {theirs / ours - 1:.0%} too steep")

# %% [markdown]
# ## Does the simulation agree?
#
# On the left are the odds of a loss, simulated and computed from $\varphi$. They agree as far as
# 400,000 paths can see. On the right is the local slope of the log density, which creeps up to our
# rate only at losses far beyond any simulation. A rate tells how a tail ends, and is no way to
# price a risk at five standard deviations.

# %%
ends = model.simulate(days, 20, 400_000, seed=7, ends_only=True).x[:, -1]
losses = np.linspace(0.02, 0.34, 17)
simulated = np.array([np.mean(ends < -loss) for loss in losses])
derived = model.cdf(-losses, days)
far = np.geomspace(0.05, 50, 60)
slope = (model.logpdf(-far, days) - model.logpdf(-1.001 * far, days)) / (0.001 * far)

_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5))
left.semilogy(losses, derived, label="derived")
left.semilogy(losses, simulated, "k.", label="simulated")
left.set(xlabel="loss", ylabel="probability of a greater loss")
left.legend()
right.semilogx(far, slope, label="local slope")
right.axhline(rates[0], color="black", linestyle="--", label="our rate")
right.axhline(printed[0], color="tab:red", linestyle=":", label="the paper's rate")
right.set(xlabel="loss", ylabel="steepness of the left tail")
right.legend()
plt.tight_layout()

assert np.all(abs(simulated - derived) < 4 * np.sqrt(derived / ends.size))
assert abs(slope[-1] / rates[0] - 1) < 0.05

# %% [markdown]
# ## Exercises
#
# The paper's $1/(1 - 2ia\omega + b\omega^2)$ is not even right near $\omega = 0$. It has lost a
# factor $\exp(im\omega - v\omega^2/2)$. Expand its logarithm to find the mean and the variance that
# it gives to $X$.
#
# **1.** Its mean is $2a$. Which $m$ puts that right?

# %% tags=["exercise"]
answer_1 = ""
if answer_1:
    print(ousv_sym.check("E[X]", "2*a + m", where=[f"a = {a}", f"m = {answer_1}"]).verdict)

# %% [markdown]
# **2.** Which $v$ puts the variance right? At the paper's parameters, which share of the variance
# had been lost?

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    terms = [f"a = {a}", f"b = {b}", f"v = {answer_2}"]
    print(ousv_sym.check("Var[X]", "4*a^2 + 2*b + v", where=terms).verdict)

# %% tags=["script-only"]
plt.show()
