# %% [markdown]
# # Solutions to lesson 6
#
# **1.** The second bracket should be $4(1 + 3\rho^2)$. The paper's own $\kappa_4$ is right, and
# gives this too. The engine's exact kurtosis at a very long time tells the two apart.

# %%
import ousv_sym

answer_1 = "6*nu^2*(nu^2*(1 + 4*rho^2) + 4*(1 + 3*rho^2))/((nu^2 + 1)^2*alpha*t)"

nu_squared, rho, t = 0.18, -0.58, 1e6
exact = t * ousv_sym.kernels.kurtosis(t, alpha=1, theta=1, k=(2 * nu_squared) ** 0.5, rho=rho)
for name, factor in (("printed", 1), ("mended", 3)):
    bracket = nu_squared * (1 + 4 * rho**2) + 4 * (1 + factor * rho**2)
    limit = 6 * nu_squared * bracket / (nu_squared + 1) ** 2
    print(f"{name}: {limit:.3f}/(alpha*t), which is {limit / exact:.0%} of the true value")

# %% [markdown]
# **2.** $E[dW^4] = 3\,dt^2$, so the excess kurtosis is $3E[\sigma^4]/E[\sigma^2]^2 - 3$, with the
# moments from lesson 2. It rises with $\nu$ towards 6 and never gets there. No choice of parameters
# fits a kurtosis of 20: a normal volatility is too tame for the crashes of a century.

# %%
answer_2 = "6 - 6/(1 + nu^2)^2"
names = ["nu = k/(theta*sqrt(2*alpha))"]
print(ousv_sym.check("E[dX(t)^4]/E[dX(t)^2]^2 - 3", answer_2, where=names))
