package curve

import (
	"errors"
	"slices"

	"monthend/calc/bond"
)

// Keys is a set of key rates. The zero Keys is none.
type Keys uint8

// The sets of key rates.
const (
	StandardKeys Keys = iota + 1 // 6 months, and 2, 5, 10, 20 and 30 years
	YenKeys                      // those and 7 years
)

// Months returns the key rates' terms, shortest first.
func (k Keys) Months() []int {
	switch k {
	case StandardKeys:
		return []int{6, 24, 60, 120, 240, 360}
	case YenKeys:
		return []int{6, 24, 60, 84, 120, 240, 360}
	default:
		return nil
	}
}

// weight is 1 at the key and falls to 0 at its neighbours. It stays at 1 beyond an outer key, so that the
// keys' weights add up to a parallel shift.
func (k Keys) weight(key, months int) float64 {
	terms := k.Months()
	next, _ := slices.BinarySearch(terms, months)
	next = min(max(next, 1), len(terms)-1)
	share := min(max(float64(months-terms[next-1])/float64(terms[next]-terms[next-1]), 0), 1)
	switch key {
	case next:
		return share
	case next - 1:
		return 1 - share
	default:
		return 0
	}
}

// KeyRates returns a bond's key rate durations in years, beside keys.Months, at the OAS that Analyse found
// on this curve. They add up to about its OAD.
func (c *Curve) KeyRates(s bond.Schedule, oas float64, class Class, keys Keys) ([]float64, error) {
	_, size, err := class.shifts()
	if err != nil {
		return nil, err
	}
	terms := keys.Months()
	if terms == nil {
		return nil, errors.New("the key rates must be StandardKeys or YenKeys")
	}
	cl, err := c.claim(s)
	if err != nil {
		return nil, err
	}
	price, err := cl.price(shift{}, oas)
	if err != nil {
		return nil, err
	}
	durations := make([]float64, len(terms))
	for key := range terms {
		up, down, err := cl.upAndDown(shift{size: size, keys: keys, key: key}, oas)
		if err != nil {
			return nil, err
		}
		durations[key] = duration(up, down, price, size)
		if s.Flows[len(s.Flows)-1].Date <= s.Settlement.AddMonths(terms[key]) {
			break // the later triangles start after maturity
		}
	}
	return durations, nil
}
