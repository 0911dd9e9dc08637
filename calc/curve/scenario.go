package curve

import (
	"fmt"
	"math"
	"slices"
	"sync"
)

// shift is a change to a curve. The zero shift is none.
type shift struct {
	size       float64 // percent, added to par yields
	keys       Keys    // with key, makes the shift a triangle; 0 for a parallel shift
	key        int     // which of keys is its peak
	volatility float64 // points added
}

func (s shift) at(months int) float64 {
	if s.keys == 0 {
		return s.size
	}
	return s.size * s.keys.weight(s.key, months)
}

// scenario is a curve under one shift: discount factors, with constant forward rates between them, and a tree.
type scenario struct {
	build sync.Once
	days  []int     // from settlement, starting at 0
	logs  []float64 // of the discount factors on those days
	// failure says why the factors stop early. It matters only to a bond that outlasts them.
	failure error
	tree    tree
}

func (c *Curve) scenario(s shift) *scenario {
	stored, found := c.scenarios.Load(s)
	if !found {
		stored, _ = c.scenarios.LoadOrStore(s, &scenario{})
	}
	sc := stored.(*scenario)
	sc.build.Do(func() {
		sc.bootstrap(c, s)
		sc.tree = tree{
			logDiscount: sc.logDiscount, settlement: c.Settlement(),
			volatility: (c.settings.Volatility + s.volatility) / 100, displacement: c.settings.Displacement / 100,
		}
	})
	return sc
}

// bootstrap prices a par bond at one month, at each listed term and at each half-year. All pay coupons on
// the half-years from settlement, so one of another term has a short last period.
func (sc *scenario) bootstrap(c *Curve, s shift) {
	terms := []int{1}
	for months := halfYear; months <= longestMonths; months += halfYear {
		terms = append(terms, months)
	}
	for _, p := range c.points {
		terms = append(terms, p.Months)
	}
	slices.Sort(terms)
	sc.days, sc.logs = []int{0}, []float64{0}
	// Each bond is valued against the last half-year's, which keeps precision where factors are tiny.
	lastCoupon, lastFactor, annuity := 0.0, 1.0, 0.0
	for _, months := range slices.Compact(terms) {
		yield := interpolate(c.points, float64(months)) + s.at(months)
		coupon := yield / 200
		factor := (lastFactor - (coupon-lastCoupon)*annuity) / (1 + coupon*c.lastCouponShare(months))
		if !isPositive(factor) {
			sc.failure = fmt.Errorf("par yields rise too steeply to %.4g%% at %d months: the discount factor is not above zero", yield, months)
			return
		}
		sc.days, sc.logs = append(sc.days, c.daysIn(months)), append(sc.logs, math.Log(factor))
		if months%halfYear == 0 {
			lastCoupon, lastFactor, annuity = coupon, factor, annuity+factor
		}
	}
}

func (c *Curve) daysIn(months int) int { return c.daysTo(c.Settlement().AddMonths(months)) }

// lastCouponShare returns how much of a half-year a par bond's last period is.
func (c *Curve) lastCouponShare(months int) float64 {
	start := (months - 1) / halfYear * halfYear
	return float64(c.daysIn(months)-c.daysIn(start)) / float64(c.daysIn(start+halfYear)-c.daysIn(start))
}

func (sc *scenario) checkReaches(day int) error {
	if sc.failure != nil && day > sc.days[len(sc.days)-1] {
		return fmt.Errorf("on a shifted curve, %w", sc.failure)
	}
	return nil
}

func (sc *scenario) logDiscount(day int) float64 {
	if day <= 0 {
		return 0
	}
	i, _ := slices.BinarySearch(sc.days, day)
	i = min(i, len(sc.days)-1)
	return sc.logs[i-1] + (sc.logs[i]-sc.logs[i-1])*float64(day-sc.days[i-1])/float64(sc.days[i]-sc.days[i-1])
}

// growth returns one plus half the spot rate.
func (sc *scenario) growth(day int) float64 { return math.Exp(-sc.logDiscount(day) / halfYears(day)) }

func halfYears(days int) float64 { return 2 * float64(days) / daysAYear }
