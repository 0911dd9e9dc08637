package dates

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// corrections are the days on which QuantLib 1.29 is wrong, or was released too early to know.
var corrections = []struct{ calendar, why, closed, open string }{
	{"US", "Lincoln's Birthday and Election Day",
		"1980-02-12 1981-02-12 1982-02-12 1984-02-13 1985-02-12 1980-11-04 1981-11-03 1982-11-02 1983-11-08 1984-11-06", ""},
	{"US", "the market first closed for Martin Luther King Day in 1985", "", "1983-01-17 1984-01-16"},
	{"US", "unplanned closes", "1985-09-27 1994-04-27 2001-09-11 2001-09-12", ""},
	{"US", "only an early close when Good Friday has the employment report", "",
		`1996-04-05 1999-04-02 2007-04-06 2010-04-02 2012-04-06 2021-04-02 2023-04-07 2026-04-03 2034-04-07
		2037-04-03 2042-04-04 2045-04-07 2048-04-03 2053-04-04 2064-04-04 2067-04-01 2075-04-05 2078-04-01
		2080-04-05 2083-04-02 2089-04-01 2091-04-06 2094-04-02`},
	{"UK", "royal wedding", "1981-07-29", ""},
	{"JP", "its equinoxes before 2000 are often a day early",
		`1981-09-23 1982-03-22 1982-09-23 1983-09-23 1985-03-21 1986-03-21 1986-09-23 1987-09-23 1989-03-21 1990-03-21
		1990-09-24 1991-03-21 1993-09-23 1994-09-23 1995-03-21 1997-03-20 1997-09-23 1998-09-23 1999-03-22 1999-09-23`,
		`1981-03-20 1981-09-22 1982-09-22 1983-09-22 1985-03-20 1986-03-20 1986-09-22 1987-03-20 1987-09-22 1989-03-20
		1989-09-22 1990-03-20 1991-03-20 1993-03-19 1993-09-22 1994-09-22 1995-03-20 1995-09-22 1997-03-19 1997-09-22
		1998-03-20 1998-09-22 1999-09-22`},
	{"JP", "4 May was a working day until 1985, and gave no substitute until 2007", "",
		`1982-05-04 1983-05-04 1984-05-04 1980-05-06 1981-05-06 1986-05-06 1987-05-06 1992-05-06 1997-05-06
		1998-05-06 2003-05-06`},
	{"AU", "Australia Day was kept on a Monday until 1987",
		"1982-02-01 1983-01-31 1984-01-30", "1982-01-26 1983-01-26 1984-01-26"},
	{"AU", "Anzac Day made up", "1982-04-26 1993-04-26 1999-04-26 2004-04-26 2010-04-26 2011-04-26 2026-04-27 2027-04-26", ""},
}

func TestRulesAgreeWithQuantLib(t *testing.T) {
	text, err := os.ReadFile("testdata/quantlib.txt")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	if len(lines) != 4*120 {
		t.Fatalf("read %d lines, want 120 years of four calendars", len(lines))
	}
	calendars := NewCalendars(nil)
	for _, line := range lines {
		fields := strings.Fields(line)
		name, year, holidays := fields[0], fields[1], fields[2:]
		cal, err := calendars.Get(CalendarName(name))
		if err != nil {
			t.Fatal(err)
		}
		for d, last := MustParse(year+"-01-01"), MustParse(year+"-12-31"); d <= last; d++ {
			want, why := corrected(name, d.String(), !d.IsWeekend() && !slices.Contains(holidays, d.String()[5:]))
			if got, err := cal.IsOpen(d); err != nil || got != want {
				t.Errorf("%s open on %s = %t, %v; want %t (%s)", name, d, got, err, want, why)
			}
		}
	}
}

func corrected(calendar, date string, quantLibOpen bool) (isOpen bool, why string) {
	for _, c := range corrections {
		if c.calendar == calendar && strings.Contains(c.closed+c.open, date) {
			return strings.Contains(c.open, date), c.why
		}
	}
	return quantLibOpen, "as QuantLib has it"
}

func TestEasterAtItsExtremes(t *testing.T) {
	for _, text := range []string{"1818-03-22", "1943-04-25", "1954-04-18", "1981-04-19", "2038-04-25", "2285-03-22"} {
		easter := MustParse(text)
		if got := goodFriday(easter.Year()); got != easter-2 || got.Weekday() != time.Friday {
			t.Errorf("Good Friday is %s, want two days before %s", got, easter)
		}
	}
}
