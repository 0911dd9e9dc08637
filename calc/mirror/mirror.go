// Package mirror matches an index's duration with treasury futures, and hedges the index with them.
// Returns are fractions since the previous month-end, and durations are years on that month-end.
package mirror

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Contract is a future on the previous month-end. It stands for the bonds whose duration is from its own
// From up to the next contract's. The first also takes any that are shorter.
type Contract struct {
	ID       string
	From     float64
	Duration float64
	Price    float64
}

// Bond is a member of the index on the previous month-end.
type Bond struct {
	ID       string  // for errors
	Value    float64 // market value or weight, in any one unit
	Duration float64
}

// Position is a contract held for the month.
type Position struct {
	Contract
	Weight float64 // the futures' value, as a share of the index's
}

// Mirror is the positions that match an index, in order of From.
type Mirror []Position

// New weights each contract to give as much duration as its bucket of bonds gives the index.
// An empty index holds no futures.
func New(contracts []Contract, bonds []Bond) (Mirror, error) {
	if len(contracts) == 0 {
		return nil, errors.New("there are no futures contracts")
	}
	m := make(Mirror, len(contracts))
	for i, c := range contracts {
		if !isPositive(c.Duration) || !isPositive(c.Price) || !isFinite(c.From) {
			return nil, fmt.Errorf("future %s: duration %v and price %v must be above zero, and its bucket's start %v a number",
				c.ID, c.Duration, c.Price, c.From)
		}
		if j := slices.IndexFunc(contracts[:i], func(other Contract) bool { return other.From == c.From }); j >= 0 {
			return nil, fmt.Errorf("futures %s and %s both stand for durations from %v", contracts[j].ID, c.ID, c.From)
		}
		m[i].Contract = c
	}
	slices.SortFunc(m, func(a, b Position) int { return cmp.Compare(a.From, b.From) })
	total := 0.0
	for _, b := range bonds {
		if b.Value < 0 || !isFinite(b.Value+b.Duration) {
			return nil, fmt.Errorf("bond %s: value %v must be zero or more, and duration %v a number", b.ID, b.Value, b.Duration)
		}
		i := len(m) - 1
		for i > 0 && b.Duration < m[i].From {
			i--
		}
		m[i].Weight += b.Value * b.Duration / m[i].Duration
		total += b.Value
	}
	for i := 0; total > 0 && i < len(m); i++ {
		m[i].Weight /= total
	}
	return m, nil
}

// Return returns the mirror's return: the futures' gains at the day's prices, by contract ID, plus the
// return of the bill that funds it.
func (m Mirror) Return(prices map[string]float64, funding float64) (float64, error) {
	if !isFinite(funding) {
		return 0, fmt.Errorf("funding return %v must be a number", funding)
	}
	total := funding
	for _, p := range m {
		if p.Weight == 0 {
			continue
		}
		if !isPositive(prices[p.ID]) {
			return 0, fmt.Errorf("future %s has no price above zero", p.ID)
		}
		total += p.Weight * (prices[p.ID]/p.Price - 1)
	}
	return total, nil
}

// Hedged returns the duration-hedged return. The share is the part of the duration hedged, 1 for all of it.
func Hedged(index, mirror, funding, share float64) float64 { return index - share*(mirror-funding) }

func isFinite(x float64) bool   { return math.Abs(x) <= math.MaxFloat64 }
func isPositive(x float64) bool { return x > 0 && isFinite(x) }
