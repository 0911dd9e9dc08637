package index

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/fx"
)

// hasPriceLevels reports whether the index has clean and gross price levels beside its total return.
func (d *Definition) hasPriceLevels() bool { return d.LocalSettlement && d.Type == Bonds }

// addExtras gives each exposure the figures that only net-of-tax series and price indices need.
func (f *portfolio) addExtras() error {
	r := f.result
	d := &r.Definition
	if d.Withholding == "" && !d.hasPriceLevels() || len(r.Exposures) == 0 {
		return nil
	}
	rates, err := f.withholding()
	if err != nil {
		return err
	}
	values := make([]float64, len(r.Exposures))
	for i := range f.returns.members.all() {
		l, start, end := f.line(i), f.period.opening.marks[i], &f.period.Closing.Marks[i]
		at := slices.IndexFunc(r.Exposures, func(e Exposure) bool { return e.Currency == start.Currency })
		if at < 0 {
			continue // weighted to nothing
		}
		e := &r.Exposures[at]
		values[at] += l.opening
		if end.Taxability != TaxExempt {
			e.Tax += l.opening * l.coupon * rates[end.Country] / 100
		}
		if d.hasPriceLevels() {
			e.CleanShare += l.opening * start.Indexed(start.Price) / start.Dirty()
			e.Gross += l.opening * (end.Dirty()/start.Dirty() - 1) * 100
		}
	}
	for at, value := range values {
		e := &r.Exposures[at]
		e.Tax, e.CleanShare, e.Gross = e.Tax/value, e.CleanShare/value, e.Gross/value
	}
	return nil
}

// withholding returns the tax rate of each country in the Returns Universe.
func (f *portfolio) withholding() (map[string]float64, error) {
	name := f.result.Definition.Withholding
	if name == "" {
		return nil, nil
	}
	countries, err := f.period.closing.groups("country", f.returns.members)
	if err != nil {
		return nil, err
	}
	rates, err := f.period.Closing.score(name, slices.Collect(maps.Keys(countries)))
	for _, country := range slices.Sorted(maps.Keys(countries)) {
		if rate := rates[country]; rate < 0 || rate > 100 {
			return nil, fmt.Errorf("the score %q is %g for %s, which is not a tax rate in percent", name, rate, country)
		}
	}
	return rates, err
}

// priceReturns returns the month-to-date change in the clean and gross price indices of a series.
func (k *desk) priceReturns(r *Result, series Series) (clean, gross float64) {
	var cleanWeight float64
	for _, e := range r.Exposures {
		leg := k.leg(e, series, r.Definition.HedgeMethod)
		translate := func(local float64) float64 { return (100+local)*leg.Rate/leg.OpeningRate - 100 + leg.Hedge }
		cleanWeight += e.Weight * e.CleanShare
		clean += e.Weight * e.CleanShare * translate(e.Price/e.CleanShare)
		gross += e.Weight / 100 * translate(e.Gross)
	}
	return ratio(clean, cleanWeight), gross
}

// rolls returns, for each hedged series, the forwards that are open and those that will follow them.
func (k *desk) rolls(r *Result) (rolls []Roll) {
	for _, series := range r.Definition.Series {
		share := series.HedgedShare()
		if share == 0 {
			continue
		}
		first := len(rolls)
		of := func(currency fx.Currency) *Roll {
			at := slices.IndexFunc(rolls[first:], func(roll Roll) bool { return roll.Currency == currency })
			if at < 0 {
				at, rolls = len(rolls)-first, append(rolls, Roll{Series: series, Currency: currency})
			}
			return &rolls[first+at]
		}
		for _, e := range r.Exposures {
			if e.Currency != series.Currency() {
				leg, roll := k.leg(e, series, r.Definition.HedgeMethod), of(e.Currency)
				roll.Amount = share * e.HedgeRatio * e.Weight / 100 * r.Turnover.OpeningValue / e.OpeningSpot
				roll.Forward, roll.Spot, roll.Profit = leg.Forward, leg.Rate, roll.Amount*(leg.Sold-leg.Bought)
			}
		}
		for _, h := range r.Hedges {
			if h.Currency != series.Currency() {
				of(h.Currency).Next = share * h.HedgeValue
			}
		}
		slices.SortFunc(rolls[first:], func(a, b Roll) int { return cmp.Compare(a.Currency, b.Currency) })
	}
	return rolls
}
