package config

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/calc/rating"
	"monthend/reports"
)

// base is four lines long.
const base = `[[index]]
id = "broad"
currency = "USD"
inception = 2023-12-29
`

func parse(t *testing.T, content string) *Config {
	t.Helper()
	c, err := Parse("monthend.toml", []byte(content))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func equal[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\n got %+v\nwant %+v", what, got, want)
	}
}

func TestDefaults(t *testing.T) {
	c := parse(t, base)
	equal(t, "settings", []any{c.Database, c.MaxStale, c.OutlierMove}, []any{filepath.Join(c.Dir, "monthend.db"), 5.0, 5.0})
	equal(t, "indices", c.Indices, []index.Definition{{
		ID: "broad", Currency: "USD", Inception: dates.MustParse("2023-12-29"), Calendars: []dates.CalendarName{"global"},
		Series: []index.Series{"USD"}, HedgeMethod: index.Prorated, Duration: index.Modified,
	}})
	equal(t, "publications", c.Publications, []Publication{{
		ID: "monthly", Title: "Index report", Indices: []string{"broad"}, Reports: reports.AllReports(), Formats: reports.AllFormats(),
	}})
	if _, ok := c.Index("other"); ok {
		t.Error("found an index that is not in the file")
	}
}

func TestSettings(t *testing.T) {
	dir, elsewhere := t.TempDir(), filepath.Join(t.TempDir(), "x.db")
	for given, want := range map[string]string{
		"store/x.db":                filepath.Join(dir, "store", "x.db"),
		elsewhere:                   elsewhere,
		"postgres://127.0.0.1/test": "postgres://127.0.0.1/test",
	} {
		c, err := Parse(filepath.Join(dir, "a.toml"), fmt.Appendf(nil, "database = %q\nmax_stale = 0\noutlier_move = 2.5", given))
		if err != nil {
			t.Fatal(err)
		}
		equal(t, given, []any{c.Dir, c.Database, c.MaxStale, c.OutlierMove}, []any{dir, want, 0.0, 2.5})
	}
}

func TestAChildInheritsFromAParentLaterInTheFile(t *testing.T) {
	c := parse(t, `
[[index]]
id = "child"
parent = "broad"
float_adjusted = true
[index.rules]
currency = ["gbp"]
country = ["GB"]
sector1 = ["a"]
sector2 = ["b"]
sector3 = ["c"]
sector4 = ["d"]
coupon_type = ["zero"]
min_years = 0.083
max_years = 3
`+base+`name = "Broad"
calendar = ["US", "UK"]
series = ["local", "EUR-hedged-50"]
hedge_method = "market"
duration = "isma"
rules = { worst_rating = "BBB-", best_rating = "Aa1", min_amount = { USD = 300e6, JPY = 35_000 } }`)
	// The methodology's scale has Aa1 at 3 and Baa3 at 11.
	broad := index.Rules{WorstRating: rating.Rating(11), BestRating: rating.Rating(3), MinAmount: map[fx.Currency]float64{"USD": 300e6, "JPY": 35000}}
	child, _ := c.Index("child")
	equal(t, "child", *child, index.Definition{
		ID: "child", Parent: "broad", Currency: "USD", Inception: dates.MustParse("2023-12-29"),
		Calendars: []dates.CalendarName{"US", "UK"}, Series: []index.Series{"local", "EUR-hedged-50"},
		HedgeMethod: index.MarketHedge, Duration: index.ISMA, FloatAdjusted: true,
		Rules: []index.Rules{broad, {
			Currency: []fx.Currency{"GBP"}, Country: []string{"GB"}, CouponType: []string{"zero"},
			Sector1: []string{"a"}, Sector2: []string{"b"}, Sector3: []string{"c"}, Sector4: []string{"d"},
			MinYears: 1.0 / 12, MaxYears: 3, NetOfHeld: true,
		}},
	})
	equal(t, "the parent's rules", c.Indices[1].Rules, []index.Rules{broad})
}

func TestSiblingsKeepTheirOwnRules(t *testing.T) {
	content := base + "rules.min_years = 1\n"
	for i, link := range [][2]string{{"b", "broad"}, {"c", "b"}, {"left", "c"}, {"right", "c"}} {
		content += fmt.Sprintf("[[index]]\nid = %q\nparent = %q\nrules.min_years = %d\n", link[0], link[1], i+2)
	}
	c := parse(t, content)
	equal(t, "last bounds", []float64{c.Indices[3].Rules[3].MinYears, c.Indices[4].Rules[3].MinYears}, []float64{4, 5})
}

func TestDefaultCalendarAndSeries(t *testing.T) {
	const child = "[[index]]\nid = 'child'\nparent = 'broad'\n"
	for content, want := range map[string]string{
		"rules.currency = ['JPY']":                  "[JP] [USD]",
		"rules.currency = ['EUR', 'GBP']":           "[global] [USD]",
		"calendar = 'US'\nrules.currency = ['JPY']": "[US] [USD]",
		child + "rules.currency = ['JPY']":          "[global] [USD]",
		child + "currency = 'EUR'":                  "[global] [EUR]",
	} {
		c := parse(t, base+content)
		last := c.Indices[len(c.Indices)-1]
		equal(t, content, fmt.Sprint(last.Calendars, last.Series), want)
	}
}

func TestPublications(t *testing.T) {
	c := parse(t, `publication = [{ id = "all" }, { id = "desk", title = "Desk", indices = ["b"], reports = ["hedges"], formats = ["csv"] }]
`+base+"[[index]]\nid = 'b'\nparent = 'broad'")
	equal(t, "all", c.Publications[0].Indices, []string{"broad", "b"})
	desk := c.Publications[1]
	equal(t, "desk", fmt.Sprint(desk.ID, " ", desk.Title, desk.Indices, desk.Reports, desk.Formats), "desk Desk[b] [hedges] [csv]")
}

func TestEncodings(t *testing.T) {
	windows := strings.ReplaceAll(base+"name = 'Zürich'\n", "\n", "\r\n")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(windows)
	if err != nil {
		t.Fatal(err)
	}
	for _, content := range []string{windows, "\ufeff" + windows, utf16} {
		equal(t, "name", parse(t, content).Indices[0].Name, "Zürich")
	}
	equal(t, "fault", faults(t, "\ufeff"+windows+"zzz = 1\r\n"), []string{"m.toml:6: index.zzz: unknown key"})
}

func TestLoadOfAMissingFile(t *testing.T) {
	_, err := Load(filepath.Join(t.TempDir(), "monthend.toml"))
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "monthend init") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkParse40000Indices(b *testing.B) {
	content := []byte(base)
	for i := range 40000 {
		content = fmt.Appendf(content, "[[index]]\nid = 'i%d'\nparent = 'broad'\n[index.rules]\ncurrency = ['EUR']\nmin_years = %d\n", i, i%30)
	}
	for name, tail := range map[string]string{"valid": "", "faulty": "zzz = 1"} {
		file := []byte(string(content) + tail)
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := Parse("m.toml", file); (err == nil) != (tail == "") {
					b.Fatal(err)
				}
			}
		})
	}
}
