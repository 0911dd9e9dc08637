"""Values seeded random bonds that are not plain bullets: python3 quantlib_kinds.py > quantlib_kinds.csv

The file beside this script came from QuantLib 1.29. Fixings and CPI are formulas that the Go test repeats.
"""
import csv
import random
import sys

import QuantLib as ql

EACH = 100
KINDS = ["step-up", "sinking", "floating", "linker", "fixed-to-float", "pay-in-kind", "business"]
LONDON, NO_HOLIDAYS = ql.UnitedKingdom(), ql.NullCalendar()
DAY_COUNTS = {
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISMA), "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30E/360": ql.Thirty360(ql.Thirty360.European), "ACT/360": ql.Actual360(), "ACT/365F": ql.Actual365Fixed(),
    "BUS/252": ql.Business252(LONDON),
}
rng = random.Random(20240531)


def fixing(date):
    return 1 + (date.dayOfMonth() * 7 + date.month() * 13 + date.year()) % 300 / 100


def cpi(date):
    months = (date.year() - 2020) * 12 + date.month()
    return 200 + months / 2 + months * 7 % 5 / 4


def floating_leg(row, schedule, day_count, day):
    """Forecasts are replaced by the latest fixing; QuantLib finds the fixing dates."""
    row.update(margin=rng.randint(-20, 300) / 100, fixing_days=rng.choice([0, 1, 2, 5]))
    index = ql.IborIndex("REF", ql.Period(3, ql.Months), row["fixing_days"], ql.GBPCurrency(), LONDON,
                         ql.Unadjusted, False, day_count)
    coupons = map(ql.as_floating_rate_coupon, ql.IborLeg([100], schedule, index, day_count, ql.Unadjusted))
    rates = [(fixing(min(c.fixingDate(), day)) + row["margin"]) / 100 for c in coupons]
    return ql.FixedRateLeg(schedule, day_count, [100], rates, ql.Unadjusted)


def floater_price(flows, day_count, settle, rate):
    value, factor, since = 0, 1, settle
    for flow in flows:
        if flow.date() > settle:
            factor *= ql.InterestRate(rate, day_count, ql.Simple, ql.Annual).discountFactor(since, flow.date())
            value, since = value + factor * flow.amount(), flow.date()
    return value


def index_ratio(row, settle):
    row.update(lag=rng.choice([2, 3, 3, 3, 8]), monthly=rng.choice([0, 0, 0, 1]))
    ql.Settings.instance().evaluationDate = ql.Date(1, 1, 2070)
    index = ql.USCPI(False)
    if not len(index.timeSeries()):
        for month in range(12 * 49):
            date = ql.Date(1, 1, 2020) + ql.Period(month, ql.Months)
            index.addFixing(date, cpi(date))
    rule = ql.CPI.Flat if row["monthly"] else ql.CPI.Linear
    lag = ql.Period(row["lag"], ql.Months)
    return ql.CPI.laggedFixing(index, settle, lag, rule) / ql.CPI.laggedFixing(index, row["dated"], lag, rule)


