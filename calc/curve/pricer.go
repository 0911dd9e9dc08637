package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"monthend/calc/bond"
)

// ErrNoVolatility is the error for a bond with options on a curve that has no volatility.
var ErrNoVolatility = errors.New("the bond has options, but the curve has no volatility")

// eventKind is in the order that one date's events take: an option leaves that day's flow alone.
type eventKind uint8

const (
	flow eventKind = iota
	put
	call
)

type event struct {
	day    int
	kind   eventKind
	amount float64
}

// claim is a bond's schedule, checked against a curve.
type claim struct {
	curve      *Curve
	flows      []event
	events     []event // flows and options in order; nil without options
	resetDay   int     // a floater's; 0 for other bonds
	resetTenor int     // days between a floater's resets
}

func (c *Curve) claim(s bond.Schedule) (claim, error) {
	switch {
	case s.Settlement != c.Settlement():
		return claim{}, fmt.Errorf("the bond settles on %s, but the curve on %s", s.Settlement, c.Settlement())
	case len(s.Flows) == 0:
		return claim{}, errors.New("the bond has no payments left")
	case s.IsReal && !c.settings.IsReal:
		return claim{}, errors.New("an inflation-linked bond needs a curve of real yields")
	case !s.IsReal && c.settings.IsReal:
		return claim{}, errors.New("a curve of real yields prices only inflation-linked bonds")
	}
	var events []event
	for kind, payments := range [...][]bond.Payment{flow: s.Flows, put: s.Puts, call: s.Calls} {
		after := s.Settlement
		for _, p := range payments {
			if p.Date <= after || p.Date > s.Flows[len(s.Flows)-1].Date || !isPositive(p.Amount) {
				return claim{}, fmt.Errorf("payment of %v on %s must be above zero, and in order from settlement to maturity", p.Amount, p.Date)
			}
			events, after = append(events, event{day: c.daysTo(p.Date), kind: eventKind(kind), amount: p.Amount}), p.Date
		}
	}
	cl := claim{curve: c, flows: events[:len(s.Flows)]}
	switch {
	case !s.NextReset.IsZero():
		cl.resetDay, cl.resetTenor = c.daysTo(s.NextReset), max(1, c.daysIn(s.ResetMonths))
	case len(events) > len(s.Flows):
		cl.events = slices.Clone(events)
		slices.SortStableFunc(cl.events, func(a, b event) int { return cmp.Compare(a.day, b.day) })
	}
	return cl, nil
}

func (cl claim) hasOptions() bool { return cl.events != nil }

func (cl claim) withoutOptions() claim {
	cl.events = nil
	return cl
}

// pricer returns a dirty price at a spread over semi-annual spot rates.
type pricer func(spread float64) float64

func spreadDiscount(growth, spread float64, day int) float64 {
	return math.Exp(-halfYears(day) * math.Log(growth+spread/200))
}

// on returns the claim's pricer on a shifted curve. The pricer is not safe for concurrent use.
func (cl claim) on(s shift) (pricer, error) {
	sc := cl.curve.scenario(s)
	if err := sc.checkReaches(cl.flows[len(cl.flows)-1].day); err != nil {
		return nil, err
	}
	if cl.hasOptions() {
		return cl.onTree(sc)
	}
	if cl.resetDay != 0 {
		return cl.asFloater(sc), nil
	}
	growths := make([]float64, len(cl.flows))
	for i, f := range cl.flows {
		growths[i] = sc.growth(f.day)
	}
	return func(spread float64) (price float64) {
		for i, f := range cl.flows {
			price += f.amount * spreadDiscount(growths[i], spread, f.day)
		}
		return price
	}, nil
}

// asFloater discounts at the spot rate of one coupon period throughout, because the coupons are projected
// as if that rate held. Later coupons follow a shift, which therefore counts only up to the next reset.
func (cl claim) asFloater(sc *scenario) pricer {
	base := cl.curve.base
	growth, toReset, shifted := base.growth(cl.resetTenor), base.growth(cl.resetDay), sc.growth(cl.resetDay)
	return func(spread float64) (price float64) {
		for _, f := range cl.flows {
			price += f.amount * spreadDiscount(growth, spread, f.day)
		}
		return price * spreadDiscount(shifted, spread, cl.resetDay) / spreadDiscount(toReset, spread, cl.resetDay)
	}
}

