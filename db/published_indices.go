package db

import (
	"context"
	"slices"
	"strings"
)

// The queries here find publications by index. None reads more than its answer, however many indices there are.

// PublishedIndices returns the id of every index that is in some publication other than a flash, in order.
func (r Reader) PublishedIndices(ctx context.Context) ([]string, error) {
	// DISTINCT would read every published result. This steps from one id to the next.
	return all[string](ctx, r, `WITH RECURSIVE ids (id) AS (
			SELECT MIN(index_id) FROM published_results
			UNION ALL SELECT (SELECT MIN(index_id) FROM published_results WHERE index_id > ids.id) FROM ids WHERE ids.id IS NOT NULL)
		SELECT id FROM ids WHERE (SELECT 1 FROM published_results JOIN publications p ON p.id = publication
			WHERE index_id = ids.id AND status <> ? LIMIT 1) IS NOT NULL ORDER BY id`, flashStatus)
}

// PublicationsOf returns the numbers of the publications that have any of the indices, in order.
func (r Reader) PublicationsOf(ctx context.Context, indices []string) ([]int64, error) {
	var found []int64
	for chunk := range slices.Chunk(indices, maxListed) {
		ids, err := all[int64](ctx, r, `SELECT DISTINCT publication FROM published_results
			WHERE index_id IN (?`+strings.Repeat(", ?", len(chunk)-1)+`)`, arguments(chunk)...)
		if err != nil {
			return nil, err
		}
		found = append(found, ids...)
	}
	slices.Sort(found)
	return slices.Compact(found), nil
}

// PublishedResultsOf returns an index's place in each publication that has it: by date, then publication, newest first.
func (r Reader) PublishedResultsOf(ctx context.Context, index string) ([]PublishedResult, error) {
	return all[PublishedResult](ctx, r, `SELECT publication, index_id, date, run FROM published_results
		WHERE index_id = ? ORDER BY date DESC, publication DESC`, index)
}

// KeepConnections keeps so many idle connections open. Without it, concurrent readers connect afresh for most queries.
func (s *Store) KeepConnections(idle int) { s.pool.SetMaxIdleConns(idle) }
