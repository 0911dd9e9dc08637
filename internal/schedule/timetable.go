package schedule

import (
	"cmp"
	"slices"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
)

// plan is a publication's schedule with its defaults filled in.
type plan struct {
	config.Schedule
	publication *config.Publication
}

// plansOf returns the plans of the publications that have a schedule.
func plansOf(cfg *config.Config) []plan {
	var plans []plan
	for i := range cfg.Publications {
		publication := &cfg.Publications[i]
		if publication.Schedule == nil {
			continue
		}
		p := plan{*publication.Schedule, publication}
		p.Deadline = cmp.Or(p.Deadline, cfg.Server.Deadline)
		if p.Calendars == nil {
			p.Calendars = calendarsOf(cfg, publication.Indices)
		}
		plans = append(plans, p)
	}
	return plans
}

// calendarsOf returns the calendars of some indices. Together they have the latest of the indices' month-ends.
func calendarsOf(cfg *config.Config, indices []string) (names []dates.CalendarName) {
	for _, id := range indices {
		if d, ok := cfg.Index(id); ok {
			names = append(names, d.Calendars...)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// timetable gives a plan's dates and times.
type timetable struct {
	plan
	calendar *dates.Calendar
}

func (p plan) timetable(calendars *dates.Calendars) (timetable, error) {
	calendar, err := calendars.Get(p.Calendars...)
	return timetable{p, calendar}, err
}

// firstFrom returns the first day, from a given one on, whose figures the schedule publishes.
func (t timetable) firstFrom(from dates.Date) (dates.Date, error) {
	if t.Cadence == config.EachDay {
		return t.calendar.AddBusinessDays(from.AddDays(-1), 1)
	}
	for month := from.Month(); ; month++ {
		day, err := t.calendar.MonthEnd(month)
		if err == nil {
			day, err = t.calendar.AddBusinessDays(day, -t.Lead)
		}
		if err != nil || day >= from && day.Month() == month {
			return day, err
		}
	}
}

// after returns where to look for the figures that follow a day's. For a monthly cadence that is the next 1st,
// so that a holiday which is loaded later and moves a month-end can neither repeat nor lose a month.
func (t timetable) after(day dates.Date) dates.Date {
	if t.Cadence == config.EachDay {
		return day.AddDays(1)
	}
	return day.Month().Add(1).First()
}

// occurrences returns the flash, if there is one, and then the final of a day's figures.
func (t timetable) occurrences(day dates.Date) ([]db.Occurrence, error) {
	period := production.OfDate(day)
	if t.Cadence == config.EachMonthEnd {
		period = production.OfMonth(day.Month())
	}
	var all []db.Occurrence
	for _, slot := range []*config.Slot{t.Flash, &t.Final} {
		if slot == nil {
			continue
		}
		on, err := t.calendar.AddBusinessDays(day, slot.Lag)
		if err != nil {
			return all, err
		}
		due := instant(on, slot.Minute, t.Zone)
		all = append(all, db.Occurrence{
			Publication: t.publication.ID, Period: period.String(), Flash: slot == t.Flash, Day: db.Day{Date: day},
			Due: db.NewTime(due), Deadline: db.NewTime(due.Add(t.Deadline)),
		})
	}
	return all, nil
}

// dueBy returns the occurrences of figures from a day on that are due by a time, and where to look next time.
// With an error, both are good as far as they go.
func (t timetable) dueBy(from dates.Date, by time.Time) (due []db.Occurrence, next dates.Date, err error) {
	next = from
	today := dates.Of(by.In(t.Zone))
	for from <= today {
		day, err := t.firstFrom(from)
		if err != nil {
			return due, next, err
		}
		from = t.after(day)
		all, err := t.occurrences(day)
		for _, o := range all {
			if o.Due.After(by) {
				continue
			}
			if due = append(due, o); !o.Flash {
				next = from
			}
		}
		if err != nil {
			return due, next, err
		}
	}
	return due, next, nil
}

// opening returns where a schedule begins that is to publish nothing which was due before now.
func (t timetable) opening(now time.Time) (dates.Date, error) {
	// The last figures whose final can still be ahead are those of Lag business days ago.
	from, err := t.calendar.AddBusinessDays(dates.Of(now.In(t.Zone)), -t.Final.Lag)
	if err != nil {
		return 0, err
	}
	if t.Cadence != config.EachDay {
		from = from.Month().First()
	}
	_, next, err := t.dueBy(from, now.Add(-time.Nanosecond))
	return next, err
}

// instant returns when a zone's clocks show a minute of a day. If they show it twice, that is the first time.
// If they jump over it, it is when they would have shown it. time.Date promises neither.
func instant(day dates.Date, minute int, zone *time.Location) time.Time {
	wall := day.Time().Add(time.Duration(minute) * time.Minute)
	offsetAt := func(t time.Time) time.Duration {
		_, seconds := t.In(zone).Zone()
		return time.Duration(seconds) * time.Second
	}
	before, after := offsetAt(wall.Add(-24*time.Hour)), offsetAt(wall.Add(24*time.Hour))
	if offsetAt(wall.Add(-before)) != before && offsetAt(wall.Add(-after)) == after {
		return wall.Add(-after)
	}
	return wall.Add(-before)
}
