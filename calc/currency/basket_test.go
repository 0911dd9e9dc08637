package currency_test

import (
	"slices"
	"testing"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

func basket(inception string, rules currency.Rules) currency.Index {
	return currency.Index{Rules: &rules, Currency: "USD", Inception: day(inception), Calendar: must(calendars.Get(dates.FX))}
}

var given = currency.Rules{Weights: "given"}

func TestABasketIsResetToItsWeightsEachDay(t *testing.T) {
	var w world
	w.score("2024-04-01", "given", map[string]float64{"JPY": 1, "EUR": 3})
	w.spots("2024-04-01", "USDJPY", 100, 125, 100)
	w.spots("2024-04-01", "EURUSD", 1, 1.1, 1.1)
	f := figures(basket("2024-04-01", given).Basket(w.market(), nil, day("2024-04-03")))
	// 25% x (1 - 100/125) + 75% x (1 - 1.1) = -2.5%; then 25% x (1 - 125/100) = -6.25%.
	near(t, "the first level", f.Closes[0].Level, 975)
	near(t, "the second level", f.Level, 975*0.9375)
	near(t, "the euro's contribution", f.Contributions[0].FX, -7.5)
	near(t, "the yen's contribution", f.Contributions[1].FX, 5-6.25*0.975)
	near(t, "an indicative level", f.LevelAt(day("2024-04-04"), []float64{1 / 1.1, 200}), f.Level*1.125)
}

func TestWeightsApplyAfterTheCloseOfTheirDate(t *testing.T) {
	// The dollar gains 20% against the yen on Friday, and again on Monday.
	for dated, want := range map[string]float64{"2024-04-04": 1440, "2024-04-05": 1200, "2024-04-06": 1200, "2024-04-08": 1000} {
		var w world
		w.score("2024-04-03", "given", map[string]float64{"EUR": 1})
		w.score(dated, "given", map[string]float64{"JPY": 1})
		w.spots("2024-04-03", "EURUSD", 1)
		w.spots("2024-04-03", "USDJPY", 64, 64, 80)
		w.spots("2024-04-08", "USDJPY", 100)
		f := figures(basket("2024-04-03", given).Basket(w.market(), nil, day("2024-04-08")))
		near(t, "the level with weights of "+dated, f.Level, want)
		wantWeights(t, f, map[fx.Currency]float64{"JPY": 100})
	}
}

func TestASubstitutionMakesNoJump(t *testing.T) {
	var w world
	w.score("2024-04-01", "given", map[string]float64{"CNY": 1})
	w.spots("2024-04-01", "USDCNY", 6, 8, 1)
	w.spots("2024-04-02", "USDCNH", 9, 10)
	x := basket("2024-04-01", currency.Rules{Weights: "given", Substitutions: []currency.Substitution{{Date: day("2024-04-02"), Old: "CNY", New: "CNH"}}})
	wantWeights(t, figures(x.Basket(w.market(), nil, day("2024-04-01"))), map[fx.Currency]float64{"CNY": 100})
	f := figures(x.Basket(w.market(), nil, day("2024-04-03")))
	near(t, "the level", f.Level, 1000*1.25*1.1) // 1 - 6/8, then 1 - 9/10
	wantWeights(t, f, map[fx.Currency]float64{"CNH": 100})
}

func TestARateIsCarriedForTenBusinessDays(t *testing.T) {
	var w world
	w.score("2024-03-20", "given", map[string]float64{"KRW": 1})
	w.spots("2024-03-20", "USDKRW", 1300)
	x := basket("2024-03-20", given)
	// Good Friday does not count, so the tenth day is 4 April, in the next month.
	march := figures(x.Basket(w.market(), nil, day("2024-03-28")))
	if _, stale, err := x.Basket(w.market(), march, day("2024-04-04")); err != nil || len(stale) != 4 {
		t.Errorf("on the tenth day: %v, %v", stale, err)
	}
	const remedy = "judge carry --pair USDKRW --date 2024-03-20"
	wantError(t, failure(x.Basket(w.market(), march, day("2024-04-05"))), remedy)
	w.carries = []currency.Carry{{Pair: pair("USDJPY"), Date: day("2024-03-20")}, {Pair: pair("USDKRW"), Date: day("2024-03-19")}}
	wantError(t, failure(x.Basket(w.market(), march, day("2024-04-05"))), remedy)
	w.carries = []currency.Carry{{Pair: pair("KRWUSD"), Date: day("2024-03-20")}}
	near(t, "the level", figures(x.Basket(w.market(), march, day("2024-04-30"))).Level, 1000)
	w.spots("2024-04-08", "USDKRW", 1310) // the decision does not cover the next gap
	wantError(t, failure(x.Basket(w.market(), march, day("2024-04-30"))), "--date 2024-04-08")
}

func TestBadWeightsAreRefused(t *testing.T) {
	for want, values := range map[string]map[string]float64{
		"keyed by currency": {"Japan": 1}, "negative": {"JPY": -1}, "zero for every": {"JPY": 0}, "twice": {"JPY": 1, "jpy": 1},
		"the basket measures": {"USD": 1}, "no USDCHF spot rate": {"CHF": 1},
	} {
		var w world
		w.score("2024-04-01", "given", values)
		wantError(t, failure(basket("2024-04-01", given).Basket(w.market(), nil, day("2024-04-01"))), want)
	}
	wantError(t, failure(basket("2024-04-01", given).Basket(new(world).market(), nil, day("2024-04-01"))), `"given" has no rows`)
}

// selecting has both measures, and a flat rate for each of their currencies through June and July 2024.
func selecting(trade, turnover map[string]float64) *world {
	var w world
	w.score("2024-01-01", "trade", trade)
	w.score("2024-01-01", "turnover", turnover)
	for _, measure := range []map[string]float64{trade, turnover} {
		for c := range measure {
			if c != "USD" {
				w.spots("2024-05-31", "USD"+c, slices.Repeat([]float64{2}, 62)...)
			}
		}
	}
	return &w
}

func derived(s currency.Selection, changes ...currency.Selection) currency.Index {
	all := append([]currency.Selection{s}, changes...)
	for i := range all {
		all[i].Trade, all[i].Liquidity, all[i].Floor = "trade", "turnover", 2
	}
	return basket("2024-05-31", currency.Rules{Selections: all})
}

func atInception(x currency.Index, w *world) *currency.Figures {
	return figures(x.Basket(w.market(), nil, x.Inception))
}

func TestCapsAndTheFloor(t *testing.T) {
	type weights = map[fx.Currency]float64
	for name, c := range map[string]struct {
		measure    map[string]float64
		caps, want weights
	}{
		"the excess is shared pro rata": {map[string]float64{"CNH": 20, "EUR": 60, "JPY": 20}, weights{"CNH": 4}, weights{"CNH": 4, "EUR": 72, "JPY": 24}},
		"and can reach another cap":     {map[string]float64{"CNH": 20, "EUR": 60, "JPY": 20}, weights{"CNH": 4, "JPY": 22}, weights{"CNH": 4, "EUR": 74, "JPY": 22}},
		"exactly 2% stays":              {map[string]float64{"EUR": 98, "JPY": 2}, nil, weights{"EUR": 98, "JPY": 2}},
		"under 2% goes":                 {map[string]float64{"EUR": 98.01, "JPY": 1.99}, nil, weights{"EUR": 100}},
		"one drop can save the next":    {map[string]float64{"EUR": 96.51, "JPY": 1.99, "SEK": 1.5}, nil, weights{"EUR": 96.51 / 0.985, "JPY": 1.99 / 0.985}},
		"a drop keeps the caps":         {map[string]float64{"CNH": 7, "EUR": 92, "SEK": 1}, weights{"CNH": 7}, weights{"CNH": 7, "EUR": 93}},
	} {
		t.Run(name, func(t *testing.T) {
			wantWeights(t, atInception(derived(currency.Selection{Caps: c.caps}), selecting(c.measure, c.measure)), c.want)
		})
	}
	two := map[string]float64{"EUR": 1, "JPY": 1}
	x := derived(currency.Selection{Caps: weights{"EUR": 40, "JPY": 40}})
	wantError(t, failure(x.Basket(selecting(two, two).market(), nil, x.Inception)), "caps sum to only 80%")
}

func TestTheTwoLists(t *testing.T) {
	// By trade: twelve to be removed, then eight that complete the top 20, then ZAR and TRY.
	removed := []fx.Currency{"AED", "BHD", "DKK", "HKD", "JOD", "KWD", "OMR", "PAB", "QAR", "RUB", "SAR", "XCD"}
	trade, want := map[string]float64{"ZAR": 4, "TRY": 3}, map[fx.Currency]float64{}
	for _, c := range removed {
		trade[string(c)] = 50
	}
	for _, c := range []fx.Currency{"AUD", "CAD", "CHF", "GBP", "INR", "JPY", "KRW", "MXN"} {
		trade[string(c)], want[c] = 12, 6
	}
	// ZAR joins by turnover and keeps its trade, 4 of 100. EUR has no trade, and TRY is on neither list.
	want["ZAR"], want["EUR"] = (4+25)/2.0, 75/2.0
	w := selecting(trade, map[string]float64{"USD": 90, "EUR": 30, "ZAR": 10})
	f := atInception(derived(currency.Selection{Pegged: removed[:9], Barred: removed[9:]}), w)
	wantWeights(t, f, want)
	verdicts := map[fx.Currency]currency.Verdict{}
	for _, c := range f.Derivation.Candidates {
		verdicts[c.Currency] = c.Verdict
	}
	for c, want := range map[fx.Currency]currency.Verdict{"USD": currency.Own, "HKD": currency.Pegged, "RUB": currency.Barred, "ZAR": currency.Chosen, "TRY": ""} {
		if verdicts[c] != want {
			t.Errorf("%s is %q, want %q", c, verdicts[c], want)
		}
	}
	// With nothing removed, only the first ten of the twelve join by trade.
	if f := atInception(derived(currency.Selection{}), w); len(f.Members) != 12 {
		t.Errorf("the members are %v, want ten with EUR and ZAR", f.Members)
	}
}

func TestSettingsAreDatedAndWaitForARebalance(t *testing.T) {
	measure := map[string]float64{"CNY": 20, "EUR": 80}
	market := selecting(measure, measure).market()
	for from, want := range map[string]float64{"2024-06-03": 7, "2024-06-28": 7, "2024-06-29": 3} {
		x := derived(currency.Selection{Month: 6, Caps: map[fx.Currency]float64{"CNY": 3}},
			currency.Selection{From: day(from), Month: 6, Caps: map[fx.Currency]float64{"CNY": 7}})
		near(t, "the day before June's last", figures(x.Basket(market, nil, day("2024-06-27"))).Members[0].Weight, 3)
		near(t, "June's last, with a change from "+from, figures(x.Basket(market, nil, day("2024-06-28"))).Members[0].Weight, want)
		near(t, "July's last", figures(x.Basket(market, nil, day("2024-07-31"))).Members[0].Weight, want)
	}
	x := derived(currency.Selection{Month: 6}, currency.Selection{From: day("2024-06-01"), Month: 7})
	if f := figures(x.Basket(market, nil, day("2024-07-31"))); f.WeightsDated != day("2024-07-31") {
		t.Errorf("with the month moved to July, the weights are of %s", f.WeightsDated)
	}
}
