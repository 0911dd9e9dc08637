package dates

import "time"

// auHolidays are the days on which banks close in Sydney.
func auHolidays(year int) []Date {
	australiaDay := weekendToMonday(New(year, time.January, 26))
	if year < 1988 {
		australiaDay = onOrAfter(australiaDay, time.Monday)
	}
	anzacDay := New(year, time.April, 25)
	if year <= 2010 {
		anzacDay = sundayToMonday(anzacDay)
	}
	days := append(commonwealthHolidays(year), australiaDay, anzacDay,
		nthWeekday(year, time.June, 2, time.Monday),    // the sovereign's birthday
		nthWeekday(year, time.August, 1, time.Monday),  // Bank Holiday
		nthWeekday(year, time.October, 1, time.Monday), // Labour Day
	)
	return append(days, inYear(year,
		New(2011, time.April, 26),                            // Anzac Day fell on Easter Monday
		New(2022, time.September, 22),                        // mourning for the Queen
		New(2026, time.April, 27), New(2027, time.April, 26), // Anzac Day made up, for these two years only
	)...)
}
