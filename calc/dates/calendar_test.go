package dates

import (
	"strings"
	"sync"
	"testing"
	"time"
)

var testCalendars = NewCalendars([]Holiday{
	{"HK", MustParse("2024-02-12")}, {"HK", MustParse("2024-02-13")}, {"hk", MustParse("2022-01-31")},
	{UK, MustParse("2030-04-30")}, {UK, MustParse("1970-12-25")},
})

func calendar(t *testing.T, names string) *Calendar {
	t.Helper()
	var list []CalendarName
	for name := range strings.SplitSeq(names, "+") {
		list = append(list, CalendarName(name))
	}
	c, err := testCalendars.Get(list...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestMonthEndAndSettlement(t *testing.T) {
	for _, c := range []struct{ calendar, date, monthEnd, settlement string }{
		{"US", "2024-03-27", "2024-03-28", "2024-03-28"},
		{"US", "2024-03-28", "2024-03-28", "2024-04-01"},
		{"US", "2024-03-29", "2024-03-28", "2024-04-01"},
		{"UK", "2024-03-28", "2024-03-28", "2024-04-01"},
		{"global", "2024-03-28", "2024-03-29", "2024-03-29"},
		{"global", "2024-03-29", "2024-03-29", "2024-04-01"},
		{"US+UK", "2024-03-28", "2024-03-28", "2024-04-01"},
		{"US+JP", "2024-03-28", "2024-03-29", "2024-03-29"},
		{"US", "2024-04-12", "2024-04-30", "2024-04-13"}, // Friday settles on Saturday
		{"US", "2021-05-28", "2021-05-28", "2021-06-01"},
		{"US", "2021-12-31", "2021-12-31", "2022-01-01"},
		{"UK", "2015-08-28", "2015-08-28", "2015-09-01"},
		{"JP", "2024-12-30", "2024-12-30", "2025-01-01"},
		{"HK", "2022-01-28", "2022-01-28", "2022-02-01"},
		{"UK", "2030-04-29", "2030-04-29", "2030-05-01"}, // a loaded holiday on top of the rules
		{"US", "2099-12-31", "2099-12-31", "2100-01-01"},
	} {
		cal, d := calendar(t, c.calendar), MustParse(c.date)
		if got, err := cal.MonthEnd(d.Month()); err != nil || got.String() != c.monthEnd {
			t.Errorf("%s month-end of %s = %s, %v; want %s", cal, d, got, err, c.monthEnd)
		}
		if got, err := cal.Settlement(d); err != nil || got.String() != c.settlement {
			t.Errorf("%s settlement of %s = %s, %v; want %s", cal, d, got, err, c.settlement)
		}
	}
}

func TestAddBusinessDays(t *testing.T) {
	for _, c := range []struct {
		calendar, from string
		n              int
		want           string
	}{
		{"UK", "2024-03-28", 1, "2024-04-02"}, {"UK", "2024-04-02", -1, "2024-03-28"},
		{"UK", "2024-03-30", 0, "2024-03-30"}, {"UK", "2024-03-30", 1, "2024-04-02"},
		{"UK", "2013-06-07", -7, "2013-05-29"}, {"UK+US", "2024-03-28", 1, "2024-04-01"},
		{"HK", "2024-02-09", 1, "2024-02-14"}, {"global", "2023-12-22", 6, "2024-01-02"},
		{"global", "2022-12-30", 1, "2023-01-02"}, // 1 January is not made up
	} {
		if got, err := calendar(t, c.calendar).AddBusinessDays(MustParse(c.from), c.n); err != nil || got.String() != c.want {
			t.Errorf("%+v: got %s, %v", c, got, err)
		}
	}
}

func TestUncoveredDatesAreErrors(t *testing.T) {
	for _, c := range []struct{ calendar, date, want string }{
		{"US", "1979-12-31", "rules run from 1980 to 2099"}, {"US", "1980-01-01", ""},
		{"JP", "2099-12-31", ""}, {"JP", "2100-01-01", "rules run from 1980 to 2099"},
		{"UK", "1970-06-01", "rules run from 1978 to 2099"},
		{"HK", "2021-12-31", "load its holidays for 2021"}, {"HK", "2022-01-01", ""}, {"HK", "2022-12-31", ""},
		{"HK", "2023-01-01", "load its holidays for 2023"}, {"HK", "2024-12-31", ""},
		{"US+HK", "2025-01-02", "calendar HK does not cover 2025-01"},
	} {
		cal, d := calendar(t, c.calendar), MustParse(c.date)
		_, openErr := cal.IsOpen(d)
		_, settlementErr := cal.Settlement(d)
		for _, err := range []error{openErr, settlementErr} {
			if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
				t.Errorf("%+v: got error %v", c, err)
			}
		}
	}
	if d, err := calendar(t, "HK").AddBusinessDays(MustParse("2024-12-31"), 1); err == nil {
		t.Errorf("stepped into an uncovered year, to %s", d)
	}
}

func TestMonthWithNoBusinessDay(t *testing.T) {
	month := NewMonth(2024, time.February)
	var holidays []Holiday
	for d := month.First(); d <= month.Last(); d++ {
		holidays = append(holidays, Holiday{Global, d})
	}
	cal, err := NewCalendars(holidays).Get(Global)
	if err != nil {
		t.Fatal(err)
	}
	if d, err := cal.MonthEnd(month); err == nil {
		t.Errorf("the month ends on %s, want an error", d)
	}
}

func TestGet(t *testing.T) {
	if got := calendar(t, "us+Global+US").String(); got != "US+global" {
		t.Errorf("got %s, want US+global", got)
	}
	for _, names := range [][]CalendarName{{"KR"}, {US, "KR"}} {
		if _, err := testCalendars.Get(names...); err == nil || !strings.Contains(err.Error(), "KR has no rules and no holidays: load") {
			t.Errorf("%v: got error %v", names, err)
		}
	}
	if _, err := testCalendars.Get(); err == nil {
		t.Error("no names gave a calendar")
	}
}

func TestCalendarIsBuiltOnce(t *testing.T) {
	calendars := NewCalendars(nil)
	var got [8]*Calendar
	var group sync.WaitGroup
	for i := range got {
		group.Go(func() { got[i], _ = calendars.Get(JP) })
	}
	group.Wait()
	for _, c := range got {
		if c == nil || c != got[0] {
			t.Fatalf("got different calendars: %p and %p", c, got[0])
		}
	}
}

func TestParseCalendarName(t *testing.T) {
	for text, want := range map[string]CalendarName{
		"us": US, " UK ": UK, "GLOBAL": Global, "nyse": "NYSE", "Target-2": "TARGET-2",
		"": "", "US+UK": "", "New York": "", "Zürich": "", strings.Repeat("X", 33): "",
	} {
		if got, err := ParseCalendarName(text); got != want || (err != nil) != (want == "") {
			t.Errorf("ParseCalendarName(%q) = %q, %v; want %q", text, got, err, want)
		}
	}
}
