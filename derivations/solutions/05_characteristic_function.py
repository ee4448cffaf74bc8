# %% [markdown]
# # Solutions to lesson 5
#
# **1.** At long times the formula tends to $\lambda_+/2k^2$. With the printed roots that is near
# $\alpha/k^2$ for small $\omega$, where it should be near 0. The roots of
# $\lambda^2 + 2\zeta\lambda - k^2\omega^2$ add up to $-2\zeta$, so $m = -\zeta$. The slip stays in
# the appendix: the $A$ of the paper's main text is right.

# %%
import ousv_sym

answer_1 = "-zeta"
zeta = "zeta = alpha - i*omega*rho*k"
names = [zeta, "eta = sqrt(zeta^2 + k^2*omega^2)", f"a = {answer_1} + eta", f"b = {answer_1} - eta"]
formula = "a*b*(exp(a*t) - exp(b*t))/(2*k^2*(b*exp(a*t) - a*exp(b*t)))"
print(ousv_sym.check("riccati(X, A)", formula, where=names))

# %% [markdown]
# **2.** The generator gains $-\frac12\sigma^2\partial_x$, which the transform turns into
# $-\frac12 i\omega\sigma^2$. It joins the $-\frac12\omega^2\sigma^2$ that was there. Note that
# $w = 0$ at $\omega = -i$: then $\varphi = E[S/S_0] = 1$, as it must be for a fair game.

# %%
answer_2 = "omega^2 + i*omega"
names = [zeta, "eta = sqrt(zeta^2 + k^2*w)", f"w = {answer_2}"]
formula = "w/2*sinh(eta*t)/(eta*cosh(eta*t) + zeta*sinh(eta*t))"
print(ousv_sym.check("riccati(X, A)", formula, where=names, model="schobel_zhu"))
