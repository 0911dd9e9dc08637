package production_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
	"monthend/reports"
)

// shop is a workspace with a service on it.
type shop struct {
	*production.Service
	t        *testing.T
	warnings []string
}

func openShop(t *testing.T, location, toml string) *shop {
	s := &shop{t: t}
	s.Service = &production.Service{Store: dbtest.Open(t, location), Now: time.Now, Actor: "tester", Program: "test"}
	s.Notify = func(n production.Notice) {
		if n.Warning {
			s.warnings = append(s.warnings, n.Text)
		}
	}
	s.configure(toml)
	return s
}

func (s *shop) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func (s *shop) configure(toml string) {
	s.t.Helper()
	var err error
	s.Config, err = config.Parse("monthend.toml", []byte(toml))
	s.must(err)
}

// load loads each text as a CSV file, in one batch.
func (s *shop) load(files ...string) {
	s.t.Helper()
	dir := s.t.TempDir()
	for i, content := range files {
		s.must(os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".csv")), []byte(content), 0o600))
	}
	s.loadFolder(dir)
}

func (s *shop) loadFolder(dir string) {
	s.t.Helper()
	_, err := ingest.Load(s.t.Context(), s.Store, ingest.Request{Paths: []string{dir}, Stamp: s.Stamp()})
	s.must(err)
}

func (s *shop) period(text string) production.Period {
	period, err := production.ParsePeriod(text)
	s.must(err)
	return period
}

func (s *shop) tryRun(period string) (string, error) {
	outcomes, err := s.Run(s.t.Context(), []production.Period{s.period(period)}, nil)
	return fmt.Sprint(outcomes), err
}

func (s *shop) run(period string) string {
	s.t.Helper()
	said, err := s.tryRun(period)
	s.must(err)
	return said
}

func (s *shop) publish(period string) production.Release {
	s.t.Helper()
	release, err := s.Publish(s.t.Context(), production.PublishRequest{Publication: &s.Config.Publications[0], Period: s.period(period)})
	s.must(err)
	return release
}

func (s *shop) figures(period string, ids ...string) reports.IndexFigures {
	s.t.Helper()
	selection := production.Selection{Period: s.period(period), Indices: ids}
	figures, err := s.Figures(s.t.Context(), selection, production.Detail{History: true, Constituents: true})
	s.must(err)
	return figures[0]
}

func (s *shop) wantLevel(period string, want float64, ids ...string) {
	s.t.Helper()
	if got := s.figures(period, ids...).Returns[0].Level; math.Abs(got-want) > 1e-9 {
		s.t.Errorf("level of %s = %v, want %v", period, got, want)
	}
}

func (s *shop) wantText(got, want string) {
	s.t.Helper()
	if !strings.Contains(got, want) {
		s.t.Errorf("%q lacks %q", got, want)
	}
}

const zeroIndex = `
[[index]]
id = "zero"
currency = "USD"
inception = 2024-01-31
`

// zeroShop holds one zero-coupon bond that starts at 50, so the level is always twice its price.
func zeroShop(t *testing.T, location string) *shop {
	s := openShop(t, location, zeroIndex)
	s.load("id,currency,coupon,frequency,day_count,dated_date,maturity\nZ,USD,0,2,30/360,2020-01-15,2040-01-15\n",
		"id,date,amount\nZ,2020-01-15,1000000\n",
		"id,date,price\nZ,2024-01-31,50\nZ,2024-02-29,51\nZ,2024-03-14,51.5\nZ,2024-03-15,52.53\nZ,2024-03-29,52\nZ,2024-04-30,53\n")
	return s
}

func TestACorrectionRecalculatesWhatIsNotPublished(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		s.run("2024-04")
		s.wantText(s.run("2024-04"), "up to date")
		s.load("id,date,price\nZ,2024-05-31,54\n")
		s.wantText(s.run("2024-04"), "up to date")

		s.load("id,date,price\nZ,2024-03-29,51\n")
		s.wantLevel("2024-03", 104)
		s.wantText(strings.Join(s.warnings, "\n"), "inputs have changed (batch 3) since 2024-03 was calculated")
		if said := s.run("2024-04"); strings.Contains(said, "2024-02-29") || strings.Count(said, "calculated") != 2 {
			t.Errorf("want March and April calculated again, and no more: %s", said)
		}
		s.wantLevel("2024-03", 102)
		s.wantLevel("2024-04", 106)
	})
}

