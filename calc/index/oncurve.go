package index

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"monthend/calc/curve"
)

// CurveFigures is a set of the figures in an OnCurve.
type CurveFigures uint16

// The figures. They are stored, so a new one goes last.
const (
	HasZSpread CurveFigures = 1 << iota
	HasOAS
	HasOAD
	HasOAC
	HasSpreadDuration
	HasVega
	HasKeyRates
	HasDTS
	HasSwap

	hasSpreads = HasZSpread | HasOAS | HasOAD | HasOAC | HasSpreadDuration | HasVega
)

// String lists the figures by the names of their columns, such as "oas, oad".
func (f CurveFigures) String() string {
	var names []string
	for i, name := range []string{"z_spread", "oas", "oad", "oac", "spread_duration", "vega", "key rates", "dts", "swap spreads"} {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, ", ")
}

// Spreads are a bond's measures on one curve, as curve.Analytics defines them.
type Spreads struct {
	ZSpread        float64 `cbor:"1,keyasint,omitempty"`
	OAS            float64 `cbor:"2,keyasint,omitempty"`
	OAD            float64 `cbor:"3,keyasint,omitempty"`
	OAC            float64 `cbor:"4,keyasint,omitempty"`
	SpreadDuration float64 `cbor:"5,keyasint,omitempty"`
	Vega           float64 `cbor:"6,keyasint,omitempty"`
}

func (s *Spreads) add(other *Spreads, weight float64) {
	s.ZSpread += weight * other.ZSpread
	s.OAS += weight * other.OAS
	s.OAD += weight * other.OAD
	s.OAC += weight * other.OAC
	s.SpreadDuration += weight * other.SpreadDuration
	s.Vega += weight * other.Vega
}

// KeyRates are durations beside KeyRateMonths. Only yen bonds have one at seven years.
type KeyRates [7]float64

// KeyRateMonths returns the terms of every currency's key rates.
func KeyRateMonths() []int { return curve.YenKeys.Months() }

// keyRatesAt is the inverse of KeyRates.of.
func keyRatesAt(keys curve.Keys, durations []float64) (k KeyRates) {
	for i, months := range keys.Months() {
		k[slices.Index(KeyRateMonths(), months)] = durations[i]
	}
	return k
}

// of returns the durations at a set of keys.
func (k *KeyRates) of(keys curve.Keys) []float64 {
	months := keys.Months()
	durations := make([]float64, len(months))
	for i := range months {
		durations[i] = k[slices.Index(KeyRateMonths(), months[i])]
	}
	return durations
}

// OnCurve is the measures of a bond against its currency's curves, or the means of an index's.
// A figure that is not in Has does not exist.
type OnCurve struct {
	Has      CurveFigures `cbor:"1,keyasint,omitempty"`
	Vendor   CurveFigures `cbor:"2,keyasint,omitempty"` // loaded, not calculated; of an index, for any of its bonds
	Curve    CurveName    `cbor:"3,keyasint,omitempty"` // that a bond's Spreads and KeyRates were calculated on
	Spreads  Spreads      `cbor:"4,keyasint,omitempty"`
	Swap     Spreads      `cbor:"5,keyasint,omitempty"`
	KeyRates KeyRates     `cbor:"6,keyasint,omitzero"`
	DTS      float64      `cbor:"7,keyasint,omitempty"` // years times percent
	// SwapKeyRates exist with Swap.
	SwapKeyRates KeyRates `cbor:"8,keyasint,omitzero"`
}

func (o *OnCurve) has() CurveFigures {
	if o == nil {
		return 0
	}
	return o.Has
}

// add takes another bond into a mean, which keeps only the figures that both have.
func (o *OnCurve) add(other *OnCurve, weight float64) {
	o.Has, o.Vendor = o.Has&other.Has, o.Vendor|other.Vendor
	o.Spreads.add(&other.Spreads, weight)
	o.Swap.add(&other.Swap, weight)
	o.DTS += weight * other.DTS
	for key, duration := range other.KeyRates {
		o.KeyRates[key] += weight * duration
		o.SwapKeyRates[key] += weight * other.SwapKeyRates[key]
	}
}

