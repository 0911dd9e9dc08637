package dates

import "time"

// The calendars that currency indices need.
const (
	FX     CalendarName = "FX"     // every weekday but Good Friday, Christmas Day and New Year's Day
	NYSE   CalendarName = "NYSE"   // the New York Stock Exchange; a half day is open
	TARGET CalendarName = "TARGET" // the euro's payment system
)

// fxHolidays are observed as New York's markets observe them, so the Friday before a Saturday 1 January is open.
func fxHolidays(year int) []Date {
	return []Date{sundayToMonday(New(year, time.January, 1)), goodFriday(year), nearestWeekday(New(year, time.December, 25))}
}

func nyseHolidays(year int) []Date {
	days := append(fxHolidays(year),
		nthWeekday(year, time.February, 3, time.Monday), // Washington's Birthday
		lastMonday(year, time.May),                      // Memorial Day
		nearestWeekday(New(year, time.July, 4)),
		nthWeekday(year, time.September, 1, time.Monday),  // Labor Day
		nthWeekday(year, time.November, 4, time.Thursday), // Thanksgiving
	)
	if year >= 1998 {
		days = append(days, nthWeekday(year, time.January, 3, time.Monday)) // Martin Luther King Day
	}
	if year >= 2022 {
		days = append(days, nearestWeekday(New(year, time.June, 19))) // Juneteenth
	}
	return append(days, inYear(year,
		// The attacks on New York, and Hurricane Sandy.
		New(2001, time.September, 11), New(2001, time.September, 12), New(2001, time.September, 13), New(2001, time.September, 14),
		New(2012, time.October, 29), New(2012, time.October, 30),
		// Days of mourning for Presidents Nixon, Reagan, Ford, Bush and Carter.
		New(1994, time.April, 27), New(2004, time.June, 11), New(2007, time.January, 2), New(2018, time.December, 5), New(2025, time.January, 9),
	)...)
}

// targetHolidays are never moved off a weekend.
func targetHolidays(year int) []Date {
	days := []Date{New(year, time.January, 1), New(year, time.December, 25)}
	if year >= 2000 {
		days = append(days, goodFriday(year), goodFriday(year).AddDays(3), New(year, time.May, 1), New(year, time.December, 26))
	}
	return append(days, inYear(year, New(1998, time.December, 31), New(1999, time.December, 31), New(2001, time.December, 31))...)
}
