package index_test

import (
	"testing"

	"monthend/calc/bond"
	"monthend/calc/fx"
	"monthend/calc/index"
)

// The expected values here are the worked examples of the published methodology, to one unit in their last place.

func april2013(t *testing.T) (*world, *index.Definition) {
	w := newWorld(t)
	w.bond("B", "USD", 4.875, "2022-01-24").Amounts[0].Amount = 100
	w.price("2013-03-29", 110.5)
	w.price("2013-04-30", 114)
	w.fx("2013-03-29", "EURUSD", fx.Spot, 1.2841)
	w.fx("2013-03-29", "USDEUR", fx.OneMonth, 0.778598)
	w.fx("2013-04-30", "EURUSD", fx.Spot, 1.3184)
	return w, definition("EUR", "2013-03-29", "local", "EUR", "EUR-hedged", "EUR-hedged-50")
}

func TestDollarBondInAEuroIndexApril2013(t *testing.T) {
	w, d := april2013(t)
	march, april := w.run(d, "2013-03-29"), w.run(d, "2013-04-30")
	within(t, "opening accrued", march.bonds["B"].Accrued, 0.907, 0.001)
	within(t, "closing accrued", april.bonds["B"].Accrued, 1.314, 0.001)
	within(t, "opening yield", march.bonds["B"].Yield, 3.481, 0.001)
	within(t, "closing yield", april.bonds["B"].Yield, 3.037, 0.001)
	within(t, "position", march.Hedges[0].MarketValue, 111.407, 0.001)
	within(t, "hedge", march.Hedges[0].HedgeValue, 111.728, 0.001)
	within(t, "hedge ratio", april.Exposures[0].HedgeRatio, 1.00288, 0.00001)
	within(t, "price", april.month("local").Price, 3.14, 0.01)
	within(t, "coupon", april.month("local").Coupon, 0.36, 0.01)
	within(t, "local", april.month("local").Total, 3.506, 0.001)
	within(t, "currency", april.month("EUR").Currency, -2.69, 0.01)
	within(t, "unhedged", april.month("EUR").Total, 0.81, 0.01)
	within(t, "hedged", april.month("EUR-hedged").Total, 3.40, 0.01)
	within(t, "hedged currency", april.month("EUR-hedged").Currency, -0.10, 0.01)
	same(t, "half hedged", april.month("EUR-hedged-50").Total, (april.month("EUR").Total+april.month("EUR-hedged").Total)/2)
}

func TestAustralianBondInADollarIndexAugust2015(t *testing.T) {
	w := newWorld(t)
	w.bond("B", "AUD", 4.25, "2025-08-07").Terms[0].Bond.DayCount = must(bond.ParseDayCount("ACT/ACT"))
	// The example gives no prices: these give its yield of 3.46% and its two local returns.
	w.price("2015-07-31", 106.64)
	w.price("2015-08-14", 106.347)
	w.price("2015-08-31", 107.27)
	w.fx("2015-07-31", "AUDUSD", fx.Spot, 0.7346)
	w.fx("2015-07-31", "AUDUSD", fx.OneMonth, 0.7320)
	w.fx("2015-08-14", "AUDUSD", fx.Spot, 0.7374)
	w.fx("2015-08-14", "AUDUSD", fx.EndOfMonth, 0.7370)
	w.fx("2015-08-31", "AUDUSD", fx.Spot, 0.7089)
	d := definition("USD", "2015-07-31", "local", "USD", "USD-hedged")
	d.HedgeMethod = index.MarketHedge
	for date, want := range map[string][4]float64{"2015-08-14": {-0.12, 0.38, 0.26, -0.42}, "2015-08-31": {0.91, -3.53, -2.62, 0.53}} {
		got := w.run(d, date)
		within(t, date+" hedge ratio", got.Exposures[0].HedgeRatio, 1.00286, 0.00001)
		within(t, date+" local", got.month("local").Total, want[0], 0.01)
		within(t, date+" currency", got.month("USD").Currency, want[1], 0.01)
		within(t, date+" unhedged", got.month("USD").Total, want[2], 0.01)
		within(t, date+" hedged", got.month("USD-hedged").Total, want[3], 0.01)
	}
}

func TestPeriodReturnsFromPublishedLevels(t *testing.T) {
	at := func(date string, level float64) index.Result {
		return index.Result{
			Definition: index.Definition{Inception: day("2007-12-31")}, Date: day(date), MonthEnd: true,
			Returns: []index.SeriesReturn{{Series: "USD", Level: level}},
		}
	}
	record := index.Record{Result: at("2012-12-31", 465.98), History: []*index.Result{new(at("2007-12-31", 357.53)), new(at("2011-12-30", 446.69))}}
	p := record.Performance()[0]
	within(t, "year to date", *p.YearToDate, 4.32, 0.005)
	within(t, "twelve months", *p.TwelveMonth, 4.32, 0.005)
	within(t, "five years", *p.FiveYear, 5.44, 0.005)
	within(t, "since inception", *p.Annualised, 5.44, 0.005)
	if p.TenYear != nil || p.Daily != nil {
		t.Errorf("figures with no start were given: %+v", p)
	}
}
