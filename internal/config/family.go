package config

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/calc/rating"
)

// maxFamily stops a slip in a list from generating millions of indices.
const maxFamily = 500_000

// slice is one value of one of a family's dimensions.
type slice struct {
	id, name string
	narrow   func(*index.Rules)
}

// familyDimensions are in the order that they take in a member's id.
var familyDimensions = []string{"currency", "country", "sector1", "sector2", "sector3", "sector4", "rating", "maturity"}

// family is a [[family]] block.
type family struct {
	block  *table
	series []index.Series
	parent *index.Definition // nil until it is read, and if it is at fault
	read   bool
}

// familyMember is one generated sub-index.
type familyMember struct {
	*family
	slices []slice
}

// addFamily gives an id to each member of a family. An id depends only on the parent's and on the member's own
// slices, so adding values or crossings renames nothing.
func (tree *indexTree) addFamily(block *table, ids idSet) {
	f := &family{block: block}
	var parent string
	required(block, "parent", &parent, text)
	optional(block, "series", &f.series, list(seriesName))
	values := map[string][]slice{}
	var given []string
	for _, dimension := range familyDimensions {
		var all []*slice
		if optional(block, dimension, &all, list(sliceOf(dimension))) {
			given = append(given, dimension)
		}
		for _, s := range all {
			values[dimension] = append(values[dimension], *s)
		}
	}
	if !slices.ContainsFunc(familyDimensions, block.has) {
		block.fail("a family needs at least one of %s", strings.Join(familyDimensions, ", "))
	}
	for _, crossing := range readCrossings(block, given) {
		members := [][]slice{nil}
		for _, dimension := range crossing {
			if len(tree.sources)+len(members)*len(values[dimension]) > maxFamily {
				block.fail("this would make more than %d indices", maxFamily)
				return
			}
			members = crossed(members, values[dimension])
		}
		for _, member := range members {
			id := parent
			for _, s := range member {
				id += "-" + s.id
			}
			if err := ids.add(id); err != nil && parent != "" {
				block.fail("the member %v", err)
			}
			tree.add(id, indexSource{member: &familyMember{f, member}})
		}
	}
}

func crossed(members [][]slice, values []slice) (longer [][]slice) {
	for _, member := range members {
		for _, s := range values {
			longer = append(longer, append(slices.Clip(member), s))
		}
	}
	return longer
}

// readCrossings returns each dimension alone, and those that `cross` asks for: a list of lists of
// dimensions, or a number for every combination of up to that many.
func readCrossings(block *table, given []string) (crossings [][]string) {
	most := 1
	var named []*[]string
	if _, listed := block.key("cross").raw.([]any); listed {
		optional(block, "cross", &named, list(func(v value) (*[]string, bool) {
			names, ok := list(oneOf(given...))(v)
			return &names, ok
		}))
	} else {
		optional(block, "cross", &most, wholeBetween(1, len(familyDimensions)))
	}
	for subset := 1; subset < 1<<len(given); subset++ {
		var crossing []string
		for i, dimension := range given {
			if subset&(1<<i) != 0 {
				crossing = append(crossing, dimension)
			}
		}
		asked := func(names *[]string) bool {
			return slices.Equal(slices.Sorted(slices.Values(*names)), slices.Sorted(slices.Values(crossing)))
		}
		if len(crossing) <= most || slices.ContainsFunc(named, asked) {
			crossings = append(crossings, crossing)
		}
	}
	slices.SortStableFunc(crossings, func(a, b []string) int { return len(a) - len(b) })
	return crossings
}

func (tree *indexTree) readMember(m *familyMember, def *index.Definition) {
	if !m.read && m.block.has("parent") {
		m.read = true
		if parent, ok := tree.bondIndex(m.block.key("parent")); ok {
			m.parent = &parent
			checkNetSeries(m.block, &index.Definition{ID: "this family", Series: m.series, Withholding: parent.Withholding})
		}
	}
	if m.parent == nil {
		return
	}
	inherit(def, *m.parent)
	var rules index.Rules
	names := make([]string, len(m.slices))
	for i, s := range m.slices {
		s.narrow(&rules)
		names[i] = s.name
	}
	def.Name, def.Rules = m.parent.Title()+": "+strings.Join(names, ", "), append(def.Rules, rules)
	if m.series != nil {
		def.Series = m.series
	}
}

var notInIDs = regexp.MustCompile(`[^a-z0-9.]+`)

func sliceOf(dimension string) reader[*slice] {
	return parsed(func(name string) (*slice, error) {
		s := &slice{id: strings.Trim(notInIDs.ReplaceAllString(strings.ToLower(name), "-"), "-"), name: name}
		switch dimension {
		case "currency":
			code, err := fx.ParseCurrency(name)
			s.narrow = func(r *index.Rules) { r.Currency = []fx.Currency{code} }
			return s, err
		case "rating":
			return s, s.byRating()
		case "maturity":
			return s, s.byMaturity()
		}
		if s.id == "" {
			return nil, fmt.Errorf("%q has no letter or digit that an id can take: give it an [[index]] block", name)
		}
		s.narrow = func(r *index.Rules) { *textRules(r)[slices.Index(textRuleKeys[:], dimension)] = []string{name} }
		return s, nil
	})
}

// byRating takes a category such as Baa, or one rating such as Baa1.
func (s *slice) byRating() error {
	var best, worst rating.Rating
	for grade := rating.Best; grade <= rating.NotRated; grade++ {
		if grade.Category() == s.name || grade.String() == s.name {
			if worst = grade; best == 0 {
				best = grade
			}
		}
	}
	if best == 0 {
		return fmt.Errorf("%q is not a rating category such as Aa or Baa, or a rating such as Baa1, in Moody's notation", s.name)
	}
	s.narrow = func(r *index.Rules) { r.BestRating, r.WorstRating = best, worst }
	return nil
}

var maturityBand = regexp.MustCompile(`^(\d{1,3}(?:\.(?:25|5|75))?)(?:-(\d{1,3}(?:\.(?:25|5|75))?)|\+)$`)

// byMaturity takes a band in years, such as 1-3 or 10+.
func (s *slice) byMaturity() error {
	bounds := maturityBand.FindStringSubmatch(s.name)
	var lower, upper float64
	if bounds != nil {
		lower, _ = strconv.ParseFloat(bounds[1], 64)
		upper, _ = strconv.ParseFloat(bounds[2], 64) // zero for an open band
	}
	if bounds == nil || bounds[2] != "" && upper <= lower {
		return fmt.Errorf("%q is not a band of years such as 1-3, 0.5-1 or 10+", s.name)
	}
	if s.id, s.name = s.id+"y", s.name+" years"; upper == 0 {
		s.id += "-plus"
	}
	s.narrow = func(r *index.Rules) { r.MinYears, r.MaxYears = lower, upper }
	return nil
}
