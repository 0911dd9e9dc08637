package index

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/fx"
)

// Side is the side of the market that a price is taken from.
type Side uint8

// The sides. A mark has none unless an offer was loaded, and its price is then the bid.
const (
	Bid Side = iota + 1
	Mid
	Offer
)

// String returns bid, mid, offer or "".
func (s Side) String() string { return [...]string{"", "bid", "mid", "offer"}[min(s, Offer)] }

// SideRule replaces the methodology's choice of side for some bonds. An empty field matches every bond.
type SideRule struct {
	Currency           fx.Currency
	Sector, CouponType string // the sector at any level
	Side               Side   // zero for no change
	OfferEntry         *bool  // whether a new issue's first month-end is at the offer; nil for no change
}

// fit ranks the rules that match a bond, by coupon type, then depth of sector, then currency. It is zero for others.
func (r *SideRule) fit(d *Description) int {
	level := -1
	for i, sector := range d.Sectors {
		if r.Sector != "" && strings.EqualFold(sector, r.Sector) {
			level = i
		}
	}
	if r.Currency != "" && r.Currency != d.Currency || r.Sector != "" && level < 0 || r.CouponType != "" && r.CouponType != d.CouponType {
		return 0
	}
	return 1 + 100*min(1, len(r.CouponType)) + 10*(level+1) + min(1, len(r.Currency))
}

// side returns the side that a bond with an offer is priced at.
func (h *holding) side(m *Mark, v *Valuation) Side {
	side, offerEntry := usualSide(m, v), entersAtOffer(m, v.Scores)
	var sideFit, entryFit int
	for i := range v.market.Sides {
		rule := &v.market.Sides[i]
		fit := rule.fit(&m.Description)
		if rule.Side != 0 && fit > sideFit {
			side, sideFit = rule.Side, fit
		}
		if rule.OfferEntry != nil && fit > entryFit {
			offerEntry, entryFit = *rule.OfferEntry, fit
		}
	}
	if offerEntry && v.isMonthEnd() && h.isNewIssue(v) {
		return Offer
	}
	return side
}

func usualSide(m *Mark, v *Valuation) Side {
	if m.CouponType == InflationLinked {
		return Mid
	}
	atMid := m.Currency == "EUR" || m.Currency == "JPY" || m.Currency == "GBP" && m.SecurityType != bill || m.Currency == "USD" && v.isLocal()
	if atMid && m.inSector(treasury) {
		return Mid
	}
	return Bid
}

var european = []fx.Currency{"CHF", "CZK", "DKK", "EUR", "GBP", "HRK", "HUF", "NOK", "PLN", "RON", "RUB", "SEK"}

func entersAtOffer(m *Mark, scores Scores) bool {
	switch {
	case slices.Contains([]fx.Currency{"AUD", "CAD", "JPY", "NZD"}, m.Currency):
		return false
	case m.inSector(treasury):
		return scores.isEmerging(&m.Description)
	}
	return m.Currency == "USD" && m.inSector(corporate) || slices.Contains(european, m.Currency)
}

// isNewIssue reports whether a recent bond has both a price and an amount for the first time this month.
func (h *holding) isNewIssue(v *Valuation) bool {
	month, amounts := v.Date.Month(), h.security.Amounts
	hadAmount := len(amounts) > 0 && amounts[0].Date < month.First()
	return h.terms.Bond.Dated.Month() >= month.Add(-1) && h.terms.Replaces == "" && (h.price.FirstMonth || !hadAmount)
}

// quote gives a mark its clean price on the right side of the market.
func (h *holding) quote(m *Mark, v *Valuation) error {
	if p := &h.price; p.Ask != 0 {
		m.Side = h.side(m, v)
		switch {
		case m.Side != Bid && p.Ask < p.Clean:
			return fmt.Errorf("its ask of %g on %s is below its bid of %g", p.Ask, p.Date, p.Clean)
		case m.Side == Mid:
			m.Price = (p.Clean + p.Ask) / 2
		case m.Side == Offer:
			m.Price = p.Ask
		}
	}
	if !h.terms.QuotedDirty {
		return nil
	}
	m.Remarks |= QuotedDirty
	// A quote includes interest up to its own market's settlement, unless the bond trades flat.
	settles, err := h.calendar.AddBusinessDays(m.PriceDate, h.terms.SettlementDays)
	if err != nil {
		return err
	}
	if !m.Defaulted.IsZero() && m.Defaulted <= m.PriceDate {
		ratio, err := h.bond.IndexRatio(settles)
		if err == nil {
			m.Price /= ratio
		}
		return err
	}
	clean, err := h.bond.CleanFromDirty(settles, m.Price)
	if err == nil {
		m.Price = clean
	}
	return err
}
