package bond

import (
	"fmt"
	"math"
	"sort"

	"monthend/calc/dates"
)

// Analytics are a bond's measures at one price. Durations and convexity are to the Worst date.
// Where the day count leaves no time to that date, they and the yield are zero.
// A floater's yield is on its projected coupons, and its durations, convexity and DV01 are to the next reset.
type Analytics struct {
	Yield           float64    // to worst: percent, compounded semi-annually
	YieldToMaturity float64    // likewise
	ISMAYield       float64    // Yield, compounded annually
	Macaulay        float64    // years
	Modified        float64    // Macaulay / (1 + Yield/2)
	ISMADuration    float64    // Macaulay / (1 + ISMAYield)
	Convexity       float64    // years squared
	DV01            float64    // the fall in price, per 100, for one basis point more of Yield
	CurrentYield    float64    // the coupon as a percentage of the clean price
	AverageLife     float64    // mean years until the principal is due, calls aside
	Worst           dates.Date // the call date or maturity that gives the lowest yield
}

// flowBuffer has room on the stack for the flows of most bonds.
type flowBuffer [64]flow

// Analyse returns the bond's measures at a clean price. Settlement must be before maturity.
func (b *Bond) Analyse(settle dates.Date, cleanPrice float64) (Analytics, error) {
	if !isPositive(cleanPrice) {
		return Analytics{}, fmt.Errorf("price %v must be above zero", cleanPrice)
	}
	at, err := b.pricingPosition(settle)
	if err != nil {
		return Analytics{}, err
	}
	dirtyPrice := cleanPrice + at.accrued
	if dirtyPrice <= 0 {
		return Analytics{}, fmt.Errorf("price %v has no yield: with accrued interest of %.6f it is not above zero",
			cleanPrice, at.accrued)
	}
	toMaturity, toWorst, worstDate, found := b.solveToWorst(at, optionsAfter(b.calls, settle), cleanPrice)
	if b.floater != nil {
		years := b.YearsTo(settle, min(b.nextReset(at), worstDate))
		toWorst.mean, toWorst.meanSquared = years, years*years
	}
	a := measures(toWorst, dirtyPrice)
	a.Worst = worstDate
	a.YieldToMaturity = semiAnnualYield(toMaturity.rate)
	a.CurrentYield = b.periods[at.period].rate / cleanPrice * 100
	a.AverageLife = b.averageLife(at)
	if !found || !isFinite(a.YieldToMaturity+a.ISMAYield+a.ISMADuration+a.Convexity+a.DV01+a.CurrentYield) {
		return Analytics{}, fmt.Errorf("price %v, settling on %s, gives a yield too extreme to calculate", cleanPrice, settle)
	}
	return a, nil
}

// solveToWorst values the bond at its yield to maturity and at its yield to worst.
func (b *Bond) solveToWorst(at position, calls []Option, cleanPrice float64) (toMaturity, toWorst valuation, worstDate dates.Date, found bool) {
	// A call must be lower by more than rounding error, or duration would jump about when yields tie.
	const tie = 1e-12
	var buffer flowBuffer
	dirtyPrice := cleanPrice + at.accrued
	flows := b.appendFlows(buffer[:0], at, Option{Date: b.maturity(), Price: par})
	found = takesNoTime(flows)
	if !found {
		toMaturity, found = solve(flows, dirtyPrice)
	}
	toWorst, worstDate = toMaturity, b.maturity()
	mustTakeCall := b.taxExempt
	for i := 0; found && i < len(calls); i++ {
		if b.taxExempt && cleanPrice <= calls[i].Price {
			continue
		}
		var toCall valuation
		flows = b.appendFlows(flows[:0], at, calls[i])
		if !takesNoTime(flows) {
			toCall, found = solve(flows, dirtyPrice)
		} else if cleanPrice <= calls[i].Price {
			continue // an instant gain is never the worst case
		}
		if mustTakeCall || toCall.rate < toWorst.rate-tie {
			toWorst, worstDate, mustTakeCall = toCall, calls[i].Date, false
		}
	}
	return toMaturity, toWorst, worstDate, found
}

func measures(v valuation, dirtyPrice float64) Analytics {
	growth := math.Exp(v.rate / 2) // over half a year
	yield, modified := semiAnnualYield(v.rate), v.mean/growth
	return Analytics{
		Yield:        yield,
		ISMAYield:    yield * (1 + yield/400),
		Macaulay:     v.mean,
		Modified:     modified,
		ISMADuration: modified / growth,
		Convexity:    (v.meanSquared + v.mean/2) / (growth * growth),
		DV01:         modified * dirtyPrice / 10_000,
	}
}

// SpreadTo returns the yield less a benchmark bond's, in percent.
func (a Analytics) SpreadTo(benchmark Analytics) float64 { return a.Yield - benchmark.Yield }

func optionsAfter(options []Option, settle dates.Date) []Option {
	return options[sort.Search(len(options), func(i int) bool { return options[i].Date > settle }):]
}

// appendFlows adds what a buyer receives if the bond is redeemed on a date after settlement.
func (b *Bond) appendFlows(flows []flow, at position, redemption Option) []flow {
	if b.faces != nil {
		return b.appendScheduledFlows(flows, at, redemption)
	}
	wait, sellersCoupon := -at.elapsed, 0.0
	if at.exDividend {
		sellersCoupon = b.periods[at.period].coupon()
	}
	i := at.period
	for ; b.periods[i].end < redemption.Date; i++ {
		p := b.periods[i]
		wait += p.years
		if amount := p.coupon() - sellersCoupon; amount > 0 {
			flows = append(flows, flow{wait: wait, amount: amount})
			wait = 0
		}
		sellersCoupon = 0
	}
	last := b.periods[i]
	years := b.yearsInto(last, redemption.Date)
	return append(flows, flow{wait: wait + years, amount: redemption.Price + (last.rate*years - sellersCoupon)})
}

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
