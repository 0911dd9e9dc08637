package index_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"monthend/calc/fx"
	"monthend/calc/index"
)

var randomDays = []string{"2024-03-29", "2024-04-30", "2024-05-15", "2024-05-31"}

// randomWorld has bonds in three currencies, and every kind of event in May 2024.
func randomWorld(t *testing.T, seed uint64) *world {
	random := rand.New(rand.NewPCG(seed, 1))
	w := newWorld(t)
	inMay := func() index.Event { return index.Event{Date: day("2024-05-01").AddDays(random.IntN(32))} }
	for i := range 40 {
		due := day("2024-05-10").AddDays(random.IntN(300 << (i % 6)))
		s := w.bond(fmt.Sprint("B", i), []fx.Currency{"USD", "EUR", "GBP"}[i%3], float64(random.IntN(64))/8, due.String())
		s.Terms[0].Description.Country = []string{"US", "DE", "GB", "FR", "JP"}[random.IntN(5)]
		s.Amounts[0].Amount = float64(500 + random.IntN(5000))
		switch e := inMay(); random.IntN(10) {
		case 0:
			s.Events = []index.Event{{Date: e.Date, Type: index.Call, Value: 101}}
		case 1:
			s.Events = []index.Event{{Date: e.Date, Type: index.Paydown, Value: 200}}
		case 2:
			s.Events = []index.Event{{Date: e.Date, Type: index.Default}}
		case 3:
			s.Amounts = append(s.Amounts, index.Amount{Date: e.Date, Amount: 9000})
		case 4:
			s.Amounts[0].Date = e.Date
		case 5:
			s.Ratings = append(s.Ratings, index.Ratings{Date: e.Date, Moodys: grade("Ba1")})
		}
		for _, date := range randomDays {
			w.price(date, 100+(random.Float64()-0.5)*min(6, float64(max(0, due.Sub(day(date))))/100), s.ID)
		}
	}
	for _, date := range randomDays {
		for _, pair := range []string{"EURUSD", "GBPUSD"} {
			spot := 1.1 + random.Float64()/10
			w.fx(date, pair, fx.Spot, spot)
			w.fx(date, pair, fx.OneMonth, spot+0.002)
		}
	}
	return w
}

func TestIdentitiesInRandomMarkets(t *testing.T) {
	for seed := range uint64(25) {
		w := randomWorld(t, seed)
		d := definition("USD", randomDays[0], "local", "USD", "EUR-hedged")
		d.Rules = []index.Rules{{MinYears: 1, WorstRating: grade("Baa3")}}
		for _, date := range randomDays[2:] {
			checkIdentities(t, w.run(d, date))
		}
	}
}

func checkIdentities(t *testing.T, got outcome) {
	t.Helper()
	var returns, projected, local, duration, drops, additions float64
	for _, c := range got.bonds {
		returns += c.ReturnsWeight
		projected += c.ProjectedWeight
		local += c.ReturnsWeight / 100 * c.Return.Local()
		duration += c.ProjectedWeight / 100 * c.Duration
		switch c.Flag {
		case index.Leaving:
			drops += c.OpeningValue
		case index.Joining:
			additions += c.MarketValue
		}
		if (c.Reason == "") != (c.Flag == index.InBoth) {
			t.Errorf("%s is %s, with the reason %q", c.ID, c.Flag, c.Reason)
		}
	}
	same(t, "returns weights", returns, 100)
	same(t, "projected weights", projected, 100)
	same(t, "local return from the bonds", local, got.month("local").Total)
	same(t, "duration from the bonds", duration, got.Statistics.Duration)
	same(t, "drops", drops, got.Turnover.Drops)
	same(t, "additions", additions, got.Turnover.Additions)
	for _, s := range got.Returns {
		m := s.MonthToDate
		same(t, "components", m.Price+m.Coupon+m.Paydown+m.Currency, m.Total)
		same(t, "since inception", s.Inception.Total, s.Level-100)
	}
	e := got.Extension
	same(t, "four steps", e.Cash+e.Drops+e.Amounts+e.Additions, e.ProjectedDuration-e.ReturnsDuration)
	for _, by := range []index.Dimension{index.BySector, index.ByCurrency, index.ByRating, index.ByMaturity} {
		var weight, yield, contribution float64
		for _, g := range index.Breakdown(slices.Collect(maps.Values(got.bonds)), by, got.Settlement) {
			weight += g.Weight
			yield += g.Weight / 100 * g.Yield
			contribution += g.ReturnsWeight / 100 * g.LocalReturn
		}
		same(t, string(by)+" weights", weight, 100)
		same(t, string(by)+" yield", yield, got.Statistics.Yield)
		same(t, string(by)+" return", contribution, local)
	}
}

func TestSubIndicesAddUpToTheirParent(t *testing.T) {
	for seed := range uint64(10) {
		w := randomWorld(t, seed)
		d := definition("USD", randomDays[0], "GBP-hedged")
		parent := w.run(d, "2024-05-31")
		var value, gain float64
		for _, band := range []index.Rules{{MaxYears: 2}, {MinYears: 2, MaxYears: 7}, {MinYears: 7}} {
			d.Rules = []index.Rules{band}
			part := w.run(d, "2024-05-31")
			value += part.Statistics.MarketValue
			gain += part.Turnover.OpeningValue * part.month("GBP-hedged").Total
		}
		same(t, "market value", value, parent.Statistics.MarketValue)
		same(t, "return", gain/parent.Turnover.OpeningValue, parent.month("GBP-hedged").Total)
	}
}
