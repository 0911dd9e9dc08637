package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/index"
	"monthend/internal/production"
)

func bondOnCurves(t *production.Trace, start, end *index.Mark, c index.Constituent) (sections []Section) {
	if o := c.OnCurve; o != nil {
		sections = append(sections, measures("On curves, today", o))
		for _, name := range []index.CurveName{o.Curve, index.SwapCurve} {
			if curve := t.Result.Curve(end.Currency, name); curve != nil && (name == o.Curve || o.Has&index.HasSwap != 0) {
				sections = append(sections, parCurve(curve))
			}
		}
	}
	if c.Excess != nil {
		sections = append(sections, bondExcess(t, start, c))
	}
	return sections
}

func indexOnCurves(t *production.Trace) (sections []Section) {
	r := t.Result
	if r.OnCurve != nil {
		sections = append(sections, measures("On curves: the Projected Universe's means, by market value", r.OnCurve))
	}
	for i := range r.Curves {
		sections = append(sections, parCurve(&r.Curves[i]))
	}
	if r.Excess != nil {
		sections = append(sections, indexExcess(r))
	}
	return sections
}

func measures(title string, o *index.OnCurve) Section {
	s := Section{Title: title}
	onSwap := o.Has&index.HasSwap != 0
	if onSwap {
		s.add("", cmp.Or(string(o.Curve), "own curve"), "swap")
	}
	source := func(figure index.CurveFigures, value string) string {
		if o.Vendor&figure != 0 {
			return value + " (from the vendor)"
		}
		return value
	}
	row := func(name string, which index.CurveFigures, write func(float64) string, own, swap float64) {
		cells := []string{name, ""}
		if o.Has&which != 0 {
			cells[1] = source(which, write(own))
		}
		if onSwap {
			cells = append(cells, write(swap))
		}
		if onSwap || cells[1] != "" {
			s.add(cells...)
		}
	}
	row("Z-spread", index.HasZSpread, percent, o.Spreads.ZSpread, o.Swap.ZSpread)
	row("OAS", index.HasOAS, percent, o.Spreads.OAS, o.Swap.OAS)
	row("OAD", index.HasOAD, figure, o.Spreads.OAD, o.Swap.OAD)
	row("OAC", index.HasOAC, figure, o.Spreads.OAC, o.Swap.OAC)
	row("spread duration", index.HasSpreadDuration, figure, o.Spreads.SpreadDuration, o.Swap.SpreadDuration)
	row("vega", index.HasVega, figure, o.Spreads.Vega, o.Swap.Vega)
	for i, months := range index.KeyRateMonths() {
		if o.KeyRates[i] != 0 || o.SwapKeyRates[i] != 0 {
			row("key rate "+term(months), index.HasKeyRates, figure, o.KeyRates[i], o.SwapKeyRates[i])
		}
	}
	if o.Has&index.HasDTS != 0 {
		s.add("DTS", figure(o.DTS))
	}
	return s
}

func term(months int) string {
	if months%12 == 0 {
		return fmt.Sprintf("%dY", months/12)
	}
	return fmt.Sprintf("%dM", months)
}

func parCurve(c *index.ParCurve) Section {
	const perLine = 7
	s := Section{Title: fmt.Sprintf("The %s %s curve of %s, settling %s: par yields", c.Currency, c.Name, c.Dated, c.Settlement)}
	var points []string
	for i, months := range c.Months {
		points = append(points, term(months)+" "+percent(c.Yields[i]))
	}
	s.Rows = slices.Collect(slices.Chunk(points, perLine))
	var notes []string
	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	note(c.FittedTo > 0, "fitted to %d treasuries", c.FittedTo)
	note(c.Volatility != 0, "volatility %g%%", c.Volatility)
	note(c.Displacement != 0, "displacement %g%%", c.Displacement)
	note(c.Stale, "stale")
	if len(notes) > 0 {
		s.Title += " (" + strings.Join(notes, ", ") + ")"
	}
	return s
}

func bondExcess(t *production.Trace, start *index.Mark, c index.Constituent) Section {
	position, _ := t.Period.Closing.Find(c.ID)
	m, err := t.Period.Match(t.Result, t.Base, position)
	s := Section{Title: fmt.Sprintf("Excess return, by %s on %s", strings.ReplaceAll(string(m.Method), "-", " "), t.Base.Date)}
	switch {
	case err != nil:
		s.add(err.Error())
	case m.IsOwn:
		s.add("treasuries", "an Aaa euro treasury is its own match")
	case m.Method == index.ByKeyRates:
		for _, h := range m.Holdings {
			name, matched := "1M cash", ""
			if key := slices.Index(index.KeyRateMonths(), h.Months); key >= 0 {
				name, matched = term(h.Months)+" par treasury", ", for a key rate duration of "+figure(start.OnCurve.KeyRates[key])
			}
			s.add(name, fmt.Sprintf("%s x %s = %s%s", percent(100*h.Weight), percent(100*h.Return), percent(100*h.Weight*h.Return), matched))
		}
	default:
		s.add("the bond", "duration "+figure(m.Duration))
		s.add("bucket below", fmt.Sprintf("duration %s, return %s", figure(m.Below.Duration), percent(100*m.Below.Return)))
		s.add("bucket above", fmt.Sprintf("duration %s, return %s", figure(m.Above.Duration), percent(100*m.Above.Return)))
	}
	s.add("excess", difference(c.Return.Local(), *c.Excess))
	return s
}

func difference(local, excess float64) string {
	return fmt.Sprintf("local %s - treasuries %s = %s", percent(local), percent(local-excess), percent(excess))
}

func indexExcess(r *index.Result) Section {
	s := Section{Title: "Excess return, month to date: the bonds', weighted by their value on " + r.Opened.String()}
	for i, c := range r.Excess.Currencies {
		e := r.Exposures[i]
		s.add(string(c.Currency), fmt.Sprintf("%s, at weight %s (%s)", difference(e.Local(), c.Excess), percent(e.Weight), c.Method))
	}
	s.add("all", difference(r.Excess.Local, r.Excess.Excess))
	if estimate := r.Excess.Estimate; estimate != nil {
		s.add("estimate", percent(*estimate)+", from spread / 12 - spread duration x the change in spread")
	}
	return s
}
