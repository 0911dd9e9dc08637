package production

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// ensure returns a standing result for each job of a period, and calculates those that have none.
// asked is false for a period that is only needed on the way to another.
func (r *runner) ensure(ctx context.Context, period Period, jobs []job, asked bool) (map[string]*db.Result, error) {
	results, err := r.startEnsuring(ctx, period, jobs, asked)
	return results, cmp.Or(r.finishKeeping(), err)
}

// startEnsuring is ensure, except that the results of bond indices may still be on their way to the store.
func (r *runner) startEnsuring(ctx context.Context, period Period, jobs []job, asked bool) (map[string]*db.Result, error) {
	results, err := r.stored(ctx, period, jobs)
	if err != nil {
		return nil, err
	}
	due, err := r.due(ctx, period, jobs, results, asked)
	if err != nil {
		return nil, err
	}
	for _, stage := range stagesOf(due) {
		d, err := r.calculateStage(ctx, stage)
		if err != nil {
			return nil, err
		}
		maps.Copy(results, latestByIndex(d.Results))
	}
	return results, nil
}

// calculateStage calculates and stores some jobs. Only bond indices overlap with storing: the others read stored results.
func (r *runner) calculateStage(ctx context.Context, stage []job) (*day, error) {
	keep := r.startKeeping
	if slices.ContainsFunc(stage, func(j job) bool { return j.definition.Type != index.Bonds }) {
		if err := r.finishKeeping(); err != nil {
			return nil, err
		}
		if err := r.findParts(ctx, stage); err != nil {
			return nil, err
		}
		keep = r.keep
	}
	d, err := r.calculateAndReview(ctx, stage)
	if err != nil {
		return nil, err
	}
	return d, keep(ctx, d)
}

// due returns the jobs whose stored results do not stand, each with the month-end to start from.
func (r *runner) due(ctx context.Context, period Period, jobs []job, stored map[string]*db.Result, asked bool) (due []job, err error) {
	for _, j := range jobs {
		stands, err := r.stands(ctx, stored[j.definition.ID], j, asked)
		if err != nil {
			return nil, err
		}
		if !stands {
			due = append(due, j)
		}
	}
	return due, r.findBases(ctx, period.Month.Add(-1), due)
}

// stands reports whether a stored result, which may be nil, is to be kept.
func (r *runner) stands(ctx context.Context, result *db.Result, j job, asked bool) (bool, error) {
	if result == nil {
		return false, nil
	}
	frozen, err := r.frozen(ctx, result)
	if err != nil {
		return false, err
	}
	if frozen && !asked {
		return true, nil
	}
	if frozen {
		changed, err := r.changedSinceFrozen(ctx, result, j.definition)
		if r.published[result.Date].exactly[result.Index] {
			r.note(result, Published, changed)
		} else {
			r.note(result, Frozen, changed)
		}
		return true, err
	}
	why, err := r.outdated(ctx, result, j.definition)
	if why == "" && asked {
		r.note(result, UpToDate, "")
	}
	return why == "", err
}

// findBases gives each job the previous month-end to start from, bringing that up to date first.
func (r *runner) findBases(ctx context.Context, month dates.Month, due []job) error {
	if r.monthEnds[month] == nil {
		r.monthEnds[month] = map[string]*db.Result{}
	}
	bases := r.monthEnds[month]
	var lacking []*index.Definition
	for _, j := range due {
		if bases[j.definition.ID] == nil {
			lacking = append(lacking, j.definition)
		}
	}
	jobs, err := r.jobsFor(OfMonth(month), lacking)
	if err != nil {
		return err
	}
	if len(jobs) > 0 {
		found, err := r.startEnsuring(ctx, OfMonth(month), jobs, false)
		if err != nil {
			return err
		}
		maps.Copy(bases, found)
		decodeAhead(slices.Collect(maps.Values(found)))
	}
	r.forgetBefore(month)
	for i := range due {
		due[i].base = bases[due[i].definition.ID]
		if err := r.checkContinues(ctx, due[i]); err != nil {
			return err
		}
	}
	return nil
}

// checkContinues refuses a definition that cannot carry on from the index's published history.
func (r *runner) checkContinues(ctx context.Context, j job) error {
	d := j.definition
	if j.base == nil {
		published, err := r.frozen(ctx, &db.Result{Index: d.ID, Date: j.date, MonthEnd: true})
		if !published {
			return err
		}
		// An index that began within a month has other days in it, which must agree with one that is stored.
		stored, err := r.Store.Results(ctx, db.ResultQuery{Indices: []string{d.ID}, From: j.date})
		if err != nil {
			return err
		}
		if d.Currencies == nil || len(stored) == 0 {
			return fmt.Errorf("index %s is published from another inception than %s: restore that, or give the new index a new id", d.ID, d.Inception)
		}
		j.base = stored[len(stored)-1]
	}
	base, err := j.base.Figures()
	if err != nil {
		return err
	}
	was := &base.Definition
	if was.Type != d.Type || was.LocalSettlement != d.LocalSettlement {
		return fmt.Errorf("index %s is published as another type of index, or with another settlement: restore it, or give the new index a new id", d.ID)
	}
	if was.Inception != d.Inception || was.Currency != d.Currency {
		return fmt.Errorf("index %s is published in %s from %s: restore its currency and inception, or give the new index a new id",
			d.ID, was.Currency, was.Inception)
	}
	return nil
}

// forgetBefore frees what a run of many months no longer needs.
func (r *runner) forgetBefore(month dates.Month) {
	maps.DeleteFunc(r.monthEnds, func(m dates.Month, _ map[string]*db.Result) bool { return m < month })
	r.forgetValuationsBefore(month)
}

func (r *runner) calculateAndReview(ctx context.Context, jobs []job) (*day, error) {
	r.step("calculating", len(jobs), jobs[0].date)
	known := r.inputs(r.batch)
	d, err := r.calculate(ctx, known, jobs)
	if err != nil {
		return nil, err
	}
	for i := range r.Config.Indices {
		d.Configured = append(d.Configured, r.Config.Indices[i].ID)
	}
	return d, r.review(ctx, known, d)
}
