package index

import (
	"cmp"
	"fmt"
	"slices"

	"monthend/calc/dates"
)

// Dimension is a way to group an index's bonds.
type Dimension string

// The dimensions.
const (
	BySector   Dimension = "sector"
	ByCurrency Dimension = "currency"
	ByRating   Dimension = "rating"
	ByMaturity Dimension = "maturity"
)

// Group is the bonds that share a sector, currency, rating category or maturity band today.
type Group struct {
	Name   string
	Weight float64 // in the Projected Universe, percent
	Statistics
	ReturnsWeight float64
	LocalReturn   float64 // of its bonds in the Returns Universe
}

// Breakdown groups constituents: ratings from the best, maturities from the shortest, others from the heaviest.
func Breakdown(constituents []Constituent, by Dimension, settlement dates.Date) []Group {
	type tally struct {
		Group
		rank int
		sums measures
	}
	var tallies []*tally
	named := map[string]*tally{}
	for i := range constituents {
		c := &constituents[i]
		name, rank := by.classify(c, settlement)
		t := named[name]
		if t == nil {
			t = &tally{Group: Group{Name: name}, rank: rank}
			named[name], tallies = t, append(tallies, t)
		}
		t.ReturnsWeight += c.ReturnsWeight
		t.LocalReturn += c.ReturnsWeight * c.Return.Local()
		if c.Flag.InProjected() {
			bond := measuresOf(&c.Mark, c.Par, c.Duration)
			t.sums.addBond(&bond)
			t.Count++
			t.Weight += c.ProjectedWeight
		}
	}
	slices.SortFunc(tallies, func(a, b *tally) int {
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Name, b.Name))
	})
	groups := make([]Group, len(tallies))
	for i, t := range tallies {
		t.Statistics, t.LocalReturn = t.sums.statistics(t.Count), ratio(t.LocalReturn, t.ReturnsWeight)
		groups[i] = t.Group
	}
	return groups
}

func (by Dimension) classify(c *Constituent, settlement dates.Date) (name string, rank int) {
	switch by {
	case ByCurrency:
		return string(c.Currency), 0
	case ByRating:
		return c.Rating.Category(), int(c.Rating)
	case ByMaturity:
		lower := 0
		for _, upper := range []int{1, 3, 5, 7, 10, 20} {
			if c.effectiveMaturity(settlement) < settlement.AddMonths(12*upper) {
				return fmt.Sprintf("%d-%d years", lower, upper), lower
			}
			lower = upper
		}
		return fmt.Sprintf("%d+ years", lower), lower
	}
	return cmp.Or(c.Sectors[0], "Unclassified"), 0
}
