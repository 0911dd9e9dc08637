package index_test

import (
	"fmt"
	"testing"

	"monthend/calc/index"
)

func TestKeyRatesOnASwapCurveAreThoseOnTheSameTreasuryCurve(t *testing.T) {
	measure := func(treasury, swap float64) *index.OnCurve {
		w := newCurveWorld(t)
		w.curve("2024-01-31", "USD", index.TreasuryCurve, treasury, 0.02, 15)
		w.curve("2024-01-31", "USD", index.SwapCurve, swap, 0.02, 15)
		w.callable("CALL", 6, "2030-06-15", "2026-06-15")
		w.bond("BULLET", "USD", 5, "2041-03-15")
		w.price("2024-01-31", 99)
		return w.run(onCurves("USD"), "2024-01-31").OnCurve
	}
	got, swapped := measure(3, 5), measure(5, 3)
	for i, months := range index.KeyRateMonths() {
		same(t, fmt.Sprint(months, " months"), got.SwapKeyRates[i], swapped.KeyRates[i])
	}
	within(t, "their sum", sum(got.SwapKeyRates), got.Swap.OAD, 0.02)
	if got.SwapKeyRates == got.KeyRates {
		t.Errorf("two curves give the same key rates: %v", got.KeyRates)
	}
}
