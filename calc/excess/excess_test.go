package excess

import (
	"fmt"
	"math"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/curve"
	"monthend/calc/dates"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10g, want %.10g", what, got, want)
	}
}

var start = dates.MustParse("2024-05-01")

func curveOn(settle dates.Date, yields ...float64) *curve.Curve {
	var points []curve.Point
	for i, months := range curve.StandardKeys.Months() {
		points = append(points, curve.Point{Months: months, Yield: yields[i]})
	}
	return must(curve.New(points, curve.Settings{Settlement: settle}))
}

// excessOf buys a bond at a spread on one curve and sells it at the same spread on the other.
func excessOf(begin, end *curve.Curve, coupon float64, months int, spread float64) float64 {
	b := must(bond.New(bond.Terms{
		Coupon: coupon, Frequency: 2, DayCount: bond.ActualActual, Dated: start.AddMonths(-12), Maturity: start.AddMonths(months),
	}, nil))
	bought, sold := must(b.Schedule(start)), must(b.Schedule(end.Settlement()))
	value := must(end.CleanPrice(sold, spread)) + sold.Accrued
	for _, r := range must(b.Received(start, end.Settlement())) {
		value += r.Interest
	}
	keyRates := must(begin.KeyRates(bought, spread, curve.Government, curve.StandardKeys))
	matched := must(must(NewReplica(begin, end, curve.StandardKeys)).Return(keyRates))
	return value/(must(begin.CleanPrice(bought, spread))+bought.Accrued) - 1 - matched
}

func TestTreasuryOnTheCurveHasNoExcessReturn(t *testing.T) {
	begin := curveOn(start, 4, 4.2, 4.3, 4.5, 4.7, 4.8)
	for _, days := range []int{0, 10, 31} {
		end := curveOn(start.AddDays(days), 4.1, 4.35, 4.5, 4.7, 4.85, 4.9)
		for _, months := range curve.StandardKeys.Months() {
			near(t, fmt.Sprint("par bond of ", months), excessOf(begin, end, begin.ParYield(start.AddMonths(months)), months, 0), 0, 1e-9)
		}
		// Between key rates, the match misses a little convexity and roll-down.
		for _, months := range []int{3, 13, 43, 85, 175, 301} {
			near(t, fmt.Sprint("3% bond of ", months), excessOf(begin, end, 3, months, 0), 0, 4e-4)
		}
	}
}

func TestSteadySpreadIsEarnedAsExcess(t *testing.T) {
	begin, end := curveOn(start, -0.6, -0.5, -0.4, -0.1, 0.2, 0.3), curveOn(start.AddMonths(1), -0.6, -0.45, -0.3, 0, 0.3, 0.4)
	near(t, "excess", excessOf(begin, end, 1, 60, 1.2), 0.012*31/365, 5e-5)
}

func TestNoDurationEarnsAboutCash(t *testing.T) {
	r := must(NewReplica(curveOn(start, 4, 4, 4, 4, 4, 4), curveOn(start.AddMonths(1), 4, 4, 4, 4, 4, 4), curve.YenKeys))
	near(t, "return", must(r.Return(make([]float64, 7))), 0.02*31/184, 5e-5)
	if _, err := r.Return(make([]float64, 6)); err == nil {
		t.Error("six durations were matched to seven key rates")
	}
}

func TestBuckets(t *testing.T) {
	b := must(NewBuckets([]Treasury{{"C", 5, 4.2, 0.05}, {"A", 3, 2, 0.01}, {"none", 0, 3, 9}, {"B", 1, 2.4, 0.03}, {"D", 1, 4.5, 0.07}}))
	for duration, want := range map[float64]float64{0: 0.015, 2.1: 0.015, 2.8: 0.015 + 0.035/3, 4.35: 0.06, 30: 0.07} {
		near(t, fmt.Sprint("return at ", duration), must(b.Return(duration)), want, 1e-14)
	}
	for _, bad := range [][]Treasury{nil, {{"A", 1, math.NaN(), 0}}, {{"A", -1, 1, 0}}} {
		if _, err := NewBuckets(bad); err == nil {
			t.Errorf("%v made buckets", bad)
		}
	}
}

func TestCompound(t *testing.T) {
	got := Compound(Period{0.10, 0.02}, Period{-0.05, 0.01})
	near(t, "total", got.Total, 0.045, 1e-15)
	near(t, "excess", got.Excess, 1.10*0.95-1.08*0.94, 1e-15)
}
