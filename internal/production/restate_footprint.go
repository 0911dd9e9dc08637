package production

import (
	"cmp"
	"context"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/parallel"
)

// footprint is how far the corrections to single bonds can reach, so that a preview need not calculate all of
// history again. It errs towards too much. An approval uses none, and must find the changes that its proposal did.
type footprint struct {
	indices  []string        // all that may change
	unedited map[string]bool // those of them whose definitions have not been edited
	intact   map[int64]bool  // the runs whose bonds today's inputs would value as they were
}

// surveyor finds a footprint.
type surveyor struct {
	*archive
	batch int64
	rows  []InputChange
	tests []func(*index.Definition) bool // whether an index may hold a changed bond on some day
}

// dayBeforeSpan is the most days from a business day back to the one before, which its daily return compares with.
const dayBeforeSpan = 14

// fewestForFootprint is the number of indices from which finding a footprint saves time.
var fewestForFootprint = 200

// footprint returns nil if anything may change: after a new program, or a correction to what is not one bond's.
func (s *Service) footprint(ctx context.Context, a *archive, from dates.Date, batch int64) (*footprint, error) {
	if len(s.Config.Indices) < fewestForFootprint {
		return nil, nil
	}
	last, err := a.store.LastPublished(ctx)
	if err != nil {
		return nil, err
	}
	runs, err := a.store.RunsBetween(ctx, max(from.AddDays(-dayBeforeSpan), from.Month().First()), last)
	if err != nil || len(runs) == 0 || slices.ContainsFunc(runs, func(run db.Run) bool { return run.Program != s.Program }) {
		return nil, err
	}
	found, err := findRows(ctx, a.store, runs, batch)
	if err != nil || slices.ContainsFunc(found.rows, func(row InputChange) bool { return !ofOneSecurity(row.kind) }) {
		return nil, err
	}
	v := &surveyor{archive: a, batch: batch, rows: found.rows}
	f, moved, first := &footprint{unedited: map[string]bool{}, intact: map[int64]bool{}}, map[int64][]string{}, runs[0].ID
	for _, run := range runs {
		ids, err := v.changedIn(ctx, run)
		if err != nil {
			return nil, err
		}
		if first = min(first, run.ID); len(ids) == 0 {
			f.intact[run.ID] = true
		} else {
			moved[run.ID] = ids
		}
	}
	const mostInAMonth = 3 // beyond that, valuing the days costs more than it saves
	if len(moved) > mostInAMonth*(1+last.Month().Sub(from.Month())) {
		return nil, nil
	}
	for _, run := range runs {
		if err := v.addTests(ctx, run, moved[run.ID]); err != nil {
			return nil, err
		}
	}
	return f, s.chooseIndices(ctx, v, f, first)
}

func ofOneSecurity(kind *db.Kind) bool {
	return kind == db.Securities || kind.KeyColumns()[0].Type == db.SecurityID
}

// changedIn returns the securities with a changed row that counts on a run's day.
func (v *surveyor) changedIn(ctx context.Context, run db.Run) ([]string, error) {
	var changed, repriced []string
	for i := range v.rows {
		switch row := &v.rows[i]; {
		case row.newest <= run.Batch || row.kind.Reach(row.key) > run.Date.Date:
		case row.kind == db.Prices && !mayEndFirstMonth(row, run.Date.Date):
			repriced = append(repriced, row.Key[0])
		default:
			changed = append(changed, row.Key[0])
		}
	}
	slices.Sort(repriced)
	latest := map[string][2]db.Row{} // a price counts only until the next
	for i, batch := range []int64{run.Batch, v.batch} {
		rows, err := v.store.LatestPrices(ctx, batch, slices.Compact(slices.Clone(repriced)), run.Date.Date)
		if err != nil {
			return nil, err
		}
		for _, row := range rows {
			pair := latest[row.Cells[0].String]
			pair[i] = row
			latest[row.Cells[0].String] = pair
		}
	}
	for id, pair := range latest {
		if !slices.Equal(pair[0].Cells, pair[1].Cells) {
			changed = append(changed, id)
		}
	}
	return changed, nil
}

// mayEndFirstMonth reports whether a price has come or gone lately. A new issue enters at the offer only if it had
// none in an earlier month.
func mayEndFirstMonth(row *InputChange, day dates.Date) bool {
	return row.kind.Reach(row.key).Month() >= day.Month().Add(-3) &&
		slices.ContainsFunc(row.Cells, func(c CellChange) bool { return c.Old == "" || c.New == "" })
}

