package schedule

import (
	"cmp"
	"slices"

	"monthend/calc/index"
)

// families divides some of the configured indices into sets that no parent, part or `of` connects, even through
// an index that is not among them. The sets, and the indices in each, keep the order of ids.
func families(configured []index.Definition, ids []string) [][]string {
	joinedTo := map[string]string{}
	var head func(id string) string
	head = func(id string) string {
		if joinedTo[id] == "" {
			return id
		}
		joinedTo[id] = head(joinedTo[id])
		return joinedTo[id]
	}
	for i := range configured {
		d := &configured[i]
		for _, relative := range append(d.Dependencies(), cmp.Or(d.Parent, d.ID)) {
			if own, other := head(d.ID), head(relative); own != other {
				joinedTo[own] = other
			}
		}
	}
	var sets [][]string
	position := map[string]int{}
	for _, id := range ids {
		at, known := position[head(id)]
		if !known {
			at, sets = len(sets), append(sets, nil)
			position[head(id)] = at
		}
		sets[at] = append(sets[at], id)
	}
	return sets
}

// deal gathers whole families into at most so many groups, giving the largest left to the smallest group.
// The limit matters because each group's job values every bond, and stores those values.
func deal(families [][]string, most int) [][]string {
	families = slices.Clone(families)
	slices.SortStableFunc(families, func(a, b []string) int { return cmp.Compare(len(b), len(a)) })
	groups := make([][]string, min(most, len(families)))
	for _, family := range families {
		smallest := 0
		for i := range groups {
			if len(groups[i]) < len(groups[smallest]) {
				smallest = i
			}
		}
		groups[smallest] = append(groups[smallest], family...)
	}
	return groups
}
