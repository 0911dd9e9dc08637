package index

import (
	"errors"
	"fmt"
	"slices"

	"monthend/calc/dates"
)

// Part is one index's place in another that is built on it.
type Part struct {
	Index string     `cbor:"1,keyasint"`
	Date  dates.Date `cbor:"2,keyasint,omitempty"` // of its result; zero if it has had no business day this month
	Run   int64      `cbor:"3,keyasint,omitempty"` // the caller's name for that result
	// Weight holds for this month, and Next from the coming month-end.
	Weight float64 `cbor:"4,keyasint,omitempty"`
	Next   float64 `cbor:"5,keyasint,omitempty"`
	// Returns and Expected are the part's, month to date, in each series of a composite.
	Returns  []Components `cbor:"6,keyasint,omitempty"`
	Expected []float64    `cbor:"7,keyasint,omitempty"`
	// Trailing is the part's latest monthly returns in the first series, oldest first, for risk weights.
	Trailing []float64 `cbor:"8,keyasint,omitempty"`
}

// Sleeve is the exposures of one index inside a composite, from which any series of it can be worked out.
type Sleeve struct {
	Weight      float64     `cbor:"1,keyasint"`
	Span        Span        `cbor:"2,keyasint"`
	HedgeMethod HedgeMethod `cbor:"3,keyasint"`
	Exposures   []Exposure  `cbor:"4,keyasint,omitempty"`
}

func (r *Result) sleeves() []Sleeve {
	if r.Definition.Type == Composite {
		return r.Sleeves
	}
	return []Sleeve{{Weight: 100, Span: r.span(), HedgeMethod: r.Definition.HedgeMethod, Exposures: r.Exposures}}
}

// Source is a part's latest result in the month, on or before the day; nil if it has none yet.
type Source struct {
	*Result
	Run int64
}

// Derive calculates an index that is built on others from its parts, which are in the order of PartsIn.
func (c *Calculation) Derive(task Task, day dates.Date, sources []Source) (Result, error) {
	r, err := task.begin(day)
	if err != nil {
		return r, err
	}
	k := c.desk(r.span())
	for i, source := range sources {
		d := &r.Definition.Parts[i]
		part := Part{Index: d.Definition.ID, Weight: d.Weight, Next: d.next()}
		if source.Result != nil {
			part.Date, part.Run = source.Date, source.Run
		}
		if r.MonthEnd && task.Base != nil && (source.Result == nil || !source.MonthEnd) {
			return r, fmt.Errorf("its month ends on %s, before that of its part %s: give it a calendar that is open whenever a part is", day, part.Index)
		}
		r.Parts = append(r.Parts, part)
	}
	switch {
	case r.Definition.Type == MirrorFutures:
		err = k.holdFutures(&r, task.Base, sources[0].Result)
	case task.Base == nil:
	case r.Definition.Type == DurationHedged:
		err = r.hedgeDuration(sources[0].Result, sources[1].Result)
	case r.Definition.Type == ShareClass:
		err = r.hold(sources[0].Result)
	default:
		err = k.combine(&r, task.Base, sources)
	}
	if err == nil {
		r.Returns, err = k.seriesReturns(&r, task.Base)
	}
	if err == nil {
		k.addLookThrough(&r, task.Base, sources)
	}
	r.Rates = k.noted
	return r, errors.Join(append(k.missing, err)...)
}

// hold makes one series of an index a share class's single asset.
func (r *Result) hold(of *Result) error {
	series := r.Definition.OfSeries
	asset := Exposure{Currency: series.Currency(), Weight: 100, HedgeRatio: 1}
	if of != nil {
		held, ok := of.Series(series)
		if !ok {
			return fmt.Errorf("%s has no series %s on %s", of.Definition.ID, series, of.Date)
		}
		month := held.MonthToDate
		asset.Price, asset.Coupon, asset.Paydown, asset.Inner = month.Price, month.Coupon, month.Paydown, month.Currency
	}
	r.Exposures = []Exposure{asset}
	return nil
}

// combine gives each part of a composite its weight and its return in every series.
func (k *desk) combine(r, base *Result, sources []Source) error {
	d := &r.Definition
	if d.Risk == nil {
		startFrom(base.Parts, r.Parts)
	}
	sameParts := slices.EqualFunc(base.Parts, r.Parts, func(a, b Part) bool { return a.Index == b.Index })
	for i, source := range sources {
		part := &r.Parts[i]
		if d.Risk != nil && sameParts {
			part.Weight, part.Next, part.Trailing = base.Parts[i].Next, base.Parts[i].Next, base.Parts[i].Trailing
		}
		part.Returns, part.Expected = make([]Components, len(d.Series)), make([]float64, len(d.Series))
		if source.Result == nil {
			continue
		}
		for n, series := range d.Series {
			part.Returns[n], part.Expected[n] = k.seriesOf(source.Result, series)
		}
		for _, sleeve := range source.sleeves() {
			sleeve.Weight *= part.Weight / 100
			r.Sleeves = append(r.Sleeves, sleeve)
		}
	}
	if r.Excess = blendExcess(r.Parts, sources); d.Risk == nil || !r.MonthEnd {
		return nil
	}
	return d.Risk.reweight(r.Parts)
}

// seriesOf returns a part's return in a series: its own figure if it lists the series, so that the two agree.
func (k *desk) seriesOf(part *Result, series Series) (c Components, expected float64) {
	if listed, ok := part.Series(series); ok {
		return listed.MonthToDate, listed.Expected
	}
	own := k.Span
	defer func() { k.Span = own }()
	for _, sleeve := range part.sleeves() {
		k.Span = sleeve.Span
		month, fixed := k.exposed(sleeve.Exposures, series, sleeve.HedgeMethod)
		c.add(month, sleeve.Weight/100)
		expected += fixed * sleeve.Weight / 100
	}
	return c, expected
}
