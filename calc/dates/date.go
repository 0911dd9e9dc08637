// Package dates has civil dates, months, business-day calendars and index settlement.
package dates

import (
	"fmt"
	"time"
)

// Date is a day of the Gregorian calendar, with no time or zone. Dates compare with < and ==.
// The zero Date means "no date" and sorts before every real one.
type Date int32

// unixEpoch is 1970-01-01, counting 0001-01-01 as day 1.
const unixEpoch Date = 719163

const secondsPerDay = 24 * 60 * 60

// New returns the date. A month or day out of range rolls over, as in time.Date.
func New(year int, month time.Month, day int) Date {
	return NewMonth(year, month).First().AddDays(day - 1)
}

// Of returns the date that t falls on in t's own zone.
func Of(t time.Time) Date { return New(t.Date()) }

// Parse reads YYYY-MM-DD.
func Parse(text string) (Date, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%q is not a date of the form YYYY-MM-DD", text)
	}
	return Of(t), nil
}

// MustParse is Parse for dates written in source code. It panics on a mistake.
func MustParse(text string) Date {
	d, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return d
}

// IsZero reports whether d is "no date".
func (d Date) IsZero() bool { return d == 0 }

// Time returns midnight UTC at the start of d.
func (d Date) Time() time.Time { return time.Unix(int64(d-unixEpoch)*secondsPerDay, 0).UTC() }

// YMD returns the year, month and day.
func (d Date) YMD() (year int, month time.Month, day int) { return d.Time().Date() }

// Year returns the year.
func (d Date) Year() int { return d.Time().Year() }

// Day returns the day of the month.
func (d Date) Day() int { return d.Time().Day() }

// Weekday returns the day of the week.
func (d Date) Weekday() time.Weekday { return time.Weekday(d % 7) }

// IsWeekend reports whether d is a Saturday or a Sunday.
func (d Date) IsWeekend() bool { return d.Weekday() == time.Saturday || d.Weekday() == time.Sunday }

// AddDays returns the date n calendar days later.
func (d Date) AddDays(n int) Date { return d + Date(n) }

// AddMonths returns the same day n months later, or that month's last day if it is too short.
func (d Date) AddMonths(n int) Date {
	year, month, day := d.YMD()
	return NewMonth(year, month).Add(n).DayOrLast(day)
}

// Sub returns the calendar days from earlier to d.
func (d Date) Sub(earlier Date) int { return int(d - earlier) }

// Month returns the month that d falls in.
func (d Date) Month() Month {
	year, month, _ := d.YMD()
	return NewMonth(year, month)
}

// String returns YYYY-MM-DD, or "" for the zero Date.
func (d Date) String() string {
	if d.IsZero() {
		return ""
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText implements encoding.TextMarshaler.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText implements encoding.TextUnmarshaler. Empty text is the zero Date.
func (d *Date) UnmarshalText(text []byte) (err error) {
	if len(text) == 0 {
		*d = 0
		return nil
	}
	*d, err = Parse(string(text))
	return err
}
