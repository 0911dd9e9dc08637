package dates

import (
	"slices"
	"time"
)

// rules give a calendar's holidays for the years in which they are known to hold.
type rules struct {
	firstYear, lastYear int
	holidays            func(year int) []Date
}

func rulesOf(name CalendarName) (r rules, found bool) {
	switch name {
	case US:
		return rules{1980, 2099, usHolidays}, true
	case UK:
		return rules{1978, 2099, ukHolidays}, true
	case JP:
		return rules{1980, 2099, jpHolidays}, true
	case AU:
		return rules{1980, 2099, auHolidays}, true
	case FX:
		return rules{1900, 2199, fxHolidays}, true
	case NYSE:
		return rules{1993, 2099, nyseHolidays}, true
	case TARGET:
		return rules{1980, 2099, targetHolidays}, true
	case Global:
		return rules{1900, 2199, func(year int) []Date { return []Date{New(year, time.January, 1)} }}, true
	}
	return rules{}, false
}

// nthWeekday returns, say, the month's third Monday.
func nthWeekday(year int, month time.Month, n int, weekday time.Weekday) Date {
	return onOrAfter(New(year, month, 7*n-6), weekday)
}

func lastMonday(year int, month time.Month) Date {
	return onOrAfter(NewMonth(year, month).Last().AddDays(-6), time.Monday)
}

func onOrAfter(d Date, weekday time.Weekday) Date {
	return d.AddDays(int(weekday-d.Weekday()+7) % 7)
}

func weekendToMonday(d Date) Date {
	if d.IsWeekend() {
		return onOrAfter(d, time.Monday)
	}
	return d
}

func sundayToMonday(d Date) Date {
	if d.Weekday() == time.Sunday {
		return d.AddDays(1)
	}
	return d
}

func nearestWeekday(d Date) Date {
	if d.Weekday() == time.Saturday {
		return d.AddDays(-1)
	}
	return sundayToMonday(d)
}

// goodFriday uses the Gregorian computus: Easter is the Sunday after the paschal full moon.
func goodFriday(year int) Date {
	golden, century := year%19, year/100
	moon := (19*golden + 15 + century - century/4 - (8*century+13)/25) % 30 // days after 21 March
	if moon == 29 || moon == 28 && golden > 10 {
		moon--
	}
	return onOrAfter(New(year, time.March, 22+moon), time.Sunday).AddDays(-2)
}

// commonwealthHolidays are those that London and Sydney share: New Year's Day, Good Friday, Easter
// Monday, Christmas Day and Boxing Day, each moved off a weekend to the next free weekday.
func commonwealthHolidays(year int) []Date {
	christmas := weekendToMonday(New(year, time.December, 25))
	return []Date{
		weekendToMonday(New(year, time.January, 1)),
		goodFriday(year), goodFriday(year).AddDays(3),
		christmas, weekendToMonday(christmas.AddDays(1)),
	}
}

// inYear returns those of the dates that fall in the year.
func inYear(year int, days ...Date) []Date {
	return slices.DeleteFunc(days, func(d Date) bool { return d.Year() != year })
}
