package index

import (
	"cmp"
	"maps"
	"slices"
	"sync"
)

// layout is a period's bonds in an order that puts an index's members side by side: by currency, country,
// sector, rating and maturity. Each currency starts on a new word of a bitset. The order affects speed alone.
type layout struct {
	positions        []int // in Closing.Marks; -1 for padding
	opening, closing *screen
	scratch          sync.Pool
}

// layoutFor returns the period's layout. The first index to ask decides it: the bonds that fail that index's
// outermost rules go last in their currency, where they do not interrupt the members of its relatives.
func (p *Period) layoutFor(r *Result) *layout {
	p.layOut.Do(func() {
		tests := basicTests(p.Closing, r.Definition.float())
		if sets := r.Definition.rulesOn(r.Date); len(sets) > 0 {
			tests = append(tests, testsOf(sets[0], &r.Definition, p.Closing)...)
		}
		p.layout = p.arrange(clusteredOrder(p.Closing.Marks, p.closing.passing(&test{allOf: tests})))
	})
	return p.layout
}

func clusteredOrder(marks []Mark, eligible bitset) []int {
	type cluster [7]string
	type place struct {
		rank     int64
		position int
	}
	places, numbers := make([]place, len(marks)), map[cluster]int64{}
	for i := range marks {
		m := &marks[i]
		key := cluster{string(m.Currency), "", m.Country, m.Sectors[0], m.Sectors[1], m.Sectors[2], m.Sectors[3]}
		if !eligible.has(i) {
			key[1] = "last"
		}
		number, seen := numbers[key]
		if !seen {
			number = int64(len(numbers))
			numbers[key] = number
		}
		places[i] = place{number, i}
	}
	ranks := make([]int64, len(numbers))
	for rank, key := range slices.SortedFunc(maps.Keys(numbers), func(a, b cluster) int { return slices.Compare(a[:], b[:]) }) {
		ranks[numbers[key]] = int64(rank)
	}
	for i := range places {
		places[i].rank = ranks[places[i].rank]<<40 | int64(marks[i].Rating)<<32 | int64(uint32(marks[i].Maturity))
	}
	slices.SortFunc(places, func(a, b place) int { return cmp.Compare(a.rank, b.rank) })
	order := make([]int, len(marks))
	for n := range places {
		order[n] = places[n].position
	}
	return order
}

func (p *Period) arrange(order []int) *layout {
	marks := p.Closing.Marks
	l := &layout{opening: &screen{valuation: p.Opening}, closing: &screen{valuation: p.Closing}}
	place := func(position int, start, end *Mark) {
		l.positions, l.opening.marks, l.closing.marks = append(l.positions, position), append(l.opening.marks, start), append(l.closing.marks, end)
	}
	for n, i := range order {
		place(i, p.opening.marks[i], &marks[i])
		if n+1 == len(order) || marks[order[n+1]].Currency != marks[i].Currency {
			for len(l.positions)%64 != 0 {
				place(-1, nil, nil)
			}
		}
	}
	return l
}
