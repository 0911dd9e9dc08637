package index

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// Valuation is every current bond on one day at one settlement date. All indices of that day share it.
type Valuation struct {
	Date       dates.Date
	Settlement dates.Date
	Marks      []Mark // in order of ID

	held []holding // beside Marks; nil in a valuation that was read back from storage
}

// holding is what a Mark was made from.
type holding struct {
	security *Security
	bond     *bond.Bond
	price    Price
	calendar *dates.Calendar
}

// Value values the securities, which are in order of ID with their prices beside them.
// A bond that cannot be valued gets a Fault, which stops only the indices that hold it.
func Value(securities []Security, prices []Price, calendars *dates.Calendars, day, settlement dates.Date) *Valuation {
	v := &Valuation{Date: day, Settlement: settlement}
	for i := range securities {
		if securities[i].Current(day) {
			v.held = append(v.held, holding{security: &securities[i], price: prices[i]})
		}
	}
	v.Marks = make([]Mark, len(v.held))
	inParallel(len(v.held), func(i int) {
		h, m := &v.held[i], &v.Marks[i]
		*m = h.describe(day, settlement)
		err := h.build(calendars, day)
		if err == nil {
			err = h.value(m, day, settlement)
		}
		if err != nil {
			m.Fault = err.Error()
		}
	})
	return v
}

// Find returns the position of a bond among the marks.
func (v *Valuation) Find(id string) (int, bool) {
	return slices.BinarySearchFunc(v.Marks, id, func(m Mark, id string) int { return strings.Compare(m.ID, id) })
}

// monthEndSettlement is the settlement date of the coming month-end.
func (v *Valuation) monthEndSettlement() dates.Date { return v.Date.Month().Add(1).First() }

// describe returns a mark with everything but accrued interest and analytics.
func (h *holding) describe(day, settlement dates.Date) Mark {
	s := h.security
	amount := s.amountOn(day, settlement)
	m := Mark{
		Description: s.termsOn(day).Description,
		Amount:      amount.Amount, Held: amount.Held,
		Price: h.price.Clean, PriceDate: h.price.Date,
	}
	m.Rating, m.Defaulted = s.standingOn(day)
	if redemption := s.redemption(m.Maturity, m.Defaulted, settlement); !redemption.Date.IsZero() {
		m.Redeemed, m.Price, m.Amount, m.Held = redemption.Date, redemption.Value, 0, 0
	}
	return m
}

func (h *holding) build(calendars *dates.Calendars, day dates.Date) (err error) {
	terms := h.security.termsOn(day)
	// Most bonds need their market's calendar only on a day when their price is missing.
	if terms.Bond.ExDividendDays > 0 || h.price.Date != day {
		if h.calendar, err = calendars.Get(terms.Description.Currency.Calendar()); err != nil {
			return err
		}
	}
	h.bond, err = bond.New(terms.Bond, h.calendar)
	return err
}

// trades reports whether the mark has a market price.
func (m *Mark) trades() bool { return m.Redeemed.IsZero() && !m.PriceDate.IsZero() }

func (h *holding) value(m *Mark, day, settlement dates.Date) error {
	if m.Amount < 0 {
		return fmt.Errorf("its paydowns exceed its amount by %.0f", -m.Amount)
	}
	if !m.trades() {
		return nil
	}
	if m.PriceDate != day {
		lastOpen, err := h.calendar.AddBusinessDays(day.AddDays(1), -1)
		if err != nil {
			return err
		}
		m.Stale = m.PriceDate < lastOpen
	}
	if !m.Defaulted.IsZero() {
		return nil
	}
	if err := h.analyse(m, settlement); err != nil {
		return err
	}
	if m.PriceDate == day {
		m.useVendor(h.price)
	}
	return nil
}

func (h *holding) analyse(m *Mark, settlement dates.Date) (err error) {
	if m.Accrued, err = h.bond.Accrued(settlement); err != nil {
		return err
	}
	owed, exDividend, err := h.bond.ExDividend(settlement)
	if err != nil {
		return err
	}
	if exDividend {
		m.Owed = owed.Date
	}
	m.Analytics, err = h.bond.Analyse(settlement, m.Price)
	return err
}

// useVendor puts loaded figures in place of calculated ones, and keeps the figures that follow from them in step.
func (m *Mark) useVendor(p Price) {
	m.Vendor = p.Vendor
	if p.Vendor&VendorAccrued != 0 {
		m.Accrued = p.Accrued
	}
	if p.Vendor&VendorYield != 0 {
		m.Yield, m.ISMAYield = p.Yield, ((1+p.Yield/200)*(1+p.Yield/200)-1)*100
	}
	if p.Vendor&VendorDuration != 0 {
		growth := 1 + m.Yield/200
		m.Modified, m.Macaulay, m.ISMADuration = p.Duration, p.Duration*growth, p.Duration/growth
	}
}

// roll moves every bond to month-end settlement at an unchanged yield.
func (v *Valuation) roll() *Valuation {
	rolled := &Valuation{Date: v.Date, Settlement: v.monthEndSettlement(), Marks: make([]Mark, len(v.Marks)), held: v.held}
	inParallel(len(v.Marks), func(i int) {
		h, today, m := &v.held[i], &v.Marks[i], &rolled.Marks[i]
		*m = h.describe(v.Date, rolled.Settlement)
		if m.Fault = today.Fault; m.Fault != "" || !m.trades() || !m.Defaulted.IsZero() {
			return
		}
		if err := h.roll(today, m, v.Settlement, rolled.Settlement); err != nil {
			m.Fault = err.Error()
		}
	})
	return rolled
}

func (h *holding) roll(today, m *Mark, from, to dates.Date) error {
	// A vendor's yield need not give back the price in our arithmetic, so roll at our own.
	own, err := h.bond.Analyse(from, today.Price)
	if err != nil {
		return err
	}
	if m.Price, err = h.bond.CleanPrice(to, own.Yield); err != nil {
		return err
	}
	if err := h.analyse(m, to); err != nil {
		return err
	}
	// A vendor's duration ages by as much as our own does.
	m.useVendor(Price{
		Vendor: today.Vendor &^ VendorAccrued,
		Yield:  today.Yield, Duration: max(0, today.Modified+m.Modified-own.Modified),
	})
	return nil
}

// duration returns the mark's duration in a measure.
func (m *Mark) duration(measure Measure) float64 {
	if measure == ISMA {
		return m.ISMADuration
	}
	return m.Modified
}

// indexAmount returns the par that an index holds.
func (m *Mark) indexAmount(floatAdjusted bool) float64 {
	if floatAdjusted {
		return max(0, m.Amount-m.Held)
	}
	return m.Amount
}
