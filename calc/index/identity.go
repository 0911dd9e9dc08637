package index

import (
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/rating"
)

// holdings returns the current securities in order of identity. Where several are one bond, under an old and
// a new identifier or as twin tranches, one stands for them all. It takes the place and the identity of
// the first, so that the bond is followed from month to month whichever identifier stands.
func (market *Market) holdings() []holding {
	var held []holding
	var linked []int
	for i := range market.Securities {
		s := &market.Securities[i]
		if !s.Current(market.Date) {
			continue
		}
		if terms := s.termsOn(market.Date); terms.Replaces != "" || terms.Twin != "" {
			linked = append(linked, len(held))
		}
		held = append(held, holding{security: s, price: market.Prices[i]})
	}
	if len(linked) == 0 {
		return held
	}
	l := links{Market: market, held: held, places: make(map[string]int, len(held))}
	for i := range held {
		l.places[held[i].security.ID] = i
	}
	l.join(linked)
	for i, id := range l.order() {
		if held[i].security.ID != id {
			held[i].key = id
		}
	}
	return held
}

// links merges holdings in place.
type links struct {
	*Market
	held   []holding
	places map[string]int // by ID: where its identity is, which never changes
}

// order returns the identity of each place.
func (l links) order() []string {
	identities := make([]string, len(l.held))
	for id, place := range l.places {
		identities[place] = id
	}
	return identities
}

// standing returns the position of the holding that now stands for an ID, or -1.
func (l links) standing(id string) int {
	for range l.held {
		place, ok := l.places[id]
		if !ok {
			return -1
		}
		// A holding is only ever swapped with another, so following the swaps leads back to it.
		for l.held[place].security.ID != id {
			place = l.places[l.held[place].security.ID]
		}
		if l.held[place].merged == "" {
			return place
		}
		id = l.held[place].merged
	}
	return -1
}

func (l links) join(linked []int) {
	all := make([]*Security, len(linked))
	for n, i := range linked {
		all[n] = l.held[i].security
	}
	// Oldest changes first, so that a chain of identifiers passes its history along.
	slices.SortStableFunc(all, func(a, b *Security) int { return a.Terms[0].From.Sub(b.Terms[0].From) })
	for _, s := range all {
		if old, fresh := l.standing(s.termsOn(l.Date).Replaces), l.standing(s.ID); old >= 0 && old != fresh {
			l.held[fresh].inherit(&l.held[old])
			l.merge(old, fresh, fresh)
		}
	}
	for _, s := range all {
		rule144A, regS := l.standing(s.termsOn(l.Date).Twin), l.standing(s.ID)
		if rule144A < 0 || rule144A == regS {
			continue
		}
		stands, other := rule144A, regS
		if l.prefersRegS(l.held[rule144A].security) {
			stands, other = regS, rule144A
		}
		l.held[stands].twin = l.held[other].security
		if l.held[stands].price.Date < l.held[other].price.Date {
			l.held[stands].price = l.held[other].price
		}
		l.merge(rule144A, regS, stands)
	}
}

// merge leaves the holding at stands, which is first or second, in the first's place, standing for both.
func (l links) merge(first, second, stands int) {
	if stands != first {
		l.held[first], l.held[second] = l.held[second], l.held[first]
	}
	l.held[second].merged = l.held[first].security.ID
}

// prefersRegS reports whether an issue is of an emerging market, and lacks registration rights or investment grade.
func (l links) prefersRegS(rule144A *Security) bool {
	terms := rule144A.termsOn(l.Date)
	return l.Scores.isEmerging(&terms.Description) && (!strings.EqualFold(terms.Description.Placement, withRights) ||
		rule144A.standingOn(terms, l.Date).Rating > rating.LowestInvestmentGrade)
}

// inherit gives a bond the history of its old identifier, up to where its own begins.
func (h *holding) inherit(old *holding) {
	joined := *h.security
	joined.Amounts = before(old.security.Amounts, joined.Amounts, func(a Amount) dates.Date { return a.Date })
	joined.Ratings = before(old.security.Ratings, joined.Ratings, func(r Ratings) dates.Date { return r.Date })
	joined.Events = slices.Clone(joined.Events)
	for _, e := range old.security.Events {
		if !slices.Contains(joined.Events, e) {
			joined.Events = append(joined.Events, e)
		}
	}
	slices.SortStableFunc(joined.Events, func(a, b Event) int { return a.Date.Sub(b.Date) })
	if h.security = &joined; h.price.Date < old.price.Date {
		h.price = old.price
	}
}

// before puts in front of own the entries of earlier that are dated before own begins.
func before[T any](earlier, own []T, dated func(T) dates.Date) []T {
	kept := slices.DeleteFunc(slices.Clone(earlier), func(entry T) bool { return len(own) > 0 && dated(entry) >= dated(own[0]) })
	return append(kept, own...)
}
