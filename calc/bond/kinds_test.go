package bond

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"monthend/calc/dates"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func london() *dates.Calendar { return must(calendars.Get(dates.UK)) }

func sixPercent() Terms { return semiAnnual(6, Thirty360, "2020-01-15", "2030-01-15") }

func TestFloaterNeedsTheFixingOfItsOwnDate(t *testing.T) {
	terms := sixPercent()
	terms.Floating = &Floating{Reference: "REF", Margin: 0.5, FixingDays: 2}
	market := must(NewMarket(day("2024-01-12"), []Fixing{
		{"REF", day("2023-07-12"), 9}, {"REF", day("2024-01-11"), 4}, {"REF", day("2024-01-15"), 9},
	}, nil))
	b, reset := must(market.Bond(terms, london())), day("2024-01-15")
	f := must(b.AnalyseFloater(reset, 100))
	near(t, "discount margin at par on a reset date", f.DiscountMargin, 0.5, 1e-10)
	near(t, "duration", analyse(t, b, reset, 100).Macaulay, 0.5, 1e-12)
	near(t, "coupon rate", must(b.CouponRate(reset)), 4.5, 0)
	if s := must(b.Schedule(reset)); s.NextReset != day("2024-07-15") || s.ResetMonths != 6 {
		t.Errorf("resets on %s and every %d months", s.NextReset, s.ResetMonths)
	}

	early := reset - 2
	for name, err := range map[string]error{
		"Accrued": second(b.Accrued(early)), "Analyse": second(b.Analyse(early, 100)),
		"Received": second(b.Received(early, reset)), "Proceeds": second(b.Proceeds(Option{early, 100})),
		"Schedule": second(b.Schedule(early)), "CouponRate": second(b.CouponRate(early)),
		"CleanPrice": second(b.CleanPrice(early, 4)), "AnalyseFloater": second(b.AnalyseFloater(early, 100)),
	} {
		if missing, ok := errors.AsType[*MissingFixingError](err); !ok || *missing != (MissingFixingError{"REF", day("2023-07-13")}) {
			t.Errorf("%s: got error %v", name, err)
		}
	}
	terms.Floating.Margin = -5
	near(t, "floored coupon", must(must(market.Bond(terms, london())).CouponRate(reset)), 0, 0)
}

func second[T any](_ T, err error) error { return err }

func TestLinkerPaysAtEachDatesRatio(t *testing.T) {
	terms := sixPercent()
	terms.Inflation = &Inflation{Index: "CPI", BaseCPI: 200, ParFloor: true}
	month := func(text string) dates.Month { return must(dates.ParseMonth(text)) }
	b := must(must(NewMarket(day("2030-01-31"), nil, []CPI{
		{"CPI", month("2029-04"), 220}, {"CPI", month("2029-05"), 251},
		{"CPI", month("2029-10"), 180}, {"CPI", month("2029-11"), 180},
	})).Bond(terms, nil))
	paid := must(b.Received(day("2029-07-01"), day("2030-02-01")))
	near(t, "July's coupon", paid[0].Interest, 3*234.0/200, 1e-12)
	near(t, "the last coupon", paid[1].Interest, 3*0.9, 1e-12)
	near(t, "floored principal", paid[1].Principal, 100, 0)
	near(t, "clean price", must(b.CleanFromDirty(day("2029-07-16"), 1.175*(98+6.0/360))), 98, 1e-12)
	near(t, "the 1st needs one month", must(b.IndexRatio(day("2029-08-01"))), 1.255, 1e-15)
	_, err := b.IndexRatio(day("2029-08-02"))
	if missing, ok := errors.AsType[*MissingCPIError](err); !ok || missing.Month != month("2029-06") {
		t.Errorf("got error %v", err)
	}
}

func TestSinkingBondIsASumOfBullets(t *testing.T) {
	terms := sixPercent()
	terms.Sinking = []Repayment{{day("2028-01-15"), 20}, {day("2022-01-15"), 50}}
	terms.Calls = []Option{{day("2028-01-15"), 101}, {day("2029-03-15"), 100}}
	terms.ExDividendDays = 7
	b := build(t, terms)
	early, late := terms, terms
	early.Sinking, early.Calls, early.Maturity, late.Sinking = nil, nil, day("2028-01-15"), nil
	for _, settle := range []dates.Date{day("2024-03-01"), day("2028-01-12")} {
		for _, workout := range []dates.Date{terms.Calls[0].Date, terms.Calls[1].Date, terms.Maturity} {
			want := 0.4*cleanPrice(t, build(t, early), settle, 4) + 0.6*must(build(t, late).CleanPriceTo(settle, workout, 4))
			near(t, "price to "+workout.String(), must(b.CleanPriceTo(settle, workout, 4)), want, 1e-10)
		}
	}
	near(t, "factor", b.Factor(day("2028-01-15")), 0.3, 1e-15)
	near(t, "repaid", must(b.Received(day("2028-01-01"), day("2028-02-01")))[0].Principal, 40, 1e-12)
	s := must(b.Schedule(day("2028-01-12")))
	near(t, "ex-dividend flow", s.Flows[0].Amount, 40, 1e-12)
	near(t, "call with interest", s.Calls[1].Amount, 0.6*101, 1e-12)
}

