package index

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/curve"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// gauge measures one valuation's bonds on curves, when an index asks. It makes each curve once, and each
// settlement date's bootstrap and trees once.
type gauge struct {
	valuation *Valuation
	today     *gauge // of a forecast: the gauge whose par yields it holds unchanged
	curves    memo[curveKey, *dayCurve]
	built     memo[builtKey, builtCurve]
	readings  []reading // beside the marks
}

type builtKey struct {
	curveKey
	settlement dates.Date
}

type builtCurve struct {
	*curve.Curve
	err error
}

// reading is what has been tried for a bond, and why any of that could not be had.
type reading struct {
	tried                          CurveFigures
	fault, keyRateFault, swapFault error
}

// gauge must first be called before the valuation's indices are calculated together.
func (v *Valuation) gauge() *gauge {
	if v.onCurves == nil {
		v.onCurves = &gauge{valuation: v, readings: make([]reading, len(v.Marks))}
	}
	return v.onCurves
}

func (g *gauge) curve(key curveKey) *dayCurve {
	if g.today != nil {
		return g.today.curve(key)
	}
	return g.curves.get(key, func() *dayCurve {
		v := g.valuation
		d := v.Curves.loaded(key, v.Date)
		settlement, err := g.settlement(key.currency)
		if v.Curves.setting(key, v.Date).Fitted {
			d = g.fit(key, settlement)
		}
		d.Settlement, d.err = settlement, cmp.Or(err, d.err)
		v.Curves.complete(&d, v.Date)
		return &d
	})
}

// settlement returns the date that a currency's treasuries settle on.
func (g *gauge) settlement(currency fx.Currency) (dates.Date, error) {
	v := g.valuation
	if !v.isLocal() || v.Curves.calendars == nil {
		return v.Settlement, nil
	}
	calendar, err := v.Curves.calendars.Get(currency.Calendar())
	if err != nil {
		return 0, err
	}
	return calendar.AddBusinessDays(v.Settlement, currency.SettlementDays())
}

// fit returns the curve of the treasuries that have the newest prices and no options.
func (g *gauge) fit(key curveKey, settlement dates.Date) (d dayCurve) {
	v := g.valuation
	d.ParCurve = ParCurve{Currency: key.currency, Name: key.name}
	if key.name != TreasuryCurve && key.name != RealCurve {
		d.err = fmt.Errorf("curve_settings asks for a fitted %s, and only treasury and real curves can be fitted", key)
		return d
	}
	var quotes []curve.Quote
	country := v.Curves.setting(key, v.Date).Country
	for i := range v.Marks {
		m := &v.Marks[i]
		if !m.isBenchmark(key, country) || m.Fault != "" || m.Settlement != settlement || m.PriceDate < d.Dated {
			continue
		}
		schedule, err := v.held[i].bond.Schedule(m.Settlement)
		if err != nil || len(schedule.Calls)+len(schedule.Puts) > 0 {
			continue
		}
		if m.PriceDate > d.Dated {
			quotes, d.Dated = nil, m.PriceDate
		}
		quotes = append(quotes, curve.Quote{ID: m.ID, Schedule: schedule, CleanPrice: m.Price})
	}
	fitted, err := curve.Fit(quotes, d.settings(settlement))
	if err != nil {
		d.err = fmt.Errorf("the %s cannot be fitted on %s: %w", key, v.Date, err)
		return d
	}
	d.FittedTo = len(quotes)
	d.setPoints(fitted.Points())
	return d
}

// isBenchmark reports whether a bond is one of the treasuries that stand for a curve. With no country
// named, they are Germany's for the euro, and any country's otherwise.
func (m *Mark) isBenchmark(key curveKey, country string) bool {
	countries := []string{country}
	if country == "" {
		countries = []string{m.Country}
		if key.currency == "EUR" {
			countries = []string{"DE", "DEU", "Germany"}
		}
	}
	return m.Currency == key.currency && m.inSector(treasury) && m.curveName() == key.name && m.CouponType != FloatingCoupon &&
		m.trades() && m.Amount > 0 && m.Merged == "" && m.Defaulted.IsZero() &&
		slices.ContainsFunc(countries, func(name string) bool { return strings.EqualFold(name, m.Country) })
}

// curveName returns the curve that the bond's spreads are over.
func (m *Mark) curveName() CurveName {
	switch {
	case m.CouponType == InflationLinked:
		return RealCurve
	case m.Taxability == TaxExempt:
		return MunicipalCurve
	}
	return TreasuryCurve
}

func (m *Mark) class() curve.Class {
	switch {
	case m.inSector(treasury, governmentRelated, sovereign):
		return curve.Government
	case m.inSector(corporate):
		return curve.Corporate
	}
	return curve.Other
}
