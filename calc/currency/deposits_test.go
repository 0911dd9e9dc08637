package currency_test

import (
	"math/rand/v2"
	"testing"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// The deposits of these tests run for the 28 days from 10 April 2024 to 8 May. Spot is 12 April, and then 10 May.
const placed = "2024-04-10"

func deposits(own fx.Currency) currency.Index {
	rules := &currency.Rules{Weights: "equity", DaysInYear: 360, Rebalance: currency.SecondWednesday}
	return currency.Index{Rules: rules, Currency: own, Inception: day(placed), Calendar: global}
}

func euros() *world {
	var w world
	w.score("2024-04-09", "equity", map[string]float64{"EUR": 1})
	w.deposit(placed, "USD", "1M", 5)
	w.spots(placed, "EURUSD", 1)
	return &w
}

func place(x currency.Index, w *world) *currency.Figures {
	return figures(x.ImpliedYield(w.market(), nil, x.Inception))
}

func TestForwardsPricedFromTwoRatesGiveThemBack(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 0))
	for range 50 {
		year := 360 + 5*random.IntN(2)
		rates := map[fx.Currency]float64{"USD": random.Float64() * 8, "EUR": random.Float64()*5 - 1, "JPY": random.Float64() - 0.5, "CAD": random.Float64() * 40}
		growth := func(c fx.Currency) float64 { return 1 + rates[c]/100*28/float64(year) }
		for own, members := range map[fx.Currency]map[string]float64{
			"USD": {"USD": 1, "EUR": 1, "JPY": 1, "CAD": 1}, // either way round, and with spot a day sooner
			"EUR": {"USD": 1, "EUR": 1, "JPY": 1},           // through a cross
		} {
			var w world
			w.score("2024-04-09", "equity", members)
			w.deposit(placed, own, "1M", rates[own])
			for name, spot := range map[string]float64{"EURUSD": 1.08, "USDJPY": 153, "USDCAD": 1.37} {
				w.spots(placed, name, spot)
				w.quote(placed, name, "4W", spot*growth(pair(name).Quote)/growth(pair(name).Base))
				w.quote(placed, name, "2M", spot*2) // an exact match is used as it is
			}
			x := deposits(own)
			x.DaysInYear = year
			for _, m := range place(x, &w).Members {
				near(t, string(m.Currency)+" in "+string(own), m.Deposit.Implied, rates[m.Currency])
			}
		}
	}
}

func TestTheBaseRateIsLinearInDays(t *testing.T) {
	// The tenors end after 7, 14, 21, 30 and 61 days.
	for want, rates := range map[float64]map[fx.Tenor]float64{
		4.7: {"1W": 1, "3W": 4, "1M": 4.9, "2M": 9}, // 7 of the 9 days between them
		2.8: {"1M": 3, "2M": 6.1},                   // before the first
		5:   {"1W": 2, "2W": 3, "3M": 9},            // after the last; 3M is not a base tenor
		6:   {"2M": 6},
	} {
		w := euros()
		w.deposits = nil
		w.deposit("2023-01-02", "USD", "2W", 99) // no longer quoted
		for tenor, rate := range rates {
			w.deposit(placed, "USD", tenor, rate)
		}
		near(t, "the base rate", place(deposits("USD"), w).Term.BaseRate(), want)
	}
	w := euros()
	w.deposits = nil
	wantError(t, failure(deposits("USD").ImpliedYield(w.market(), nil, day(placed))), "no USD deposit rate")
}

func TestTheForwardIsLinearInDays(t *testing.T) {
	// From spot, the tenors settle after 7, 14, 31 and 61 days.
	for want, rates := range map[float64]map[fx.Tenor]float64{
		1.015:  {"1W": 1, "2W": 1.001, "1M": 1.018, "2M": 1.1},
		1.007:  {"1M": 1.01, "2M": 1.04},
		1.005:  {"1W": 1.002, "2W": 1.003},
		1.0028: {"1M": 1.0031, "TN": 2}, // a lone tenor is joined to spot
	} {
		w := euros()
		for tenor, rate := range rates {
			w.quote(placed, "EURUSD", tenor, rate)
		}
		near(t, "the forward", place(deposits("USD"), w).Members[0].Deposit.Forward, want)
	}
}

