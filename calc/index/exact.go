package index

import (
	"math"
	"math/bits"
)

// exact is a signed 128-bit number of units of 2^-fractionBits. Adding such numbers never rounds, so a sum
// depends on its terms alone: not on their order, nor on the running totals that it was taken from.
type exact struct{ high, low uint64 }

const (
	fractionBits = 44
	// largestExact leaves room to add 2^20 such terms; a par of 10^15 times a convexity of 1,000 fits.
	largestExact = 1 << (127 - fractionBits - 20)
)

// exactOf converts a number, or reports false if it is too large or is not a number.
func exactOf(x float64) (e exact, ok bool) {
	size := math.Abs(x)
	if !(size < largestExact) {
		return e, false
	}
	const highUnit = 1 << (64 - fractionBits)
	high := math.Floor(size / highUnit)
	if e = (exact{uint64(high), uint64((size - high*highUnit) * (1 << fractionBits))}); x < 0 {
		e = exact{}.minus(e)
	}
	return e, true
}

func (e exact) plus(other exact) exact {
	low, carry := bits.Add64(e.low, other.low, 0)
	high, _ := bits.Add64(e.high, other.high, carry)
	return exact{high, low}
}

func (e exact) minus(other exact) exact {
	low, borrow := bits.Sub64(e.low, other.low, 0)
	high, _ := bits.Sub64(e.high, other.high, borrow)
	return exact{high, low}
}

func (e exact) float() float64 {
	if int64(e.high) < 0 {
		return -exact{}.minus(e).float()
	}
	return float64(e.high)*(1<<(64-fractionBits)) + float64(e.low)/(1<<fractionBits)
}
