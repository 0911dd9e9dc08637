package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"monthend/calc/index"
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
	stored := make([]T, len(rows))
	for _, f := range fields {
		if err := f.read(stored, &cursor{data: f.write(nil, rows)}); err != nil {
			return nil, fmt.Errorf("column %s: %w", f.name, err)
		}
	}
	return stored, nil
}
