package bond

import "math"

// flow is one of a run of payments in order of time. Holding the wait since the one before, which seldom
// changes, lets a run be discounted by multiplication.
type flow struct {
	wait   float64 // years since the previous flow, or since settlement
	amount float64 // above zero
}

// valuation is a run of flows discounted at one continuously compounded rate.
type valuation struct {
	rate        float64
	logValue    float64 // the logarithm of the present value
	mean        float64 // of the flows' times in years, weighted by present value: Macaulay duration
	meanSquared float64 // of the squares of those times
}

// discount values the flows, of which there must be one or more.
func discount(flows []flow, rate float64) valuation {
	// Sums are taken at the first flow's date, so that an extreme rate cannot make them all underflow.
	first := flows[0]
	years, factor := first.wait, 1.0
	value, timed, squared := first.amount, first.amount*years, first.amount*years*years
	wait, waitFactor := 0.0, 1.0
	for _, f := range flows[1:] {
		if f.wait != wait {
			wait, waitFactor = f.wait, math.Exp(-rate*f.wait)
		}
		years += wait
		factor *= waitFactor
		present := f.amount * factor
		value += present
		timed += present * years
		squared += present * years * years
	}
	return valuation{rate: rate, logValue: math.Log(value) - rate*first.wait, mean: timed / value, meanSquared: squared / value}
}

// solve finds the rate at which the flows are worth the dirty price, if there is one.
//
// The logarithm of the value of positive flows is a falling, convex and nearly straight function of the
// rate. So there is at most one root, and Newton's method reaches it from any start in a few steps.
func solve(flows []flow, dirtyPrice float64) (v valuation, found bool) {
	const (
		maxSteps  = 100
		tolerance = 1e-13 // of the price, relative
	)
	target, rate := math.Log(dirtyPrice), 0.0
	for range maxSteps {
		v = discount(flows, rate)
		excess := v.logValue - target
		rate += excess / v.mean
		if math.Abs(excess) <= tolerance {
			v.rate = rate
			return v, true
		}
	}
	return valuation{}, false
}

// takesNoTime reports whether the day count puts all the flows at settlement.
func takesNoTime(flows []flow) bool {
	for _, f := range flows {
		if f.wait > 0 {
			return false
		}
	}
	return true
}

// semiAnnualYield converts a continuously compounded rate to percent, compounded twice a year.
func semiAnnualYield(rate float64) float64 { return 200 * math.Expm1(rate/2) }

// continuousRate is the inverse of semiAnnualYield.
func continuousRate(yield float64) float64 { return 2 * math.Log1p(yield/200) }
