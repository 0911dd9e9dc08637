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
	// vantageOn chooses the inputs for a date whose standing result read up to a batch.
	vantageOn func(day dates.Date, read int64) vantage
	rewound   db.RowSet
	// edited reports whether a result is to take the configured definition in place of its own.
	edited func(id string, day dates.Date) bool
}

// vantage is the inputs after a batch, with the scenario's rewound rows as they stood after an earlier one.
type vantage struct{ batch, rewoundTo int64 }

// asKnownAt is the scenario of one batch's inputs, with the configured definitions or with the published ones.
func asKnownAt(batch int64, edited bool) scenario {
	return scenario{
		vantageOn: func(dates.Date, int64) vantage { return vantage{batch: batch} },
		edited:    func(string, dates.Date) bool { return edited },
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
	footprint *footprint // nil to calculate every result
	// keep checks or stores a calculated day. If it gives the run no number, the run gets a provisional one.
	keep func(*inputs.Known, *db.Run, *day) error

	provisional int64
	hashes      map[string]string // of the configured definitions
	made        map[string]past   // the new results
	moved       map[string]bool   // the indices with a new result that is not the old one
	bondsMoved  map[[2]*index.Period]bondDifferences
	findings
}

func (s *Service) newReplay(store db.Reader, sc *scope, under scenario) *replay {
	return &replay{
		Service: s, inspector: s.newInspector(newArchive(store), 0), scope: sc, scenario: under,
		provisional: firstProvisionalRun, hashes: map[string]string{}, made: map[string]past{}, moved: map[string]bool{},
		bondsMoved: map[[2]*index.Period]bondDifferences{}, findings: newFindings(),
	}
}

// replayFrom returns a replay of what is published from a date on, under a scenario of asKnownAt. Unless it is
// thorough, it passes over what the corrections cannot reach, and must not be stored.
func (s *Service) replayFrom(ctx context.Context, store db.Reader, from dates.Date, under scenario, thorough bool) (r *replay, err error) {
	if r = s.newReplay(store, nil, under); !thorough {
		if r.footprint, err = s.footprint(ctx, r.archive, from, under.vantageOn(from, 0).batch); err != nil {
			return nil, err
		}
	}
	r.scope, err = r.archive.scope(ctx, from, r.footprint)
	return r, err
}

func (r *replay) play(ctx context.Context) error {
	for _, month := range slices.Sorted(maps.Keys(r.months)) {
		clear(r.listed)
		steps, err := r.plan(ctx, r.months[month])
		if err != nil {
			return err
		}
		for len(steps) > 0 {
			n := 1
			for n < len(steps) && compareStages(steps[n].job, steps[0].job) == 0 && steps[n].vantage == steps[0].vantage {
				n++
			}
			if err := r.playDay(ctx, steps[:n]); err != nil {
				return err
			}
			steps = steps[n:]
		}
	}
	// The order must not depend on which results were carried over.
	slices.SortStableFunc(r.changes, func(a, b reports.Change) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(r.Config.Position(a.Index), r.Config.Position(b.Index)), cmp.Compare(a.Index, b.Index))
	})
	return nil
}

// knownFrom returns a vantage's inputs. Rewound ones go in the archive under a negative batch number, where the
// next month finds its opening FX rates.
func (r *replay) knownFrom(v vantage) *inputs.Known {
	if v.rewoundTo != 0 && r.known[v.key()] == nil {
		r.known[v.key()] = inputs.At(r.store.Rewound(r.rewound, v.rewoundTo), v.batch)
	}
	return r.inputs(v.key())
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
		} else if j.date.Month() != j.definition.Inception.Month() {
			return nil, fmt.Errorf("index %s: its result for the end of %s is missing from the database", j.definition.ID, month)
		}
		calendars, err := r.knownFrom(next.vantage).Calendars(ctx)
		if err != nil {
			return nil, err
		}
		if err := j.fillParts(calendars, func(d *index.Definition, period Period) (*db.Result, error) { return r.partFor(ctx, d, period) }); err != nil {
			return nil, err
		}
		jobs[i] = j
	}
	return jobs, nil
}

// partFor returns a part's restated result, or else its stored one.
func (r *replay) partFor(ctx context.Context, d *index.Definition, period Period) (*db.Result, error) {
	for _, made := range slices.Backward(r.made[d.ID]) {
		if made.Date == period.Date || period.IsMonth() && made.MonthEnd && made.Date.Month() == period.Month {
			return made, nil
		}
	}
	stored, err := r.store.Results(ctx, period.query([]string{d.ID}))
	if err != nil || len(stored) == 0 {
		return nil, cmp.Or(err, fmt.Errorf("index %s is now a part of another: `monthend run %s --index %[1]s` first", d.ID, period.flag()))
	}
	return stored[len(stored)-1], nil
}

func (r *replay) playDay(ctx context.Context, steps []*redo) error {
	r.step("recalculating", len(steps), steps[0].date)
	jobs, err := r.jobsOf(ctx, steps)
	if err != nil {
		return err
	}
	if steps, jobs, err = r.carryOver(ctx, steps, jobs); err != nil || len(steps) == 0 {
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
	if err := r.compare(ctx, steps); err != nil {
		return err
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
