package index

import (
	"cmp"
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
	k := c.desk(r.span())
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
			if returns[i] = (SeriesReturn{Series: series, Level: 100}); r.Definition.hasPriceLevels() {
				returns[i].CleanLevel, returns[i].GrossLevel = 100, 100
			}
			continue
		}
		start, ok := base.Series(series)
		if !ok {
			return nil, fmt.Errorf("series %s has no level on %s, which is published without it: restate from inception, "+
				"or give the series to a new index with this one as its parent", series, base.Date)
		}
		month, expected := k.monthToDate(r, series, i)
		if returns[i] = start.after(month); r.Definition.hasPriceLevels() {
			clean, gross := k.priceReturns(r, series)
			returns[i].CleanLevel, returns[i].GrossLevel = start.CleanLevel*(1+clean/100), start.GrossLevel*(1+gross/100)
		}
		if r.MonthEnd {
			returns[i].Expected, returns[i].Cash = expected, k.cash(cmp.Or(series.Currency(), r.Definition.Currency))
		}
	}
	return returns, nil
}

// cash returns the month's return on a deposit, in percent, or nil if no rate from that time is loaded.
func (k *desk) cash(currency fx.Currency) *float64 {
	const oldest = 31 // days
	deposit, ok := k.FX.Deposit(currency, fx.OneMonth, k.Opened)
	if !ok || k.Opened.Sub(deposit.Date) > oldest {
		return nil
	}
	return new((deposit.Growth(k.Date.Sub(k.Opened)) - 1) * 100)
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

// monthToDate returns the return of a result's nth series, and the expected part of its currency return.
func (k *desk) monthToDate(r *Result, series Series, nth int) (c Components, expected float64) {
	if r.Definition.Type != Composite {
		return k.exposed(r.Exposures, series, r.Definition.HedgeMethod)
	}
	for _, part := range r.Parts {
		c.add(part.Returns[nth], part.Weight/100)
		expected += part.Expected[nth] * part.Weight / 100
	}
	return c, expected
}

func (c *Components) add(other Components, weight float64) {
	c.Price += weight * other.Price
	c.Coupon += weight * other.Coupon
	c.Paydown += weight * other.Paydown
	c.Currency += weight * other.Currency
	c.Total = c.Price + c.Coupon + c.Paydown + c.Currency
}

// exposed returns what a set of exposures returned in a series, and the expected part of the currency return.
func (k *desk) exposed(exposures []Exposure, series Series, method HedgeMethod) (c Components, expected float64) {
	for _, e := range exposures {
		leg, weight := k.leg(e, series, method), e.Weight/100
		c.add(Components{Price: leg.Price, Coupon: leg.Coupon, Paydown: leg.Paydown, Currency: leg.Inner + leg.Unhedged + leg.Hedge}, weight)
		if leg.Forward != 0 {
			expected += weight * series.HedgedShare() * e.HedgeRatio * (leg.Forward/leg.OpeningRate - 1) * 100
		}
	}
	return c, expected
}

func (k *desk) leg(e Exposure, series Series, method HedgeMethod) Leg {
	if series.IsNet() {
		e.Coupon -= e.Tax
	}
	leg := Leg{Exposure: e, OpeningRate: 1, Rate: 1}
	pair := fx.Pair{Base: e.Currency, Quote: series.Currency()}
	if pair.Quote == "" || pair.Base == pair.Quote {
		return leg
	}
	leg.OpeningRate, leg.Rate = k.openingSpot(pair), k.spot(pair)
	leg.Unhedged = (100 + e.Local()) * (leg.Rate/leg.OpeningRate - 1)
	share := series.HedgedShare()
	if share == 0 {
		return leg
	}
	leg.Forward = k.openingForward(pair)
	leg.Sold, leg.Bought = leg.Forward, leg.Rate
	if k.Date != k.Closes {
		switch method {
		case Prorated:
			daysInMonth := 30
			if days, short := k.shortMonth(); short {
				daysInMonth = days
			}
			elapsed := min(k.Settlement.Sub(k.OpeningSettlement), daysInMonth)
			leg.Sold = leg.OpeningRate + (leg.Forward-leg.OpeningRate)*float64(elapsed)/float64(daysInMonth)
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
	today := k.Date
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
	today := k.Date
	last, days := lastWeekday(today.Month().Last()), today.Month().Days()
	if last.Day() != days {
		days = last.Day() - 1
	}
	return spot + (k.forward(pair, today)-spot)*float64(max(0, last.Sub(today)))/float64(days)
}
