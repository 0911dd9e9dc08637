package bond

import (
	"math"
	"testing"

	"monthend/calc/dates"
)

// day reads a date, or "" for none.
func day(text string) dates.Date {
	if text == "" {
		return 0
	}
	return dates.MustParse(text)
}

var calendars = dates.NewCalendars(nil)

// build makes a bond that goes ex-dividend on the UK calendar.
func build(t testing.TB, terms Terms) *Bond {
	t.Helper()
	london, err := calendars.Get(dates.UK)
	if err != nil {
		t.Fatal(err)
	}
	b, err := New(terms, london)
	if err != nil {
		t.Fatalf("%+v: %v", terms, err)
	}
	return b
}

func semiAnnual(coupon float64, dayCount DayCount, dated, maturity string) Terms {
	return Terms{Coupon: coupon, Frequency: 2, DayCount: dayCount, Dated: day(dated), Maturity: day(maturity)}
}

func accrued(t testing.TB, b *Bond, settle dates.Date) float64 {
	t.Helper()
	interest, err := b.Accrued(settle)
	if err != nil {
		t.Fatal(err)
	}
	return interest
}

func analyse(t testing.TB, b *Bond, settle dates.Date, price float64) Analytics {
	t.Helper()
	a, err := b.Analyse(settle, price)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func cleanPrice(t testing.TB, b *Bond, settle dates.Date, yield float64) float64 {
	t.Helper()
	price, err := b.CleanPrice(settle, yield)
	if err != nil {
		t.Fatal(err)
	}
	return price
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if math.IsNaN(got) || math.Abs(got-want) > tolerance {
		t.Errorf("%s = %.12g, want %.12g", what, got, want)
	}
}
