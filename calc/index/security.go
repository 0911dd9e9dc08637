package index

import (
	"sort"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

// Security is all that has been loaded about one bond, apart from its prices. Each history is in date order.
type Security struct {
	ID      string
	Terms   []Terms
	Amounts []Amount
	Ratings []Ratings
	Events  []Event
	Factors []Factor
}

// Terms describe a security from a date on; a zero From means always.
type Terms struct {
	From        dates.Date
	Description Description
	Bond        bond.Terms
	// SettlementDays is the bond's lag under local settlement, in business days of its market.
	SettlementDays int
	Twin           string // of a Reg S tranche: the ID of the same issue's 144A tranche
	Replaces       string // the ID that the bond had before From
	Backers        Backers
	// Calendar counts the bond's own business days, where they are not those of its currency's market.
	Calendar     dates.CalendarName
	QuotedDirty  bool       // its prices include accrued interest, and any index ratio
	LacksMargin  bool       // it is floating, and no margin was loaded
	AssumedUntil dates.Date // the auction of an announced bond, whose coupon is assumed until then
	Pool         *Pool      // nil unless it is a mortgage pool that belongs to a generic
}

// Pool is what a mortgage pool is grouped by, besides its coupon.
type Pool struct {
	Agency, Programme string
	Vintage           int // the year of origination
}

// Factor is the share of a bond's original principal that is outstanding from a date on.
type Factor struct {
	Date   dates.Date
	Factor float64
}

// Amount is the par outstanding from a date on, and the part that central banks hold.
type Amount struct {
	Date            dates.Date
	Amount, Held    float64
	DealOutstanding float64
	Settles         dates.Date // of a new issue or reopening; zero if not loaded
}

// EventType is what happened to a bond.
type EventType string

// The events.
const (
	Call      EventType = "call"    // in full; the value is the price
	Paydown   EventType = "paydown" // the value is the par repaid
	Default   EventType = "default"
	WriteDown EventType = "write-down" // the value is the par lost
	Premium   EventType = "premium"    // the value is the prepayment premium paid, in the bond's currency
)

// Event is something that happened to a bond on a date.
type Event struct {
	Date  dates.Date
	Type  EventType
	Value float64
}

// Price is a bond's latest price, with any figures that the vendor sent beside it.
type Price struct {
	OnCurve                             *VendorOnCurve // nil if it came with none
	Date                                dates.Date     // zero if there is none
	Clean                               float64        // the bid; like Ask, it is dirty if the terms say so
	Ask                                 float64        // zero if not loaded
	FirstMonth                          bool           // the bond had no price before this month; it matters only with an Ask
	Vendor                              Vendor         // which of the figures below were loaded
	Accrued, Yield, Duration, Convexity float64
	Life                                float64 // average life, in years; zero if not loaded
}

// lastOn returns the position of the last entry dated on or before a day, or -1.
func lastOn[T any](history []T, day dates.Date, dated func(*T) dates.Date) int {
	return sort.Search(len(history), func(i int) bool { return dated(&history[i]) > day }) - 1
}

func termsFrom(t *Terms) dates.Date { return t.From }

func (s *Security) termsOn(day dates.Date) *Terms {
	if i := lastOn(s.Terms, day, termsFrom); i >= 0 {
		return &s.Terms[i]
	}
	return nil
}

// amountOn returns the latest loaded amount. If settledBy is not zero, it passes over those that settle after it.
func (s *Security) amountOn(day, settledBy dates.Date) Amount {
	i := lastOn(s.Amounts, day, func(a *Amount) dates.Date { return a.Date })
	for !settledBy.IsZero() && i >= 0 && s.Amounts[i].Settles > settledBy {
		i--
	}
	if i < 0 {
		return Amount{}
	}
	return s.Amounts[i]
}

// redemption returns the call or maturity that settlement has reached, or the zero Event.
// A bond in default does not repay at maturity.
func (s *Security) redemption(maturity, defaulted, settlement dates.Date) Event {
	repays := defaulted.IsZero() || defaulted > maturity
	for _, e := range s.Events {
		if e.Type == Call && e.Date <= settlement && (e.Date <= maturity || !repays) {
			return e
		}
	}
	if repays && maturity <= settlement {
		return Event{Date: maturity, Type: Call, Value: 100}
	}
	return Event{}
}

// redeemedMonthsKept is how long a redeemed bond is still valued. A month that was published before the
// call was loaded still holds the bond, and the next one has to pay it out.
const redeemedMonthsKept = 3

// Current reports whether the security has terms on a day and was not redeemed long before it.
// Only current securities are valued, so only they need a price looked up.
func (s *Security) Current(day dates.Date) bool {
	terms := s.termsOn(day)
	if terms == nil {
		return false
	}
	defaulted := s.standingOn(terms, day).Defaulted
	cutoff := day.Month().Add(-redeemedMonthsKept).First()
	return terms.Bond.End() > cutoff && s.redemption(terms.Bond.End(), defaulted, cutoff).Date.IsZero()
}
