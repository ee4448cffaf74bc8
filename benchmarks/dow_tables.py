"""Recompute Tables 1 and 2 of Masoliver and Perelló from daily closes of the Dow Jones index.

Usage: python benchmarks/dow_tables.py FILE
"""

import sys
from dataclasses import replace
from datetime import date

from ousv_sym import fit, kernels
from ousv_sym.runtime.estimation import methods
from ousv_sym.runtime.estimation.moments import moments
from ousv_sym.runtime.prices.read import Choices, read_prices

PRINTED_VARIANCE, PRINTED_NU2 = 1.68e-4, 0.18


def fitted(file, first, last):
    span = Choices(first=date(first, 1, 1), last=date(last, 12, 31))
    return fit(read_prices(file, span, at_least=30).values)


def table_1(result):
    row = {
        "Var[dX]": result.variance,
        "Var[dX^2]": (result.returns**2).var(),
        "kurtosis": result.excess_kurtosis,
    }
    if estimate := result.estimates["paper"]:
        row |= {"nu^2": estimate.nu2, "annual theta": estimate.annual().theta}
    return row


def table_2(result, nu2, variance):
    """The paper's second step, for a nu^2 and a Var[dX] that may come from elsewhere."""
    data, _ = moments(result.returns, result.lags, blocks=2)
    scale = (variance / result.variance) ** 0.5
    data = replace(data, deviation=variance**0.5, leverage=data.leverage / scale**3)
    values = methods.from_leverage(data, nu2 / (1 + nu2)).values
    alpha, theta, k, rho = (values[name] for name in ("alpha", "theta", "k", "rho"))
    at_zero = rho * kernels.leverage(0, alpha=alpha, theta=theta, k=k, rho=1)
    return {"L(0+)": at_zero, "alpha": alpha, "1/alpha": 1 / alpha, "rho": rho, "k": k}


def rows(file):
    century, year = fitted(file, 1900, 2000), fitted(file, 2000, 2000)
    return {
        "Table 1, 1900-2000": table_1(century),
        "Table 1, 2000": table_1(year),
        "Table 2, printed nu^2": table_2(century, PRINTED_NU2, century.variance),
        "Table 2, printed nu^2 and Var[dX]": table_2(century, PRINTED_NU2, PRINTED_VARIANCE),
        "Table 2, nu^2 from absolute moments": table_2(
            century, century.estimates["absolute"].nu2, century.variance
        ),
    }


if __name__ == "__main__":
    for title, row in rows(sys.argv[1]).items():
        print(f"{title}:", ", ".join(f"{name} = {value:.4g}" for name, value in row.items()))
