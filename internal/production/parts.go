package production

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

// depthOf is zero for an index that is built on no other, and otherwise one more than its deepest part's.
func depthOf(d *index.Definition) (depth int) {
	for i := range d.Parts {
		depth = max(depth, 1+depthOf(&d.Parts[i].Definition))
	}
	return depth
}

// compareStages orders jobs by date, and puts parts before what is built on them.
func compareStages(a, b job) int {
	return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(depthOf(a.definition), depthOf(b.definition)))
}

// stagesOf divides jobs into those that can be calculated together, in the order that they must be.
func stagesOf(jobs []job) (stages [][]job) {
	slices.SortStableFunc(jobs, compareStages)
	for start, end := 0, 1; start < len(jobs); end++ {
		if end == len(jobs) || compareStages(jobs[start], jobs[end]) != 0 {
			stages, start = append(stages, jobs[start:end]), end
		}
	}
	return stages
}

// fillParts gives a job the result of each part for that part's latest business day in the month.
func (j *job) fillParts(calendars *dates.Calendars, find func(*index.Definition, Period) (*db.Result, error)) error {
	parts := j.definition.PartsIn(j.date.Month())
	j.parts = make([]*db.Result, len(parts))
	for i := range j.parts {
		part := &parts[i].Definition
		period, begun, err := latestPeriod(part, calendars, j.date)
		if begun && part.Inception <= j.date {
			j.parts[i], err = find(part, period)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// latestPeriod returns an index's last business day up to a day, and whether that is in the same month.
func latestPeriod(d *index.Definition, calendars *dates.Calendars, day dates.Date) (Period, bool, error) {
	calendar, err := d.Calendar(calendars)
	if err != nil {
		return Period{}, false, err
	}
	monthEnd, err := calendar.MonthEnd(day.Month())
	if err != nil || day >= monthEnd {
		return OfMonth(day.Month()), err == nil, err
	}
	last, err := calendar.AddBusinessDays(day.AddDays(1), -1)
	return OfDate(last), err == nil && last.Month() == day.Month(), err
}

// findParts brings the parts of some jobs up to date, and gives them to the jobs.
func (r *runner) findParts(ctx context.Context, jobs []job) error {
	var periods []Period
	wanted := map[Period][]*index.Definition{}
	found := map[Period]map[string]*db.Result{}
	fill := func(find func(*index.Definition, Period) (*db.Result, error)) error {
		for i := range jobs {
			if err := jobs[i].fillParts(r.calendars, find); err != nil {
				return err
			}
		}
		return nil
	}
	// The parts are gathered first, so that those of one day are valued together.
	err := fill(func(d *index.Definition, period Period) (*db.Result, error) {
		if wanted[period] == nil {
			periods = append(periods, period)
		}
		if !slices.ContainsFunc(wanted[period], func(other *index.Definition) bool { return other.ID == d.ID }) {
			wanted[period] = append(wanted[period], d)
		}
		return nil, nil
	})
	if err != nil || len(periods) == 0 {
		return err
	}
	for _, period := range periods {
		partJobs, err := r.jobsFor(period, wanted[period])
		if err != nil {
			return err
		}
		if found[period], err = r.ensure(ctx, period, partJobs, false); err != nil {
			return err
		}
	}
	return fill(func(d *index.Definition, period Period) (*db.Result, error) { return found[period][d.ID], nil })
}

// derive works out an index that is built on others.
func (a *archive) derive(ctx context.Context, known *inputs.Known, j job) (index.Result, error) {
	task, err := j.task()
	if err != nil {
		return index.Result{}, err
	}
	sources := make([]index.Source, len(j.parts))
	for i, part := range j.parts {
		if part == nil {
			continue
		}
		if sources[i].Result, err = part.Figures(); err != nil {
			return index.Result{}, err
		}
		sources[i].Run = part.Run
	}
	calculation, err := a.calculation(ctx, nil, known, j.baseRun())
	if err != nil {
		return index.Result{}, err
	}
	if calculation.Mirror, err = a.mirrorMarket(ctx, known, j); err != nil {
		return index.Result{}, err
	}
	return calculation.Derive(task, j.date, sources)
}

// recordedParts returns the very results that a stored one was built on.
func recordedParts(r *db.Result, resultOf func(id string, run int64) (*db.Result, error)) ([]*db.Result, error) {
	figures, err := r.Figures()
	if err != nil {
		return nil, err
	}
	parts := make([]*db.Result, len(figures.Parts))
	for i, part := range figures.Parts {
		if part.Run != 0 {
			if parts[i], err = resultOf(part.Index, part.Run); err != nil {
				return nil, fmt.Errorf("index %s: %w", r.Index, err)
			}
		}
	}
	return parts, nil
}
