package dates

import "time"

// usHolidays are the full closes of the government bond market, as SIFMA and its forerunners
// recommend them. A day with an early close is a business day.
func usHolidays(year int) []Date {
	days := []Date{
		sundayToMonday(New(year, time.January, 1)),      // on a Saturday it is not made up
		nthWeekday(year, time.February, 3, time.Monday), // Washington's Birthday
		lastMonday(year, time.May),                      // Memorial Day
		nearestWeekday(New(year, time.July, 4)),
		nthWeekday(year, time.September, 1, time.Monday),  // Labor Day
		nthWeekday(year, time.October, 2, time.Monday),    // Columbus Day
		sundayToMonday(New(year, time.November, 11)),      // Veterans Day, not made up either
		nthWeekday(year, time.November, 4, time.Thursday), // Thanksgiving
		nearestWeekday(New(year, time.December, 25)),
	}
	if year <= 1984 {
		days = append(days, nthWeekday(year, time.November, 1, time.Monday).AddDays(1)) // Election Day
	}
	if year <= 1985 {
		days = append(days, sundayToMonday(New(year, time.February, 12))) // Lincoln's Birthday
	}
	if year >= 1985 {
		days = append(days, nthWeekday(year, time.January, 3, time.Monday)) // Martin Luther King Day
	}
	if year >= 2022 {
		days = append(days, nearestWeekday(New(year, time.June, 19))) // Juneteenth
	}
	// Since 1996 the market has opened for the employment report when Good Friday is April's first Friday.
	if friday := goodFriday(year); year < 1996 || friday != nthWeekday(year, time.April, 1, time.Friday) {
		days = append(days, friday)
	}
	return append(days, inYear(year,
		New(1985, time.September, 27),                                // Hurricane Gloria
		New(1994, time.April, 27),                                    // President Nixon's funeral
		New(2001, time.September, 11), New(2001, time.September, 12), // the attacks on New York
		New(2004, time.June, 11),    // President Reagan's funeral
		New(2012, time.October, 30), // Hurricane Sandy
		New(2018, time.December, 5), // President Bush's funeral
	)...)
}
