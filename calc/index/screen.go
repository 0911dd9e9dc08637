package index

import (
	"slices"
)

// screen runs tests over one valuation. Each distinct test runs once over all bonds and is kept as
// a bitset, so an index costs a few intersections however many bonds there are.
type screen struct {
	valuation *Valuation
	marks     []*Mark // nil where the valuation lacks the bond
	passed    memo[testKey, bitset]
	summaries memo[testKey, sparse]
	classes   memo[testKey, classes]
	lacking   memo[string, bitset] // by column
}

// test is one condition of membership. It has exactly one of pass, bits, anyOf, allOf and not.
type test struct {
	key          testKey // tests with a pass function and one key pass the same bonds
	pass         func(*Mark) bool
	bits         bitset
	facet        facet // may stand beside pass
	anyOf, allOf []test
	not          *test
	// finding says what the bond has and what the rule wants, whether it passes or not.
	finding func(*Mark) string
}

// facet is the one thing about a bond that a test looks at. Such a test runs once for each of its values.
type facet struct {
	key testKey
	of  func(*Mark) testKey // equal for bonds that are alike in it
}

// classes groups a screen's bonds by a facet.
type classes struct {
	examples []*Mark // one of each class; the first is nil, for the positions that have no bond
	of       []int32 // beside the screen's marks
}

type testKey struct {
	rule   string // as the configuration names it
	text   string
	number float64
}

// passing returns the bonds that pass a test. The caller must not change the set.
func (s *screen) passing(t *test) bitset {
	switch {
	case t.pass != nil:
		return s.passed.get(t.key, func() bitset {
			if t.facet.of != nil {
				return s.classes.get(t.facet.key, func() classes { return s.classify(t.facet) }).where(t.pass)
			}
			return s.where(t.pass)
		})
	case t.bits != nil:
		return t.bits
	case len(t.anyOf) == 1:
		return s.passing(&t.anyOf[0])
	}
	passed := newBitset(len(s.marks))
	if t.not != nil {
		passed.unite(s.passing(t.not))
	}
	for i := range t.anyOf {
		passed.unite(s.passing(&t.anyOf[i]))
	}
	if t.anyOf == nil {
		passed.invert()
	}
	for i := range t.allOf {
		passed.intersect(s.passing(&t.allOf[i]))
	}
	return passed
}

func (s *screen) where(pass func(*Mark) bool) bitset {
	passed := newBitset(len(s.marks))
	inParallel(len(passed), func(w int) {
		for i := w * 64; i < min(w*64+64, len(s.marks)); i++ {
			if m := s.marks[i]; m != nil && pass(m) {
				passed.add(i)
			}
		}
	})
	return passed
}

func (s *screen) classify(by facet) classes {
	c, numbers := classes{examples: []*Mark{nil}, of: make([]int32, len(s.marks))}, map[testKey]int32{}
	likeLast := make([]bool, len(s.marks)) // most are, and fetching each bond to see it is most of the work
	inParallel(len(s.marks), func(i int) {
		likeLast[i] = i > 0 && s.marks[i] != nil && s.marks[i-1] != nil && by.of(s.marks[i]) == by.of(s.marks[i-1])
	})
	for i, m := range s.marks {
		if likeLast[i] {
			c.of[i] = c.of[i-1]
		} else if m != nil {
			value := by.of(m)
			if c.of[i] = numbers[value]; c.of[i] == 0 {
				c.of[i] = int32(len(c.examples))
				numbers[value], c.examples = c.of[i], append(c.examples, m)
			}
		}
	}
	return c
}

func (c classes) where(pass func(*Mark) bool) bitset {
	verdicts := make([]uint64, len(c.examples))
	for i, m := range c.examples {
		if m != nil && pass(m) {
			verdicts[i] = 1
		}
	}
	passed := newBitset(len(c.of))
	for i, class := range c.of {
		passed[i/64] |= verdicts[class] << (i % 64)
	}
	return passed
}

// selection is the bonds that pass a list of tests, and how each test went.
type selection struct {
	*screen
	members bitset
	tests   []test
	passes  []bitset // beside tests
}

// require narrows the selection. The first test must fail the positions that have no bond.
func (s *selection) require(tests ...test) {
	for i := range tests {
		passed := s.passing(&tests[i])
		if s.tests, s.passes = append(s.tests, tests[i]), append(s.passes, passed); s.members == nil {
			s.members = slices.Clone(passed)
		} else {
			s.members.intersect(passed)
		}
	}
}

// firstFailure returns the first test that the bond at a position fails, or nil if it is a member.
func (s *selection) firstFailure(position int) *test {
	for i, passed := range s.passes {
		if !passed.has(position) {
			return &s.tests[i]
		}
	}
	return nil
}

// Check is the outcome of one rule for one bond.
type Check struct {
	Rule    string
	Finding string
	Passed  bool
}

func (s *selection) checks(position int) (checks []Check) {
	for i, t := range s.tests {
		if s.marks[position] == nil {
			break
		}
		// A test with nothing to say of a bond that passes it is left out.
		if finding := t.finding(s.marks[position]); finding != "" {
			checks = append(checks, Check{t.key.rule, finding, s.passes[i].has(position)})
		}
	}
	return checks
}
