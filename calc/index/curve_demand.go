package index

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// UsesCurves reports whether an index of bonds needs Market.Curves. Bonds that no such index holds are not
// measured on a curve.
func (d *Definition) UsesCurves() bool {
	return d.Duration == OAD || d.CurveAnalytics || d.Excess != ""
}

// demand is what a result asks of its bonds.
type demand struct {
	oad, analytics, monthEnd bool
	excess                   ExcessMethod
}

func demandOf(r *Result, p *Period) demand {
	d := &r.Definition
	if p.Closing.forecast {
		return demand{oad: d.Duration == OAD}
	}
	return demand{oad: d.Duration == OAD, analytics: d.CurveAnalytics, monthEnd: r.MonthEnd, excess: d.Excess}
}

// wanted returns the figures to measure, and to show if they can be had.
func (d demand) wanted(m *Mark) CurveFigures {
	byKeyRates := d.excess.in(m.Currency) == ByKeyRates
	switch {
	case d.analytics:
		return hasSpreads | HasKeyRates | HasDTS | HasSwap
	case byKeyRates && d.monthEnd:
		return hasSpreads | HasKeyRates
	case byKeyRates || d.oad:
		return hasSpreads
	}
	return 0
}

// required returns the figures without which there is no result.
func (d demand) required(m *Mark, projected bool) (figures CurveFigures) {
	if d.oad {
		figures = HasOAD
	}
	if projected && d.analytics {
		figures |= HasOAS | HasOAD | HasOAC | HasSpreadDuration | HasKeyRates
	}
	if projected && d.monthEnd && d.excess.in(m.Currency) == ByKeyRates {
		figures |= HasKeyRates
	}
	return figures
}

// measureFor measures the bonds that the tasks will need, today and in their forecasts. It runs before them,
// so that they only read the marks. A task that cannot select its bonds says why when it is calculated.
func (c *Calculation) measureFor(tasks []Task) {
	var asking, forecasting []Task
	for _, task := range tasks {
		if !task.Definition.UsesCurves() {
			continue
		}
		asking = append(asking, task)
		if r, err := task.begin(c.Period.Closing.Date); err == nil && !r.MonthEnd && r.Definition.Duration == OAD {
			forecasting = append(forecasting, task)
		}
	}
	if len(asking) > 0 {
		c.measureIn(c.Period, asking)
	}
	if len(forecasting) > 0 {
		rolled := c.rolled()
		rolled.Closing.Curves, rolled.Closing.gauge().today = c.Period.Closing.Curves, c.Period.Closing.gauge()
		c.measureIn(rolled, forecasting)
	}
}

func (c *Calculation) measureIn(p *Period, tasks []Task) {
	marks := p.Closing.Marks
	var lock sync.Mutex
	asked := map[demand]bitset{}
	ask := func(d demand, bonds bitset) {
		lock.Lock()
		defer lock.Unlock()
		if asked[d] == nil {
			asked[d] = newBitset(len(marks))
		}
		asked[d].unite(bonds)
	}
	inParallel(len(tasks), func(n int) {
		r, err := tasks[n].begin(c.Period.Closing.Date)
		if err != nil {
			return
		}
		k := c.desk(r.span())
		if p.Closing.forecast {
			r = Result{Definition: r.Definition, Date: r.Closes}
		}
		f, err := p.portfolio(&r, tasks[n].Base, k)
		if err != nil {
			return
		}
		d := demandOf(&r, p)
		ask(d, f.returns.members)
		ask(d, f.projected.members)
		if treasuries, _ := f.nextBuckets(); d.oad {
			ask(demand{oad: true}, treasuries)
		}
	})
	wanted := make([]CurveFigures, len(marks))
	for d, bonds := range asked {
		for i := range bonds.all() {
			wanted[i] |= d.wanted(&marks[i])
		}
	}
	p.Closing.gauge().measure(wanted)
}

// checkMeasured names the bonds that lack a figure which the index needs, grouped by cause.
func (f *portfolio) checkMeasured() error {
	d, v := demandOf(f.result, f.period), f.period.Closing
	if d == (demand{monthEnd: d.monthEnd}) {
		return nil
	}
	type gap struct {
		figures CurveFigures
		cause   error
		ids     []string
	}
	var gaps []gap
	treasuries, err := f.nextBuckets()
	members := slices.Clone(f.returns.members)
	members.unite(f.projected.members)
	for i := range members.either(treasuries) {
		m, r, projected := &v.Marks[i], &v.onCurves.readings[i], f.projected.members.has(i)
		lacks, cause := d.required(m, projected)&^m.OnCurve.has(), r.fault
		switch {
		case m.Fault != "":
			err = errors.Join(err, fmt.Errorf("%s cannot be valued: %s", m.ID, m.Fault))
			continue
		case lacks == 0 && projected && d.analytics && r.swapFault != nil && m.OnCurve.Vendor&HasOAS == 0:
			lacks, cause = HasSwap, r.swapFault
		case lacks == 0:
			continue
		case lacks == HasKeyRates && r.keyRateFault != nil:
			cause = r.keyRateFault
		}
		at := slices.IndexFunc(gaps, func(g gap) bool { return g.figures == lacks && g.cause.Error() == cause.Error() })
		if at < 0 {
			const mostCauses = 50 // more than an error shows
			if len(gaps) == mostCauses {
				continue
			}
			at, gaps = len(gaps), append(gaps, gap{figures: lacks, cause: cause})
		}
		gaps[at].ids = append(gaps[at].ids, m.ID)
	}
	for _, g := range gaps {
		err = errors.Join(err, fmt.Errorf("no %s for %s: %w", g.figures, nameSome(g.ids), g.cause))
	}
	return err
}

func nameSome(ids []string) string {
	const named = 5
	if len(ids) <= named {
		return strings.Join(ids, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(ids[:named], ", "), len(ids)-named)
}
