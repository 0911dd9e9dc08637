package index

import (
	"time"

	"monthend/calc/dates"
	"monthend/calc/excess"
)

// blendExcess returns a composite's excess return, or nil unless each of its parts has one.
func blendExcess(parts []Part, sources []Source) *Excess {
	var blend Excess
	for i, source := range sources {
		if parts[i].Weight == 0 && parts[i].Next > 0 { // it joins at the month's end
			continue
		}
		if source.Result == nil || source.Excess == nil {
			return nil
		}
		blend.Local += parts[i].Weight / 100 * source.Excess.Local
		blend.Excess += parts[i].Weight / 100 * source.Excess.Excess
	}
	return &blend
}

// ExcessSince compounds the excess return from the end of a month, in percent. It is nil unless every month
// since then has one.
func (r *Record) ExcessSince(month dates.Month) *float64 {
	var periods []excess.Period
	add := func(past *Result) {
		if past.Date.Month() > month && past.Excess != nil {
			periods = append(periods, excess.Period{Total: past.Excess.Local / 100, Excess: past.Excess.Excess / 100})
		}
	}
	for _, past := range r.History {
		add(past)
	}
	add(&r.Result)
	if len(periods) == 0 || len(periods) != r.Date.Month().Sub(month) {
		return nil
	}
	return new(excess.Compound(periods...).Excess * 100)
}

// ExcessYearToDate is ExcessSince the end of last year, or since inception if that is later.
func (r *Record) ExcessYearToDate() *float64 {
	return r.ExcessSince(max(dates.NewMonth(r.Date.Year()-1, time.December), r.Definition.Inception.Month()))
}
