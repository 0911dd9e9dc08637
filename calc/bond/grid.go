package bond

import "monthend/calc/dates"

// grid is an endless, numbered run of regular coupon dates, real or notional. Number 0 is its anchor.
type grid struct {
	anchor dates.Month
	day    int // of the month; 31 gives month-ends
	months int // between dates
}

func newGrid(anchor dates.Date, frequency int) grid {
	year, month, day := anchor.YMD()
	g := grid{anchor: dates.NewMonth(year, month), day: day, months: 12 / frequency}
	if day == g.anchor.Days() {
		g.day = 31
	}
	return g
}

func isMonthEnd(d dates.Date) bool { return d.AddDays(1).Day() == 1 }

func (g grid) date(n int) dates.Date { return g.anchor.Add(n * g.months).DayOrLast(g.day) }

// floor returns the number of the last grid date on or before d.
func (g grid) floor(d dates.Date) int {
	n := d.Month().Sub(g.anchor) / g.months
	if g.date(n) > d {
		n--
	}
	return n
}

func (g grid) holds(d dates.Date) bool { return g.date(g.floor(d)) == d }

// periodYears returns the length of a regular period.
func (g grid) periodYears() float64 { return float64(g.months) / 12 }

// years returns ACT/ACT (ICMA) time: each day is an equal share of the grid period that holds it.
func (g grid) years(from, to dates.Date) float64 {
	fromNumber, fromShare := g.position(from)
	toNumber, toShare := g.position(to)
	return (float64(toNumber-fromNumber) + (toShare - fromShare)) * g.periodYears()
}

// position returns the grid period that holds d, and the share of it that has passed.
func (g grid) position(d dates.Date) (n int, share float64) {
	n = g.floor(d)
	start := g.date(n)
	return n, float64(d.Sub(start)) / float64(g.date(n+1).Sub(start))
}
