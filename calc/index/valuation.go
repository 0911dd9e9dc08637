package index

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// Valuation is every current bond on one day at one settlement date. All indices of that day share it.
type Valuation struct {
	Date dates.Date
	// Settlement is the day itself under local settlement, where each Mark has its own.
	Settlement dates.Date
	Marks      []Mark // in order of Identity
	Scores     Scores
	Curves     Curves

	held     []holding // beside Marks; nil in a valuation that was read back from storage
	forecast bool      // it is rolled to month-end
}

// Scores are the sets in force on a day: by the score's name, each key's value.
type Scores map[string]map[string]float64

// Market is what is known on a day.
type Market struct {
	Date       dates.Date
	Securities []Security // in order of ID
	Prices     []Price    // beside Securities
	Calendars  *dates.Calendars
	Scores     Scores
	Curves     Curves
}

// holding is what a Mark was made from.
type holding struct {
	security    *Security
	twin        *Security // the other tranche, whose amounts are added
	key, merged string
	fault       error // in how it is linked to another
	bond        *bond.Bond
	price       Price
	calendar    *dates.Calendar
}

// Value values the market's bonds at a settlement date, which Definition.Settlement gives.
// A bond that cannot be valued gets a Fault, which stops only the indices that hold it.
func (market *Market) Value(settlement dates.Date) *Valuation {
	v := &Valuation{Date: market.Date, Settlement: settlement, Scores: market.Scores, Curves: market.Curves, held: market.holdings()}
	v.Marks = make([]Mark, len(v.held))
	inParallel(len(v.held), func(i int) {
		h, m := &v.held[i], &v.Marks[i]
		err := h.build(market.Calendars, v)
		if *m = h.describe(v); err == nil && m.Fault == "" {
			err = h.value(m, v)
		}
		if err = cmp.Or(h.fault, err); err != nil {
			m.Fault = err.Error()
		}
	})
	v.measureOnCurves()
	return v
}

// Find returns the position among the marks of the bond with an ID.
func (v *Valuation) Find(id string) (int, bool) {
	i := slices.IndexFunc(v.Marks, func(m Mark) bool { return m.ID == id })
	return i, i >= 0
}

func (v *Valuation) isLocal() bool {
	return v.Settlement <= v.Date || v.forecast && v.Settlement.Month() == v.Date.Month()
}

// horizon is the date that rules count maturity from.
func (v *Valuation) horizon() dates.Date {
	if v.isLocal() {
		return v.Settlement.AddDays(1)
	}
	return v.Settlement
}

// monthEndSettlement is the index settlement date of the coming month-end.
func (v *Valuation) monthEndSettlement() dates.Date { return v.Date.Month().Add(1).First() }

// settlement returns the bond's own settlement date in a valuation.
func (h *holding) settlement(v *Valuation, terms *Terms) (dates.Date, error) {
	if !v.isLocal() || h.calendar == nil {
		return v.Settlement, nil
	}
	return h.calendar.AddBusinessDays(v.Settlement, terms.SettlementDays)
}

// describe returns a mark with everything but accrued interest and analytics.
func (h *holding) describe(v *Valuation) Mark {
	s := h.security
	terms := s.termsOn(v.Date)
	m := Mark{
		Description: terms.Description, Key: h.key, Merged: h.merged, Standing: s.standingOn(terms, v.Date),
		Price: h.price.Clean, PriceDate: h.price.Date, Life: h.price.Life,
	}
	var err error
	if m.Settlement, err = h.settlement(v, terms); err != nil {
		m.Settlement, m.Fault = v.Settlement, err.Error()
	}
	// A repayment that is known to be missed is not booked, though settlement reaches it a day early.
	if m.Defaulted.IsZero() && m.Maturity <= m.Settlement {
		m.Defaulted = s.standingOn(terms, m.Maturity).Defaulted
	}
	m.PaidDown = h.paidDown(v.Date.Month().First(), m.Settlement)
	if redemption := s.redemption(m.Maturity, m.Defaulted, m.Settlement); !redemption.Date.IsZero() {
		m.Redeemed, m.Price = redemption.Date, redemption.Value
		return m
	}
	var settledBy dates.Date
	if v.isLocal() { // a new bond or a reopening must have settled by month-end
		if settledBy = v.Date.Month().Last(); m.Dated > settledBy {
			return m
		}
	}
	for _, tranche := range h.tranches() {
		amount := tranche.amountOn(v.Date, m.Settlement, settledBy)
		m.Amount, m.Held = m.Amount+amount.Amount, m.Held+amount.Held
		m.DealOutstanding = max(m.DealOutstanding, amount.DealOutstanding)
	}
	return m
}

func (h *holding) paidDown(after, through dates.Date) (paid float64) {
	for _, tranche := range h.tranches() {
		paid += tranche.paidDown(after, through)
	}
	return paid
}

func (h *holding) tranches() []*Security {
	if h.twin == nil {
		return []*Security{h.security}
	}
	return []*Security{h.security, h.twin}
}

func (h *holding) build(calendars *dates.Calendars, v *Valuation) (err error) {
	terms := h.security.termsOn(v.Date)
	// Most bonds need their market's calendar only on a day when their price is missing.
	if terms.Bond.ExDividendDays > 0 || h.price.Date != v.Date || v.isLocal() {
		if h.calendar, err = calendars.Get(terms.Description.Currency.Calendar()); err != nil {
			return err
		}
	}
	h.bond, err = bond.New(terms.Bond, h.calendar)
	return err
}

// trades reports whether the mark has a market price.
func (m *Mark) trades() bool { return m.Redeemed.IsZero() && !m.PriceDate.IsZero() }

func (h *holding) value(m *Mark, v *Valuation) error {
	day := v.Date
	if m.Amount < 0 {
		return fmt.Errorf("its paydowns exceed its amount by %.0f", -m.Amount)
	}
	if !m.trades() {
		return nil
	}
	if repaid := m.Amount == 0 && m.PaidDown > 0; m.PriceDate != day && !repaid {
		lastOpen, err := h.calendar.AddBusinessDays(day.AddDays(1), -1)
		if err != nil {
			return err
		}
		m.Stale = m.PriceDate < lastOpen
	}
	if !m.Defaulted.IsZero() {
		return nil
	}
	if err := h.analyse(m, v); err != nil {
		return err
	}
	// A vendor's figures are for the day of their price, and for index settlement.
	if m.PriceDate == day && !v.isLocal() {
		return m.useVendor(h.price)
	}
	return nil
}

func (h *holding) analyse(m *Mark, v *Valuation) (err error) {
	settlement := m.Settlement
	if m.Accrued, err = h.bond.Accrued(settlement); err != nil {
		return err
	}
	owed, exDividend, err := h.bond.ExDividend(settlement)
	if err != nil {
		return err
	}
	if exDividend {
		if m.Owed = owed.Date; v.isLocal() {
			m.OwedCoupon = owed.Amount
		}
	}
	m.Analytics, err = h.bond.Analyse(settlement, m.Price)
	return err
}

// useVendor puts loaded figures in place of calculated ones, and keeps the figures that follow from them in step.
func (m *Mark) useVendor(p Price) error {
	const lowestYield = -200 // percent: at it, nothing is left after half a year
	if p.Vendor&VendorYield != 0 && p.Yield <= lowestYield || p.Vendor&VendorAccrued != 0 && math.Abs(p.Accrued) >= m.Price {
		return fmt.Errorf("its loaded yield (%g) or accrued interest (%g) is impossible at a price of %g", p.Yield, p.Accrued, m.Price)
	}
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
	return nil
}
