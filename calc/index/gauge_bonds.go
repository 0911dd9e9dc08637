package index

import (
	"errors"
	"fmt"

	"monthend/calc/curve"
	"monthend/calc/fx"
)

// measure gives each bond the figures that are wanted of it, on every core.
func (g *gauge) measure(wanted []CurveFigures) {
	var due []int
	for i, figures := range wanted {
		if figures&^g.readings[i].tried != 0 {
			due = append(due, i)
		}
	}
	inParallel(len(due), func(n int) {
		i := due[n]
		g.readings[i].tried |= wanted[i]
		g.valuation.Marks[i].OnCurve = g.read(i)
	})
}

func (g *gauge) read(i int) *OnCurve {
	m, r := &g.valuation.Marks[i], &g.readings[i]
	if m.Fault != "" {
		return nil
	}
	if h := &g.valuation.held[i]; h.pools != nil {
		return g.readGeneric(h, m, r)
	}
	return g.readBond(i, r)
}

func (g *gauge) readBond(i int, r *reading) *OnCurve {
	m, o := &g.valuation.Marks[i], &OnCurve{}
	switch {
	case !m.hasYield() || m.prepays() && m.Amount == 0:
		return &OnCurve{Has: r.tried} // like its other analytics, they are zero
	case m.prepays():
		r.fault = missing("there is no prepayment model for MBS, ABS and CMBS, so these figures must be loaded with the price")
	default:
		g.calculate(i, o, r)
	}
	vendor := g.vendor(i)
	if err := o.useVendor(vendor, m, r.tried); err != nil {
		r.fault = err
		return &OnCurve{}
	}
	if vendor.hasKeyRates() && o.Has&HasKeyRates == 0 {
		r.keyRateFault = missing("only some of the krd columns are loaded, and an empty one is not taken for zero")
	}
	o.addDTS(r.tried)
	return o
}

// readGeneric weights the pools' figures by market value. Its faults are those of the pool that has the fewest.
func (g *gauge) readGeneric(h *holding, generic *Mark, r *reading) *OnCurve {
	mean := OnCurve{Has: r.tried}
	pools, shares := g.valuation.counted(h)
	for n, i := range pools {
		pool, own, had := &g.valuation.Marks[i], reading{tried: r.tried}, mean.Has
		mean.add(g.readBond(i, &own), shares[n]*pool.Dirty()/generic.Dirty())
		if mean.Has != had && own.fault != nil {
			r.fault = fmt.Errorf("pool %s: %w", pool.ID, own.fault)
		}
		if own.keyRateFault != nil {
			r.keyRateFault = fmt.Errorf("pool %s: %w", pool.ID, own.keyRateFault)
		}
	}
	return mean.only(mean.Has)
}

// vendor returns the figures that were loaded with a bond's price. In a forecast its durations age by as
// much as its modified duration does.
func (g *gauge) vendor(i int) *VendorOnCurve {
	loaded := g.valuation.held[i].price.OnCurve
	if loaded == nil || g.today == nil || loaded.OAD == nil {
		return loaded
	}
	aged := *loaded.OAD + g.valuation.Marks[i].Modified - g.today.valuation.Marks[i].Modified
	return &VendorOnCurve{OAD: new(max(aged, min(0, *loaded.OAD)))}
}

func (g *gauge) calculate(i int, o *OnCurve, r *reading) {
	v, m := g.valuation, &g.valuation.Marks[i]
	schedule, err := v.held[i].bond.Schedule(m.Settlement)
	if r.fault, r.swapFault = err, nil; err != nil {
		return
	}
	on := func(name CurveName) (*curve.Curve, curve.Analytics, error) {
		key := curveKey{m.Currency, name}
		d := g.curve(key)
		if d.err != nil {
			return nil, curve.Analytics{}, d.err
		}
		built := g.built.get(builtKey{key, m.Settlement}, func() (b builtCurve) {
			b.Curve, b.err = d.build(m.Settlement)
			return b
		})
		if built.err != nil {
			return nil, curve.Analytics{}, built.err
		}
		a, err := built.Analyse(schedule, m.Price, m.class())
		return built.Curve, a, d.explain(err)
	}
	keyRates := func(name CurveName, built *curve.Curve, oas float64) (KeyRates, error) {
		keys := keysOf(m.Currency)
		durations, err := built.KeyRates(schedule, oas, m.class(), keys)
		if err != nil {
			return KeyRates{}, g.curve(curveKey{m.Currency, name}).explain(err)
		}
		return keyRatesAt(keys, durations), nil
	}
	if r.tried&HasSwap != 0 && !schedule.IsReal && v.Curves.latest(curveKey{m.Currency, SwapCurve}, v.Date) >= 0 {
		built, a, err := on(SwapCurve)
		if err == nil {
			o.SwapKeyRates, err = keyRates(SwapCurve, built, a.OAS)
		}
		if r.swapFault = err; err == nil {
			o.Has, o.Swap = HasSwap, Spreads(a)
		}
	}
	built, a, err := on(m.curveName())
	if r.fault = err; err != nil {
		return
	}
	o.Has, o.Curve, o.Spreads = o.Has|hasSpreads, m.curveName(), Spreads(a)
	if r.tried&HasKeyRates == 0 {
		return
	}
	if o.KeyRates, r.fault = keyRates(o.Curve, built, a.OAS); r.fault == nil {
		o.Has |= HasKeyRates
	}
}

// explain says which curve a failure is on, and what to load.
func (d *dayCurve) explain(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, curve.ErrNoVolatility):
		return d.noVolatility
	}
	if _, negative := errors.AsType[*curve.RateError](err); negative {
		return fmt.Errorf("on the %s of %s, %w: load one in curve_settings", d.key(), d.Dated, err)
	}
	return fmt.Errorf("on the %s of %s, %w", d.key(), d.Dated, err)
}

func keysOf(currency fx.Currency) curve.Keys {
	if currency == "JPY" {
		return curve.YenKeys
	}
	return curve.StandardKeys
}
