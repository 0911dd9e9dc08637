package index

import "sync"

// Period is the month so far for every bond: where it opened, where it stands, and what it returned.
// All indices with the same two valuations share it. It is safe for concurrent use.
type Period struct {
	Opening *Valuation // nil at inception
	Closing *Valuation
	Returns []BondReturn // beside Closing.Marks

	matchers memo[matcherKey, *matcher]

	opening, closing *screen // both in the order of Closing.Marks
	lines            memo[styleKey, *lines]
	layOut           sync.Once
	layout           *layout
	packed           memo[styleKey, *packed]
}

// NewPeriod calculates each bond's return from opening, which may be nil, to closing, which Value made.
func NewPeriod(opening, closing *Valuation) *Period {
	p := RestorePeriod(opening, closing, make([]BondReturn, len(closing.Marks)))
	earns := func(i int) bool {
		start := p.opening.marks[i]
		return start != nil && start.trades() && start.Amount > 0 && start.Fault == "" && closing.Marks[i].Fault == ""
	}
	inParallel(len(closing.Marks), func(i int) {
		if h := &closing.held[i]; h.pools == nil && earns(i) {
			p.Returns[i] = h.bondReturn(p.opening.marks[i], &closing.Marks[i], opening.Date, closing)
		}
	})
	for i := range closing.held {
		if closing.held[i].pools != nil && earns(i) {
			p.Returns[i] = p.genericReturn(i)
		}
	}
	return p
}

// RestorePeriod puts a period together from parts that were stored.
func RestorePeriod(opening, closing *Valuation, returns []BondReturn) *Period {
	starts, ends := make([]*Mark, len(closing.Marks)), make([]*Mark, len(closing.Marks))
	next := 0
	for i := range closing.Marks {
		ends[i] = &closing.Marks[i]
		for ; opening != nil && next < len(opening.Marks) && opening.Marks[next].Identity() <= ends[i].Identity(); next++ {
			if opening.Marks[next].Identity() == ends[i].Identity() {
				starts[i] = &opening.Marks[next]
			}
		}
	}
	return &Period{
		Opening: opening, Closing: closing, Returns: returns,
		opening: &screen{valuation: opening, marks: starts}, closing: &screen{valuation: closing, marks: ends},
	}
}

// OpeningMark returns the previous month-end's mark of the bond at a position of Closing.Marks, or nil.
func (p *Period) OpeningMark(position int) *Mark { return p.opening.marks[position] }
