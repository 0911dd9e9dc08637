"""The script that a user would write in place of monthend: QuantLib for each bond, a numpy mask for each index.

    script.py WORKSPACE OPENING_DATE CLOSING_DATE

It prints JSON: the seconds that the bonds and the indices took, and each index's figures. Reading is not timed.
"""
import csv
import json
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import QuantLib as ql

HOME, DAYS = Path(sys.argv[1]), sys.argv[2:4]
GRADES = "Aaa Aa1 Aa2 Aa3 A1 A2 A3 Baa1 Baa2 Baa3 Ba1 Ba2".split()
DAY_COUNTS = {
    "30/360": ql.Thirty360(ql.Thirty360.BondBasis),
    "30E/360": ql.Thirty360(ql.Thirty360.European),
    "ACT/ACT": ql.ActualActual(ql.ActualActual.ISMA),
    "ACT/365F": ql.Actual365Fixed(),
}
date = ql.DateParser.parseISO


def read(name):
    with open(HOME / "data" / f"{name}.csv") as file:
        return list(csv.DictReader(file))


def on(day, rows, column, convert=float):
    """Each security's latest value on or before a day; the files are in order of date for each."""
    latest = {row["id"]: row[column] for row in rows if row["date"] <= day}
    return np.array([convert(latest[s["id"]]) if s["id"] in latest else 0 for s in securities])


def per_unit(day, tenor):
    """Dollars per unit of each security's currency."""
    rates = {row["pair"][3:]: 1 / float(row["rate"]) for row in fx if (row["date"], row["tenor"]) == (day, tenor)}
    return np.array([rates.get(s["currency"], 1) for s in securities])


securities, fx, prices, amounts, ratings = map(read, ["securities", "fx", "prices", "amounts", "ratings"])
broad, *subs = tomllib.loads((HOME / "monthend.toml").read_text())["index"]
settles = [ql.Date.endOfMonth(date(day)) + 1 for day in DAYS]
price = [on(day, prices, "price") for day in DAYS]
amount = [on(day, amounts, "amount") for day in DAYS]
grade = [on(day, ratings, "moodys", GRADES.index) for day in DAYS]
spot, forward = [per_unit(day, "SPOT") for day in DAYS], per_unit(DAYS[0], "1M")
maturity = np.array([date(s["maturity"]).serialNumber() for s in securities])
minimum = np.array([broad["rules"]["min_amount"].get(s["currency"], 0) for s in securities])
labels = {key: np.unique([s[key] for s in securities], return_inverse=True) for key in ("currency", "country", "sector2")}

started = time.perf_counter()
accrued, yields, duration, convexity = np.zeros((4, 2, len(securities)))
paid = np.zeros(len(securities))
for i, s in enumerate(securities):
    count, due = DAY_COUNTS[s["day_count"]], date(s["maturity"])
    schedule = ql.Schedule(date(s["dated_date"]), due, ql.Period(12 // int(s["frequency"]), ql.Months), ql.NullCalendar(),
                           ql.Unadjusted, ql.Unadjusted, ql.DateGeneration.Backward, ql.Date.isEndOfMonth(due))
    bond = ql.FixedRateBond(0, 100, schedule, [float(s["coupon"]) / 100], count)
    for d, settle in enumerate(settles):
        if price[d][i]:
            accrued[d, i] = bond.accruedAmount(settle)
            yields[d, i] = ql.BondFunctions.bondYield(bond, price[d][i], count, ql.Compounded, ql.Semiannual, settle)
            rate = ql.InterestRate(yields[d, i], count, ql.Compounded, ql.Semiannual)
            duration[d, i] = ql.BondFunctions.duration(bond, rate, ql.Duration.Modified, settle)
            convexity[d, i] = ql.BondFunctions.convexity(bond, rate, settle)
    if ql.BondFunctions.nextCashFlowDate(bond, settles[0]) <= settles[1]:
        paid[i] = ql.BondFunctions.nextCashFlowAmount(bond, settles[0])
bond_seconds = time.perf_counter() - started

started = time.perf_counter()
dirty = [price[d] + accrued[d] for d in (0, 1)]
value = [dirty[d] * amount[d] / 100 * spot[d] for d in (0, 1)]
local = (dirty[1] + paid) / np.where(dirty[0] > 0, dirty[0], 1) - 1
unhedged = (1 + local) * spot[1] / spot[0] - 1
hedged = unhedged + (1 + yields[0] / 2) ** (1 / 6) * (forward - spot[1]) / spot[0]


def narrowed(mask, rules, d):
    def after(years):
        return (settles[d] + ql.Period(years, ql.Years)).serialNumber()

    mask = mask & (grade[d] <= GRADES.index(rules["worst_rating"])) & (maturity >= after(rules["min_years"]))
    if "best_rating" in rules:
        mask &= grade[d] >= GRADES.index(rules["best_rating"])
    if "max_years" in rules:
        mask &= maturity < after(rules["max_years"])
    return mask


def mean(figure, weights, members):
    return float(weights @ figure[members] / weights.sum()) if len(members) else 0


parent = [narrowed((price[d] > 0) & (amount[d] > 0) & (amount[d] >= minimum), broad["rules"], d) for d in (0, 1)]
figures = {}
for index in [broad, *subs]:
    chosen = np.ones(len(securities), bool)
    for key, (names, codes) in labels.items():
        if key in index["rules"]:
            chosen &= np.isin(names, index["rules"][key])[codes]
    held, projected = (np.flatnonzero(narrowed(parent[d] & chosen, index["rules"], d)) for d in (0, 1))
    opening, closing = value[0][held], value[1][projected]
    figures[index["id"]] = {
        "USD": mean(unhedged, opening, held) * 100, "USD-hedged": mean(hedged, opening, held) * 100, "count": len(projected),
        "yield": mean(yields[1], closing, projected) * 100, "duration": mean(duration[1], closing, projected),
        "convexity": mean(convexity[1], closing, projected),
    }
json.dump({"bonds": bond_seconds, "indices": time.perf_counter() - started, "figures": figures}, sys.stdout)
