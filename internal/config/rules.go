package config

import (
	"math"

	"monthend/calc/index"
	"monthend/calc/rating"
)

// maxYears is beyond any bond's life, and keeps date arithmetic in range.
const maxYears = 1000

// readRules reads an [index.rules] table.
func readRules(v value) (index.Rules, bool) {
	var r index.Rules
	t, ok := subtable(v)
	if !ok {
		return r, false
	}
	optional(t, "currency", &r.Currency, list(currency))
	optional(t, "country", &r.Country, list(text))
	optional(t, "sector1", &r.Sector1, list(text))
	optional(t, "sector2", &r.Sector2, list(text))
	optional(t, "sector3", &r.Sector3, list(text))
	optional(t, "sector4", &r.Sector4, list(text))
	optional(t, "coupon_type", &r.CouponType, list(oneOf("fixed", "zero")))
	optional(t, "min_amount", &r.MinAmount, mapOf(currency, nonNegative))

	hasWorst := optional(t, "worst_rating", &r.WorstRating, parsed(rating.Parse))
	hasBest := optional(t, "best_rating", &r.BestRating, parsed(rating.Parse))
	if hasWorst && hasBest && r.BestRating > r.WorstRating {
		t.key("best_rating").fail("%v is worse than worst_rating, %v, so no bond could pass", r.BestRating, r.WorstRating)
	}

	hasMin := optional(t, "min_years", &r.MinYears, years)
	hasMax := optional(t, "max_years", &r.MaxYears, years)
	switch {
	case hasMax && r.MaxYears == 0:
		t.key("max_years").fail("must be above zero; leave it out for no upper bound")
	case hasMin && hasMax && r.MinYears >= r.MaxYears:
		t.key("min_years").fail("%.4g is not below max_years, %.4g, so no bond could pass", r.MinYears, r.MaxYears)
	}
	return r, true
}

// years reads a whole number of months, in years. A twelfth has no exact decimal, so three places are enough.
func years(v value) (float64, bool) {
	n, ok := number("from 0 to 1000", func(n float64) bool { return n >= 0 && n <= maxYears })(v)
	whole := math.Round(n*12) / 12
	if ok && math.Abs(n-whole) > 0.0005 {
		v.fail("%v years is not a whole number of months; 0.25 is three months, and 0.083 is one", n)
		return 0, false
	}
	return whole, ok
}
