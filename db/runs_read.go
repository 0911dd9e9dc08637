package db

import (
	"cmp"
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"monthend/calc/index"
	"monthend/internal/parallel"
)

// RunResults returns the results that a run made, in order of index.
func (r Reader) RunResults(ctx context.Context, run int64) ([]*Result, error) {
	var results []*Result
	err := r.each(ctx, func(rows *sqlx.Rows) error {
		result := &Result{Run: run}
		var day Day
		err := rows.Scan(&result.Index, &day, &result.BaseRun, &result.MonthEnd, &result.Definition, &result.content)
		result.Date, results = day.Date, append(results, result)
		return err
	}, `SELECT index_id, date, base_run, month_end, definition, content FROM index_results WHERE run = ? ORDER BY index_id`, run)
	if err != nil {
		return nil, fmt.Errorf("read the results of run %d: %w", run, err)
	}
	return results, nil
}

// BaseRuns returns the runs of the month-ends that a run's results started from.
func (r Reader) BaseRuns(ctx context.Context, run int64) ([]int64, error) {
	return all[int64](ctx, r, `SELECT DISTINCT base_run FROM index_results WHERE run = ? AND base_run <> 0`, run)
}

// The functions below pass what was just calculated through its stored form, which leaves out
// whatever is not kept, so that it can be compared with what was read back.

// StoredFigures returns a result's figures as they would be read back.
func (r *Result) StoredFigures() (*index.Result, error) {
	return (&Result{Index: r.Index, Date: r.Date, Run: r.Run, content: r.content}).Figures()
}

// StoredMarks returns marks as they would be read back.
func StoredMarks(marks []index.Mark) ([]index.Mark, error) { return throughColumns(markFields, marks) }

// StoredReturns returns bond returns as they would be read back.
func StoredReturns(returns []index.BondReturn) ([]index.BondReturn, error) {
	return throughColumns(returnFields, returns)
}

func throughColumns[T any](fields []field[T], rows []T) ([]T, error) {
	stored, faults := make([]T, len(rows)), make([]error, 1+len(rows)/rowsInCache)
	parallel.Spans(len(rows), rowsInCache, func(from, to int) {
		var column []byte
		for _, f := range fields {
			column = f.write(column[:0], rows[from:to])
			if err := f.read(stored[from:to], &cursor{data: column}); err != nil {
				faults[from/rowsInCache] = fmt.Errorf("column %s: %w", f.name, err)
			}
		}
	})
	return stored, cmp.Or(faults...)
}
