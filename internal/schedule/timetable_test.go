package schedule

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/schedule/scheduletest"
)

func planOf(t *testing.T, keys string) plan {
	t.Helper()
	cfg, err := config.Parse("monthend.toml", []byte(scheduletest.Indices+"[[publication]]\nid = 'p'\n"+keys))
	if err != nil {
		t.Fatal(err)
	}
	return plansOf(cfg)[0]
}

// In 2024, London's clocks went forward on 31 March and back on 27 October, and New York's on 10 March and
// 3 November. Good Friday was 29 March, Easter Monday 1 April, and US Thanksgiving 28 November.
func TestDueTimes(t *testing.T) {
	for _, test := range []struct{ keys, now, want string }{
		{`schedule = { on = "month-end+1", at = "06:00", zone = "Europe/London", calendar = "UK" }`, "2024-02-10 00:00",
			"2024-02 at 03-01 06:00, 2024-03 at 04-02 05:00, 2024-04 at 05-01 05:00"},
		{`schedule = { on = "month-end+1", at = "06:00", zone = "Europe/London" }`, "2024-10-01 05:00",
			"2024-09 at 10-01 05:00, 2024-10 at 11-01 06:00, 2024-11 at 12-02 06:00, 2024-12 at 01-02 06:00"},
		{`schedule = { on = "month-end+1", at = "06:00", zone = "Europe/London" }`, "2024-10-01 05:01",
			"2024-10 at 11-01 06:00, 2024-11 at 12-02 06:00, 2024-12 at 01-02 06:00"},
		{`schedule = { on = "month-end-3", at = "18:00", zone = "America/New_York", calendar = "US" }`, "2024-10-01 00:00",
			"2024-10-28 at 10-28 22:00, 2024-11-25 at 11-25 23:00, 2024-12-26 at 12-26 23:00"},
		{`schedule = { on = "month-end-3", at = "07:00", calendar = "UK", previous_day = true }`, "2024-03-23 00:00",
			"2024-03-22 at 03-25 07:00, 2024-04-24 at 04-25 07:00, 2024-05-24 at 05-28 07:00"},
		{`schedule = { on = "daily", at = "18:00", zone = "America/New_York" }`, "2024-03-08 00:00",
			"2024-03-08 at 03-08 23:00, 2024-03-11 at 03-11 22:00, 2024-03-12 at 03-12 22:00"},
		{"schedule = { on = 'daily', at = '06:00', zone = 'Asia/Tokyo', previous_day = true }\nflash = { at = '17:00' }", "2024-01-04 22:00",
			"2024-01-05 flash at 01-05 08:00, 2024-01-05 at 01-07 21:00, 2024-01-08 flash at 01-08 08:00, 2024-01-08 at 01-08 21:00, " +
				"2024-01-09 flash at 01-09 08:00, 2024-01-09 at 01-09 21:00"},
		// Cairo's clocks skipped from 00:00 to 01:00 on Friday 26 April, and repeated 23:00 to 24:00 on Thursday 31 October.
		{`schedule = { on = "daily", at = "00:30", zone = "Africa/Cairo" }`, "2024-04-24 12:00",
			"2024-04-25 at 04-24 22:30, 2024-04-26 at 04-25 22:30, 2024-04-29 at 04-28 21:30"},
		{`schedule = { on = "daily", at = "23:30", zone = "Africa/Cairo" }`, "2024-10-30 12:00",
			"2024-10-30 at 10-30 20:30, 2024-10-31 at 10-31 20:30, 2024-11-01 at 11-01 21:30"},
	} {
		var clock scheduletest.Clock
		clock.Set(test.now)
		p := planOf(t, test.keys)
		coming, err := p.coming(dates.NewCalendars(nil), p.adopted(db.ScheduleMark{}, db.NewTime(clock.Now())), clock.Now(), 3)
		var got []string
		for _, o := range coming {
			got = append(got, fmt.Sprintf("%s at %s", strings.TrimPrefix(o.String(), "p "), o.Due.Format("01-02 15:04")))
		}
		if err != nil || strings.Join(got, ", ") != test.want {
			t.Errorf("%s from %s: %v\n got %s\nwant %s", test.keys, test.now, err, strings.Join(got, ", "), test.want)
		}
	}
}

func TestEveryDueTimeIsTheFirstToShowItsMinute(t *testing.T) {
	for _, name := range []string{"Europe/London", "America/New_York", "Australia/Lord_Howe", "America/Santiago", "Pacific/Auckland"} {
		zone, err := time.LoadLocation(name)
		if err != nil {
			t.Fatal(err)
		}
		seen := map[string]bool{}
		for at := time.Date(2024, 1, 1, 0, 0, 0, 0, zone); at.Year() == 2024; at = at.Add(30 * time.Minute) {
			if wall := at.Format(time.DateTime); !seen[wall] {
				seen[wall] = true
				if got := instant(dates.Of(at), at.Hour()*60+at.Minute(), zone); !got.Equal(at) {
					t.Fatalf("%s in %s: got %s, want %s", wall, name, got, at.UTC())
				}
			}
		}
	}
}

func TestManySmallStepsFindWhatOneBigStepDoes(t *testing.T) {
	for _, keys := range []string{
		"schedule = { on = 'month-end+2', at = '06:00', zone = 'Pacific/Auckland' }\nflash = { at = '17:00' }",
		"schedule = { on = 'month-end-3', at = '23:00', zone = 'America/Los_Angeles', calendar = 'US' }",
		"schedule = { on = 'daily', at = '06:00', calendar = 'JP', previous_day = true }\nflash = { at = '17:00' }",
	} {
		table, err := planOf(t, keys).timetable(dates.NewCalendars(nil))
		if err != nil {
			t.Fatal(err)
		}
		start, end := dates.MustParse("2024-01-01"), time.Date(2025, 1, 1, 0, 0, 0, 0, time.UTC)
		want, _, err := table.dueBy(start, end)
		if err != nil || len(want) < 12 {
			t.Fatalf("%s: %d occurrences, %v", keys, len(want), err)
		}
		var got []db.Occurrence
		for from, now := start, start.Time(); !now.After(end); now = now.Add(6 * time.Hour) {
			var due []db.Occurrence
			if due, from, err = table.dueBy(from, now); err != nil {
				t.Fatal(err)
			}
			for _, o := range due {
				if !slices.Contains(got, o) {
					if got = append(got, o); now.Sub(o.Due.Time) >= 6*time.Hour {
						t.Errorf("%s: %s was found late, at %s", keys, o, now)
					}
				}
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s:\n got %v\nwant %v", keys, got, want)
		}
	}
}
