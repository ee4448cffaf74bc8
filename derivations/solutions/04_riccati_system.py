# %% [markdown]
# # Solutions to lesson 4
#
# **1.** The generator is
# $r\,\partial_R + \kappa(\theta-r)\,\partial_r + \frac12\sigma^2\partial_r^2$,
# and $\partial_R$ turns into $i\omega$. The two powers of $r$ give
#
# $$\dot B = -\kappa B - i\omega, \qquad \dot C = \kappa\theta B - \tfrac12\sigma^2B^2.$$

# %%
import ousv_sym

answer_1 = "-i*omega*(1 - exp(-kappa*t))/kappa"
print(ousv_sym.check("riccati(R, B)", answer_1, model="vasicek", start="given"))

# %% [markdown]
# **2.** A law whose $\ln\varphi$ is quadratic in $\omega$ is normal, and its variance is the
# coefficient of $-\omega^2/2$. Here that is
# $(\sigma/\kappa)^2\int_0^t(1 - e^{-\kappa s})^2\,ds$.

# %%
answer_2 = "(sigma/kappa)^2*(t - 2*(1 - exp(-kappa*t))/kappa + (1 - exp(-2*kappa*t))/(2*kappa))"
print(ousv_sym.check("Var[R]", answer_2, model="vasicek", start="given"))
