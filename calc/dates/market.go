package dates

import (
	"fmt"
	"slices"
	"time"
)

type dayStatus uint8

const (
	uncovered dayStatus = iota
	closed
	open
)

// market is one named calendar, as a table of whole years.
type market struct {
	name  CalendarName
	first Date
	days  []dayStatus
}

// newMarket builds the table. loaded may be empty only if the name has rules.
func newMarket(name CalendarName, loaded []Date) *market {
	var m *market
	if r, found := rulesOf(name); found {
		m = uncoveredMarket(name, r.firstYear, r.lastYear)
		for year := r.firstYear; year <= r.lastYear; year++ {
			m.cover(year)
			m.closeOn(r.holidays(year))
		}
	} else {
		m = uncoveredMarket(name, slices.Min(loaded).Year(), slices.Max(loaded).Year())
		for _, d := range loaded {
			if m.status(d) == uncovered {
				m.cover(d.Year())
			}
		}
	}
	m.closeOn(loaded)
	return m
}

func uncoveredMarket(name CalendarName, firstYear, lastYear int) *market {
	first := New(firstYear, time.January, 1)
	return &market{name: name, first: first, days: make([]dayStatus, New(lastYear+1, time.January, 1).Sub(first))}
}

// cover opens the year's weekdays.
func (m *market) cover(year int) {
	for d, last := New(year, time.January, 1), New(year, time.December, 31); d <= last; d++ {
		status := open
		if d.IsWeekend() {
			status = closed
		}
		m.days[d.Sub(m.first)] = status
	}
}

func (m *market) closeOn(holidays []Date) {
	for _, d := range holidays {
		if m.status(d) == open {
			m.days[d.Sub(m.first)] = closed
		}
	}
}

func (m *market) status(d Date) dayStatus {
	if i := d.Sub(m.first); i >= 0 && i < len(m.days) {
		return m.days[i]
	}
	return uncovered
}

func (m *market) uncoveredError(d Date) error {
	if r, found := rulesOf(m.name); found {
		return fmt.Errorf("calendar %s does not cover %s: its rules run from %d to %d", m.name, d, r.firstYear, r.lastYear)
	}
	return fmt.Errorf("calendar %s does not cover %s: load its holidays for %d", m.name, d, d.Year())
}