// addTests values a run's day again. The bonds that count as changed are those named, and all whose marks differ,
// as a generic's does with one of its pools.
func (v *surveyor) addTests(ctx context.Context, run db.Run, ids []string) error {
	if len(ids) == 0 {
		return nil
	}
	made, openings, err := v.store.ValuationsOf(ctx, run.ID)
	if err != nil || len(made) == 0 {
		return err
	}
	named, changed := setOf(ids), map[string]bool{}
	test := func(versions ...*index.Valuation) {
		var marks []*index.Mark
		for _, valuation := range versions {
			for i := range valuation.Marks {
				if m := &valuation.Marks[i]; changed[m.Identity()] || named[m.ID] {
					marks = append(marks, new(*m))
				}
			}
		}
		v.tests = append(v.tests, versions[0].MayHold(marks))
	}
	market, err := v.inputs(v.batch).Market(ctx, run.Date.Date)
	if err != nil {
		return err
	}
	for _, key := range made {
		stored, err := v.valuation(ctx, key)
		if err != nil {
			return err
		}
		fresh := market.Value(key.Settlement)
		if fresh.Marks, err = db.StoredMarks(fresh.Marks); err != nil {
			return err
		}
		noteDifferences(stored.Marks, fresh.Marks, named, changed)
		test(stored, fresh)
	}
	for _, key := range openings {
		opening, err := v.valuation(ctx, key)
		if err != nil {
			return err
		}
		test(opening)
	}
	v.forgetValuationsBefore(run.Date.Month().Add(-1))
	return nil
}

// noteDifferences adds to changed the identity of each bond that is named, or whose marks differ. Both lists are in
// order of identity.
func noteDifferences(a, b []index.Mark, named, changed map[string]bool) {
	for len(a)+len(b) > 0 {
		switch {
		case len(b) == 0 || len(a) > 0 && a[0].Identity() < b[0].Identity():
			changed[a[0].Identity()], a = true, a[1:]
		case len(a) == 0 || b[0].Identity() < a[0].Identity():
			changed[b[0].Identity()], b = true, b[1:]
		default:
			b[0].OnCurve = a[0].OnCurve // b is not measured, and an index that uses curves is always calculated again
			if named[a[0].ID] || named[b[0].ID] || a[0] != b[0] {
				changed[a[0].Identity()] = true
			}
			a, b = a[1:], b[1:]
		}
	}
}

// chooseIndices takes every index that may hold a changed bond, or has had another definition since a run.
func (s *Service) chooseIndices(ctx context.Context, v *surveyor, f *footprint, since int64) error {
	recorded, err := v.store.DefinitionsSince(ctx, since)
	if err != nil {
		return err
	}
	configured := s.Config.Indices
	unedited, touched := make([]bool, len(configured)), make([]bool, len(configured))
	parallel.Each(len(configured), func(i int) {
		d := &configured[i]
		hash, err := db.DefinitionHash(d)
		unedited[i] = err == nil && hash == recorded[d.ID]
		touched[i] = slices.ContainsFunc(v.tests, func(mayHold func(*index.Definition) bool) bool { return mayHold(d) })
	})
	for i := range configured {
		if id := configured[i].ID; unedited[i] && !touched[i] {
			delete(recorded, id)
		} else if unedited[i] {
			f.unedited[id] = true
		}
	}
	for id := range recorded {
		f.indices = append(f.indices, id)
	}
	slices.Sort(f.indices)
	return nil
}

// carryOver handles the steps whose bonds are as they were on both days: only their levels can have moved.
// It returns the others.
func (r *replay) carryOver(ctx context.Context, steps []*redo, jobs []job) (left []*redo, leftJobs []job, err error) {
	byRun := map[int64][]*db.Result{}
	var carried []*redo
	results, faults := make([]*db.Result, len(steps)), make([]error, len(steps))
	parallel.Each(len(steps), func(i int) { results[i], faults[i] = r.carried(steps[i], jobs[i].base) })
	if err := cmp.Or(faults...); err != nil {
		return nil, nil, err
	}
	for i, next := range steps {
		result := results[i]
		if result == nil {
			left, leftJobs = append(left, next), append(leftJobs, jobs[i])
			continue
		}
		next.carried, byRun[next.was.Run], carried = true, append(byRun[next.was.Run], result), append(carried, next)
	}
	for stored, results := range byRun {
		r.adopt(db.Run{Date: db.Day{Date: steps[0].date}, Batch: steps[0].key(), Program: r.Program}, &day{RunOutput: db.RunOutput{Results: results}})
		r.bondsOf[results[0].Run] = stored
	}
	return left, leftJobs, r.compare(ctx, carried)
}

// carried returns a step's stored result on its new base, or nil if it must be calculated.
func (r *replay) carried(next *redo, base *db.Result) (*db.Result, error) {
	f, was := r.footprint, next.was
	if f == nil || base == nil || !f.unedited[was.Index] || !f.intact[was.Run] || next.date != was.Date ||
		base.Run != was.BaseRun && (base.Run < firstProvisionalRun || !f.intact[was.BaseRun]) ||
		slices.ContainsFunc(next.sightings, func(s *sighting) bool { return s.Result != was }) {
		return nil, nil
	}
	figures, err := was.Figures()
	if err != nil {
		return nil, err
	}
	start, err := base.Figures()
	if err != nil {
		return nil, err
	}
	if moved, ok := figures.From(start); ok {
		return db.NewResult(moved, base.Run)
	}
	return nil, nil
}
