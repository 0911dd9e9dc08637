package db

import (
	"bytes"
	"context"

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
	Index      string `db:"index_id"`
	Date       Day    `db:"date"`
	Batch      int64  `db:"batch"`
	Definition string `db:"definition"`
}

// FrozenBases returns the basis of the current version of each result dated in a span that is published, or is
// a month-end before a published one of its index, in order of date.
func (r Reader) FrozenBases(ctx context.Context, from, to dates.Date) ([]Basis, error) {
	return all[Basis](ctx, r, `WITH shown AS (
			SELECT DISTINCT index_id, date FROM published_results JOIN publications p ON p.id = publication WHERE status <> ? AND date >= ?
		), ends AS (SELECT index_id, MAX(date) AS date FROM shown GROUP BY index_id)
		SELECT r.index_id, r.date, batch, definition FROM ends
		JOIN index_results r ON r.index_id = ends.index_id AND r.date <= ends.date JOIN runs ON runs.id = r.run
		LEFT JOIN shown ON shown.index_id = r.index_id AND shown.date = r.date
		WHERE r.date >= ? AND r.date <= ? AND (r.month_end OR shown.date IS NOT NULL)
		AND r.run = (SELECT MAX(run) FROM index_results WHERE index_id = r.index_id AND date = r.date)
		ORDER BY r.date, r.index_id`, flashStatus, Day{from}, Day{from}, Day{to})
}
