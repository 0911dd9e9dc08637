// Package scheduletest has a clock and a two-bond workspace, for tests of unattended running.
package scheduletest

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
)

// Clock moves only when it is told to. It is safe for concurrent use.
type Clock struct{ nanoseconds atomic.Int64 }

// Now returns the clock's time.
func (c *Clock) Now() time.Time { return time.Unix(0, c.nanoseconds.Load()).UTC() }

// Set moves the clock to a time in UTC, written as "2024-02-01 06:00".
func (c *Clock) Set(text string) {
	t, err := time.Parse("2006-01-02 15:04", text)
	if err != nil {
		panic(err)
	}
	c.nanoseconds.Store(t.UnixNano())
}

// Add moves the clock on.
func (c *Clock) Add(d time.Duration) { c.nanoseconds.Add(int64(d)) }

// Indices defines "dollar", which needs no exchange rate, and "world", which does. Both begin on Inception.
const Indices = `
[[index]]
id = "dollar"
currency = "USD"
inception = 2023-12-29
calendar = "global"
rules = { currency = ["USD"] }

[[index]]
id = "world"
currency = "USD"
inception = 2023-12-29
`

// Inception is the first month-end.
const Inception = "2023-12-29"

// The files that describe the two bonds.
const (
	Securities = "id,currency,coupon,frequency,day_count,dated_date,maturity\n" +
		"US1,USD,4,2,30/360,2020-06-15,2035-06-15\nEU1,EUR,3,1,30/360,2020-06-15,2035-06-15\n"
	Amounts = "id,date,amount\nUS1,2020-06-15,1000000000\nEU1,2020-06-15,1000000000\n"
)

// Prices returns a file with both bonds' prices on some days.
func Prices(days ...string) string {
	return table("id,date,price", "US1,%[1]s,99.%[2]d\nEU1,%[1]s,98.%[2]d", days)
}

// Rates returns a file with the euro's rate on some days.
func Rates(days ...string) string { return table("date,pair,rate", "%s,EURUSD,1.1%d", days) }

func table(header, format string, days []string) string {
	lines := []string{header}
	for _, day := range days {
		lines = append(lines, fmt.Sprintf(format, day, dates.MustParse(day)%10))
	}
	return strings.Join(lines, "\n") + "\n"
}

// Workspace is a folder and a database.
type Workspace struct {
	*production.Service // it acts as "operator"
	Clock               *Clock
	t                   testing.TB
}

// New returns a workspace with no data, on 10 January 2024. Settings are added to Indices.
func New(t testing.TB, location, settings string) *Workspace {
	t.Helper()
	w := &Workspace{Clock: &Clock{}, t: t}
	w.Clock.Set("2024-01-10 12:00")
	w.Service = &production.Service{
		Store: dbtest.Open(t, location), Config: &config.Config{Path: filepath.Join(t.TempDir(), "monthend.toml")},
		Now: w.Clock.Now, Actor: "operator", Program: "test",
	}
	w.Configure(settings)
	return w
}

// Configure replaces the settings.
func (w *Workspace) Configure(settings string) {
	w.t.Helper()
	w.Write(w.Config.Path, Indices+settings)
	cfg, err := config.Load(w.Config.Path)
	if err != nil {
		w.t.Fatal(err)
	}
	w.Config = cfg
}

// Write makes a file, and its folder if need be.
func (w *Workspace) Write(path, content string) {
	w.t.Helper()
	err := os.MkdirAll(filepath.Dir(path), 0o777)
	if err == nil {
		err = os.WriteFile(path, []byte(content), 0o666)
	}
	if err != nil {
		w.t.Fatal(err)
	}
}

// Drop puts a file in the inbox.
func (w *Workspace) Drop(name, content string) {
	w.t.Helper()
	w.Write(filepath.Join(w.Config.Server.Inbox, name), content)
}

// Load loads files with these contents as one batch.
func (w *Workspace) Load(contents ...string) {
	w.t.Helper()
	dir := w.t.TempDir()
	for i, content := range contents {
		w.Write(filepath.Join(dir, fmt.Sprint(i, ".csv")), content)
	}
	if _, err := ingest.Load(w.t.Context(), w.Store, ingest.Request{Paths: []string{dir}, Stamp: w.Stamp()}); err != nil {
		w.t.Fatal(err)
	}
}

// LoadMarket loads the bonds, with their prices and the euro's rate at inception and on some more days.
func (w *Workspace) LoadMarket(days ...string) {
	w.t.Helper()
	days = append(days, Inception)
	w.Load(Securities, Amounts, Prices(days...), Rates(days...))
}
