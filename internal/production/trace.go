package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// Trace is a stored result with everything that went into it.
type Trace struct {
	Result       *index.Result
	Base         *index.Result // nil at inception
	Run          db.Run
	Period       *index.Period
	Constituents []index.Constituent
	Legs         map[index.Series][]index.Leg
	// Projected and Returns are how one security fared under the rules, today and on the previous month-end.
	Projected, Returns []index.Check
	Inputs             []InputRow // the rows behind one security, if one was asked for
}

// InputRow is a loaded row, with where it came from.
type InputRow struct {
	Kind *db.Kind
	db.Row
	FileName string
	Loaded   db.Stamp
}

// Trace gathers what explains one index's figures and, if security is not empty, that bond's part in them.
func (s *Service) Trace(ctx context.Context, selection Selection, security string) (*Trace, error) {
	a := newArchive(s.Store.Reader)
	views, err := s.views(ctx, a, selection)
	if err != nil {
		return nil, err
	}
	return a.trace(ctx, views[0], security)
}

func (a *archive) trace(ctx context.Context, v view, security string) (*Trace, error) {
	past, err := a.past(ctx, []view{v}, Detail{Constituents: true})
	if err != nil {
		return nil, err
	}
	w, err := a.working(ctx, v.Result, past[v.Index])
	if err != nil {
		return nil, err
	}
	t := &Trace{Result: w.result, Base: w.base, Period: w.period, Legs: map[index.Series][]index.Leg{}}
	if t.Run, err = a.run(ctx, v.Run); err != nil {
		return nil, err
	}
	if t.Constituents, err = w.period.Constituents(w.result, w.base); err != nil {
		return nil, err
	}
	calculation, err := a.calculation(ctx, w.period, a.inputs(t.Run.Batch), v.BaseRun)
	if err != nil {
		return nil, err
	}
	for _, series := range w.result.Definition.Series {
		if t.Legs[series], err = calculation.Legs(w.result, series); err != nil {
			return nil, err
		}
	}
	if security == "" {
		return t, nil
	}
	if d := &w.result.Definition; d.Type != index.Bonds {
		return nil, &NoResultsError{fmt.Sprintf("%s is a %s, and holds no bonds of its own", d.ID, d.Type)}
	}
	if position, valued := w.period.Closing.Find(security); valued {
		if t.Projected, t.Returns, err = w.period.Checks(w.result, w.base, position); err != nil {
			return nil, err
		}
	}
	t.Inputs, err = a.inputsBehind(ctx, t, v.BaseRun, security)
	return t, err
}

// inputsBehind returns a security's rows that were in force on the day, and at the previous month-end as
// its own run knew them.
func (a *archive) inputsBehind(ctx context.Context, t *Trace, baseRun int64, id string) ([]InputRow, error) {
	runs := []db.Run{t.Run}
	if baseRun != 0 {
		base, err := a.run(ctx, baseRun)
		if err != nil {
			return nil, err
		}
		runs = []db.Run{base, t.Run}
	}
	var found []InputRow
	for _, kind := range db.Kinds() {
		if kind.Position("id") != 0 {
			continue
		}
		for _, run := range runs {
			rows, err := a.store.InputsOf(ctx, kind, run.Batch, id)
			if err != nil {
				return nil, err
			}
			for _, row := range inForce(kind, rows, run.Date.Date) {
				if !slices.ContainsFunc(found, func(f InputRow) bool { return f.Kind == kind && f.Source == row.Source }) {
					found = append(found, InputRow{Kind: kind, Row: row})
				}
			}
		}
	}
	references, err := a.referencesBehind(ctx, t, id)
	if err != nil {
		return nil, err
	}
	// A generic is valued, though it has no rows of its own.
	if _, valued := t.Period.Closing.Find(id); len(found) == 0 && !valued {
		return nil, &NoResultsError{fmt.Sprintf("no security %q was known on %s", id, t.Result.Date)}
	}
	found = append(found, references...)
	return found, a.nameSources(ctx, found, t.Run.Batch)
}

// inForce picks, from one security's rows in date order, those that count on a day: every event and
// schedule row, but only the latest of a dated history.
func inForce(kind *db.Kind, rows []db.Row, day dates.Date) []db.Row {
	if kind.Effective == "" || kind == db.Events {
		return rows
	}
	dated := kind.Position(kind.Effective)
	for i, row := range slices.Backward(rows) {
		if row.Cells[dated].String <= day.String() {
			if kind == db.Factors { // the one before gives an estimate its rate
				return rows[max(0, i-1) : i+1]
			}
			return rows[i : i+1]
		}
	}
	return nil
}

func (a *archive) nameSources(ctx context.Context, rows []InputRow, throughBatch int64) error {
	batches, err := a.store.Batches(ctx, 0, throughBatch)
	if err != nil {
		return err
	}
	files, err := a.store.BatchFiles(ctx, throughBatch)
	if err != nil {
		return err
	}
	for i := range rows {
		row := &rows[i]
		if at := slices.IndexFunc(batches, func(b db.Batch) bool { return b.ID == row.Batch }); at >= 0 {
			row.Loaded = batches[at].Stamp
		}
		if at := slices.IndexFunc(files, func(f db.BatchFile) bool { return f.Batch == row.Batch && f.File == row.File }); at >= 0 {
			row.FileName = files[at].Name
		}
	}
	return nil
}
