package db

import (
	"context"
	"database/sql"
	"strings"
	"time"
)

// Pool returns the connections, for the job queue, which has its own SQL.
func (s *Store) Pool() *sql.DB { return s.pool.DB }

// IsPostgres reports whether the store is on PostgreSQL, not SQLite.
func (s *Store) IsPostgres() bool { return s.dialect == postgres }

// SQL returns the underlying transaction, so that jobs can be queued in it.
func (t *Tx) SQL() *sql.Tx { return t.tx.Tx }

// RescueJobs marks the caller's own River jobs as alive, and frees the running jobs that nobody has marked
// for longer than silence. It returns how many it freed. Only the database's clock is read.
func (s *Store) RescueJobs(ctx context.Context, own []int64, silence time.Duration) (int64, error) {
	var ids []any
	for _, id := range own {
		ids = append(ids, id)
	}
	among := `IN (0` + strings.Repeat(", ?", len(own)) + `)`
	if len(own) > 0 {
		mark := `UPDATE river_job SET attempted_at = ` + s.dialect.secondsFromNow + ` WHERE state = 'running' AND id ` + among
		if _, err := s.pool.ExecContext(ctx, s.pool.Rebind(mark), append([]any{0.0}, ids...)...); err != nil {
			return 0, err
		}
	}
	// The caller's own are named again, since on SQLite a long load can come between the two statements.
	free := `UPDATE river_job SET state = 'available' WHERE state = 'running' AND attempted_at < ` + s.dialect.secondsFromNow + ` AND id NOT ` + among
	result, err := s.pool.ExecContext(ctx, s.pool.Rebind(free), append([]any{-silence.Seconds()}, ids...)...)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}

// JobCount is the number of unfinished jobs of one kind in one of River's states.
type JobCount struct {
	Kind  string `db:"kind"`
	State string `db:"state"`
	Count int64  `db:"count"`
}

// JobCounts returns the depth of the job queue.
func (r Reader) JobCounts(ctx context.Context) ([]JobCount, error) {
	return all[JobCount](ctx, r, `SELECT kind, CAST(state AS TEXT) AS state, COUNT(*) AS count FROM river_job
		WHERE finalized_at IS NULL GROUP BY 1, 2 ORDER BY 1, 2`)
}
