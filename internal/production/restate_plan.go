package production

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// redo is one step of a replay: a job, with the result that it replaces and the sightings that wait for it.
type redo struct {
	job
	vantage
	was       *db.Result
	sightings []*sighting
	carried   bool // its bonds are known to be as they were
}

// plan returns a month's steps in order of date: one for each sighted result, and for the day before if that was run.
func (r *replay) plan(ctx context.Context, sightings []*sighting) ([]*redo, error) {
	type indexDay struct {
		index string
		day   dates.Date
	}
	var steps []*redo
	planned := map[indexDay]*redo{}
	add := func(period Period, was *db.Result) (*redo, error) {
		next, err := r.stepFor(ctx, period, was)
		if next == nil {
			return nil, err
		}
		key := indexDay{was.Index, next.date}
		if planned[key] == nil {
			planned[key], steps = next, append(steps, next)
		}
		return planned[key], nil
	}
	for _, s := range sightings {
		next, err := add(s.period, r.standing(s))
		if err != nil {
			return nil, err
		}
		if next != nil {
			next.sightings = append(next.sightings, s)
		}
	}
	for _, next := range slices.Clone(steps) {
		before, err := r.dayBefore(ctx, next)
		if before != nil {
			_, err = add(OfDate(before.Date), before)
		}
		if err != nil {
			return nil, err
		}
	}
	resultOf := r.resultFinder(ctx)
	for i := 0; i < len(steps); i++ { // the parts of parts are appended too
		if len(steps[i].definition.Parts) == 0 {
			continue
		}
		parts, err := recordedParts(steps[i].was, resultOf)
		for _, part := range parts {
			if part != nil && !part.MonthEnd && part.Date >= r.from && err == nil { // month-ends are sighted already
				_, err = add(OfDate(part.Date), part)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(steps, func(a, b *redo) int {
		return cmp.Or(compareStages(a.job, b.job), cmp.Compare(a.batch, b.batch), cmp.Compare(a.rewoundTo, b.rewoundTo))
	})
	return steps, nil
}

// stepFor returns the step that replaces a result, or nil for a day on which the index is now closed.
func (r *replay) stepFor(ctx context.Context, period Period, was *db.Result) (*redo, error) {
	run, err := r.run(ctx, was.Run)
	if err != nil {
		return nil, err
	}
	next := &redo{vantage: r.vantageOn(was.Date, run.Batch), was: was}
	d, err := r.definitionFor(was)
	if err != nil {
		return nil, err
	}
	calendars, err := r.knownFrom(next.vantage).Calendars(ctx)
	if err != nil {
		return nil, err
	}
	var open bool
	if next.job, open, err = (&runner{calendars: calendars}).jobFor(period, d); err != nil {
		return nil, fmt.Errorf("index %s: %w", d.ID, err)
	}
	if !open {
		return nil, nil
	}
	return next, nil
}

// definitionFor returns the definition under which a result is calculated again. An index that has left the
// configuration keeps its own.
func (r *replay) definitionFor(was *db.Result) (*index.Definition, error) {
	d, configured := r.Config.Index(was.Index)
	if configured {
		hash, err := remembered(r.hashes, d.ID, func() (string, error) { return db.DefinitionHash(d) })
		if err != nil || !r.editedSince(d.ID, hash, was.Definition, was.Date) {
			return d, err
		}
	}
	figures, err := was.Figures()
	if err != nil {
		return nil, err
	}
	own := &figures.Definition
	if !configured || !r.edited(was.Index, was.Date) {
		return own, nil
	}
	if own.Inception != d.Inception {
		return nil, fmt.Errorf("index %s is published from %s: restore that inception, or give the new index a new id", d.ID, own.Inception)
	}
	return d, nil
}

// dayBefore returns the stored result that a step's daily return compares with, if it is to be calculated again:
// the version that was published from, or else the newest.
func (r *replay) dayBefore(ctx context.Context, next *redo) (*db.Result, error) {
	seen := int64(0)
	for _, s := range next.sightings {
		if len(s.tables) > 0 {
			seen = max(seen, s.throughRun, next.was.Run)
		}
	}
	if seen == 0 || next.date == next.definition.Inception {
		return nil, nil
	}
	before, err := next.calendar.AddBusinessDays(next.date, -1)
	if err != nil || before.Month() != next.date.Month() {
		return nil, err
	}
	versions, err := r.on(ctx, r.store, next.was.Index, before)
	if err != nil || len(versions) == 0 {
		return nil, err
	}
	was := cmp.Or(versions.through(seen), versions[len(versions)-1])
	if before < r.from {
		if frozen, err := r.frozen(ctx, was); frozen || err != nil {
			return nil, err
		}
	}
	return was, nil
}
