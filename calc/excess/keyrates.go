package excess

import (
	"fmt"

	"monthend/calc/bond"
	"monthend/calc/curve"
	"monthend/calc/dates"
)

// Holding is one part of a matched position.
type Holding struct {
	Months int     // its term when bought: 1 for cash
	Weight float64 // its share of the bond's value; negative if it is sold or borrowed
	Return float64
}

// Replica is one-month cash and a par treasury at each key rate, bought on one curve and repriced on a
// later one. Build it once a day for a currency. It never changes, so it is safe for concurrent use.
type Replica struct {
	// Cash, and then the treasuries. A par bond stays at par when other par yields move, so each has a
	// duration at its own key rate alone. That of cash is at the first.
	months             []int
	durations, returns []float64
}

// NewReplica takes the treasury curves of the previous month-end and of the day.
func NewReplica(begin, end *curve.Curve, keys curve.Keys) (*Replica, error) {
	start := begin.Settlement()
	if end.Settlement() < start {
		return nil, fmt.Errorf("the day's curve settles on %s, before the month-end's on %s", end.Settlement(), start)
	}
	r := &Replica{months: append([]int{1}, keys.Months()...)}
	for i, months := range r.months {
		flows := parFlows(begin, months)
		// KeyRates takes no negative coupon, so each payment is measured apart.
		duration, value := 0.0, 0.0
		for _, f := range flows {
			zero := bond.Schedule{Settlement: start, Flows: []bond.Payment{{Date: f.Date, Amount: 1}}}
			durations, err := begin.KeyRates(zero, 0, curve.Government, keys)
			if err != nil {
				return nil, fmt.Errorf("the %d-month treasury: %w", months, err)
			}
			duration += f.Amount * begin.Discount(f.Date) * durations[max(0, i-1)]
			value += f.Amount * end.Discount(f.Date) // what is already paid earns nothing
		}
		r.durations, r.returns = append(r.durations, duration), append(r.returns, value-1)
	}
	return r, nil
}

// parFlows returns the payments of a bill or bond that is worth 1.
func parFlows(c *curve.Curve, months int) []bond.Payment {
	const halfYear = 6
	on := func(months int) dates.Date { return c.Settlement().AddMonths(months) }
	if months < halfYear {
		return []bond.Payment{{Date: on(months), Amount: 1 / c.Discount(on(months))}}
	}
	var flows []bond.Payment
	for m := halfYear; m <= months; m += halfYear {
		flows = append(flows, bond.Payment{Date: on(m), Amount: c.ParYield(on(months)) / 200})
	}
	flows[len(flows)-1].Amount++
	return flows
}

// Match returns the position, cash first, that has a bond's value and key rate durations.
func (r *Replica) Match(keyRates []float64) ([]Holding, error) {
	if len(keyRates) != len(r.months)-1 {
		return nil, fmt.Errorf("there are %d key rate durations for %d key rates", len(keyRates), len(r.months)-1)
	}
	holdings, left := make([]Holding, len(r.months)), 1.0
	for i := len(holdings) - 1; i > 0; i-- {
		if !isFinite(keyRates[i-1]) {
			return nil, fmt.Errorf("key rate duration %v at %d months must be a number", keyRates[i-1], r.months[i])
		}
		weight := keyRates[i-1] / r.durations[i]
		if i == 1 { // the first key rate is shared with cash, which takes what is left
			weight = (keyRates[0] - left*r.durations[0]) / (r.durations[1] - r.durations[0])
		}
		holdings[i], left = Holding{Months: r.months[i], Weight: weight, Return: r.returns[i]}, left-weight
	}
	holdings[0] = Holding{Months: r.months[0], Weight: left, Return: r.returns[0]}
	return holdings, nil
}

// Return returns what the position that Match gives has earned.
func (r *Replica) Return(keyRates []float64) (float64, error) {
	holdings, err := r.Match(keyRates)
	total := 0.0
	for _, h := range holdings {
		total += h.Weight * h.Return
	}
	return total, err
}
