//go:build unix

package server_test

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/internal/schedule/scheduletest"
)

// twoFamilies makes dollar the head of one family, and world of another.
const twoFamilies = `
[[index]]
id = "dollar-class"
type = "share-class"
of = "dollar"
of_series = "USD"
currency = "EUR"

[[index]]
id = "world-euro"
parent = "world"
rules = { currency = ["EUR"] }

[[publication]]
id = "monthly"
schedule = { on = "month-end+1", at = "06:00", start = 2024-01-01 }
to = ["archive"]

[[recipient]]
id = "archive"
folder = "delivered"

[server]
listen = "127.0.0.1:0"
poll = "50ms"
`

func TestTwoProcessesShareARunAndEqualOne(t *testing.T) {
	location := dbtest.Postgres(t)
	shared, alone := scheduletest.New(t, location, twoFamilies), scheduletest.New(t, dbtest.SQLite(t), twoFamilies)
	shared.LoadMarket("2024-01-31", "2024-02-29")
	alone.LoadMarket("2024-01-31", "2024-02-29")
	clock := sharedClock(shared.Config.Dir)
	clock.set(t, shared.Now())
	var logs [2]*running
	for i := range logs {
		logs[i] = &running{t: t, log: make(chan string, 10_000)}
	}
	both := &running{t: t, log: make(chan string, 20_000)}
	for _, own := range logs {
		p := supervise(func(line string) { own.log <- line; both.log <- line }, shared.Config.Path, location)
		t.Cleanup(func() { check(t, p.terminate()) })
	}
	both.await("server started")
	both.await("server started")

	// A job is over in milliseconds, so one process could take both. With results locked, each must take one.
	lock, err := shared.Store.Pool().BeginTx(t.Context(), nil)
	check(t, err)
	defer func() { _ = lock.Rollback() }()
	_, err = lock.ExecContext(t.Context(), `LOCK TABLE index_results IN EXCLUSIVE MODE`)
	check(t, err)
	clock.set(t, time.Date(2024, time.March, 1, 7, 0, 0, 0, time.UTC))
	for _, own := range logs {
		own.await(`families started|"period":"2024-01"|"indices":2`)
	}
	check(t, lock.Rollback())
	for _, own := range logs {
		own.await(`families calculated|"period":"2024-01"`)
	}
	both.await(sentTo("archive"))
	both.await(sentTo("archive"))

	for _, month := range []dates.Month{dates.NewMonth(2024, time.January), dates.NewMonth(2024, time.February)} {
		release, err := alone.Publish(t.Context(), production.PublishRequest{Publication: &alone.Config.Publications[0], Period: production.OfMonth(month)})
		check(t, err)
		wantSameTables(t, alone, release, filepath.Join(shared.Config.Dir, "delivered"))
		wantSameFigures(t, month, alone, shared)
	}
	_, err = shared.Verify(t.Context(), production.VerifyRequest{})
	check(t, err)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantSameTables compares CSV files, since workbooks and pages have the time and the audit log's head.
func wantSameTables(t *testing.T, w *scheduletest.Workspace, release production.Release, dir string) {
	t.Helper()
	compared := 0
	for _, f := range release.Files {
		if !strings.HasSuffix(f.Name, ".csv") {
			continue
		}
		want, err := w.Store.PublishedFile(t.Context(), release.ID, f.Name)
		check(t, err)
		got, err := os.ReadFile(filepath.Join(dir, f.Name))
		check(t, err)
		if compared++; !bytes.Equal(got, want.Content) {
			t.Errorf("%s differs:\n%s\nwant\n%s", f.Name, got, want.Content)
		}
	}
	if compared == 0 {
		t.Errorf("%s has no CSV file", release.Publication)
	}
}

// wantSameFigures compares results to the last bit.
func wantSameFigures(t *testing.T, month dates.Month, workspaces ...*scheduletest.Workspace) {
	t.Helper()
	first := map[string]*index.Result{}
	for _, w := range workspaces {
		results, err := w.Store.Results(t.Context(), db.ResultQuery{From: month.First(), To: month.Last()})
		check(t, err)
		if len(results) != len(w.Config.Indices) {
			t.Fatalf("%s has %d results, want one for each of %d indices", month, len(results), len(w.Config.Indices))
		}
		for _, result := range results {
			figures, err := result.Figures()
			check(t, err)
			for i := range figures.Parts {
				figures.Parts[i].Run = 0 // runs are numbered in the order that they end
			}
			if want := first[result.Index]; want == nil {
				first[result.Index] = figures
			} else if !reflect.DeepEqual(figures, want) {
				t.Errorf("%s %s differs:\n%+v\nwant\n%+v", result.Index, month, figures, want)
			}
		}
	}
}
