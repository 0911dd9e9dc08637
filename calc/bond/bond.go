// Package bond has the arithmetic of one bond: coupons, accrued interest, yield, duration and convexity.
// Prices and amounts are per 100 of par, and rates are percent.
//
// Par is what is outstanding at settlement, so a sinking bond's price is per 100 of what is left.
// A linker's prices, accrued interest, yields and durations are real: multiply an amount by IndexRatio to
// get money. Only Received, Proceeds and CleanFromDirty apply the ratio themselves.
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
	calls, puts    []Option // by date
	dayCount       DayCount
	grid           grid
	exDividendDays int
	calendar       *dates.Calendar
	faces          []float64 // the par outstanding in each period, as a share of the first's; nil if it never changes
	floater        *floater
	linker         *linker
	payInKind      bool
	taxExempt      bool
}

// period accrues interest from start, and pays it on end. A zero-coupon bond has periods at a rate of 0.
type period struct {
	start, end dates.Date
	years      float64
	rate       float64 // percent a year; NaN where a floater lacks its fixing
}

func (p period) coupon() float64 { return p.rate * p.years }

// New checks the terms and lays out a bond that needs no fixings or CPI; Market.Bond takes any bond.
// The calendar is that of the bond's currency. It may be nil unless terms.NeedsCalendar.
func New(terms Terms, calendar *dates.Calendar) (*Bond, error) {
	return (*Market)(nil).Bond(terms, calendar)
}

// Bond checks the terms and lays out the bond, with the market's fixings and CPI. One that is missing is
// an error only from the methods that need it. The calendar is as for New.
func (m *Market) Bond(terms Terms, calendar *dates.Calendar) (*Bond, error) {
	if err := terms.Validate(); err != nil {
		return nil, err
	}
	if calendar == nil && terms.NeedsCalendar() {
		return nil, errors.New("a bond with ex-dividend days, a floating coupon or BUS/252 needs a calendar")
	}
	if m == nil && (terms.Floating != nil || terms.Inflation != nil) {
		return nil, errors.New("a floating or inflation-linked bond needs a market with its fixings or CPI")
	}
	if !terms.Conversion.IsZero() {
		terms = terms.untilConversion()
	}
	if terms.DayCount == Business252 {
		if _, err := businessDays(calendar, terms.Dated, terms.Maturity); err != nil {
			return nil, err
		}
	}
	b := &Bond{
		calls:          byDate(terms.Calls),
		puts:           byDate(terms.Puts),
		dayCount:       terms.DayCount,
		grid:           terms.grid(),
		exDividendDays: terms.ExDividendDays,
		calendar:       calendar,
		payInKind:      terms.PayInKind,
		taxExempt:      terms.TaxExempt,
	}
	b.periods = b.layOut(terms)
	b.stepCoupons(terms.Steps)
	if terms.Floating != nil {
		b.float(*terms.Floating, m)
	}
	if terms.Inflation != nil {
		b.linker = &linker{Inflation: *terms.Inflation, market: m}
	}
	b.faces = b.layOutFaces(terms.Sinking)
	return b, nil
}

func (b *Bond) layOut(t Terms) []period {
	coupons := b.grid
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
			p.years = b.years(p.start, p.end)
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
	return b.years(p.start, d)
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
