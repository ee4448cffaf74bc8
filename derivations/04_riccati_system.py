# %% [markdown]
# # 4. From the generator to the Riccati system
#
# Given the whole path of an independent volatility, the return $X$ would be normal. Mixing over
# the paths, and correlating the noises, bends it into something else.
# **How do we get at the whole distribution of $X$, and not just at a few moments?**

# %%
import matplotlib.pyplot as plt
import numpy as np
import sympy as sp
from scipy.integrate import solve_ivp

import ousv_sym

# %% tags=["script-only"]
display = sp.pprint  # a notebook has its own, which typesets

# %%
p = {"alpha": 2.0, "theta": 0.2, "k": 0.4, "rho": -0.6, "sigma0": 0.25}
ends = ousv_sym.OUSV(**p).simulate(t=1, steps=50, paths=50_000, seed=4, ends_only=True).x[:, -1]

grid, width = np.linspace(-1.3, 1, 200), ends.std()
_, ax = plt.subplots(figsize=(7, 3.5))
ax.hist(ends, bins=grid[::2], density=True, color="0.8", label="simulated")
normal = np.exp(-(grid**2) / (2 * width**2)) / np.sqrt(2 * np.pi * width**2)
ax.plot(grid, normal, label="normal, same variance")
ax.set(xlabel="return $X$ after one year", ylabel="density")
ax.legend()
plt.tight_layout()

# %% [markdown]
# ## The generator
#
# The drift that Itô's lemma gives to a function $f(x, \sigma)$ is a linear operator applied to
# $f$. It is called the *generator* $G$: each first derivative times a drift, and half of each
# second derivative times a covariance of the noises. All that follows comes from it.

# %%
x, sigma, theta, rho, omega = sp.symbols("x sigma theta rho omega", real=True)
alpha, k, t = sp.symbols("alpha k t", positive=True)

drift = sp.Matrix([0, -alpha * (sigma - theta)])
noise = sp.diag(sigma, k)
covariance = noise * sp.Matrix([[1, rho], [rho, 1]]) * noise.T


def generator(f):
    gradient = sp.Matrix([f.diff(x), f.diff(sigma)])
    return drift.dot(gradient) + (covariance * sp.hessian(f, (x, sigma))).trace() / 2


f = sp.Function("f")(x, sigma)
display(sp.Eq(sp.Symbol("Gf"), sp.expand(generator(f), deep=False)))

# %% [markdown]
# ## The backward equation
#
# Let $u(x, \sigma, t)$ be the mean of some function of $X(t)$, when the process starts from
# $(x, \sigma)$. To wait $t + dt$ is to take one step first and then wait $t$ from wherever it
# led. That step changes $u$ by $Gu\,dt$ on average. This is Kolmogorov's backward equation:

# %%
u = sp.Function("u")(x, sigma, t)
backward = sp.Eq(u.diff(t), generator(u))
display(backward)

# %% [markdown]
# ## The Fourier transform
#
# No coefficient depends on $x$, so choose the function $e^{i\omega X}$. Starting from $x$ only
# shifts $X$, hence $u = e^{i\omega x}\varphi(\sigma, t)$. Here $\varphi$ is the *characteristic
# function*, the Fourier transform of the density of $X$, and it determines that density. Each
# $\partial_x$ turns into $i\omega$.

# %%
phi = sp.Function("varphi")(sigma, t)
wave = sp.exp(sp.I * omega * x)
rate = sp.expand(generator(wave * phi) / wave)
transformed = sp.Eq(phi.diff(t), sp.collect(rate, phi.diff(sigma)))
display(transformed)

# %% [markdown]
# ## The ansatz
#
# The coefficients are at most quadratic in $\sigma$, and each derivative of a Gaussian brings down
# a factor linear in $\sigma$. So try $\varphi = \exp(-A\sigma^2 - B\sigma - C)$, with $A$, $B$ and
# $C$ functions of time. They start at 0, since $\varphi = 1$ at $t = 0$.
#
# What is left of the equation is a polynomial in $\sigma$, which must vanish power by power. The
# guess works because there are just three powers for our three unknowns.

