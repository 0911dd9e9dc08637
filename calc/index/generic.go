package index

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Mortgage pools are valued one by one, and indices hold their generics instead: a mark for each agency,
// programme, coupon and vintage.

// generic returns the ID of the generic that a holding belongs to, or "".
func (h *holding) generic() string {
	t := h.terms
	if t == nil || t.Pool == nil || h.merged != "" || t.Description.SecurityType == specifiedPool || !t.Description.IsPassThrough() {
		return ""
	}
	return strings.ToUpper(fmt.Sprintf("%s-%s-%g-%d", t.Pool.Agency, t.Pool.Programme, t.Bond.Coupon, t.Pool.Vintage))
}

// withGenerics merges the pools, and adds a holding for each generic in its place in the order of identity.
func withGenerics(held []holding) []holding {
	generics := map[string]int{} // their places, or -1 where a security has the ID
	for i := range held {
		if id := held[i].generic(); id != "" {
			generics[id] = -1
		}
	}
	if len(generics) == 0 {
		return held
	}
	all := make([]holding, 0, len(held)+len(generics))
	for _, id := range slices.Sorted(maps.Keys(generics)) {
		n, taken := slices.BinarySearchFunc(held, id, func(h holding, id string) int { return strings.Compare(cmp.Or(h.key, h.security.ID), id) })
		if all, held = append(all, held[:n]...), held[n:]; !taken {
			generics[id], all = len(all), append(all, holding{security: &Security{ID: id}})
		}
	}
	all = append(all, held...)
	for i := range all {
		if id := all[i].generic(); id != "" && generics[id] < 0 {
			all[i].fault = fmt.Errorf("a security and a generic are both called %s: give the security another id", id)
		} else if id != "" {
			all[i].merged, all[generics[id]].pools = id, append(all[generics[id]].pools, i)
		}
	}
	return all
}

// markGenerics makes each generic's mark from those of its pools.
func (v *Valuation) markGenerics() {
	for i := range v.held {
		if h := &v.held[i]; h.pools != nil {
			v.Marks[i] = v.blend(h)
		}
	}
}

// counted returns the pools that a generic is priced from, and their shares of its balance. With no balance
// left, those that have a price count equally.
func (v *Valuation) counted(h *holding) (pools []int, shares []float64) {
	pools = slices.DeleteFunc(slices.Clone(h.pools), func(i int) bool { return !v.Marks[i].trades() || v.Marks[i].Amount == 0 })
	weight := func(m *Mark) float64 { return max(m.Amount, -m.Amount) }
	if len(pools) == 0 {
		pools = slices.DeleteFunc(slices.Clone(h.pools), func(i int) bool { return v.Marks[i].PriceDate.IsZero() })
		weight = func(*Mark) float64 { return 1 }
	}
	var total float64
	for _, i := range pools {
		total += weight(&v.Marks[i])
	}
	for _, i := range pools {
		shares = append(shares, weight(&v.Marks[i])/total)
	}
	return pools, shares
}

// blend weights prices and life by balance, and analytics by market value.
func (v *Valuation) blend(h *holding) Mark {
	pools, shares := v.counted(h)
	first := &v.Marks[h.pools[0]]
	if len(pools) > 0 {
		first = &v.Marks[pools[0]]
	}
	g := Mark{Description: first.Description, Standing: first.Standing, Settlement: first.Settlement, PriceDate: first.PriceDate, Remarks: Generic}
	g.ID, g.Benchmark, g.Defaulted = h.security.ID, "", 0
	terms := v.held[h.pools[0]].terms
	g.Name = fmt.Sprintf("%s %s %g%% pools of %d", terms.Pool.Agency, terms.Pool.Programme, terms.Bond.Coupon, terms.Pool.Vintage)
	lacksLife := false
	for n, i := range pools {
		pool := &v.Marks[i]
		g.Amount, g.Held = g.Amount+pool.Amount, g.Held+pool.Held
		g.PaidDown, g.WrittenDown, g.PremiumPaid = g.PaidDown+pool.PaidDown, g.WrittenDown+pool.WrittenDown, g.PremiumPaid+pool.PremiumPaid
		g.Price, g.Accrued, g.Life = g.Price+shares[n]*pool.Price, g.Accrued+shares[n]*pool.Accrued, g.Life+shares[n]*pool.Life
		g.Dated, g.Maturity, g.PriceDate = min(g.Dated, pool.Dated), max(g.Maturity, pool.Maturity), min(g.PriceDate, pool.PriceDate)
		g.Stale, g.Vendor, g.Remarks, lacksLife = g.Stale || pool.Stale, g.Vendor|pool.Vendor, g.Remarks|pool.Remarks, lacksLife || pool.Life == 0
		if pool.Fault != "" {
			g.Fault = cmp.Or(g.Fault, fmt.Sprintf("pool %s: %s", pool.ID, pool.Fault))
		} else if pool.Currency != g.Currency {
			g.Fault = cmp.Or(g.Fault, fmt.Sprintf("pool %s is in %s, and pool %s in %s", pool.ID, pool.Currency, first.ID, g.Currency))
		}
	}
	if lacksLife {
		g.Life = 0
	}
	if g.Fault != "" || len(pools) == 0 {
		return g
	}
	loaded := Price{Vendor: VendorYield | VendorDuration | VendorConvexity}
	for n, i := range pools {
		pool := &v.Marks[i]
		shares[n] *= pool.Dirty() / g.Dirty()
		loaded.Yield, loaded.Duration = loaded.Yield+shares[n]*pool.Yield, loaded.Duration+shares[n]*pool.Modified
		loaded.Convexity += shares[n] * pool.Convexity
	}
	if g.Remarks&NoConvexity != 0 {
		loaded.Vendor &^= VendorConvexity
	}
	accrued := g.Vendor & VendorAccrued
	if err := g.useLoaded(loaded, true, true); err != nil {
		g.Fault = err.Error()
	}
	g.Vendor |= accrued
	return g
}

// genericReturn takes a generic's own prices, and the cash of the pools that it opened with.
func (p *Period) genericReturn(position int) BondReturn {
	start, end := p.opening.marks[position], &p.Closing.Marks[position]
	paid, opened := receipts{repaidAt: 100}, 0.0
	for _, i := range p.Closing.held[position].pools {
		was, pool, r := p.opening.marks[i], &p.Closing.Marks[i], &p.Returns[i]
		if was == nil || was.Merged != start.ID || !was.trades() || was.Amount == 0 {
			continue
		}
		if fault := cmp.Or(pool.Fault, r.Fault); fault != "" {
			return BondReturn{Fault: fmt.Sprintf("pool %s: %s", pool.ID, fault)}
		}
		opened += was.Amount
		paid.interest += was.Amount * r.Interest
		paid.principal, paid.lost = paid.principal+r.Principal, paid.lost+r.Lost
		paid.premium += r.Premium / 100 * was.Dirty() / 100 * was.Amount
		if !pool.Redeemed.IsZero() {
			paid.principal += was.Amount - r.Lost
			paid.premium += (was.Amount - r.Lost) * (pool.Price - 100) / 100
		}
	}
	if opened == 0 {
		return BondReturn{Fault: "every pool that it opened the month with has moved to another generic: restate that month"}
	}
	whole := start.Amount / opened // more than 1 if a correction has moved some pools elsewhere
	paid.interest, paid.principal, paid.lost, paid.premium = paid.interest/opened, paid.principal*whole, paid.lost*whole, paid.premium*whole
	return paid.returnOf(start, end)
}
