package bond

import (
	"math"
	"testing"
)

// These values are published worked examples and market tie-outs, held to the digits that were printed.

func TestAccruedOnMonthEndTreasury(t *testing.T) {
	b := build(t, semiAnnual(4.25, ActualActual, "2024-06-30", "2031-06-30"))
	near(t, "accrued", accrued(t, b, day("2024-08-29")), 0.692935, 5e-7)
}

func TestMonthEndMaturityGivesRegularFirstCoupon(t *testing.T) {
	terms := semiAnnual(1.875, ActualActual, "2017-09-30", "2022-09-30")
	for _, firstCoupon := range []string{"2018-03-31", ""} {
		terms.FirstCoupon = day(firstCoupon)
		got := build(t, terms).Coupons(0, day("2018-09-29"))
		if want := (Payment{day("2018-03-31"), 0.9375}); len(got) != 1 || got[0] != want {
			t.Errorf("first coupon date %q: got %v, want %v", firstCoupon, got, want)
		}
	}
}

func TestTimeLeftIsPeriodLessAccrued(t *testing.T) {
	b, settle := build(t, semiAnnual(1.75, Thirty360, "2014-08-25", "2017-08-25")), day("2016-08-31")
	near(t, "days left", 360*b.YearsTo(settle, day("2017-02-25")), 174, 1e-9)
	near(t, "yield", analyse(t, b, settle, 100).Yield, 1.749874, 5e-7)
}

func TestLongFirstPeriodOnMonthEnds(t *testing.T) {
	terms := semiAnnual(1, ActualActual, "2017-01-17", "2026-02-28")
	terms.FirstCoupon = day("2017-08-31")
	b := build(t, terms)
	near(t, "years", b.YearsTo(terms.Dated, terms.FirstCoupon), 0.6160220994, 5e-11)
	near(t, "coupon", b.Coupons(0, terms.FirstCoupon)[0].Amount, 0.6160220994, 5e-11)
}

func TestShortLastPeriod(t *testing.T) {
	fromFirst := semiAnnual(1, ActualActual, "1999-01-30", "2000-06-30")
	fromLast := fromFirst
	fromFirst.FirstCoupon, fromLast.LastCoupon = day("1999-07-30"), day("2000-01-30")
	for _, terms := range []Terms{fromFirst, fromLast} {
		b := build(t, terms)
		near(t, "years", b.YearsTo(day("2000-01-30"), terms.Maturity), 152.0/364, 1e-15)
		near(t, "coupon", b.Coupons(day("2000-01-30"), terms.Maturity)[0].Amount, 152.0/364, 1e-15)
	}
}

func gilt2021() Terms {
	terms := semiAnnual(8, ActualActual, "1996-02-29", "2021-06-07")
	terms.ExDividendDays = 7
	return terms
}

func TestGiltGoesExDividend(t *testing.T) {
	b := build(t, gilt2021())
	near(t, "last day with the coupon", accrued(t, b, day("2013-05-29")), 3.8021978, 5e-8)
	near(t, "first day without it", accrued(t, b, day("2013-05-30")), -0.1758242, 5e-8)
}

func TestNewGiltWithShortFirstCoupon(t *testing.T) {
	terms := semiAnnual(0.875, ActualActual, "2019-06-19", "2029-10-22")
	terms.ExDividendDays = 7
	a := analyse(t, build(t, terms), day("2019-06-20"), 99.3)
	near(t, "yield", a.Yield, 0.946254, 5e-7)
	near(t, "modified duration", a.Modified, 9.858415, 5e-7)
}

func TestDollarBondOfApril2013(t *testing.T) {
	b := build(t, semiAnnual(4.875, Thirty360, "2012-01-24", "2022-01-24"))
	for _, c := range []struct {
		settle                string
		price, accrued, yield float64
	}{{"2013-04-01", 110.5, 0.907, 3.481}, {"2013-05-01", 114, 1.314, 3.037}} {
		near(t, "accrued", accrued(t, b, day(c.settle)), c.accrued, 5e-4)
		near(t, "yield", analyse(t, b, day(c.settle), c.price).Yield, c.yield, 5e-4)
	}
	hedgeRatio := math.Pow(1+analyse(t, b, day("2013-04-01"), 110.5).Yield/200, 1.0/6)
	near(t, "hedge ratio", hedgeRatio, 1.00288, 5e-6)
}
