package bond

import "testing"

func TestThirtyDays(t *testing.T) {
	for _, c := range []struct {
		from, to            string
		basis, us, european int
	}{
		{"2007-02-28", "2007-03-31", 33, 30, 32},
		{"2008-02-29", "2008-08-31", 182, 180, 181},
		{"2008-02-28", "2008-08-31", 183, 183, 182}, // not February's last day
		{"2007-02-28", "2008-02-29", 361, 360, 361},
		{"2007-08-31", "2008-02-29", 179, 179, 179},
		{"2007-01-29", "2007-03-31", 62, 62, 61},
		{"2007-01-30", "2007-03-31", 60, 60, 60},
		{"2007-01-31", "2007-02-01", 1, 1, 1},
		{"2007-02-28", "2007-02-28", 0, 0, 0},
	} {
		for count, want := range map[DayCount]int{Thirty360: c.basis, Thirty360US: c.us, ThirtyE360: c.european} {
			if got := count.thirtyDays(day(c.from), day(c.to)); got != want {
				t.Errorf("%s from %s to %s = %d days, want %d", count, c.from, c.to, got, want)
			}
		}
	}
}

func TestParseDayCount(t *testing.T) {
	for text, want := range map[string]string{
		"ACT/ACT": "ACT/ACT", "30/360": "30/360", "30/360 US": "30/360 US", "30E/360": "30E/360",
		"ACT/360": "ACT/360", "ACT/365F": "ACT/365F", " act/360 ": "ACT/360", "Actual/Actual (ICMA)": "ACT/ACT",
		"30/360 (Bond Basis)": "30/360", "30U/360": "30/360 US", "Actual/365 Fixed": "ACT/365F", "bus/252": "BUS/252",
	} {
		if got, err := ParseDayCount(text); err != nil || got.String() != want {
			t.Errorf("ParseDayCount(%q) = %s, %v; want %s", text, got, err, want)
		}
	}
	// ACT/365 and the ISDA forms name, or may name, other rules.
	for _, text := range []string{"", "ACT/365", "ACT/ACT ISDA", "30E/360 ISDA"} {
		if got, err := ParseDayCount(text); err == nil || got.String() != "" {
			t.Errorf("ParseDayCount(%q) = %s, want an error", text, got)
		}
	}
}
