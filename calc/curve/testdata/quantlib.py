"""Prices seeded random bonds on par curves with QuantLib: python3 quantlib.py > quantlib.csv

The file beside this script came from QuantLib 1.29. Each bond is priced at a chosen spread, on the curve and on
the curve 25bp higher and lower, so the Go test must find that spread again from the price. Bonds with options go
on a Black-Karasinski tree with next to no mean reversion.

    python3 quantlib.py --fineness 2 --lines 5 9    values those lines again with twice the steps
    python3 quantlib.py --time                      times QuantLib's own OAS, duration and convexity
"""
import argparse
import bisect
import csv
import math
import random
import sys
import time

import QuantLib as ql

WITH_OPTIONS, WITHOUT = 60, 460
TODAY = ql.Date(1, 5, 2024)
MONTHS = [6, 12, 24, 36, 60, 84, 120, 240, 360]
CURVES = {
    "inverted": [5.4, 5.2, 5.0, 4.85, 4.7, 4.7, 4.65, 4.9, 4.8],
    "steep": [1.0, 1.2, 1.6, 1.9, 2.4, 2.8, 3.1, 3.6, 3.8],
    "high": [8.0, 8.2, 8.5, 8.7, 9.0, 9.1, 9.2, 9.3, 9.3],
    "negative": [-0.7, -0.7, -0.65, -0.6, -0.5, -0.3, 0.0, 0.2, 0.3],
}
CLOCK, THIRTY, NO_HOLIDAYS = ql.Actual365Fixed(), ql.Thirty360(ql.Thirty360.BondBasis), ql.NullCalendar()
SEMIANNUAL = (ql.Compounded, ql.Semiannual)
ql.Settings.instance().evaluationDate = TODAY