func TestALoadedSettlementDateWins(t *testing.T) {
	w := euros()
	w.quote(placed, "EURUSD", "2W", 1.001)
	w.quotes = append(w.quotes, fx.Quote{Date: day(placed), Pair: pair("USDEUR"), Tenor: "1M", Rate: 1 / 1.018, Settles: day("2024-05-10")})
	near(t, "the forward", place(deposits("USD"), w).Members[0].Deposit.Forward, 1.018)
}

func TestWithNoForwardSpotStandsIn(t *testing.T) {
	for dated, fallsBack := range map[string]bool{"2024-04-02": true, "2024-04-03": false} {
		w := euros()
		w.spots(dated, "EURUSD", 2)
		w.quote(dated, "EURUSD", "4W", 2.004)
		f, stale, err := deposits("USD").ImpliedYield(w.market(), nil, day(placed))
		d := must(f, err).Members[0].Deposit
		if d.FallsBack() != fallsBack || fallsBack != (len(stale) == 0) {
			t.Errorf("with forwards of %s: falls back %t, stale %v", dated, d.FallsBack(), stale)
		}
		if fallsBack {
			near(t, "the implied rate", d.Implied, 5)
		} else { // the points are carried, and not the halving of spot
			near(t, "the forward", d.Forward, 1.002)
		}
	}
	w := euros()
	w.quotes[0].Date--
	w.quote(placed, "EURUSD", "1M", 1.02)
	wantError(t, failure(deposits("USD").ImpliedYield(w.market(), nil, day(placed))), "no spot rate")
}

func TestALevelSplitsIntoFXAndCarryAcrossARebalance(t *testing.T) {
	w := euros()
	w.deposits[0].Rate = 9
	w.spots("2024-04-30", "EURUSD", 1.1)
	w.spots("2024-05-08", "EURUSD", 1.2)
	w.spots("2024-05-20", "EURUSD", 1.5)
	w.score("2024-05-07", "equity", map[string]float64{"EUR": 1, "USD": 1})
	w.score("2024-05-08", "equity", map[string]float64{"USD": 1}) // a day too late
	x := deposits("USD")
	april := figures(x.ImpliedYield(w.market(), nil, day("2024-04-30")))
	exchange, carry := april.Split()
	near(t, "April's level", april.Level, 100*1.1*1.005) // 20 days at 9%
	near(t, "April's carry", carry, 0.5)
	near(t, "April's FX", exchange, 10.05)
	near(t, "an indicative level", april.LevelAt(day("2024-05-01"), []float64{2}), 200*1.00525)

	may := figures(x.ImpliedYield(w.market(), april, day("2024-05-20")))
	renewed := 100 * 1.2 * 1.007
	exchange, carry = may.Split()
	near(t, "May's level", may.Level, renewed*(0.5*1.25+0.5)*1.003)
	near(t, "May's carry", carry, (110*0.002+renewed*0.003)/april.Level*100)
	near(t, "May's return", exchange+carry, (may.Level/april.Level-1)*100)
	near(t, "April's rate afterwards", april.Members[0].Spot, 1.1)
}

func TestWeightsAreSummedFromEquityMembers(t *testing.T) {
	w := euros()
	x := deposits("USD")
	x.Weights, x.Equities = "", "world"
	wantError(t, failure(x.ImpliedYield(w.market(), nil, day(placed))), `"world" has no members of any value on 2024-04-09`)
	w.spots("2024-04-09", "EURUSD", 1.5)
	w.equities = map[dates.Date][]currency.Equity{day("2024-04-09"): {
		{Currency: "EUR", Shares: 10, Price: 4, Tilt: 0.5, ActionFactor: 1},
		{Currency: "EUR", Shares: 5, Price: 2, Tilt: 1, ActionFactor: 2},
		{Currency: "USD", Shares: 8, Price: 5, Tilt: 1, ActionFactor: 1},
	}}
	wantWeights(t, place(x, w), map[fx.Currency]float64{"EUR": 60, "USD": 40}) // (20 + 20) x 1.5, and 40
}
