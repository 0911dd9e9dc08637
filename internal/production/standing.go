package production

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/config"
)

// inspector says whether stored results still stand.
type inspector struct {
	*archive
	batch     int64 // the newest
	program   string
	config    *config.Config
	moved     map[int64][]db.Batch      // by run: the later batches that could move its figures
	rebased   map[int64]map[string]bool // by run
	published map[dates.Date]publishedOn
	declined  *watch // nil until it is needed
}

// publishedOn is the indices that are published on a date, and those published on it or later.
type publishedOn struct{ exactly, since map[string]bool }

func (s *Service) newInspector(a *archive, batch int64) *inspector {
	return &inspector{
		archive: a, batch: batch, program: s.Program, config: s.Config,
		moved: map[int64][]db.Batch{}, rebased: map[int64]map[string]bool{}, published: map[dates.Date]publishedOn{},
	}
}

// frozen reports whether a result is published, or is a month-end or a part that a published one grew from.
func (n *inspector) frozen(ctx context.Context, r *db.Result) (bool, error) {
	published, err := remembered(n.published, r.Date, func() (publishedOn, error) {
		results, err := n.store.PublishedBetween(ctx, r.Date, r.Date)
		if err != nil {
			return publishedOn{}, err
		}
		exactly := make([]string, len(results))
		for i, result := range results {
			exactly[i] = result.Index
		}
		since, err := n.store.PublishedFrom(ctx, r.Date)
		return publishedOn{n.withParts(exactly), n.withParts(since)}, err
	})
	return published.exactly[r.Index] || r.MonthEnd && published.since[r.Index], err
}

// withParts returns a set of indices with those that they are built on.
func (n *inspector) withParts(ids []string) map[string]bool {
	set := setOf(ids)
	for _, id := range ids {
		if d, configured := n.config.Index(id); configured {
			maps.Copy(set, setOf(d.Dependencies()))
		}
	}
	return set
}

// changed says how the inputs or the definition differ from those that made a result; "" if they do not.
func (n *inspector) changed(ctx context.Context, r *db.Result, d *index.Definition) (string, error) {
	hash, err := db.DefinitionHash(d.AsOf(r.Date.Month()))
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
	return inputsChanged(batches), nil
}

func inputsChanged(batches []db.Batch) string {
	names := make([]string, len(batches))
	for i, b := range batches {
		names[i] = fmt.Sprint("batch ", b.ID)
	}
	return fmt.Sprintf("inputs have changed (%s)", someOf(names, 5))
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
	if len(d.Parts) > 0 && err == nil {
		var again []string
		again, err = n.store.Rebased(ctx, r.Run, r.Date.AddDays(1))
		if slices.ContainsFunc(d.Dependencies(), func(id string) bool { return slices.Contains(again, id) }) {
			return "one of its parts was calculated again", nil
		}
	}
	return "", err
}

// editedSince reports whether a configured definition, with the given hash, differs from the one that made
// a day's result. A rule change that takes effect in a later month is no difference.
func (s *Service) editedSince(id, hash, stored string, day dates.Date) bool {
	d, _ := s.Config.Index(id)
	if then := d.AsOf(day.Month()); hash != stored && then != d {
		hash, err := db.DefinitionHash(then)
		return err != nil || hash != stored
	}
	return hash != stored
}
