package bond

import (
	"strings"
	"testing"

	"monthend/calc/dates"
)

func TestCouponDates(t *testing.T) {
	for name, c := range map[string]struct{ dated, first, last, maturity, want string }{
		"month-ends":            {"2023-02-28", "", "", "2025-02-28", "2023-08-31 2024-02-29 2024-08-31 2025-02-28"},
		"the 30th keeps":        {"2023-02-28", "", "", "2024-08-30", "2023-08-30 2024-02-29 2024-08-30"},
		"short first":           {"2023-06-14", "", "", "2024-06-15", "2023-06-15 2023-12-15 2024-06-15"},
		"long first":            {"2023-06-14", "2023-12-15", "", "2024-06-15", "2023-12-15 2024-06-15"},
		"interest at maturity":  {"2023-01-10", "2024-06-15", "", "2024-06-15", "2024-06-15"},
		"short last":            {"2023-01-10", "2023-07-10", "", "2024-03-01", "2023-07-10 2024-01-10 2024-03-01"},
		"long last":             {"2023-01-10", "", "2023-07-10", "2024-03-01", "2023-07-10 2024-03-01"},
		"first overrules ends":  {"2023-06-30", "2023-12-30", "", "2025-06-30", "2023-12-30 2024-06-30 2024-12-30 2025-06-30"},
		"last in a short month": {"2023-02-28", "2023-08-30", "2024-02-29", "2024-05-01", "2023-08-30 2024-02-29 2024-05-01"},
	} {
		terms := semiAnnual(5, ActualActual, c.dated, c.maturity)
		terms.FirstCoupon, terms.LastCoupon = day(c.first), day(c.last)
		var got []string
		for _, coupon := range build(t, terms).Coupons(0, day("2099-12-31")) {
			got = append(got, coupon.Date.String())
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%s: got %v, want %s", name, got, c.want)
		}
	}
}

func TestCouponsBelongToTheLaterBound(t *testing.T) {
	b := build(t, semiAnnual(5, Thirty360, "2020-05-01", "2030-05-01"))
	for _, c := range []struct {
		after, through string
		want           int
	}{
		{"2024-04-01", "2024-04-30", 0}, {"2024-04-01", "2024-05-01", 1},
		{"2024-04-30", "2024-06-01", 1}, {"2024-05-01", "2024-06-01", 0},
		{"2020-04-01", "2020-05-01", 0}, {"2030-04-01", "2030-05-01", 1}, {"2030-05-01", "2031-05-01", 0},
	} {
		if got := b.Coupons(day(c.after), day(c.through)); len(got) != c.want {
			t.Errorf("after %s through %s: got %v, want %d", c.after, c.through, got, c.want)
		}
	}
}

func TestAccruedOnBothSidesOfEachBoundary(t *testing.T) {
	b := build(t, semiAnnual(3.6, Thirty360, "2020-03-10", "2022-07-15")) // 0.01 a day
	for settle, days := range map[string]float64{
		"2020-03-09": 0, "2020-03-10": 0, "2020-03-11": 1,
		"2020-07-14": 124, "2020-07-15": 0, "2020-07-16": 1,
		"2022-07-14": 179, "2022-07-15": 0, "2022-07-16": 0,
	} {
		near(t, "accrued on "+settle, accrued(t, b, day(settle)), days/100, 1e-14)
		near(t, "interest to "+settle, b.InterestTo(day(settle)), days/100, 1e-14)
	}
}

func TestLongPeriodsAccrueByNotionalPeriod(t *testing.T) {
	terms := semiAnnual(2, ActualActual, "2023-01-17", "2024-12-10")
	terms.FirstCoupon, terms.LastCoupon = day("2023-08-31"), day("2024-02-29")
	b := build(t, terms)
	for settle, want := range map[string]float64{
		"2023-02-28": 42.0 / 181, "2023-03-01": 42.0/181 + 1.0/184, "2024-08-31": 1, "2024-09-01": 1 + 1.0/181,
	} {
		near(t, "accrued on "+settle, accrued(t, b, day(settle)), want, 1e-14)
	}
	near(t, "last coupon", b.Coupons(terms.LastCoupon, terms.Maturity)[0].Amount, 1+101.0/181, 1e-14)
}

