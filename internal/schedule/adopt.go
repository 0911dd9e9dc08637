package schedule

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/db"
)

// Adopt makes this server's configuration the one in force. It is called once, before the first pass.
func (s *Scheduler) Adopt(ctx context.Context) error {
	now := s.service.Stamp().At
	return s.service.Store.Write(ctx, func(tx *db.Tx) error {
		marks, err := marksOf(ctx, tx.Reader)
		if err != nil {
			return err
		}
		plans := map[string]plan{}
		for _, p := range s.plans {
			id := p.publication.ID
			plans[id] = p
			if err := tx.SetScheduleMark(ctx, p.adopted(marks[id], now)); err != nil {
				return err
			}
		}
		for id, mark := range marks {
			if _, kept := plans[id]; !kept {
				mark.Cadence = ""
				if err := tx.SetScheduleMark(ctx, mark); err != nil {
					return err
				}
			}
		}
		return s.reviewOpen(ctx, tx, plans)
	})
}

// reviewOpen skips the unfinished occurrences that the configuration no longer wants, and has the others
// tried again, since it may have mended what stopped them.
func (s *Scheduler) reviewOpen(ctx context.Context, tx *db.Tx, plans map[string]plan) error {
	open, err := tx.OpenOccurrences(ctx, "")
	if err != nil {
		return err
	}
	stamp := s.service.Stamp()
	for _, o := range open {
		switch p, kept := plans[o.Publication]; {
		case !kept:
			err = skip(ctx, tx, o, stamp, "its schedule was removed from the configuration")
		case o.Day.Date < p.Start:
			err = skip(ctx, tx, o, stamp, fmt.Sprintf("its schedule now starts on %s", p.Start))
		default:
			o.Retry = stamp.At
			err = tx.UpdateOccurrence(ctx, o)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func marksOf(ctx context.Context, store db.Reader) (map[string]db.ScheduleMark, error) {
	marks, err := store.ScheduleMarks(ctx)
	byPublication := map[string]db.ScheduleMark{}
	for _, mark := range marks {
		byPublication[mark.Publication] = mark
	}
	return byPublication, err
}

// adopted returns the mark that takes the place of a stored one, which may be zero. A schedule goes back in
// time only when it is given a new start. A new time, zone or calendar carries on from the last figures.
func (p plan) adopted(stored db.ScheduleMark, now db.Time) db.ScheduleMark {
	mark := db.ScheduleMark{Publication: p.publication.ID, Cadence: string(p.Cadence), Since: now, Start: db.Day{Date: p.Start}}
	switch {
	case !p.Start.IsZero() && p.Start != stored.Start.Date:
		mark.Next = mark.Start
	case mark.Cadence == stored.Cadence:
		mark.Since, mark.Next = stored.Since, stored.Next
	}
	return mark
}

// resume returns the first day whose figures have no final occurrence.
func (t timetable) resume(mark db.ScheduleMark) (dates.Date, error) {
	if !mark.Next.IsZero() {
		return mark.Next.Date, nil
	}
	from, err := t.opening(mark.Since.Time)
	return max(from, t.Start), err
}
