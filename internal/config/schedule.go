package config

import (
	"fmt"
	"regexp"
	"strconv"
	"time"
	_ "time/tzdata" // containers and Windows have no zone files

	"github.com/pelletier/go-toml/v2"

	"monthend/calc/dates"
)

// Timing is when a publication is made.
type Timing struct {
	Schedule *Schedule // nil if only `publish` makes it
	Hold     bool      // a scheduled edition waits for a person's release; a flash does not
}

// Cadence is the days whose figures a schedule publishes.
type Cadence string

// The cadences.
const (
	EachMonthEnd Cadence = "month-end"
	EachForecast Cadence = "forecast" // one day before each month-end
	EachDay      Cadence = "daily"
)

// Schedule says which days' figures are published, and when.
type Schedule struct {
	Cadence   Cadence
	Lead      int // of a forecast: the business days from its figures to month-end
	Final     Slot
	Flash     *Slot
	Zone      *time.Location
	Calendars []dates.CalendarName // nil for those of the publication's indices
	Start     dates.Date           // no figures before this day; zero to begin with the next run
	Deadline  time.Duration        // after each due time; zero for the server's
}

// Slot is when a day's figures are due.
type Slot struct {
	Lag    int // business days after them
	Minute int // of the day, on the zone's clocks
}

func (s Slot) before(other Slot) bool {
	return s.Lag < other.Lag || s.Lag == other.Lag && s.Minute < other.Minute
}

func (c *Config) readTiming(block *table, p *Publication) {
	var schedule, flash *table
	scheduled := optional(block, "schedule", &schedule, subtable)
	flashed := optional(block, "flash", &flash, subtable)
	optional(block, "hold", &p.Hold, boolean)
	if p.Hold && !block.has("schedule") {
		block.key("hold").fail("needs a schedule; without one, nothing is published until you run `monthend publish`")
	}
	sound := false
	if scheduled {
		p.Schedule, sound = readSchedule(schedule)
	}
	if flashed {
		readFlash(flash, p.Schedule, sound)
		if !block.has("schedule") {
			flash.fail("needs a schedule for the final edition")
		}
	}
}

// readSchedule also reports whether the day and time are sound.
func readSchedule(t *table) (*Schedule, bool) {
	s := &Schedule{Zone: time.UTC}
	var on runDay
	var previousDay bool
	hasDay := required(t, "on", &on, parsed(parseRunDay))
	hasTime := required(t, "at", &s.Final.Minute, timeOfDay)
	optional(t, "zone", &s.Zone, parsed(parseZone))
	optional(t, "calendar", &s.Calendars, calendars)
	optional(t, "start", &s.Start, date)
	optional(t, "deadline", &s.Deadline, timeSpan)
	optional(t, "previous_day", &previousDay, boolean)

	s.Cadence, s.Lead, s.Final.Lag = on.cadence, max(-on.offset, 0), max(on.offset, 0)
	switch {
	case !previousDay:
	case s.Cadence == EachMonthEnd:
		t.key("previous_day").fail(`is for daily runs and forecasts; write on = "month-end+1" for the day after a month-end`)
	case s.Cadence == EachForecast:
		s.Lead, s.Final.Lag = s.Lead+1, 1
	default:
		s.Final.Lag = 1
	}
	return s, hasDay && hasTime
}

// readFlash adds a flash to a schedule, if that is sound.
func readFlash(t *table, s *Schedule, sound bool) {
	var on runDay
	var slot Slot
	hasDay := optional(t, "on", &on, parsed(parseRunDay))
	if !required(t, "at", &slot.Minute, timeOfDay) || !sound {
		return
	}
	slot.Lag = on.offset
	switch {
	case hasDay && s.Cadence != EachMonthEnd:
		t.key("on").fail("leave it out: the flash of a daily run or a forecast is on the day of its figures")
	case hasDay && on.cadence != EachMonthEnd:
		t.key("on").fail(`must be "month-end" or a day after it, since a flash shows the same figures as its final`)
	case !slot.before(s.Final):
		t.fail("must come before the final edition")
	default:
		s.Flash = &slot
	}
}

// runDay is the value of `on`.
type runDay struct {
	cadence Cadence
	offset  int // business days from month-end
}

// maxOffset keeps a forecast inside its month, and a final ahead of the next month-end.
const maxOffset = 10

var monthEndOffset = regexp.MustCompile(`^month-end([+-][0-9]+)?$`)

func parseRunDay(text string) (runDay, error) {
	if text == string(EachDay) {
		return runDay{cadence: EachDay}, nil
	}
	match := monthEndOffset.FindStringSubmatch(text)
	if match == nil {
		return runDay{}, fmt.Errorf(`%q is not a day: write "daily", "month-end", or business days from it, as in "month-end+1" and "month-end-3"`, text)
	}
	if match[1] == "" {
		return runDay{cadence: EachMonthEnd}, nil
	}
	offset, err := strconv.Atoi(match[1])
	if err != nil || offset < -maxOffset || offset > maxOffset {
		return runDay{}, fmt.Errorf("%q is more than %d business days from month-end", text, maxOffset)
	}
	if offset < 0 {
		return runDay{EachForecast, offset}, nil
	}
	return runDay{EachMonthEnd, offset}, nil
}

// timeOfDay reads "06:00", or the same as a TOML time, as a minute of the day.
func timeOfDay(v value) (int, bool) {
	if t, bare := v.raw.(toml.LocalTime); bare && t.Second == 0 && t.Nanosecond == 0 {
		return t.Hour*60 + t.Minute, true
	}
	return parsed(func(text string) (int, error) {
		t, err := time.Parse("15:04", text)
		if err != nil {
			return 0, fmt.Errorf(`%q is not a time on the 24-hour clock, such as "06:00" or "17:30"`, text)
		}
		return t.Hour()*60 + t.Minute(), nil
	})(v)
}

func parseZone(name string) (*time.Location, error) {
	zone, err := time.LoadLocation(name)
	if err != nil || zone == time.Local { // servers that share a database need not share a local zone
		return nil, fmt.Errorf(`%q is not an IANA time zone, such as "Europe/London" or "America/New_York"`, name)
	}
	return zone, nil
}

var timeSpan = parsed(func(text string) (time.Duration, error) {
	span, err := time.ParseDuration(text)
	if err != nil || span <= 0 {
		return 0, fmt.Errorf(`%q is not a length of time above zero, such as "30s", "10m" or "1h30m"`, text)
	}
	return span, nil
})
