package sample

import (
	_ "embed"
	"slices"
	"strings"

	"monthend/calc/currency"
	"monthend/calc/dates"
)

//go:embed currencies.toml
var currencyIndices []byte

// addCurrencyIndices adds what the demo's currency indices need beyond the bonds' own rates: a spot rate for every
// weekday, forwards and deposit rates for each rebalance, and invented weights.
func (m *Market) addCurrencyIndices(spec Spec) error {
	calendars := dates.NewCalendars(nil)
	calendar, err := calendars.Get(dates.Global)
	if err != nil {
		return err
	}
	quotes, rates := newTable("fx-daily", "date pair tenor rate"), newTable("rates-rebalance", "date currency tenor rate")
	weights := newTable("currency-weights", "date score key value")
	var rebalance dates.Date
	home := m.economies[0]
	for day := spec.Inception(); day <= spec.Last.Last(); day++ {
		if day.IsWeekend() {
			continue
		}
		if !slices.Contains(m.days, day) {
			for _, e := range m.economies[1:] {
				e.quote(quotes, day, "SPOT", e.spot(day))
			}
		}
		if day < rebalance {
			continue
		}
		if rebalance, err = currency.SecondWednesday.Next(day, calendar, calendars); err != nil {
			return err
		}
		for _, term := range []struct {
			tenor string
			years float64
		}{{"2W", 14.0 / 360}, {"1M", 1.0 / 12}, {"2M", 2.0 / 12}} {
			if term.tenor == "1M" && slices.Contains(m.days, day) {
				continue // the bonds' tables have it
			}
			rates.add(day.String(), string(home.currency), term.tenor, rounded(home.depositRate(day), 3))
			for _, e := range m.economies[1:] {
				if !e.noForward {
					e.quote(quotes, day, term.tenor, e.spot(day)*(1+home.depositRate(day)/100*term.years)/(1+e.depositRate(day)/100*term.years))
				}
			}
		}
		for _, e := range m.economies {
			if !e.noForward {
				weights.add(day.AddDays(-1).String(), "equity-value", string(e.currency), rounded(float64(e.share)*1000*e.spot(day)/e.dollars, 0))
			}
		}
	}
	for _, row := range []string{
		"trade EUR 31", "trade JPY 14", "trade GBP 8", "trade AUD 3", "trade HKD 2.5", "trade NZD 0.6",
		"turnover USD 88", "turnover EUR 30", "turnover JPY 17", "turnover GBP 13", "turnover AUD 6", "turnover HKD 3", "turnover NZD 1.5",
	} {
		weights.add(append([]string{spec.Inception().String()}, strings.Fields(row)...)...)
	}
	m.Tables = append(m.Tables, quotes, rates, weights)
	return nil
}

// quote adds a rate, given in dollars per unit, to a table of FX rates as dealers quote it.
func (e *economy) quote(t *Table, day dates.Date, tenor string, dollars float64) {
	if strings.HasPrefix(e.pair, "USD") {
		t.add(day.String(), e.pair, tenor, rounded(1/dollars, 4))
	} else {
		t.add(day.String(), e.pair, tenor, rounded(dollars, 6))
	}
}
