package index

import (
	"cmp"
	"encoding/binary"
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

// ruleTests turns rules that look at one bond at a time into tests.
type ruleTests struct {
	valuation  *Valuation
	definition *Definition
	tests      []test
}

func testsOf(r *Rules, d *Definition, v *Valuation) []test {
	t := &ruleTests{valuation: v, definition: d}
	t.addAll(r)
	return t.tests
}

func (t *ruleTests) addAll(r *Rules) {
	t.addLists(r)
	t.addRatings(r)
	t.addMaturities(r)
	t.addAmounts(r)
	for i := range r.Exclude {
		matches := matching(&r.Exclude[i], t.definition, t.valuation)
		t.tests = append(t.tests, test{key: testKey{rule: "exclude"}, not: &matches, finding: matches.finding})
	}
}

// matching returns one test for all of a set's rules.
func matching(r *Rules, d *Definition, v *Valuation) test {
	all := testsOf(r, d, v)
	return test{allOf: all, finding: func(m *Mark) string {
		findings := make([]string, len(all))
		for i, t := range all {
			findings[i] = t.key.rule + " " + t.finding(m)
		}
		return strings.Join(findings, ", and ")
	}}
}

func (t *ruleTests) add(key testKey, pass func(*Mark) bool, finding func(*Mark) string) {
	t.tests = append(t.tests, test{key: key, pass: pass, finding: finding})
}

// lookingAt says that the test just added looks at nothing but one facet.
func (t *ruleTests) lookingAt(key testKey, of func(*Mark) testKey) {
	t.tests[len(t.tests)-1].facet = facet{key, of}
}

func (t *ruleTests) addLists(r *Rules) {
	addList(t, "currency", r.Currency, func(m *Mark) string { return string(m.Currency) })
	addList(t, "country", r.Country, func(m *Mark) string { return m.Country })
	addList(t, "issuer", r.Issuer, func(m *Mark) string { return m.Issuer })
	addList(t, "sector1", r.Sector1, func(m *Mark) string { return m.Sectors[0] })
	addList(t, "sector2", r.Sector2, func(m *Mark) string { return m.Sectors[1] })
	addList(t, "sector3", r.Sector3, func(m *Mark) string { return m.Sectors[2] })
	addList(t, "sector4", r.Sector4, func(m *Mark) string { return m.Sectors[3] })
	addList(t, "coupon_type", r.CouponType, func(m *Mark) string { return m.CouponType })
	addList(t, "security_type", r.SecurityType, func(m *Mark) string { return m.SecurityType })
	addList(t, "placement", r.Placement, func(m *Mark) string { return m.Placement })
	addList(t, "taxability", r.Taxability, func(m *Mark) string { return m.Taxability })
	addList(t, "seniority", r.Seniority, func(m *Mark) string { return m.Seniority })
	if r.Emerging == nil {
		return
	}
	want, scores := *r.Emerging, t.valuation.Scores
	t.add(testKey{rule: "emerging", text: strconv.FormatBool(want)},
		func(m *Mark) bool { return scores.isEmerging(&m.Description) == want },
		func(m *Mark) string {
			return fmt.Sprintf("is %t for %q; the rule takes %t", scores.isEmerging(&m.Description), m.Country, want)
		})
}

// addList adds a test that a field is one of some values, in any case.
func addList[T ~string](t *ruleTests, rule string, values []T, field func(*Mark) string) {
	if len(values) == 0 {
		return
	}
	options := make([]test, len(values))
	by := facet{testKey{rule: rule}, func(m *Mark) testKey { return testKey{text: field(m)} }}
	for i, value := range values {
		options[i] = test{
			key: testKey{rule: rule, text: string(value)}, facet: by,
			pass: func(m *Mark) bool { return strings.EqualFold(field(m), string(value)) },
		}
	}
	t.tests = append(t.tests, test{key: testKey{rule: rule}, anyOf: options, finding: func(m *Mark) string {
		names := make([]string, len(values))
		for i, value := range values {
			names[i] = string(value)
		}
		return fmt.Sprintf("is %q; the rule names %s", field(m), strings.Join(names, ", "))
	}})
}

func (t *ruleTests) addRatings(r *Rules) {
	dbrs := t.definition.DBRS
	own := func(m *Mark) rating.Rating { return m.rated(dbrs) }
	add := func(rule string, limit rating.Rating, worst bool, grade func(*Mark) rating.Rating) {
		if limit == 0 {
			return
		}
		t.add(testKey{rule: rule, text: strconv.FormatBool(dbrs), number: limit.Score()},
			func(m *Mark) bool { return grade(m) == limit || (grade(m) < limit) == worst },
			func(m *Mark) string {
				if grade(m) == 0 {
					return "no sovereign rating is loaded"
				}
				return fmt.Sprintf("rated %s; must be %s or %s", grade(m), limit, map[bool]string{true: "better", false: "worse"}[worst])
			})
		t.lookingAt(testKey{rule: rule, text: strconv.FormatBool(dbrs)}, func(m *Mark) testKey { return testKey{number: float64(grade(m))} })
	}
	add("worst_rating", r.WorstRating, true, own)
	add("best_rating", r.BestRating, false, own)
	add("worst_sovereign_rating", r.WorstSovereignRating, true, func(m *Mark) rating.Rating {
		if m.inSector(treasury) {
			return own(m) // which is the sovereign's, where that is loaded
		}
		return cmp.Or(m.CountryRating, rating.NotRated)
	})
	// A currency is dropped only on a loaded rating: the euro has no government of its own.
	add("worst_currency_rating", r.WorstCurrencyRating, true, func(m *Mark) rating.Rating { return m.CurrencyRating })
}

// effectiveMaturity returns the date that maturity bands go by.
func (m *Mark) effectiveMaturity(settlement dates.Date) dates.Date {
	if m.Life > 0 && m.prepays() {
		months := m.Life * 12
		start := settlement.AddMonths(int(months))
		return start.AddDays(int((months - math.Floor(months)) * float64(start.AddMonths(1).Sub(start))))
	}
	return m.Maturity
}

func (t *ruleTests) addMaturities(r *Rules) {
	v := t.valuation
	today := v.horizon()
	add := func(rule string, bound dates.Date, lower bool) {
		t.add(testKey{rule: rule, number: float64(bound)},
			func(m *Mark) bool { return (m.effectiveMaturity(today) >= bound) == lower },
			func(m *Mark) string {
				side := map[bool]string{true: "on or after", false: "before"}[lower]
				return fmt.Sprintf("matures %s; must be %s %s", m.effectiveMaturity(today), side, bound)
			})
		t.lookingAt(testKey{rule: "maturity"}, func(m *Mark) testKey { return testKey{number: float64(m.effectiveMaturity(today))} })
	}
	switch r.MinYears {
	case 0:
	case 1: // a bond that will fall short by month-end leaves on the month's first day
		add("min_years", yearsAfter(v.monthEndSettlement(), 1), true)
	default:
		add("min_years", yearsAfter(today, r.MinYears), true)
	}
	if r.MaxYears != 0 {
		add("max_years", yearsAfter(today, r.MaxYears), false)
	}
	if !r.MaturesFrom.IsZero() {
		add("matures_from", r.MaturesFrom, true)
	}
	if !r.MaturesBefore.IsZero() {
		add("matures_before", r.MaturesBefore, false)
	}
	if r.MaxAgeYears != 0 {
		bound := yearsAfter(today, -r.MaxAgeYears)
		t.add(testKey{rule: "max_age_years", number: float64(bound)},
			func(m *Mark) bool { return m.Dated > bound },
			func(m *Mark) string { return fmt.Sprintf("dated %s; must be after %s", m.Dated, bound) })
	}
}

func yearsAfter(day dates.Date, years float64) dates.Date {
	return day.AddMonths(int(math.Round(years * 12)))
}

func (t *ruleTests) addAmounts(r *Rules) {
	deal := func(rule string, minimum float64, size func(*Mark) float64) {
		if minimum > 0 {
			t.add(testKey{rule: rule, number: minimum},
				func(m *Mark) bool { return size(m) >= minimum },
				func(m *Mark) string {
					return fmt.Sprintf("is %s; must be at least %s", withCommas(size(m)), withCommas(minimum))
				})
		}
	}
	deal("min_deal_size", r.MinDealSize, func(m *Mark) float64 { return m.DealSize })
	deal("min_deal_outstanding", r.MinDealOutstanding, func(m *Mark) float64 { return m.DealOutstanding })
	if len(r.MinAmount) > 0 {
		t.addMinAmount(r.MinAmount, float{r.NetOfHeld, r.HeldScope})
	}
}

func (t *ruleTests) addMinAmount(minimums map[fx.Currency]float64, declared float) {
	own := t.definition.float()
	currencies := slices.AppendSeq(make([]fx.Currency, 0, 64), maps.Keys(minimums))
	slices.Sort(currencies)
	key := append(append(make([]byte, 0, 512), own.key()...), declared.key()...)
	for _, currency := range currencies {
		key = binary.LittleEndian.AppendUint64(append(key, currency...), math.Float64bits(minimums[currency]))
	}
	amount := func(m *Mark) float64 { return min(own.amount(m), declared.amount(m)) }
	t.add(testKey{rule: "min_amount", text: string(key)},
		func(m *Mark) bool { return amount(m) >= minimums[m.Currency] || m.Amount < 0 },
		func(m *Mark) string {
			minimum, ok := minimums[m.Currency]
			if !ok {
				return fmt.Sprintf("%s has no minimum", m.Currency)
			}
			return fmt.Sprintf("%s; must be at least %s", describeAmount(m, amount(m)), withCommas(minimum))
		})
}
