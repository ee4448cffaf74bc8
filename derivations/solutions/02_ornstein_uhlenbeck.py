# %% [markdown]
# # Solutions to lesson 2
#
# **1.** The exponent has lost its square, so the printed form grows without bound as
# $\sigma \to -\infty$, and its integral is infinite. With the square back the integral is $1/2$,
# so the 2 in the denominator must go too. Later on, the paper prints the density rightly.

# %%
import ousv_sym

answer_1 = r"\frac{1}{\sqrt{\pi k^2/\alpha}} e^{-\alpha(\sigma-\theta)^2/k^2}"
print(ousv_sym.check("pdf(sigma)", answer_1))

# %% [markdown]
# **2.** Setting the mean drift of $\sigma^n$ to zero gives $m_n = \theta m_{n-1} + (n-1)v\,m_{n-2}$
# for the moments. So $m_2 = \theta^2 + v$ and $m_3 = \theta^3 + 3\theta v$, and one more step
# gives $m_4$.

# %%
answer_2 = "theta^4 + 6*theta^2*v + 3*v^2"
print(ousv_sym.check("E[sigma^4]", answer_2, where=["v = k^2/(2*alpha)"]))

# %% [markdown]
# **3.** Write $\sigma = \theta + Y$, where $Y$ is normal with mean 0. Its values a time $\tau$
# apart have the covariance $c = v e^{-\alpha\tau}$, and their squares have $2c^2$. Odd moments
# vanish, which leaves $4\theta^2c + 2c^2$. The time scales are $1/\alpha$ and $1/2\alpha$.

# %%
answer_3 = "4*theta^2*v*exp(-alpha*tau) + 2*v^2*exp(-2*alpha*tau)"
print(ousv_sym.check("Cov[sigma(t+tau)^2, sigma(t)^2]", answer_3, where=["v = k^2/(2*alpha)"]))
