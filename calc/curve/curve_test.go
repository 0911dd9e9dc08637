package curve

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"monthend/calc/bond"
)

func TestCurveRepricesItsParBonds(t *testing.T) {
	for shape := range shapes {
		c, annuity := curveOf(shape, 0), 0.0
		for months := 6; months <= 600; months += 6 {
			date := settle.AddMonths(months)
			annuity += c.Discount(date) / 2
			near(t, shape+" par bond", c.ParYield(date)*annuity+100*c.Discount(date), 100, 1e-10)
			near(t, shape+" spot rate", math.Pow(1+c.Spot(date)/200, -2*float64(date.Sub(settle))/365), c.Discount(date), 1e-12)
		}
	}
	c := must(New([]Point{{24, 4}, {3, 5}, {12, 3}}, Settings{Settlement: settle}))
	near(t, "a bill", c.Discount(settle.AddMonths(3)), 1/(1+0.025*92/184), 1e-15)
	near(t, "breakeven", c.Breakeven(settle.AddMonths(18), 1.25), 2.25, 1e-15)
}

func TestTreeRepricesTheParCurve(t *testing.T) {
	for shape := range shapes {
		settings := Settings{Settlement: settle, Volatility: 25}
		if shape == "negative" {
			settings.Displacement = 2
		}
		c := must(New(pointsOf(shape), settings))
		for _, p := range pointsOf(shape) {
			if p.Yield < 0 {
				continue
			}
			s := scheduleOf(bullet(p.Yield, p.Months))
			s.Calls = []bond.Payment{{Date: settle + 1, Amount: 1e6}} // never used, but it needs the tree
			near(t, fmt.Sprint(shape, p), must(c.CleanPrice(s, 0)), 100, 1e-8)
		}
	}
}

func TestFitRecoversTheCurveThatMadeThePrices(t *testing.T) {
	// A Nelson-Siegel curve, which no spline matches exactly.
	for _, level := range []float64{0.002, 0.045, 0.12} {
		discount := func(days int) float64 {
			years := float64(days) / 365
			return math.Exp(-level*years + 0.01*3*(1-math.Exp(-years/3)))
		}
		var quotes []Quote
		for months := 2; months <= 360; months += 1 + months/12 {
			s := scheduleOf(bullet(float64(1+months%5), months))
			price := -s.Accrued
			for _, f := range s.Flows {
				price += f.Amount * discount(f.Date.Sub(settle))
			}
			quotes = append(quotes, Quote{Schedule: s, CleanPrice: price})
		}
		c := must(Fit(quotes, Settings{Settlement: settle}))
		for _, q := range quotes {
			near(t, fmt.Sprint("spread at level ", level), must(c.Analyse(q.Schedule, q.CleanPrice, Government)).ZSpread, 0, 0.01)
		}
	}
}

func TestBadInputIsNamed(t *testing.T) {
	settings, c, s := Settings{Settlement: settle}, curveOf("steep", 0), scheduleOf(bullet(4, 60))
	late, linker := s, s
	late.Settlement, linker.IsReal = settle+1, true
	for want, err := range map[string]error{
		"no points":             second(New(nil, settings)),
		"settlement date":       second(New(pointsOf("steep"), Settings{})),
		"volatility -1%":        second(New(pointsOf("steep"), Settings{Settlement: settle, Volatility: -1})),
		"term of 0 months":      second(New([]Point{{0, 1}}, settings)),
		"par yield NaN":         second(New([]Point{{6, math.NaN()}}, settings)),
		"two points at 6":       second(New([]Point{{6, 1}, {6, 2}}, settings)),
		"too steeply":           second(New([]Point{{240, 4}, {360, 40}}, settings)),
		"settles on 2024-05-02": second(c.Analyse(late, 100, Other)),
		"real yields":           second(c.Analyse(linker, 100, Other)),
		"price 0 must":          second(c.Analyse(s, 0, Other)),
		"class must":            second(c.Analyse(s, 100, 0)),
		"key rates must":        second(c.KeyRates(s, 0, Other, 0)),
		"spread -300%":          second(c.CleanPrice(s, -300)),
		"no volatility":         second(c.Analyse(scheduleOf(callable(4, 12, 60)), 100, Other)),
		"but there are 1":       second(Fit([]Quote{{"A", s, 100}, {"B", s, 100}}, settings)),
		"treasury C: a curve":   second(Fit([]Quote{{"C", scheduleOf(callable(4, 12, 60)), 100}}, settings)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
