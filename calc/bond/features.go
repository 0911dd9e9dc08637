package bond

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"monthend/calc/dates"
)

// Step changes the coupon for the periods that start on or after a date.
type Step struct {
	From   dates.Date // the dated date or a coupon date
	Coupon float64    // percent a year
}

// Repayment is a scheduled payment of principal.
type Repayment struct {
	Date    dates.Date // a coupon date or maturity
	Percent float64    // of the original par
}

const (
	maxFixingDays = 10
	maxLagMonths  = 12
	// repaymentRounding lets a schedule of rounded percentages, such as three of 33.334, pass 100.
	repaymentRounding = 0.01
)

// NeedsCalendar reports whether the bond must be built with its currency's calendar.
func (t Terms) NeedsCalendar() bool {
	return t.ExDividendDays > 0 || t.Floating != nil || t.DayCount == Business252
}

func (t Terms) validateFeatures() error {
	isFloating := t.Floating != nil
	switch {
	case t.Frequency == 0 && (isFloating || len(t.Steps) > 0):
		return errors.New("frequency 0 is only for a zero coupon, but the coupon floats or steps")
	case isFloating && (len(t.Steps) > 0 || t.Inflation != nil || !t.Conversion.IsZero()):
		return errors.New("a floating bond cannot also have coupon steps, indexation or a conversion date")
	case t.PayInKind && (isFloating || t.Inflation != nil || len(t.Sinking) > 0 || t.ExDividendDays > 0):
		return errors.New("a pay-in-kind bond cannot also float, be indexed, sink or go ex-dividend")
	case !t.Conversion.IsZero() && (t.Conversion <= t.Dated || t.Conversion < t.FirstCoupon || t.Conversion > t.Maturity):
		return fmt.Errorf("conversion date %s must be from the first coupon date to maturity %s", t.Conversion, t.Maturity)
	}
	for _, put := range t.Puts {
		for _, call := range t.Calls {
			if put.Date == call.Date && put.Price > call.Price {
				return fmt.Errorf("put price %v on %s is above that day's call price %v", put.Price, put.Date, call.Price)
			}
		}
	}
	if !t.Conversion.IsZero() {
		t = t.untilConversion()
	}
	return cmp.Or(t.Floating.validate(), t.Inflation.validate(), t.validateSteps(), t.validateSinking())
}

func (t *Terms) validateSteps() error {
	for i, step := range t.Steps {
		switch {
		case step.From != t.Dated && !t.paysBeforeMaturity(step.From):
			return fmt.Errorf("coupon step on %q must be on the dated date or a coupon date before maturity", step.From)
		case step.Coupon != 0 && !isPositive(step.Coupon):
			return fmt.Errorf("coupon %v from %s must be a number of percent, zero or more", step.Coupon, step.From)
		case slices.ContainsFunc(t.Steps[:i], func(s Step) bool { return s.From == step.From }):
			return fmt.Errorf("there are two coupon steps on %s", step.From)
		}
	}
	return nil
}

func (t *Terms) validateSinking() error {
	early, total := 0.0, 0.0
	for i, r := range t.Sinking {
		switch {
		case r.Date != t.Maturity && !t.paysBeforeMaturity(r.Date):
			return fmt.Errorf("repayment on %q must be on a coupon date or at maturity", r.Date)
		case !isPositive(r.Percent):
			return fmt.Errorf("repayment of %v%% on %s must be above zero", r.Percent, r.Date)
		case slices.ContainsFunc(t.Sinking[:i], func(other Repayment) bool { return other.Date == r.Date }):
			return fmt.Errorf("there are two repayments on %s", r.Date)
		}
		if total += r.Percent; r.Date < t.Maturity {
			early += r.Percent
		}
	}
	switch {
	case total > par+repaymentRounding:
		return fmt.Errorf("repayments add up to %.6g%%, which is more than the principal", total)
	case early > par-1e-9:
		return fmt.Errorf("repayments leave no principal for maturity %s", t.Maturity)
	}
	return nil
}

func (t *Terms) paysBeforeMaturity(d dates.Date) bool {
	return d > t.Dated && d >= t.FirstCoupon && d < t.Maturity && d <= cmp.Or(t.LastCoupon, d) && t.grid().holds(d)
}

// untilConversion returns the fixed-rate bond that a fixed-to-float bond counts as.
func (t Terms) untilConversion() Terms {
	end := t.Conversion
	t.Maturity, t.Conversion = end, 0
	if t.LastCoupon >= end {
		t.LastCoupon = 0
	}
	isLate := func(o Option) bool { return o.Date >= end }
	t.Calls = slices.DeleteFunc(slices.Clone(t.Calls), isLate)
	t.Puts = slices.DeleteFunc(slices.Clone(t.Puts), isLate)
	t.Steps = slices.DeleteFunc(slices.Clone(t.Steps), func(s Step) bool { return s.From >= end })
	t.Sinking = slices.DeleteFunc(slices.Clone(t.Sinking), func(r Repayment) bool { return r.Date >= end })
	return t
}

func (b *Bond) stepCoupons(steps []Step) {
	if len(steps) == 0 {
		return
	}
	for _, step := range slices.SortedFunc(slices.Values(steps), func(a, b Step) int { return cmp.Compare(a.From, b.From) }) {
		for i := b.periodAt(step.From); i < len(b.periods); i++ {
			b.periods[i].rate = step.Coupon
		}
	}
}

// CouponRate returns the rate, in percent a year, of the period that holds settle; from maturity, the last one's.
func (b *Bond) CouponRate(settle dates.Date) (float64, error) {
	i := min(b.periodAt(settle), len(b.periods)-1)
	if err := b.checkFixed(i, i+1); err != nil {
		return 0, err
	}
	return b.periods[i].rate, nil
}
