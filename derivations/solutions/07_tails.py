# %% [markdown]
# # Solutions to lesson 7
#
# $-\ln(1 - 2ia\omega + b\omega^2) = 2a\,i\omega - (4a^2 + 2b)\,\omega^2/2 + \dots$, so the paper's
# form has the mean $2a$ and the variance $4a^2 + 2b$.
#
# **1.** $X$ was built to have no mean, so $m = -2a$.

# %%
import ousv_sym

names = ["a = rho*k*t/4", "b = k^2*t*(2 - rho^2*alpha*t)/(8*alpha)"]
answer_1 = "-rho*k*t/2"
print(ousv_sym.check("E[X]", f"2*a + ({answer_1})", where=names))

# %% [markdown]
# **2.** $4a^2 + 2b = k^2t/2\alpha$, while the true variance is $(\theta^2 + k^2/2\alpha)\,t$. The
# part that was lost is $1/(1+\nu^2)$ of the whole: about 85% at $\nu^2 = 0.18$. The missing factor
# has no poles, so putting it back does not mend the tail rates.

# %%
answer_2 = "theta^2*t"
print(ousv_sym.check("Var[X]", f"4*a^2 + 2*b + {answer_2}", where=names))
