package index

import (
	"slices"

	"monthend/calc/bond"
)

// roll moves every bond to month-end settlement at an unchanged yield.
func (v *Valuation) roll() *Valuation {
	rolled := &Valuation{
		Date: v.Date, Settlement: v.monthEndSettlement(), Scores: v.Scores,
		Marks: make([]Mark, len(v.Marks)), held: v.held, forecast: true,
	}
	if v.isLocal() {
		rolled.Settlement = v.Date.Month().Last()
	}
	inParallel(len(v.Marks), func(i int) {
		h, today, m := &v.held[i], &v.Marks[i], &rolled.Marks[i]
		if *m = h.describe(rolled); today.Fault != "" {
			m.Fault = today.Fault
		}
		if m.Fault != "" || !m.trades() || !m.Defaulted.IsZero() {
			return
		}
		if err := h.roll(today, m, rolled); err != nil {
			m.Fault = err.Error()
		}
	})
	rolled.rollOnCurves(v)
	return rolled
}

func (h *holding) roll(today, m *Mark, rolled *Valuation) error {
	// The yield to hold is our own, since a vendor's need not give back the price. It is to the dates that
	// remain after month-end: a yield to a call that lapses before then says nothing of the bond beyond it.
	remaining := h.security.termsOn(rolled.Date).Bond
	remaining.Calls = slices.DeleteFunc(slices.Clone(remaining.Calls), func(call bond.Option) bool { return call.Date <= m.Settlement })
	uncalled, err := bond.New(remaining, h.calendar)
	if err != nil {
		return err
	}
	own, err := uncalled.Analyse(today.Settlement, today.Price)
	if err != nil {
		return err
	}
	if m.Price, err = h.bond.CleanPrice(m.Settlement, own.Yield); err != nil {
		return err
	}
	if err := h.analyse(m, rolled); err != nil {
		return err
	}
	// A vendor's duration ages by as much as our own does.
	return m.useVendor(Price{
		Vendor: today.Vendor &^ VendorAccrued,
		Yield:  today.Yield, Duration: max(0, today.Modified+m.Modified-own.Modified),
	})
}