def schedule(start, end, frequency):
    return ql.Schedule(start, end, ql.Period(12 // frequency, ql.Months), NO_HOLIDAYS, ql.Unadjusted, ql.Unadjusted,
                       ql.DateGeneration.Backward, False)


def bootstrap(yields, shift):
    """A par bond for each half-year, and a one-month bill at the first yield."""
    par = ql.LinearInterpolation(MONTHS, yields)
    bill, half_year = (TODAY + ql.Period(n, ql.Months) for n in (1, 6))
    bill_rate = (yields[0] + shift) / 200 * (bill - TODAY) / (half_year - TODAY)
    bonds = [ql.ZeroCouponBond(0, NO_HOLIDAYS, 100, bill, ql.Unadjusted, 100 * (1 + bill_rate), TODAY)]
    for months in range(6, 373, 6):
        bonds.append(ql.FixedRateBond(0, 100, schedule(TODAY, TODAY + ql.Period(months, ql.Months), 2),
                                      [(par(min(months, 360)) + shift) / 100], THIRTY, ql.Unadjusted))
    helpers = [ql.BondHelper(ql.QuoteHandle(ql.SimpleQuote(100)), bond) for bond in bonds]
    return ql.YieldTermStructureHandle(ql.PiecewiseLogLinearDiscount(TODAY, helpers, CLOCK))


HANDLES = {(name, shift): bootstrap(yields, shift) for name, yields in CURVES.items() for shift in (0, 0.25, -0.25)}


def random_terms(rng, has_options):
    curve = rng.choice(list(CURVES)[:3] if has_options else list(CURVES))
    years, frequency = rng.choice([2, 3, 5, 7, 10, 10, 15, 20, 29]), rng.choice([1, 2, 2, 2, 4])
    maturity = ql.Date(rng.randint(1, 27), rng.randint(1, 12), 2024 + years)
    oas = rng.randint(-30, 400) / 100
    level = CURVES[curve][bisect.bisect(MONTHS, 12 * years) - 1] + oas
    terms = dict(curve=curve, volatility=rng.choice([8, 12, 15, 20, 25, 30]) if has_options else 0,
                 coupon=max(1, round(8 * (level + rng.uniform(-1.5, 1.5)))) / 8, frequency=frequency,
                 dated=maturity - ql.Period(years + 2, ql.Years), maturity=maturity, calls=[], puts=[], oas=oas)
    if has_options:
        dates = [d for d in schedule(terms["dated"], maturity, frequency) if TODAY + 5 < d < maturity]
        dates = dates[rng.choice([0, rng.randrange(len(dates)), rng.randrange(len(dates)) // 2]):]
        style = rng.choice(["par", "par", "falling", "once", "between coupons", "put", "both"])
        if style in ("par", "both"):
            terms["calls"] = [(d, 100 if style == "par" else 102) for d in dates]
        if style == "falling":
            terms["calls"] = [(d, max(100, 103 - i)) for i, d in enumerate(dates[::frequency])]
        if style in ("once", "between coupons"):
            terms["calls"] = [(dates[0], 100)] if style == "once" else [(d + 40, 100.5) for d in dates[::frequency]]
        if style in ("put", "both"):
            terms["puts"] = [(d, 100 if style == "put" else 98) for d in dates[::2 * frequency]]
    return terms


def time_grid(dates, first_option, fineness):
    """Steps land on every date. They are short up to the first option, and then lengthen."""
    times, start = [], 0
    for end in sorted({CLOCK.yearFraction(TODAY, d) for d in dates if d > TODAY}):
        while start < end:
            step = min(max(first_option / 250, start / 150), 1 / 30) / fineness
            left = math.ceil((end - start) / step - 1e-9)
            start = end if left <= 1 else start + (end - start) / left
            times.append(start)
    return ql.TimeGrid(times)


def callable_bond(terms, scale):
    """The bond with each payment multiplied by scale(its date)."""
    dates = schedule(terms["dated"], terms["maturity"], terms["frequency"])
    plain = ql.FixedRateBond(0, 100, dates, [terms["coupon"] / 100], THIRTY, ql.Unadjusted)
    options = ql.CallabilitySchedule()
    for kind, name in ((ql.Callability.Call, "calls"), (ql.Callability.Put, "puts")):
        for date, price in terms[name]:
            amount = (price + plain.accruedAmount(date)) * scale(date)
            options.append(ql.Callability(ql.BondPrice(amount, ql.BondPrice.Dirty), kind, date))
    coupons = [terms["coupon"] / 100 * scale(max(date, TODAY + 1)) for date in list(dates)[1:]]
    bond = ql.CallableFixedRateBond(0, 100, dates, coupons, THIRTY, ql.Unadjusted, 100 * scale(terms["maturity"]),
                                    terms["dated"], options)
    return bond, plain, list(dates)


def dirty_price(terms, shift, fineness):
    """QuantLib's tree takes only a continuous spread, so ours, on semi-annual spot rates, goes into the payments."""
    curve = HANDLES[terms["curve"], shift]
    spreaded = ql.ZeroSpreadedTermStructure(curve, ql.QuoteHandle(ql.SimpleQuote(terms["oas"] / 100)), *SEMIANNUAL)
    bond, plain, dates = callable_bond(terms, lambda date: spreaded.discount(date) / curve.discount(date))
    option_dates = [date for date, _ in terms["calls"] + terms["puts"]]
    if not option_dates:
        plain.setPricingEngine(ql.DiscountingBondEngine(ql.YieldTermStructureHandle(spreaded)))
        return plain.NPV(), plain.accruedAmount(TODAY)
    grid = time_grid(dates + option_dates, CLOCK.yearFraction(TODAY, min(option_dates)), fineness)
    model = ql.BlackKarasinski(curve, 1e-9, terms["volatility"] / 100)
    bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, grid))
    return bond.NPV(), plain.accruedAmount(TODAY)


def valued(terms, fineness):
    (price, accrued), (up, _), (down, _) = (dirty_price(terms, shift, fineness) for shift in (0, 0.25, -0.25))
    return terms | dict(
        dated=terms["dated"].ISO(), maturity=terms["maturity"].ISO(),
        calls=" ".join(f"{d.ISO()}@{p}" for d, p in terms["calls"]),
        puts=" ".join(f"{d.ISO()}@{p}" for d, p in terms["puts"]),
        price=f"{price - accrued:.10f}", oad=f"{(down - up) / price / 0.005:.8f}",
        oac=f"{(down + up - 2 * price) / price / 0.0025 ** 2:.4f}")


def time_quantlib(bonds):
    started = time.process_time()
    for terms in bonds:
        curve = HANDLES[terms["curve"], 0]
        bond = callable_bond(terms, lambda date: 1)[0]
        model = ql.BlackKarasinski(curve, 1e-9, terms["volatility"] / 100)
        bond.setPricingEngine(ql.TreeCallableFixedRateBondEngine(model, 400))
        oas = bond.OAS(100, curve, CLOCK, *SEMIANNUAL, TODAY, 1e-6)
        bond.effectiveDuration(oas, curve, CLOCK, *SEMIANNUAL, 0.0025)
        bond.effectiveConvexity(oas, curve, CLOCK, *SEMIANNUAL, 0.0025)
    print(f"{(time.process_time() - started) / len(bonds):.2f} CPU seconds a bond, over {len(bonds)} at 400 steps")


parser = argparse.ArgumentParser()
parser.add_argument("--fineness", type=float, default=1)
parser.add_argument("--lines", type=int, nargs="+")
parser.add_argument("--time", action="store_true")
arguments = parser.parse_args()
seeded = random.Random(20240501)
bonds = [random_terms(seeded, i < WITH_OPTIONS) for i in range(WITH_OPTIONS + WITHOUT)]
if arguments.time:
    time_quantlib(bonds[:10])
else:
    writer = csv.DictWriter(sys.stdout, [*bonds[0], "price", "oad", "oac"], lineterminator="\n")
    writer.writeheader()
    for line in arguments.lines or range(2, len(bonds) + 2):
        writer.writerow(valued(bonds[line - 2], arguments.fineness))
