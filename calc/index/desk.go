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
	Span
	missing []error
	noted   []UsedRate
}

// Span is the dates that a month-to-date return runs between.
type Span struct {
	Opened            dates.Date `cbor:"1,keyasint,omitempty"`
	OpeningSettlement dates.Date `cbor:"2,keyasint,omitempty"`
	Date              dates.Date `cbor:"3,keyasint,omitempty"`
	Settlement        dates.Date `cbor:"4,keyasint,omitempty"`
	Closes            dates.Date `cbor:"5,keyasint,omitempty"`
}

func (r *Result) span() Span {
	return Span{r.Opened, r.OpeningSettlement, r.Date, r.Settlement, r.Closes}
}

func (c *Calculation) desk(span Span) *desk { return &desk{Calculation: c, Span: span} }

type rateKey struct {
	pair        fx.Pair
	tenor       fx.Tenor
	on          dates.Date
	days        int // of a derived forward
	asPublished bool
}

type lookup struct {
	rate fx.Rate
	err  error
}

func (k *desk) spot(pair fx.Pair) float64 {
	on := k.Date
	return k.use(rateKey{pair: pair, tenor: fx.Spot, on: on}, func() (fx.Rate, error) { return k.FX.Spot(pair, on) })
}

func (k *desk) openingSpot(pair fx.Pair) float64 {
	on := k.Opened
	return k.use(rateKey{pair: pair, tenor: fx.Spot, on: on, asPublished: true}, func() (fx.Rate, error) {
		if k.OpeningFX == nil { // a currency index's first month starts from its inception
			return k.FX.Spot(pair, on)
		}
		if rate, err := k.OpeningFX.Spot(pair, on); err == nil {
			return rate, nil
		}
		return k.FX.Spot(pair, on) // the month-end did not need this rate, and it came later
	})
}

// forward returns the one-month forward dealt on a day.
func (k *desk) forward(pair fx.Pair, on dates.Date) float64 {
	days := k.Closes.Sub(k.Opened)
	return k.use(rateKey{pair: pair, tenor: fx.OneMonth, on: on, days: days}, func() (fx.Rate, error) { return k.FX.OneMonthForward(pair, on, days) })
}

// openingForward returns the forward dealt on the previous month-end: its points as they are known now, on
// the spot rate that the month starts from. A spot rate that was published wrong then cancels out of a hedge.
func (k *desk) openingForward(pair fx.Pair) float64 {
	corrected := k.use(rateKey{pair: pair, tenor: fx.Spot, on: k.Opened}, func() (fx.Rate, error) { return k.FX.Spot(pair, k.Opened) })
	forward := k.forward(pair, k.Opened)
	if days, short := k.shortMonth(); short {
		// A derived forward is for those days already; a loaded one has a whole month's points.
		if rate, err := k.FX.OneMonthForward(pair, k.Opened, days); err == nil && !rate.Derived {
			forward = corrected + (forward-corrected)*float64(days)/float64(k.Opened.AddMonths(1).Sub(k.Opened))
		}
	}
	return forward * (k.openingSpot(pair) / corrected)
}

// shortMonth returns the days from the opening to the month-end, and whether they are only part of a month, as the
// first of a currency index may be.
func (s Span) shortMonth() (days int, short bool) {
	return s.Closes.Sub(s.Opened), s.Opened.Month() == s.Closes.Month()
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
		if !slices.ContainsFunc(k.missing, func(err error) bool { return err.Error() == found.err.Error() }) {
			k.missing = append(k.missing, found.err)
		}
		return 1
	}
	if rate := found.rate; rate.Derived || rate.Dated < lastWeekday(key.on) {
		used := UsedRate{key.pair.Base, key.pair.Quote, key.tenor, key.on, rate.Dated, rate.Value, rate.Derived, false}
		if !slices.Contains(k.noted, used) {
			k.noted = append(k.noted, used)
		}
	}
	return found.rate.Value
}

// lastWeekday returns the day itself, or the Friday before a weekend, when no rate is expected.
func lastWeekday(day dates.Date) dates.Date {
	for day.IsWeekend() {
		day = day.AddDays(-1)
	}
	return day
}
