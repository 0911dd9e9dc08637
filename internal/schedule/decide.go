package schedule

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
)

// ErrChanged refuses the release of figures that nobody can have reviewed.
var ErrChanged = errors.New("its figures have been calculated again since it was held: review the new ones, " +
	"then release them once the server holds them, or publish them with `monthend publish`")

// Release publishes a held occurrence in the name of the service's actor, and queues its delivery.
func Release(ctx context.Context, service *production.Service, publication string, period production.Period) (production.Release, error) {
	release, err := releaseHeld(ctx, service, publication, period)
	if err != nil {
		return release, fmt.Errorf("cannot release %s %s: %w", publication, period, err)
	}
	return release, nil
}

func releaseHeld(ctx context.Context, service *production.Service, id string, period production.Period) (none production.Release, err error) {
	at := slices.IndexFunc(service.Config.Publications, func(p config.Publication) bool { return p.ID == id })
	if at < 0 {
		return none, fmt.Errorf("%s has no such publication", service.Config.Path)
	}
	publication := &service.Config.Publications[at]
	if _, err := heldOccurrence(ctx, service.Store.Reader, id, period); err != nil {
		return none, err
	}
	release, err := publishWith(ctx, *service, production.PublishRequest{Publication: publication, Period: period},
		func(tx *db.Tx, edition db.Publication) error {
			o, err := heldOccurrence(ctx, tx.Reader, id, period)
			if err != nil {
				return err
			}
			results, err := currentResults(ctx, tx.Reader, period, publication.Indices)
			if err != nil {
				return err
			}
			if newestRun(results) != o.Run {
				return ErrChanged
			}
			markPublished(&o, edition)
			if err := tx.UpdateOccurrence(ctx, o); err != nil {
				return err
			}
			return audit(ctx, tx, o, db.ActionRelease, edition.Stamp, edition.String())
		})
	if errors.Is(err, ErrChanged) {
		return none, errors.Join(err, holdAgain(ctx, service, id, period))
	}
	return release, err
}

// holdAgain has a server look at a held occurrence, and tell the operators of its new figures.
func holdAgain(ctx context.Context, service *production.Service, id string, period production.Period) error {
	return service.Store.Write(ctx, func(tx *db.Tx) error {
		o, err := tx.OccurrenceOf(ctx, id, period.String(), false)
		if err != nil {
			return err
		}
		o.Retry = service.Stamp().At
		return tx.UpdateOccurrence(ctx, o)
	})
}

func heldOccurrence(ctx context.Context, store db.Reader, publication string, period production.Period) (db.Occurrence, error) {
	o, err := store.OccurrenceOf(ctx, publication, period.String(), false)
	switch {
	case errors.Is(err, db.ErrNotFound):
		return o, errNotDue
	case err == nil && o.State != db.OccurrenceHeld:
		return o, errors.New(strings.TrimSuffix(fmt.Sprintf("it is not held, but %s: %s", o.State, o.Detail), ": "))
	}
	return o, err
}

var errNotDue = errors.New("no such run has come due; `monthend schedule` lists the runs")

// Skip gives up a period's unfinished occurrences, its flash too, so that later ones can go ahead. It returns them.
func Skip(ctx context.Context, service *production.Service, publication string, period production.Period, reason string) ([]db.Occurrence, error) {
	if strings.TrimSpace(reason) == "" {
		return nil, errors.New("give a reason for skipping a run")
	}
	var skipped []db.Occurrence
	err := service.Store.Write(ctx, func(tx *db.Tx) error {
		open, err := tx.OpenOccurrences(ctx, publication)
		if err != nil {
			return err
		}
		skipped = slices.DeleteFunc(open, func(o db.Occurrence) bool { return o.Publication != publication || o.Period != period.String() })
		if len(skipped) == 0 {
			return fmt.Errorf("%s has no unfinished run for %s; `monthend schedule` lists the runs", publication, period)
		}
		for _, o := range skipped {
			if err := skip(ctx, tx, o, service.Stamp(), reason); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return skipped, nil
}

func skip(ctx context.Context, tx *db.Tx, o db.Occurrence, stamp db.Stamp, reason string) error {
	o.State, o.Detail, o.Changed = db.OccurrenceSkipped, "by "+stamp.Actor+": "+reason, stamp.At
	if err := tx.UpdateOccurrence(ctx, o); err != nil {
		return err
	}
	return audit(ctx, tx, o, db.ActionSkip, stamp, o.String()+": "+reason)
}

func audit(ctx context.Context, tx *db.Tx, o db.Occurrence, action db.Action, stamp db.Stamp, detail string) error {
	_, err := tx.Audit(ctx, db.AuditEntry{Stamp: stamp, Action: action, Subject: fmt.Sprint("occurrence ", o.ID), Detail: detail})
	return err
}
