package dates

import "time"

// ukHolidays are the bank holidays of England and Wales.
func ukHolidays(year int) []Date {
	earlyMay := nthWeekday(year, time.May, 1, time.Monday)
	spring := lastMonday(year, time.May)
	switch year {
	case 1995, 2020: // anniversaries of VE Day
		earlyMay = New(year, time.May, 8)
	case 2002, 2012: // jubilees
		spring = New(year, time.June, 4)
	case 2022:
		spring = New(year, time.June, 2)
	}
	days := append(commonwealthHolidays(year), earlyMay, spring, lastMonday(year, time.August))
	return append(days, inYear(year,
		New(1981, time.July, 29),      // royal wedding
		New(1999, time.December, 31),  // millennium
		New(2002, time.June, 3),       // Golden Jubilee
		New(2011, time.April, 29),     // royal wedding
		New(2012, time.June, 5),       // Diamond Jubilee
		New(2022, time.June, 3),       // Platinum Jubilee
		New(2022, time.September, 19), // the Queen's funeral
		New(2023, time.May, 8),        // coronation
	)...)
}