func TestPayInKindGrowsAndDoesNotAccrue(t *testing.T) {
	terms := sixPercent()
	terms.PayInKind = true
	b := build(t, terms)
	near(t, "accrued", accrued(t, b, day("2024-04-15")), 0, 0)
	near(t, "yield at par", analyse(t, b, day("2024-01-15"), 100).Yield, 6, 1e-10)
	near(t, "factor", b.Factor(day("2021-01-15")), 1.03*1.03, 1e-15)
	paid := must(b.Received(day("2024-01-01"), day("2024-02-01")))[0]
	near(t, "paid in kind", paid.InKind, 3, 1e-12)
	near(t, "paid in cash", paid.Interest+paid.Principal, 0, 0)
}

func TestTaxExemptYieldFollowsTheCallPrice(t *testing.T) {
	terms := sixPercent()
	call, settle := day("2026-01-15"), day("2024-01-15")
	terms.Calls, terms.TaxExempt = []Option{{call, 102}}, true
	b := build(t, terms)
	for price, want := range map[float64]dates.Date{95: terms.Maturity, 102: terms.Maturity, 102.01: call, 110: call} {
		a := analyse(t, b, settle, price)
		if a.Worst != want {
			t.Errorf("at %v the yield is to %s, want %s", price, a.Worst, want)
		}
		near(t, "price to the workout date", must(b.CleanPriceTo(settle, a.Worst, a.Yield)), price, 1e-9)
		near(t, "yield of the price", analyse(t, b, settle, cleanPrice(t, b, settle, a.Yield)).Yield, a.Yield, 1e-9)
	}
}

func TestPutsLeaveTheYieldAndConversionEndsTheOptions(t *testing.T) {
	terms, settle := sixPercent(), day("2024-01-15")
	terms.Puts = []Option{{day("2029-01-15"), 100}, {day("2026-01-15"), 99}, {settle, 100}}
	if analyse(t, build(t, terms), settle, 90) != analyse(t, build(t, sixPercent()), settle, 90) {
		t.Error("puts changed the yield measures")
	}
	terms.Conversion = day("2028-01-15")
	if got := must(build(t, terms).Schedule(settle)).Puts; !slices.Equal(got, []Payment{{day("2026-01-15"), 99}}) || terms.End() != terms.Conversion {
		t.Errorf("puts = %v, ending on %s", got, terms.End())
	}
}

func TestBadFeaturesAreNamed(t *testing.T) {
	date := day("2025-01-15")
	for want, spoil := range map[string]func(*Terms){
		`step on "2025-01-16"`:      func(s *Terms) { s.Steps = []Step{{date + 1, 5}} },
		"coupon -1 from":            func(s *Terms) { s.Steps = []Step{{date, -1}} },
		"two coupon steps":          func(s *Terms) { s.Steps = []Step{{date, 1}, {date, 2}} },
		`repayment on "2025-01-16"`: func(s *Terms) { s.Sinking = []Repayment{{date + 1, 5}} },
		"repayment of 0%":           func(s *Terms) { s.Sinking = []Repayment{{date, 0}} },
		"add up to 110%":            func(s *Terms) { s.Sinking = []Repayment{{date, 50}, {s.Maturity, 60}} },
		"leave no principal":        func(s *Terms) { s.Sinking = []Repayment{{date, 100}} },
		"put price 0":               func(s *Terms) { s.Puts = []Option{{date, 0}} },
		"above that day's call":     func(s *Terms) { s.Puts, s.Calls = []Option{{date, 101}}, []Option{{date, 100}} },
		"conversion date":           func(s *Terms) { s.Conversion = s.Maturity + 1 },
		"name its reference":        func(s *Terms) { s.Floating = &Floating{} },
		"margin NaN":                func(s *Terms) { s.Floating = &Floating{"REF", math.NaN(), 0} },
		"name its price index":      func(s *Terms) { s.Inflation = &Inflation{} },
		"needs a market":            func(s *Terms) { s.Inflation = &Inflation{Index: "CPI"} },
		"pay-in-kind bond cannot":   func(s *Terms) { s.PayInKind, s.ExDividendDays = true, 7 },
		"does not cover 2100-01-01": func(s *Terms) { s.DayCount, s.Maturity = Business252, day("2101-01-15") },
	} {
		terms := sixPercent()
		spoil(&terms)
		if _, err := New(terms, london()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}
