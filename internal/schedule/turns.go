package schedule

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"monthend/db"
)

// advance moves a publication's unfinished occurrences on, and returns those that it changed.
func (s *Scheduler) advance(ctx context.Context, tx *db.Tx, p plan, pause string) (changes []db.Occurrence, err error) {
	stored, err := tx.OpenOccurrences(ctx, p.publication.ID)
	if err != nil {
		return nil, err
	}
	now := s.service.Stamp().At
	all := slices.Clone(stored)
	var open []*db.Occurrence
	for i := range all {
		o := &all[i]
		finalIsDue := o.Flash && slices.ContainsFunc(all[i+1:], func(later db.Occurrence) bool { return later.Period == o.Period })
		if err := conclude(ctx, tx.Reader, o, finalIsDue && !p.publication.Hold, now); err != nil {
			return nil, err
		}
		if !o.State.Finished() {
			open = append(open, o)
		}
	}
	if len(open) > 0 {
		if err := s.takeTurn(ctx, tx, open[0], pause, now); err != nil {
			return nil, err
		}
		if err := s.reportLate(ctx, tx, p, open, now); err != nil {
			return nil, err
		}
	}
	for i, o := range all {
		if o == stored[i] {
			continue
		}
		if err := tx.UpdateOccurrence(ctx, o); err != nil {
			return nil, err
		}
		if o.State != stored[i].State || o.Detail != stored[i].Detail {
			changes = append(changes, o)
		}
	}
	return changes, nil
}

// conclude finishes an occurrence whose period a person has published, and a flash that its final has overtaken.
func conclude(ctx context.Context, store db.Reader, o *db.Occurrence, finalIsNext bool, now db.Time) error {
	edition, err := store.FirstVersion(ctx, o.Publication, o.Period, o.Flash)
	if err == nil {
		markPublished(o, edition)
	}
	if !errors.Is(err, db.ErrNotFound) {
		return err
	}
	if !o.Flash {
		return nil
	}
	_, err = store.FirstVersion(ctx, o.Publication, o.Period, false)
	if err == nil || finalIsNext {
		o.State, o.Detail, o.Changed = db.OccurrenceSkipped, errOvertaken.Error(), now
	}
	return unlessNotFound(err)
}

var errOvertaken = errors.New("its final edition was due or published first")

func markPublished(o *db.Occurrence, edition db.Publication) {
	o.State, o.Edition, o.Changed, o.Detail = db.OccurrencePublished, edition.ID, edition.At, ""
	if edition.Actor != Actor {
		o.Detail = "by " + edition.Actor
	}
}

// takeTurn gives an occurrence a job, if it has none and something has changed since it was last tried.
func (s *Scheduler) takeTurn(ctx context.Context, tx *db.Tx, o *db.Occurrence, pause string, now db.Time) error {
	batch, err := tx.LastBatch(ctx)
	if err != nil || o.State == db.OccurrenceRunning {
		return err
	}
	if o.State != db.OccurrenceDue && o.Batch == batch && (o.Retry.IsZero() || o.Retry.After(now.Time)) {
		return nil
	}
	if pause != "" {
		if o.State != db.OccurrenceDue && o.State != db.OccurrenceHeld { // what it lacked may have come
			o.State, o.Changed = db.OccurrenceDue, now
		}
		if o.State == db.OccurrenceDue {
			o.Detail = pause
		}
		return nil
	}
	if o.State != db.OccurrenceHeld { // whose warnings stand until its figures change
		o.Detail = ""
	}
	o.State, o.Changed, o.Retry = db.OccurrenceRunning, now, db.Time{}
	return s.enqueue(ctx, tx, *o)
}

// stall is how long an occurrence may be due or running, past its deadline, before the operators hear. Runs
// that were missed are past it from the start, and most need nobody's help.
const stall = 15 * time.Minute

// reportLate sends one message for all of a publication's occurrences that are newly past their deadline.
func (s *Scheduler) reportLate(ctx context.Context, tx *db.Tx, p plan, open []*db.Occurrence, now db.Time) error {
	first := open[0]
	if moving := first.State == db.OccurrenceDue || first.State == db.OccurrenceRunning; moving && now.Sub(first.Changed.Time) < stall {
		return nil
	}
	var late []*db.Occurrence
	var text strings.Builder
	for _, o := range open {
		if !o.Alerted && !o.Deadline.After(now.Time) {
			o.Alerted, late = true, append(late, o)
			fmt.Fprintf(&text, "%s was due on %s, and is not published.\n", o, o.Due.In(p.Zone).Format(TimeLayout))
		}
	}
	if len(late) == 0 {
		return nil
	}
	text.WriteString("\n" + explain(*first))
	subject := "Late: " + late[0].String()
	if len(late) > 1 {
		subject += fmt.Sprintf(" and %d more", len(late)-1)
	}
	s.logger.Error("run late", "publication", first.Publication, "period", late[0].Period, "flash", late[0].Flash, "runs", len(late))
	return s.alert(ctx, tx, "late "+late[0].String(), subject, text.String())
}

// TimeLayout is how due times are written for people.
const TimeLayout = "Mon 2006-01-02 15:04 MST"

// explain tells the operators what an occurrence waits for, and what they can do.
func explain(o db.Occurrence) string {
	period := "--month " + o.Period
	if o.Period == o.Day.String() {
		period = "--date " + o.Period
	}
	flags := "--publication " + o.Publication + " " + period
	giveUp := fmt.Sprintf("To give it up, and let later runs go ahead:\n  monthend schedule skip %s --reason TEXT", flags)
	switch o.State {
	case db.OccurrenceHeld:
		return strings.TrimSpace(fmt.Sprintf("%s is calculated, and waits for a person. Review it, then release it:\n"+
			"  monthend show returns %s\n  monthend release %s\n\n%s", o, period, flags, o.Detail))
	case db.OccurrenceWaiting:
		return fmt.Sprintf("%s waits for data, and goes on by itself once that is loaded.\n\n%s\n\n%s", o, o.Detail, giveUp)
	case db.OccurrenceFailed:
		return fmt.Sprintf("%s failed. It is tried again after each load, and every %.0f minutes.\n\n%s\n\n%s", o, retryFailed.Minutes(), o.Detail, giveUp)
	case db.OccurrenceDue:
		return fmt.Sprintf("%s has not started: %s.", o, o.Detail)
	}
	return fmt.Sprintf("%s has been queued or running since %s. See the servers' logs.", o, o.Changed.Format(TimeLayout))
}
