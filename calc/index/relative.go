package index

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// hasYield reports whether the mark's analytics exist.
func (m *Mark) hasYield() bool { return m.Fault == "" && m.trades() && m.Defaulted.IsZero() }

// addSpreads gives each bond that names a benchmark its yield over that bond's, where both have one.
func (v *Valuation) addSpreads() {
	var benchmarks map[string]*Mark
	for i := range v.Marks {
		if id := v.Marks[i].Benchmark; id != "" {
			if benchmarks == nil {
				benchmarks = map[string]*Mark{}
			}
			benchmarks[id] = nil
		}
	}
	if benchmarks == nil {
		return
	}
	for i := range v.Marks {
		if _, named := benchmarks[v.Marks[i].ID]; named && v.Marks[i].hasYield() {
			benchmarks[v.Marks[i].ID] = &v.Marks[i]
		}
	}
	for i := range v.Marks {
		if m, benchmark := &v.Marks[i], benchmarks[v.Marks[i].Benchmark]; benchmark != nil && m.hasYield() {
			m.Spread, m.HasSpread = m.SpreadTo(benchmark.Analytics), true
		}
	}
}

// government is whose treasuries a linker is compared with.
type government struct {
	currency fx.Currency
	country  string
}

// addBreakevens gives each linker the yield of its country's nominal treasuries at its maturity, less its own.
func (v *Valuation) addBreakevens() {
	var linkers []*Mark
	nominals := map[government][]*Mark{}
	for i := range v.Marks {
		if m := &v.Marks[i]; m.IndexRatio != 0 && m.hasYield() {
			linkers, nominals[government{m.Currency, m.Country}] = append(linkers, m), nil
		}
	}
	if linkers == nil {
		return
	}
	for i := range v.Marks {
		m := &v.Marks[i]
		isBullet := (m.CouponType == FixedCoupon || m.CouponType == ZeroCoupon) && m.Worst == m.Maturity && m.Factor == 0
		key := government{m.Currency, m.Country}
		if others, wanted := nominals[key]; wanted && isBullet && m.hasYield() && m.Merged == "" && m.inSector(treasury) {
			nominals[key] = append(others, m)
		}
	}
	for _, treasuries := range nominals {
		slices.SortStableFunc(treasuries, func(a, b *Mark) int { return cmp.Compare(a.Maturity, b.Maturity) })
	}
	for _, m := range linkers {
		if nominal, ok := yieldAt(nominals[government{m.Currency, m.Country}], m.Maturity); ok {
			m.Breakeven, m.HasBreakeven = nominal-m.Yield, true
		}
	}
}

// yieldAt is linear between the bonds that mature either side of a date, and flat for a year beyond the ends.
func yieldAt(bonds []*Mark, date dates.Date) (yield float64, ok bool) {
	if len(bonds) == 0 || date < bonds[0].Maturity.AddMonths(-12) || date > bonds[len(bonds)-1].Maturity.AddMonths(12) {
		return 0, false
	}
	i, _ := slices.BinarySearchFunc(bonds, date, func(m *Mark, date dates.Date) int { return cmp.Compare(m.Maturity, date) })
	if i == 0 || i == len(bonds) {
		return bonds[max(0, i-1)].Yield, true
	}
	shorter, longer := bonds[i-1], bonds[i]
	return shorter.Yield + (longer.Yield-shorter.Yield)*float64(date.Sub(shorter.Maturity))/float64(longer.Maturity.Sub(shorter.Maturity)), true
}
