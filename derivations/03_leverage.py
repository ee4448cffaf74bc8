# %% [markdown]
# # 3. Correlated noise and leverage
#
# In stock markets a fall is followed by turbulent weeks, and a rise by calm ones. This is called
# the *leverage effect*. Yet turbulence says nothing of the direction that prices take next.
#
# Our model links price and volatility only by $dW_1\,dW_2 = \rho\,dt$, which is symmetric and
# lasts an instant. **How can that give an effect that lasts for weeks, and runs one way in time?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %% [markdown]
# From now on `ousv_sym.OUSV` does the simulating. These are the paper's parameters for the Dow
# Jones index, with time in days. We follow the volatility around a day with a large move.

# %%
dow = {"alpha": 0.05, "theta": 0.0119, "k": 0.0014, "rho": -0.58}
paths = ousv_sym.OUSV(**dow).simulate(t=400, steps=400, paths=4_000, seed=3)
returns = np.diff(paths.x, axis=1)

_, ax = plt.subplots(figsize=(7, 3.5))
days, offsets = np.arange(60, 340), np.arange(-60, 61)
for name, chosen in (("fall", returns[:, days] < -0.01), ("rise", returns[:, days] > 0.01)):
    path, day = np.argwhere(chosen)[::10].T  # a tenth of them is plenty
    around = [100 * paths.sigma[path, days[day] + offset].mean() for offset in offsets]
    ax.plot(offsets, around, label=f"{name} of over 1%")
ax.set(xlabel="days from the move", ylabel="mean volatility, % a day")
ax.legend()
plt.tight_layout()

# %% [markdown]
# Before the move the two curves are alike: high volatility makes a large move likelier, in either
# direction. On the day they part, and they take weeks to meet again.
#
# ## The leverage function
#
# The paper measures this by the correlation of a return with a later squared return:
#
# $$\mathcal L(\tau) = \frac{E[dX(t+\tau)^2\,dX(t)]}{\mathrm{Var}[dX(t)]^2}.$$
#
# Work backwards in time. First, the later $dX^2$ averages to $\sigma(t+\tau)^2\,dt$. Second,
# lesson 2 gives the mean of that square, $g(\sigma)$, from the volatility a time $\tau$ earlier.

# %%
sigma, theta, rho = sp.symbols("sigma theta rho", real=True)
alpha, k, tau, dt = sp.symbols("alpha k tau dt", positive=True)
dW1, dW2 = sp.symbols("dW_1 dW_2")

decay = sp.exp(-alpha * tau)
g = (theta + (sigma - theta) * decay) ** 2 + k**2 / (2 * alpha) * (1 - decay**2)
display(sp.Eq(sp.Function("g")(sigma), g))

# %% [markdown]
# Third, the step at time $t$. While the return is $\sigma\,dW_1$, the volatility is kicked by
# $k\,dW_2$, and $g$ changes by $g'\,k\,dW_2$. A lone $dW_1$ averages to zero, and the product of
# the two noises to $\rho\,dt$.

# %%
product = sp.expand(sigma * dW1 * (g + g.diff(sigma) * k * dW2) * dt)
given_sigma = product.subs(dW1 * dW2, rho * dt).subs(dW1, 0)
display(sp.factor(given_sigma))

# %% [markdown]
# Last, average over the stationary law of $\sigma$. The variance of $dX$ is $E[\sigma^2]\,dt$.


# %%
def stationary_mean(quadratic):
    moments = [1, theta, theta**2 + k**2 / (2 * alpha)]
    return sum(quadratic.coeff(sigma, n) * moment for n, moment in enumerate(moments))


leverage = sp.factor(stationary_mean(given_sigma) / (stationary_mean(sigma**2) * dt) ** 2)
display(sp.Eq(sp.Function("L")(tau), leverage))

# %% [markdown]
# The effect has the sign of $\rho$. It lasts because the volatility remembers each kick for a time
# $1/\alpha$. For $\tau < 0$, the unsquared return comes last. Its $dW_1$ is independent of all that
# went before, so the average is exactly zero: there is the arrow of time.
#
# ## Does the engine agree?

# %%
finding = ousv_sym.check("E[dX(t+tau)^2*dX(t)]/Var[dX(t)]^2", str(leverage))
assert finding.holds
assert ousv_sym.check("E[dX(t+tau)*dX(t)^2]", "0").holds
print(finding.verdict)

# %% [markdown]
# ## Does the simulation agree?
#
# The paths are independent, so the spread of their estimates gives a standard error. We have
# over a million days here. A century of the real index has 25,000, and about seven times the error.


# %%
def estimate(lag):
    by_path = np.mean(returns[:, days + lag] ** 2 * returns[:, days], axis=1) / returns.var() ** 2
    return by_path.mean(), by_path.std() / np.sqrt(by_path.size)


curve = sp.lambdify(tau, leverage.subs({s: dow[s.name] for s in (alpha, theta, k, rho)}))
lags, after = np.arange(-26, 60, 4), np.linspace(0, 60)
measured, errors = np.transpose([estimate(lag) for lag in lags])

_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot([-28, 0, *after], [0, 0, *curve(after)], label="derived")
ax.errorbar(lags, measured, 2 * errors, fmt="k.", label="simulated, ± 2 standard errors")
ax.set(xlabel=r"$\tau$, days", ylabel=r"$\mathcal{L}(\tau)$")
ax.legend()
plt.tight_layout()

assert np.all(abs(measured - np.where(lags > 0, curve(lags), 0)) < 4 * errors)

# %% [markdown]
# ## Exercises
#
# **1.** Take the same steps for $E[\sigma(t+\tau)\,dX(t)]$, with $\tau > 0$. The answer has a
# factor `dt`.

# %% tags=["exercise"]
answer_1 = ""
if answer_1:
    print(ousv_sym.check("E[sigma(t+tau)*dX(t)]", answer_1).verdict)

# %% [markdown]
# **2.** The paper estimates $\rho$ from `L`, the limit of $\mathcal L(\tau)$ as $\tau$ falls to 0.
# Express $\rho$ by `L`, `alpha`, `theta` and `nu`, where $\nu^2 = k^2/2\alpha\theta^2$.
#
# Then put in the paper's figures: `L` $=-12.5$, $\nu^2 = 0.18$, $\theta = 0.0119$ and
# $1/\alpha = 19.6$ days. Its table has $\rho = -0.58$. Can rounding explain what you get?

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    names = [f"L = {leverage.subs(tau, 0)}", "nu = k/(theta*sqrt(2*alpha))"]
    print(ousv_sym.check("rho", answer_2, where=names).verdict)

# %% tags=["script-only"]
plt.show()