// onTree moves each event to its nearest step. Scaling its amount by the spread's discount to its own date
// over the curve's to that step makes both the move and the spread exact for a fixed payment. It steps back
// only to the first option, whose nodes' shares of the discount factor the calibration has found.
func (cl claim) onTree(sc *scenario) (pricer, error) {
	if cl.curve.settings.Volatility == 0 {
		return nil, ErrNoVolatility
	}
	lastStep := nearestStep(cl.events[len(cl.events)-1].day)
	levels, shares, err := sc.tree.upTo(lastStep)
	if err != nil {
		return nil, err
	}
	growths, amounts := make([]float64, len(cl.events)), make([]float64, len(cl.events))
	for i, e := range cl.events {
		growths[i], amounts[i] = sc.growth(e.day), e.amount*math.Exp(-sc.logDiscount(stepDay(nearestStep(e.day))))
	}
	firstOption := cl.events[slices.IndexFunc(cl.events, func(e event) bool { return e.kind != flow })].day
	toFirstOption := math.Exp(sc.logDiscount(stepDay(nearestStep(firstOption))))
	widest := max(reach(lastStep), reach(dailySteps)) + 3
	first, second := make([]float64, widest), make([]float64, widest)
	return func(spread float64) float64 {
		step, values, spare := lastStep, first[:reach(lastStep)+1], second
		clear(values)
		backTo := func(earlier int) {
			for ; step > earlier; step-- {
				values, spare = stepBack(step-1, levels[step-1], values, spare), values
			}
		}
		worth := func(i int) float64 { return amounts[i] * spreadDiscount(growths[i], spread, cl.events[i].day) }
		i := len(cl.events) - 1
		for i >= 0 && cl.events[i].day >= firstOption {
			day, paid := cl.events[i].day, [...]float64{flow: 0, put: math.Inf(-1), call: math.Inf(1)}
			hasOption := cl.events[i].kind != flow
			for ; i >= 0 && cl.events[i].day == day; i-- {
				paid[cl.events[i].kind] = worth(i)
			}
			backTo(nearestStep(day))
			if hasOption {
				exercise(paid[put], paid[call], values)
			}
			for node := range values {
				values[node] += paid[flow]
			}
		}
		price := toFirstOption * dot(shares[step], values)
		for ; i >= 0; i-- {
			price += cl.events[i].amount * spreadDiscount(growths[i], spread, cl.events[i].day)
		}
		return price
	}, nil
}

// exercise holds a level's values between the amounts of a put and a call.
func exercise(put, call float64, values []float64) {
	putNode, putBelow, putAbove := kink(put, values)
	callNode, callBelow, callAbove := kink(call, values)
	for i := range values {
		values[i] = max(put, min(values[i], call))
	}
	values[putNode] += putBelow
	values[putNode+1] += putAbove
	values[callNode] -= callBelow
	values[callNode+1] -= callAbove
}

// kink finds the two nodes between which an option starts to pay, and what to add to its payoff at each.
// A sum over nodes misses the payoff's integral by an amount that depends on where between them that
// happens (the Euler-Maclaurin term). Without it, durations and convexity would ripple as rates move.
func kink(strike float64, values []float64) (node int, below, above float64) {
	const fewestNodes = 16 // with fewer, the outer nodes weigh enough for the term to make prices jump
	for i := 1; i < len(values) && len(values) >= fewestNodes; i++ {
		if values[i-1] > strike && values[i] <= strike {
			fall := values[i-1] - values[i]
			share := (values[i-1] - strike) / fall
			missed := fall * (share*share - share + 1.0/6) / 2
			return i - 1, missed * (1 - share), missed * share
		}
	}
	return 0, 0, 0
}

// solve finds the spread that gives a dirty price, by secants on the logarithm of the price, which is
// nearly straight. It halves the bracket when a secant leaves it. years is a guess at the duration.
func (price pricer) solve(dirtyPrice, spread, years float64) (float64, error) {
	const maxSteps, tolerance, highest = 200, 1e-11, 1e9
	low, high := -200.0, math.Inf(1)
	slope, lastSpread, lastExcess := -years/100, math.NaN(), math.NaN()
	for i := 0; i < maxSteps && spread < highest; i++ {
		excess := math.Log(price(spread) / dirtyPrice)
		if math.Abs(excess) <= tolerance {
			return spread, nil
		}
		if excess < 0 {
			high = spread
		} else {
			low = spread // NaN too: the spread has taken a rate below -200%
		}
		if secant := (excess - lastExcess) / (spread - lastSpread); isPositive(-secant) {
			slope = secant
		}
		lastSpread, lastExcess = spread, excess
		if spread -= excess / slope; !(spread > low && spread < high) {
			spread = min((low+high)/2, low+100+math.Abs(low))
		}
	}
	return 0, fmt.Errorf("dirty price %v gives a spread too extreme to calculate", dirtyPrice)
}
