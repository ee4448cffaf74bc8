# %% [markdown]
# # 2. The Ornstein-Uhlenbeck process and its stationary law
#
# The volatility is pulled towards a level $\theta$ and shaken by noise:
#
# $$d\sigma = -\alpha(\sigma-\theta)\,dt + k\,dW_2.$$
#
# The noise never stops, so no path comes to rest. **What is it that settles, and how fast?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
p = {"alpha": 2.0, "theta": 0.3, "k": 0.2, "sigma0": 0.9}
years, step = np.linspace(0, 4, 801, retstep=True)
rng = np.random.default_rng(2)
vol = np.full((years.size, 5_000), p["sigma0"])
for n in range(years.size - 1):
    dw = rng.normal(0, np.sqrt(step), vol.shape[1])
    vol[n + 1] = vol[n] - p["alpha"] * (vol[n] - p["theta"]) * step + p["k"] * dw

_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(years, vol[:, :25], linewidth=0.6)
ax.axhline(p["theta"], color="black", linestyle="--", label=r"$\theta$")
ax.set(xlabel="years", ylabel=r"volatility $\sigma$")
ax.legend()
plt.tight_layout()

# %% [markdown]
# The paths forget their start $\sigma_0$ and fill a band of fixed width. It is their
# *distribution* that settles.
#
# ## Mean and variance
#
# By Itô's lemma, a function $f(\sigma)$ drifts at the rate
# $-\alpha(\sigma-\theta)f' + \tfrac12 k^2 f''$. The rest of $df$ averages to zero. For a power of
# $\sigma$ the drift holds that power and lower ones, so we can solve for the moments in turn.

# %%
sigma, sigma0, theta = sp.symbols("sigma sigma0 theta", real=True)
alpha, k, t, tau = sp.symbols("alpha k t tau", positive=True)
pull = -alpha * (sigma - theta)

m = sp.Function("m")
moments = [1]
for n in (1, 2):
    drift = sp.expand(pull * (sigma**n).diff(sigma) + k**2 / 2 * (sigma**n).diff(sigma, 2))
    averaged = sum(drift.coeff(sigma, j) * moment for j, moment in enumerate([*moments, m(t)]))
    equation = sp.Eq(m(t).diff(t), averaged)
    moments.append(sp.expand(sp.dsolve(equation, hint="1st_linear", ics={m(0): sigma0**n}).rhs))

mean = sp.collect(moments[1], sp.exp(-alpha * t))
variance = sp.expand(moments[2] - mean**2)
display(sp.Eq(sp.Symbol("mean"), mean))
display(sp.Eq(sp.Symbol("variance"), variance))

# %% [markdown]
# The start fades as $e^{-\alpha t}$, so $1/\alpha$ is the length of the volatility's memory. The
# variance grows until the pull balances the noise, at $k^2/2\alpha$.
#
# ## The stationary density
#
# The density $p(\sigma, t)$ obeys the Fokker-Planck equation $\partial_t p = -\partial_\sigma J$.
# It says that probability is conserved, and moves with a flux $J$ made of drift and diffusion.
# When $p$ no longer changes, $J$ is the same everywhere. It is zero far away, so it is zero.

# %%
density = sp.Function("p")(sigma)
flux = pull * density - k**2 / 2 * density.diff(sigma)
display(sp.Eq(flux, 0))

# %% [markdown]
# This gives $p'/p$, which we integrate from $\theta$. The total probability fixes the constant.

# %%
slope = sp.solve(flux, density.diff(sigma))[0] / density
shape = sp.exp(sp.factor(sp.integrate(sp.cancel(slope), (sigma, theta, sigma))))
total = sp.integrate(shape.subs(sigma, sigma + theta), (sigma, -sp.oo, sp.oo))
stationary = shape / total
display(sp.Eq(density, stationary))

