package production

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

// reproduce recalculates every run behind the publications, oldest first. So each starts from stored
// month-ends that have themselves been reproduced, back to inception.
func (v *verifier) reproduce(ctx context.Context) error {
	publications, err := v.publicationsOf(ctx, v.request.Month)
	if err != nil {
		return err
	}
	runs, err := v.runsBehind(ctx, publications)
	if err != nil {
		return asDifference(ctx, err, "a publication's results cannot be read")
	}
	for _, id := range slices.Sorted(maps.Keys(runs)) {
		if err := v.recalculate(ctx, id, runs[id].String()); err != nil {
			return err
		}
		if v.found.Recalculated++; v.found.Recalculated%50 == 0 {
			v.service.tell(fmt.Sprintf("recalculated %d of %d runs", v.found.Recalculated, len(runs)))
		}
	}
	v.found.Versions = len(publications)
	return nil
}

// runsBehind returns the runs that publications rest on, each with the first publication that does.
func (a *archive) runsBehind(ctx context.Context, publications []db.Publication) (map[int64]db.Publication, error) {
	runs := map[int64]db.Publication{}
	for _, p := range publications {
		pending, err := a.runsShown(ctx, p)
		if err != nil {
			return nil, err
		}
		for ; len(pending) > 0; pending = pending[1:] {
			if _, seen := runs[pending[0]]; seen {
				continue
			}
			runs[pending[0]] = p
			earlier, err := a.sourceRuns(ctx, pending[0])
			if err != nil {
				return nil, err
			}
			pending = append(pending, earlier...)
		}
	}
	return runs, nil
}

// sourceRuns returns the runs that a run's results started from or were built on.
func (a *archive) sourceRuns(ctx context.Context, run int64) ([]int64, error) {
	sources, err := a.store.BaseRuns(ctx, run)
	if err != nil {
		return nil, err
	}
	results, err := a.store.RunResults(ctx, run)
	for _, r := range results {
		figures, err := r.Figures()
		if err != nil {
			return nil, err
		}
		for _, part := range figures.Parts {
			if part.Run != 0 {
				sources = append(sources, part.Run)
			}
		}
	}
	return sources, err
}

// runsShown returns the runs of a publication's results, and of the days before, which daily returns compare with.
func (a *archive) runsShown(ctx context.Context, p db.Publication) ([]int64, error) {
	views, err := a.viewsOf(ctx, p)
	if err != nil {
		return nil, err
	}
	runs := map[int64]bool{}
	byDayBefore := map[dates.Date][]string{}
	for _, v := range views {
		figures, err := v.Figures()
		if err != nil {
			return nil, err
		}
		if runs[v.Run] = true; figures.PreviousDay > figures.Opened {
			byDayBefore[figures.PreviousDay] = append(byDayBefore[figures.PreviousDay], v.Index)
		}
	}
	for before, ids := range byDayBefore {
		query := OfDate(before).query(ids)
		query.ThroughRun = p.ThroughRun
		results, err := a.store.Results(ctx, query)
		if err != nil {
			return nil, err
		}
		for _, r := range results {
			runs[r.Run] = true
		}
	}
	return slices.Sorted(maps.Keys(runs)), nil
}

// recalculate makes a run again from its record, and compares. publication, if not empty, rests on it.
func (v *verifier) recalculate(ctx context.Context, id int64, publication string) error {
	name := fmt.Sprint("run ", id)
	run, err := v.run(ctx, id)
	if err == nil {
		name = fmt.Sprintf("run %d (%s)", id, run.Date)
	}
	if publication != "" {
		name += ", behind " + publication + ","
	}
	var differences []string
	if err == nil {
		differences, err = v.replay(ctx, run)
	}
	if len(differences) == 0 {
		return asDifference(ctx, err, name+" cannot be recalculated")
	}
	if run.Program != v.service.Program {
		differences = append(differences, fmt.Sprintf("it was calculated by monthend %s, and this is %s", run.Program, v.service.Program))
	}
	return &Difference{What: name + " does not reproduce", Effects: differences}
}

// replay calculates all of a run's indices in one call, and returns the first bond and the first index that differ.
func (v *verifier) replay(ctx context.Context, run db.Run) ([]string, error) {
	v.keepOnlyFor(run)
	if batches, err := v.store.Batches(ctx, 0, run.Batch); err != nil {
		return nil, err
	} else if int64(len(batches)) != run.Batch {
		return nil, fmt.Errorf("it read %d batches, of which only %d are here", run.Batch, len(batches))
	}
	recorded, err := v.store.RunResults(ctx, run.ID)
	if err != nil {
		return nil, err
	}
	known := v.inputs(run.Batch)
	jobs, err := v.recordedJobs(ctx, known, recorded)
	if err != nil {
		return nil, err
	}
	if len(jobs) == 0 {
		return nil, fmt.Errorf("its results are missing")
	}
	v.service.step("verifying", len(jobs), run.Date)
	made, err := v.calculate(ctx, known, jobs)
	if err != nil {
		return nil, err
	}
	return v.compareRun(ctx, run, recorded, made)
}

