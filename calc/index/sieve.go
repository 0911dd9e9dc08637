package index

import (
	"math/bits"
	"reflect"
	"slices"

	"monthend/calc/dates"
)

// sparse is a bitset with a summary, so that its empty stretches can be passed over.
type sparse struct {
	words bitset
	live  bitset // the words that may have members; the others are not to be read
}

func summarised(words bitset) sparse {
	s := sparse{words, newBitset(len(words))}
	for w, word := range words {
		if word != 0 {
			s.live.add(w)
		}
	}
	return s
}

func (s sparse) word(w int) uint64 {
	if !s.live.has(w) {
		return 0
	}
	return s.words[w]
}

// sparsely is passing, with a summary.
func (s *screen) sparsely(t *test) sparse {
	if t.pass == nil {
		return summarised(s.passing(t))
	}
	return s.summaries.get(t.key, func() sparse { return summarised(s.passing(t)) })
}

// sieve selects the members of plain indices on one screen, one index after another, with little new memory.
// It remembers the bonds that pass the inherited rules, which neighbours in a family share.
type sieve struct {
	*screen
	members sparse

	inherited inheritance
	tests     ruleTests
	options   []sparse // of every test in turn
	ends      []int    // where each test's options end
}

type inheritance struct {
	sets   []*Rules
	float  string
	dbrs   bool
	passed sparse // has no words until it is first found
	ok     bool
}

func newSieve(s *screen) *sieve {
	words := newBitset(len(s.marks))
	return &sieve{screen: s, members: sparse{words, newBitset(len(words))}}
}

// choose sets members to an index's Projected Universe under the rules of a day, which for a forecast is the month-end.
// It reports false if a bond may lack a figure that a rule needs.
func (x *sieve) choose(d *Definition, day dates.Date) bool {
	sets := d.rulesOn(day)
	last := max(len(sets)-1, 0)
	from, float := &x.inherited, d.float()
	if from.passed.words == nil || from.float != float.key() || from.dbrs != d.DBRS || !slices.EqualFunc(from.sets, sets[:last], sameRules) {
		basic := x.passed.get(testKey{rule: "basic", text: float.key()}, func() bitset {
			tests := basicTests(x.valuation, float)
			return x.where(func(m *Mark) bool { return !slices.ContainsFunc(tests, func(t test) bool { return !t.pass(m) }) })
		})
		*from = inheritance{sets: sets[:last], float: float.key(), dbrs: d.DBRS, passed: summarised(basic), ok: true}
		for _, set := range from.sets {
			if from.ok = x.apply(from.passed, set, d); !from.ok {
				break
			}
			words := make(bitset, len(basic))
			for w := range x.members.live.all() {
				words[w] = x.members.words[w]
			}
			from.passed = summarised(words)
		}
	}
	own := &Rules{}
	if len(sets) > 0 {
		own = sets[last]
	}
	return from.ok && x.apply(from.passed, own, d)
}

func sameRules(a, b *Rules) bool { return reflect.DeepEqual(a, b) }

// apply sets members to those of some bonds that pass a set of rules.
func (x *sieve) apply(bonds sparse, set *Rules, d *Definition) bool {
	if set.usesEmerging() && x.valuation.Scores[emergingScore] == nil {
		return false
	}
	var exempt sparse
	if tests := exemptions(set, d, x.valuation); tests != nil {
		if slices.ContainsFunc(tests, func(t test) bool { return x.inDoubt(&t, bonds.words, nil) }) {
			return false
		}
		exempt = x.sparsely(&test{anyOf: tests})
	}
	x.tests = ruleTests{valuation: x.valuation, definition: d, tests: x.tests.tests[:0]}
	x.tests.addAll(set)
	x.options, x.ends = x.options[:0], x.ends[:0]
	for i := range x.tests.tests {
		t := &x.tests.tests[i]
		if x.inDoubt(t, bonds.words, exempt.words) {
			return false
		}
		if t.anyOf == nil {
			x.options = append(x.options, x.sparsely(t))
		}
		for i := range t.anyOf {
			x.options = append(x.options, x.sparsely(&t.anyOf[i]))
		}
		if exempt.words != nil {
			x.options = append(x.options, exempt)
		}
		x.ends = append(x.ends, len(x.options))
	}
	x.intersect(bonds)
	return true
}

// intersect keeps the bonds that have some option of every test: first by the summaries, then in the words that are left.
func (x *sieve) intersect(bonds sparse) {
	for n, live := range bonds.live {
		start := 0
		for _, end := range x.ends {
			var some uint64
			for i := start; i < end; i++ {
				some |= x.options[i].live[n]
			}
			live, start = live&some, end
		}
		for x.members.live[n] = live; live != 0; live &= live - 1 {
			w := n*64 + bits.TrailingZeros64(live)
			word, start := bonds.words[w], 0
			for _, end := range x.ends {
				var some uint64
				for i := start; i < end; i++ {
					some |= x.options[i].words[w]
				}
				word, start = word&some, end
			}
			x.members.words[w] = word
		}
	}
}
