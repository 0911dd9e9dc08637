package index_test

import (
	"testing"

	"monthend/calc/fx"
	"monthend/calc/index"
)

func TestPriceSides(t *testing.T) {
	const bid, mid, offer = 99.0, 100.0, 101.0
	for _, c := range []struct {
		name, sector, kind string
		currency           fx.Currency
		isNew, local       bool
		rules              []index.SideRule
		want               float64
	}{
		{name: "a seasoned corporate", currency: "USD", sector: "Corporate", want: bid},
		{name: "a new one", currency: "USD", sector: "Corporate", isNew: true, want: offer},
		{name: "a new dollar agency", currency: "USD", sector: "Government-Related", isNew: true, want: bid},
		{name: "a new euro agency", currency: "EUR", sector: "Government-Related", isNew: true, want: offer},
		{name: "a new yen corporate", currency: "JPY", sector: "Corporate", isNew: true, want: bid},
		{name: "a new emerging treasury", currency: "MXN", sector: "Treasury", isNew: true, want: offer},
		{name: "a new euro treasury", currency: "EUR", sector: "Treasury", isNew: true, want: mid},
		{name: "a gilt", currency: "GBP", sector: "Treasury", want: mid},
		{name: "a sterling bill", currency: "GBP", sector: "Treasury", kind: "bill", want: bid},
		{name: "a US Treasury", currency: "USD", sector: "Treasury", want: bid},
		{name: "under local settlement", currency: "USD", sector: "Treasury", local: true, want: mid},
		{name: "the closer setting wins", currency: "USD", sector: "Corporate", want: mid, rules: []index.SideRule{
			{Currency: "USD", Sector: "corporate", Side: index.Mid}, {Currency: "USD", Side: index.Offer}, {Currency: "EUR", Sector: "Corporate", Side: index.Bid},
		}},
		{name: "offer entry switched off", currency: "USD", sector: "Corporate", isNew: true, rules: []index.SideRule{{OfferEntry: new(false)}}, want: bid},
	} {
		w, d := newWorld(t), definition(c.currency, "2024-04-30")
		terms := &w.bond("B", c.currency, 6, "2030-04-15").Terms[0]
		terms.Description.Sectors[0], terms.Description.SecurityType, terms.Description.Country = c.sector, c.kind, c.currency.Country()
		if c.isNew {
			terms.Bond.Dated = day("2024-04-15")
		}
		w.sides, w.scores, d.LocalSettlement = c.rules, index.Scores{"emerging": {"MX": 1}}, c.local
		w.prices["B"] = []index.Price{{Date: day("2024-04-30"), Clean: bid, Ask: offer, FirstMonth: true}}
		same(t, c.name, w.run(d, "2024-04-30").bonds["B"].Price, c.want)
	}
}

func TestALinkerIsAtMid(t *testing.T) {
	w, _, d := linker(t)
	w.prices["B"][0].Ask = 97.75
	same(t, "price", w.run(d, "2024-04-30").bonds["B"].Price, 97.5)
	w.prices["B"][0].Ask = 97
	w.wantFault(d, "2024-04-30", "its ask of 97 on 2024-04-30 is below its bid of 97.25")
}

// The bond enters at 101, accruing nothing yet, and its quotes do not move: its first month loses the spread.
func TestANewIssuePaysTheSpreadOnce(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	w.bond("B", "USD", 6, "2030-05-01").Terms[0].Bond.Dated = day("2024-05-01")
	w.prices["B"] = []index.Price{{Date: day("2024-04-30"), Clean: 99, Ask: 101, FirstMonth: true}, {Date: day("2024-05-31"), Clean: 99, Ask: 101}}
	same(t, "May", w.run(d, "2024-05-31").month("USD").Price, -2.0/101*100)
	same(t, "June", w.run(d, "2024-06-28").month("USD").Price, 0)
}

// Quoted on Friday 17 May for Monday the 20th, the price has four days' interest in it. On the 21st it is stale.
func TestADirtyQuoteIsCleanedAtItsOwnSettlement(t *testing.T) {
	w, _, d := midMay(t, index.FixedCoupon)
	terms := &w.securities[0].Terms[0]
	terms.QuotedDirty, terms.SettlementDays = true, 1
	w.prices["B"] = []index.Price{{Date: day("2024-04-30"), Clean: 100}, {Date: day("2024-05-17"), Clean: 96 + 4.0/60}}
	same(t, "opening price", w.run(d, "2024-04-30").bonds["B"].Price, 97.25)
	same(t, "on the day", w.run(d, "2024-05-17").bonds["B"].Price, 96)
	same(t, "carried forward", w.run(d, "2024-05-21").bonds["B"].Price, 96)
}
