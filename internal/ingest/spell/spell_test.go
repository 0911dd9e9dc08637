package spell

import (
	"fmt"
	"regexp"
	"testing"
	"time"
)

// both writes a cell's readings in two formats, with "?" where it has none.
func both(r Readings, a, b Format) string {
	read := func(f Format) string {
		if value, ok := r.In(f); ok {
			return value
		}
		return "?"
	}
	return read(a) + " " + read(b)
}

var numbers = map[string]string{ // with a decimal point, then with a decimal comma
	"12": "12 12", "99.5": "99.5 ?", "99,5": "? 99.5", "1,234": "1234 1.234", "1.234": "1.234 1234", "0,125": "? 0.125", "0.125": "0.125 ?",
	"1,234.50": "1234.50 ?", "1.234,50": "? 1234.50", "1,234,567": "1234567 ?", "1234,567": "? 1234.567", "12,34,567": "1234567 ?",
	"1 234,5": "? 1234.5", "1\u202F234": "1234 1234", "1'234.5": "1234.5 ?", "1,5E+3": "? 1500", "3e8": "300000000 300000000",
	"(0.25)": "-0.25 ?", "0.25-": "-0.25 ?", "−0.25": "-0.25 ?", "($1,000.5)": "-1000.5 ?", "4,5 %": "? 4.5", "１２．５": "12.5 ?",
	"99-16": "99.5 99.5", "99-16+": "99.515625 99.515625", "99-162": "99.5078125 99.5078125", "99-16¾": "99.5234375 99.5234375",
	"100-00": "100 100", "4¼": "4.25 4.25", "0 1/8": "0.125 0.125",
}

func TestNumbers(t *testing.T) {
	for text, want := range numbers {
		if n, err := ReadNumber(text); err != nil || both(n.Readings, Point, Comma) != want {
			t.Errorf("%q gave %s, %v; want %s", text, both(n.Readings, Point, Comma), err, want)
		}
	}
	for _, text := range []string{
		"", "NaN", "inf", "--1", "(-1)", "-1-", "1,23,4", "1.2.3", "1,2345.6", "12 34", "99-32", "99-1", "99-168", "5%%", "$$", "1/3", "5/4", "2024-01-31", "1.5m",
	} {
		if n, err := ReadNumber(text); err == nil {
			t.Errorf("%q gave %s", text, both(n.Readings, Point, Comma))
		}
	}
}

var dateSpellings = map[string]string{ // with the day first, then with the month first
	"31/01/2024": "2024-01-31 ?", "1/31/2024": "? 2024-01-31", "01/02/2024": "2024-02-01 2024-01-02", "31.1.24": "2024-01-31 ?",
	"1/31/2024 12:00:00 AM": "? 2024-01-31", "31012024": "2024-01-31 ?", "03-Dec-92": "1992-12-03 1992-12-03",
}

