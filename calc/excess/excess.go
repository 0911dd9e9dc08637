// Package excess finds the return of the treasury position that matches a bond. The bond's excess return is
// its local total return less that. An index's is the sum of its bonds', at their weights in its return.
// Returns are fractions since the previous month-end, and durations are years on that month-end.
package excess

import "math"

// Period is the returns of one month, or of the month to date.
type Period struct {
	Total  float64
	Excess float64
}

// Compound joins consecutive periods. The total return and the treasuries' are compounded apart.
func Compound(periods ...Period) Period {
	total, treasury := 1.0, 1.0
	for _, p := range periods {
		total *= 1 + p.Total
		treasury *= 1 + p.Total - p.Excess
	}
	return Period{Total: total - 1, Excess: total - treasury}
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