// only returns the measures with no figures but some, or nil if that leaves none. What an index shows must not
// depend on what others asked of the same bond.
func (o *OnCurve) only(figures CurveFigures) *OnCurve {
	if o.has()&figures == 0 {
		return nil
	}
	kept := *o
	kept.Has, kept.Vendor = o.Has&figures, o.Vendor&figures
	s := &kept.Spreads
	for i, value := range []*float64{&s.ZSpread, &s.OAS, &s.OAD, &s.OAC, &s.SpreadDuration, &s.Vega} {
		if kept.Has&(HasZSpread<<i) == 0 {
			*value = 0
		}
	}
	if kept.Has&HasDTS == 0 {
		kept.DTS = 0
	}
	if kept.Has&HasKeyRates == 0 {
		kept.KeyRates = KeyRates{}
	}
	if kept.Has&HasSwap == 0 {
		kept.Swap, kept.SwapKeyRates = Spreads{}, KeyRates{}
	}
	return &kept
}

// VendorOnCurve is the curve measures that a vendor sent with a price; each is nil if it was not loaded.
type VendorOnCurve struct {
	OAS, OAD, OAC, SpreadDuration *float64
	KeyRates                      [len(KeyRates{})]*float64 // beside KeyRateMonths
}

func (v *VendorOnCurve) hasKeyRates() bool { return v != nil && v.KeyRates != VendorOnCurve{}.KeyRates }

// useVendor puts loaded figures in place of calculated ones.
func (o *OnCurve) useVendor(v *VendorOnCurve, m *Mark, wanted CurveFigures) error {
	if v == nil {
		return nil
	}
	// A spread is a yield less the curve's, and no curve is this far below zero.
	const widestGap = 10
	if v.OAS != nil && (*v.OAS > math.Abs(m.Yield)+widestGap && *v.OAS > 2*m.Yield || *v.OAS < -widestGap) {
		return fmt.Errorf("a loaded oas of %g cannot be percent at a yield of %.2f%%: if it is in basis points, divide it by 100", *v.OAS, m.Yield)
	}
	use := func(figure CurveFigures, loaded, own *float64) {
		if loaded != nil {
			*own, o.Has, o.Vendor = *loaded, o.Has|figure, o.Vendor|figure
		}
	}
	use(HasOAS, v.OAS, &o.Spreads.OAS)
	use(HasOAD, v.OAD, &o.Spreads.OAD)
	use(HasOAC, v.OAC, &o.Spreads.OAC)
	use(HasSpreadDuration, v.SpreadDuration, &o.Spreads.SpreadDuration)
	if wanted&HasKeyRates != 0 && v.hasKeyRates() {
		o.useVendorKeyRates(v, keysOf(m.Currency))
	}
	return nil
}

// useVendorKeyRates takes a whole set or none: an empty cell is not a duration of zero.
func (o *OnCurve) useVendorKeyRates(v *VendorOnCurve, keys curve.Keys) {
	const five, seven, ten = 2, 3, 4
	o.Has, o.KeyRates = o.Has&^HasKeyRates, KeyRates{}
	var loaded KeyRates
	for i, months := range KeyRateMonths() {
		if v.KeyRates[i] != nil {
			loaded[i] = *v.KeyRates[i]
		} else if slices.Contains(keys.Months(), months) {
			return
		}
	}
	if keys != curve.YenKeys { // the shifts at five and ten years reach seven with these weights
		loaded[five], loaded[seven], loaded[ten] = loaded[five]+0.6*loaded[seven], 0, loaded[ten]+0.4*loaded[seven]
	}
	o.Has, o.Vendor, o.KeyRates = o.Has|HasKeyRates, o.Vendor|HasKeyRates, loaded
}

// addDTS takes the spread over the swap curve where there is one.
func (o *OnCurve) addDTS(wanted CurveFigures) {
	const needed = HasOAS | HasSpreadDuration
	if wanted&HasDTS == 0 || o.Has&needed != needed {
		return
	}
	on := o.Spreads
	if o.Has&HasSwap != 0 {
		if on.OAS = o.Swap.OAS; o.Vendor&HasSpreadDuration == 0 {
			on.SpreadDuration = o.Swap.SpreadDuration
		}
	}
	o.Has, o.DTS = o.Has|HasDTS, curve.Analytics(on).DTS()
}

// duration returns the mark's duration in a measure. An index that asks for an OAD has checked that there is one.
func (m *Mark) duration(measure Measure) float64 {
	switch {
	case measure == ISMA:
		return m.ISMADuration
	case measure == OAD && m.OnCurve != nil:
		return m.OnCurve.Spreads.OAD
	case measure == OAD:
		return 0
	}
	return m.Modified
}
