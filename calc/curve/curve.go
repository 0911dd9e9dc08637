// Package curve prices bonds on a par curve: spot rates, spreads, option-adjusted measures and key rate durations.
// Rates, spreads and volatilities are percent, prices are per 100, and time is days / 365 from settlement.
package curve

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"monthend/calc/dates"
)

const (
	daysAYear     = 365
	halfYear      = 6        // months
	longestMonths = 100 * 12 // past this, the last forward rate holds
)

// Point is the coupon, paid semi-annually, of a bond of that term which is worth par.
// Under six months it is a bill's bond-equivalent yield.
type Point struct {
	Months int
	Yield  float64
}

// Settings are what a curve needs besides its yields.
type Settings struct {
	// Settlement is the date that the curve discounts to. Bonds priced on it must settle on the same date.
	Settlement dates.Date
	// Volatility is the short rate's, lognormal. It may be 0, for none, unless a bond has options.
	Volatility float64
	// Displacement makes the short rate plus this much lognormal, so that a tree can hold rates down to
	// its negative. Volatility is then that of the displaced rate.
	Displacement float64
	// IsReal marks a curve of real yields, which prices linkers and nothing else.
	IsReal bool
}

// Curve is one day's par curve. Build it once and share it: it is safe for concurrent use, and keeps each
// shifted curve and tree from the first bond that needs it.
type Curve struct {
	settings  Settings
	points    []Point // by term
	base      *scenario
	scenarios sync.Map // shift to *scenario
}

// New bootstraps a curve from points in any order. Par yields are linear between points and flat beyond them.
func New(points []Point, settings Settings) (*Curve, error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	if len(points) == 0 {
		return nil, errors.New("the curve has no points")
	}
	points = slices.SortedFunc(slices.Values(points), func(a, b Point) int { return cmp.Compare(a.Months, b.Months) })
	for i, p := range points {
		switch {
		case p.Months < 1 || p.Months > longestMonths:
			return nil, fmt.Errorf("a term of %d months must be from 1 to %d", p.Months, longestMonths)
		case !isPositive(p.Yield + 100):
			return nil, fmt.Errorf("par yield %v%% at %d months must be a number above -100%%", p.Yield, p.Months)
		case i > 0 && points[i-1].Months == p.Months:
			return nil, fmt.Errorf("the curve has two points at %d months", p.Months)
		}
	}
	c := &Curve{settings: settings, points: points}
	c.base = c.scenario(shift{})
	if c.base.failure != nil {
		return nil, c.base.failure
	}
	return c, nil
}

func (s Settings) validate() error {
	switch {
	case s.Settlement.IsZero():
		return errors.New("the curve's settlement date is missing")
	case !(s.Volatility >= 0 && s.Volatility <= 200):
		return fmt.Errorf("volatility %v%% must be from 0%% to 200%%", s.Volatility)
	case !(s.Displacement >= 0 && s.Displacement <= 100):
		return fmt.Errorf("displacement %v%% must be from 0%% to 100%%", s.Displacement)
	}
	return nil
}

// Settlement returns the date that the curve discounts to.
func (c *Curve) Settlement() dates.Date { return c.settings.Settlement }

// Points returns the par yields, shortest first.
func (c *Curve) Points() []Point { return slices.Clone(c.points) }

// Discount returns the value at settlement of 1 paid on a date, which is 1 for a date that is not later.
func (c *Curve) Discount(date dates.Date) float64 {
	return math.Exp(c.base.logDiscount(c.daysTo(date)))
}

// Spot returns the zero-coupon rate to a date, compounded semi-annually; up to settlement, the first day's.
func (c *Curve) Spot(date dates.Date) float64 {
	return 200 * (c.base.growth(max(1, c.daysTo(date))) - 1)
}

// ParYield returns the par yield of a bond that matures on a date.
func (c *Curve) ParYield(maturity dates.Date) float64 {
	settle := c.Settlement()
	months := maturity.Month().Sub(settle.Month())
	if settle.AddMonths(months) > maturity {
		months--
	}
	from, to := settle.AddMonths(months), settle.AddMonths(months+1)
	return interpolate(c.points, float64(months)+float64(maturity.Sub(from))/float64(to.Sub(from)))
}

// Breakeven returns the inflation that a linker's real yield implies: this nominal curve's par yield at
// the linker's maturity, less that yield.
func (c *Curve) Breakeven(maturity dates.Date, realYield float64) float64 {
	return c.ParYield(maturity) - realYield
}

func (c *Curve) daysTo(date dates.Date) int { return date.Sub(c.Settlement()) }

func interpolate(points []Point, months float64) float64 {
	i, _ := slices.BinarySearchFunc(points, months, func(p Point, m float64) int { return cmp.Compare(float64(p.Months), m) })
	if i == 0 || i == len(points) {
		return points[max(0, i-1)].Yield
	}
	from, to := points[i-1], points[i]
	return from.Yield + (to.Yield-from.Yield)*(months-float64(from.Months))/float64(to.Months-from.Months)
}

// isPositive is false for NaN and infinity.
func isPositive(x float64) bool { return x > 0 && x <= math.MaxFloat64 }
