package index

// The sectors that the methodology treats in their own way. They match in any case, at any level.
const (
	treasury          = "Treasury"
	sovereign         = "Sovereign"
	governmentRelated = "Government-Related"
	corporate         = "Corporate"
	passThrough       = "MBS Pass-Through"
	assetBacked       = "ABS"
	commercialBacked  = "CMBS"
)

// IsPassThrough reports whether the bond is in the sector of mortgage pools, at any level.
func (d *Description) IsPassThrough() bool { return d.inSector(passThrough) }

// The values of a Description that rules and ratings look for.
const (
	bill          = "bill"
	specifiedPool = "specified-pool"
	pfandbrief    = "pfandbrief"
	perpetual     = "perpetual"
	subordinated  = "subordinated"
	withRights    = "144a-rights"
)

// The scores that say which countries are emerging markets: those with a value other than zero.
const (
	emergingScore = "emerging"
	offshoreScore = "offshore"
)

// The values of Description.CouponType.
const (
	FixedCoupon     = "fixed"
	ZeroCoupon      = "zero"
	StepUp          = "step-up"
	FloatingCoupon  = "floating"
	FixedToFloat    = "fixed-to-float"
	InflationLinked = "inflation-linked"
	PayInKind       = "pay-in-kind"
)

// CouponTypes returns the choices for Description.CouponType.
func CouponTypes() []string {
	return []string{FixedCoupon, ZeroCoupon, StepUp, FloatingCoupon, FixedToFloat, InflationLinked, PayInKind}
}

// SecurityTypes returns the choices for Description.SecurityType. The first is the default, as in the lists below.
func SecurityTypes() []string {
	return []string{
		"bond", bill, pfandbrief, perpetual, "convertible", "preferred", "contingent-capital", "structured-note",
		"part-cash-pik", specifiedPool,
	}
}

// Placements returns the choices for Description.Placement.
func Placements() []string {
	return []string{"registered", "exempt", withRights, "144a", "reg-s", "eurodollar", "private", "retail"}
}

// TaxExempt is the Description.Taxability of a tax-exempt municipal.
const TaxExempt = "tax-exempt"

// Taxabilities returns the choices for Description.Taxability.
func Taxabilities() []string { return []string{"taxable", TaxExempt} }

// Seniorities returns the choices for Description.Seniority.
func Seniorities() []string { return []string{"senior", subordinated} }

// isEmerging reports whether a bond is of an emerging market. Of an offshore centre, only the government's side is.
func (s Scores) isEmerging(d *Description) bool {
	if s[offshoreScore][d.Country] != 0 {
		return d.inSector(treasury, governmentRelated)
	}
	return s[emergingScore][d.Country] != 0
}
