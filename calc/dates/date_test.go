package dates

import (
	"encoding/json"
	"slices"
	"testing"
	"time"
)

func TestDatesAgreeWithTime(t *testing.T) {
	for year := 1; year <= 9999; year++ {
		for month := time.January; month <= time.December; month++ {
			want := time.Date(year, month+1, 0, 0, 0, 0, 0, time.UTC)
			m, d := NewMonth(year, month), New(year, month, want.Day())
			if !d.Time().Equal(want) || d.Weekday() != want.Weekday() || d.Year() != year || d.Day() != want.Day() ||
				d.Month() != m || m.Last() != d || m.Days() != want.Day() || m.Year() != year || m.OfYear() != month {
				t.Fatalf("%s is %s, a %s in %s", want, d, d.Weekday(), m)
			}
		}
	}
}

func TestDateArithmetic(t *testing.T) {
	tokyo := time.FixedZone("Tokyo", 9*60*60)
	for want, got := range map[string]Date{
		"2025-01-01": New(2024, 13, 1),
		"2023-11-30": New(2024, 0, 0),
		"2023-03-02": New(2023, time.February, 30),
		"2024-02-29": MustParse("2024-01-31").AddMonths(1),
		"2023-02-28": MustParse("2024-02-29").AddMonths(-12),
		"2024-05-30": MustParse("2024-04-30").AddMonths(1),
		"2024-03-01": MustParse("2024-02-28").AddDays(2),
		"2024-04-01": Of(time.Date(2024, time.April, 1, 0, 30, 0, 0, tokyo)),
		"0001-01-01": 1,
		"":           0,
	} {
		if got.String() != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestBadDatesAndMonths(t *testing.T) {
	for _, text := range []string{"", "2023-02-29", "2024-13-01", "2024-4-1", "01/04/2024", "0000-12-31", "2024-04-01T00:00"} {
		if d, err := Parse(text); err == nil {
			t.Errorf("%q is %s, want an error", text, d)
		}
	}
	for _, text := range []string{"", "2024-13", "2024-4", "2024-04-01", "0000-01"} {
		if m, err := ParseMonth(text); err == nil {
			t.Errorf("%q is %s, want an error", text, m)
		}
	}
}

func TestMonthArithmetic(t *testing.T) {
	m, err := ParseMonth("2024-01")
	if err != nil || m.Add(-1).String() != "2023-12" || m.Sub(NewMonth(2022, time.November)) != 14 {
		t.Errorf("got %s, %v", m, err)
	}
}

func TestDateAsText(t *testing.T) {
	days, want := []Date{0, New(2024, time.April, 30)}, `["","2024-04-30"]`
	if text, err := json.Marshal(days); err != nil || string(text) != want {
		t.Errorf("got %s, %v; want %s", text, err, want)
	}
	var back []Date
	if err := json.Unmarshal([]byte(want), &back); err != nil || !slices.Equal(back, days) {
		t.Errorf("got %v, %v; want %v", back, err, days)
	}
}
