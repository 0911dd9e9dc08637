package index

import (
	"cmp"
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
	market   *Market   // likewise nil
	forecast bool      // it is rolled to month-end
	onCurves *gauge    // nil until an index asks for measures on curves
}

// Scores are the sets in force on a day: by the score's name, each key's value.
type Scores map[string]map[string]float64

// Market is what is known on a day.
type Market struct {
	Date       dates.Date
	Securities []Security // in order of ID
	Prices     []Price    // beside Securities
	Calendars  *dates.Calendars
	References *bond.Market // fixings and price indices; it may be nil if no bond needs them
	Sides      []SideRule
	Scores     Scores
	Curves     Curves
}

// holding is what a Mark was made from.
type holding struct {
	security    *Security
	terms       *Terms    // in force on the day
	twin        *Security // the other tranche, whose amounts are added
	key, merged string
	fault       error // in how it is linked to another
	bond        *bond.Bond
	price       Price
	calendar    *dates.Calendar // the bond's own; nil unless it is needed
	pools       []int           // of a generic: their positions. It has no terms or bond of its own.
}

// Value values the market's bonds at a settlement date, which Definition.Settlement gives.
// A bond that cannot be valued gets a Fault, which stops only the indices that hold it.
func (market *Market) Value(settlement dates.Date) *Valuation {
	held := market.holdings()
	for i := range held {
		held[i].terms = held[i].security.termsOn(market.Date)
	}
	v := &Valuation{Date: market.Date, Settlement: settlement, Scores: market.Scores, Curves: market.Curves, held: withGenerics(held), market: market}
	v.Marks = make([]Mark, len(v.held))
	inParallel(len(v.held), func(i int) {
		h, m := &v.held[i], &v.Marks[i]
		if h.pools != nil {
			return
		}
		err := h.build(v)
		if *m = h.describe(v); err == nil && m.Fault == "" {
			err = h.value(m, v)
		}
		if err = cmp.Or(h.fault, err); err != nil {
			m.Fault = err.Error()
		}
	})
	v.markGenerics()
	v.addSpreads()
	v.addBreakevens()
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

// isMonthEnd reports whether the indices that use the valuation close their month on it.
func (v *Valuation) isMonthEnd() bool { return v.horizon() == v.monthEndSettlement() }

// settlement returns the bond's own settlement date in a valuation.
func (h *holding) settlement(v *Valuation) (dates.Date, error) {
	switch d := &h.terms.Description; {
	case v.isLocal() && h.calendar != nil:
		return h.calendar.AddBusinessDays(v.Settlement, h.terms.SettlementDays)
	case !v.isLocal() && d.settlesSameDay():
		return v.Settlement.AddDays(-1), nil
	}
	return v.Settlement, nil
}

// settlesSameDay reports whether the bond is a US agency MBS. On a month-end it settles on the month's last day.
func (d *Description) settlesSameDay() bool { return d.Currency == "USD" && d.IsPassThrough() }

// monthBegan returns the date after which a flow belongs to a day's month.
func (m *Mark) monthBegan(day dates.Date) dates.Date {
	if m.settlesSameDay() {
		return day.Month().First().AddDays(-1)
	}
	return day.Month().First()
}

// describe returns a mark with everything but accrued interest and analytics.
func (h *holding) describe(v *Valuation) Mark {
	s := h.security
	m := Mark{
		Description: h.terms.Description, Key: h.key, Merged: h.merged, Standing: s.standingOn(h.terms, v.Date),
		Price: h.price.Clean, PriceDate: h.price.Date, Life: h.price.Life,
	}
	m.Maturity = h.terms.Bond.End()
	var err error
	if m.Settlement, err = h.settlement(v); err != nil {
		m.Settlement, m.Fault = v.Settlement, err.Error()
	}
	// A repayment that is known to be missed is not booked, though settlement reaches it a day early.
	if m.Defaulted.IsZero() && m.Maturity <= m.Settlement {
		m.Defaulted = s.standingOn(h.terms, m.Maturity).Defaulted
	}
	if len(s.Events) > 0 || h.twin != nil {
		began := m.monthBegan(v.Date)
		m.PaidDown, m.WrittenDown = h.total(Paydown, began, m.Settlement), h.total(WriteDown, began, m.Settlement)
		m.PremiumPaid = h.total(Premium, began, m.Settlement)
	}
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
	if err := h.setAmount(&m, v.Date, settledBy); err != nil {
		m.Fault = err.Error()
	}
	return m
}

func (h *holding) tranches() []*Security {
	if h.twin == nil {
		return []*Security{h.security}
	}
	return []*Security{h.security, h.twin}
}

// trades reports whether the mark has a market price.
func (m *Mark) trades() bool { return m.Redeemed.IsZero() && !m.PriceDate.IsZero() }
