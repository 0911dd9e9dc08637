package index

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// Rules is one set of eligibility rules. A rule left at its zero value passes every bond.
type Rules struct {
	Currency   []fx.Currency `json:"currency,omitempty"`
	Country    []string      `json:"country,omitempty"`
	Sector1    []string      `json:"sector1,omitempty"`
	Sector2    []string      `json:"sector2,omitempty"`
	Sector3    []string      `json:"sector3,omitempty"`
	Sector4    []string      `json:"sector4,omitempty"`
	CouponType []string      `json:"coupon_type,omitempty"`

	WorstRating rating.Rating `json:"worst_rating,omitempty"`
	BestRating  rating.Rating `json:"best_rating,omitempty"`
	// The maturity band includes its lower bound and excludes the upper. Both are whole months.
	MinYears  float64                 `json:"min_years,omitempty"`
	MaxYears  float64                 `json:"max_years,omitempty"`
	MinAmount map[fx.Currency]float64 `json:"min_amount,omitempty"`
	// NetOfHeld keeps a float-adjusted parent's minimum float adjusted in a child that is not.
	NetOfHeld bool `json:"net_of_held,omitempty"`
}

// testsOf returns every condition of an index on a day, the most basic first.
func testsOf(d *Definition, v *Valuation) []test {
	tests := basicTests(v, d.FloatAdjusted)
	for i := range d.Rules {
		tests = d.Rules[i].appendTests(tests, v, d.FloatAdjusted)
	}
	return tests
}

// The names of the tests that every index applies.
const (
	ruleOutstanding = "outstanding"
	ruleDefault     = "default"
	rulePrice       = "price"
	ruleAmount      = "amount"
)

func basicTests(v *Valuation, floatAdjusted bool) []test {
	return []test{{
		key:  testKey{rule: ruleOutstanding},
		pass: func(m *Mark) bool { return m.Redeemed.IsZero() && m.Maturity > v.Settlement },
		finding: func(m *Mark) string {
			switch {
			case !m.Redeemed.IsZero() && m.Redeemed != m.Maturity:
				return fmt.Sprintf("called on %s at %s", m.Redeemed, strconv.FormatFloat(m.Price, 'f', -1, 64))
			case m.Maturity <= v.Settlement:
				return "matured on " + m.Maturity.String()
			}
			return "neither called nor matured"
		},
	}, {
		key:  testKey{rule: ruleDefault},
		pass: func(m *Mark) bool { return m.Defaulted.IsZero() || m.isSovereign() },
		finding: func(m *Mark) string {
			if m.Defaulted.IsZero() {
				return "not in default"
			}
			return "defaulted on " + m.Defaulted.String()
		},
	}, {
		key:  testKey{rule: rulePrice},
		pass: func(m *Mark) bool { return !m.PriceDate.IsZero() },
		finding: func(m *Mark) string {
			if m.PriceDate.IsZero() {
				return "no price on or before " + v.Date.String()
			}
			return "priced on " + m.PriceDate.String()
		},
	}, {
		key: testKey{rule: ruleAmount, text: strconv.FormatBool(floatAdjusted)},
		// A negative amount passes, so that its fault is reported and the bond does not just vanish.
		pass:    func(m *Mark) bool { return m.indexAmount(floatAdjusted) > 0 || m.Amount < 0 },
		finding: func(m *Mark) string { return describeAmount(m, floatAdjusted) },
	}}
}

func (d *Description) isSovereign() bool {
	return slices.ContainsFunc(d.Sectors[:2], func(sector string) bool {
		return strings.EqualFold(sector, "Treasury") || strings.EqualFold(sector, "Sovereign")
	})
}

