//go:build unix

package scale

import (
	"testing"

	bonds "monthend/calc/bond"
	"monthend/calc/dates"
)

// BenchmarkBondAnalytics does on one core what the script's first part does: for each bond it lays out the cash
// flows, and finds accrued interest, yield, duration and convexity on both month-ends.
func BenchmarkBondAnalytics(b *testing.B) {
	days := []dates.Date{monthEnd(largest.first()), monthEnd(lastMonth)}
	terms, prices := make([]bonds.Terms, largest.bonds), make([][2]float64, largest.bonds)
	for n := range terms {
		one := largest.bond(n)
		dayCount, err := bonds.ParseDayCount(one.dayCount)
		check(b, err)
		terms[n] = bonds.Terms{Coupon: one.coupon, Frequency: one.frequency, DayCount: dayCount, Dated: one.dated, Maturity: one.maturity}
		prices[n] = [2]float64{one.price(days[0]), one.price(days[1])}
	}
	settlements := [2]dates.Date{lastMonth.First(), lastMonth.Add(1).First()}
	for b.Loop() {
		for n := range terms {
			one, err := bonds.New(terms[n], nil)
			for i := 0; i < len(settlements) && err == nil; i++ {
				if _, err = one.Accrued(settlements[i]); err == nil {
					_, err = one.Analyse(settlements[i], prices[n][i])
				}
			}
			if err != nil {
				b.Fatal(err)
			}
		}
	}
}