func TestDates(t *testing.T) {
	for text, want := range dateSpellings {
		if d, err := ReadDate(text, DateRules{}); err != nil || both(d.Readings, DayFirst, MonthFirst) != want {
			t.Errorf("%q gave %s, %v; want %s", text, both(d.Readings, DayFirst, MonthFirst), err, want)
		}
	}
	for _, text := range []string{
		"2024/3/1", "20240301", "1 Mar 2024", "01-MAR-24", "01Mar2024", "March 1st, 2024", "Friday, 1 March 2024", "1. März 2024",
		"2024年3月1日", "2024-03-01T00:00:00Z", "2024-03-01 16:30:00", "2024_03_01",
	} {
		d, err := ReadDate(text, DateRules{})
		if got, _ := d.In(AnyOrder); err != nil || got != "2024-03-01" {
			t.Errorf("%q gave %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"2023-02-29", "13/13/2024", "2024", "Mar 2024", "1/2/124", "1 Mar 55", "2024-02-29T23:00:00Z", "1 Ma 2024", "1/2/2024/5"} {
		if d, err := ReadDate(text, DateRules{}); err == nil {
			t.Errorf("%q gave %+v", text, d)
		}
	}
}

func TestDateRules(t *testing.T) {
	for _, c := range []struct {
		text  string
		rules DateRules
		want  string
	}{
		{"22-Jul-68", DateRules{Ahead: true}, "2068-07-22"},
		{"2024-03", DateRules{Months: true}, "2024-03-01"},
		{"Mar 2024", DateRules{Months: true}, "2024-03-01"},
		{"24/01/31", DateRules{YearFirst: true}, "2024-01-31"},
		{"24-01-31", DateRules{}, ""}, // 2024 or 2031
	} {
		d, err := ReadDate(c.text, c.rules)
		if got, _ := d.In(AnyOrder); err != nil || got != c.want {
			t.Errorf("%q gave %q, %v; want %q", c.text, got, err, c.want)
		}
	}
}

func TestWords(t *testing.T) {
	for _, c := range []struct {
		rewrite func(string) string
		want    map[string]string
	}{
		{Frequency, map[string]string{"Semi-annual": "2", "QUARTERLY": "4", "biannual": "biannual", "1.2": "1.2"}},
		{DayCount, map[string]string{"Actual/Actual": "ACT/ACT", "ISMA-30/360": "30E/360", "30E+/360": "30E+/360", "Act/Act ISDA": "Act/Act ISDA"}},
		{Pair, map[string]string{"EUR/USD": "EURUSD", "EURUSD Curncy": "EURUSD", "USD per EUR": "USD per EUR"}},
		{Tenor, map[string]string{"3 Mo": "3M", "10 years": "10y", "O/N": "ON", "1.5 Month": "1.5 Month"}},
		{Rating, map[string]string{
			"(P)Baa1": "Baa1", "BBB- *-": "BBB-", "A+ /*+": "A+", "AA-u": "AA-", "Aaa (sf)": "Aaa", "BB+(EXP)": "BB+", "A-/Watch Neg": "A-",
			"AA (low) Stable": "AA (low)", "BBB (Negative)": "BBB", "A (H)": "A (high)", "Not Rated": "NR", "A-": "A-",
		}},
	} {
		for text, want := range c.want {
			if got := c.rewrite(text); got != want {
				t.Errorf("%q gave %q, want %q", text, got, want)
			}
		}
	}
}

func FuzzANumberIsReadAsAPlainOne(f *testing.F) {
	for text := range numbers {
		f.Add(text)
	}
	plain := regexp.MustCompile(`^-?(0|[1-9][0-9]*)(\.[0-9]+)?$`)
	f.Fuzz(func(t *testing.T, text string) {
		n, err := ReadNumber(text)
		for _, format := range []Format{Point, Comma} {
			if value, ok := n.In(format); err == nil && ok && !plain.MatchString(value) {
				t.Errorf("%q gave %q", text, value)
			}
		}
		if want, notPlain := Plain(text); notPlain == nil {
			if got, _ := n.In(Point); got != want {
				t.Errorf("%q gave %q, %v; want %s", text, got, err, want)
			}
		}
	})
}

func FuzzADateIsReadAsARealOne(f *testing.F) {
	for text := range dateSpellings {
		f.Add(text)
	}
	f.Add("2024-02-29")
	f.Fuzz(func(t *testing.T, text string) {
		if day, err := time.Parse(time.DateOnly, text); IsISODate(text) != (err == nil && day.Year() > 0) {
			t.Errorf("%q: the time package says %v", text, err)
		}
		d, err := ReadDate(text, DateRules{Months: true})
		for _, format := range []Format{DayFirst, MonthFirst, YearFirst} {
			if value, ok := d.In(format); err == nil && ok && !IsISODate(value) {
				t.Errorf("%q gave %q", text, value)
			}
		}
	})
}

func TestDatesAcrossACenturyAreReadBack(t *testing.T) {
	for day := time.Date(1970, 1, 1, 0, 0, 0, 0, time.UTC); day.Year() < 2070; day = day.AddDate(0, 0, 17) {
		for layout, format := range map[string]Format{"2/1/2006": DayFirst, "01-02-2006": MonthFirst, "Mon Jan 2 2006": AnyOrder, "20060102": AnyOrder} {
			d, err := ReadDate(day.Format(layout), DateRules{})
			if got, _ := d.In(format); got != day.Format(time.DateOnly) {
				t.Fatal(fmt.Sprint(day.Format(layout), " gave ", got), err)
			}
		}
	}
}
