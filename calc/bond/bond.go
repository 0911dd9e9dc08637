// Package bond has the arithmetic of one bond: coupons, accrued interest, yield, duration and convexity.
// Prices and amounts are per 100 of par, and rates are percent.
package bond

import (
	"errors"
	"sort"

	"monthend/calc/dates"
)

const par = 100

// Bond is a bond's terms, laid out as coupon periods. It never changes, so it is safe for concurrent use.
type Bond struct {
	periods        []period // from the dated date to maturity; never empty
	calls          []Option // by date
	dayCount       DayCount
	grid           grid
	exDividendDays int
	calendar       *dates.Calendar
}

// period accrues interest from start, and pays it on end. A zero-coupon bond has periods at a rate of 0.
type period struct {
	start, end dates.Date
	years      float64
	rate       float64 // percent a year
}

func (p period) coupon() float64 { return p.rate * p.years }

// New checks the terms and lays out the bond. The calendar, which is that of the bond's currency, is used
// only for ex-dividend dates, and may be nil without them.
func New(terms Terms, calendar *dates.Calendar) (*Bond, error) {
	if err := terms.Validate(); err != nil {
		return nil, err
	}
	if terms.ExDividendDays > 0 && calendar == nil {
		return nil, errors.New("a bond with ex-dividend days needs a calendar")
	}
	coupons := terms.grid()
	return &Bond{
		periods:        layOut(terms, coupons),
		calls:          byDate(terms.Calls),
		dayCount:       terms.DayCount,
		grid:           coupons,
		exDividendDays: terms.ExDividendDays,
		calendar:       calendar,
	}, nil
}

func layOut(t Terms, coupons grid) []period {
	// The coupon dates before maturity are the grid's from first to last.
	first, last := coupons.floor(t.Dated)+1, coupons.floor(t.Maturity.AddDays(-1))
	if !t.FirstCoupon.IsZero() {
		first = coupons.floor(t.FirstCoupon)
	}
	if !t.LastCoupon.IsZero() {
		last = coupons.floor(t.LastCoupon)
	}
	periods := make([]period, last-first+2)
	hasEqualPeriods, equalYears := t.DayCount.hasEqualPeriods(coupons), coupons.periodYears()
	start, gridStart := t.Dated, coupons.date(first-1)
	for i := range periods {
		gridEnd := coupons.date(first + i)
		p := period{start: start, end: gridEnd, years: equalYears, rate: t.Coupon}
		if i == len(periods)-1 {
			p.end = t.Maturity
		}
		if !hasEqualPeriods || p.start != gridStart || p.end != gridEnd {
			p.years = t.DayCount.years(p.start, p.end, coupons)
		}
		periods[i] = p
		start, gridStart = p.end, gridEnd
	}
	return periods
}

func (b *Bond) dated() dates.Date    { return b.periods[0].start }
func (b *Bond) maturity() dates.Date { return b.periods[len(b.periods)-1].end }

// periodAt returns the index of the first period that ends after d, which is len(b.periods) from maturity.
func (b *Bond) periodAt(d dates.Date) int {
	return sort.Search(len(b.periods), func(i int) bool { return b.periods[i].end > d })
}

// yearsInto returns the time from the period's start to d, which is negative before the start.
func (b *Bond) yearsInto(p period, d dates.Date) float64 {
	if d == p.end {
		return p.years
	}
	return b.dayCount.years(p.start, d, b.grid)
}

// YearsTo returns the time over which a payment on date is discounted to settle, in the bond's day count.
// The time left in a period is its length less the time accrued, which under 30/360 can differ by a day
// from counting on from settle. The result is negative when date is before settle.
func (b *Bond) YearsTo(settle, date dates.Date) float64 {
	if date < settle {
		return -b.YearsTo(date, settle)
	}
	last := len(b.periods) - 1
	from, to := min(b.periodAt(settle), last), min(b.periodAt(date), last)
	years := -b.yearsInto(b.periods[from], settle)
	for _, p := range b.periods[from:to] {
		years += p.years
	}
	return years + b.yearsInto(b.periods[to], date)
}
