package sample

import (
	_ "embed"
	"fmt"
	"math"

	"monthend/calc/dates"
)

//go:embed curves.toml
var curveIndices []byte

// addCurves adds the dollar's par curve and treasury futures, on every day that has prices.
func (m *Market) addCurves() {
	home := m.economies[0]
	m.Tables = append(m.Tables, home.curvesTable(m.days), home.futuresTable(m.days))
}

func (e *economy) curvesTable(days []dates.Date) *Table {
	const volatility = "15"
	t := newTable("curves", "date currency tenor par_yield volatility")
	for _, day := range days {
		for _, months := range []int{1, 6, 12, 24, 36, 60, 84, 120, 240, 360} {
			t.add(day.String(), string(e.currency), fmt.Sprint(months, "M"), rounded(e.yield(day, float64(months)/12), 3), volatility)
		}
	}
	return t
}

// futuresTable prices the next two quarterly expiries of each contract: a bond at its yield, less its carry until then.
func (e *economy) futuresTable(days []dates.Date) *Table {
	const parYield = 4
	t := newTable("futures", "contract expiry date price duration")
	for _, day := range days {
		quarter := day.Month().Add(int(12-day.Month().OfYear()) % 3)
		for _, expiry := range []dates.Date{quarter.Last(), quarter.Add(3).Last()} {
			for _, c := range []struct{ years, duration float64 }{{2, 1.9}, {5, 4.3}, {10, 7.6}} {
				yield := e.yield(day, c.years)
				carry := (yield - e.depositRate(day)) * yearsBetween(day, expiry)
				price := 100 * math.Exp(-(c.duration*(yield-parYield)+carry)/100)
				t.add(e.code+exact(c.years), expiry.String(), day.String(), rounded(price, 4), exact(c.duration))
			}
		}
	}
	return t
}
