package index

import (
	"strings"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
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
	Dated      dates.Date

	Benchmark    string // the ID of the bond that its spread is quoted over
	SecurityType string
	Placement    string
	Taxability   string
	Seniority    string
	DealSize     float64 // at issue, of the whole deal that the bond is a tranche of; zero if not loaded
}

// Mark is one bond valued on one day. Prices and accrued interest are per 100 of par.
type Mark struct {
	Description
	// Key is the identifier that the bond is followed by from month to month, where that is not its ID.
	Key        string
	Merged     string // the ID that stands for this one, as its twin or its new identifier
	Settlement dates.Date
	Standing
	Amount          float64    // outstanding, in the bond's currency
	Held            float64    // by central banks
	DealOutstanding float64    // of the whole deal; zero if not loaded
	PaidDown        float64    // in the month so far, as it was known on the day
	Price           float64    // clean; the redemption price once called or matured
	PriceDate       dates.Date // zero if the bond has no price yet
	Stale           bool       // the price was carried forward although the bond's market was open
	Accrued         float64
	bond.Analytics
	OnCurve
	Redeemed   dates.Date // the date of the call or maturity, once settlement has reached it
	Owed       dates.Date // the date of the coupon that the bond is ex-dividend for
	OwedCoupon float64    // that coupon, where it counts in the bond's value: under local settlement
	Life       float64    // the loaded average life or weighted average maturity, in years
	Vendor     Vendor     // the figures that were loaded, not calculated
	Fault      string     // why the bond could not be valued; an index that holds it cannot be calculated
}

// Dirty returns the price with accrued interest.
func (m *Mark) Dirty() float64 { return m.Price + m.Accrued + m.OwedCoupon }

// Identity returns what stays the same when the bond's identifier changes.
func (m *Mark) Identity() string {
	if m.Key != "" {
		return m.Key
	}
	return m.ID
}

// inSector reports whether any of the four sector levels is one of the names.
func (d *Description) inSector(names ...string) bool {
	for _, sector := range d.Sectors {
		for _, name := range names {
			if strings.EqualFold(sector, name) {
				return true
			}
		}
	}
	return false
}

// BondReturn is a bond's month-to-date return in its own currency, in percent.
type BondReturn struct {
	ExcessReturn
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

	// Scale is what the index's weighting multiplies the bond's amount by today; zero without a weighting.
	Scale float64

	// Reason is, for a bond that is leaving or joining, the rule or event that caused it.
	Reason string
}
