package curve

import (
	"math"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

var settle = dates.MustParse("2024-05-01")

// shapes are the curves of testdata/quantlib.py.
var shapes = map[string][]float64{
	"inverted": {5.4, 5.2, 5.0, 4.85, 4.7, 4.7, 4.65, 4.9, 4.8},
	"steep":    {1.0, 1.2, 1.6, 1.9, 2.4, 2.8, 3.1, 3.6, 3.8},
	"high":     {8.0, 8.2, 8.5, 8.7, 9.0, 9.1, 9.2, 9.3, 9.3},
	"negative": {-0.7, -0.7, -0.65, -0.6, -0.5, -0.3, 0.0, 0.2, 0.3},
}

func pointsOf(shape string) (points []Point) {
	for i, months := range []int{6, 12, 24, 36, 60, 84, 120, 240, 360} {
		points = append(points, Point{months, shapes[shape][i]})
	}
	return points
}

func curveOf(shape string, volatility float64) *Curve {
	return must(New(pointsOf(shape), Settings{Settlement: settle, Volatility: volatility}))
}

func bullet(coupon float64, months int) bond.Terms {
	return bond.Terms{Coupon: coupon, Frequency: 2, DayCount: bond.ActualActual, Dated: settle.AddMonths(-24), Maturity: settle.AddMonths(months)}
}

// callable can be called at par on each coupon date from firstCall months on.
func callable(coupon float64, firstCall, months int) bond.Terms {
	terms := bullet(coupon, months)
	for m := months - 6; m >= firstCall; m -= 6 {
		terms.Calls = append(terms.Calls, bond.Option{Date: settle.AddMonths(m), Price: 100})
	}
	return terms
}

func scheduleOf(terms bond.Terms) bond.Schedule {
	return must(must(bond.New(terms, nil)).Schedule(settle))
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func second[T any](_ T, err error) error { return err }

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}
