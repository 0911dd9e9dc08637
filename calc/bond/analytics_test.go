package bond

import (
	"math"
	"testing"
)

func TestMeasuresOfParBond(t *testing.T) {
	// At par on a coupon date, the yield is the coupon and modified duration is the annuity factor.
	terms := semiAnnual(6, Thirty360, "2020-01-15", "2034-01-15")
	a := analyse(t, build(t, terms), day("2024-01-15"), 100)
	modified := (1 - math.Pow(1.03, -20)) / 0.06
	near(t, "yield", a.Yield, 6, 1e-11)
	near(t, "yield to maturity", a.YieldToMaturity, 6, 1e-11)
	near(t, "ISMA yield", a.ISMAYield, 6.09, 1e-11)
	near(t, "modified duration", a.Modified, modified, 1e-11)
	near(t, "Macaulay duration", a.Macaulay, modified*1.03, 1e-11)
	near(t, "ISMA duration", a.ISMADuration, modified*1.03/1.0609, 1e-11)
	near(t, "DV01", a.DV01, modified/100, 1e-11)
	near(t, "current yield", a.CurrentYield, 6, 1e-11)
	near(t, "average life", a.AverageLife, 10, 1e-11)
	near(t, "current yield at 80", analyse(t, build(t, terms), day("2024-03-01"), 80).CurrentYield, 7.5, 1e-11)
}

func TestAnnualBondYieldsSemiAnnually(t *testing.T) {
	terms := semiAnnual(10.25, ThirtyE360, "2020-01-15", "2030-01-15")
	terms.Frequency = 1
	a := analyse(t, build(t, terms), day("2024-01-15"), 100)
	near(t, "yield", a.Yield, 10, 1e-11)
	near(t, "ISMA yield", a.ISMAYield, 10.25, 1e-11)
}

// singleYield is the yield of one payment.
func singleYield(dirtyPrice, payment, years float64) float64 {
	return 200 * (math.Pow(payment/dirtyPrice, 1/(2*years)) - 1)
}

func TestZeroCouponCountsNotionalPeriods(t *testing.T) {
	terms := Terms{DayCount: ActualActual, Dated: day("2024-03-10"), Maturity: day("2054-06-15")}
	b := build(t, terms)
	for settle, years := range map[string]float64{
		"2024-05-01": 30 + 45.0/183/2,
		"2023-12-01": 30.5 + 14.0/183/2, // two notional periods before the first one ends
	} {
		for _, price := range []float64{0.001, 25, 100, 180} {
			a := analyse(t, b, day(settle), price)
			near(t, "yield", a.Yield, singleYield(price, 100, years), 1e-11)
			near(t, "Macaulay duration", a.Macaulay, years, 1e-12)
		}
	}
}

func TestDaysFromMaturity(t *testing.T) {
	b := build(t, semiAnnual(3.6, Thirty360, "2020-01-15", "2025-01-15"))
	for _, price := range []float64{20, 90, 99.99, 100, 100.5, 110, 150} {
		want := singleYield(price+1.79, 101.8, 1.0/360)
		near(t, "yield", analyse(t, b, day("2025-01-14"), price).Yield, want, 1e-10*math.Abs(want))
	}
}

func TestFinalCouponIsTheSellersWhenExDividend(t *testing.T) {
	a := analyse(t, build(t, gilt2021()), day("2021-06-01"), 100.1)
	near(t, "yield", a.Yield, singleYield(100.1-4*6.0/182, 100, 6.0/364), 1e-10)
}

func callable(calls ...Option) Terms {
	terms := semiAnnual(7.2, Thirty360, "2020-04-01", "2030-04-01") // 0.02 a day
	terms.Calls = calls
	return terms
}

func TestWorstDate(t *testing.T) {
	b := build(t, callable(Option{day("2027-04-01"), 100}, Option{day("2025-04-01"), 104}))
	for _, c := range []struct {
		settle string
		price  float64
		want   string
	}{
		{"2024-04-01", 95, "2030-04-01"}, {"2024-04-01", 102, "2027-04-01"}, {"2024-04-01", 115, "2025-04-01"},
		{"2024-04-01", 100, "2030-04-01"}, // a tie goes to maturity
		{"2025-03-30", 115, "2025-04-01"}, {"2025-04-01", 115, "2027-04-01"}, {"2027-04-01", 115, "2030-04-01"},
	} {
		if got := analyse(t, b, day(c.settle), c.price).Worst; got != day(c.want) {
			t.Errorf("at %v on %s: worst date %s, want %s", c.price, c.settle, got, c.want)
		}
	}
}

