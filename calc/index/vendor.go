package index

import (
	"fmt"
	"math"
	"strings"
)

// Vendor is a set of figures that were loaded in place of calculated ones.
type Vendor uint16

// The figures that a vendor can supply.
const (
	VendorAccrued Vendor = 1 << iota
	VendorYield
	VendorDuration
	VendorConvexity
)

// String lists the figures, such as "accrued, yield".
func (v Vendor) String() string { return namesOf(v, "accrued", "yield", "duration", "convexity") }

// namesOf lists the members of a set, given a name for each bit from the lowest.
func namesOf[Set ~uint8 | ~uint16](set Set, names ...string) string {
	var members []string
	for i, name := range names {
		if set&(1<<i) != 0 {
			members = append(members, name)
		}
	}
	return strings.Join(members, ", ")
}

// prepays reports whether the bond's flows depend on prepayments, for which there is no model.
func (d *Description) prepays() bool { return d.inSector(passThrough, assetBacked, commercialBacked) }

// useLoaded gives a mark the vendor's figures that apply. They are for the day of their price and for index
// settlement, but a bond that prepays has no others, so it keeps them for as long as it keeps the price.
func (m *Mark) useLoaded(p Price, current, prepays bool) error {
	const needed = VendorYield | VendorDuration
	switch {
	case !prepays && (!current || p.Vendor == 0):
		return nil
	case !current:
		p.Vendor &^= VendorAccrued
	}
	if lacks := needed &^ p.Vendor; prepays && lacks != 0 && m.Amount != 0 {
		return fmt.Errorf("its price of %s came without a %s: MBS, ABS and CMBS take them from the vendor",
			p.Date, strings.Replace(lacks.String(), ", ", " or ", 1))
	}
	if err := m.useVendor(p); err != nil || !prepays {
		return err
	}
	m.YieldToMaturity, m.AverageLife, m.CurrentYield = m.Yield, m.Life, m.Coupon/m.Price*100
	if p.Vendor&VendorConvexity == 0 {
		m.Remarks |= NoConvexity
	}
	return nil
}

// convexityToAverage is NaN where none was loaded, so that no sum which has the bond passes for a figure.
func (m *Mark) convexityToAverage() float64 {
	if m.Remarks&NoConvexity != 0 {
		return math.NaN()
	}
	return m.Convexity
}

// withoutGaps marks a mean as missing if one of its bonds lacks the figure.
func (s Statistics) withoutGaps() Statistics {
	if math.IsNaN(s.Convexity) {
		s.Convexity, s.LacksConvexity = 0, true
	}
	return s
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
		m.DV01 = p.Duration * (m.Price + m.Accrued) / 10_000
	}
	if p.Vendor&VendorConvexity != 0 {
		m.Convexity = p.Convexity
	}
	return nil
}
