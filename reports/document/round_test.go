package document

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/shopspring/decimal"
)

func TestRoundAgreesWithADecimalLibrary(t *testing.T) {
	values := []float64{0, 0.5, 0.05, 9.5, 99.995, 999.99999999999, 1e21, 1e-300, math.MaxFloat64, math.SmallestNonzeroFloat64}
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		tie := float64(random.IntN(100_000)*10+5) / math.Pow10(1+random.IntN(8))
		values = append(values, tie, math.Nextafter(tie, 0), random.Float64()*math.Pow10(random.IntN(26)-10))
	}
	for _, size := range values {
		for _, value := range []float64{size, -size} {
			exact := decimal.NewFromFloat(value)
			for places := range 11 {
				if got, want := Round(value, places), exact.StringFixed(int32(places)); got != want {
					t.Fatalf("Round(%v, %d) = %s, want %s", value, places, got, want)
				}
			}
		}
	}
}
