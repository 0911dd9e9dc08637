package index

import (
	"slices"
	"sync"

	"monthend/calc/dates"
)

// Most indices of a large provider are plain: weighted by market value, under rules that look at one bond at
// a time. This file adds those up quickly, and gives the same totals as portfolio.sum but for rounding.

// isPlain reports whether an index needs nothing but its members' sums.
func (d *Definition) isPlain() bool {
	return d.Weighting == nil && len(d.Rebalance) == 0 && d.Withholding == "" && !d.LocalSettlement && !d.UsesCurves() &&
		!slices.ContainsFunc(d.Rules, func(r Rules) bool {
			return r.Screens != nil || r.MarketSize != nil || r.PerIssuer != 0 || r.Bellwether != 0
		})
}

// scratch is the memory that one plain index is worked out in.
type scratch struct {
	returns, members bitset
	live             []int // the words that still have members
	options          []bitset
	tests            ruleTests

	staying, dropped, added stretches
}

// usage collects the bonds that any index holds, from every core.
type usage struct {
	lock           sync.Mutex
	marks, laidOut bitset // by position in Closing.Marks, and in the layout
}

func (u *usage) add(to *bitset, sets ...bitset) {
	u.lock.Lock()
	defer u.lock.Unlock()
	for _, set := range sets {
		if *to == nil {
			*to = make(bitset, len(set))
		}
		to.unite(set)
	}
}

// positions returns the bonds in use, in order.
func (u *usage) positions(p *Period) []int {
	used := newBitset(len(p.Closing.Marks))
	copy(used, u.marks)
	for i := range u.laidOut.all() {
		used.add(p.layout.positions[i])
	}
	return slices.Collect(used.all())
}

// plainTotals adds up a plain index. It reports false for any other, and wherever there may be a fault to name.
func (p *Period) plainTotals(r, base *Result, used *usage) (t totals, ok bool) {
	if !r.Definition.isPlain() || base != nil && !base.Definition.isPlain() {
		return t, false
	}
	l := p.layoutFor(r)
	x, _ := l.scratch.Get().(*scratch)
	if x == nil {
		x = &scratch{returns: newBitset(len(l.positions)), members: newBitset(len(l.positions))}
	}
	defer l.scratch.Put(x)
	if base == nil {
		clear(x.returns)
	} else if !x.selectInto(x.returns, l.opening, &base.Definition, base.Date) {
		return t, false
	}
	if !x.selectInto(x.members, l.closing, &r.Definition, r.Date) {
		return t, false
	}
	style := styleOf(&r.Definition, base)
	rows := p.packed.get(style.styleKey, func() *packed { return l.pack(p.linesFor(style)) })
	if t, ok = rows.sum(x); ok && used != nil {
		used.add(&used.laidOut, x.returns, x.members)
	}
	return t, ok
}

// selectInto sets members to an index's Projected Universe under the rules of a day, which for a forecast is the month-end.
// It reports false if a bond lacks a figure that a rule needs.
func (x *scratch) selectInto(members bitset, s *screen, d *Definition, day dates.Date) bool {
	float := d.float()
	basic := s.passed.get(testKey{rule: "basic", text: float.key()}, func() bitset {
		return s.passing(&test{allOf: basicTests(s.valuation, float)})
	})
	copy(members, basic)
	x.live = x.live[:0]
	for w := range members {
		x.live = append(x.live, w)
	}
	for _, set := range slices.Backward(d.rulesOn(day)) { // an index's own rules are the narrowest
		if set.usesEmerging() && s.valuation.Scores[emergingScore] == nil {
			return false
		}
		var exempt bitset
		if tests := exemptions(set, d, s.valuation); tests != nil {
			exempt = s.passing(&test{anyOf: tests})
		}
		x.tests = ruleTests{valuation: s.valuation, definition: d, tests: x.tests.tests[:0]}
		x.tests.addAll(set)
		for i := range x.tests.tests {
			t := &x.tests.tests[i]
			if n, needy := needs[t.key.rule]; needy && s.mayLack(n, basic, exempt) {
				return false
			}
			x.narrow(members, s, t, exempt)
		}
	}
	return true
}

// narrow applies a test to the words that still have members. exempt, which may be nil, pass it anyway.
func (x *scratch) narrow(members bitset, s *screen, t *test, exempt bitset) {
	if x.options = x.options[:0]; t.anyOf == nil {
		x.options = append(x.options, s.passing(t))
	}
	for i := range t.anyOf {
		x.options = append(x.options, s.passing(&t.anyOf[i]))
	}
	if exempt != nil {
		x.options = append(x.options, exempt)
	}
	kept, first, others := 0, x.options[0], x.options[1:]
	for _, w := range x.live {
		passed := first[w]
		for _, option := range others {
			passed |= option[w]
		}
		x.live[kept] = w
		if members[w] &= passed; members[w] != 0 {
			kept++
		}
	}
	x.live = x.live[:kept]
}

// mayLack reports whether any of some bonds lacks a figure, and is not exempt from the rule that needs it.
func (s *screen) mayLack(n need, bonds, exempt bitset) bool {
	lacking := s.lacking.get(n.column, func() bitset { // nil if no bond does
		if set := s.where(n.lacks); !set.empty() {
			return set
		}
		return nil
	})
	for w, word := range lacking {
		if word &= bonds[w]; word != 0 && (exempt == nil || word&^exempt[w] != 0) {
			return true
		}
	}
	return false
}

// MayHold returns a quick test of whether an index can be touched by some marks of the valuation's day. It is false
// only for an index that depends on nothing but its members, and whose Projected Universe takes none of them.
// The test is safe for concurrent use.
func (v *Valuation) MayHold(marks []*Mark) func(*Definition) bool {
	s := &screen{valuation: &Valuation{Date: v.Date, Settlement: v.Settlement, Scores: v.Scores}, marks: marks}
	scratches := sync.Pool{New: func() any { return &scratch{members: newBitset(len(marks))} }}
	return func(d *Definition) bool {
		if d.Type != Bonds || !d.isPlain() {
			return true
		}
		x := scratches.Get().(*scratch)
		defer scratches.Put(x)
		return !x.selectInto(x.members, s, d, v.Date) || !x.members.empty()
	}
}

// From returns a plain index's result as it would be had the month started from another level, with all else the
// same. It reports false for any other index, whose figures may depend on more of its past.
func (r *Result) From(base *Result) (*Result, bool) {
	if r.Definition.Type != Bonds || !r.Definition.isPlain() {
		return nil, false
	}
	moved := *r
	moved.Returns = make([]SeriesReturn, len(r.Returns))
	for i, was := range r.Returns {
		start, ok := base.Series(was.Series)
		if !ok {
			return nil, false
		}
		now := start.after(was.MonthToDate)
		was.Level, was.Inception = now.Level, now.Inception
		moved.Returns[i] = was
	}
	return &moved, true
}
