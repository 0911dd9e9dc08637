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
	"monthend/internal/inputs"
	"monthend/reports"
)

// scenario is the inputs and definitions under which published history is calculated again.
type scenario struct {
	// inputs chooses them for a date whose standing result read up to a batch.
	inputs  func(day dates.Date, read int64) vantage
	rewound db.RowSet
	// edited reports whether a result is to take the configured definition in place of its own.
	edited func(id string, day dates.Date) bool
}

// vantage is the inputs after a batch, with the scenario's rewound rows as they stood after an earlier one.
type vantage struct{ batch, rewoundTo int64 }

// asKnownAt is the scenario of one batch's inputs, with the configured definitions or with the published ones.
func asKnownAt(batch int64, edited bool) scenario {
	return scenario{
		inputs: func(dates.Date, int64) vantage { return vantage{batch: batch} },
		edited: func(string, dates.Date) bool { return edited },
	}
}

// firstProvisionalRun numbers the runs of a calculation aside, far above any stored one.
const firstProvisionalRun = 1 << 50

// replay calculates a scope again under a scenario, a date at a time, and compares each date with what was
// published. It holds only the bonds of that date and of the month-end before it.
type replay struct {
	*Service
	*inspector
	*scope
	scenario
	precision reports.Precision
	// keep checks or stores a calculated day. If it gives the run no number, the run gets a provisional one.
	keep func(*inputs.Known, *db.Run, *day) error

	provisional int64
	hashes      map[string]string // of the configured definitions
	made        map[string]past   // the new results
	moved       map[string]bool   // the indices with a new result that is not the old one
	bondsMoved  map[[2]*index.Period]bondDifferences
	findings
}

// redo is one step of a replay: a job, with the result that it replaces and the sightings that wait for it.
type redo struct {
	job
	vantage
	was       *db.Result
	sightings []*sighting
}

func (s *Service) newReplay(store db.Reader, sc *scope, under scenario) *replay {
	return &replay{
		Service: s, inspector: newInspector(newArchive(store), 0, s.Program), scope: sc, scenario: under,
		provisional: firstProvisionalRun, hashes: map[string]string{}, made: map[string]past{}, moved: map[string]bool{},
		bondsMoved: map[[2]*index.Period]bondDifferences{}, findings: newFindings(),
	}
}

func (r *replay) play(ctx context.Context) error {
	for _, month := range slices.Sorted(maps.Keys(r.months)) {
		steps, err := r.plan(ctx, r.months[month])
		if err != nil {
			return err
		}
		for len(steps) > 0 {
			n := 1
			for n < len(steps) && steps[n].date == steps[0].date && steps[n].vantage == steps[0].vantage {
				n++
			}
			if err := r.playDay(ctx, steps[:n]); err != nil {
				return err
			}
			steps = steps[n:]
		}
	}
	return nil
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
	slices.SortStableFunc(steps, func(a, b *redo) int {
		return cmp.Or(cmp.Compare(a.date, b.date), cmp.Compare(a.vantage.batch, b.vantage.batch), cmp.Compare(a.rewoundTo, b.rewoundTo))
	})
	return steps, nil
}

// stepFor returns the step that replaces a result, or nil for a day on which the index is now closed.
func (r *replay) stepFor(ctx context.Context, period Period, was *db.Result) (*redo, error) {
	run, err := r.run(ctx, was.Run)
	if err != nil {
		return nil, err
	}
	next := &redo{vantage: r.scenario.inputs(was.Date, run.Batch), was: was}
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
		if err != nil || hash == was.Definition {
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

// knownFrom returns a vantage's inputs. Rewound ones go in the archive under a negative batch number, where the
// next month finds its opening FX rates.
func (r *replay) knownFrom(v vantage) *inputs.Known {
	if v.rewoundTo != 0 && r.known[v.key()] == nil {
		r.known[v.key()] = inputs.At(r.store.Rewound(r.rewound, v.rewoundTo), v.batch)
	}
	return r.archive.inputs(v.key())
}

func (v vantage) key() int64 {
	if v.rewoundTo != 0 {
		return -v.rewoundTo
	}
	return v.batch
}

// jobsOf completes the jobs of one date. Each starts from its restated month-end, or else from the published one.
func (r *replay) jobsOf(ctx context.Context, steps []*redo) ([]job, error) {
	jobs := make([]job, len(steps))
	for i, next := range steps {
		j, month := next.job, next.date.Month().Add(-1)
		if j.base = cmp.Or(r.made[j.definition.ID].monthEnd(month), r.monthEnds[j.definition.ID].monthEnd(month)); j.base != nil {
			if err := (&runner{}).checkContinues(ctx, j); err != nil {
				return nil, err
			}
		} else if j.date != j.definition.Inception {
			return nil, fmt.Errorf("index %s: its result for the end of %s is missing from the database", j.definition.ID, month)
		}
		jobs[i] = j
	}
	return jobs, nil
}

func (r *replay) playDay(ctx context.Context, steps []*redo) error {
	jobs, err := r.jobsOf(ctx, steps)
	if err != nil {
		return err
	}
	known := r.knownFrom(steps[0].vantage)
	d, err := r.calculate(ctx, known, jobs)
	if err != nil {
		return err
	}
	run := db.Run{Date: db.Day{Date: d.date}, Batch: steps[0].key(), Program: r.Program}
	if r.keep != nil {
		if err := r.keep(known, &run, d); err != nil {
			return err
		}
	}
	r.adopt(run, d)
	for _, next := range steps {
		if err := r.compare(ctx, next); err != nil {
			return err
		}
	}
	r.forgetAfter(d)
	return nil
}

// adopt makes a calculated day look stored, so that the next month can start from it.
func (r *replay) adopt(run db.Run, d *day) {
	if run.ID == 0 {
		r.provisional++
		run.ID = r.provisional
	}
	r.runs[run.ID] = run
	for _, v := range d.Valuations {
		r.valuations[db.ValuationKey{Run: run.ID, Settlement: v.Settlement}] = v
	}
	for _, p := range d.Periods {
		r.periods[[2]db.ValuationKey{p.Opening, {Run: run.ID, Settlement: p.Closing.Settlement}}] = p.Period
	}
	for _, result := range d.Results {
		result.Run = run.ID
		r.made[result.Index] = append(r.made[result.Index], result)
	}
}

// forgetAfter frees the bonds and inputs that no later day starts from.
func (r *replay) forgetAfter(d *day) {
	month := d.date.Month()
	clear(r.periods)
	clear(r.bondsMoved)
	monthEnd := slices.ContainsFunc(d.Results, func(result *db.Result) bool { return result.MonthEnd })
	maps.DeleteFunc(r.valuations, func(_ db.ValuationKey, v *index.Valuation) bool {
		return v.Date.Month() < month.Add(-1) || v.Date == d.date && !monthEnd && v.Settlement.Month() == month
	})
	const mostKept = 4
	if len(r.known) > mostKept {
		maps.DeleteFunc(r.known, func(batch int64, _ *inputs.Known) bool { return batch > 0 })
	}
}
