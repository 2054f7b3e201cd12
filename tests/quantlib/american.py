"""Prices American options with QuantLib. Run on its own, it writes american.csv, the seeded table that the tests compare with."""
from pathlib import Path

import numpy as np
import QuantLib as ql

TODAY = ql.Date(2, 2, 2024)
ql.Settings.instance().evaluationDate = TODAY


def option(is_call, strike, days, volatility, rate, dividends, scheme=None):
    """A function from the spot to the price."""
    curve = lambda level: ql.YieldTermStructureHandle(ql.FlatForward(TODAY, float(level), ql.Actual365Fixed()))
    surface = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), float(volatility), ql.Actual365Fixed()))
    spot = ql.SimpleQuote(100.0)
    process = ql.BlackScholesMertonProcess(ql.QuoteHandle(spot), curve(dividends), curve(rate), surface)
    payoff = ql.PlainVanillaPayoff(ql.Option.Call if is_call else ql.Option.Put, float(strike))
    contract = ql.VanillaOption(payoff, ql.AmericanExercise(TODAY, TODAY + int(days)))

    # The fixed-point engine refuses options with two boundaries.
    two_boundaries = rate < dividends < 0 if is_call else dividends < rate < 0
    contract.setPricingEngine(
        ql.FdBlackScholesVanillaEngine(process, 4000, 4000) if two_boundaries
        else ql.QdFpAmericanEngine(process, scheme or ql.QdFpAmericanEngine.highPrecisionScheme()))

    def price(level):
        spot.setValue(float(level))
        return contract.NPV()
    return price


if __name__ == "__main__":
    rng = np.random.default_rng(17)
    lines = ["right,strike,days,volatility,rate,yield,price,delta,vega,gamma"]
    for _ in range(1000):
        is_call, strike = rng.random() < 0.5, rng.choice([40, 60, 80, 90, 95, 100, 105, 110, 125, 160, 250])
        days, volatility = rng.choice([1, 2, 7, 30, 91, 182, 365, 730, 1095]), rng.choice([0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.2])
        rate, dividends = rng.choice([-0.01, -0.005, 0, 0.001, 0.02, 0.05, 0.1]), rng.choice([-0.01, 0, 0, 0.01, 0.02, 0.05, 0.12])
        at = lambda sigma: option(is_call, strike, days, sigma, rate, dividends)
        price, step = at(volatility), 0.5 * volatility * np.sqrt(days / 365)
        delta, vega = (price(100 + step) - price(100 - step)) / (2 * step), (at(1.005 * volatility)(100) - at(0.995 * volatility)(100)) / volatility
        gamma = (price(100 + step) - 2 * price(100) + price(100 - step)) / step**2
        terms = f"{'call' if is_call else 'put'},{strike},{days},{volatility},{rate},{dividends}"
        lines.append(f"{terms},{price(100):.7f},{delta:.5f},{vega:.5f},{gamma:.6f}")
    Path(__file__).with_suffix(".csv").write_text("\n".join(lines) + "\n")
