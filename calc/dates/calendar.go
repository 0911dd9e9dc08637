package dates

import (
	"fmt"
	"strings"
)

// Calendar tells business days from weekends and holidays. It is open when any of its markets is.
// It never changes, so it is safe for concurrent use. Get one from Calendars.
type Calendar struct {
	markets []*market
}

// EveryDay returns the calendar that is never closed.
func EveryDay() *Calendar { return &Calendar{} }

// String returns the calendar's name, or its markets' names joined by "+".
func (c *Calendar) String() string {
	if len(c.markets) == 0 {
		return "every-day"
	}
	names := make([]string, len(c.markets))
	for i, m := range c.markets {
		names[i] = string(m.name)
	}
	return strings.Join(names, "+")
}

// IsOpen reports whether d is a business day. It fails if any of the markets does not cover d.
func (c *Calendar) IsOpen(d Date) (bool, error) {
	anyOpen := len(c.markets) == 0
	for _, m := range c.markets {
		status := m.status(d)
		if status == uncovered {
			return false, m.uncoveredError(d)
		}
		anyOpen = anyOpen || status == open
	}
	return anyOpen, nil
}

// AddBusinessDays returns the nth business day after d, or before it when n is negative.
// d need not be a business day, and is itself the result when n is 0.
func (c *Calendar) AddBusinessDays(d Date, n int) (Date, error) {
	step := 1
	if n < 0 {
		step = -1
	}
	for n != 0 {
		d = d.AddDays(step)
		isOpen, err := c.IsOpen(d)
		if err != nil {
			return 0, err
		}
		if isOpen {
			n -= step
		}
	}
	return d, nil
}

// MonthEnd returns the month's last business day.
func (c *Calendar) MonthEnd(m Month) (Date, error) {
	for d, first := m.Last(), m.First(); d >= first; d-- {
		isOpen, err := c.IsOpen(d)
		if err != nil {
			return 0, err
		}
		if isOpen {
			return d, nil
		}
	}
	return 0, fmt.Errorf("calendar %s has no business day in %s", c, m)
}

// Settlement returns the index settlement date of d: the next calendar day, or the 1st of the next
// month when d is the month-end. The closed days after a month-end settle on the 1st too, so that
// settlement never runs backwards.
func (c *Calendar) Settlement(d Date) (Date, error) {
	month := d.Month()
	monthEnd, err := c.MonthEnd(month)
	if err != nil {
		return 0, err
	}
	if d >= monthEnd {
		return month.Add(1).First(), nil
	}
	return d.AddDays(1), nil
}
