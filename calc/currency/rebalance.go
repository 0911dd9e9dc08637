package currency

import (
	"fmt"
	"slices"
	"time"

	"monthend/calc/dates"
)

// Rebalance is the rule for the day of each month on which an implied-yield index renews its deposits.
type Rebalance string

// The rules. Each passes over a day unless it and the calculation day before it are both full NYSE trading days.
const (
	SecondWednesday Rebalance = "second-wednesday" // or the first day after it
	MonthEnd        Rebalance = "month-end"        // or the last day before it
)

// Next returns the first rebalance date after a day, for an index with the given calendar.
func (r Rebalance) Next(after dates.Date, calendar *dates.Calendar, calendars *dates.Calendars) (dates.Date, error) {
	nyse, err := calendars.Get(dates.NYSE)
	for month := after.Month(); err == nil; month++ {
		var day dates.Date
		if day, err = r.in(month, calendar, nyse); day > after {
			return day, err
		}
	}
	return 0, err
}

func (r Rebalance) in(month dates.Month, calendar, nyse *dates.Calendar) (dates.Date, error) {
	day, step := month.Last(), -1
	if r != MonthEnd {
		eighth := month.DayOrLast(8)
		day, step = eighth.AddDays(int(time.Wednesday-eighth.Weekday()+7)%7), 1
	}
	for ; day.Month() == month; day = day.AddDays(step) {
		before, err := calendar.AddBusinessDays(day, -1)
		if err != nil {
			return 0, err
		}
		open, err := allOpen(day, calendar, nyse)
		if err == nil && open {
			open, err = nyse.IsOpen(before)
		}
		if err != nil {
			return 0, err
		}
		if open && !closesEarly(day) && !closesEarly(before) {
			return day, nil
		}
	}
	return 0, fmt.Errorf("%s has no day to rebalance on: it and the calculation day before it must both be full NYSE trading days", month)
}

// otherEarlyCloses are the exchange's scheduled half days since 1993 that follow no rule.
var otherEarlyCloses = []dates.Date{
	dates.New(1997, time.December, 26), dates.New(1999, time.December, 31), dates.New(2003, time.December, 26),
}

// closesEarly reports whether a day on which the NYSE is open is a half day.
func closesEarly(d dates.Date) bool {
	year, month, day := d.YMD()
	switch weekday := d.Weekday(); {
	case month == time.November && weekday == time.Friday && day >= 23 && day <= 29: // after Thanksgiving
		return true
	case month == time.December && day == 24:
		return true
	case month == time.July && day == 3: // until 2013, a Thursday holiday had its half day after it
		return year >= 1995 && (weekday != time.Wednesday || year >= 2013)
	case month == time.July && day == 5:
		return weekday == time.Friday && year < 2013
	}
	return slices.Contains(otherEarlyCloses, d)
}
