package index

import (
	"math"
	"testing"
)

func TestExactSumsLoseNothingToLargeNeighbours(t *testing.T) {
	of := func(x float64) exact {
		e, ok := exactOf(x)
		if !ok {
			t.Fatalf("%g does not fit", x)
		}
		return e
	}
	for _, x := range []float64{0, 1, -1, 0.375, -1234.56789, 3.5e13 + 0.25, -9e18} {
		if got := of(4e18).plus(of(x)).minus(of(4e18)).float(); got != x {
			t.Errorf("4e18 + %g - 4e18 = %g", x, got)
		}
	}
	for _, x := range []float64{1e19, -1e19, math.Inf(1), math.NaN()} {
		if _, ok := exactOf(x); ok {
			t.Errorf("%g was accepted", x)
		}
	}
}
