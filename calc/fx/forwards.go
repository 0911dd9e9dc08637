package fx

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
)

// Forwards returns a pair's outright forwards from the last day, up to a given one, that has any within
// maxForwardAge. They are quoted as the pair is, whichever way they were loaded, and none is a cross.
// If that day has a spot rate of its own, it is among them.
func (m *Market) Forwards(pair Pair, on dates.Date) []Quote {
	var tenors []Tenor
	for key := range m.quotes {
		if key.pair == pair || key.pair == pair.Inverse() {
			tenors = append(tenors, key.tenor)
		}
	}
	slices.Sort(tenors)
	for day := on; day >= on.AddDays(-maxForwardAge); day-- {
		var quotes []Quote
		for _, tenor := range slices.Compact(slices.Clone(tenors)) {
			if rate := m.direct(pair, tenor, day); rate.Dated == day {
				quotes = append(quotes, Quote{day, pair, tenor, rate.Value, cmp.Or(m.settles(pair, tenor, day), m.settles(pair.Inverse(), tenor, day))})
			}
		}
		if slices.ContainsFunc(quotes, func(q Quote) bool { return q.Tenor != Spot }) {
			return quotes
		}
	}
	return nil
}

func (m *Market) settles(pair Pair, tenor Tenor, day dates.Date) dates.Date {
	if q := m.latest(pair, tenor, day); q.Date == day {
		return q.Settles
	}
	return 0
}

// Currencies returns those that have a rate, in the order that crosses try them.
func (m *Market) Currencies() []Currency { return slices.Clone(m.currencies) }

// DepositDays returns the days in a year of the currency's money market.
func (c Currency) DepositDays() int { return int(c.depositBasis()) }
