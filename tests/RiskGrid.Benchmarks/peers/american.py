"""Writes the reference firm of option desks, and reprices its first portfolios as American options with QuantLib. Prints the seconds for a price."""
import runpy
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import QuantLib as ql

PORTFOLIOS = 3
answers, peers, book = sys.argv[1:]
reference = runpy.run_path(f"{peers}/options.py")
option = runpy.run_path(str(Path(__file__).parents[2] / "quantlib" / "american.py"))["option"]
folder, level = reference["option_firm"](Path(book)), reference["prices"]()
terms, held = pd.read_csv(folder / "instruments.csv", index_col="id"), pd.read_csv(folder / "positions.csv")
growth = np.vstack([np.ones(level.shape[1]), 1 + level.pct_change().values[-reference["DAYS"]:]])


def value_at_risk(portfolio, scheme):
    pnl = 0
    for row in held[held.portfolio == portfolio].join(terms, on="instrument").itertuples():
        days = (pd.Timestamp(row.maturity) - pd.Timestamp(reference["AS_OF"])).days
        price = option(row.right == "call", row.strike, days, row.volatility / 100, row.rate / 100, 0, scheme)
        values = np.array([price(spot) for spot in level[row.underlying].iloc[-1] * growth[:, level.columns.get_loc(row.underlying)]])
        pnl = pnl + row.quantity * row.multiplier * (values[1:] - values[0])
    return -np.quantile(pnl, 0.01, method="weibull")


for scheme in ql.QdFpAmericanEngine.fastScheme(), ql.QdFpAmericanEngine.accurateScheme():
    start = time.perf_counter()
    found = [value_at_risk(f"P{number:04}", scheme) for number in range(PORTFOLIOS)]
    print((time.perf_counter() - start) / (PORTFOLIOS * 100 * len(growth)), end=" ")
np.array(found).tofile(f"{answers}/answers")
