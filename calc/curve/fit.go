package curve

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"monthend/calc/bond"
)

// Quote is a treasury and its clean price.
type Quote struct {
	ID         string // for errors
	Schedule   bond.Schedule
	CleanPrice float64
}

const fewestMaturities = 4

// observation is a quote as the fit sees it.
type observation struct {
	flows      []event
	dirtyPrice float64
	weight     float64 // turns an error of price into one of yield
}

// Fit returns the curve that best prices treasuries without options, by Vasicek and Fong's exponential
// splines: least squares in yield, with the discount factor a cubic spline in exp(-decay x years).
// It needs four different maturities. Par yields are flat beyond the longest.
func Fit(quotes []Quote, settings Settings) (*Curve, error) {
	flat, err := New([]Point{{Months: halfYear}}, settings)
	if err != nil {
		return nil, err
	}
	observations, maturities := make([]observation, len(quotes)), make([]int, len(quotes))
	for i, q := range quotes {
		if observations[i], err = flat.observe(q); err != nil {
			return nil, fmt.Errorf("treasury %s: %w", q.ID, err)
		}
		maturities[i] = observations[i].flows[len(observations[i].flows)-1].day
	}
	slices.Sort(maturities)
	if maturities = slices.Compact(maturities); len(maturities) < fewestMaturities {
		return nil, fmt.Errorf("a fitted curve needs treasuries of %d different maturities, but there are %d", fewestMaturities, len(maturities))
	}
	// The decay is the forward rate that the spline tends to. The fit is not sensitive to it, so a scan will do.
	const lowestDecay, highestDecay, decayRatio = 0.005, 0.5, 1.15
	var best spline
	leastError := math.Inf(1)
	for decay := lowestDecay; decay < highestDecay; decay *= decayRatio {
		s := newSpline(decay, maturities)
		if squaredError := s.fit(observations); squaredError < leastError {
			best, leastError = s, squaredError
		}
	}
	if math.IsInf(leastError, 1) {
		return nil, errors.New("the treasuries are too alike to fit a curve")
	}
	points, err := best.parYields(flat, maturities[0], maturities[len(maturities)-1])
	if err != nil {
		return nil, err
	}
	return New(points, settings)
}

// observe takes a curve of zero rates, on which a bond's spread is its yield.
func (c *Curve) observe(q Quote) (observation, error) {
	s := q.Schedule
	if len(s.Calls)+len(s.Puts) > 0 || !s.NextReset.IsZero() {
		return observation{}, errors.New("a curve cannot be fitted to a bond that floats or has options")
	}
	cl, err := c.claim(s)
	if err != nil {
		return observation{}, err
	}
	a, err := c.Analyse(s, q.CleanPrice, Government)
	if err != nil {
		return observation{}, err
	}
	// In a bond's last weeks, a price's rounding is a large error of yield, which must not steer the curve.
	const shortestDuration = 0.25
	dirtyPrice := q.CleanPrice + s.Accrued
	return observation{flows: cl.flows, dirtyPrice: dirtyPrice, weight: 1 / (dirtyPrice * max(a.SpreadDuration, shortestDuration))}, nil
}

// spline is a discount function of u = exp(-decay x years): u, plus cubic terms that vanish at u = 0 and u = 1.
type spline struct {
	decay        float64
	knots        []float64 // in u
	coefficients []float64
}

// newSpline puts about as many maturities between each pair of knots.
func newSpline(decay float64, maturities []int) spline {
	const mostPieces = 8
	s := spline{decay: decay}
	pieces := min(int(math.Sqrt(float64(len(maturities)))), mostPieces)
	for i := 1; i < pieces; i++ {
		s.knots = append(s.knots, s.u(maturities[i*len(maturities)/pieces]))
	}
	return s
}

func (s spline) u(day int) float64 { return math.Exp(-s.decay * float64(day) / daysAYear) }

func (s spline) terms() int { return 2 + len(s.knots) }

func (s spline) term(i int, u float64) float64 {
	if i == 0 {
		return u*u - u
	}
	knot := 0.0
	if i > 1 {
		knot = s.knots[i-2]
	}
	past, whole := max(0, u-knot), 1-knot
	return past*past*past - u*whole*whole*whole
}

func (s spline) discount(day int) float64 {
	u := s.u(day)
	factor := u
	for i, coefficient := range s.coefficients {
		factor += coefficient * s.term(i, u)
	}
	return factor
}

// fit sets the coefficients and returns the sum of squared errors, or NaN if they are not determined.
func (s *spline) fit(observations []observation) float64 {
	columns, target := make([][]float64, s.terms()), make([]float64, len(observations))
	for i := range columns {
		columns[i] = make([]float64, len(observations))
	}
	for row, o := range observations {
		target[row] = o.weight * o.dirtyPrice
		for _, f := range o.flows {
			u := s.u(f.day)
			target[row] -= o.weight * f.amount * u
			for i := range columns {
				columns[i][row] += o.weight * f.amount * s.term(i, u)
			}
		}
	}
	var squaredError float64
	s.coefficients, squaredError = leastSquares(columns, target)
	return squaredError
}

// leastSquares uses modified Gram-Schmidt, and overwrites its arguments.
func leastSquares(columns [][]float64, target []float64) (solution []float64, squaredError float64) {
	n := len(columns)
	columns = append(columns, target)
	shares := make([][]float64, n) // of each later column that lies along this one
	for i := range n {
		shares[i] = make([]float64, n+1)
		length := dot(columns[i], columns[i])
		for j := i + 1; j <= n; j++ {
			shares[i][j] = dot(columns[i], columns[j]) / length
			for row, x := range columns[i] {
				columns[j][row] -= shares[i][j] * x
			}
		}
	}
	solution = make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		solution[i] = shares[i][n] - dot(shares[i][i+1:n], solution[i+1:])
	}
	return solution, dot(target, target)
}

func dot(a, b []float64) (sum float64) {
	for i := range a {
		sum += a[i] * b[i]
	}
	return sum
}

// parYields returns the points from which New gives back the spline's factors: monthly at first, and then
// half-yearly. It leaves out those before the shortest bond, where no price holds the spline in place.
func (s spline) parYields(c *Curve, shortestDay, longestDay int) ([]Point, error) {
	const monthlyUntil = 36
	var points []Point
	for months, annuity := 1, 0.0; months <= longestMonths; months++ {
		if months > monthlyUntil && months%halfYear != 0 {
			continue
		}
		day := c.daysIn(months)
		factor := s.discount(day)
		if !isPositive(factor) {
			return nil, fmt.Errorf("the treasuries' prices give a discount factor at %d months that is not above zero", months)
		}
		if day >= shortestDay {
			points = append(points, Point{Months: months, Yield: 200 * (1 - factor) / (annuity + factor*c.lastCouponShare(months))})
		}
		if day >= longestDay {
			break
		}
		if months%halfYear == 0 {
			annuity += factor
		}
	}
	return points, nil
}
