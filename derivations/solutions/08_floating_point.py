# %% [markdown]
# # Solutions to lesson 8
#
# **1.** $(\eta - \zeta)(\eta + \zeta) = \eta^2 - \zeta^2 = k^2\omega^2$. The same trick gives the
# small root of a quadratic equation without loss.

# %%
import ousv_sym

answer_1 = "k^2*omega^2"
names = ["zeta = alpha - i*omega*rho*k", "eta = sqrt(zeta^2 + k^2*omega^2)", "z = exp(-eta*t)"]
formula = f"omega^2*(1 - z^2)/(2*(eta + zeta + z^2*{answer_1}/(eta + zeta)))"
print(ousv_sym.check("riccati(X, A)", formula, where=names))

# %% [markdown]
# **2.** $1 - e^{-2\alpha t} = 1 - (1+m)^2 = -m(2+m)$. As $m$ lies between $-1$ and 0, the sum
# $2 + m$ cannot cancel. The form $1 - (1+m)^2$ is just as provable and loses every digit for small
# $t$: `check` judges the mathematics, and not the rounding.

# %%
answer_2 = "-k^2*m*(2 + m)/(2*alpha)"
print(ousv_sym.check("Var[sigma]", answer_2, where=["m = exp(-alpha*t) - 1"], start="given"))
