package index

import (
	"slices"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// roll moves every bond to month-end settlement at an unchanged yield.
func (v *Valuation) roll() *Valuation {
	rolled := &Valuation{
		Date: v.Date, Settlement: v.monthEndSettlement(), Scores: v.Scores,
		Marks: make([]Mark, len(v.Marks)), market: v.market, forecast: true,
	}
	if v.isLocal() {
		rolled.Settlement = v.Date.Month().Last()
	}
	rolled.held = withIndexationHeld(v.held, v.Date)
	inParallel(len(v.Marks), func(i int) {
		h, today, m := &rolled.held[i], &v.Marks[i], &rolled.Marks[i]
		if h.pools != nil {
			return
		}
		if *m = h.describe(rolled); today.Fault != "" {
			m.Fault = today.Fault
		}
		if m.Fault != "" {
			return
		}
		if err := h.roll(today, m, rolled); err != nil {
			m.Fault = err.Error()
		}
	})
	rolled.markGenerics()
	return rolled
}

// withIndexationHeld keeps linkers from reading a later CPI than the day's month does. It may not be published yet.
func withIndexationHeld(held []holding, day dates.Date) []holding {
	isLinker := func(h holding) bool { return h.bond != nil && h.terms.Bond.Inflation != nil }
	if !slices.ContainsFunc(held, isLinker) {
		return held
	}
	held = slices.Clone(held)
	for i := range held {
		if isLinker(held[i]) {
			held[i].bond = held[i].bond.IndexedUpTo(day.Month())
		}
	}
	return held
}

func (h *holding) roll(today, m *Mark, rolled *Valuation) (err error) {
	if err := h.index(m); err != nil || !m.trades() {
		return err
	}
	if m.Price = today.Price; !m.Defaulted.IsZero() {
		return nil
	}
	if err := h.accrue(m, rolled); err != nil {
		return err
	}
	if m.prepays() { // with no model to age it by, it keeps its price and analytics
		m.Analytics, m.Vendor, m.Remarks = today.Analytics, today.Vendor&^VendorAccrued, today.Remarks
		return nil
	}
	own, err := h.analyseRemaining(today, m.Settlement, rolled.market)
	if err != nil {
		return err
	}
	if h.terms.Bond.TaxExempt { // one yield can mean two prices, so it keeps its workout date
		m.Price, err = h.bond.CleanPriceTo(m.Settlement, own.Worst, own.Yield)
	} else {
		m.Price, err = h.bond.CleanPrice(m.Settlement, own.Yield)
	}
	if err != nil {
		return err
	}
	if m.Analytics, err = h.bond.Analyse(m.Settlement, m.Price); err != nil {
		return err
	}
	// A vendor's duration ages by as much as our own does.
	return m.useVendor(Price{
		Vendor: today.Vendor &^ VendorAccrued,
		Yield:  today.Yield, Duration: max(0, today.Modified+m.Modified-own.Modified), Convexity: today.Convexity,
	})
}

// analyseRemaining returns the yield to hold. It is our own, since a vendor's need not give back the price.
// It is to the dates that remain after month-end: a yield to a call that lapses before then says nothing of
// the bond beyond it.
func (h *holding) analyseRemaining(today *Mark, monthEnd dates.Date, market *Market) (a bond.Analytics, err error) {
	lapses := func(call bond.Option) bool { return call.Date > today.Settlement && call.Date <= monthEnd }
	uncalled := h.bond
	if slices.ContainsFunc(h.terms.Bond.Calls, lapses) {
		remaining := *h.terms
		remaining.Bond.Calls = slices.DeleteFunc(slices.Clone(remaining.Bond.Calls), lapses)
		if uncalled, err = market.build(&remaining); err != nil {
			return a, err
		}
	} else if today.Vendor == 0 {
		return today.Analytics, nil
	}
	return uncalled.Analyse(today.Settlement, today.Price)
}
