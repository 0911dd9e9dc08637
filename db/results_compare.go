package db

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"monthend/calc/dates"
)

// SameFigures reports whether two results hold exactly the same figures and definition.
func (r *Result) SameFigures(other *Result) bool {
	if r == nil || other == nil {
		return r == other
	}
	return bytes.Equal(r.content, other.content)
}

// Basis is what an index's result for a date was made from.
type Basis struct {
	Index      string
	Date       Day
	Batch      int64
	Definition string
}

type indexDay struct {
	index string
	day   dates.Date
}

// FrozenBases returns the basis of the current version of each result dated in a span that is published, or is
// a month-end before a published one of its index, in order of date.
//
// It joins the tables itself: just after a large run, PostgreSQL's statistics can lead it to compare every pair of rows.
func (r Reader) FrozenBases(ctx context.Context, from, to dates.Date) ([]Basis, error) {
	const binding = `publication NOT IN (SELECT id FROM publications WHERE status = ?)`
	shown, ends := map[indexDay]bool{}, map[string]dates.Date{}
	var id string
	var day Day
	var last dates.Date
	err := r.eachInto(ctx, `SELECT index_id, date FROM published_results WHERE date >= ? AND date <= ? AND `+binding+`
		UNION ALL SELECT index_id, MAX(date) FROM published_results WHERE date > ? AND `+binding+` GROUP BY index_id`, []any{&id, &day}, func() {
		if ends[id], last = max(ends[id], day.Date), max(last, day.Date); day.Date <= to {
			shown[indexDay{id, day.Date}] = true
		}
	}, Day{from}, Day{to}, flashStatus, Day{to}, flashStatus)
	if err != nil || len(ends) == 0 {
		return nil, err
	}
	runs, err := r.RunsBetween(ctx, from, min(to, last))
	if err != nil {
		return nil, err
	}
	var bases []Basis
	seen := map[string]bool{}
	for i, run := range slices.Backward(runs) { // the newest version first
		if i+1 < len(runs) && runs[i+1].Date != run.Date {
			clear(seen)
		}
		var monthEnd bool
		var definition string
		err := r.eachInto(ctx, `SELECT index_id, month_end, definition FROM index_results WHERE run = ?`, []any{&id, &monthEnd, &definition}, func() {
			if !seen[id] && (monthEnd && run.Date.Date <= ends[id] || shown[indexDay{id, run.Date.Date}]) {
				bases = append(bases, Basis{id, run.Date, run.Batch, definition})
			}
			seen[id] = true
		}, run.ID)
		if err != nil {
			return nil, err
		}
	}
	slices.SortFunc(bases, func(a, b Basis) int {
		return cmp.Or(cmp.Compare(a.Date.Date, b.Date.Date), cmp.Compare(a.Index, b.Index))
	})
	return bases, nil
}