# %% [markdown]
# It is the normal law with the mean and the variance found above. It lets $\sigma$ be negative,
# which does no harm: the size of the returns is $|\sigma|$.
#
# ## Memory
#
# To get $E[\sigma(t+\tau)\,\sigma(t)]$, average twice. Given $\sigma(t)$, the later value has the
# mean that we know. Then average over $\sigma(t)$, using the limits of the moments.

# %%
product = sp.expand(sigma * mean.subs({sigma0: sigma, t: tau}))
settled = [sp.sympify(moment).subs(sp.exp(-alpha * t), 0) for moment in moments]
correlation = sp.expand(sum(product.coeff(sigma, j) * settled[j] for j in range(3)))
display(sp.Eq(sp.Symbol("correlation"), correlation))

# %% [markdown]
# ## Does the engine agree?
#
# `start="given"` starts the volatility at the symbol `sigma0`.

# %%
assert ousv_sym.check("E[sigma]", str(mean), start="given").holds
assert ousv_sym.check("Var[sigma]", str(variance), start="given").holds
assert ousv_sym.check("pdf(sigma)", str(stationary)).holds
assert ousv_sym.check("E[sigma(t+tau)*sigma(t)]", str(correlation)).holds
print("The engine confirms all four.")

# %% [markdown]
# ## Does the simulation agree?

# %%
values = {alpha: p["alpha"], theta: p["theta"], k: p["k"], sigma0: p["sigma0"]}
centre, spread = sp.lambdify(t, [mean.subs(values), sp.sqrt(variance.subs(values))])(years)
grid = np.linspace(-0.1, 0.7, 200)

_, (left, right) = plt.subplots(1, 2, figsize=(9, 3.5))
left.fill_between(years, centre - spread, centre + spread, alpha=0.25, label="derived")
left.errorbar(years[::50], vol[::50].mean(1), vol[::50].std(1), fmt="k.", label="simulated")
left.set(xlabel="years", ylabel="mean ± standard deviation")
left.legend()
right.hist(vol[-1], bins=40, density=True, color="0.8", label="simulated")
right.plot(grid, sp.lambdify(sigma, stationary.subs(values))(grid), label="derived")
right.set(xlabel=r"$\sigma$ after four years", ylabel="density")
right.legend()
plt.tight_layout()

standard_error = spread[-1] / np.sqrt(vol.shape[1])
assert abs(vol[-1].mean() - centre[-1]) < 4 * standard_error
assert abs(vol[-1].std() - spread[-1]) < 4 * standard_error

# %% [markdown]
# ## Exercises
#
# **1.** The paper first prints the stationary density as
#
# $$\frac{1}{2\sqrt{\pi k^2/\alpha}}\,e^{-\alpha(\sigma-\theta)/k^2}.$$
#
# What is its integral? It has two faults. Mend both.

# %% tags=["exercise"]
answer_1 = r"\frac{1}{2\sqrt{\pi k^2/\alpha}} e^{-\alpha(\sigma-\theta)/k^2}"
print(ousv_sym.check("pdf(sigma)", answer_1).verdict)

# %% [markdown]
# **2.** In the stationary law no average changes, so the drift of every power of $\sigma$ averages
# to zero. Use that to find $E[\sigma^4]$ without an integral. Write `v` for $k^2/2\alpha$.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    print(ousv_sym.check("E[sigma^4]", answer_2, where=["v = k^2/(2*alpha)"]).verdict)

# %% [markdown]
# **3.** Large returns come in clusters. Find the covariance of $\sigma(t+\tau)^2$ and
# $\sigma(t)^2$, which measures that. How many time scales does it have?

# %% tags=["exercise"]
answer_3 = ""
if answer_3:
    quantity = "Cov[sigma(t+tau)^2, sigma(t)^2]"
    print(ousv_sym.check(quantity, answer_3, where=["v = k^2/(2*alpha)"]).verdict)

# %% tags=["script-only"]
plt.show()
