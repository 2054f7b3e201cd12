"""Historical VaR and its components for a book of priced 30/360 bonds, each discounted anew on every day's moved curve and spread."""
import sys
import timeit

import numpy as np
import pandas as pd

answers, book, market = sys.argv[1:]
AS_OF, WINDOW, ALPHA = pd.Timestamp("2023-05-11"), 520, 0.01
TENORS = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])


def history(name):
    return pd.read_csv(f"{market}/{name}.csv", index_col=0, parse_dates=True)


def days_360(start, end):
    first = 30 if start.month == 2 and start.is_month_end else min(start.day, 30)
    ends_30th = (end.day == 31 and first == 30) or (start.month == end.month == 2 and start.is_month_end and end.is_month_end)
    return 360 * (end.year - start.year) + 30 * (end.month - start.month) + (30 if ends_30th else end.day) - first


def steps(anchor):
    months = np.datetime64(anchor, "M") + 6 * np.arange(-200, 200)
    ends = (months + 1).astype("M8[D]") - 1
    return pd.DatetimeIndex(ends if anchor.is_month_end else np.minimum(months.astype("M8[D]") + anchor.day - 1, ends))


def flows(bond):
    """The times and amounts that remain, and the dirty price."""
    grid = steps(bond.maturity)
    if bond.firstCoupon not in grid:
        grid = steps(bond.firstCoupon)
    dates = [bond.issue, *grid[(grid >= bond.firstCoupon) & (grid < bond.maturity)], bond.maturity]
    periods = [(start, end) for start, end in zip(dates, dates[1:]) if end > AS_OF]
    whole = set(zip(grid, grid[1:]))
    amounts = [bond.coupon * (0.5 if period in whole else days_360(*period) / 360) for period in periods]
    amounts[-1] += 100
    accrued = bond.coupon * max(days_360(periods[0][0], AS_OF), 0) / 360 if periods[0][0] < AS_OF else 0
    return [(end - AS_OF).days / 365 for _, end in periods], amounts, bond.price + accrued


calendar = history("prices/funds").loc[:AS_OF].index
levels = history("curves/USD").join(history("spreads/us-corporate").HY, how="outer").ffill().reindex(calendar, method="ffill").to_numpy() / 100
bonds = pd.read_csv(f"{book}/instruments.csv", parse_dates=["maturity", "issue", "firstCoupon"])
face = pd.read_csv(f"{book}/positions.csv").groupby("instrument").quantity.sum()[bonds.id].to_numpy() / 100
times, amounts, dirty = zip(*map(flows, bonds.itertuples()))
owner = np.repeat(np.arange(len(bonds)), [len(own) for own in times])
starts = np.flatnonzero(np.diff(owner, prepend=-1))
times, amounts, dirty = np.concatenate(times), np.concatenate(amounts), np.array(dirty)


def run():
    weights = np.column_stack([np.interp(times, TENORS, unit) for unit in np.eye(len(TENORS))] + [np.ones_like(times)])
    riskless = amounts * np.exp(-(weights[:, :-1] @ levels[-1, :-1]) * times)
    spreads = np.zeros(len(bonds))
    for _ in range(12):
        values = riskless * np.exp(-spreads[owner] * times)
        prices = np.add.reduceat(values, starts)
        spreads += np.log(prices / dirty) * prices / np.add.reduceat(values * times, starts)
    moved = np.exp((-times[:, None] * weights) @ np.diff(levels[-WINDOW - 1:], axis=0).T)
    moved *= values[:, None]
    pnl = (np.add.reduceat(moved, starts) - dirty[:, None]) * face[:, None]
    rank = ALPHA * (WINDOW + 1)
    below, above = np.argsort(pnl.sum(axis=0))[int(rank) - 1:int(rank) + 1]
    return -(pnl[:, below] + rank % 1 * (pnl[:, above] - pnl[:, below]))


run().tofile(f"{answers}/answers")
print(np.median(timeit.repeat(run, number=1, repeat=9)))
