package schedule

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/inputs"
	"monthend/internal/production"
)

// Coming is the state, in an agenda, of an occurrence whose time has not come. It is never stored.
const Coming db.OccurrenceState = "coming"

// Entry is a line of an agenda. An occurrence that is not stored yet has no ID.
type Entry struct {
	db.Occurrence
	Cadence config.Cadence // of its schedule; empty if that has been removed
	Zone    *time.Location
}

// Kind says in a word what the occurrence makes: flash, month-end, forecast or daily.
func (e Entry) Kind() string {
	if e.Flash {
		return "flash"
	}
	return string(e.Cadence)
}

// Agenda is the schedule as it stands.
type Agenda struct {
	Entries  []Entry  // by due time
	Warnings []string // of schedules that cannot be followed further
}

// List returns the last few finished occurrences, every unfinished one, and each publication's next few finals
// with their flashes. It changes nothing, and needs no running server.
func List(ctx context.Context, service *production.Service, past, ahead int) (Agenda, error) {
	store := service.Store.Reader
	all, err := store.FinishedOccurrences(ctx, past)
	if err != nil {
		return Agenda{}, err
	}
	open, err := openOccurrences(ctx, service)
	if err != nil {
		return Agenda{}, err
	}
	all = append(all, open...)
	marks, err := marksOf(ctx, store)
	if err != nil {
		return Agenda{}, err
	}
	known, err := inputs.Latest(ctx, store)
	if err != nil {
		return Agenda{}, err
	}
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return Agenda{}, err
	}
	var agenda Agenda
	now, plans := service.Stamp().At, map[string]plan{}
	for _, p := range plansOf(service.Config) {
		id := p.publication.ID
		plans[id] = p
		planned, stuck := p.coming(calendars, p.adopted(marks[id], now), now.Time, ahead)
		if stuck != nil {
			agenda.Warnings = append(agenda.Warnings, fmt.Sprintf("publication %s: %v", id, stuck))
		}
		for _, o := range planned {
			_, err := store.OccurrenceOf(ctx, id, o.Period, o.Flash)
			if errors.Is(err, db.ErrNotFound) {
				err = conclude(ctx, store, &o, false, now)
				all = append(all, o)
			}
			if err != nil {
				return Agenda{}, err
			}
		}
	}
	for _, o := range all {
		p := plans[o.Publication]
		agenda.Entries = append(agenda.Entries, Entry{o, p.Cadence, cmp.Or(p.Zone, time.UTC)})
	}
	slices.SortStableFunc(agenda.Entries, func(a, b Entry) int {
		return cmp.Or(a.Due.Compare(b.Due.Time), cmp.Compare(a.Publication, b.Publication))
	})
	return agenda, nil
}

// openOccurrences returns the unfinished occurrences as the next pass will find them, and says whom each is behind.
func openOccurrences(ctx context.Context, service *production.Service) ([]db.Occurrence, error) {
	open, err := service.Store.OpenOccurrences(ctx, "")
	if err != nil {
		return nil, err
	}
	first := map[string]string{}
	for i := range open {
		o := &open[i]
		if err := conclude(ctx, service.Store.Reader, o, false, service.Stamp().At); err != nil {
			return nil, err
		}
		switch ahead := first[o.Publication]; {
		case o.State.Finished():
		case ahead == "":
			first[o.Publication] = o.String()
		case o.State == db.OccurrenceDue:
			o.Detail = "after " + ahead
		}
	}
	return open, nil
}

// coming returns the occurrences from a mark on: all that are due, and those of the next few finals.
func (p plan) coming(calendars *dates.Calendars, mark db.ScheduleMark, now time.Time, finals int) (all []db.Occurrence, err error) {
	table, err := p.timetable(calendars)
	if err != nil {
		return nil, err
	}
	from, err := table.resume(mark)
	for err == nil {
		var day dates.Date
		if day, err = table.firstFrom(from); err != nil {
			break
		}
		var ofDay []db.Occurrence
		ofDay, err = table.occurrences(day)
		for _, o := range ofDay {
			o.State, o.Detail = db.OccurrenceDue, "runs when `monthend serve` does"
			if o.Due.After(now) {
				if finals <= 0 {
					return all, nil
				}
				if o.State, o.Detail = Coming, ""; !o.Flash {
					finals--
				}
				if p.publication.Hold && !o.Flash {
					o.Detail = "will wait for a release"
				}
			}
			all = append(all, o)
		}
		from = table.after(day)
	}
	return all, err
}
