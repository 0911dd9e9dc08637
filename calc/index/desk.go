package index

import (
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// desk looks up FX rates for one index. It collects every missing rate, so that one error names them all,
// and notes those that were stale or derived.
type desk struct {
	*Calculation
	monthEnd dates.Date // the index's, this month
	missing  []error
	noted    []UsedRate
}

type rateKey struct {
	pair  fx.Pair
	tenor fx.Tenor
	on    dates.Date
	days  int // of a derived forward
}

type lookup struct {
	rate fx.Rate
	err  error
}

func (k *desk) spot(pair fx.Pair) float64 {
	on := k.Period.Closing.Date
	return k.use(rateKey{pair: pair, tenor: fx.Spot, on: on}, func() (fx.Rate, error) { return k.FX.Spot(pair, on) })
}

func (k *desk) openingSpot(pair fx.Pair) float64 {
	on := k.Period.Opening.Date
	return k.use(rateKey{pair: pair, tenor: fx.Spot, on: on}, func() (fx.Rate, error) {
		if rate, err := k.OpeningFX.Spot(pair, on); err == nil {
			return rate, nil
		}
		return k.FX.Spot(pair, on) // the month-end did not need this rate, and it came later
	})
}

// forward returns the one-month forward dealt on a day.
func (k *desk) forward(pair fx.Pair, on dates.Date) float64 {
	days := k.monthEnd.Sub(k.Period.Opening.Date)
	return k.use(rateKey{pair, fx.OneMonth, on, days}, func() (fx.Rate, error) { return k.FX.OneMonthForward(pair, on, days) })
}

// use returns a rate's value. A missing one gives 1, in a result that its error then discards.
func (k *desk) use(key rateKey, find func() (fx.Rate, error)) float64 {
	if key.pair.Base == key.pair.Quote {
		return 1
	}
	found := k.rates.get(key, func() lookup {
		rate, err := find()
		return lookup{rate, err}
	})
	if found.err != nil {
		if !slices.Contains(k.missing, found.err) {
			k.missing = append(k.missing, found.err)
		}
		return 1
	}
	if rate := found.rate; rate.Derived || rate.Dated != key.on {
		used := UsedRate{key.pair.Base, key.pair.Quote, key.tenor, key.on, rate.Dated, rate.Value, rate.Derived}
		if !slices.Contains(k.noted, used) {
			k.noted = append(k.noted, used)
		}
	}
	return found.rate.Value
}
