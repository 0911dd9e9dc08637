package bond

import (
	"math"
	"strings"
	"testing"
)

func TestBadTermsAreNamed(t *testing.T) {
	call := func(date string, price float64) Option { return Option{day(date), price} }
	for want, spoil := range map[string]func(*Terms){
		"coupon -1 must":                        func(s *Terms) { s.Coupon = -1 },
		"coupon NaN must":                       func(s *Terms) { s.Coupon = math.NaN() },
		"coupon +Inf must":                      func(s *Terms) { s.Coupon = math.Inf(1) },
		"frequency 0 is only":                   func(s *Terms) { s.Frequency = 0 },
		"frequency 5 must":                      func(s *Terms) { s.Frequency = 5 },
		"frequency 24 must":                     func(s *Terms) { s.Frequency = 24 },
		"frequency -2 must":                     func(s *Terms) { s.Frequency = -2 },
		"day count must":                        func(s *Terms) { s.DayCount = 0 },
		"day count must be ACT":                 func(s *Terms) { s.DayCount = Business252 + 1 },
		"ex-dividend days -1":                   func(s *Terms) { s.ExDividendDays = -1 },
		"ex-dividend days 91":                   func(s *Terms) { s.ExDividendDays = 91 },
		"needs a calendar":                      func(s *Terms) { s.ExDividendDays = 90 },
		"dated date is missing":                 func(s *Terms) { s.Dated = 0 },
		"maturity is missing":                   func(s *Terms) { s.Maturity = 0 },
		"maturity 2020-01-15 must be after":     func(s *Terms) { s.Maturity = s.Dated },
		"first coupon date 2020-01-15 must":     func(s *Terms) { s.FirstCoupon = s.Dated },
		"first coupon date 2030-01-16 is after": func(s *Terms) { s.FirstCoupon = s.Maturity + 1 },
		"last coupon date 2020-01-15 must":      func(s *Terms) { s.LastCoupon = s.Dated },
		"last coupon date 2030-01-15 must":      func(s *Terms) { s.LastCoupon = s.Maturity },
		"is before the first coupon":            func(s *Terms) { s.FirstCoupon, s.LastCoupon = day("2021-01-15"), day("2020-07-15") },
		"not a whole number":                    func(s *Terms) { s.FirstCoupon, s.LastCoupon = day("2020-07-15"), day("2029-08-15") },
		"call has no date":                      func(s *Terms) { s.Calls = []Option{call("", 100)} },
		"call date 2020-01-14 is before":        func(s *Terms) { s.Calls = []Option{call("2020-01-14", 100)} },
		"call date 2030-01-16 is after":         func(s *Terms) { s.Calls = []Option{call("2030-01-16", 100)} },
		"call price 0 on 2025-01-15":            func(s *Terms) { s.Calls = []Option{call("2025-01-15", 0)} },
		"2025-01-15 has two prices": func(s *Terms) {
			s.Calls = []Option{call("2025-01-15", 100), call("2026-01-15", 100), call("2025-01-15", 101)}
		},
	} {
		terms := semiAnnual(5, ActualActual, "2020-01-15", "2030-01-15")
		spoil(&terms)
		if _, err := New(terms, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got error %v, want one with %q", err, want)
		}
	}
}

func TestTermsAtTheirLimitsAreValid(t *testing.T) {
	terms := semiAnnual(5, ActualActual, "2020-01-15", "2020-01-16")
	terms.FirstCoupon = terms.Maturity
	terms.Calls = []Option{{terms.Maturity, 100}, {terms.Dated, 101}, {terms.Dated, 101}}
	coupons := build(t, terms).Coupons(0, terms.Maturity)
	near(t, "one day's coupon", coupons[0].Amount, 2.5/184, 1e-15)
	if terms.Calls[0].Date != terms.Maturity {
		t.Error("New reordered the caller's calls")
	}
}