func TestCallBetweenCouponsPaysInterest(t *testing.T) {
	terms := callable(Option{day("2024-09-27"), 101})
	a := analyse(t, build(t, terms), day("2024-05-01"), 103)
	near(t, "yield", a.Yield, singleYield(103+30*0.02, 101+176*0.02, 146.0/360), 1e-11)
	near(t, "Macaulay duration", a.Macaulay, 146.0/360, 1e-14)
	near(t, "average life", a.AverageLife, 5+11.0/12, 1e-14)

	// Ex-dividend, the buyer earns only the interest from settlement to the call.
	terms.ExDividendDays = 7
	a = analyse(t, build(t, terms), day("2024-09-24"), 101.1)
	near(t, "ex-dividend yield", a.Yield, singleYield(101.1-7*0.02, 101-4*0.02, 3.0/360), 1e-10)
}

func TestNoTimeLeft(t *testing.T) {
	toMaturity := analyse(t, build(t, callable()), day("2030-03-31"), 90)
	if want := (Analytics{CurrentYield: toMaturity.CurrentYield, Worst: day("2030-04-01")}); toMaturity != want {
		t.Errorf("to maturity: got %+v, want %+v", toMaturity, want)
	}

	b, settle := build(t, callable(Option{day("2025-04-01"), 100})), day("2025-03-31")
	if a := analyse(t, b, settle, 101); a.Yield != 0 || a.Modified != 0 || a.Worst != day("2025-04-01") {
		t.Errorf("above the call price: got %+v, want zeros to the call", a)
	}
	if got, want := analyse(t, b, settle, 90), analyse(t, build(t, callable()), settle, 90); got != want {
		t.Errorf("below the call price: got %+v, want %+v", got, want)
	}
	// A coupon that is due in no time is worth its amount.
	near(t, "yield at par", analyse(t, b, settle, 100).Yield, 7.2, 1e-11)
}

func TestImpossiblePricesAndYieldsAreErrors(t *testing.T) {
	b := build(t, gilt2021())
	for _, c := range []struct {
		settle string
		price  float64
	}{
		{"2013-01-01", 0}, {"2013-01-01", -1}, {"2013-01-01", math.NaN()}, {"2013-01-01", math.Inf(1)},
		{"2013-05-30", 0.17}, // less than the negative accrued interest
		{"2021-06-06", 1},    // the yield overflows
		{"2021-06-07", 100}, {"2022-01-01", 100},
	} {
		if a, err := b.Analyse(day(c.settle), c.price); err == nil {
			t.Errorf("at %v on %s: got %+v, want an error", c.price, c.settle, a)
		}
	}
	for _, yield := range []float64{-200, -300, math.NaN(), math.Inf(1), 1e12} {
		if price, err := b.CleanPrice(day("2013-01-01"), yield); err == nil {
			t.Errorf("at %v%%: got %v, want an error", yield, price)
		}
	}
}

// BenchmarkValueBond lays out and values a bond that has ten years left.
func BenchmarkValueBond(b *testing.B) {
	gilt := semiAnnual(4.25, ActualActual, "2019-03-12", "2034-06-07")
	gilt.ExDividendDays = 7
	corporate := semiAnnual(4.25, Thirty360, "2019-03-12", "2034-06-07")
	withCalls := corporate
	withCalls.Calls = []Option{{day("2027-06-07"), 102}, {day("2028-06-07"), 101}, {day("2029-06-07"), 100}}
	settle := day("2024-05-01")
	london := build(b, gilt).calendar
	for name, terms := range map[string]Terms{
		"gilt": gilt, "corporate": corporate, "callable": withCalls,
		"actual days": semiAnnual(4.25, Actual365Fixed, "2019-03-12", "2034-06-07"),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				bond, err := New(terms, london)
				if err == nil {
					_, err = bond.Accrued(settle)
				}
				if err == nil {
					_, err = bond.Analyse(settle, 97.5)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
