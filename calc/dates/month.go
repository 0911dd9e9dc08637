package dates

import (
	"fmt"
	"time"
)

// Month is a month of a year. Months compare with < and ==.
type Month int32

// NewMonth returns the month of that year.
func NewMonth(year int, month time.Month) Month { return Month(year*12 + int(month) - 1) }

// ParseMonth reads YYYY-MM.
func ParseMonth(text string) (Month, error) {
	t, err := time.Parse("2006-01", text)
	if err != nil || t.Year() < 1 {
		return 0, fmt.Errorf("%q is not a month of the form YYYY-MM", text)
	}
	return NewMonth(t.Year(), t.Month()), nil
}

// Year returns the year.
func (m Month) Year() int { return int(m) / 12 }

// OfYear returns January to December.
func (m Month) OfYear() time.Month { return time.Month(int(m)%12 + 1) }

// Add returns the month n months later.
func (m Month) Add(n int) Month { return m + Month(n) }

// Sub returns the months from earlier to m.
func (m Month) Sub(earlier Month) int { return int(m - earlier) }

// First returns the month's first calendar day.
func (m Month) First() Date {
	// Years are counted from March, which puts the leap day last, and from one 400-year cycle
	// before year 0, which keeps the divisions unsigned.
	const cycleYears, cycleDays, marchToJanuary = 400, 146097, 306
	months := uint32(m + cycleYears*12 - 2)
	years, sinceMarch := months/12, months%12
	days := years*365 + years/4 - years/100 + years/400 + (153*sinceMarch+2)/5
	return Date(days) - cycleDays - marchToJanuary + 1
}

// DayOrLast returns that day of the month, or the last day if the month is too short.
func (m Month) DayOrLast(day int) Date {
	const shortestMonth = 28
	if day > shortestMonth {
		day = min(day, m.Days())
	}
	return m.First().AddDays(day - 1)
}

// Last returns the month's last calendar day.
func (m Month) Last() Date { return m.Add(1).First().AddDays(-1) }

// Days returns the number of calendar days in the month.
func (m Month) Days() int { return m.Add(1).First().Sub(m.First()) }

// String returns YYYY-MM.
func (m Month) String() string { return fmt.Sprintf("%04d-%02d", m.Year(), int(m.OfYear())) }