func (r *Rules) appendTests(tests []test, v *Valuation, floatAdjusted bool) []test {
	tests = appendList(tests, "currency", r.Currency, func(m *Mark) string { return string(m.Currency) })
	tests = appendList(tests, "country", r.Country, func(m *Mark) string { return m.Country })
	tests = appendList(tests, "sector1", r.Sector1, func(m *Mark) string { return m.Sectors[0] })
	tests = appendList(tests, "sector2", r.Sector2, func(m *Mark) string { return m.Sectors[1] })
	tests = appendList(tests, "sector3", r.Sector3, func(m *Mark) string { return m.Sectors[2] })
	tests = appendList(tests, "sector4", r.Sector4, func(m *Mark) string { return m.Sectors[3] })
	tests = appendList(tests, "coupon_type", r.CouponType, func(m *Mark) string { return m.CouponType })
	if limit := r.WorstRating; limit != 0 {
		tests = append(tests, ratingTest("worst_rating", limit, "better", func(m *Mark) bool { return m.Rating <= limit }))
	}
	if limit := r.BestRating; limit != 0 {
		tests = append(tests, ratingTest("best_rating", limit, "worse", func(m *Mark) bool { return m.Rating >= limit }))
	}
	if r.MinYears != 0 {
		from := v.Settlement
		if r.MinYears == 1 { // a bond that will fall short by month-end leaves on the month's first day
			from = v.monthEndSettlement()
		}
		bound := yearsAfter(from, r.MinYears)
		tests = append(tests, maturityTest("min_years", bound, "on or after", func(m *Mark) bool { return m.Maturity >= bound }))
	}
	if r.MaxYears != 0 {
		bound := yearsAfter(v.Settlement, r.MaxYears)
		tests = append(tests, maturityTest("max_years", bound, "before", func(m *Mark) bool { return m.Maturity < bound }))
	}
	if len(r.MinAmount) > 0 {
		tests = append(tests, minAmountTest(r.MinAmount, floatAdjusted || r.NetOfHeld))
	}
	return tests
}

// appendList adds a test that a field is one of some values, in any case.
func appendList[T ~string](tests []test, rule string, values []T, field func(*Mark) string) []test {
	if len(values) == 0 {
		return tests
	}
	options := make([]test, len(values))
	for i, value := range values {
		options[i] = test{
			key:  testKey{rule: rule, text: string(value)},
			pass: func(m *Mark) bool { return strings.EqualFold(field(m), string(value)) },
		}
	}
	return append(tests, test{key: testKey{rule: rule}, anyOf: options, finding: func(m *Mark) string {
		names := make([]string, len(values))
		for i, value := range values {
			names[i] = string(value)
		}
		return fmt.Sprintf("is %q; the rule takes %s", field(m), strings.Join(names, ", "))
	}})
}

func ratingTest(rule string, limit rating.Rating, direction string, pass func(*Mark) bool) test {
	return test{key: testKey{rule: rule, number: limit.Score()}, pass: pass, finding: func(m *Mark) string {
		return fmt.Sprintf("rated %s; must be %s or %s", m.Rating, limit, direction)
	}}
}

func maturityTest(rule string, bound dates.Date, side string, pass func(*Mark) bool) test {
	return test{key: testKey{rule: rule, number: float64(bound)}, pass: pass, finding: func(m *Mark) string {
		return fmt.Sprintf("matures %s; must be %s %s", m.Maturity, side, bound)
	}}
}

func yearsAfter(day dates.Date, years float64) dates.Date {
	return day.AddMonths(int(math.Round(years * 12)))
}

func minAmountTest(minimums map[fx.Currency]float64, netOfHeld bool) test {
	key := strconv.AppendBool(nil, netOfHeld)
	for _, currency := range slices.Sorted(maps.Keys(minimums)) {
		key = strconv.AppendUint(append(key, currency...), math.Float64bits(minimums[currency]), 16)
	}
	return test{
		key:  testKey{rule: "min_amount", text: string(key)},
		pass: func(m *Mark) bool { return m.indexAmount(netOfHeld) >= minimums[m.Currency] || m.Amount < 0 },
		finding: func(m *Mark) string {
			minimum, ok := minimums[m.Currency]
			if !ok {
				return fmt.Sprintf("%s has no minimum", m.Currency)
			}
			return fmt.Sprintf("%s; must be at least %s", describeAmount(m, netOfHeld), withCommas(minimum))
		},
	}
}

func describeAmount(m *Mark, netOfHeld bool) string {
	text := fmt.Sprintf("%s %s outstanding", m.Currency, withCommas(m.indexAmount(netOfHeld)))
	if netOfHeld && m.Held > 0 {
		text += " after central-bank holdings"
	}
	return text
}

// withCommas writes a whole amount with thousands separators.
func withCommas(amount float64) string {
	digits := strconv.FormatFloat(math.Floor(amount), 'f', 0, 64)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}
