package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// inspector says whether stored results still stand.
type inspector struct {
	*archive
	batch     int64 // the newest
	program   string
	moved     map[int64][]db.Batch      // by run: the later batches that could move its figures
	rebased   map[int64]map[string]bool // by run
	published map[dates.Date]publishedOn
}

// publishedOn is the indices that are published on a date, and those published on it or later.
type publishedOn struct{ exactly, since map[string]bool }

func newInspector(a *archive, batch int64, program string) *inspector {
	return &inspector{
		archive: a, batch: batch, program: program,
		moved: map[int64][]db.Batch{}, rebased: map[int64]map[string]bool{}, published: map[dates.Date]publishedOn{},
	}
}

// frozen reports whether a result is published, or is a month-end that a published one grew from.
func (n *inspector) frozen(ctx context.Context, r *db.Result) (bool, error) {
	published, err := remembered(n.published, r.Date, func() (publishedOn, error) {
		results, err := n.store.PublishedBetween(ctx, r.Date, r.Date)
		if err != nil {
			return publishedOn{}, err
		}
		exactly := map[string]bool{}
		for _, result := range results {
			exactly[result.Index] = true
		}
		since, err := n.store.PublishedFrom(ctx, r.Date)
		return publishedOn{exactly, setOf(since)}, err
	})
	return published.exactly[r.Index] || r.MonthEnd && published.since[r.Index], err
}

// changed says how the inputs or the definition differ from those that made a result; "" if they do not.
func (n *inspector) changed(ctx context.Context, r *db.Result, d *index.Definition) (string, error) {
	hash, err := db.DefinitionHash(d)
	if err != nil {
		return "", err
	}
	if hash != r.Definition {
		return "the index definition has changed", nil
	}
	batches, err := n.movedBy(ctx, r.Run)
	if err != nil || len(batches) == 0 {
		return "", err
	}
	names := make([]string, len(batches))
	for i, b := range batches {
		names[i] = fmt.Sprint("batch ", b.ID)
	}
	return fmt.Sprintf("inputs have changed (%s)", someOf(names, 5)), nil
}

// movedBy returns the batches since a run that have rows for its date or earlier.
func (n *inspector) movedBy(ctx context.Context, id int64) ([]db.Batch, error) {
	return remembered(n.moved, id, func() (moved []db.Batch, err error) {
		run, err := n.run(ctx, id)
		if err != nil {
			return nil, err
		}
		later, err := n.store.Batches(ctx, run.Batch, n.batch)
		for _, b := range later {
			if b.Earliest.Date <= run.Date.Date {
				moved = append(moved, b)
			}
		}
		return moved, err
	})
}

// outdated says why a result that is not frozen should be calculated again; "" if it need not be.
func (n *inspector) outdated(ctx context.Context, r *db.Result, d *index.Definition) (string, error) {
	if why, err := n.changed(ctx, r, d); why != "" || err != nil {
		return why, err
	}
	run, err := n.run(ctx, r.Run)
	if err != nil {
		return "", err
	}
	if run.Program != n.program {
		return "the program has changed", nil
	}
	rebased, err := remembered(n.rebased, r.Run, func() (map[string]bool, error) {
		ids, err := n.store.Rebased(ctx, r.Run, r.Date)
		return setOf(ids), err
	})
	if rebased[r.Index] {
		return "an earlier month-end was calculated again", nil
	}
	return "", err
}
