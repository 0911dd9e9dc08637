package bond

import (
	"fmt"
	"math"

	"monthend/calc/dates"
)

// Payment is cash paid on a date.
type Payment struct {
	Date   dates.Date
	Amount float64 // per 100
}

// position is where a settlement date before maturity stands in a bond's periods.
type position struct {
	period     int     // the one whose coupon is next
	elapsed    float64 // years since the period's start; negative before the dated date
	exDividend bool
	accrued    float64
}

func (b *Bond) positionAt(settle dates.Date) (position, error) {
	i := b.periodAt(settle)
	if i == len(b.periods) {
		return position{}, fmt.Errorf("settlement on %s is not before maturity %s", settle, b.maturity())
	}
	p := b.periods[i]
	at := position{period: i, elapsed: b.yearsInto(p, settle)}
	if math.IsNaN(at.elapsed) {
		_, err := businessDays(b.calendar, p.start, settle)
		return position{}, err
	}
	if settle < p.start || p.rate == 0 || b.payInKind {
		return at, nil
	}
	if err := b.checkFixed(i, i+1); err != nil {
		return position{}, err
	}
	exDividend, err := b.isExDividend(settle, p.end)
	if err != nil {
		return position{}, fmt.Errorf("ex-dividend date of the coupon on %s: %w", p.end, err)
	}
	at.exDividend, at.accrued = exDividend, p.rate*at.elapsed
	if exDividend {
		at.accrued = p.rate * (at.elapsed - p.years)
	}
	return at, nil
}

// isExDividend reports whether settle is after the nth business day before the coupon date, that is,
// whether fewer than n business days are left. Counting from settle spares the calendar from having to
// cover a distant coupon date.
func (b *Bond) isExDividend(settle, couponDate dates.Date) (bool, error) {
	left := 0
	for d := settle; d < couponDate && left < b.exDividendDays; d++ {
		isOpen, err := b.calendar.IsOpen(d)
		if err != nil {
			return false, err
		}
		if isOpen {
			left++
		}
	}
	return left < b.exDividendDays, nil
}

// Accrued returns the interest that a buyer pays on top of the clean price. It is negative when the bond
// is ex-dividend, and zero before the dated date, from maturity, and for a pay-in-kind bond.
func (b *Bond) Accrued(settle dates.Date) (float64, error) {
	if settle >= b.maturity() {
		return 0, nil
	}
	at, err := b.positionAt(settle)
	return at.accrued, err
}

// ExDividend reports whether a buyer settling on that date has no claim on the next coupon, and if so
// returns that coupon, which is owed to the seller. A bond is never ex-dividend before its dated date.
func (b *Bond) ExDividend(settle dates.Date) (owed Payment, ex bool, err error) {
	if b.exDividendDays == 0 || settle >= b.maturity() {
		return Payment{}, false, nil
	}
	at, err := b.positionAt(settle)
	if err != nil || !at.exDividend {
		return Payment{}, false, err
	}
	p := b.periods[at.period]
	return Payment{Date: p.end, Amount: p.coupon()}, true, nil
}

// InterestTo returns the interest since the last coupon date, whether or not the bond is ex-dividend:
// what a call on that date pays with its price. On a coupon date it is zero, as Coupons has that interest.
// It is NaN for a floater that lacks the fixing; Proceeds gives the error, and suits every kind of bond.
func (b *Bond) InterestTo(date dates.Date) float64 {
	if date < b.dated() || date >= b.maturity() {
		return 0
	}
	p := b.periods[b.periodAt(date)]
	return p.rate * b.yearsInto(p, date)
}

// Coupons returns, in order, the coupons dated later than after and no later than through.
// They include the last one, but not the principal. A zero-coupon bond has none.
// Each is per 100 of its own period's par, before any indexation, and NaN for a floater that lacks the
// fixing. Received gives the error, and suits every kind of bond.
func (b *Bond) Coupons(after, through dates.Date) []Payment {
	var coupons []Payment
	for _, p := range b.periods[b.periodAt(after):] {
		if p.end > through {
			break
		}
		if p.rate != 0 {
			coupons = append(coupons, Payment{Date: p.end, Amount: p.coupon()})
		}
	}
	return coupons
}
