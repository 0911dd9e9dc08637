package index

import (
	"fmt"
	"math"

	"monthend/calc/dates"
)

// Period is the month so far for every bond: where it opened, where it stands, and what it returned.
// All indices with the same two valuations share it. It is safe for concurrent use.
type Period struct {
	Opening *Valuation // nil at inception
	Closing *Valuation
	Returns []BondReturn // beside Closing.Marks

	opening, closing *screen // both in the order of Closing.Marks
	lines            memo[lineStyle, *lines]
}

// NewPeriod calculates each bond's return from opening, which may be nil, to closing, which Value made.
func NewPeriod(opening, closing *Valuation) *Period {
	p := RestorePeriod(opening, closing, make([]BondReturn, len(closing.Marks)))
	inParallel(len(closing.Marks), func(i int) {
		start, end := p.opening.marks[i], &closing.Marks[i]
		if start != nil && start.trades() && start.Amount > 0 && start.Fault == "" && end.Fault == "" {
			p.Returns[i] = closing.held[i].bondReturn(start, end, opening.Settlement, closing.Settlement)
		}
	})
	return p
}

// RestorePeriod puts a period together from parts that were stored.
func RestorePeriod(opening, closing *Valuation, returns []BondReturn) *Period {
	starts, ends := make([]*Mark, len(closing.Marks)), make([]*Mark, len(closing.Marks))
	next := 0
	for i := range closing.Marks {
		ends[i] = &closing.Marks[i]
		for ; opening != nil && next < len(opening.Marks) && opening.Marks[next].ID <= ends[i].ID; next++ {
			if opening.Marks[next].ID == ends[i].ID {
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

func (h *holding) bondReturn(start, end *Mark, from, to dates.Date) BondReturn {
	value := start.Dirty()
	r := BondReturn{Interest: h.interest(start, end, from, to)}
	r.Price = (end.Price - start.Price) / value * 100
	r.Coupon = (end.Accrued - start.Accrued + r.Interest) / value * 100
	if end.Redeemed.IsZero() {
		r.Principal = h.security.paidDown(from, to)
		r.Paydown = r.Principal / start.Amount * (100 - end.Dirty()) / value * 100
	}
	return r
}

// interest returns what the holder was paid, or became owed, between two settlement dates, per 100 of par.
func (h *holding) interest(start, end *Mark, from, to dates.Date) float64 {
	last := to
	if !end.Redeemed.IsZero() {
		last = end.Redeemed
	}
	if !end.Defaulted.IsZero() {
		last = min(last, end.Defaulted.AddDays(-1))
	}
	// The coupon that the bond was already ex-dividend for was counted last month.
	counted := max(from, start.Owed)
	paid := h.couponsBetween(counted, last)
	if !end.Redeemed.IsZero() && end.Defaulted.IsZero() {
		// A call dated before a coupon that is already counted takes that coupon back.
		paid += h.bond.InterestTo(end.Redeemed) - h.couponsBetween(end.Redeemed, counted)
	}
	if end.Owed > counted {
		discount := math.Pow(1+end.Yield/200, -2*h.bond.YearsTo(to, end.Owed))
		paid += h.couponsBetween(to, end.Owed) * discount
	}
	return paid
}

func (h *holding) couponsBetween(after, through dates.Date) float64 {
	var sum float64
	if after < through {
		for _, coupon := range h.bond.Coupons(after, through) {
			sum += coupon.Amount
		}
	}
	return sum
}

// universes are an index's members, by position in Closing.Marks.
type universes struct{ returns, projected bitset }

// universes selects the Returns Universe by the rules that base was calculated with, and the Projected
// Universe by today's.
func (p *Period) universes(d *Definition, base *Result) universes {
	u := universes{returns: newBitset(len(p.Closing.Marks)), projected: p.closing.members(d)}
	if base != nil {
		u.returns = p.opening.members(&base.Definition)
	}
	return u
}

// lostMembers explains a Returns Universe that is not the one that was recorded.
func (p *Period) lostMembers(base *Result) error {
	for i := range p.Opening.Marks {
		m := &p.Opening.Marks[i]
		if _, ok := p.Closing.Find(m.ID); !ok && firstFailure(&base.Definition, p.Opening, m) == nil {
			return fmt.Errorf("%s was a member on %s, but by today's terms and events it had been redeemed months before: restate that month", m.ID, base.Date)
		}
	}
	return fmt.Errorf("the members of %s cannot be derived again from its stored bonds and rules", base.Date)
}
