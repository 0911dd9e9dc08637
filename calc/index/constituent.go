package index

import (
	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// Flag says which of an index's two universes a bond is in.
type Flag string

// The flags.
const (
	InBoth    Flag = "BOTH_IND"
	Leaving   Flag = "BACKWARDS" // Returns Universe only
	Joining   Flag = "FORWARD"   // Projected Universe only
	InNeither Flag = "NOT_IND"
)

// InReturns reports whether the flag puts a bond in the Returns Universe.
func (f Flag) InReturns() bool { return f == InBoth || f == Leaving }

// InProjected reports whether the flag puts a bond in the Projected Universe.
func (f Flag) InProjected() bool { return f == InBoth || f == Joining }

// Description is what a security is, apart from its cash flows.
type Description struct {
	ID         string
	Name       string
	Issuer     string
	Country    string
	Currency   fx.Currency
	Sectors    [4]string
	CouponType string
	Coupon     float64 // percent a year
	Maturity   dates.Date
}

// Mark is one bond valued on one day. Prices and accrued interest are per 100 of par.
type Mark struct {
	Description
	Rating    rating.Rating
	Amount    float64    // outstanding, in the bond's currency
	Held      float64    // by central banks
	Price     float64    // clean; the redemption price once called or matured
	PriceDate dates.Date // zero if the bond has no price yet
	Stale     bool       // the price was carried forward although the bond's market was open
	Accrued   float64
	bond.Analytics
	Redeemed  dates.Date // the date of the call or maturity, once settlement has reached it
	Defaulted dates.Date
	Owed      dates.Date // the date of the coupon that the bond is ex-dividend for
	Vendor    Vendor     // the figures that were loaded, not calculated
	Fault     string     // why the bond could not be valued; an index that holds it cannot be calculated
}

// Dirty returns the price with accrued interest.
func (m *Mark) Dirty() float64 { return m.Price + m.Accrued }

// BondReturn is a bond's month-to-date return in its own currency, in percent.
type BondReturn struct {
	Price, Coupon, Paydown float64
	Interest               float64 // paid or owed since the previous month-end, per 100 of par
	Principal              float64 // paid down since then, in the bond's currency
}

// Local returns the sum of the components.
func (r BondReturn) Local() float64 { return r.Price + r.Coupon + r.Paydown }

// Constituent is one bond's part in one index. Amounts are in the bond's currency, after any float
// adjustment; values are in the index currency; weights are percent.
type Constituent struct {
	Mark
	Flag     Flag
	Duration float64 // in the index's measure

	// In the Returns Universe, as of the previous month-end; zero for a bond that is joining.
	OpeningAmount float64
	OpeningValue  float64
	ReturnsWeight float64
	Return        BondReturn

	// In the Projected Universe, today; zero for a bond that is leaving.
	IndexAmount     float64
	Par             float64 // IndexAmount in the index currency
	MarketValue     float64
	ProjectedWeight float64

	// Reason is, for a bond that is leaving or joining, the rule or event that caused it.
	Reason string
}
