package dates

import (
	"slices"
	"time"
)

// jpHolidays are Japan's national holidays, the days that the law derives from them, and the banks'
// close from 31 December to 3 January.
func jpHolidays(year int) []Date {
	national := jpNationalHolidays(year)
	days := append(slices.Clone(national),
		New(year, time.January, 2), New(year, time.January, 3), New(year, time.December, 31))
	for _, d := range national {
		// A holiday on a Sunday is made up on the next day that is not one.
		if d.Weekday() == time.Sunday {
			substitute := d
			for slices.Contains(national, substitute) {
				substitute++
			}
			days = append(days, substitute)
		}
		// A day between two holidays is a citizens' holiday.
		if year >= 1986 && slices.Contains(national, d.AddDays(2)) {
			days = append(days, d.AddDays(1))
		}
	}
	return days
}

func jpNationalHolidays(year int) []Date {
	days := []Date{
		New(year, time.January, 1),
		New(year, time.February, 11), // Foundation Day
		jpEquinox(year, time.March, 20.8431),
		New(year, time.April, 29), // Showa Day
		New(year, time.May, 3),    // Constitution Day
		New(year, time.May, 5),    // Children's Day
		jpEquinox(year, time.September, 23.2488),
		New(year, time.November, 3),                        // Culture Day
		New(year, time.November, 23),                       // Labour Thanksgiving Day
		fixedThenMonday(year, time.January, 15, 2000, 2),   // Coming of Age Day
		fixedThenMonday(year, time.September, 15, 2003, 3), // Respect for the Aged Day
	}
	if year >= 2007 {
		days = append(days, New(year, time.May, 4)) // Greenery Day
	}
	switch { // the Emperor's birthday, which was 29 April until 1988
	case year >= 2020:
		days = append(days, New(year, time.February, 23))
	case year >= 1989 && year <= 2018:
		days = append(days, New(year, time.December, 23))
	}
	days = append(days, jpSeaMountainAndSportsDays(year)...)
	return append(days, inYear(year,
		New(1989, time.February, 24),                        // Emperor Showa's funeral
		New(1990, time.November, 12),                        // enthronement
		New(1993, time.June, 9),                             // the Crown Prince's wedding
		New(2019, time.May, 1), New(2019, time.October, 22), // accession and enthronement
	)...)
}

// jpSeaMountainAndSportsDays are the three holidays that moved for the Tokyo Olympics.
func jpSeaMountainAndSportsDays(year int) []Date {
	switch year {
	case 2020:
		return []Date{New(year, time.July, 23), New(year, time.July, 24), New(year, time.August, 10)}
	case 2021:
		return []Date{New(year, time.July, 22), New(year, time.July, 23), New(year, time.August, 8)}
	}
	days := []Date{fixedThenMonday(year, time.October, 10, 2000, 2)}
	if year >= 1996 {
		days = append(days, fixedThenMonday(year, time.July, 20, 2003, 3))
	}
	if year >= 2016 {
		days = append(days, New(year, time.August, 11))
	}
	return days
}

// fixedThenMonday returns a holiday that had a fixed day until it moved to the month's nth Monday.
func fixedThenMonday(year int, month time.Month, day, movedIn, nth int) Date {
	if year < movedIn {
		return New(year, month, day)
	}
	return nthWeekday(year, month, nth, time.Monday)
}

// jpEquinox moves the equinox of 1980, as a day of the month in Tokyo time, on by mean tropical years.
// That gives the right day from 1980 to 2099.
func jpEquinox(year int, month time.Month, dayIn1980 float64) Date {
	const yearlyDrift = 0.242194 // days
	years := year - 1980
	return New(year, month, int(dayIn1980+yearlyDrift*float64(years))-years/4)
}
