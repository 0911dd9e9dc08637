package delivery_test

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/delivery"
	"monthend/internal/ingest"
	"monthend/internal/jobs"
	"monthend/internal/production"
	"monthend/internal/sample"
)

const indices = `
[[index]]
id = "umbrella"
name = "Wide Market"
currency = "USD"
inception = 2023-12-29
[index.rules]
min_years = 1

[[index]]
id = "shorts"
name = "Short Bonds"
parent = "umbrella"
[index.rules]
max_years = 10
`

// monthly is a publication of a few small files, for the recipients with those ids.
func monthly(to ...string) string {
	return "[[publication]]\nid = 'monthly'\ntitle = 'Bond indices'\nreports = ['returns', 'constituents']\nformats = ['html', 'csv']\n" +
		"to = ['" + strings.Join(to, "', '") + "']\n"
}

func recipient(id string, keys ...string) string {
	return "[[recipient]]\nid = '" + id + "'\n" + strings.Join(keys, "\n") + "\n"
}

// office is a workspace with a market, a courier and a clock that stands still.
type office struct {
	*production.Service
	t        *testing.T
	dir      string
	location string
	courier  *delivery.Courier
	queue    *jobs.Queue
	elapsed  *atomic.Int64
	log      *bytes.Buffer
}

var start = time.Date(2024, time.March, 1, 6, 0, 0, 0, time.UTC)

func newOffice(t *testing.T, toml string) *office { return newOfficeAt(t, dbtest.SQLite(t), toml) }

func newOfficeAt(t *testing.T, location, toml string) *office {
	o := join(t, location, t.TempDir(), toml)
	market := must(sample.Generate(sample.Spec{Seed: 3, Bonds: 12, First: dates.NewMonth(2024, time.January), Last: dates.NewMonth(2024, time.February)}))
	o.check(market.WriteCSV(filepath.Join(o.dir, "data")))
	o.load("data")
	return o
}

// join opens a workspace as another process would.
func join(t *testing.T, location, dir, toml string) *office {
	o := &office{t: t, dir: dir, location: location, elapsed: new(atomic.Int64), log: new(bytes.Buffer)}
	now := func() time.Time { return start.Add(time.Duration(o.elapsed.Load())) }
	o.Service = &production.Service{Store: dbtest.Open(t, location), Now: now, Actor: "tester", Program: "test"}
	o.queue = must(jobs.Open(t.Context(), o.Store, jobs.Options{Now: now, Poll: 10 * time.Millisecond, Grace: 10 * time.Millisecond}))
	o.configure(toml)
	return o
}

func (o *office) configure(toml string) {
	o.t.Helper()
	var err error
	o.Config, err = config.Parse(filepath.Join(o.dir, "monthend.toml"), []byte(toml+indices))
	o.check(err)
	o.courier = delivery.New(o.Service, o.queue, slog.New(slog.NewTextHandler(o.log, nil)))
	o.Outbox = o.courier
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (o *office) check(err error) {
	o.t.Helper()
	if err != nil {
		o.t.Fatal(err)
	}
}

func (o *office) write(name, content string) string {
	o.check(os.WriteFile(filepath.Join(o.dir, name), []byte(content), 0o600))
	return filepath.Join(o.dir, name)
}

func (o *office) load(name string) {
	must(ingest.Load(o.t.Context(), o.Store, ingest.Request{Paths: []string{filepath.Join(o.dir, name)}, Stamp: o.Stamp()}))
}

func (o *office) wait(d time.Duration) { o.elapsed.Add(int64(d)) }

func (o *office) publish(period string) production.Release { return o.publishAs(period, false) }

func (o *office) publishAs(period string, flash bool) (release production.Release) {
	o.t.Helper()
	for i := range o.Config.Publications {
		var err error
		release, err = o.Publish(o.t.Context(), production.PublishRequest{
			Publication: &o.Config.Publications[i], Period: must(production.ParsePeriod(period)), Flash: flash,
		})
		o.check(err)
	}
	return release
}

// send sends what is due, and wants those states to result, in the order of the deliveries.
func (o *office) send(want ...db.DeliveryState) []db.Delivery {
	o.t.Helper()
	tried, err := o.courier.SendDue(o.t.Context())
	var got []db.DeliveryState
	for _, d := range tried {
		got = append(got, d.State)
	}
	unsent := slices.ContainsFunc(want, func(s db.DeliveryState) bool { return s != sent })
	if !slices.Equal(got, want) || unsent && !errors.Is(err, delivery.ErrUndelivered) || !unsent && err != nil {
		o.t.Fatalf("got %v and %v, want %v\n%s", got, err, want, o.log)
	}
	return tried
}

const (
	queued   = db.DeliveryQueued
	sent     = db.DeliverySent
	retrying = db.DeliveryRetrying
	failed   = db.DeliveryFailed
)

func (o *office) resendFirst(repack bool) {
	must(o.courier.Resend(o.t.Context(), 1, repack, o.Stamp()))
}

// wantOutcomes is of the attempts at the first delivery.
func (o *office) wantOutcomes(want ...db.AttemptOutcome) {
	o.t.Helper()
	var got []db.AttemptOutcome
	for _, a := range must(o.Store.DeliveryAttempts(o.t.Context(), 1)) {
		got = append(got, a.Outcome)
	}
	if !slices.Equal(got, want) {
		o.t.Errorf("attempts: got %q, want %q", got, want)
	}
}

func (o *office) published(release production.Release) map[string][]byte {
	files := map[string][]byte{}
	for _, f := range release.Files {
		files[f.Name] = must(o.Store.PublishedFile(o.t.Context(), release.ID, f.Name)).Content
	}
	return files
}

func (o *office) folder(name string) map[string][]byte { return filesIn(filepath.Join(o.dir, name)) }

func filesIn(dir string) map[string][]byte {
	files := map[string][]byte{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = must(os.ReadFile(filepath.Join(dir, entry.Name())))
	}
	return files
}

func names(files map[string][]byte) string { return strings.Join(slices.Sorted(maps.Keys(files)), " ") }

func wantFiles(t *testing.T, got, want map[string][]byte) {
	t.Helper()
	if len(want) == 0 || !maps.EqualFunc(got, want, bytes.Equal) {
		t.Errorf("the files or their bytes differ:\n got %s\nwant %s", names(got), names(want))
	}
}

// wantDelivered wants exactly those files, and one manifest that lists each with its hash.
func wantDelivered(t *testing.T, got, want map[string][]byte) {
	t.Helper()
	var listed, lines []string
	for name, content := range got {
		if strings.HasSuffix(name, ".sha256") {
			listed = append(listed, slices.Collect(strings.Lines(string(content)))...)
			delete(got, name)
		}
	}
	for name, content := range want {
		lines = append(lines, fmt.Sprintf("%x  %s\n", sha256.Sum256(content), name))
	}
	slices.Sort(listed)
	if slices.Sort(lines); !slices.Equal(listed, lines) {
		t.Errorf("manifest:\n got %q\nwant %q", listed, lines)
	}
	wantFiles(t, got, want)
}

func wantText(t *testing.T, got string, want ...string) {
	t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			t.Errorf("%q is missing from %.2000q", part, got)
		}
	}
}

func wantEqual[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("\n got %v\nwant %v", got, want)
	}
}
