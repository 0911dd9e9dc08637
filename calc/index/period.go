package index

import (
	"math"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// Period is the month so far for every bond: where it opened, where it stands, and what it returned.
// All indices with the same two valuations share it. It is safe for concurrent use.
type Period struct {
	Opening *Valuation // nil at inception
	Closing *Valuation
	Returns []BondReturn // beside Closing.Marks

	opening, closing *screen // both in the order of Closing.Marks
	lines            memo[styleKey, *lines]
}

// NewPeriod calculates each bond's return from opening, which may be nil, to closing, which Value made.
func NewPeriod(opening, closing *Valuation) *Period {
	p := RestorePeriod(opening, closing, make([]BondReturn, len(closing.Marks)))
	inParallel(len(closing.Marks), func(i int) {
		start, end := p.opening.marks[i], &closing.Marks[i]
		if start != nil && start.trades() && start.Amount > 0 && start.Fault == "" && end.Fault == "" {
			p.Returns[i] = closing.held[i].bondReturn(start, end, opening.Date, closing.Date)
		}
	})
	p.addExcessReturns()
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

func (h *holding) bondReturn(start, end *Mark, opened, today dates.Date) BondReturn {
	value := start.Dirty()
	r := BondReturn{Interest: h.interest(start, end, today)}
	r.Price = (end.Price - start.Price) / value * 100
	r.Coupon = (end.Accrued + end.OwedCoupon - start.Accrued - start.OwedCoupon + r.Interest) / value * 100
	if end.Redeemed.IsZero() {
		// Counting from the start of last month makes good a paydown that was loaded or corrected too late for it.
		late := h.paidDown(opened.Month().First(), start.Settlement) - start.PaidDown
		r.Principal = h.paidDown(start.Settlement, end.Settlement) + late
		r.Paydown = r.Principal / start.Amount * (100 - end.Dirty()) / value * 100
	}
	return r
}

// interest returns what the holder was paid, or became owed, between two settlement dates, per 100 of par.
func (h *holding) interest(start, end *Mark, today dates.Date) float64 {
	to := end.Settlement
	last := to
	if !end.Redeemed.IsZero() {
		last = end.Redeemed
	}
	if !end.Defaulted.IsZero() {
		last = min(last, end.Defaulted.AddDays(-1))
	}
	// The coupon that the bond was already ex-dividend for was counted last month, unless it was part
	// of the bond's value instead.
	counted := start.Settlement
	if start.OwedCoupon == 0 {
		counted = max(counted, start.Owed)
	}
	paid := h.couponsBetween(counted, last, today)
	if last < to && start.Defaulted.IsZero() || !end.Redeemed.IsZero() && end.Defaulted.IsZero() {
		// A call or default dated before a coupon that is already counted takes it back.
		paid -= h.couponsBetween(last, counted, today)
	}
	if !end.Redeemed.IsZero() && end.Defaulted.IsZero() {
		paid += h.bond.InterestTo(end.Redeemed)
	}
	if end.Owed > counted && end.OwedCoupon == 0 {
		discount := math.Pow(1+end.Yield/200, -2*h.bond.YearsTo(to, end.Owed))
		paid += h.couponsBetween(to, end.Owed, today) * discount
	}
	return paid
}

// couponsBetween adds up coupons, each by the terms that held before it was paid, as far as they are known today.
func (h *holding) couponsBetween(after, through, today dates.Date) (sum float64) {
	versions := h.security.Terms
	payer := h.bond
	for i := lastOn(versions, today, termsFrom); after < through; i-- {
		from := after
		if i > 0 {
			from = max(after, versions[i].From)
		}
		if from < through {
			for _, coupon := range payer.Coupons(from, through) {
				sum += coupon.Amount
			}
		}
		if through = min(through, from); after < through {
			// Without ex-dividend days, which no coupon's amount depends on, terms that loaded always build.
			earlier := versions[i-1].Bond
			earlier.ExDividendDays = 0
			if built, err := bond.New(earlier, nil); err == nil {
				payer = built
			}
		}
	}
	return sum
}
