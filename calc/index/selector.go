package index

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// MissingError says that something an index's rules or weights need has not been loaded.
type MissingError struct{ message string }

func (e *MissingError) Error() string { return e.message }

func missing(format string, args ...any) error { return &MissingError{fmt.Sprintf(format, args...)} }

// selector applies a result's rules, set by set.
type selector struct {
	selection
	result *Result
	// desk decides result.Markets, after those of base, and result.RankingSpots. It is nil when the result already has them.
	desk   *desk
	base   *Result
	faults []error
}

// selectBy returns the Projected Universe of a result. held is, for a month with no rebalance, what is kept.
func (s *screen) selectBy(r *Result, held bitset, k *desk, base *Result) (selection, error) {
	x := selector{selection: selection{screen: s}, result: r, desk: k, base: base}
	x.require(basicTests(s.valuation, r.Definition.float())...)
	if r.Drifting {
		x.require(test{key: testKey{rule: "rebalance"}, bits: held, finding: func(*Mark) string {
			return "members change only when the index rebalances"
		}})
		return x.selection, nil
	}
	sets := r.Definition.rulesOn(r.Date)
	for _, set := range sets {
		x.apply(set)
	}
	return x.selection, errors.Join(x.faults...)
}

// exemptions returns tests that the bonds pass to which a set does not apply.
func exemptions(r *Rules, d *Definition, v *Valuation) (exempt []test) {
	if r.Where != nil {
		exempt = append(exempt, test{not: new(matching(r.Where, d, v))})
	}
	if r.Unless != nil {
		exempt = append(exempt, matching(r.Unless, d, v))
	}
	return exempt
}

func (x *selector) apply(r *Rules) {
	d := &x.result.Definition
	exempt := exemptions(r, d, x.valuation)
	require := func(t test) {
		if exempt != nil {
			t = test{key: t.key, anyOf: append([]test{t}, exempt...), finding: x.unlessExempt(t, exempt)}
		}
		x.require(t)
	}
	// subject returns the bonds that are still in, and that the set applies to.
	subject := func() bitset {
		bonds := slices.Clone(x.members)
		if exempt != nil {
			bonds.intersect(x.passing(&test{not: &test{anyOf: exempt}}))
		}
		return bonds
	}
	for i := range exempt {
		x.checkLoaded(&exempt[i], func() bitset { return x.members })
	}
	var doubtful []test // the tests that want a figure which some bond lacks come last, so that fewest bonds need it
	for _, t := range testsOf(r, d, x.valuation) {
		if _, needy := needs[t.key.rule]; needy || x.doubtsOf(&t) != nil {
			doubtful = append(doubtful, t)
		} else {
			require(t)
		}
	}
	for _, t := range doubtful {
		x.checkLoaded(&t, subject)
		require(t)
	}
	if r.usesEmerging() && x.valuation.Scores[emergingScore] == nil {
		x.faults = append(x.faults, missing("no list of emerging markets on or before %s: load the score %q", x.valuation.Date, emergingScore))
	}
	for i := range r.Screens {
		require(x.scoreScreen(&r.Screens[i], subject()))
	}
	if r.MarketSize != nil {
		require(x.marketSize(r.MarketSize, subject()))
	}
	if r.PerIssuer > 0 {
		require(x.largestPerIssuer(r.PerIssuer, subject()))
	}
	if r.Bellwether > 0 {
		require(x.bellwether(r.Bellwether, subject()))
	}
}

// unlessExempt keeps a test quiet about the bonds that it does not apply to.
func (x *selector) unlessExempt(t test, exempt []test) func(*Mark) string {
	s := x.screen
	return func(m *Mark) string {
		if s.passing(&test{anyOf: exempt}).has(slices.Index(s.marks, m)) {
			return ""
		}
		return t.finding(m)
	}
}

func (r *Rules) usesEmerging() bool {
	return r != nil && (r.Emerging != nil || r.Where.usesEmerging() || r.Unless.usesEmerging() ||
		slices.ContainsFunc(r.Exclude, func(e Rules) bool { return e.usesEmerging() }))
}

// someOf lists the first few names, and counts the rest.
func someOf(names []string) string {
	const limit = 5
	if len(names) <= limit {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:limit], ", "), len(names)-limit)
}
