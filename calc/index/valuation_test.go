package index_test

import (
	"fmt"
	"testing"

	"monthend/calc/dates"
	"monthend/calc/index"
)

// BenchmarkPlainBonds values 70,000 fixed-rate bonds and works out their returns.
func BenchmarkPlainBonds(b *testing.B) {
	w := newWorld(b)
	market := index.Market{Date: day("2024-04-30"), Calendars: dates.NewCalendars(nil)}
	for n := range 70_000 {
		s := w.bond(fmt.Sprintf("B%06d", n), "USD", float64(1+n%7), day("2026-01-15").AddDays(n%7000).String())
		market.Securities, market.Prices = append(market.Securities, *s), append(market.Prices, index.Price{Date: market.Date, Clean: 98})
	}
	opening := market.Value(day("2024-05-01"))
	market.Date = day("2024-05-31")
	for i := range market.Prices {
		market.Prices[i].Date = market.Date
	}
	for b.Loop() {
		index.NewPeriod(opening, market.Value(day("2024-06-01")))
	}
}