func TestPublishedFiguresStayAndTheErrorReversesNextMonth(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		first := s.publish("2024-03")
		s.wantText(s.run("2024-03"), "published: zero; inputs have not changed")
		s.load("id,date,price\nZ,2024-02-29,40\nZ,2024-03-29,40\n")
		s.wantText(s.run("2024-03"), "inputs have changed (batch 2) since")
		s.run("2024-02")
		s.wantLevel("2024-02", 102) // never published itself, but March grew from it
		s.wantLevel("2024-03", 104)
		s.run("2024-04")
		s.wantLevel("2024-04", 106)

		again := s.publish("2024-03")
		sameHash := func(a, b db.PublishedFile) bool { return a.SHA256 == b.SHA256 }
		if again.New || again.Version != 1 || !slices.EqualFunc(again.Files, first.Files, sameHash) {
			t.Errorf("publishing again gave %+v", again.Publication)
		}
	})
}

func TestAMonthStartsFromThePublishedFXAndMembers(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.configure(zeroIndex + `series = ["EUR"]`)
	s.load("date,pair,rate\n2024-01-31,USDEUR,1\n2024-02-29,USDEUR,0.5\n2024-03-29,USDEUR,1\n")
	s.publish("2024-02")
	s.load("date,pair,rate\n2024-02-29,EURUSD,1\n", "id,date,type,value\nZ,2024-02-20,call,60\n")
	s.run("2024-03")
	s.wantLevel("2024-02", 51)
	s.wantLevel("2024-03", 120) // the late call is paid out, and the wrong rate has reversed
}

func TestAFlashFreezesNothing(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	request := production.PublishRequest{Publication: &s.Config.Publications[0], Period: s.period("2024-02"), Flash: true}
	_, err := s.Publish(t.Context(), request)
	s.must(err)
	s.load("id,date,price\nZ,2024-02-29,50.5\n")
	if final := s.publish("2024-02"); !final.New || final.Version != 1 {
		t.Errorf("the final edition is %+v", final.Publication)
	}
	s.wantLevel("2024-02", 101)
}

func TestTheDailyReturnFollowsACorrectionOfTheDayBefore(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	daily := func() *index.Components { f := s.figures("2024-03-15"); return f.Performance()[0].Daily }
	if s.run("2024-03-15"); daily() != nil {
		t.Error("there is a daily return, though the day before was not run")
	}
	if s.run("2024-03-14"); math.Abs(daily().Total-2) > 1e-9 {
		t.Errorf("daily = %v, want 2", daily().Total)
	}
	s.load("id,date,price\nZ,2024-03-14,52.53\n")
	if s.run("2024-03-15"); math.Abs(daily().Total) > 1e-9 {
		t.Errorf("daily = %v, want 0", daily().Total)
	}
}

func TestAnEditedDefinition(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.run("2024-03")
	s.configure(zeroIndex + "rules = { max_years = 5 }")
	s.run("2024-02")
	s.wantLevel("2024-02", 100)
	s.configure(zeroIndex)
	s.publish("2024-03") // its stored result has this definition, but February's no longer does
	s.wantLevel("2024-02", 102)

	for edit, want := range map[string]string{
		zeroIndex + `series = ["USD", "local"]`:                   "series local has no level on 2024-03-29",
		strings.Replace(zeroIndex, "01-31", "02-29", 1):           "is published in USD from 2024-01-31",
		strings.Replace(zeroIndex, "2024-01-31", "2024-01-30", 1): "that month's is 2024-01-31",
	} {
		s.configure(edit)
		_, err := s.tryRun("2024-04")
		s.wantText(fmt.Sprint(err), want)
	}
}