// recordedJobs rebuilds a run's jobs from its results: each one's stored definition, and the very month-end it started from.
func (a *archive) recordedJobs(ctx context.Context, known *inputs.Known, recorded []*db.Result) ([]job, error) {
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return nil, err
	}
	resultOf := a.resultFinder(ctx)
	jobs := make([]job, len(recorded))
	for i, r := range recorded {
		figures, err := r.Figures()
		if err != nil {
			return nil, err
		}
		jobs[i] = job{definition: &figures.Definition, date: r.Date}
		if jobs[i].calendar, err = figures.Definition.Calendar(calendars); err != nil {
			return nil, err
		}
		if jobs[i].parts, err = recordedParts(r, resultOf); err != nil {
			return nil, err
		}
		if r.BaseRun != 0 {
			if jobs[i].base, err = resultOf(r.Index, r.BaseRun); err != nil {
				return nil, err
			}
		}
	}
	return jobs, nil
}

// resultFinder returns a look-up of an index's result in a run, which reads each run once.
func (a *archive) resultFinder(ctx context.Context) func(id string, run int64) (*db.Result, error) {
	runs := map[int64]map[string]*db.Result{}
	return func(id string, run int64) (*db.Result, error) {
		results, err := remembered(runs, run, func() (map[string]*db.Result, error) {
			stored, err := a.store.RunResults(ctx, run)
			return latestByIndex(stored), err
		})
		if err == nil && results[id] == nil {
			err = fmt.Errorf("it needs the result of index %s from run %d, which is missing", id, run)
		}
		return results[id], err
	}
}

// keepOnlyFor frees what a run is unlikely to need, so that years of history fit in memory.
func (a *archive) keepOnlyFor(run db.Run) {
	clear(a.periods)
	maps.DeleteFunc(a.valuations, func(_ db.ValuationKey, v *index.Valuation) bool { return v.Date.Month() != run.Date.Month().Add(-1) })
	maps.DeleteFunc(a.known, func(batch int64, _ *inputs.Known) bool { return batch != run.Batch })
}

// compareRun returns the first difference among the bonds, and the first among the indices.
func (v *verifier) compareRun(ctx context.Context, run db.Run, recorded []*db.Result, made *day) ([]string, error) {
	otherProgram := run.Program != v.service.Program
	bonds, indices := newComparison(otherProgram), newComparison(otherProgram)
	if err := v.compareBonds(ctx, bonds, run.ID, made); err != nil {
		return nil, err
	}
	again := latestByIndex(made.Results)
	for _, r := range recorded {
		if again[r.Index] == nil {
			return nil, fmt.Errorf("index %s gave no result", r.Index)
		}
		was, err := r.Figures()
		if err != nil {
			return nil, err
		}
		now, err := again[r.Index].StoredFigures()
		if err != nil {
			return nil, err
		}
		compare(indices, "index "+r.Index, was, now)
		compare(indices, "index "+r.Index, r, again[r.Index], "Run", "Definition") // a later program may hash a definition otherwise
	}
	return slices.Concat(bonds.first(), indices.first()), nil
}

func (v *verifier) compareBonds(ctx context.Context, c *comparison, run int64, made *day) error {
	for _, valuation := range made.Valuations {
		was, err := v.valuation(ctx, db.ValuationKey{Run: run, Settlement: valuation.Settlement})
		if err != nil {
			return err
		}
		now, err := db.StoredMarks(valuation.Marks)
		if err != nil {
			return err
		}
		if id, side := firstUnshared(was.Marks, now); id != "" {
			c.note(fmt.Sprintf("bond %s is only in the %s valuation", id, side))
			return nil
		}
		for i := range min(len(now), len(was.Marks)) {
			compare(c, "bond "+now[i].ID, &was.Marks[i], &now[i])
		}
	}
	for _, p := range made.Periods {
		was, err := v.store.BondReturns(ctx, p.Opening, db.ValuationKey{Run: run, Settlement: p.Closing.Settlement})
		if err != nil {
			return err
		}
		now, err := db.StoredReturns(p.Returns)
		if err != nil {
			return err
		}
		if len(was) != len(now) {
			return fmt.Errorf("it recorded returns for %d bonds of %d", len(was), len(now))
		}
		for i := range now {
			compare(c, "the return of bond "+p.Closing.Marks[i].ID, &was[i], &now[i])
		}
	}
	return nil
}

// firstUnshared returns the first bond that only one of two valuations has, and which; "" if they have the same.
func firstUnshared(recorded, recalculated []index.Mark) (id, side string) {
	for i := range max(len(recorded), len(recalculated)) {
		switch {
		case i == len(recalculated), i < len(recorded) && recorded[i].ID < recalculated[i].ID:
			return recorded[i].ID, "recorded"
		case i == len(recorded), recorded[i].ID > recalculated[i].ID:
			return recalculated[i].ID, "recalculated"
		}
	}
	return "", ""
}
