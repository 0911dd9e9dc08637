package index

import (
	"slices"
	"sync"

	"monthend/calc/fx"
)

// Most indices of a large provider are plain: weighted by market value, under rules that look at one bond at
// a time. This file adds those up quickly, and gives the same totals as portfolio.sum but for rounding.

// isPlain reports whether an index needs nothing but its members' sums.
func (d *Definition) isPlain() bool {
	return d.Weighting == nil && d.Reweightings == nil && len(d.Rebalance) == 0 && d.Withholding == "" && !d.LocalSettlement && !d.UsesCurves() &&
		!slices.ContainsFunc(d.Rules, func(r Rules) bool {
			return r.Screens != nil || r.MarketSize != nil || r.PerIssuer != 0 || r.Bellwether != 0
		})
}

// scratch is the memory that one plain index is worked out in.
type scratch struct {
	opening, closing        *sieve
	staying, dropped, added stretches
	currencies              []fx.Currency // that the index holds, in order
	sums                    []sums        // beside currencies
}

// usage collects the bonds that any index holds, from every core.
type usage struct {
	lock           sync.Mutex
	marks, laidOut bitset // by position in Closing.Marks, and in the layout
}

func (u *usage) add(sets ...bitset) {
	u.lock.Lock()
	defer u.lock.Unlock()
	for _, set := range sets {
		if u.marks == nil {
			u.marks = make(bitset, len(set))
		}
		u.marks.unite(set)
	}
}

func (u *usage) addLaidOut(sets ...sparse) {
	u.lock.Lock()
	defer u.lock.Unlock()
	for _, set := range sets {
		if u.laidOut == nil {
			u.laidOut = make(bitset, len(set.words))
		}
		for w := range set.live.all() {
			u.laidOut[w] |= set.words[w]
		}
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
		x = &scratch{opening: newSieve(l.opening), closing: newSieve(l.closing)}
	}
	defer l.scratch.Put(x)
	if base == nil {
		clear(x.opening.members.live)
	} else if !x.opening.choose(&base.Definition, base.Date) {
		return t, false
	}
	if !x.closing.choose(&r.Definition, r.Date) {
		return t, false
	}
	style := styleOf(&r.Definition, base)
	rows := p.packed.get(style.styleKey, func() *packed { return l.pack(p.linesFor(style)) })
	if t, ok = rows.sum(x); ok && used != nil {
		used.addLaidOut(x.opening.members, x.closing.members)
	}
	return t, ok
}

// MayHold returns a quick test of whether an index can be touched by some marks of the valuation's day. It is false
// only for an index that depends on nothing but its members, and whose Projected Universe takes none of them.
// The test is safe for concurrent use.
func (v *Valuation) MayHold(marks []*Mark) func(*Definition) bool {
	s := &screen{valuation: &Valuation{Date: v.Date, Settlement: v.Settlement, Scores: v.Scores}, marks: marks}
	sieves := sync.Pool{New: func() any { return newSieve(s) }}
	return func(d *Definition) bool {
		if d.Type != Bonds || !d.isPlain() {
			return true
		}
		x := sieves.Get().(*sieve)
		defer sieves.Put(x)
		if !x.choose(d, v.Date) {
			return true
		}
		for w := range x.members.live.all() {
			if x.members.words[w] != 0 {
				return true
			}
		}
		return false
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
