package index

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/mirror"
)

// The types that hold treasury futures. A mirror's one part is the index that it matches; a duration-hedged
// index's parts are that index and its mirror.
const (
	MirrorFutures  Type = "mirror-futures"
	DurationHedged Type = "duration-hedged"
)

// MirrorRules define a mirror-futures index.
type MirrorRules struct {
	// Contracts has, for each future, the shortest duration of the bonds that it stands for.
	Contracts map[string]float64 `json:"futures"`
	Funding   Funding            `json:"funding"`
}

// Funding is what a mirror's cash earns.
type Funding string

// The kinds of funding.
const (
	Bill    Funding = "bill"    // from the loaded treasury curve
	Deposit Funding = "deposit" // the one-month deposit rate
)

// FuturesFigures are a mirror's positions and returns, or the returns behind a duration-hedged index.
type FuturesFigures struct {
	// Month to date, in percent: the futures' gains and the funding, which sum to the mirror's local return.
	Gain    float64 `cbor:"1,keyasint,omitempty"`
	Funding float64 `cbor:"2,keyasint,omitempty"`
	Index   float64 `cbor:"3,keyasint,omitempty"` // the local return of the index that is matched
	Held    *Basket `cbor:"4,keyasint,omitempty"` // of a mirror, after its inception
	Next    *Basket `cbor:"5,keyasint,omitempty"` // of a mirror, on a month-end
}

// Basket is what a mirror holds for a month.
type Basket struct {
	Positions []Position `cbor:"1,keyasint,omitempty"` // by From
	// Rate is what the funding earns: simple interest in percent a year of 365 days, between settlement dates.
	Rate      float64    `cbor:"2,keyasint,omitempty"`
	RateDated dates.Date `cbor:"3,keyasint,omitempty"`
	RateStale bool       `cbor:"4,keyasint,omitempty"`
}

// Position is one future in a Basket.
type Position struct {
	Contract string     `cbor:"1,keyasint"`
	Expiry   dates.Date `cbor:"2,keyasint,omitempty"`
	From     float64    `cbor:"3,keyasint,omitempty"`
	Duration float64    `cbor:"4,keyasint,omitempty"` // when it was bought
	Weight   float64    `cbor:"5,keyasint,omitempty"` // its value then, in percent of the index's
	Bought   float64    `cbor:"6,keyasint,omitempty"` // its price then
	// The day's price. Those of a position with no weight are zero once it is held.
	Price float64    `cbor:"7,keyasint,omitempty"`
	Dated dates.Date `cbor:"8,keyasint,omitempty"`
	Stale bool       `cbor:"9,keyasint,omitempty"`
}

// Gain returns the position's part in the mirror's return, in percent.
func (p *Position) Gain() float64 {
	if p.Weight == 0 {
		return 0
	}
	return p.Weight * (p.Price/p.Bought - 1)
}

// MirrorMarket is what a mirror reads besides its part's result.
type MirrorMarket struct {
	Calendars *dates.Calendars
	Futures   Futures
	Curves    Curves     // on a month-end
	Bonds     *Valuation // on a month-end: the one that the part was calculated from
}

const daysInYear = 365

// holdFutures values what the previous month-end bought and, on a month-end, matches the part's new members.
func (k *desk) holdFutures(r, base, of *Result) (err error) {
	if of == nil {
		return fmt.Errorf("%s has no result on %s", r.Parts[0].Index, r.Date)
	}
	r.Futures = &FuturesFigures{}
	if base != nil {
		if err = k.valueFutures(r, base.Futures.Next); err != nil {
			return err
		}
		r.Futures.Index = localReturn(of)
		r.Exposures = []Exposure{{Currency: of.Definition.Currency, Weight: 100, Price: r.Futures.Gain, Coupon: r.Futures.Funding, HedgeRatio: 1}}
	}
	if r.MonthEnd {
		r.Futures.Next, err = k.buyFutures(r, of)
	}
	return err
}

func localReturn(r *Result) (local float64) {
	for _, e := range r.Exposures {
		local += e.Weight / 100 * e.Local()
	}
	return local
}

// quote gives a position a price, and refuses one that is too old.
func (k *desk) quote(p *Position, price FuturesPrice, currency fx.Currency) (err error) {
	p.Price, p.Dated = price.Price, price.Date
	if p.Stale, err = isStale(k.Mirror.Calendars, currency, price.Date, k.Date); err != nil {
		return err
	}
	return checkRecent(futureName(p.Contract, p.Expiry), p.Stale, p.Dated, k.Date)
}

func (k *desk) valueFutures(r *Result, bought *Basket) (err error) {
	held := &Basket{Rate: bought.Rate, RateDated: bought.RateDated, Positions: slices.Clone(bought.Positions)}
	positions, prices := make(mirror.Mirror, len(held.Positions)), map[string]float64{}
	for i := range held.Positions {
		p := &held.Positions[i]
		if p.Price, p.Dated, p.Stale = 0, 0, false; p.Weight == 0 {
			continue
		}
		price, fault := k.Mirror.Futures.latest(p.Contract, p.Expiry, r.Date)
		if fault == nil {
			fault = k.quote(p, price, r.Definition.Currency)
		}
		err, prices[p.Contract] = errors.Join(err, fault), p.Price
		positions[i] = mirror.Position{Contract: mirror.Contract{ID: p.Contract, Price: p.Bought}, Weight: p.Weight / 100}
	}
	if err != nil {
		return err
	}
	gain, err := positions.Return(prices, 0)
	r.Futures.Held, r.Futures.Gain = held, gain*100
	r.Futures.Funding = held.Rate * float64(r.Settlement.Sub(r.OpeningSettlement)) / daysInYear
	return err
}

