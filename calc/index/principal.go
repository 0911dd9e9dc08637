package index

import (
	"errors"
	"fmt"
	"math"

	"monthend/calc/dates"
)

// A bond's par changes by loaded amounts, by events, and by a share: its loaded factors if it has any, else
// the sinking payments or coupons in kind of its terms.

func factorDate(f *Factor) dates.Date { return f.Date }

// hasFactors reports whether a factor is known on a day.
func (s *Security) hasFactors(day dates.Date) bool {
	return len(s.Factors) > 0 && s.Factors[0].Date <= day
}

// hasSchedule reports whether the bond's terms change its par.
func (h *holding) hasSchedule() bool {
	return h.bond != nil && (len(h.terms.Bond.Sinking) > 0 || h.terms.Bond.PayInKind)
}

// scheduled returns the share of the original par that the terms leave on a date. A default stops the schedule.
func (h *holding) scheduled(m *Mark, date dates.Date) float64 {
	if !h.hasSchedule() {
		return 1
	}
	if !m.Defaulted.IsZero() {
		date = min(date, m.Defaulted.AddDays(-1))
	}
	return h.bond.Factor(min(date, m.Maturity.AddDays(-1)))
}

// setAmount gives a mark the latest loaded amounts, brought forward to its settlement. If settledBy is not
// zero, it passes over the amounts that settle after it. After an error the mark still has an amount, so that
// the indices which would hold it report the fault.
func (h *holding) setAmount(m *Mark, day, settledBy dates.Date) (err error) {
	byFactors := h.security.hasFactors(day)
	if byFactors {
		err = h.setFactor(m, day)
	} else if h.hasSchedule() {
		m.Factor = h.scheduled(m, m.Settlement)
	} else if m.IsPassThrough() && day.Month() > m.Dated.Month() && h.total(Paydown, m.Dated, m.Settlement) == 0 {
		m.Remarks |= NoFactors
	}
	for _, tranche := range h.tranches() {
		loaded, left := tranche.amountOn(day, settledBy), 1.0
		if !byFactors {
			left = h.scheduled(m, m.Settlement) / h.scheduled(m, loaded.Date)
		} else if err == nil && loaded.Amount > 0 {
			left, err = h.leftOf(loaded, m.Factor)
		}
		m.Amount += loaded.Amount*left - h.takenOff(tranche, m, loaded.Date)
		m.Held += loaded.Held * left
		m.DealOutstanding = max(m.DealOutstanding, loaded.DealOutstanding)
	}
	if m.Factor != 0 { // so that 90% of an amount is not a hair under a minimum that it equals
		const decimals = 1e4
		m.Amount = math.Round(m.Amount*decimals) / decimals
	}
	return err
}

// takenOff returns the par that paydowns and write-downs after a date have taken by settlement, with what the
// schedule would since have done to it. There is none without an amount to take it from.
func (h *holding) takenOff(tranche *Security, m *Mark, after dates.Date) (par float64) {
	for _, e := range tranche.Events {
		if (e.Type == Paydown || e.Type == WriteDown) && !after.IsZero() && e.Date > after && e.Date <= m.Settlement {
			par += e.Value * h.scheduled(m, m.Settlement) / h.scheduled(m, e.Date)
		}
	}
	return par
}

// leftOf returns the share of a loaded amount that is left at a factor.
func (h *holding) leftOf(loaded Amount, factor float64) (float64, error) {
	then, known := h.factorOn(loaded.Date)
	switch {
	case !known:
		return 1, fmt.Errorf("it has no factor on or before %s, the date of its amount", loaded.Date)
	case then == 0:
		return 1, fmt.Errorf("it has an amount on %s, when its factor is zero", loaded.Date)
	}
	return factor / then, nil
}

// factorOn returns the last factor loaded by a day. Until the end of the month of issue, that can only be 1.
func (h *holding) factorOn(day dates.Date) (factor float64, known bool) {
	if i := lastOn(h.security.Factors, day, factorDate); i >= 0 {
		return h.security.Factors[i].Factor, true
	}
	return 1, day.Month() <= h.terms.Bond.Dated.Month()
}

// setFactor gives a mark its latest factor. A pass-through that has none for the month yet is taken to pay
// down at last month's rate.
func (h *holding) setFactor(m *Mark, day dates.Date) error {
	factors := h.security.Factors
	for _, e := range h.security.Events {
		if (e.Type == Paydown || e.Type == WriteDown) && e.Date >= factors[0].Date && e.Date <= m.Settlement {
			return fmt.Errorf("its factors would count the %s of %s again: load factors or such events, not both", e.Type, e.Date)
		}
	}
	latest, month := factors[lastOn(factors, day, factorDate)], day.Month()
	m.Factor = latest.Factor
	if latest.Date.Month() == month || latest.Factor == 0 || !m.IsPassThrough() || !m.Defaulted.IsZero() {
		return nil
	}
	if latest.Date.Month() < month.Add(-1) {
		return fmt.Errorf("it has no factor for %s or %s", month.Add(-1), month)
	}
	before := month.Add(-2)
	earlier, known := h.factorOn(before.Last())
	if i := lastOn(factors, before.Last(), factorDate); !known || earlier == 0 || i >= 0 && factors[i].Date.Month() != before {
		return fmt.Errorf("it has no factor for %s, nor one for %s to estimate its paydown from", month, before)
	}
	m.Factor *= min(1, latest.Factor/earlier)
	m.Remarks |= EstimatedPaydown
	return nil
}

// total adds up the events of one type that are dated later than after and no later than through.
func (h *holding) total(kind EventType, after, through dates.Date) (sum float64) {
	for _, tranche := range h.tranches() {
		for _, e := range tranche.Events {
			if e.Type == kind && e.Date > after && e.Date <= through {
				sum += e.Value
			}
		}
	}
	return sum
}

// retained returns the share of the opening par that factors or sinking payments have left. It starts from the
// factor that the opening mark was made with, which makes good an estimate, or a figure that came too late.
func (h *holding) retained(start, end *Mark, opened, today dates.Date) (float64, error) {
	switch {
	case h.security.hasFactors(today) && start.Factor > 0:
		return end.Factor / start.Factor, nil
	case h.security.hasFactors(today):
		if then, known := h.factorOn(opened); known && then > 0 {
			return end.Factor / then, nil
		}
		return 0, errors.New("it has no factor on or before " + opened.String() + " to measure its paydown from")
	case !h.hasSchedule() || h.terms.Bond.PayInKind:
		return 1, nil
	}
	// The opening mark as it would be made today. If its amount stands, the schedule's past is of no account.
	now := Mark{Description: end.Description, Standing: end.Standing, Settlement: start.Settlement}
	if err := h.setAmount(&now, opened, 0); err != nil || now.Amount == start.Amount {
		return end.Factor / now.Factor, err
	}
	if start.Factor == 0 {
		return end.Factor, nil
	}
	return end.Factor / start.Factor, nil
}
