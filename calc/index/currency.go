package index

import (
	"errors"
	"fmt"

	"monthend/calc/fx"
)

// Leg is one currency's part in a series' return. Rates are series currency per unit; returns are percent.
type Leg struct {
	Exposure
	OpeningRate, Rate float64
	// Forward is the rate dealt on the previous month-end, and zero for a leg that is not hedged.
	Forward float64
	// The forward's return is the hedged share x HedgeRatio x (Sold - Bought) / OpeningRate.
	Sold, Bought float64
	Unhedged     float64 // the currency return before hedging
	Hedge        float64 // the forward's return
}

// Legs returns the parts of a series of a result that this Calculation's period and rates made.
func (c *Calculation) Legs(r *Result, series Series) ([]Leg, error) {
	k := &desk{Calculation: c, monthEnd: r.Date}
	if r.Forecast != nil {
		k.monthEnd = r.Forecast.MonthEnd
	}
	legs := make([]Leg, len(r.Exposures))
	for i, e := range r.Exposures {
		legs[i] = k.leg(e, series, r.Definition.HedgeMethod)
	}
	return legs, errors.Join(k.missing...)
}

func (k *desk) seriesReturns(r, base *Result) ([]SeriesReturn, error) {
	returns := make([]SeriesReturn, len(r.Definition.Series))
	for i, series := range r.Definition.Series {
		if base == nil {
			returns[i] = SeriesReturn{Series: series, Level: 100}
			continue
		}
		start, ok := base.Series(series)
		if !ok {
			return nil, fmt.Errorf("series %s has no level on %s, which is published without it: restate from inception, "+
				"or give the series to a new index with this one as its parent", series, base.Date)
		}
		returns[i] = start.after(k.monthToDate(r.Exposures, series, r.Definition.HedgeMethod))
	}
	return returns, nil
}

// after returns the series a month-to-date return later.
func (s SeriesReturn) after(month Components) SeriesReturn {
	compound := func(before, since float64) float64 { return before + since + before*since/100 }
	return SeriesReturn{
		Series: s.Series, Level: s.Level * (1 + month.Total/100), MonthToDate: month,
		Inception: SinceInception{
			Total:  compound(s.Inception.Total, month.Total),
			Price:  compound(s.Inception.Price, month.Price),
			Coupon: compound(s.Inception.Coupon, month.Coupon),
			Other:  compound(s.Inception.Other, month.Paydown+month.Currency),
		},
	}
}

func (k *desk) monthToDate(exposures []Exposure, series Series, method HedgeMethod) Components {
	var c Components
	for _, e := range exposures {
		leg, weight := k.leg(e, series, method), e.Weight/100
		c.Price += weight * e.Price
		c.Coupon += weight * e.Coupon
		c.Paydown += weight * e.Paydown
		c.Currency += weight * (leg.Unhedged + leg.Hedge)
	}
	c.Total = c.Price + c.Coupon + c.Paydown + c.Currency
	return c
}

func (k *desk) leg(e Exposure, series Series, method HedgeMethod) Leg {
	leg := Leg{Exposure: e, OpeningRate: 1, Rate: 1}
	pair := fx.Pair{Base: e.Currency, Quote: series.Currency()}
	if series == Local || pair.Base == pair.Quote {
		return leg
	}
	leg.OpeningRate, leg.Rate = k.openingSpot(pair), k.spot(pair)
	leg.Unhedged = (100 + e.Local()) * (leg.Rate/leg.OpeningRate - 1)
	share := series.HedgedShare()
	if share == 0 {
		return leg
	}
	leg.Forward = k.forward(pair, k.Period.Opening.Date)
	leg.Sold, leg.Bought = leg.Forward, leg.Rate
	if today := k.Period.Closing; today.Date != k.monthEnd {
		switch method {
		case Prorated:
			const daysInMonth = 30
			elapsed := min(today.Settlement.Sub(k.Period.Opening.Settlement), daysInMonth)
			leg.Sold = leg.OpeningRate + (leg.Forward-leg.OpeningRate)*float64(elapsed)/daysInMonth
		case MarketHedge:
			leg.Bought = k.forwardToMonthEnd(pair, leg.Rate)
		case CurrentValue:
			// The same as F/FX_b - 1 + (FX_e/G - 1) - X, with a hedge ratio of one.
			leg.Sold += leg.OpeningRate * (leg.Rate/k.interpolatedForward(pair, leg.Rate) - 1)
		}
	}
	leg.Hedge = share * e.HedgeRatio * (leg.Sold - leg.Bought) / leg.OpeningRate * 100
	return leg
}

func (k *desk) forwardToMonthEnd(pair fx.Pair, spot float64) float64 {
	today := k.Period.Closing.Date
	quoted := k.rates.get(rateKey{pair: pair, tenor: fx.EndOfMonth, on: today}, func() lookup {
		rate, _ := k.FX.Loaded(pair, fx.EndOfMonth, today)
		return lookup{rate: rate}
	})
	if quoted.rate.Dated == today {
		return quoted.rate.Value
	}
	return k.interpolatedForward(pair, spot)
}

// interpolatedForward is the methodology's G: the day's one-month points, scaled to what is left of the month.
func (k *desk) interpolatedForward(pair fx.Pair, spot float64) float64 {
	today := k.Period.Closing.Date
	last, days := today.Month().Last(), today.Month().Days()
	for last.IsWeekend() {
		last = last.AddDays(-1)
		days = last.Day() - 1
	}
	return spot + (k.forward(pair, today)-spot)*float64(max(0, last.Sub(today)))/float64(days)
}
