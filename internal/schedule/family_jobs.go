package schedule

import (
	"context"
	"errors"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/production"
)

// familyArgs is the job that calculates one group of an occurrence's index families. It only spares the
// occurrence's own job that work: that one calculates whatever is still lacking, and records any failure.
type familyArgs struct {
	Occurrence int64 `json:"occurrence"`
	Number     int   `json:"number"`
}

func (familyArgs) Kind() string { return "family_run" }

// groupsOf returns the indices of each family job, for each publication that is divided. On SQLite none is,
// since there is no other machine to share with.
func groupsOf(service *production.Service, plans []plan) map[string][][]string {
	divided := map[string][][]string{}
	for _, p := range plans {
		groups := deal(families(service.Config.Indices, p.publication.Indices), service.Config.Server.FamilyJobs)
		if len(groups) > 1 && service.Store.IsPostgres() {
			divided[p.publication.ID] = groups
		}
	}
	return divided
}

// enqueue queues an occurrence's family jobs, or its own job if it has none.
func (s *Scheduler) enqueue(ctx context.Context, tx *db.Tx, o db.Occurrence) error {
	count := len(s.groups[o.Publication])
	if err := tx.StartFamilyJobs(ctx, o.ID, count); err != nil {
		return err
	}
	if count == 0 {
		return s.queue.Insert(ctx, tx, runArgs{Occurrence: o.ID})
	}
	for number := range count {
		if err := s.queue.Insert(ctx, tx, familyArgs{o.ID, number}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scheduler) workFamilies(ctx context.Context, args familyArgs) error {
	o, err := s.service.Store.Occurrence(ctx, args.Occurrence)
	if err != nil || o.State != db.OccurrenceRunning {
		return err
	}
	a := attempt{Scheduler: s, occurrence: o}
	if groups := s.groups[o.Publication]; args.Number < len(groups) { // or else this server has another configuration
		logger := s.logger.With("publication", o.Publication, "period", o.Period, "job", args.Number+1, "of", len(groups))
		logger.Info("families started", "indices", len(groups[args.Number]))
		switch _, _, err := a.calculate(ctx, groups[args.Number]); {
		case ctx.Err() != nil:
			return ctx.Err()
		case err == nil:
			logger.Info("families calculated")
		case !errors.Is(err, production.ErrNoBusinessDay):
			logger.Warn("families not calculated", "detail", err.Error())
		}
	}
	return s.service.Store.Write(ctx, func(tx *db.Tx) error {
		all, err := tx.FamilyJobs(ctx, o.ID)
		if err != nil || args.Number >= len(all) || all[args.Number].Done { // a rescued job may run twice
			return err
		}
		own := &all[args.Number]
		if own.Done = true; own.Run != a.lastRun {
			own.Run, own.Warnings = a.lastRun, strings.Join(a.warnings, "\n")
		}
		if err := tx.UpdateFamilyJob(ctx, *own); err != nil || slices.ContainsFunc(all, func(j db.FamilyJob) bool { return !j.Done }) {
			return err
		}
		return s.queue.Insert(ctx, tx, runArgs{Occurrence: o.ID})
	})
}

// inheritWarnings adds those of the family jobs whose figures are still among the results.
func (a *attempt) inheritWarnings(ctx context.Context, results map[string]*db.Result) error {
	current := map[int64]bool{}
	for _, result := range results {
		current[result.Run] = true
	}
	all, err := a.service.Store.FamilyJobs(ctx, a.occurrence.ID)
	for _, j := range all {
		for warning := range strings.SplitSeq(j.Warnings, "\n") {
			if current[j.Run] && warning != "" && !slices.Contains(a.warnings, warning) {
				a.warnings = append(a.warnings, warning)
			}
		}
	}
	return err
}
