package production

import (
	"context"
	"slices"
	"sync"

	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/parallel"
)

// keep stores each day as a run, all in one transaction.
func (r *runner) keep(ctx context.Context, days ...*day) error {
	if err := r.startKeeping(ctx, days...); err != nil {
		return err
	}
	return r.finishKeeping()
}

// startKeeping returns as soon as the days' runs have their numbers, so that the next month's bonds can be calculated
// from them while they are stored. Until finishKeeping, a query of results does not find them.
func (r *runner) startKeeping(ctx context.Context, days ...*day) error {
	if err := r.finishKeeping(); err != nil || len(days) == 0 {
		return err
	}
	r.step("storing", len(days[0].Results), days[0].date)
	runs, outputs := make([]*db.Run, len(days)), make([]db.RunOutput, len(days))
	numbering := make(chan bool, 1)
	var once sync.Once
	report := func(numbered bool) { once.Do(func() { numbering <- numbered }) }
	r.keeping = parallel.Start(func() ([]*day, error) {
		defer report(false)
		return days, r.write(ctx, func(tx *db.Tx) error {
			for i, d := range days {
				runs[i], outputs[i] = &db.Run{Stamp: r.Stamp(), Date: db.Day{Date: d.date}, Batch: r.batch, Program: r.Program}, d.RunOutput
			}
			if err := tx.NumberRuns(ctx, runs, outputs); err != nil {
				return err
			}
			report(true)
			return tx.AddRuns(ctx, runs, outputs)
		})
	})
	if !<-numbering {
		return r.finishKeeping()
	}
	for i, d := range days {
		if slices.ContainsFunc(d.Results, isMonthEnd) {
			r.runs[runs[i].ID] = *runs[i]
			for _, v := range d.Valuations {
				r.valuations[db.ValuationKey{Run: runs[i].ID, Settlement: v.Settlement}] = v
			}
		}
	}
	return nil
}

// finishKeeping waits for the days that are being stored, if any. After an error the runner must not go on.
func (r *runner) finishKeeping() error {
	if r.keeping == nil {
		return nil
	}
	days, err := r.keeping()
	if r.keeping = nil; err != nil {
		return err
	}
	for _, d := range days {
		if slices.ContainsFunc(d.Results, isMonthEnd) {
			clear(r.rebased)
		}
		for _, result := range d.Results {
			r.note(result, Calculated, "")
		}
	}
	return nil
}

// write makes a change unless another process has run or published one of the runner's indices meanwhile.
func (r *runner) write(ctx context.Context, change func(*db.Tx) error) error {
	return r.Store.Write(ctx, func(tx *db.Tx) error {
		touched, err := tx.TouchedSince(ctx, r.seen)
		if err != nil {
			return err
		}
		others := setOf(touched)
		if slices.ContainsFunc(r.indices, func(d *index.Definition) bool {
			return others[d.ID] || slices.ContainsFunc(d.Dependencies(), func(id string) bool { return others[id] })
		}) {
			return errOvertaken
		}
		if err := change(tx); err != nil {
			return err
		}
		r.seen, err = tx.Progress(ctx)
		return err
	})
}
