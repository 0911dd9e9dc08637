"""Makes seeded random bonds and values them with QuantLib: python3 quantlib.py > quantlib.csv

The file beside this script came from QuantLib 1.29.
"""
import csv
import random
import sys

import QuantLib as ql

BONDS = 900
DAY_COUNTS = {
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISMA),
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30/360 US": ql.Thirty360(ql.Thirty360.USA),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
    "ACT/360": ql.Actual360(),
    "ACT/365F": ql.Actual365Fixed(),
}
NO_HOLIDAYS = ql.NullCalendar()
rng = random.Random(20240430)


def months_on(date, months):
    return NO_HOLIDAYS.advance(date, months, ql.Months, ql.Unadjusted, True)


def random_terms():
    """Dates hang on an anchor: maturity, or the last coupon date when the last period is odd."""
    frequency = rng.choice([1, 1, 2, 2, 2, 2, 3, 4, 4, 6, 12])
    step = 12 // frequency
    month_end = ql.Date.endOfMonth(ql.Date(1, rng.randint(1, 12), rng.randint(2012, 2060)))
    anchor = month_end - rng.choice([0, 0, 1, 2, month_end.dayOfMonth() - 1] + [rng.randint(3, 27)] * 4)
    periods = rng.choice([2, 3, 5, 10 * frequency, rng.randint(2, 30 * frequency)])
    start = months_on(anchor, -periods * step)
    terms = dict(
        coupon=rng.choice([0] + [rng.randint(1, 96) / 8] * 9), frequency=frequency,
        day_count=rng.choice(["ACT/ACT"] + list(DAY_COUNTS)), dated=start, first_coupon=None, last_coupon=None,
        maturity=anchor, ex_dividend_days=rng.choice([0, 0, 0, 0, 5, 7]), calls=[])
    first_period = rng.choice(["regular", "short", "long"])
    if first_period != "regular":
        terms["dated"] = start + rng.randint(1, 27 * step)
    if first_period == "long":
        terms["first_coupon"] = months_on(anchor, -(periods - 2) * step)
    if rng.random() < 0.2:
        terms["last_coupon"], terms["maturity"] = anchor, anchor + rng.randint(12, 55 * step)
    return terms


