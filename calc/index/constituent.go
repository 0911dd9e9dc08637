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
	Coupon     float64    // percent a year; in a Mark, that of the period which is running
	Maturity   dates.Date // in a Mark, a fixed-to-float bond's is its conversion date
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
	Amount                   float64    // outstanding, in the bond's currency
	Held                     float64    // by central banks
	DealOutstanding          float64    // of the whole deal; zero if not loaded
	PaidDown                 float64    // in the month so far, as it was known on the day
	WrittenDown, PremiumPaid float64    // likewise
	Factor                   float64    // the share of the original par that is outstanding; zero without factors or a schedule
	IndexRatio               float64    // a linker's, whose price, accrued interest and analytics are real; zero for other bonds
	Price                    float64    // clean; the redemption price once called or matured
	PriceDate                dates.Date // zero if the bond has no price yet
	Stale                    bool       // the price was carried forward although the bond's market was open
	Side                     Side
	Remarks                  Remarks
	Accrued                  float64
	bond.Analytics
	OnCurve    *OnCurve   // nil unless an index asked for it
	Redeemed   dates.Date // the date of the call or maturity, once settlement has reached it
	Owed       dates.Date // the date of the coupon that the bond is ex-dividend for
	OwedCoupon float64    // that coupon, where it counts in the bond's value: under local settlement
	Life       float64    // the loaded average life or weighted average maturity, in years
	// DiscountMargin is a floater's, Spread is the yield over the Benchmark's, and Breakeven is a linker's. All are percent.
	DiscountMargin, Spread, Breakeven float64
	HasSpread, HasBreakeven           bool
	Vendor                            Vendor // the figures that were loaded, not calculated
	Fault                             string // why the bond could not be valued; an index that holds it cannot be calculated
}

// Remarks is a set of things that a reader should know about a mark.
type Remarks uint8

// The remarks. They are stored, so a new one goes last.
const (
	EstimatedPaydown Remarks = 1 << iota // the month's factor is not known yet
	AssumedCoupon                        // the bond has not been auctioned
	NoConvexity                          // none was loaded for a bond that prepays, so its indices have no mean
	QuotedDirty                          // the clean price was worked out from a dirty one
	Generic                              // the mark stands for mortgage pools
	NoFactors                            // a pass-through has neither factors nor paydowns loaded, so it repays nothing
)

// String lists the remarks.
func (r Remarks) String() string {
	return namesOf(r, "estimated paydown", "assumed coupon", "no convexity loaded", "quoted dirty", "generic", "no factors loaded")
}

// Provisional returns the remarks that mark an estimate or a gap.
func (r Remarks) Provisional() Remarks {
	return r & (EstimatedPaydown | AssumedCoupon | NoConvexity | NoFactors)
}

// Dirty returns what 100 of par is worth: the price with accrued interest, and a linker's index ratio.
func (m *Mark) Dirty() float64 { return m.Indexed(m.Price + m.Accrued + m.OwedCoupon) }

// Indexed turns a linker's real figure into money. It leaves another bond's as it is.
func (m *Mark) Indexed(figure float64) float64 {
	if m.IndexRatio == 0 {
		return figure
	}
	return figure * m.IndexRatio
}

// HasDiscountMargin reports whether the mark is of a floater with analytics.
func (m *Mark) HasDiscountMargin() bool {
	return m.CouponType == FloatingCoupon && m.hasYield() && !m.prepays()
}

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
	Excess        *float64 // its local return over matched treasuries; nil unless the index has one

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
