package curve

import (
	"fmt"
	"math"
	"sync"

	"monthend/calc/dates"
)

// The tree steps a day at a time at first, where a few days matter to an option, and then nine days at a
// time. Nine days move the rate three times as far as one, so the later nodes are every third earlier one.
const (
	dailySteps = 720
	spacing    = 3
	longStep   = spacing * spacing
	// deviations is how far from its median, in standard deviations, the tree follows the rate.
	deviations = 5
)

// RateError says that a lognormal tree cannot hold a curve's forward rate.
type RateError struct {
	Date    dates.Date
	Forward float64 // percent, on the curve or on one of its shifts
}

func (e *RateError) Error() string {
	return fmt.Sprintf("the forward rate on %s, with any shift, is %.3f%%: a lognormal tree needs a displacement above %.3f%%",
		e.Date, e.Forward, math.Abs(e.Forward))
}

// tree is a binomial tree of the short rate, whose logarithm moves up or down with equal probability.
// It is calibrated only as far as bonds have asked, and earlier levels never depend on later ones.
type tree struct {
	logDiscount              func(day int) float64
	settlement               dates.Date
	volatility, displacement float64 // fractions

	mutex  sync.Mutex
	levels [][]float64 // each node's discount factor over its step, from the lowest rate up
	shares [][]float64 // each node's part of its level's discount factor; there is one more level of these
	median float64     // the last level's median displaced rate, times its step
}

func stepDay(step int) int { return step + max(0, step-dailySteps)*(longStep-1) }

func nearestStep(day int) int {
	return min(day, dailySteps) + (max(0, day-dailySteps)+longStep/2)/longStep
}

// reach returns how many moves a level's outer nodes are from its median; it has reach + 1 nodes.
// The moves are long ones after dailySteps.
func reach(step int) int {
	moves := step
	if step > dailySteps {
		moves = stepDay(step) / longStep
	}
	limit := int(deviations * math.Sqrt(float64(moves)))
	return min(moves, limit+(moves+limit)%2)
}

// junction returns where a node of the last daily level goes: the nearest node of the next level, and the
// chances of the one below, itself and the one above. They keep the mean and variance of a long step.
func junction(node int) (nearest int, chances [3]float64) {
	moves := float64(2*node-reach(dailySteps))/spacing + float64(reach(dailySteps+1))
	nearest = int(math.Round(moves / 2))
	offset := moves/2 - float64(nearest)
	spread := (0.25 + offset*offset) / 2
	return nearest, [3]float64{spread - offset/2, 1 - 2*spread, spread + offset/2}
}

// upTo returns the levels before a step, and the shares of those and of the step itself.
func (t *tree) upTo(step int) (levels, shares [][]float64, err error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.shares == nil {
		t.shares = [][]float64{{1}}
	}
	for len(t.levels) < step {
		if err := t.grow(); err != nil {
			return nil, nil, err
		}
	}
	return t.levels[:step:step], t.shares[: step+1 : step+1], nil
}

// grow adds the level that makes the tree price the next zero-coupon bond as the curve does.
func (t *tree) grow() error {
	const maxIterations, tolerance = 200, 1e-14
	step := len(t.levels)
	shares := t.shares[step]
	day, next := stepDay(step), stepDay(step+1)
	years := float64(next-day) / daysAYear
	forward := t.logDiscount(day) - t.logDiscount(next)
	displaced := forward + t.displacement*years
	if displaced <= 0 {
		return &RateError{Date: t.settlement.AddDays(day), Forward: 100 * forward / years}
	}
	move := t.volatility / math.Sqrt(daysAYear)
	if step > dailySteps {
		move *= spacing
	}
	lowest, ratio := math.Exp(-move*float64(len(shares)-1)), math.Exp(2*move)
	factors, median, target := make([]float64, len(shares)), t.median, math.Exp(-displaced)
	for range maxIterations {
		value, slope, multiple := 0.0, 0.0, lowest
		for i, share := range shares {
			factors[i] = discount(median * multiple)
			value += share * factors[i]
			slope += share * factors[i] * multiple
			multiple *= ratio
		}
		if math.Abs(value-target) <= tolerance {
			t.add(factors, math.Exp(t.displacement*years), value)
			t.median = median
			return nil
		}
		// The value is convex in the median, so Newton's method climbs to the root from anywhere below it.
		median = max(0, median+(value-target)/slope)
	}
	return fmt.Errorf("the tree cannot match the curve on %s at a volatility of %.4g%%", t.settlement.AddDays(day), 100*t.volatility)
}

// discount returns exp(-x). Most of a calibration is spent here, on rates times one short step, for which
// the series is exact to the last bit and several times faster.
func discount(x float64) float64 {
	if x > 0.01 {
		return math.Exp(-x)
	}
	return 1 - x*(1-x*(1.0/2-x*(1.0/6-x*(1.0/24-x*(1.0/120-x*(1.0/720))))))
}

// add appends a level, from its displaced discount factors and their mean, and moves the shares on.
func (t *tree) add(factors []float64, undisplace, mean float64) {
	step := len(t.levels)
	shares := make([]float64, reach(step+1)+1)
	last := len(shares) - 1
	for i := range factors {
		share := t.shares[step][i] * factors[i] / mean
		factors[i] *= undisplace
		if step == dailySteps {
			nearest, chances := junction(i)
			for k, chance := range chances {
				shares[min(max(nearest+k-1, 0), last)] += share * chance
			}
			continue
		}
		down := i + (len(shares)-len(factors)-1)/2
		shares[max(down, 0)] += share / 2
		shares[min(down+1, last)] += share / 2
	}
	t.levels, t.shares = append(t.levels, factors), append(t.shares, shares)
}

// stepBack returns a level's values from the next level's, in the space of spare.
// Where the tree narrows, a move off its edge stays on the edge.
func stepBack(step int, factors, next, spare []float64) []float64 {
	values, last := spare[:len(factors)], len(next)-1
	switch {
	case step == dailySteps:
		for i, factor := range factors {
			nearest, chances := junction(i)
			values[i] = 0
			for k, chance := range chances {
				values[i] += factor * chance * next[min(max(nearest+k-1, 0), last)]
			}
		}
	case len(next) > len(factors):
		average(values, factors, next)
	default:
		values[0], values[last+1] = factors[0]*next[0], factors[last+1]*next[last]
		average(values[1:], factors[1:last+1], next)
	}
	return values
}

func average(values, factors, next []float64) {
	const atOnce = 4 // nearly all of a bond's time is spent here
	i := 0
	for ; i+atOnce <= len(factors); i += atOnce {
		v, f, n := (*[atOnce]float64)(values[i:]), (*[atOnce]float64)(factors[i:]), (*[atOnce + 1]float64)(next[i:])
		v[0], v[1], v[2], v[3] = f[0]*(n[0]+n[1])/2, f[1]*(n[1]+n[2])/2, f[2]*(n[2]+n[3])/2, f[3]*(n[3]+n[4])/2
	}
	for ; i < len(factors); i++ {
		values[i] = factors[i] * (next[i] + next[i+1]) / 2
	}
}