func TestStalePrices(t *testing.T) {
	s := openShop(t, dbtest.SQLite(t), zeroIndex)
	securities, amounts, prices := "id,currency,coupon,frequency,day_count,dated_date,maturity\n", "id,date,amount\n", "id,date,price\n"
	for i := range 20 {
		securities += fmt.Sprintf("B%02d,USD,5,2,30/360,2020-01-15,2030-01-15\n", i)
		amounts += fmt.Sprintf("B%02d,2020-01-15,1000000\n", i)
		if prices += fmt.Sprintf("B%02d,2024-01-31,100\n", i); i > 1 {
			prices += fmt.Sprintf("B%02d,2024-02-29,100\n", i)
		}
	}
	s.load(securities, amounts, prices)
	s.run("2024-02-19") // a US holiday, on which no price is due

	_, err := s.tryRun("2024-02")
	var notReady *production.NotReadyError
	if !errors.As(err, &notReady) {
		t.Fatalf("two missing of twenty gave %v", err)
	}
	s.wantText(err.Error(), "B00 (last priced 2024-01-31), B01")
	if stored, _ := s.Store.Results(t.Context(), db.ResultQuery{From: dates.MustParse("2024-02-29")}); len(stored) != 0 {
		t.Error("a stopped run stored results")
	}

	s.load("id,date,price\nB01,2024-02-29,10\n")
	s.run("2024-02") // one of twenty is exactly the 5% allowed
	s.wantText(strings.Join(s.warnings, "\n"), "2024-02-29: stale prices carried forward: B00")
	s.wantText(strings.Join(s.warnings, "\n"), "outlying price move: B01 went from 100")
}

func TestSimultaneousPublishersMakeOneVersion(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		s.Notify = nil
		var publishers sync.WaitGroup
		for range 4 {
			publishers.Go(func() {
				request := production.PublishRequest{Publication: &s.Config.Publications[0], Period: s.period("2024-04")}
				if _, err := s.Publish(t.Context(), request); err != nil {
					t.Error(err)
				}
			})
		}
		publishers.Wait()
		if progress, err := s.Store.Progress(t.Context()); err != nil || progress != (db.Progress{Run: 4, Publication: 1}) {
			t.Errorf("want four month-ends and one publication; got %+v, %v", progress, err)
		}
	})
}

func TestAnInterruptedRunStoresWholeDaysOnly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := zeroShop(t, location)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		stamps := 0
		s.Now = func() time.Time { // the clock is read inside each day's transaction
			if stamps++; stamps == 3 {
				cancel()
			}
			return time.Now()
		}
		if _, err := s.Run(ctx, []production.Period{s.period("2024-04")}, nil); err == nil {
			t.Fatal("the run was not interrupted")
		}
		if last, _ := s.Store.LastRun(t.Context()); last != 2 {
			t.Errorf("%d runs are stored, want 2", last)
		}
		s.run("2024-04")
		s.wantLevel("2024-04", 106)
	})
}

func TestFiguresDependOnNeitherRowOrderNorDatabase(t *testing.T) {
	tables := func(t *testing.T, location string, shuffle bool) []byte {
		spec := sample.Spec{Seed: 7, Bonds: 60, First: dates.NewMonth(2021, time.June), Last: dates.NewMonth(2021, time.September)}
		s := openShop(t, location, fmt.Sprintf("[[index]]\nid = 'all'\ncurrency = 'EUR'\ninception = %s\n"+
			"series = ['EUR', 'USD-hedged']\nrules = { min_years = 1 }", spec.Inception()))
		market, err := sample.Generate(spec)
		s.must(err)
		for _, table := range market.Tables {
			if shuffle {
				rand.New(rand.NewPCG(1, 2)).Shuffle(len(table.Rows), func(i, j int) { table.Rows[i], table.Rows[j] = table.Rows[j], table.Rows[i] })
			}
		}
		dir := t.TempDir()
		s.must(market.WriteCSV(dir))
		s.loadFolder(dir)
		s.run("2021-09-15")
		var out bytes.Buffer
		for _, name := range []string{"returns", "statistics", "duration", "turnover", "hedges", "constituents"} {
			table, err := s.Show(t.Context(), name, production.Selection{Period: s.period("2021-09-15")})
			s.must(err)
			s.must(table.WriteCSV(&out))
		}
		return out.Bytes()
	}
	want := tables(t, dbtest.SQLite(t), false)
	dbtest.Each(t, func(t *testing.T, location string) {
		if !bytes.Equal(tables(t, location, true), want) {
			t.Error("the figures differ")
		}
	})
}
