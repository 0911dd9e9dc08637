package production

import (
	"context"
	"errors"
	"slices"

	"monthend/calc/index"
	"monthend/db"
)

// runNext brings the first of some periods up to date, or as many as can be done together. It returns how many
// that was, and whether any index was open.
func (r *runner) runNext(ctx context.Context, periods []Period) (done int, found bool, err error) {
	for done = 1; done < len(periods); done++ {
		if last, next := periods[done-1], periods[done]; last.IsMonth() || next.Month != last.Month || next.Date != last.Date.AddDays(1) {
			break
		}
	}
	if done == 1 || slices.ContainsFunc(r.indices, func(d *index.Definition) bool { return d.Currencies == nil }) {
		results, err := r.run(ctx, periods[0])
		return 1, len(results) > 0, err
	}
	found, err = r.runDays(ctx, periods[:done])
	return done, found, err
}

// runDays brings consecutive days of one month up to date in one transaction, since a currency index's day costs
// far less to calculate than to commit. The days before one that fails are still stored.
func (r *runner) runDays(ctx context.Context, days []Period) (found bool, err error) {
	query := db.ResultQuery{From: days[0].Date, To: days[len(days)-1].Date}
	for _, d := range r.indices {
		query.Indices = append(query.Indices, d.ID)
	}
	stored, err := r.Store.Results(ctx, query)
	if err != nil {
		return false, err
	}
	var made []*day
	var failure error
	begun := map[string]bool{}
	for _, period := range days {
		var d *day
		results := latestByIndex(slices.DeleteFunc(slices.Clone(stored), func(result *db.Result) bool { return result.Date != period.Date }))
		if d, failure = r.calculateDay(ctx, period, results, begun); failure != nil {
			break
		} else if d != nil {
			made = append(made, d)
		}
	}
	if err := r.keep(ctx, made...); err != nil {
		return false, errors.Join(failure, err)
	}
	return len(begun) > 0, failure
}

// calculateDay calculates those of a day's indices whose stored results do not stand; nil if there are none.
// begun is the indices that have had a day in the span: only an index's first needs the day before refreshed.
func (r *runner) calculateDay(ctx context.Context, period Period, stored map[string]*db.Result, begun map[string]bool) (*day, error) {
	jobs, err := r.jobsFor(period, r.indices)
	if err != nil {
		return nil, err
	}
	if err := r.refreshDayBefore(ctx, slices.DeleteFunc(slices.Clone(jobs), func(j job) bool { return begun[j.definition.ID] })); err != nil {
		return nil, err
	}
	for _, j := range jobs {
		begun[j.definition.ID] = true
	}
	due, err := r.due(ctx, period, jobs, stored, true)
	if err != nil || len(due) == 0 {
		return nil, err
	}
	return r.calculateAndReview(ctx, due)
}
