package ingest

import (
	"fmt"
	"math"

	"monthend/calc/dates"
)

// spotRates has the spot rate of each pair that was last met, in the store or in this load.
type spotRates map[string]spotRate

type spotRate struct {
	date dates.Date
	rate float64
}

// perDollar has generous bounds on what a dollar has bought since 1999. They serve only to raise a warning.
var perDollar = map[string][2]float64{
	"USD": {1, 1}, "EUR": {0.6, 1.25}, "GBP": {0.45, 0.99}, "CHF": {0.65, 1.9}, "CAD": {0.9, 1.7}, "AUD": {0.88, 2.2}, "NZD": {1.1, 2.7},
	"SGD": {1.15, 1.9}, "JPY": {70, 200}, "CNY": {5.5, 9}, "CNH": {5.5, 9}, "HKD": {7, 8.5}, "SEK": {5.5, 13}, "NOK": {4.5, 13},
	"DKK": {4.4, 9.5}, "PLN": {1.9, 5.5}, "CZK": {14, 45}, "HUF": {135, 500}, "ILS": {2.7, 5.2}, "INR": {38, 120}, "KRW": {850, 1800},
	"TWD": {26, 37}, "THB": {27, 48}, "MYR": {2.8, 5.2}, "IDR": {6000, 22000}, "PHP": {35, 70}, "MXN": {8.5, 28}, "BRL": {1.15, 7.5},
	"ZAR": {5, 23}, "CLP": {400, 1200}, "COP": {1400, 5500}, "PEN": {2.4, 4.5}, "RON": {1, 5.5}, "RUB": {20, 160},
}

// judge returns what a rate looks like if it is far from what is expected, or else "".
func (s spotRates) judge(pair string, isSpot bool, next spotRate) string {
	const recent, jump, near, factor = 45, 0.08, 0.03, 5 // days; then logarithms; then a ratio
	inverted := func() string { return fmt.Sprintf("%s%s, where %s is %[1]s per %[2]s", pair[3:], pair[:3], pair) }
	base, quoted := perDollar[pair[:3]], perDollar[pair[3:]]
	if base[0] != 0 && quoted[0] != 0 {
		low, high := quoted[0]/base[1], quoted[1]/base[0]
		if (next.rate < low || next.rate > high) && 1/next.rate >= low && 1/next.rate <= high {
			return inverted()
		}
	}
	last, met := s[pair]
	if other, ok := s[pair[3:]+pair[:3]]; ok && !met {
		last, met = spotRate{other.date, 1 / other.rate}, true
	}
	if isSpot {
		s[pair] = next
	}
	if !met || max(next.date-last.date, last.date-next.date) > recent {
		return ""
	}
	switch move, moveIfInverted := math.Abs(math.Log(next.rate/last.rate)), math.Abs(math.Log(next.rate*last.rate)); {
	case isSpot && move > jump && moveIfInverted < min(near, move/5):
		return inverted()
	case move > math.Log(factor):
		return "another unit than the last spot rate of " + pair + ", or forward points where an outright rate is needed"
	}
	return ""
}
