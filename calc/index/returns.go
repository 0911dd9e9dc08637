package index

import (
	"math"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// BondReturn is a bond's month-to-date return in its own currency, in percent.
type BondReturn struct {
	Price, Coupon, Paydown float64
	WriteDown, Premium     float64 // an index counts them in its paydown return
	Interest               float64 // paid or owed since the previous month-end, per 100 of par, with any index ratio
	Principal, Lost        float64 // paid down and written down since then, in the bond's currency
	Fault                  string  // why there is no return; an index that holds the bond cannot be calculated
}

// Local returns the sum of the components.
func (r BondReturn) Local() float64 { return r.Price + r.Coupon + r.OnPrincipal() }

// OnPrincipal returns the paydown, write-down and premium returns together.
func (r BondReturn) OnPrincipal() float64 { return r.Paydown + r.WriteDown + r.Premium }

// receipts is what a bond paid, or lost, in the month so far.
type receipts struct {
	interest                 float64 // per 100 of the opening par
	principal, lost, premium float64 // in the bond's currency
	repaidAt                 float64 // per 100 of principal
}

func (paid receipts) returnOf(start, end *Mark) BondReturn {
	value := start.Dirty()
	r := BondReturn{Interest: paid.interest, Principal: paid.principal, Lost: paid.lost}
	r.Price = (end.Indexed(end.Price) - start.Indexed(start.Price)) / value * 100
	r.Coupon = (end.Indexed(end.Accrued+end.OwedCoupon) - start.Indexed(start.Accrued+start.OwedCoupon) + r.Interest) / value * 100
	if paid.principal != 0 {
		r.Paydown = paid.principal / start.Amount * (paid.repaidAt - end.Dirty()) / value * 100
	}
	if paid.lost != 0 {
		r.WriteDown = -paid.lost / start.Amount * end.Dirty() / value * 100
	}
	r.Premium = paid.premium / start.Amount * 100 / value * 100
	return r
}

func (h *holding) bondReturn(start, end *Mark, opened dates.Date, v *Valuation) BondReturn {
	paid, err := h.receipts(start, end, opened, v)
	if err != nil {
		return BondReturn{Fault: err.Error()}
	}
	return paid.returnOf(start, end)
}

func (h *holding) receipts(start, end *Mark, opened dates.Date, v *Valuation) (paid receipts, err error) {
	if paid.interest, err = h.interest(start, end, v); err != nil {
		return paid, err
	}
	// Counting from the start of last month makes good an event that was loaded or corrected too late for it.
	since := func(kind EventType, counted float64) float64 {
		late := h.total(kind, start.monthBegan(opened), start.Settlement) - counted
		return h.total(kind, start.Settlement, end.Settlement) + late
	}
	if len(h.security.Events) > 0 || h.twin != nil || start.PaidDown+start.WrittenDown+start.PremiumPaid > 0 {
		paid.principal, paid.lost = since(Paydown, start.PaidDown), since(WriteDown, start.WrittenDown)
		paid.premium = since(Premium, start.PremiumPaid)
	}
	if !end.Redeemed.IsZero() { // what was not lost is redeemed, at the closing price
		paid.principal = 0
		return paid, nil
	}
	retained, err := h.retained(start, end, opened, v.Date)
	if err != nil {
		return paid, err
	}
	if paid.principal += (1 - retained) * h.parBeforeSinking(start, end); paid.principal != 0 {
		paid.repaidAt, err = h.repaymentPrice(start, end)
	}
	return paid, err
}

// parBeforeSinking returns the opening par, less the events that came before the month's sinking payment.
func (h *holding) parBeforeSinking(start, end *Mark) float64 {
	for _, r := range h.terms.Bond.Sinking {
		if r.Date > start.Settlement && r.Date <= end.Settlement {
			eve := r.Date.AddDays(-1)
			return start.Amount - h.total(Paydown, start.Settlement, eve) - h.total(WriteDown, start.Settlement, eve)
		}
	}
	return start.Amount
}

// repaymentPrice returns what 100 of principal was repaid with: for a linker, at the index ratio of the
// month's last repayment.
func (h *holding) repaymentPrice(start, end *Mark) (float64, error) {
	last := start.Settlement
	consider := func(date dates.Date) {
		if date <= end.Settlement {
			last = max(last, date)
		}
	}
	for _, r := range h.terms.Bond.Sinking {
		consider(r.Date)
	}
	for _, e := range h.security.Events {
		if e.Type == Paydown {
			consider(e.Date)
		}
	}
	for _, f := range h.security.Factors {
		consider(f.Date)
	}
	ratio, err := h.bond.IndexRatio(last)
	return 100 * ratio, err
}

// interest returns what the holder was paid, or became owed, between two settlement dates, per 100 of par.
func (h *holding) interest(start, end *Mark, v *Valuation) (float64, error) {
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
	c := coupons{holding: h, valuation: v, price: end.Price}
	paid, redeemed := c.between(counted, last), !end.Redeemed.IsZero() && end.Defaulted.IsZero()
	if last < to && start.Defaulted.IsZero() || redeemed {
		// A call or default dated before a coupon that is already counted takes it back.
		paid -= c.between(last, counted)
	}
	if redeemed && end.Redeemed < end.Maturity {
		proceeds, err := h.bond.Proceeds(bond.Option{Date: end.Redeemed})
		if err != nil {
			return 0, err
		}
		paid += proceeds.Interest
	}
	if end.Owed > counted && end.OwedCoupon == 0 {
		paid += c.between(to, end.Owed) * math.Pow(1+end.Yield/200, -2*h.bond.YearsTo(to, end.Owed))
	}
	return paid, c.err
}

// coupons adds up a bond's coupons, and keeps the first reason why one cannot be had.
type coupons struct {
	*holding
	valuation *Valuation
	price     float64 // what a coupon in kind is worth, per 100
	err       error
}

// between takes each coupon by the terms that held before it was paid, as far as they are known today.
func (c *coupons) between(after, through dates.Date) (sum float64) {
	versions := c.security.Terms
	payer := c.bond
	for i := lastOn(versions, c.valuation.Date, termsFrom); after < through && c.err == nil; i-- {
		from := after
		if i > 0 {
			from = max(after, versions[i].From)
		}
		if from < through {
			var received []bond.Receipt
			received, c.err = payer.Received(from, through)
			for _, r := range received {
				sum += r.Interest + r.InKind*c.price/100
			}
		}
		if through = min(through, from); after < through && c.err == nil {
			payer, c.err = c.valuation.market.build(&versions[i-1])
		}
	}
	return sum
}
