package index

import (
	"cmp"
	"errors"
	"fmt"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// calendarOf returns the calendar of a bond's own business days. A BUS/252 bond counts those of its currency's
// home, which its market's calendar may not be: Brazilian bonds are priced on US days.
func (market *Market) calendarOf(t *Terms) (*dates.Calendar, error) {
	if t.Bond.DayCount != bond.Business252 {
		return market.Calendars.Get(cmp.Or(t.Calendar, t.Description.Currency.Calendar()))
	}
	calendar, err := market.Calendars.Get(cmp.Or(t.Calendar, dates.CalendarName(t.Description.Currency.Country())))
	if err != nil {
		return nil, fmt.Errorf("BUS/252 counts its business_calendar's days, and %w", err)
	}
	return calendar, nil
}

// build lays out one version of a bond's terms.
func (market *Market) build(t *Terms) (b *bond.Bond, err error) {
	switch kind := t.Description.CouponType; {
	case kind == StepUp && len(t.Bond.Steps) == 0:
		return nil, errors.New("it is a step-up, but has no steps: load them as coupons")
	case kind == FixedToFloat && t.Bond.Conversion.IsZero():
		return nil, errors.New("it is fixed-to-float, but has no conversion_date")
	case kind == FloatingCoupon && (t.Bond.Floating == nil || t.Bond.Floating.Reference == ""):
		return nil, errors.New("it is floating, but has no reference_rate")
	case t.LacksMargin:
		return nil, errors.New("it is floating, but has no margin: load 0 if it pays the reference rate flat")
	case kind == InflationLinked && (t.Bond.Inflation == nil || t.Bond.Inflation.Index == ""):
		return nil, errors.New("it is inflation-linked, but has no cpi_series")
	}
	var calendar *dates.Calendar
	if t.Bond.NeedsCalendar() {
		if calendar, err = market.calendarOf(t); err != nil {
			return nil, err
		}
	}
	return market.References.Bond(t.Bond, calendar)
}

// ReferencesOf returns the fixings and CPI levels that a security's figures rest on between two settlement
// dates. There are none if it cannot be valued.
func (market *Market) ReferencesOf(s *Security, from, through dates.Date) ([]bond.Fixing, []bond.CPI) {
	if terms := s.termsOn(market.Date); terms != nil {
		if b, err := market.build(terms); err == nil {
			return b.References(from, through)
		}
	}
	return nil, nil
}

func (h *holding) build(v *Valuation) (err error) {
	if v.isLocal() || h.terms.QuotedDirty {
		if h.calendar, err = v.market.calendarOf(h.terms); err != nil {
			return err
		}
	}
	h.bond, err = v.market.build(h.terms)
	return err
}

// value completes a described mark.
func (h *holding) value(m *Mark, v *Valuation) error {
	if m.Amount < 0 {
		return fmt.Errorf("its paydowns exceed its amount by %.0f", -m.Amount)
	}
	if err := h.index(m); err != nil || !m.trades() {
		return err
	}
	if err := cmp.Or(h.checkAuction(m, v.Date), h.checkStale(m, v), h.quote(m, v)); err != nil || !m.Defaulted.IsZero() {
		return err
	}
	prepays := m.prepays()
	err := h.accrue(m, v)
	if err == nil && !prepays {
		err = h.analyse(m)
	}
	if err != nil {
		return err
	}
	return m.useLoaded(h.price, m.PriceDate == v.Date && !v.isLocal(), prepays)
}

// index gives a linker's mark the index ratio of its settlement or redemption.
func (h *holding) index(m *Mark) (err error) {
	linked := h.terms.Bond.Inflation
	if linked == nil || m.PriceDate.IsZero() {
		return nil
	}
	m.IndexRatio, err = h.bond.IndexRatio(cmp.Or(m.Redeemed, m.Settlement))
	if linked.ParFloor && m.Redeemed == m.Maturity {
		m.IndexRatio = max(1, m.IndexRatio)
	}
	return err
}

// checkAuction notes a coupon that is assumed, and refuses one that has outlived the auction.
func (h *holding) checkAuction(m *Mark, day dates.Date) error {
	switch auction := h.terms.AssumedUntil; {
	case day < auction:
		m.Remarks |= AssumedCoupon
	case h.terms.From < auction:
		return fmt.Errorf("its coupon of %g%% was assumed until %s: load the actual one, as_of that date", m.Coupon, auction)
	}
	return nil
}

// checkStale flags a price that is older than its market's last business day, unless the bond is all repaid.
func (h *holding) checkStale(m *Mark, v *Valuation) error {
	if m.PriceDate == v.Date || m.Amount == 0 && (m.PaidDown+m.WrittenDown > 0 || h.security.hasFactors(v.Date)) {
		return nil
	}
	market, err := v.market.Calendars.Get(m.Currency.Calendar())
	if err != nil {
		return err
	}
	lastOpen, err := market.AddBusinessDays(v.Date.AddDays(1), -1)
	m.Stale = m.PriceDate < lastOpen
	return err
}

// accrue gives a mark its running coupon, its accrued interest, and any coupon that it is ex-dividend for.
func (h *holding) accrue(m *Mark, v *Valuation) (err error) {
	if t := &h.terms.Bond; t.Floating != nil || len(t.Steps) > 0 {
		if m.Coupon, err = h.bond.CouponRate(m.Settlement); err != nil {
			return err
		}
	}
	if m.Accrued, err = h.bond.Accrued(m.Settlement); err != nil {
		return err
	}
	owed, exDividend, err := h.bond.ExDividend(m.Settlement)
	if exDividend {
		if m.Owed = owed.Date; v.isLocal() {
			m.OwedCoupon = owed.Amount
		}
	}
	return err
}

func (h *holding) analyse(m *Mark) (err error) {
	if m.Analytics, err = h.bond.Analyse(m.Settlement, m.Price); err != nil || h.terms.Bond.Floating == nil {
		return err
	}
	floater, err := h.bond.AnalyseFloater(m.Settlement, m.Price)
	m.DiscountMargin = floater.DiscountMargin
	return err
}
