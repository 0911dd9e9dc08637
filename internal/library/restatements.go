package library

import (
	"context"
	"math"
	"slices"

	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
)

// Restatement is a proposal as it bears on a reader's indices.
type Restatement struct {
	Number   int64
	State    production.State
	From     production.Period
	Proposed db.Stamp
	Reason   string
	Decision *production.Decision // nil until there is one
	Indices  []string
	Largest  *reports.Change // nil if no change can be put in basis points
	Replaces []*Edition
}

// Restatements returns those that touch the reader's indices, newest first. A proposal that is not decided
// is the operators' own business, and is left out unless undecided is set.
func (r *Reader) Restatements(ctx context.Context, undecided bool) (history []Restatement, err error) {
	proposals, err := r.library.service.Proposals(ctx)
	for _, p := range slices.Backward(proposals) {
		seen := Restatement{Number: p.ID, State: p.State, From: p.From, Proposed: p.Stamp, Reason: r.veil.Text(p.Reason)}
		if p.Decision != nil {
			seen.Decision = new(*p.Decision)
			seen.Decision.Reason = r.veil.Text(p.Decision.Reason)
		}
		for _, of := range p.Indices {
			if r.scope.Has(of.ID) {
				seen.Indices, seen.Largest = append(seen.Indices, of.ID), larger(seen.Largest, r.veil.Change(of.Largest))
			}
		}
		if r.scope.All() && p.Largest != nil {
			seen.Largest = &p.Largest.Change
		}
		for _, id := range p.Publications {
			if e := r.byID[id]; e != nil {
				seen.Replaces = append(seen.Replaces, e)
			}
		}
		if (len(seen.Indices) > 0 || r.scope.All()) && (undecided || p.Decision != nil) {
			history = append(history, seen)
		}
	}
	return history, err
}

// larger prefers a change of return to any other, as a proposal does in measuring an error.
func larger(a, b *reports.Change) *reports.Change {
	isReturn := func(c *reports.Change) bool { return c.Table == string(reports.Returns) }
	switch {
	case b == nil || b.BasisPoints == nil:
		return a
	case a == nil || isReturn(b) && !isReturn(a) || isReturn(a) == isReturn(b) && math.Abs(*b.BasisPoints) > math.Abs(*a.BasisPoints):
		return b
	}
	return a
}

// RestatementsTable returns the restatements report of the reader's indices, for all periods.
func (r *Reader) RestatementsTable(ctx context.Context) (*reports.Table, error) {
	history, err := r.library.service.RestatementHistory(ctx, r.scope.Has)
	e := reports.Edition{Restatements: history}
	r.veil.Edition(&e)
	return reports.RestatementsTable(e.Restatements), err
}
