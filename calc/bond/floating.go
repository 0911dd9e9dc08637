package bond

import (
	"errors"
	"fmt"
	"math"

	"monthend/calc/dates"
)

// Floating sets each period's coupon in advance, at a fixing plus a margin and never below zero.
// A period whose fixing date is after the market's day is projected at the latest fixing.
// Any other needs the fixing of that very date: without it, the error is a *MissingFixingError.
type Floating struct {
	Reference  string  // as in Fixing
	Margin     float64 // percent a year
	FixingDays int     // business days before the period starts; 0 is its first day, or the business day before if that is closed
}

func (f *Floating) validate() error {
	switch {
	case f == nil:
		return nil
	case f.Reference == "":
		return errors.New("a floating bond must name its reference rate")
	case !isFinite(f.Margin):
		return fmt.Errorf("margin %v must be a number of percent", f.Margin)
	case f.FixingDays < 0 || f.FixingDays > maxFixingDays:
		return fmt.Errorf("fixing days %d must be from 0 to %d", f.FixingDays, maxFixingDays)
	}
	return nil
}

type floater struct {
	Floating
	market *Market
}

// float sets the periods' rates. One that cannot be set is NaN, and checkFixed says why.
func (b *Bond) float(terms Floating, market *Market) {
	b.floater = &floater{Floating: terms, market: market}
	for i := range b.periods {
		b.periods[i].rate = math.NaN()
		if fixing, err := b.fixingFor(b.periods[i].start); err == nil {
			b.periods[i].rate = max(0, fixing+terms.Margin)
		}
	}
}

func (b *Bond) fixingFor(start dates.Date) (float64, error) {
	const surelyUnfixedDays = 45 // spares the calendar from having to cover distant periods
	f := b.floater
	if start.Sub(f.market.day) > surelyUnfixedDays {
		return f.latestFixing()
	}
	date, err := b.fixingDate(start)
	if err != nil {
		return 0, fmt.Errorf("fixing date of the period from %s: %w", start, err)
	}
	if date > f.market.day {
		return f.latestFixing()
	}
	rate, found := f.market.fixings[fixingKey{f.Reference, date}]
	if !found {
		return 0, &MissingFixingError{Reference: f.Reference, Date: date}
	}
	return rate, nil
}

func (b *Bond) fixingDate(start dates.Date) (dates.Date, error) {
	if back := b.floater.FixingDays; back > 0 {
		return b.calendar.AddBusinessDays(start, -back)
	}
	return b.calendar.AddBusinessDays(start.AddDays(1), -1)
}

func (f *floater) latestFixing() (float64, error) {
	latest, found := f.market.latest[f.Reference]
	if !found {
		return 0, &MissingFixingError{Reference: f.Reference, Date: f.market.day}
	}
	return latest.Rate, nil
}

// checkFixed returns why a period, from first up to but not including end, has no rate.
func (b *Bond) checkFixed(first, end int) error {
	for i := first; b.floater != nil && i < end; i++ {
		if math.IsNaN(b.periods[i].rate) {
			_, err := b.fixingFor(b.periods[i].start)
			return err
		}
	}
	return nil
}

// pricingPosition is positionAt for those who need every later coupon too.
func (b *Bond) pricingPosition(settle dates.Date) (position, error) {
	at, err := b.positionAt(settle)
	if err != nil {
		return position{}, err
	}
	return at, b.checkFixed(at.period, len(b.periods))
}

func (b *Bond) nextReset(at position) dates.Date { return b.periods[at.period].end }

// FloaterAnalytics are a floater's measures of credit, to maturity. Its rate durations are in Analytics.
// Where the day count leaves no time to maturity, the margin and duration are zero.
type FloaterAnalytics struct {
	DiscountMargin float64 // percent a year over the latest fixing
	SpreadDuration float64 // years: the relative fall in the dirty price as DiscountMargin rises
	NextReset      dates.Date
}

// AnalyseFloater finds the margin at which the projected flows are worth the price, when each period is
// discounted at simple interest of the latest fixing plus that margin.
func (b *Bond) AnalyseFloater(settle dates.Date, cleanPrice float64) (FloaterAnalytics, error) {
	const maxSteps, tolerance = 100, 1e-13
	if b.floater == nil {
		return FloaterAnalytics{}, errors.New("only a floating bond has a discount margin")
	}
	at, err := b.pricingPosition(settle)
	if err != nil {
		return FloaterAnalytics{}, err
	}
	dirtyPrice := cleanPrice + at.accrued
	if !isPositive(cleanPrice) || !isPositive(dirtyPrice) {
		return FloaterAnalytics{}, fmt.Errorf("price %v must be above zero, with and without accrued interest", cleanPrice)
	}
	fixing, err := b.floater.latestFixing()
	if err != nil {
		return FloaterAnalytics{}, err
	}
	rate := 0.0
	for range maxSteps {
		value, duration := b.discountSimply(at, rate)
		if duration == 0 {
			return FloaterAnalytics{NextReset: b.nextReset(at)}, nil
		}
		excess := math.Log(value / dirtyPrice)
		if math.Abs(excess) <= tolerance {
			return FloaterAnalytics{DiscountMargin: 100*rate - fixing, SpreadDuration: duration, NextReset: b.nextReset(at)}, nil
		}
		rate += excess / duration
	}
	return FloaterAnalytics{}, fmt.Errorf("price %v, settling on %s, gives a discount margin too extreme to calculate", cleanPrice, settle)
}

func (b *Bond) discountSimply(at position, rate float64) (value, duration float64) {
	factor, sensitivity, elapsed := 1.0, 0.0, at.elapsed
	for i := at.period; i < len(b.periods); i++ {
		years := b.periods[i].years - elapsed
		growth := 1 + rate*years
		factor, sensitivity, elapsed = factor/growth, sensitivity+years/growth, 0
		present := b.buyersCash(at, i) * factor
		value += present
		duration += present * sensitivity
	}
	return value, duration / value
}
