package db

import (
	"database/sql/driver"
	"fmt"
	"time"

	"monthend/calc/dates"
)

// Stamp says who made a change, and when.
type Stamp struct {
	At    Time   `db:"at"`
	Actor string `db:"actor"`
}

// Time is an instant, stored as UTC text of a fixed width, so that text order is time order on both databases.
type Time struct{ time.Time }

const timeLayout = "2006-01-02T15:04:05.000000Z"

// NewTime returns t at the precision that is stored.
func NewTime(t time.Time) Time { return Time{t.UTC().Truncate(time.Microsecond)} }

// Text returns the stored form.
func (t Time) Text() string { return t.UTC().Format(timeLayout) }

// Value implements driver.Valuer.
func (t Time) Value() (driver.Value, error) { return t.Text(), nil }

// Scan implements sql.Scanner.
func (t *Time) Scan(source any) (err error) {
	t.Time, err = time.Parse(timeLayout, fmt.Sprintf("%s", source))
	return err
}

// Day is a civil date, stored as YYYY-MM-DD.
type Day struct{ dates.Date }

// Value implements driver.Valuer.
func (d Day) Value() (driver.Value, error) { return d.String(), nil }

// Scan implements sql.Scanner.
func (d *Day) Scan(source any) error {
	if source == nil {
		d.Date = 0
		return nil
	}
	return d.UnmarshalText(fmt.Appendf(nil, "%s", source))
}
