package index

// Curves are the par curves that are known on a day.
type Curves struct{}

// OnCurve is a bond's measures against its currency's curves.
type OnCurve struct{}

// VendorOnCurve is the curve measures that a vendor sent with a price.
type VendorOnCurve struct{}

// ExcessReturn is a bond's return over matched treasuries.
type ExcessReturn struct{}

// duration returns the mark's duration in a measure.
func (m *Mark) duration(measure Measure) float64 {
	if measure == ISMA {
		return m.ISMADuration
	}
	return m.Modified
}

func (v *Valuation) measureOnCurves() {}

func (v *Valuation) rollOnCurves(today *Valuation) {}

func (p *Period) addExcessReturns() {}
