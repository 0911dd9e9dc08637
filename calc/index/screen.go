package index

import "slices"

// screen selects members from one valuation. Each distinct test runs once over all bonds and is kept as
// a bitset, so an index costs a few intersections however many bonds there are.
type screen struct {
	valuation *Valuation
	marks     []*Mark // nil where the valuation lacks the bond
	passed    memo[testKey, bitset]
}

func (s *screen) members(d *Definition) bitset {
	var members bitset
	for _, t := range testsOf(d, s.valuation) {
		if members == nil {
			members = slices.Clone(s.passing(t))
		} else {
			members.intersect(s.passing(t))
		}
	}
	return members
}

func (s *screen) passing(t test) bitset {
	if t.anyOf != nil {
		passed := newBitset(len(s.marks))
		for _, option := range t.anyOf {
			passed.unite(s.passing(option))
		}
		return passed
	}
	return s.passed.get(t.key, func() bitset {
		passed := newBitset(len(s.marks))
		for i, m := range s.marks {
			if m != nil && t.pass(m) {
				passed.add(i)
			}
		}
		return passed
	})
}

// test is one condition of membership.
type test struct {
	key   testKey // tests with one key pass the same bonds
	pass  func(*Mark) bool
	anyOf []test // in place of pass: the bond must pass one of these
	// finding says what the bond has and what the rule wants, whether it passes or not.
	finding func(*Mark) string
}

type testKey struct {
	rule   string // as the configuration names it
	text   string
	number float64
}

func (t test) passes(m *Mark) bool {
	if t.anyOf != nil {
		return slices.ContainsFunc(t.anyOf, func(option test) bool { return option.pass(m) })
	}
	return t.pass(m)
}

// Check is the outcome of one rule for one bond.
type Check struct {
	Rule    string
	Finding string
	Passed  bool
}

// Checks tests a bond of a valuation against every rule of an index.
func Checks(d *Definition, v *Valuation, m *Mark) []Check {
	var checks []Check
	for _, t := range testsOf(d, v) {
		checks = append(checks, Check{t.key.rule, t.finding(m), t.passes(m)})
	}
	return checks
}

// firstFailure returns the first test that a bond fails, or nil if it is eligible.
func firstFailure(d *Definition, v *Valuation, m *Mark) *test {
	for _, t := range testsOf(d, v) {
		if !t.passes(m) {
			return &t
		}
	}
	return nil
}