def coupons(terms, ex_days=0):
    anchor = terms["last_coupon"] or terms["maturity"]
    schedule = ql.Schedule(
        terms["dated"], terms["maturity"], ql.Period(12 // terms["frequency"], ql.Months), NO_HOLIDAYS,
        ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(anchor),
        terms["first_coupon"] or ql.Date(), terms["last_coupon"] or ql.Date())
    leg = ql.FixedRateLeg(schedule, DAY_COUNTS[terms["day_count"]], [100], [terms["coupon"] / 100], ql.Unadjusted,
                          DAY_COUNTS[terms["day_count"]],
                          ql.Period(ex_days, ql.Days), NO_HOLIDAYS, ql.Unadjusted, False)
    return [ql.as_fixed_rate_coupon(flow) for flow in leg]


def redeemed(leg, date, price):
    """The flows of a bond that ends on date, with interest to that date."""
    flows = [c for c in leg if c.date() <= date]
    flows += [ql.FixedRateCoupon(date, 100, c.rate(), c.dayCounter(), c.accrualStartDate(), date,
                                 c.referencePeriodStart(), c.referencePeriodEnd())
              for c in leg if c.accrualStartDate() < date < c.date()]
    return flows + [ql.Redemption(price, date)]


def has_other_convention(terms, leg, settle):
    """Where QuantLib 1.29 does not follow our methodology. Other tests cover these."""
    day_count, anchor = terms["day_count"], terms["last_coupon"] or terms["maturity"]
    bounds = [terms["dated"]] + [c.date() for c in leg]
    has_long_period = any(c.accrualDays() > c.referencePeriodEnd() - c.referencePeriodStart() for c in leg)
    return (
        # It moves a maturity that is near a month's end to that end, when the coupons are month-ends.
        bounds[-1] != terms["maturity"]
        # In a long period, and before the dated date, its notional dates drift after a short month.
        or day_count == "ACT/ACT" and anchor.dayOfMonth() > 27 and (has_long_period or settle < terms["dated"])
        # It pays less than a full coupon at the end of February.
        or day_count == "30/360 US" and any(d.month() == 2 and ql.Date.isEndOfMonth(d) for d in bounds)
        # It counts negative accrued interest on from settlement, not as what is left of the period.
        or day_count.startswith("30") and terms["ex_dividend_days"]
        and any(d.dayOfMonth() == 31 for d in bounds + [settle]))


def random_row():
    terms = random_terms()
    leg = coupons(terms)
    near_coupon = rng.choice(leg).date() + rng.randint(-14, 1)
    anywhere = terms["dated"] + rng.randrange(terms["maturity"] - terms["dated"])
    settle = rng.choice([anywhere, ql.Date.endOfMonth(anywhere), near_coupon, near_coupon,
                         terms["dated"] + rng.randint(-20, 40)])
    if settle > terms["maturity"] - 3 or has_other_convention(terms, leg, settle):
        return None
    next_coupon = next(c.date() for c in leg if c.date() > settle)
    if terms["ex_dividend_days"] and settle >= terms["dated"]:
        last_cum_day = ql.UnitedKingdom().advance(next_coupon, -terms["ex_dividend_days"], ql.Days)
        if settle > last_cum_day:
            leg = coupons(terms, next_coupon - settle)
    if rng.random() < 0.3 and terms["maturity"] - next_coupon > 10:
        dates = {rng.choice([c.date() for c in leg if c.date() >= next_coupon][:-1] or [next_coupon]),
                 next_coupon + rng.randrange(1, terms["maturity"] - next_coupon)}
        terms["calls"] = [(date, rng.choice([100, 100, 101.5, 103])) for date in sorted(dates) if date > settle + 3]

    day_count = DAY_COUNTS[terms["day_count"]]
    basis = (day_count, ql.Compounded, ql.Semiannual)
    accrued = sum(c.accruedAmount(settle) for c in leg if c.date() == next_coupon)
    ends = [(terms["maturity"], 100)] + terms["calls"]
    legs = [redeemed(leg, date, price) for date, price in ends]
    rate = ql.InterestRate(rng.choice([rng.uniform(-0.02, 0.1)] * 5 + [rng.uniform(0.1, 0.4)]), *basis)
    price = round(min(ql.CashFlows.npv(flows, rate, False, settle, settle) for flows in legs) - accrued, 4)
    if price < 1:
        return None
    try:
        yields = [ql.CashFlows.yieldRate(flows, price + accrued, *basis, False, settle, settle, 1e-14, 1000)
                  for flows in legs]
    except RuntimeError:  # its solver gives up on some extreme yields to a near call
        return None
    worst = yields.index(min(yields))
    at_worst = ql.InterestRate(yields[worst], *basis)
    figures = {
        "accrued": accrued, "yield": 100 * yields[worst], "yield_to_maturity": 100 * yields[0],
        "modified": ql.CashFlows.duration(legs[worst], at_worst, ql.Duration.Modified, False, settle),
        "convexity": ql.CashFlows.convexity(legs[worst], at_worst, False, settle, settle),
    }
    terms["calls"] = " ".join(f"{date.ISO()}@{price}" for date, price in terms["calls"])
    row = dict(terms, settle=settle, price=price, worst=ends[worst][0])
    row = {name: value.ISO() if isinstance(value, ql.Date) else value for name, value in row.items()}
    return row | {name: f"{value:.10f}" for name, value in figures.items()}


rows = []
while len(rows) < BONDS:
    if row := random_row():
        rows.append(row)
writer = csv.DictWriter(sys.stdout, rows[0], lineterminator="\n")
writer.writeheader()
writer.writerows(rows)
