package index

import "slices"

// need is a loaded figure that a rule cannot do without.
type need struct {
	column string
	lacks  func(*Mark) bool
}

var lifeNeeded = need{"average_life", func(m *Mark) bool { return m.Life == 0 && m.prepays() }}

var needs = map[string]need{
	"min_years": lifeNeeded, "max_years": lifeNeeded, "matures_from": lifeNeeded, "matures_before": lifeNeeded,
	"emerging":             {"country", func(m *Mark) bool { return m.Country == "" && !m.inSector("Supranational") }},
	"min_deal_size":        {"deal_size", func(m *Mark) bool { return m.DealSize == 0 }},
	"min_deal_outstanding": {"deal_outstanding", func(m *Mark) bool { return m.DealOutstanding == 0 }},
}

// doubt is the bonds that a rule cannot judge, for want of its figure.
type doubt struct {
	rule  string
	bonds bitset
}

// doubts returns the bonds that may or may not pass all of some tests: each lacks a figure that one test needs, and
// fails none that can judge it.
func (s *screen) doubts(tests ...test) (all []doubt) {
	for i := range tests {
		if lacking := s.lackingFor(&tests[i]); lacking != nil {
			all = append(all, doubt{tests[i].key.rule, slices.Clone(lacking)})
		}
	}
	for i := 0; i < len(tests) && all != nil; i++ {
		open := slices.Clone(s.passing(&tests[i]))
		if lacking := s.lackingFor(&tests[i]); lacking != nil {
			open.unite(lacking)
		}
		for _, d := range all {
			d.bonds.intersect(open)
		}
	}
	return all
}

// lackingFor returns the bonds that lack the figure that a test needs; nil if there are none.
func (s *screen) lackingFor(t *test) bitset {
	n, needy := needs[t.key.rule]
	if !needy {
		return nil
	}
	return s.lacking.get(n.column, func() bitset {
		if set := s.where(n.lacks); !set.empty() {
			return set
		}
		return nil
	})
}

// doubtsOf returns the doubts about a rule, or about the condition of a `where`, an `unless` or an `exclude`.
func (s *screen) doubtsOf(t *test) []doubt {
	switch {
	case t.not != nil:
		return s.doubtsOf(t.not)
	case t.allOf != nil:
		return s.doubts(t.allOf...)
	case s.lackingFor(t) != nil:
		return s.doubts(*t)
	}
	return nil
}

// inDoubt reports whether a test cannot judge one of some bonds that is not exempt from it. exempt may be nil.
func (s *screen) inDoubt(t *test, bonds, exempt bitset) bool {
	for _, d := range s.doubtsOf(t) {
		for w, word := range d.bonds {
			if word &= bonds[w]; word != 0 && (exempt == nil || word&^exempt[w] != 0) {
				return true
			}
		}
	}
	return false
}

// checkLoaded records a fault for each figure that a test needs and one of some bonds lacks.
func (x *selector) checkLoaded(t *test, bonds func() bitset) {
	for _, d := range x.doubtsOf(t) {
		d.bonds.intersect(bonds())
		var ids []string
		for i := range d.bonds.all() {
			ids = append(ids, x.marks[i].ID)
		}
		if len(ids) > 0 {
			x.faults = append(x.faults, missing("%s needs the %s of %s", d.rule, needs[d.rule].column, someOf(ids)))
		}
	}
}
