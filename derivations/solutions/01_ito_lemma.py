# %% [markdown]
# # Solutions to lesson 1
#
# **1.** The logarithm has *lost* $\frac12\int\sigma^2\,dt$, so $X$ must get it back: $c = +1/2$.
# The paper's sign is a misprint. With it, $X$ would drift down twice as fast as the logarithm.

# %%
import ousv_sym

answer_1 = "1/2"
print(ousv_sym.check("-E[X]/(t*E[sigma^2])", answer_1, model="schobel_zhu"))

# %% [markdown]
# **2.** The drift of $X\sigma$ is $-\alpha X\sigma + \alpha\theta X + \rho k\sigma$. The last term
# is Itô's, from $dX\,d\sigma$. As $E[X] = 0$, the mean $m = E[X\sigma]$ obeys
# $\dot m = -\alpha m + \rho k\theta$, and it starts at 0.

# %%
answer_2 = "rho*k*theta*(1 - exp(-alpha*t))/alpha"
print(ousv_sym.check("E[X*sigma]", answer_2))
