package bond

import (
	"fmt"
	"math"
	"slices"

	"monthend/calc/dates"
)

// CleanPrice returns the clean price at which the yield to worst is the given one (percent, compounded
// semi-annually): the lowest of the prices to each call date and to maturity.
//
// A tax-exempt bond with a call above par can have one yield at two prices. This is the lower; to keep
// such a bond's workout date, use CleanPriceTo.
func (b *Bond) CleanPrice(settle dates.Date, yield float64) (float64, error) {
	return b.lowestPrice(settle, yield, b.redemptions(settle))
}

// CleanPriceTo returns the clean price at a yield to one call date or to maturity, such as Analytics.Worst.
func (b *Bond) CleanPriceTo(settle, workout dates.Date, yield float64) (float64, error) {
	ends := slices.DeleteFunc(b.redemptions(settle), func(end Option) bool { return end.Date != workout })
	if len(ends) == 0 {
		return 0, fmt.Errorf("%s is neither maturity nor a call date after settlement on %s", workout, settle)
	}
	return b.lowestPrice(settle, yield, ends)
}

// redemptions returns maturity, then the calls that are left.
func (b *Bond) redemptions(settle dates.Date) []Option {
	return append([]Option{{Date: b.maturity(), Price: par}}, optionsAfter(b.calls, settle)...)
}

func (b *Bond) lowestPrice(settle dates.Date, yield float64, ends []Option) (float64, error) {
	if !isPositive(yield + 200) {
		return 0, fmt.Errorf("yield %v%% must be a number above -200%%", yield)
	}
	at, err := b.pricingPosition(settle)
	if err != nil {
		return 0, err
	}
	var buffer flowBuffer
	flows, rate := buffer[:0], continuousRate(yield)
	lowest, lowestByRule := math.Inf(1), math.Inf(1)
	for _, end := range ends {
		flows = b.appendFlows(flows[:0], at, end)
		price := math.Exp(discount(flows, rate).logValue) - at.accrued
		lowest = min(lowest, price)
		if b.taxExempt && isPositive(price) {
			if _, _, workout, _ := b.solveToWorst(at, optionsAfter(b.calls, settle), price); workout == end.Date {
				lowestByRule = min(lowestByRule, price)
			}
		}
	}
	if isFinite(lowestByRule) {
		return lowestByRule, nil
	}
	if !isPositive(lowest) {
		return 0, fmt.Errorf("yield %v%%, settling on %s, is too extreme to give a price", yield, settle)
	}
	return lowest, nil
}

// CleanFromDirty converts a dirty quote, which is the money paid for 100 of par, to a clean price.
// A linker's dirty quote includes its index ratio, and its clean price does not.
func (b *Bond) CleanFromDirty(settle dates.Date, dirtyPrice float64) (float64, error) {
	accrued, err := b.Accrued(settle)
	if err != nil {
		return 0, err
	}
	ratio, err := b.IndexRatio(settle)
	if err != nil {
		return 0, err
	}
	cleanPrice := dirtyPrice/ratio - accrued
	if !isPositive(dirtyPrice) || !isPositive(cleanPrice) {
		return 0, fmt.Errorf("dirty price %v must be above zero and above the accrued interest of %.6f", dirtyPrice, accrued*ratio)
	}
	return cleanPrice, nil
}
