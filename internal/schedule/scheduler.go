// Package schedule makes publications when they are due.
//
// Each occurrence is a row, made when its time comes. A publication's occurrences take turns, oldest figures
// first, and the one whose turn it is gets a job:
//
//	due -> running -> published
//	        |  ^
//	        v  |  a new batch, a restart, or its retry time
//	  waiting, held, failed
//
// Any unfinished one becomes published when a person releases or publishes its period, and can be skipped.
package schedule

import (
	"context"
	"errors"
	"fmt"
	"log/slog"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/inputs"
	"monthend/internal/jobs"
	"monthend/internal/production"
)

// Alert queues a message to the operators, unless one with that key has been queued before.
type Alert func(ctx context.Context, tx *db.Tx, key, subject, text string) error

// Scheduler is one server's part in running the schedule.
type Scheduler struct {
	service *production.Service
	queue   *jobs.Queue
	alert   Alert
	logger  *slog.Logger
	wake    func()
	plans   []plan
	groups  map[string][][]string // by publication: the indices of each of its family jobs
	known   *inputs.Known         // for its calendars
}

// parallelRuns is how many publications one server calculates at once. A calculation uses every core.
const parallelRuns = 2

// New registers the scheduler's workers with the queue. Wake is called when a job ends, to ask for a pass.
func New(service *production.Service, queue *jobs.Queue, alert Alert, logger *slog.Logger, wake func()) *Scheduler {
	s := &Scheduler{service: service, queue: queue, alert: alert, logger: logger, wake: wake, plans: plansOf(service.Config)}
	s.groups = groupsOf(service, s.plans)
	jobs.Register(queue, parallelRuns, s.work)
	jobs.Register(queue, 1, s.workFamilies) // one at a time, which leaves the others to other servers
	return s
}

// Pass stores the occurrences that have come due, gives a job to each whose turn it is, and tells the
// operators of those that are late. If pause gives a reason, no job starts. Passes must not overlap in one
// Scheduler; they may on different servers. One publication's error holds back no other.
func (s *Scheduler) Pass(ctx context.Context, pause string) error {
	calendars, err := s.calendars(ctx)
	if err != nil {
		return err
	}
	var failures []error
	for _, p := range s.plans {
		if err := s.passOne(ctx, p, calendars, pause); err != nil {
			failures = append(failures, fmt.Errorf("publication %s: %w", p.publication.ID, err))
		}
	}
	return errors.Join(failures...)
}

func (s *Scheduler) calendars(ctx context.Context) (*dates.Calendars, error) {
	latest, err := inputs.Latest(ctx, s.service.Store.Reader)
	if err != nil {
		return nil, err
	}
	if s.known == nil || s.known.Batch != latest.Batch {
		s.known = latest
	}
	return s.known.Calendars(ctx)
}

// calendarError means that a calendar cannot give a date. What the others give still goes ahead.
type calendarError struct{ error }

func asCalendarError(err error) error {
	if err == nil {
		return nil
	}
	return calendarError{err}
}

func (s *Scheduler) passOne(ctx context.Context, p plan, calendars *dates.Calendars, pause string) error {
	var stuck error
	var changes []db.Occurrence
	err := s.service.Store.Write(ctx, func(tx *db.Tx) (err error) {
		if stuck = s.addDue(ctx, tx, p, calendars); errors.As(stuck, new(calendarError)) {
			text := fmt.Sprintf("The next run of %s cannot be worked out: %v", p.publication.ID, stuck)
			key := fmt.Sprintf("calendar %s %s", p.publication.ID, s.service.Now().In(p.Zone).Format("2006-01-02"))
			if pause == "" { // or else its holidays may be on their way in
				err = s.alert(ctx, tx, key, "No schedule for "+p.publication.ID, text)
			}
		} else {
			err = stuck
		}
		if err == nil {
			changes, err = s.advance(ctx, tx, p, pause)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, o := range changes {
		s.log(o)
	}
	return stuck
}

// addDue stores the occurrences whose time has come.
func (s *Scheduler) addDue(ctx context.Context, tx *db.Tx, p plan, calendars *dates.Calendars) error {
	mark, err := tx.ScheduleMark(ctx, p.publication.ID)
	if err != nil || mark.Cadence != string(p.Cadence) { // a server that started later has another configuration
		return unlessNotFound(err)
	}
	table, err := p.timetable(calendars)
	if err != nil {
		return calendarError{err}
	}
	now := s.service.Stamp().At
	from, err := table.resume(mark)
	if err != nil {
		return calendarError{err}
	}
	due, next, stuck := table.dueBy(from, now.Time)
	for _, o := range due {
		o.State, o.Changed = db.OccurrenceDue, now
		if err := tx.AddOccurrence(ctx, o); err != nil {
			return err
		}
	}
	if next != mark.Next.Date {
		mark.Next.Date = next
		if err := tx.SetScheduleMark(ctx, mark); err != nil {
			return err
		}
	}
	return asCalendarError(stuck)
}

func unlessNotFound(err error) error {
	if errors.Is(err, db.ErrNotFound) {
		return nil
	}
	return err
}

// log records the state that an occurrence has taken.
func (s *Scheduler) log(o db.Occurrence) {
	level := slog.LevelInfo
	switch o.State {
	case db.OccurrenceWaiting:
		level = slog.LevelWarn
	case db.OccurrenceFailed:
		level = slog.LevelError
	}
	attributes := []slog.Attr{slog.String("publication", o.Publication), slog.String("period", o.Period), slog.Bool("flash", o.Flash)}
	if o.Detail != "" {
		attributes = append(attributes, slog.String("detail", o.Detail))
	}
	s.logger.LogAttrs(context.Background(), level, "run "+string(o.State), attributes...)
}
