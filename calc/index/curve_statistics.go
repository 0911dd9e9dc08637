package index

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"monthend/calc/fx"
)

// addCurveFigures gives a result its curve statistics, the curves behind them, and its excess return.
func (f *portfolio) addCurveFigures() error {
	r := f.result
	if !r.Definition.UsesCurves() {
		return nil
	}
	r.OnCurve = f.meansOnCurve()
	if err := f.noteCurves(); err != nil {
		return err
	}
	return f.addExcess()
}

// meansOnCurve weights the Projected Universe by market value. A mean exists only if every bond has the figure.
func (f *portfolio) meansOnCurve() *OnCurve {
	r, d := f.result, demandOf(f.result, f.period)
	if r.Statistics.MarketValue == 0 {
		return nil
	}
	spots := r.spots()
	means := OnCurve{Has: ^CurveFigures(0)}
	for i := range f.projected.members.all() {
		m := &f.period.Closing.Marks[i]
		if means.Has &= m.OnCurve.has() & d.wanted(m); means.Has == 0 {
			return nil
		}
		means.add(m.OnCurve, f.line(i).value*spots[m.Currency]/r.Statistics.MarketValue)
	}
	return means.only(means.Has)
}

// spots returns the index currency per unit of each currency in the Projected Universe.
func (r *Result) spots() map[fx.Currency]float64 {
	spots := make(map[fx.Currency]float64, len(r.Hedges))
	for _, h := range r.Hedges {
		spots[h.Currency] = h.Spot
	}
	return spots
}

// noteCurves records the curves that the bonds were measured on, and those that excess returns are read from.
func (f *portfolio) noteCurves() (err error) {
	r, d, v := f.result, demandOf(f.result, f.period), f.period.Closing
	var keys []curveKey
	note := func(key curveKey) {
		if !slices.Contains(keys, key) {
			keys = append(keys, key)
		}
	}
	for i := range f.returns.members.either(f.projected.members) {
		m := &v.Marks[i]
		shown := m.OnCurve.has() & d.wanted(m)
		if shown != 0 && m.OnCurve.Curve != "" {
			note(curveKey{m.Currency, m.OnCurve.Curve})
		}
		if shown&HasSwap != 0 && m.OnCurve.Swap != (Spreads{}) {
			note(curveKey{m.Currency, SwapCurve})
		}
	}
	for _, currency := range f.currenciesByKeyRates() {
		key := curveKey{currency, TreasuryCurve}
		c := v.onCurves.curve(key)
		if fault := cmp.Or(c.err, checkRecent("the "+key.String(), c.Stale, c.Dated, v.Date)); fault != nil {
			err = errors.Join(err, fmt.Errorf("no excess return by key rates: %w", fault))
		}
		note(key)
	}
	slices.SortFunc(keys, func(a, b curveKey) int {
		return cmp.Or(cmp.Compare(a.currency, b.currency), cmp.Compare(a.name, b.name))
	})
	for _, key := range keys {
		r.Curves = append(r.Curves, v.onCurves.curve(key).ParCurve)
	}
	return err
}

// addCurveFiguresTo gives a constituent the measures that its index shows, and its excess return.
func (f *portfolio) addCurveFiguresTo(c *Constituent, i int) (err error) {
	c.OnCurve = c.OnCurve.only(demandOf(f.result, f.period).wanted(&c.Mark))
	if _, ok := f.result.Excess.of(f.period.opening.marks[i]); ok && c.Flag.InReturns() {
		var excess float64
		excess, err = f.bondExcess(i)
		c.Excess = &excess
	}
	return err
}
