# %% [markdown]
# # 1. Itô's lemma and the zero-mean return
#
# These lessons follow J. Masoliver and J. Perelló, "A correlated stochastic volatility model
# measuring leverage and other stylized facts" (2002), which we call *the paper*. We take two
# stochastic differential equations from it and derive all the rest. A price $S$ moves with a
# volatility $\sigma$ that is itself random:
#
# $$\frac{dS}{S} = \mu\,dt + \sigma\,dW_1, \qquad
# d\sigma = -\alpha(\sigma-\theta)\,dt + k\,dW_2, \qquad dW_1\,dW_2 = \rho\,dt.$$
#
# With $\mu = 0$ the price is a fair game: on average, no step gains or loses anything.
# **Why, then, do most of its paths lose money?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %% [markdown]
# To simulate, read the equations as a recipe. Over a short time $dt$, each $dW$ is a normal
# variable with mean 0 and variance $dt$. Here are ten years of 10,000 prices.


# %%
def simulate(alpha, theta, k, rho, times, paths, rng):
    """Prices and volatilities by Euler steps, a row for each time."""
    step = times[1] - times[0]
    price, vol = np.ones((times.size, paths)), np.full((times.size, paths), theta)
    for n in range(times.size - 1):
        dw1, other = rng.normal(0, np.sqrt(step), (2, paths))
        dw2 = rho * dw1 + np.sqrt(1 - rho**2) * other
        price[n + 1] = price[n] * (1 + vol[n] * dw1)
        vol[n + 1] = vol[n] - alpha * (vol[n] - theta) * step + k * dw2
    return price, vol


years = np.linspace(0, 10, 401)
price, vol = simulate(2.0, 0.3, 0.2, -0.6, years, 10_000, np.random.default_rng(1))
print(f"{np.mean(price[-1] < 1):.0%} of the prices end below their start")

_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(years, price[:, :40], color="0.8", linewidth=0.6)
ax.plot(years, price.mean(axis=1), label="mean")
ax.plot(years, np.median(price, axis=1), label="median")
ax.set(xlabel="years", ylabel="price", ylim=(0, 3))
ax.legend()
plt.tight_layout()

# %% [markdown]
# ## Itô's lemma
#
# The size of $dW$ is $\sqrt{dt}$. Its square is thus as large as $dt$, and ordinary calculus,
# which drops all squares, loses a term. Summed over many steps, $dW^2$ adds up to the elapsed
# time with no randomness left. That gives a multiplication table,
#
# $$dW_1^2 = dW_2^2 = dt, \qquad dW_1\,dW_2 = \rho\,dt, \qquad dW\,dt = dt^2 = 0,$$
#
# and Itô's lemma is Taylor's formula to second order, with this table applied.

# %%
S, sigma, X, mu, rho, theta = sp.symbols("S sigma X mu rho theta")
alpha, k, t = sp.symbols("alpha k t", positive=True)
dt, dW1, dW2 = sp.symbols("dt dW_1 dW_2")

moves = {
    S: S * (mu * dt + sigma * dW1),
    sigma: -alpha * (sigma - theta) * dt + k * dW2,
    X: sigma * dW1,  # the zero-mean return, met below
}
table = {dt: dt, dW1: dW1, dW2: dW2, dW1**2: dt, dW2**2: dt, dW1 * dW2: rho * dt}


def ito(f):
    """The change of f over one step."""
    first = sum(f.diff(a) * moves[a] for a in moves)
    second = sum(f.diff(a, b) * moves[a] * moves[b] for a in moves for b in moves) / 2
    terms = sp.expand(first + second).as_coefficients_dict(dt, dW1, dW2)
    change = sum(factor * table.get(product, 0) for product, factor in terms.items())
    return sp.collect(change, [dt, dW1, dW2])


display(sp.Eq(sp.Function("d")(sp.log(S)), ito(sp.log(S))))

# %% [markdown]
# There is the answer. The logarithm drifts at $\mu - \sigma^2/2$, less than $\mu$: a gain and a
# loss of 10% leave you 1% down. The median follows the logarithm and sinks, while a few very
# lucky paths hold the mean up.
#
# ## The zero-mean return
#
# It is easier to work with a return that has no drift at all. Define $X$ by $X(0) = 0$ and
# $dX = dS/S - \mu\,dt = \sigma\,dW_1$. The volatility is known before the step is drawn, so
# every step has mean zero, and $E[X] = 0$. For the variance, apply the lemma to $X^2$.

# %%
display(sp.Eq(sp.Function("d")(X**2), ito(X**2)))

# %% [markdown]
# Averaging removes each $dW$ term and leaves the drift, so $E[X^2]$ grows at the rate
# $E[\sigma^2]$. Once the volatility has settled, that rate is a constant.
#
# ## Does the engine agree?
#
# The *engine* is this package's own algebra, which knows nothing but the SDEs.
# `ousv_sym.check(quantity, formula)` has it derive a quantity, and holds a formula against that.
# Unless told otherwise, it starts the volatility in its settled, *stationary* law. In the model
# `schobel_zhu`, `X` stands for $\ln(S/S_0) - \mu t$.

# %%
variance_rate = ito(X**2).coeff(dt) / sigma**2
log_drift = (ito(sp.log(S)).coeff(dt) - mu) / sigma**2

assert ousv_sym.check("E[X]", "0").holds
assert ousv_sym.check("E[X^2]/E[sigma^2]", str(variance_rate * t)).holds
finding = ousv_sym.check("E[X]/E[sigma^2]", str(log_drift * t), model="schobel_zhu")
assert finding.holds
print(finding)

# %% [markdown]
# ## Does the simulation agree?
#
# The lemma speaks of each path, not only of averages: $\ln(S/S_0)$ should fall short of $X$ by
# half of $\int\sigma^2\,dt$.

# %%
zero_mean_return = np.sum(np.diff(price, axis=0) / price[:-1], axis=0)
shortfall = zero_mean_return - np.log(price[-1])
predicted = -float(log_drift) * np.sum(vol[:-1] ** 2, axis=0) * years[1]

error = shortfall - predicted
print(f"shortfall {shortfall.mean():.3f}, predicted {predicted.mean():.3f}")
print(f"on a single path they differ by about {error.std():.3f}, as the steps are finite")
assert abs(error.mean()) < 0.01
assert error.std() < 0.1 * shortfall.mean()

# %% [markdown]
# ## Exercises
#
# Type each answer between the quotes, as plain text (`k^2/(2*alpha)`) or as LaTeX in a raw
# string, and run the cell. You are after the verdict `proved`. If you are stuck, remove
# `.verdict`: the whole finding gives the answer away.
#
# **1.** The paper's first appendix writes $X = \ln(S/S_0) - \mu t + c\int_0^t\sigma^2\,dt'$, with
# $c = -1/2$. Which $c$ gives $X$ a mean of zero?

# %% tags=["exercise"]
answer_1 = ""
if answer_1:
    print(ousv_sym.check("-E[X]/(t*E[sigma^2])", answer_1, model="schobel_zhu").verdict)

# %% [markdown]
# **2.** Use `ito(X * sigma)` to find a differential equation for $E[X\sigma]$, and solve it. In
# the stationary law, $E[\sigma] = \theta$.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    print(ousv_sym.check("E[X*sigma]", answer_2).verdict)

# %% tags=["script-only"]
plt.show()
