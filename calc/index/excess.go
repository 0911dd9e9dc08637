package index

import (
	"errors"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// ExcessMethod says how a bond is matched with treasuries.
type ExcessMethod string

// The methods.
const (
	ByKeyRates   ExcessMethod = "key-rates"
	ByBuckets    ExcessMethod = "duration-buckets"
	UsualMethods ExcessMethod = "usual" // key rates for dollar bonds, and duration buckets for the others
)

func (m ExcessMethod) in(currency fx.Currency) ExcessMethod {
	switch {
	case m != UsualMethods:
		return m
	case currency == "USD":
		return ByKeyRates
	}
	return ByBuckets
}

// Excess is an index's month-to-date return over matched treasuries, in percent, with no currency return.
type Excess struct {
	Local  float64 `cbor:"1,keyasint,omitempty"`
	Excess float64 `cbor:"2,keyasint,omitempty"`
	// Estimate is what the bonds' spreads suggest: a month's spread, less spread duration times its change.
	// It is nil unless every bond has both figures.
	Estimate   *float64         `cbor:"3,keyasint,omitempty"`
	Currencies []CurrencyExcess `cbor:"4,keyasint,omitempty"` // beside Result.Exposures
}

// CurrencyExcess is the excess return of the Returns Universe's bonds in one currency.
type CurrencyExcess struct {
	Currency fx.Currency  `cbor:"1,keyasint"`
	Method   ExcessMethod `cbor:"2,keyasint"`
	Country  string       `cbor:"3,keyasint,omitempty"` // of the treasuries in the buckets, if the settings name one
	Excess   float64      `cbor:"4,keyasint,omitempty"`
}

// of returns the figures of a bond's currency on the previous month-end. One that is weighted to nothing has none.
func (e *Excess) of(start *Mark) (CurrencyExcess, bool) {
	for i := 0; e != nil && start != nil && i < len(e.Currencies); i++ {
		if e.Currencies[i].Currency == start.Currency {
			return e.Currencies[i], true
		}
	}
	return CurrencyExcess{}, false
}

// currenciesByKeyRates returns the currencies whose treasury curve gives this month's excess return, or next month's.
func (f *portfolio) currenciesByKeyRates() (currencies []fx.Currency) {
	r := f.result
	for _, e := range r.Exposures {
		currencies = append(currencies, e.Currency)
	}
	for _, h := range r.Hedges {
		if r.MonthEnd && !slices.Contains(currencies, h.Currency) {
			currencies = append(currencies, h.Currency)
		}
	}
	return slices.DeleteFunc(currencies, func(c fx.Currency) bool { return r.Definition.Excess.in(c) != ByKeyRates })
}

// nextBuckets returns, on a month-end, the treasuries that the next month's duration buckets will hold.
func (f *portfolio) nextBuckets() (treasuries bitset, err error) {
	v, d := f.period.Closing, demandOf(f.result, f.period)
	treasuries = newBitset(len(v.Marks))
	if !d.monthEnd || d.excess == "" {
		return treasuries, nil
	}
	var seen []fx.Currency
	for i := range f.projected.members.all() {
		key := curveKey{v.Marks[i].Currency, TreasuryCurve}
		if slices.Contains(seen, key.currency) || d.excess.in(key.currency) != ByBuckets {
			continue
		}
		seen = append(seen, key.currency)
		country := v.Curves.setting(key, v.Date).Country
		own := f.period.closing.passing(&test{
			key:  testKey{rule: "benchmark", text: string(key.currency) + country},
			pass: func(m *Mark) bool { return m.isBenchmark(key, country) && !m.Stale },
		})
		if treasuries.unite(own); !slices.ContainsFunc(own, func(word uint64) bool { return word != 0 }) {
			err = errors.Join(err, noTreasuries(key.currency, country, v.Date))
		}
	}
	return treasuries, err
}

func noTreasuries(currency fx.Currency, country string, day dates.Date) error {
	whose := ""
	if country != "" {
		whose = " of " + country
	} else if currency == "EUR" {
		whose = " of DE (curve_settings can name another country)"
	}
	return missing("no excess return by duration buckets: no %s bond in the Treasury sector%s is priced for %s", currency, whose, day)
}

// addExcess starts from what the previous month-end measured, so a month that it did not ask this for has none.
func (f *portfolio) addExcess() error {
	r := f.result
	if f.base == nil || r.Definition.Excess == "" || f.base.Definition.Excess != r.Definition.Excess {
		return nil
	}
	r.Excess = &Excess{}
	var faults []error
	for _, e := range r.Exposures {
		c := CurrencyExcess{Currency: e.Currency, Method: r.Definition.Excess.in(e.Currency)}
		if c.Method == ByBuckets {
			c.Country = f.period.Closing.Curves.setting(curveKey{e.Currency, TreasuryCurve}, r.Opened).Country
		}
		r.Excess.Currencies, faults = append(r.Excess.Currencies, c), append(faults, f.matcher(c).err)
	}
	if err := errors.Join(faults...); err != nil {
		return err
	}
	var estimate float64
	estimated := len(r.Exposures) > 0
	for i := range f.returns.members.all() {
		start, end := f.period.opening.marks[i], &f.period.Closing.Marks[i]
		at := slices.IndexFunc(r.Exposures, func(e Exposure) bool { return e.Currency == start.Currency })
		if at < 0 {
			continue // weighted to nothing
		}
		own, err := f.bondExcess(i)
		if err != nil {
			return err
		}
		weight := f.line(i).opening * r.Exposures[at].OpeningSpot / r.Turnover.OpeningValue
		r.Excess.Currencies[at].Excess += weight / r.Exposures[at].Weight * 100 * own
		suggested, ok := f.estimate(start, end)
		estimate, estimated = estimate+weight*suggested, estimated && ok
	}
	for at, e := range r.Exposures {
		r.Excess.Local += e.Weight / 100 * e.Local()
		r.Excess.Excess += e.Weight / 100 * r.Excess.Currencies[at].Excess
	}
	if estimated {
		r.Excess.Estimate = &estimate
	}
	return nil
}

// estimate returns a bond's excess return as its spread suggests. One that is redeemed or in default has no
// spread today, and counts as unchanged.
func (f *portfolio) estimate(start, end *Mark) (float64, bool) {
	const needed = HasOAS | HasSpreadDuration
	r := f.result
	if start.OnCurve.has()&demandOf(f.base, f.period).wanted(start)&needed != needed ||
		end.OnCurve.has()&demandOf(r, f.period).wanted(end)&HasOAS == 0 {
		return 0, false
	}
	was, elapsed := start.OnCurve.Spreads, 1.0
	if !r.MonthEnd {
		elapsed = min(1, float64(r.Settlement.Sub(r.OpeningSettlement))/float64(r.Date.Month().Days()))
	}
	if !end.trades() || !end.Defaulted.IsZero() {
		return was.OAS / 12 * elapsed, true
	}
	return was.OAS/12*elapsed - was.SpreadDuration*(end.OnCurve.Spreads.OAS-was.OAS), true
}
