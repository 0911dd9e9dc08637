package currency

import (
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

const dollar fx.Currency = "USD"

// settlementCalendar returns the days on which a currency can be paid. That is the calendar named for its
// country, such as JP or a loaded CA; with none, it is the global one.
func settlementCalendar(c fx.Currency, calendars *dates.Calendars) (*dates.Calendar, error) {
	name := dates.CalendarName(c.Country())
	switch c {
	case "EUR":
		name = dates.TARGET
	case "GBP":
		name = dates.UK
	}
	if calendar, err := calendars.Get(name); err == nil {
		return calendar, nil
	}
	return calendars.Get(dates.Global)
}

// settlementCalendars returns those of the dollar, which every FX trade needs, and of a pair's other currencies.
func settlementCalendars(pair fx.Pair, calendars *dates.Calendars) (all []*dates.Calendar, err error) {
	for i, c := range []fx.Currency{dollar, pair.Base, pair.Quote} {
		if i > 0 && c == dollar {
			continue
		}
		calendar, err := settlementCalendar(c, calendars)
		if err != nil {
			return nil, err
		}
		all = append(all, calendar)
	}
	return all, nil
}

// SpotDate returns the day on which a spot trade settles. The days to it are counted in each currency but the
// dollar, so a US holiday matters only on the day itself.
func SpotDate(pair fx.Pair, dealt dates.Date, calendars *dates.Calendars) (dates.Date, error) {
	all, err := settlementCalendars(pair, calendars)
	if err != nil {
		return 0, err
	}
	lag, nextDay := 2, []fx.Currency{"CAD", "PHP", "RUB", "TRY"}
	if pair.Base == dollar && slices.Contains(nextDay, pair.Quote) || pair.Quote == dollar && slices.Contains(nextDay, pair.Base) {
		lag = 1
	}
	spot := dealt
	for _, calendar := range all[1:] {
		own, err := calendar.AddBusinessDays(dealt, lag)
		if err != nil {
			return 0, err
		}
		spot = max(spot, own)
	}
	return roll(spot, 1, all...)
}

// ForwardDate returns the day on which a forward settles, given its spot date; zero for a tenor that is not a
// count of days, weeks, months or years. Months from the last settlement day of one month end on that of another.
func ForwardDate(pair fx.Pair, spot dates.Date, tenor fx.Tenor, calendars *dates.Calendars) (dates.Date, error) {
	all, err := settlementCalendars(pair, calendars)
	if err != nil {
		return 0, err
	}
	last, err := roll(spot.Month().Last(), -1, all...)
	if err != nil {
		return 0, err
	}
	if months := monthsIn(tenor); months > 0 && spot == last {
		return roll(spot.Month().Add(months).Last(), -1, all...)
	}
	return TenorEnd(spot, tenor, all...)
}

// TenorEnd returns the day on which a tenor ends, open in every calendar; zero for a tenor with no length. Days
// and weeks roll forward. So do months, unless that leaves the month; a day that the month lacks is its last open one.
func TenorEnd(start dates.Date, tenor fx.Tenor, calendars ...*dates.Calendar) (dates.Date, error) {
	count, unit, ok := tenor.Span()
	switch {
	case !ok:
		return 0, nil
	case unit == 'D':
		return roll(start.AddDays(count), 1, calendars...)
	case unit == 'W':
		return roll(start.AddDays(7*count), 1, calendars...)
	}
	end := start.AddMonths(monthsIn(tenor))
	last, err := roll(end.Month().Last(), -1, calendars...)
	if err != nil || end >= last {
		return last, err
	}
	return roll(end, 1, calendars...)
}

func monthsIn(tenor fx.Tenor) int {
	switch count, unit, ok := tenor.Span(); {
	case ok && unit == 'M':
		return count
	case ok && unit == 'Y':
		return 12 * count
	}
	return 0
}

// roll returns the nearest day, in the direction of step, on which every calendar is open.
func roll(day dates.Date, step int, calendars ...*dates.Calendar) (dates.Date, error) {
	for ; ; day = day.AddDays(step) {
		if open, err := allOpen(day, calendars...); open || err != nil {
			return day, err
		}
	}
}

func allOpen(day dates.Date, calendars ...*dates.Calendar) (bool, error) {
	for _, calendar := range calendars {
		if open, err := calendar.IsOpen(day); !open || err != nil {
			return false, err
		}
	}
	return true, nil
}