# %%
A, B, C = (sp.Function(name)(t) for name in "ABC")
ansatz = sp.exp(-A * sigma**2 - B * sigma - C)
residual = (transformed.lhs - transformed.rhs).subs(phi, ansatz).doit()
powers = sp.Poly(sp.expand(residual / ansatz), sigma).all_coeffs()
assert len(powers) == 3

slopes = [sp.solve(power, y.diff(t))[0] for power, y in zip(powers, (A, B, C), strict=True)]
for y, slope in zip((A, B, C), slopes, strict=True):
    display(sp.Eq(y.diff(t), sp.collect(sp.expand(slope), y)))

# %% [markdown]
# One partial differential equation has become three ordinary ones. The first is quadratic in $A$:
# a *Riccati* equation. Once it is solved, the second is linear and the third is an integral.
#
# ## Does the engine agree?
#
# The engine has closed forms, which the next lesson derives. If they solve our equations, the two
# sides must agree wherever we look. One point is no proof, but a slip would hardly survive 30
# digits.

# %%
point = {name: sp.Float(value, 40) for name, value in (p | {"omega": 3}).items()}
closed = {}
for y in (A, B, C):
    expr = ousv_sym.derive(f"riccati(X, {y.name})", start="given").expr
    closed[y] = expr.subs({s: t if s.name == "t" else point[s.name] for s in expr.free_symbols})

values = {s: point[s.name] for s in (alpha, theta, k, rho, omega)}
for y, slope in zip((A, B, C), slopes, strict=True):
    ours, engine = slope.subs(values).subs(closed), closed[y].diff(t)
    assert abs(ours.subs(t, 1).evalf(40) - engine.subs(t, 1).evalf(40)) < 1e-30
    assert abs(closed[y].subs(t, 0).evalf(40)) < 1e-30
print("The engine's A, B and C start at 0 and meet our equations.")

# %% [markdown]
# ## Does the simulation agree?
#
# We need no closed form to use the system. Integrate it numerically, and compare $\varphi$ with the
# average of $e^{i\omega X}$ over the paths. A symmetric density would have no imaginary part.

# %%
del values[omega]
system = sp.lambdify((t, (A, B, C), omega), [slope.subs(values) for slope in slopes])
omegas = np.linspace(0, 14, 29)
solutions = [solve_ivp(system, (0, 1), [0j] * 3, args=(w,), rtol=1e-8).y[:, -1] for w in omegas]
derived = np.exp(-np.array(solutions) @ [p["sigma0"] ** 2, p["sigma0"], 1])
simulated = np.array([np.exp(1j * w * ends).mean() for w in omegas])

_, ax = plt.subplots(figsize=(7, 3.5))
ax.plot(omegas, derived.real, label="real part")
ax.plot(omegas, derived.imag, label="imaginary part")
ax.plot([*omegas, *omegas], [*simulated.real, *simulated.imag], "k.", label="simulated")
ax.set(xlabel=r"$\omega$", ylabel=r"$\varphi$")
ax.legend()
plt.tight_layout()

assert np.all(abs(simulated - derived) < 4 / np.sqrt(ends.size))

# %% [markdown]
# ## Exercises
#
# The method is not tied to this model. In Vasicek's, an interest rate obeys
# $dr = \kappa(\theta - r)\,dt + \sigma\,dW$ with a constant $\sigma$, and $dR = r\,dt$.
#
# **1.** Write down its generator, and try $E[e^{i\omega R}] = \exp(-Br - C)$, where $r$ is the
# starting rate. The equation for $B$ is linear. Solve it. (The imaginary unit is `i`.)

# %% tags=["exercise"]
answer_1 = ""
if answer_1:
    print(ousv_sym.check("riccati(R, B)", answer_1, model="vasicek", start="given").verdict)

# %% [markdown]
# **2.** Your $C$ is a quadratic in $\omega$. What does that say about the law of $R$? Read off its
# variance.

# %% tags=["exercise"]
answer_2 = ""
if answer_2:
    print(ousv_sym.check("Var[R]", answer_2, model="vasicek", start="given").verdict)

# %% tags=["script-only"]
plt.show()
