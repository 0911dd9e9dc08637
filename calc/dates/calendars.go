package dates

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// CalendarName is US, UK, JP, AU, global, or the name of a calendar that is loaded.
type CalendarName string

// The calendars that have rules.
const (
	US     CalendarName = "US"     // the government bond market
	UK     CalendarName = "UK"     // bank holidays in England and Wales
	JP     CalendarName = "JP"     // bank holidays
	AU     CalendarName = "AU"     // bank holidays in Sydney
	Global CalendarName = "global" // every weekday but 1 January
)

const maxNameLength = 32

// ParseCalendarName reads a name of letters, digits, hyphens and underscores. Case does not matter:
// the result is in capitals, but for "global".
func ParseCalendarName(text string) (CalendarName, error) {
	name := strings.TrimSpace(text)
	if name == "" || len(name) > maxNameLength || strings.ContainsFunc(name, isOutsideName) {
		return "", fmt.Errorf("%q is not a calendar name: write US, UK, JP, AU, global, "+
			"or a name of up to %d letters, digits, hyphens and underscores", text, maxNameLength)
	}
	return CalendarName(name).canonical(), nil
}

func isOutsideName(r rune) bool {
	return !strings.ContainsRune("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", r)
}

func (n CalendarName) canonical() CalendarName {
	if strings.EqualFold(string(n), string(Global)) {
		return Global
	}
	return CalendarName(strings.ToUpper(string(n)))
}

// Holiday is a loaded day on which a calendar is closed.
type Holiday struct {
	Calendar CalendarName
	Date     Date
}

// Calendars holds the calendars that rules and loaded holidays make. It is safe for concurrent use.
type Calendars struct {
	// Each calendar is built on first use.
	byName map[CalendarName]func() *Calendar
}

// NewCalendars returns the calendars that have rules, with the loaded holidays added, and one more for
// each other name in loaded. Such a calendar covers only the years in which it has a holiday.
func NewCalendars(loaded []Holiday) *Calendars {
	holidays := map[CalendarName][]Date{US: nil, UK: nil, JP: nil, AU: nil, Global: nil, FX: nil, NYSE: nil, TARGET: nil}
	for _, h := range loaded {
		name := h.Calendar.canonical()
		holidays[name] = append(holidays[name], h.Date)
	}
	byName := make(map[CalendarName]func() *Calendar, len(holidays))
	for name, days := range holidays {
		byName[name] = sync.OnceValue(func() *Calendar {
			return &Calendar{markets: []*market{newMarket(name, days)}}
		})
	}
	return &Calendars{byName: byName}
}

// Get returns the calendar that is open when any of the named ones is.
func (c *Calendars) Get(names ...CalendarName) (*Calendar, error) {
	if len(names) == 0 {
		return nil, errors.New("no calendar is named")
	}
	if len(names) == 1 {
		return c.single(names[0])
	}
	union := &Calendar{markets: make([]*market, 0, len(names))}
	for _, name := range names {
		one, err := c.single(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(union.markets, one.markets[0]) {
			union.markets = append(union.markets, one.markets[0])
		}
	}
	return union, nil
}

func (c *Calendars) single(name CalendarName) (*Calendar, error) {
	build, found := c.byName[name.canonical()]
	if !found {
		return nil, fmt.Errorf("calendar %s has no rules and no holidays: load its holidays (columns calendar, date)", name)
	}
	return build(), nil
}
