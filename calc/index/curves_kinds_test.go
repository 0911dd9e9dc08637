package index_test

import (
	"testing"

	"monthend/calc/bond"
	"monthend/calc/index"
)

// On a flat curve, a bond without options has its yield less the curve's for a spread, and its modified
// duration for a spread duration. The margins allow for 30/360 against days / 365.
func TestEveryKindOfBondOnAFlatCurve(t *testing.T) {
	kind := func(couponType string, change func(*bond.Terms)) func(*testing.T) (*world, *index.Definition) {
		return func(t *testing.T) (*world, *index.Definition) {
			w, terms, d := midMay(t, couponType)
			change(terms)
			return w, d
		}
	}
	for name, build := range map[string]func(*testing.T) (*world, *index.Definition){
		"step-up":        kind(index.StepUp, func(b *bond.Terms) { b.Steps = []bond.Step{{From: day("2026-05-16"), Coupon: 9}} }),
		"sinker":         kind(index.FixedCoupon, func(b *bond.Terms) { b.Sinking = []bond.Repayment{{Date: day("2026-05-16"), Percent: 50}} }),
		"pay-in-kind":    kind(index.PayInKind, func(b *bond.Terms) { b.PayInKind = true }),
		"fixed-to-float": kind(index.FixedToFloat, func(b *bond.Terms) { b.Conversion = day("2027-05-16") }),
		"linker":         func(t *testing.T) (*world, *index.Definition) { w, _, d := linker(t); return w, d },
		"floater":        floater,
	} {
		plain, d := build(t)
		w := &curveWorld{world: plain}
		d.Duration, d.CurveAnalytics, d.Excess = index.OAD, true, index.UsualMethods
		level := 4.0
		w.curve("2024-04-30", "USD", index.TreasuryCurve, level, 0, 0)
		w.curve("2024-05-31", "USD", index.TreasuryCurve, level, 0, 0)
		if name == "linker" {
			level = 2
			w.fails(d, "2024-04-30", "for B: no USD real curve is loaded")
			w.curve("2024-04-30", "USD", index.RealCurve, level, 0, 0)
		}
		b := w.run(d, "2024-05-31").bonds["B"]
		within(t, name+": OAS", b.OnCurve.Spreads.OAS, b.Yield-level, 0.02)
		within(t, name+": key rates", sum(b.OnCurve.KeyRates), b.OnCurve.Spreads.OAD, 0.005)
		if name == "floater" {
			within(t, "the floater's OAD", b.OnCurve.Spreads.OAD, b.Modified, 0.01)
		} else {
			within(t, name+": spread duration", b.OnCurve.Spreads.SpreadDuration, b.Modified, 0.01)
		}
		// The curve has not moved, so its treasuries earn 31 days of 4%.
		within(t, name+": excess return", *b.Excess, b.Return.Local()-4*31.0/365, 0.005)
	}
}

func TestAPutIsWorthSomething(t *testing.T) {
	plain, terms, d := midMay(t, index.FixedCoupon)
	terms.Puts, d.Duration = []bond.Option{{Date: day("2026-05-16"), Price: 100}}, index.OAD
	w := &curveWorld{world: plain}
	w.curve("2024-04-30", "USD", index.TreasuryCurve, 4, 0, 15)
	b := w.run(d, "2024-04-30").bonds["B"]
	if s := b.OnCurve.Spreads; s.OAS <= s.ZSpread || s.Vega <= 0 || s.OAD >= b.Modified {
		t.Errorf("a put should add spread, gain from volatility and shorten %v years: %+v", b.Modified, s)
	}
}

func TestAGenericTakesItsPoolsFigures(t *testing.T) {
	w, d := newCurveWorld(t), definition("USD", "2024-04-30")
	d.Duration = index.OAD
	for id, factor := range map[string]float64{"P": 0.75, "Q": 0.25} {
		w.pool(id, map[string]float64{"2024-04-15": factor}).Terms[0].Pool = &index.Pool{Agency: "A", Programme: "30Y", Vintage: 2020}
		w.vendorPrice(id, "2024-04-30", 96, 4)
	}
	w.prices["P"][0].OnCurve = &index.VendorOnCurve{OAD: new(4.0)}
	w.fails(d, "2024-04-30", "no oad for A-30Y-6-2020: pool Q: there is no prepayment model")
	w.prices["Q"][0].OnCurve = &index.VendorOnCurve{OAD: new(8.0)}
	same(t, "duration", w.run(d, "2024-04-30").Statistics.Duration, 0.75*4+0.25*8)
}
