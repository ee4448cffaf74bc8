# %% [markdown]
# # Solutions to lesson 3
#
# **1.** Now $g = \theta + (\sigma-\theta)e^{-\alpha\tau}$, so $g' = e^{-\alpha\tau}$. The step
# gives $\rho k\sigma g'\,dt$, and $\sigma$ averages to $\theta$.

# %%
import ousv_sym

answer_1 = "rho*k*theta*exp(-alpha*tau)*dt"
print(ousv_sym.check("E[sigma(t+tau)*dX(t)]", answer_1))

# %% [markdown]
# **2.** At $\tau = 0$ one factor $E[\sigma^2] = \theta^2(1+\nu^2)$ cancels, which leaves
# $L = 2\rho k/E[\sigma^2]$. Put $k = \nu\theta\sqrt{2\alpha}$ and solve for $\rho$.

# %%
answer_2 = "L*theta*(1 + nu^2)/(2*nu*sqrt(2*alpha))"
names = ["L = 2*rho*k/(theta^2 + k^2/(2*alpha))", "nu = k/(theta*sqrt(2*alpha))"]
print(ousv_sym.check("rho", answer_2, where=names))

# %% [markdown]
# The figures give $-0.65$. Moving each by half of its last digit, all in the direction that helps,
# still does not reach $-0.58$. The table does not follow from its own inputs.


# %%
def rho(limit, nu_squared, theta, decay_time):
    return limit * theta * (1 + nu_squared) / (2 * (2 * nu_squared / decay_time) ** 0.5)


print(f"as printed: {rho(-12.5, 0.18, 0.0119, 19.6):.3f}")
print(f"at best: {rho(-12.45, 0.185, 0.01185, 19.55):.3f}")
