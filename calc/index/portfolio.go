package index

import (
	"fmt"
	"maps"
	"slices"
)

// portfolio is an index's two universes in a period, and how much it holds of each bond.
type portfolio struct {
	period             *Period
	result, base       *Result // base is nil at inception
	lines              *lines
	returns, projected selection
}

// portfolio selects the Returns Universe by what base recorded, and the Projected Universe by r's definition.
// With a desk, it makes r's decisions and records them there; with nil, it follows those that r has.
func (p *Period) portfolio(r, base *Result, k *desk) (f *portfolio, err error) {
	f = &portfolio{period: p, result: r, base: base, lines: p.linesFor(styleOf(&r.Definition, base))}
	f.returns = selection{screen: p.opening, members: newBitset(len(p.Closing.Marks))}
	if base != nil {
		if f.returns, err = p.opening.selectBy(base, p.opening.holdingsOf(base), nil, nil); err != nil {
			return nil, err
		}
	}
	if k != nil {
		months := r.Definition.Rebalance
		if r.Drifting = base != nil && len(months) > 0 && !slices.Contains(months, r.Date.Month().OfYear()); r.Drifting {
			r.Scales, r.Markets = base.Scales, base.Markets
		}
	}
	if f.projected, err = p.closing.selectBy(r, f.returns.members, k, base); err != nil {
		return nil, err
	}
	if k != nil && !r.Drifting && r.Definition.Weighting != nil {
		r.Scales, err = k.scales(f)
	}
	if k != nil && r.Drifting && r.Scales != nil {
		r.Scales = f.keptScales()
	}
	return f, err
}

// keptScales passes last month's scales on. A bond whose group, or the weighting itself, has changed since gets an entry of its own.
func (f *portfolio) keptScales() map[string]float64 {
	scales := maps.Clone(f.base.Scales)
	for i := range f.projected.members.all() {
		if start, end := f.period.opening.marks[i], &f.period.Closing.Marks[i]; f.result.scaleOf(end) != f.base.scaleOf(start) {
			scales[ownScale(end)] = f.base.scaleOf(start)
		}
	}
	return scales
}

// ownScale is a bond's key among the scales. No group's name has a control character.
func ownScale(m *Mark) string { return "\x01" + m.Identity() }

func (s *screen) holdingsOf(r *Result) bitset {
	if !r.Drifting {
		return nil
	}
	return s.where(func(m *Mark) bool { _, held := r.Holdings[m.Identity()]; return held })
}

// resized reports whether the index holds other amounts than the bonds' own.
func (f *portfolio) resized() bool {
	return f.result.Drifting || f.result.Scales != nil || f.base != nil && (f.base.Drifting || f.base.Scales != nil)
}

// amounts returns the par held on the previous month-end and today, before any weighting.
func (f *portfolio) amounts(i int) (opening, today float64) {
	l, start := &f.lines.bonds[i], f.period.opening.marks[i]
	opening, today = l.openingAmount, l.par
	if start != nil && f.base.Drifting {
		opening = f.base.Holdings[start.Identity()]
	}
	// A paydown reduces the holding, but a reopening waits for the rebalance.
	if start != nil && f.result.Drifting && l.currency == l.openingCurrency {
		today = min(today, opening*(1-ratio(f.period.Returns[i].Principal+f.period.Returns[i].Lost, start.Amount)))
	}
	return opening, today
}

// line returns a bond's line at the amounts that the index holds.
func (f *portfolio) line(i int) line {
	l := f.lines.bonds[i]
	if f.result.Definition.Duration == OAD {
		l.duration = f.period.Closing.Marks[i].duration(OAD)
	}
	if !f.resized() {
		return l
	}
	opening, today := f.amounts(i)
	start, end := f.period.opening.marks[i], &f.period.Closing.Marks[i]
	l.par = today * f.scale(i)
	l.value = l.par * end.Dirty() / 100
	if start != nil {
		scale := f.base.scaleOf(start)
		l.openingAmount = opening * scale
		l.opening = l.openingAmount * start.Dirty() / 100
		l.security = lesserAmount(start, end, opening, today) * scale * end.Dirty() / 100
	}
	return l
}

// scale returns what the weighting multiplies a bond's amount by today.
func (f *portfolio) scale(i int) float64 {
	if start := f.period.opening.marks[i]; f.result.Drifting && start != nil {
		return f.base.scaleOf(start)
	}
	return f.result.scaleOf(&f.period.Closing.Marks[i])
}

func (r *Result) scaleOf(m *Mark) float64 {
	if r.Drifting {
		if scale, own := r.Scales[ownScale(m)]; own {
			return scale
		}
	}
	w := r.Definition.Weighting
	if w == nil {
		return 1
	}
	if scale, ok := r.Scales[w.By.Of(&m.Description)]; ok {
		return scale
	}
	return 1 // a weighting that is new to the index waits for the next rebalance
}

// holdings returns what a month-end with no rebalance passes on to the next month.
func (f *portfolio) holdings() map[string]float64 {
	kept := map[string]float64{}
	for i := range f.projected.members.all() {
		_, kept[f.period.Closing.Marks[i].Identity()] = f.amounts(i)
	}
	return kept
}

// lostMembers explains a Returns Universe that is not the one that was recorded.
func (p *Period) lostMembers(base *Result) error {
	whole := RestorePeriod(nil, p.Opening, nil).closing
	if was, err := whole.selectBy(base, whole.holdingsOf(base), nil, nil); err == nil {
		for i := range was.members.all() {
			if m := whole.marks[i]; !slices.Contains(p.opening.marks, m) {
				return fmt.Errorf("%s was a member on %s, but by today's terms and events it had been redeemed months before: restate that month",
					m.ID, base.Date)
			}
		}
	}
	return underivable(base)
}

func underivable(r *Result) error {
	return fmt.Errorf("the members of %s on %s cannot be derived again from its stored bonds and rules", r.Definition.ID, r.Date)
}
