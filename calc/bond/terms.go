package bond

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"monthend/calc/dates"
)

// Option is a right to redeem a bond on one date.
type Option struct {
	Date  dates.Date
	Price float64 // clean, per 100
}

// Terms describe a bond. With nothing after Calls, it has a fixed or zero coupon.
//
// Coupon dates run back from Maturity, unadjusted, and are month-ends if it is one. They run back from
// LastCoupon instead when that is given, and forward from a FirstCoupon that is not one of those dates.
// Either can make the last period odd.
type Terms struct {
	Coupon         float64 // percent a year
	Frequency      int     // coupons a year; 0 is allowed for a zero coupon, and counts as 2
	DayCount       DayCount
	Dated          dates.Date // interest starts
	FirstCoupon    dates.Date // optional: without it, the first coupon date after Dated
	LastCoupon     dates.Date // optional: the last coupon date before Maturity
	Maturity       dates.Date
	ExDividendDays int      // business days; 0 for none
	Calls          []Option // the issuer's, in any order

	Puts       []Option    // the holder's, in any order; they matter on a curve, and not to the yield
	Steps      []Step      // changes to Coupon, in any order
	Sinking    []Repayment // principal repaid at par, in any order; what is left is due at Maturity
	Floating   *Floating   // a floater's coupon, in place of Coupon; build it with Market.Bond
	Inflation  *Inflation  // a linker's indexation; build it with Market.Bond
	Conversion dates.Date  // a fixed-to-float bond's first floating day, on which it is taken to repay at par
	PayInKind  bool        // coupons are added to the principal, and the bond trades without accrued interest
	TaxExempt  bool        // a municipal: its yield is to a call when priced above the call price, else to maturity
}

// End returns the date on which the bond matures for index purposes: Conversion if it has one, else Maturity.
func (t Terms) End() dates.Date { return cmp.Or(t.Conversion, t.Maturity) }

// maxExDividendDaysAYear keeps an ex-dividend period well inside its coupon period.
const maxExDividendDaysAYear = 180

// Validate returns the first thing that is wrong with the terms, in words fit for a user.
func (t Terms) Validate() error {
	if err := t.validateCoupon(); err != nil {
		return err
	}
	if err := t.validateDates(); err != nil {
		return err
	}
	if err := t.validateOptions("call", t.Calls); err != nil {
		return err
	}
	if err := t.validateOptions("put", t.Puts); err != nil {
		return err
	}
	return t.validateFeatures()
}

func (t *Terms) validateCoupon() error {
	switch {
	case t.Coupon != 0 && !isPositive(t.Coupon):
		return fmt.Errorf("coupon %v must be a number of percent, zero or more", t.Coupon)
	case t.Frequency == 0 && t.Coupon != 0:
		return fmt.Errorf("frequency 0 is only for a zero coupon, but the coupon is %v%%", t.Coupon)
	case t.Frequency < 0 || 12%t.frequency() != 0:
		return fmt.Errorf("frequency %d must be 1, 2, 3, 4, 6 or 12 coupons a year", t.Frequency)
	case !t.DayCount.isValid():
		return errors.New("the day count must be " + dayCountChoices)
	case t.ExDividendDays < 0 || t.ExDividendDays > maxExDividendDaysAYear/t.frequency():
		return fmt.Errorf("ex-dividend days %d must be from 0 to %d for frequency %d",
			t.ExDividendDays, maxExDividendDaysAYear/t.frequency(), t.frequency())
	}
	return nil
}

func (t *Terms) validateDates() error {
	hasFirst, hasLast := !t.FirstCoupon.IsZero(), !t.LastCoupon.IsZero()
	switch {
	case t.Dated.IsZero():
		return errors.New("the dated date is missing")
	case t.Maturity.IsZero():
		return errors.New("the maturity is missing")
	case t.Maturity <= t.Dated:
		return fmt.Errorf("maturity %s must be after the dated date %s", t.Maturity, t.Dated)
	case hasFirst && t.FirstCoupon <= t.Dated:
		return fmt.Errorf("first coupon date %s must be after the dated date %s", t.FirstCoupon, t.Dated)
	case t.FirstCoupon > t.Maturity:
		return fmt.Errorf("first coupon date %s is after maturity %s", t.FirstCoupon, t.Maturity)
	case hasLast && (t.LastCoupon <= t.Dated || t.LastCoupon >= t.Maturity):
		return fmt.Errorf("last coupon date %s must be after the dated date %s and before maturity %s",
			t.LastCoupon, t.Dated, t.Maturity)
	case hasLast && t.LastCoupon < t.FirstCoupon:
		return fmt.Errorf("last coupon date %s is before the first coupon date %s", t.LastCoupon, t.FirstCoupon)
	case hasLast && !t.grid().holds(t.LastCoupon):
		return fmt.Errorf("last coupon date %s is not a whole number of coupon periods after the first coupon date %s",
			t.LastCoupon, t.FirstCoupon)
	}
	return nil
}

func (t *Terms) validateOptions(kind string, options []Option) error {
	options = byDate(options)
	for i, o := range options {
		switch {
		case o.Date.IsZero():
			return fmt.Errorf("a %s has no date", kind)
		case o.Date < t.Dated:
			return fmt.Errorf("%s date %s is before the dated date %s", kind, o.Date, t.Dated)
		case o.Date > t.Maturity:
			return fmt.Errorf("%s date %s is after maturity %s", kind, o.Date, t.Maturity)
		case !isPositive(o.Price):
			return fmt.Errorf("%s price %v on %s must be above zero", kind, o.Price, o.Date)
		case i > 0 && options[i-1].Date == o.Date && options[i-1].Price != o.Price:
			return fmt.Errorf("%s date %s has two prices, %v and %v", kind, o.Date, options[i-1].Price, o.Price)
		}
	}
	return nil
}

func (t *Terms) frequency() int { return cmp.Or(t.Frequency, 2) }

func (t *Terms) grid() grid {
	g := newGrid(cmp.Or(t.LastCoupon, t.Maturity), t.frequency())
	if t.FirstCoupon.IsZero() || g.holds(t.FirstCoupon) {
		return g
	}
	return newGrid(t.FirstCoupon, t.frequency())
}

// byDate returns a sorted copy.
func byDate(options []Option) []Option {
	if len(options) == 0 {
		return nil
	}
	sorted := slices.Clone(options)
	slices.SortStableFunc(sorted, func(a, b Option) int { return cmp.Compare(a.Date, b.Date) })
	return sorted
}

// isPositive is false for NaN and infinity.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
