package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
)

// Actor is the name under which a server's work is recorded.
const Actor = "scheduler"

// retryFailed is the wait before a failed run is tried again, in case its cause has passed.
const retryFailed = 5 * time.Minute

// runArgs is the job that renders an occurrence, and first calculates what its family jobs have not.
type runArgs struct {
	Occurrence int64 `json:"occurrence"`
}

func (runArgs) Kind() string { return "scheduled_run" }

// errMovedOn means that an occurrence was skipped or dealt with while its job ran.
var errMovedOn = errors.New("the occurrence is no longer running")

func (s *Scheduler) work(ctx context.Context, args runArgs) error {
	o, err := s.service.Store.Occurrence(ctx, args.Occurrence)
	if err != nil || o.State != db.OccurrenceRunning {
		return err
	}
	at := slices.IndexFunc(s.plans, func(p plan) bool { return p.publication.ID == o.Publication })
	if at < 0 { // it is for a server with a newer configuration
		return s.queue.Snooze(s.service.Now().Add(time.Minute))
	}
	defer s.wake()
	a := attempt{Scheduler: s, occurrence: o, publication: s.plans[at].publication, started: s.service.Now()}
	// This is read first, so that a batch which comes during the attempt causes another.
	if a.batch, err = s.service.Store.LastBatch(ctx); err != nil {
		return err
	}
	if err = a.run(ctx); err == nil || errors.Is(err, errMovedOn) {
		return nil
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return a.record(ctx, err)
}

// attempt is one try at an occurrence.
type attempt struct {
	*Scheduler
	occurrence  db.Occurrence
	publication *config.Publication
	started     time.Time
	batch       int64
	lastRun     int64 // the newest that its figures come from
	warnings    []string
}

// errHeld ends an attempt that has calculated what a person is to release.
var errHeld = errors.New("held")

// run returns nil if the occurrence is published.
func (a *attempt) run(ctx context.Context) error {
	o := a.occurrence
	service := a.noting()
	period, err := production.ParsePeriod(o.Period)
	if err != nil {
		return err
	}
	outcomes, results, err := a.calculate(ctx, a.publication.Indices)
	if err != nil {
		return err
	}
	if err := a.inheritWarnings(ctx, results); err != nil {
		return err
	}
	for _, outcome := range outcomes {
		if outcome.Standing == production.Published { // by another publication, so no new rate would change them
			for _, id := range outcome.Indices {
				delete(results, id)
			}
		}
	}
	carried, err := carriedRates(ctx, service.Store.Reader, period, results)
	if err != nil {
		return err
	}
	if len(carried) > 0 && (carried.tooOld() || a.started.Before(o.Deadline.Time)) {
		return carried
	}
	if a.publication.Hold && !o.Flash {
		return errHeld
	}
	request := production.PublishRequest{Publication: a.publication, Period: period, Flash: o.Flash}
	release, err := publishWith(ctx, service, request, func(tx *db.Tx, edition db.Publication) error {
		if err := a.finish(ctx, tx, edition); err != nil || len(carried) == 0 {
			return err
		}
		text := fmt.Sprintf("%s was published at its deadline with earlier rates carried forward.\n\n%s", edition, carried.list())
		return a.alert(ctx, tx, "carried "+o.String(), "Published with carried rates: "+o.String(), text)
	})
	if err == nil && !release.New {
		err = service.Store.Write(ctx, func(tx *db.Tx) error { return a.finish(ctx, tx, release.Publication) })
	}
	if err == nil {
		a.log(a.occurrence)
	}
	return err
}

// calculate brings some indices up to date for the occurrence's period, and returns their results too.
func (a *attempt) calculate(ctx context.Context, indices []string) ([]production.Outcome, map[string]*db.Result, error) {
	period, err := production.ParsePeriod(a.occurrence.Period)
	if err != nil {
		return nil, nil, err
	}
	service := a.noting()
	outcomes, err := service.Run(ctx, []production.Period{period}, indices)
	if err != nil {
		return nil, nil, err
	}
	results, err := currentResults(ctx, service.Store.Reader, period, indices)
	a.lastRun = newestRun(results)
	return outcomes, results, err
}

// noting returns a service whose warnings the attempt keeps.
func (a *attempt) noting() production.Service {
	service := *a.service
	service.Notify = a.note
	return service
}

func (a *attempt) note(n production.Notice) {
	if n.Warning {
		a.warnings = append(a.warnings, n.Text)
		a.logger.Warn("run warning", "publication", a.occurrence.Publication, "period", a.occurrence.Period, "warning", n.Text)
	}
}

// reread refreshes the occurrence under the write lock.
func (a *attempt) reread(ctx context.Context, tx *db.Tx) (err error) {
	if a.occurrence, err = tx.Occurrence(ctx, a.occurrence.ID); err == nil && a.occurrence.State != db.OccurrenceRunning {
		return errMovedOn
	}
	return err
}

// finish marks the occurrence as published. Its error undoes a publication that is being made.
func (a *attempt) finish(ctx context.Context, tx *db.Tx, edition db.Publication) error {
	if err := a.reread(ctx, tx); err != nil {
		return err
	}
	if o := a.occurrence; o.Flash {
		if _, err := tx.FirstVersion(ctx, o.Publication, o.Period, false); !errors.Is(err, db.ErrNotFound) {
			return cmp.Or(err, errOvertaken)
		}
	}
	markPublished(&a.occurrence, edition)
	return tx.UpdateOccurrence(ctx, a.occurrence)
}

// record stores why the occurrence was not published.
func (a *attempt) record(ctx context.Context, cause error) error {
	err := a.service.Store.Write(ctx, func(tx *db.Tx) error {
		if err := a.reread(ctx, tx); err != nil {
			return err
		}
		o, now := &a.occurrence, a.service.Stamp().At
		earlierWarnings := o.Detail
		o.Detail, o.Changed, o.Batch = cause.Error(), now, a.batch
		var err error
		switch {
		case errors.Is(cause, errHeld):
			if o.State, o.Detail = db.OccurrenceHeld, earlierWarnings; o.Run != a.lastRun {
				o.Run, o.Detail = a.lastRun, strings.Join(a.warnings, "\n")
				err = a.alert(ctx, tx, fmt.Sprintf("held %s at run %d", o, o.Run), "Ready for release: "+o.String(), explain(*o))
			}
		case errors.Is(cause, production.ErrNoBusinessDay), errors.Is(cause, errOvertaken):
			o.State = db.OccurrenceSkipped
		case errors.As(cause, new(*production.NotReadyError)):
			o.State = db.OccurrenceWaiting
		case errors.As(cause, new(lateRates)):
			if o.State = db.OccurrenceWaiting; a.started.Before(o.Deadline.Time) {
				o.Retry = o.Deadline
			}
		default:
			o.State, o.Retry = db.OccurrenceFailed, db.NewTime(now.Add(retryFailed))
			err = a.alert(ctx, tx, fmt.Sprintf("failed %s at batch %d", o, a.batch), "Failed: "+o.String(), explain(*o))
		}
		return cmp.Or(err, tx.UpdateOccurrence(ctx, *o))
	})
	if errors.Is(err, errMovedOn) {
		return nil
	}
	if err == nil {
		a.log(a.occurrence)
	}
	return err
}

// publishWith publishes, and calls also in the transaction that stores a new edition.
func publishWith(ctx context.Context, service production.Service, request production.PublishRequest,
	also func(*db.Tx, db.Publication) error) (production.Release, error) {
	service.Outbox = hookedOutbox{service.Outbox, also}
	return service.Publish(ctx, request)
}

type hookedOutbox struct {
	production.Outbox
	also func(*db.Tx, db.Publication) error
}

func (h hookedOutbox) QueuePublication(ctx context.Context, tx *db.Tx, p db.Publication) error {
	if err := h.also(tx, p); err != nil || h.Outbox == nil {
		return err
	}
	return h.Outbox.QueuePublication(ctx, tx, p)
}
