package db

import (
	"context"

	"github.com/jmoiron/sqlx"

	"monthend/calc/dates"
)

// The queries here tell how far a correction can reach without reading any result.

// LastPublished returns the latest date of any published result, flashes apart; zero if there is none.
func (r Reader) LastPublished(ctx context.Context) (dates.Date, error) {
	day, err := one[Day](ctx, r, `SELECT COALESCE((SELECT date FROM published_results JOIN publications p ON p.id = publication
		WHERE status <> ? ORDER BY date DESC LIMIT 1), '')`, flashStatus)
	return day.Date, err
}

// CountPublished returns how many indices are in the newest edition of any publication, flashes apart.
func (r Reader) CountPublished(ctx context.Context) (int, error) {
	return one[int](ctx, r, `SELECT COUNT(DISTINCT index_id) FROM published_results
		WHERE publication IN (SELECT MAX(id) FROM publications WHERE status <> ? GROUP BY name)`, flashStatus)
}

// RunsBetween returns the runs that are dated in a span, in order of date.
func (r Reader) RunsBetween(ctx context.Context, from, to dates.Date) ([]Run, error) {
	return all[Run](ctx, r, `SELECT * FROM runs WHERE date >= ? AND date <= ? ORDER BY date, id`, Day{from}, Day{to})
}

// ValuationsOf returns the valuations that a run made, and those that its bond returns started from.
func (r Reader) ValuationsOf(ctx context.Context, run int64) (made, openings []ValuationKey, err error) {
	err = r.each(ctx, func(rows *sqlx.Rows) error {
		var of int64
		var settlement Day
		err := rows.Scan(&of, &settlement)
		if key := (ValuationKey{of, settlement.Date}); of == run {
			made = append(made, key)
		} else {
			openings = append(openings, key)
		}
		return err
	}, `SELECT run, settlement FROM bond_marks WHERE run = ?
		UNION SELECT opening_run, opening_settlement FROM bond_returns WHERE run = ?`, run, run)
	return made, openings, err
}

// DefinitionsSince returns, by index, the hash of the one definition that a run and all later ones have used for it.
// An index that has had several has "".
func (r Reader) DefinitionsSince(ctx context.Context, run int64) (map[string]string, error) {
	hashes := map[string]string{}
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		var from int64
		var id, hash string
		err := rows.Scan(&from, &id, &hash)
		if earlier, known := hashes[id]; known && from > run && earlier != hash {
			hash = ""
		}
		hashes[id] = hash
		return err
	}, `SELECT run, index_id, hash FROM index_definitions WHERE hash <> '' ORDER BY run`)
	return hashes, err
}