func (k *desk) buyFutures(r, of *Result) (*Basket, error) {
	d, next := &r.Definition, &Basket{}
	bonds, err := k.Mirror.Bonds.toMirror(of)
	var contracts []mirror.Contract
	quoted := map[string]Position{}
	for _, id := range slices.Sorted(maps.Keys(d.Mirror.Contracts)) {
		price, fault := k.Mirror.Futures.toHold(id, r.Date)
		p := Position{Contract: id, Expiry: price.Expiry, From: d.Mirror.Contracts[id], Duration: price.Duration, Bought: price.Price}
		if fault == nil {
			fault = k.quote(&p, price, d.Currency)
		}
		err, quoted[id] = errors.Join(err, fault), p
		contracts = append(contracts, mirror.Contract{ID: id, From: p.From, Duration: p.Duration, Price: p.Bought})
	}
	if err = errors.Join(err, k.fund(next, r)); err != nil {
		return nil, err
	}
	positions, err := mirror.New(contracts, bonds)
	for _, position := range positions {
		p := quoted[position.ID]
		p.Weight = position.Weight * 100
		next.Positions = append(next.Positions, p)
	}
	return next, err
}

// toMirror returns the values and durations of a month-end's Projected Universe.
func (v *Valuation) toMirror(r *Result) ([]mirror.Bond, error) {
	d, whole := &r.Definition, RestorePeriod(nil, v, nil).closing
	projected, err := whole.selectBy(r, whole.holdingsOf(r), nil, nil)
	if err != nil {
		return nil, err
	}
	var bonds []mirror.Bond
	var foreign []string
	for i := range projected.members.all() {
		m := whole.marks[i]
		amount := d.float().amount(m)
		if r.Drifting {
			amount = r.Holdings[m.Identity()]
		}
		if m.Currency != d.Currency {
			foreign = append(foreign, m.ID)
		}
		bonds = append(bonds, mirror.Bond{ID: m.ID, Value: amount * r.scaleOf(m) * m.Dirty(), Duration: m.duration(d.Duration)})
	}
	switch {
	case len(bonds) != r.Statistics.Count:
		return nil, underivable(r)
	case len(foreign) > 0:
		return nil, fmt.Errorf("%s futures cannot mirror the bonds of %s that are in other currencies: %s", d.Currency, d.ID, nameSome(foreign))
	}
	return bonds, nil
}

// fund sets the rate that a basket's cash earns until the next month-end's settlement.
func (k *desk) fund(b *Basket, r *Result) error {
	currency := r.Definition.Currency
	repaid := r.Date.Month().Add(2).First()
	days := repaid.Sub(r.Settlement)
	var growth float64
	what := fmt.Sprintf("the %s one-month deposit rate", currency)
	if r.Definition.Mirror.Funding == Deposit {
		deposit, ok := k.FX.Deposit(currency, fx.OneMonth, r.Date)
		if !ok {
			return missing("%s, which funds the futures, is not loaded on or before %s", what, r.Date)
		}
		growth, b.RateDated = deposit.Growth(days), deposit.Date
	} else {
		key := curveKey{currency, TreasuryCurve}
		bills := k.Mirror.Curves.loaded(key, r.Date)
		if bills.err != nil {
			return fmt.Errorf(`no bill to fund the futures, which funding = "deposit" does without: %w`, bills.err)
		}
		bills.Volatility = 0
		built, err := bills.build(r.Settlement)
		if err != nil {
			return err
		}
		growth, b.RateDated, what = 1/built.Discount(repaid), bills.Dated, "the "+key.String()
	}
	b.Rate = (growth - 1) * daysInYear / float64(days) * 100
	var err error
	b.RateStale, err = isStale(k.Mirror.Calendars, currency, b.RateDated, r.Date)
	return cmp.Or(err, checkRecent(what, b.RateStale, b.RateDated, r.Date))
}

// hedgeDuration sells a share of the mirror's futures against an index. Their gain comes off its price return.
func (r *Result) hedgeDuration(of, matched *Result) error {
	if of == nil || matched == nil {
		return fmt.Errorf("%s and %s do not both have a result on %s", r.Parts[0].Index, r.Parts[1].Index, r.Date)
	}
	f := FuturesFigures{Gain: matched.Futures.Gain, Funding: matched.Futures.Funding, Index: localReturn(of)}
	r.Futures, r.Exposures = &f, slices.Clone(of.Exposures)
	for i := range r.Exposures {
		e := &r.Exposures[i]
		e.Price, e.CleanShare, e.Gross = mirror.Hedged(e.Price, f.Gain+f.Funding, f.Funding, r.Definition.HedgePercent/100), 0, 0
	}
	return nil
}
