package bond

import (
	"fmt"
	"math"
	"strings"
	"time"

	"monthend/calc/dates"
)

// DayCount is a rule for turning dates into years. The zero DayCount is none.
type DayCount uint8

// The day counts.
const (
	ActualActual   DayCount = iota + 1 // ACT/ACT (ICMA)
	Thirty360                          // 30/360 (bond basis)
	Thirty360US                        // 30/360 US, with the February rules
	ThirtyE360                         // 30E/360 (Eurobond basis)
	Actual360                          // ACT/360
	Actual365Fixed                     // ACT/365F
	Business252                        // BUS/252, on the calendar that the bond is built with
)

// dayCountNames holds each day count's name, then other names that can mean no other day count.
var dayCountNames = [...][]string{
	ActualActual:   {"ACT/ACT", "ACT/ACT ICMA", "ACT/ACT ISMA"},
	Thirty360:      {"30/360", "30/360 bond basis"},
	Thirty360US:    {"30/360 US", "30U/360"},
	ThirtyE360:     {"30E/360"},
	Actual360:      {"ACT/360"},
	Actual365Fixed: {"ACT/365F", "ACT/365 fixed"},
	Business252:    {"BUS/252", "Business/252", "BD/252"},
}

const dayCountChoices = "ACT/ACT, 30/360, 30/360 US, 30E/360, ACT/360, ACT/365F or BUS/252"

var dayCountSpelling = strings.NewReplacer(" ", "", "(", "", ")", "", "ACTUAL", "ACT")

// ParseDayCount reads a day count's name. Case, spaces and brackets do not matter.
func ParseDayCount(text string) (DayCount, error) {
	spelling := dayCountSpelling.Replace(strings.ToUpper(text))
	for count, names := range dayCountNames {
		for _, name := range names {
			if strings.EqualFold(spelling, strings.ReplaceAll(name, " ", "")) {
				return DayCount(count), nil
			}
		}
	}
	return 0, fmt.Errorf("%q is not a supported day count: write %s", text, dayCountChoices)
}

func (c DayCount) isValid() bool { return c >= ActualActual && int(c) < len(dayCountNames) }

// String returns the day count's name, or "" for none.
func (c DayCount) String() string {
	if !c.isValid() {
		return ""
	}
	return dayCountNames[c][0]
}

// years returns the time between two dates. It is NaN where BUS/252 meets a day that the calendar lacks.
func (b *Bond) years(from, to dates.Date) float64 {
	switch b.dayCount {
	case ActualActual:
		return b.grid.years(from, to)
	case Business252:
		days, err := businessDays(b.calendar, from, to)
		if err != nil {
			return math.NaN()
		}
		return float64(days) / 252
	case Actual360:
		return float64(to.Sub(from)) / 360
	case Actual365Fixed:
		return float64(to.Sub(from)) / 365
	default:
		return float64(b.dayCount.thirtyDays(from, to)) / 360
	}
}

// businessDays counts the earlier date and not the later. It is negative when to is before from.
func businessDays(calendar *dates.Calendar, from, to dates.Date) (int, error) {
	days := 0
	for d := min(from, to); d < max(from, to); d++ {
		isOpen, err := calendar.IsOpen(d)
		if err != nil {
			return 0, fmt.Errorf("counting BUS/252 days: %w", err)
		}
		if isOpen {
			days++
		}
	}
	if to < from {
		return -days, nil
	}
	return days, nil
}

// thirtyDays counts days as if each month had 30.
func (c DayCount) thirtyDays(from, to dates.Date) int {
	year1, month1, day1 := from.YMD()
	year2, month2, day2 := to.YMD()
	if c == Thirty360US && month1 == time.February && isMonthEnd(from) {
		day1 = 30
		if month2 == time.February && isMonthEnd(to) {
			day2 = 30
		}
	}
	day1 = min(day1, 30)
	if c == ThirtyE360 || day1 == 30 {
		day2 = min(day2, 30)
	}
	return 360*(year2-year1) + 30*int(month2-month1) + day2 - day1
}

// hasEqualPeriods reports whether every regular period on the grid counts as the same share of a year.
func (c DayCount) hasEqualPeriods(coupons grid) bool {
	switch c {
	case ActualActual, Thirty360US:
		// Counted day by day, 30/360 US would lose two days' interest each February.
		return true
	case Thirty360, ThirtyE360:
		return coupons.day <= 28
	default:
		return false
	}
}