def random_row(kind):
    frequency = rng.choice([1, 2, 2, 4, 12] if kind in ("sinking", "floating") else [1, 2, 2])
    names = {"business": ["BUS/252"], "floating": ["ACT/360", "ACT/365F"]}.get(kind, list(DAY_COUNTS)[:-1])
    start = ql.Date(rng.randint(1, 27), rng.randint(1, 12), rng.randint(2024, 2030))
    end = start + ql.Period(rng.randint(3, 10 if frequency == 12 else 25), ql.Years)
    row = dict(kind=kind, coupon=rng.randint(1, 80) / 8, frequency=frequency, day_count=rng.choice(names),
               dated=start + rng.choice([0, 0, 11]), maturity=end, conversion="", steps="", sinking="", calls="",
               margin=0, fixing_days=0, lag=0, monthly=0)
    day_count = DAY_COUNTS[row["day_count"]]
    schedule = ql.Schedule(row["dated"], end, ql.Period(12 // frequency, ql.Months), NO_HOLIDAYS,
                           ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, False)
    dates = list(schedule)
    day = LONDON.adjust(row["dated"] + rng.randrange(end - row["dated"] - 40))
    settle = day + 1
    periods = len(dates) - 1
    rates, faces = [row["coupon"] / 100] * periods, [100.0] * periods
    events = sorted(rng.sample(range(1, periods), rng.randint(1, min(6, periods - 1))))
    for i in events if kind == "step-up" else []:
        coupon = rng.randint(0, 80) / 8
        rates[i:] = [coupon / 100] * (periods - i)
        row["steps"] += f"{dates[i].ISO()}@{coupon} "
    for i in events if kind == "sinking" else []:
        percent = rng.randint(1, 32) / 2
        faces[i:] = [faces[i] - percent] * (periods - i)
        row["sinking"] += f"{dates[i].ISO()}@{percent} "
    if kind == "fixed-to-float":
        row.update(conversion=end, maturity=end + ql.Period(rng.randint(1, 40), ql.Months))
    held = faces[sum(date <= settle for date in dates) - 1]
    faces = [100 * face / held for face in faces]
    leg = ql.FixedRateLeg(schedule, day_count, faces, rates, ql.Unadjusted)
    if kind == "floating":
        leg = floating_leg(row, schedule, day_count, day)
    bond = ql.Bond(0, NO_HOLIDAYS, row["dated"], leg)  # it works out the repayments from the notionals
    flows = list(bond.cashflows())
    accrued = sum(ql.as_coupon(c).accruedAmount(settle) for c in leg if c.date() > settle)
    repayments = list(bond.redemptions())
    if kind == "pay-in-kind":
        face, accrued = 100, 0
        for coupon in leg:
            face *= 1 + coupon.amount() / 100 * (coupon.date() > settle)
        flows = [ql.FixedRateCoupon(c.date(), 0, 0.0, day_count, c.accrualStartDate(), c.accrualEndDate(),
                                    c.referencePeriodStart(), c.referencePeriodEnd())
                 for c in map(ql.as_coupon, leg)] + [ql.Redemption(face, end)]

    basis = (day_count, ql.Compounded, ql.Semiannual)
    dirty = ql.CashFlows.npv(flows, ql.InterestRate(rng.uniform(-0.01, 0.12), *basis), False, settle, settle)
    price = round(dirty - accrued, 4)
    rate = ql.CashFlows.yieldRate(flows, price + accrued, *basis, False, settle, settle, 1e-14, 1000)
    duration = ql.CashFlows.duration(flows, ql.InterestRate(rate, *basis), ql.Duration.Modified, False, settle)
    figures = dict(accrued=accrued, modified=duration, ratio=1, discount_margin=0, spread_duration=0, average_life=0)
    figures["yield"] = 100 * rate
    if row["day_count"] in ("ACT/360", "ACT/365F", "BUS/252"):
        left = [r for r in repayments if r.date() > settle]
        figures["average_life"] = sum(r.amount() * day_count.yearFraction(settle, r.date()) for r in left) / 100
    if kind == "linker":
        figures["ratio"] = index_ratio(row, settle)
    if kind == "floating":
        def worth(r):
            return floater_price(flows, day_count, settle, r)
        simple = ql.Brent().solve(lambda r: worth(r) - price - accrued, 1e-14, 0.05, 0.01)
        reset = next(date for date in dates if date > settle)
        figures.update(discount_margin=100 * simple - fixing(day),
                       spread_duration=(worth(simple - 1e-6) - worth(simple + 1e-6)) / 2e-6 / worth(simple),
                       modified=day_count.yearFraction(settle, reset) / (1 + rate / 2))
    row.update(day=day, price=price)
    row = {name: value.ISO() if isinstance(value, ql.Date) else value for name, value in row.items()}
    return row | {name: f"{value:.10f}" if value else 0 for name, value in figures.items()}


rows = [random_row(kind) for kind in KINDS for _ in range(EACH)]
writer = csv.DictWriter(sys.stdout, rows[0], lineterminator="\n")
writer.writeheader()
writer.writerows(rows)