// Every month of a 30/360 bond holds 30 days' interest, February too.
func TestFebruaryCoupons(t *testing.T) {
	for count, days := range map[DayCount][2]float64{Thirty360US: {180, 180}, ThirtyE360: {178, 182}, Thirty360: {178, 183}} {
		b := build(t, semiAnnual(3.6, count, "2022-08-31", "2023-08-31"))
		coupons := b.Coupons(0, day("2023-08-31"))
		near(t, count.String()+" February coupon", coupons[0].Amount, days[0]/100, 1e-14)
		near(t, count.String()+" August coupon", coupons[1].Amount, days[1]/100, 1e-14)
		earned := accrued(t, b, day("2023-03-01")) - accrued(t, b, day("2023-02-01")) + coupons[0].Amount
		near(t, count.String()+" interest in February", earned, 0.30, 1e-14)
	}
}

func TestExDividendPeriod(t *testing.T) {
	b := build(t, gilt2021())
	for settle, owedOn := range map[string]string{
		"2013-05-29": "", "2013-05-30": "2013-06-07", "2013-06-06": "2013-06-07", "2013-06-07": "",
		// The coupon is on a Sunday, and the seventh business day before it a Thursday.
		"2015-05-28": "", "2015-05-29": "2015-06-07",
		// The count skips the two jubilee holidays and ends on a Friday.
		"2012-05-25": "", "2012-05-26": "2012-06-07",
		"2021-06-06": "2021-06-07", "2021-06-07": "",
	} {
		want := Payment{}
		if owedOn != "" {
			want = Payment{day(owedOn), 4}
		}
		owed, ex, err := b.ExDividend(day(settle))
		if err != nil || owed != want || ex != (owedOn != "") {
			t.Errorf("on %s: got %v, %t, %v; want %v", settle, owed, ex, err, want)
		}
		near(t, "accrued on "+settle, accrued(t, b, day(settle)), b.InterestTo(day(settle))-want.Amount, 1e-14)
	}
}

func TestNoExDividendWithoutInterest(t *testing.T) {
	unissued, zero := gilt2021(), gilt2021()
	unissued.Dated, zero.Coupon = day("2013-06-05"), 0
	for _, terms := range []Terms{unissued, zero} {
		b, settle := build(t, terms), day("2013-06-04")
		if _, ex, err := b.ExDividend(settle); ex || err != nil || accrued(t, b, settle) != 0 {
			t.Errorf("%+v: ex-dividend %t, %v", terms, ex, err)
		}
	}
	if got := build(t, zero).Coupons(0, zero.Maturity); len(got) != 0 {
		t.Errorf("a zero-coupon bond pays %v", got)
	}
}

func TestExDividendNeedsTheCalendarOnlyNearSettlement(t *testing.T) {
	only2024, err := dates.NewCalendars([]dates.Holiday{{Calendar: "HK", Date: day("2024-10-01")}}).Get("HK")
	if err != nil {
		t.Fatal(err)
	}
	terms := semiAnnual(3.6, Thirty360, "2020-03-01", "2030-03-01")
	terms.ExDividendDays = 7
	b, err := New(terms, only2024)
	if err != nil {
		t.Fatal(err)
	}
	near(t, "accrued", accrued(t, b, day("2024-12-01")), 0.9, 1e-14)
	settle := day("2025-02-25")
	_, accruedErr := b.Accrued(settle)
	_, _, exErr := b.ExDividend(settle)
	_, analyseErr := b.Analyse(settle, 100)
	_, priceErr := b.CleanPrice(settle, 3)
	for _, err := range []error{accruedErr, exErr, analyseErr, priceErr} {
		if err == nil || !strings.Contains(err.Error(), "load its holidays for 2025") {
			t.Errorf("got error %v, want one that asks for holidays", err)
		}
	}
}
