package index

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/rating"
)

// holdings returns the current securities in order of identity. Where several are one bond, under an old and
// a new identifier or as twin tranches, one stands for them all. It takes the place and the identity of
// the first, so that the bond is followed from month to month whichever identifier stands.
func (market *Market) holdings() []holding {
	var naming []*Security
	linked := map[string]bool{}
	for i := range market.Securities {
		s := &market.Securities[i]
		if terms := s.termsOn(market.Date); terms != nil && (terms.Replaces != "" || terms.Twin != "") {
			naming = append(naming, s)
			linked[s.ID], linked[terms.Replaces], linked[terms.Twin] = true, true, true
		}
	}
	l := links{Market: market, held: make([]holding, 0, len(market.Securities)), places: make(map[string]int, len(linked))}
	for i := range market.Securities {
		s := &market.Securities[i]
		if linked[s.ID] && s.termsOn(market.Date) != nil {
			l.places[s.ID] = len(l.held)
		} else if !s.Current(market.Date) {
			continue
		}
		l.held = append(l.held, holding{security: s, price: market.Prices[i]})
	}
	l.join(naming)
	// All of a bond's identifiers retire together, or one that knows nothing of its call would come back.
	retired := map[string]bool{}
	for id, place := range l.places {
		if l.held[place].security.ID != id {
			l.held[place].key = id
		}
		retired[id] = !l.held[l.standing(id)].security.Current(market.Date)
	}
	return slices.DeleteFunc(l.held, func(h holding) bool { return retired[h.security.ID] })
}

// links merges holdings in place.
type links struct {
	*Market
	held   []holding
	places map[string]int // by linked ID: where its identity is, which never changes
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

// join merges each security that names another with that other.
func (l links) join(naming []*Security) {
	// Oldest changes first, so that a chain of identifiers passes its history along.
	slices.SortStableFunc(naming, func(a, b *Security) int { return a.Terms[0].From.Sub(b.Terms[0].From) })
	for _, s := range naming {
		terms := s.termsOn(l.Date)
		if terms.Replaces == s.ID || terms.Twin == s.ID {
			l.held[l.standing(s.ID)].fault = errors.New("it names itself in twin or replaces")
		}
		if old, fresh := l.standing(terms.Replaces), l.standing(s.ID); old >= 0 && old != fresh {
			l.held[fresh].inherit(&l.held[old], l.Date)
			l.merge(old, fresh, fresh)
		}
	}
	for _, s := range naming {
		if named, own := l.standing(s.termsOn(l.Date).Twin), l.standing(s.ID); named >= 0 && named != own {
			l.pair(named, own)
		}
	}
}

// pair merges two tranches. The first is the 144A one, unless their placements say otherwise.
func (l links) pair(rule144A, regS int) {
	described := func(place int) *Description { return &l.held[place].security.termsOn(l.Date).Description }
	is144A := func(place int) bool { return strings.HasPrefix(described(place).Placement, "144a") }
	if is144A(regS) && !is144A(rule144A) {
		rule144A, regS = regS, rule144A
	}
	first, second := l.held[rule144A], l.held[regS]
	l.held[rule144A].share(&second, l.Date)
	l.held[regS].share(&first, l.Date)
	stands, other := rule144A, regS
	if l.prefersRegS(l.held[rule144A].security) {
		stands, other = regS, rule144A
	}
	h, a, b := &l.held[stands], described(stands), described(other)
	if earlier := cmp.Or(first.twin, second.twin); earlier != nil {
		h.fault = fmt.Errorf("it has two twins, %s and %s", earlier.ID, b.ID)
	} else if a.Currency != b.Currency || a.Coupon != b.Coupon || a.Maturity != b.Maturity {
		h.fault = fmt.Errorf("its twin %s has another currency, coupon or maturity", b.ID)
	}
	h.twin = l.held[other].security
	l.merge(rule144A, regS, stands)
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
func (h *holding) inherit(old *holding, day dates.Date) {
	h.share(old, day)
	h.security.Amounts = before(old.security.Amounts, h.security.Amounts, func(a Amount) dates.Date { return a.Date })
	h.security.addEvents(old.security.Events)
}

// share gives a holding a security of its own, with whatever is loaded only under the same bond's other identifier
// and does not depend on a tranche's size.
func (h *holding) share(other *holding, day dates.Date) {
	s, from := *h.security, other.security
	s.Ratings = before(from.Ratings, s.Ratings, func(r Ratings) dates.Date { return r.Date })
	s.Factors = before(from.Factors, s.Factors, func(f Factor) dates.Date { return f.Date })
	s.addEvents(slices.DeleteFunc(slices.Clone(from.Events), func(e Event) bool { return e.Type != Call && e.Type != Default }))
	s.Terms = slices.Clone(s.Terms)
	for i := range s.Terms {
		if own, theirs := &s.Terms[i].Bond, &from.termsOn(day).Bond; own.Maturity == theirs.Maturity {
			lapsed := func(o bond.Option) bool { return o.Date < own.Dated }
			own.Calls = orElse(own.Calls, slices.DeleteFunc(slices.Clone(theirs.Calls), lapsed))
			own.Puts = orElse(own.Puts, slices.DeleteFunc(slices.Clone(theirs.Puts), lapsed))
			own.Steps, own.Sinking = orElse(own.Steps, theirs.Steps), orElse(own.Sinking, theirs.Sinking)
		}
	}
	if h.security = &s; h.price.Date < other.price.Date {
		h.price = other.price
	}
}

// addEvents adds those that the security lacks. An event that is loaded under both identifiers counts once.
func (s *Security) addEvents(events []Event) {
	all := slices.Clone(s.Events)
	for _, e := range events {
		if !slices.ContainsFunc(s.Events, func(own Event) bool { return own.Date == e.Date && own.Type == e.Type }) {
			all = append(all, e)
		}
	}
	slices.SortStableFunc(all, func(a, b Event) int { return a.Date.Sub(b.Date) })
	s.Events = all
}

func orElse[T any](own, other []T) []T {
	if len(own) > 0 {
		return own
	}
	return other
}

// before puts in front of own the entries of earlier that are dated before own begins.
func before[T any](earlier, own []T, dated func(T) dates.Date) []T {
	kept := slices.DeleteFunc(slices.Clone(earlier), func(entry T) bool { return len(own) > 0 && dated(entry) >= dated(own[0]) })
	return append(kept, own...)
}
