package index

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// LookThrough describes the bonds behind a composite or a share class.
type LookThrough struct {
	Measure Measure `cbor:"1,keyasint,omitempty"`
	// These are of the parts' Projected Universes, at next month's weights. An empty part counts as cash.
	Yield     float64 `cbor:"2,keyasint,omitempty"`
	Duration  float64 `cbor:"3,keyasint,omitempty"`
	Convexity float64 `cbor:"4,keyasint,omitempty"`
	// ReturnsDuration is at this month's weights, as they have drifted; zero at inception.
	ReturnsDuration float64 `cbor:"5,keyasint,omitempty"`
	// ToHedge is the forwards that would hedge next month in full.
	ToHedge []HedgeShare `cbor:"6,keyasint,omitempty"`
	// LacksConvexity says that some part has none, so that there is no mean.
	LacksConvexity bool `cbor:"7,keyasint,omitempty"`
}

// MixedMeasures is the measure of parts that do not share one.
const MixedMeasures Measure = "mixed"

// HedgeShare is a forward as a share of an index's value, at the spot rate of a day.
type HedgeShare struct {
	Currency fx.Currency `cbor:"1,keyasint"`
	Date     dates.Date  `cbor:"2,keyasint"`
	Share    float64     `cbor:"3,keyasint,omitempty"`
}

// holdingPerPoint values the holding that a composite's or share class's rolls are for: a million at inception.
const holdingPerPoint = 10_000

// lookThrough returns nil for a result that may be nil, unless there are only bonds behind it.
func (r *Result) lookThrough() *LookThrough {
	if r == nil {
		return nil
	}
	if r.Definition.Type != Bonds {
		return r.LookThrough
	}
	s := &r.Statistics
	l := &LookThrough{
		Measure: r.Definition.Duration, Yield: s.Yield, Duration: s.Duration, Convexity: s.Convexity, ReturnsDuration: r.Extension.ReturnsDuration,
		LacksConvexity: s.LacksConvexity,
	}
	for _, h := range r.Hedges {
		l.ToHedge = append(l.ToHedge, HedgeShare{h.Currency, r.Date, ratio(h.HedgeValue*h.Spot, s.MarketValue)})
	}
	return l
}

// addLookThrough gives a composite or share class its LookThrough and its rolls, once it has its returns.
func (k *desk) addLookThrough(r, base *Result, sources []Source) {
	d := &r.Definition
	if d.Type != Composite && d.Type != ShareClass || slices.ContainsFunc(sources, func(s Source) bool { return s.lookThrough() == nil }) {
		return
	}
	all := &LookThrough{Measure: sources[0].lookThrough().Measure}
	var drifted weighted
	for i, source := range sources {
		l, next := source.lookThrough(), r.Parts[i].Next/100
		if l.Measure != all.Measure {
			all.Measure = MixedMeasures
		}
		all.Yield += next * l.Yield
		all.Duration += next * l.Duration
		all.Convexity += next * l.Convexity
		all.LacksConvexity = all.LacksConvexity || l.LacksConvexity && next != 0
		for _, h := range l.ToHedge {
			all.ToHedge = append(all.ToHedge, HedgeShare{h.Currency, h.Date, next * h.Share})
		}
		if base != nil {
			var month Components
			if len(sources) > 1 {
				month, _ = k.seriesOf(source.Result, Series(d.Currency))
			}
			drifted.add(r.Parts[i].Weight*(100+month.Total), l.ReturnsDuration)
		}
	}
	if all.ReturnsDuration = drifted.mean(); d.Type == ShareClass {
		all.ToHedge = []HedgeShare{{d.OfSeries.Currency(), r.Date, 1}}
	}
	r.LookThrough = all
	for _, s := range r.Returns {
		if s.Series.HedgedShare() > 0 {
			r.Rolls = append(r.Rolls, k.holdingRolls(r, base, s)...)
		}
	}
}

// holdingRolls returns a series' rolls. Where parts sold a currency on different days, the rates are their means.
func (k *desk) holdingRolls(r, base *Result, s SeriesReturn) (rolls []Roll) {
	own, home, share := k.Span, s.Series.Currency(), s.Series.HedgedShare()
	defer func() { k.Span = own }()
	of := func(currency fx.Currency) *Roll {
		at, found := slices.BinarySearchFunc(rolls, currency, func(r Roll, c fx.Currency) int { return cmp.Compare(r.Currency, c) })
		if !found {
			rolls = slices.Insert(rolls, at, Roll{Series: s.Series, Currency: currency})
		}
		return &rolls[at]
	}
	for _, sleeve := range r.sleeves() {
		k.Span = sleeve.Span
		for _, e := range sleeve.Exposures { // there are none at inception
			if e.Currency == home {
				continue
			}
			start, _ := base.Series(s.Series)
			leg, roll := k.leg(e, s.Series, sleeve.HedgeMethod), of(e.Currency)
			amount := start.Level * holdingPerPoint * sleeve.Weight / 100 * e.Weight / 100 * share * e.HedgeRatio / leg.OpeningRate
			roll.Amount += amount
			roll.Forward += amount * leg.Forward
			roll.Spot += amount * leg.Rate
			roll.Profit += amount * (leg.Sold - leg.Bought)
		}
	}
	for i := range rolls {
		rolls[i].Forward, rolls[i].Spot = ratio(rolls[i].Forward, rolls[i].Amount), ratio(rolls[i].Spot, rolls[i].Amount)
	}
	for _, h := range r.LookThrough.ToHedge {
		if k.Date = h.Date; h.Currency != home {
			of(h.Currency).Next += s.Level * holdingPerPoint * h.Share * share / k.spot(fx.Pair{Base: h.Currency, Quote: home})
		}
	}
	return rolls
}
