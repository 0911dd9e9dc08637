// Package indextest tests each way to build an index from end to end: configuration and CSV text in, and `show`,
// `explain`, publications and `verify` out.
package indextest

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/explain"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/reports"
)

// The first month-ends of 2024 on the global calendar.
const jan, feb, mar, apr, may, jun = "2024-01-31", "2024-02-29", "2024-03-29", "2024-04-30", "2024-05-31", "2024-06-28"

// all is an index with no rules, for others to be children of.
const all = `
[[index]]
id = "all"
currency = "USD"
inception = 2024-01-31
`

func child(id, settings string) string {
	return fmt.Sprintf("\n[[index]]\nid = %q\nparent = \"all\"\n%s\n", id, settings)
}

type workspace struct {
	*production.Service
	t       *testing.T
	pending []string          // files for the next load
	quotes  map[string]string // each bond's latest price
}

func open(t *testing.T, toml string) *workspace {
	t.Helper()
	t.Parallel()
	return openAt(t, dbtest.SQLite(t), toml)
}

func openAt(t *testing.T, location, toml string) *workspace {
	t.Helper()
	w := &workspace{t: t, quotes: map[string]string{}}
	w.Service = &production.Service{Store: dbtest.Open(t, location), Now: time.Now, Actor: "tester", Program: "test"}
	w.Config = w.parse(toml)
	return w
}

func (w *workspace) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w *workspace) parse(toml string) *config.Config {
	w.t.Helper()
	c, err := config.Parse("monthend.toml", []byte(toml))
	w.must(err)
	return c
}

// add queues a CSV file, whose lines are given apart.
func (w *workspace) add(lines ...string) {
	w.pending = append(w.pending, strings.Join(lines, "\n")+"\n")
}

// pairs reads "key=value" words. An underscore in a value stands for a space.
func pairs(words []string) map[string]string {
	values := map[string]string{}
	for _, word := range words {
		key, value, _ := strings.Cut(word, "=")
		values[key] = strings.ReplaceAll(value, "_", " ")
	}
	return values
}

// bonds queues bonds written as "ID column=value ...". By default each is a ten-year USD zero of 100 million, priced
// at 100, so that it has no accrued interest, a yield of zero and a hedge ratio of one. "amount=" loads none.
func (w *workspace) bonds(lines ...string) {
	for _, line := range lines {
		words := strings.Fields(line)
		id, terms := words[0], pairs(strings.Fields(
			"currency=USD coupon=0 frequency=2 day_count=30/360 dated_date=2020-01-15 maturity=2034-01-15 amount=100e6 held=0 price=100"))
		maps.Copy(terms, pairs(words[1:]))
		take := func(column string) string {
			defer delete(terms, column)
			return terms[column]
		}
		if amount, held := take("amount"), take("held"); amount != "" {
			w.add("id,date,amount,held", fmt.Sprintf("%s,%s,%s,%s", id, cmp.Or(take("from"), "2020-01-15"), amount, held))
		}
		if grade := take("moodys"); grade != "" {
			w.add("id,date,moodys", id+",2020-01-15,"+grade)
		}
		if price := take("price"); price != "" {
			w.quotes[id] = price
		}
		header, row := "id", id
		for _, column := range slices.Sorted(maps.Keys(terms)) {
			header, row = header+","+column, row+","+terms[column]
		}
		w.add(header, row)
	}
}

// prices queues every bond's price on some days. Among the days, "A=101" changes a price and "A=" stops it.
func (w *workspace) prices(words ...string) {
	lines := []string{"id,date,price"}
	for _, word := range words {
		if id, price, isChange := strings.Cut(word, "="); isChange {
			w.quotes[id] = price
			continue
		}
		for _, id := range slices.Sorted(maps.Keys(w.quotes)) {
			if w.quotes[id] != "" {
				lines = append(lines, id+","+word+","+w.quotes[id])
			}
		}
	}
	w.add(lines...)
}

func (w *workspace) tryLoad() error {
	dir := w.t.TempDir()
	for i, content := range w.pending {
		w.must(os.WriteFile(filepath.Join(dir, fmt.Sprint(i, ".csv")), []byte(content), 0o600))
	}
	w.pending = nil
	_, err := ingest.Load(w.t.Context(), w.Store, ingest.Request{Paths: []string{dir}, Stamp: w.Stamp()})
	return err
}

func (w *workspace) load() {
	w.t.Helper()
	if len(w.pending) > 0 {
		w.must(w.tryLoad())
	}
}

func (w *workspace) period(text string) production.Period {
	period, err := production.ParsePeriod(text)
	w.must(err)
	return period
}

// tryRun loads what is queued, and runs a day or a month.
func (w *workspace) tryRun(period string, ids ...string) error {
	w.t.Helper()
	w.load()
	_, err := w.Run(w.t.Context(), []production.Period{w.period(period)}, ids)
	return err
}

func (w *workspace) run(periods ...string) {
	w.t.Helper()
	for _, period := range periods {
		w.must(w.tryRun(period))
	}
}

type row map[string]string

func (w *workspace) rowsOf(table *reports.Table) (rows []row) {
	w.t.Helper()
	var text strings.Builder
	w.must(table.WriteCSV(&text))
	records, err := csv.NewReader(strings.NewReader(text.String())).ReadAll()
	w.must(err)
	for _, record := range records[1:] {
		r := row{}
		for i, name := range records[0] {
			r[name] = record[i]
		}
		rows = append(rows, r)
	}
	return rows
}

func (w *workspace) show(table, period, id string) []row {
	w.t.Helper()
	shown, err := w.Show(w.t.Context(), table, production.Selection{Period: w.period(period), Indices: []string{id}})
	w.must(err)
	return w.rowsOf(shown)
}

// find returns the row with some "column=value" keys.
func (w *workspace) find(rows []row, keys ...string) row {
	w.t.Helper()
	at := slices.IndexFunc(rows, func(r row) bool {
		for column, value := range pairs(keys) {
			if r[column] != value {
				return false
			}
		}
		return true
	})
	if at < 0 {
		w.t.Fatalf("no row has %v in %v", keys, rows)
	}
	return rows[at]
}

// at returns a row of `show`, named as "TABLE PERIOD INDEX column=value...".
func (w *workspace) at(where string) row {
	w.t.Helper()
	words := strings.Fields(where)
	r := w.find(w.show(words[0], words[1], words[2]), words[3:]...)
	r["where"] = where
	return r
}

func (w *workspace) number(r row, column string) float64 {
	w.t.Helper()
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		w.t.Fatalf("%s is %q in %v", column, r[column], r)
	}
	return value
}

type figures map[string]float64

func (w *workspace) wantIn(r row, want figures) {
	w.t.Helper()
	for column, value := range want {
		if got := w.number(r, column); math.Abs(got-value) > 1e-8*max(1, math.Abs(value)/100) {
			w.t.Errorf("%s: %s = %.10f, want %.10f", r["where"], column, got, value)
		}
	}
}

func (w *workspace) want(where string, want figures) {
	w.t.Helper()
	w.wantIn(w.at(where), want)
}

// wantMembers checks a Projected Universe.
func (w *workspace) wantMembers(period, id, want string) {
	w.t.Helper()
	var ids []string
	for _, r := range w.show("constituents", period, id) {
		if r["flag"] != "BACKWARDS" {
			ids = append(ids, r["id"])
		}
	}
	if slices.Sort(ids); strings.Join(ids, " ") != want {
		w.t.Errorf("%s on %s has %v, want [%s]", id, period, ids, want)
	}
}

// wantWeights checks one column of the constituents.
func (w *workspace) wantWeights(period, id, column string, want figures) {
	w.t.Helper()
	rows := w.show("constituents", period, id)
	for bond, weight := range want {
		r := w.find(rows, "id="+bond)
		r["where"] = fmt.Sprint(bond, " in ", id, " on ", period)
		w.wantIn(r, figures{column: weight})
	}
}

// explain returns an explanation with single spaces.
func (w *workspace) explain(period, id, security string) string {
	w.t.Helper()
	trace, err := w.Trace(w.t.Context(), production.Selection{Period: w.period(period), Indices: []string{id}}, security)
	w.must(err)
	var text strings.Builder
	w.must(explain.Write(&text, explain.Of(trace, security)))
	if strings.Contains(text.String(), "NaN") || strings.Contains(text.String(), "%!") {
		w.t.Errorf("the explanation of %s is garbled:\n%s", id, &text)
	}
	return strings.Join(strings.Fields(text.String()), " ")
}

func (w *workspace) wantText(got string, parts ...string) {
	w.t.Helper()
	for _, part := range parts {
		if !strings.Contains(got, part) {
			w.t.Errorf("%q lacks %q", got, part)
		}
	}
}

func (w *workspace) wantError(err error, parts ...string) {
	w.t.Helper()
	w.wantText(fmt.Sprint(err), parts...)
}

// publish publishes a period, explains each index, and verifies the whole record. It returns the text of the page
// and of the CSV files.
func (w *workspace) publish(period string) string {
	w.t.Helper()
	w.load()
	release, err := w.Publish(w.t.Context(), production.PublishRequest{Publication: &w.Config.Publications[0], Period: w.period(period)})
	w.must(err)
	for i := range w.Config.Indices {
		w.explain(period, w.Config.Indices[i].ID, "")
	}
	w.verify()
	return w.textOf(release.Publication)
}

func (w *workspace) textOf(p db.Publication) string {
	files, err := w.Store.PublishedFiles(w.t.Context(), p.ID)
	w.must(err)
	var text strings.Builder
	for _, f := range files {
		if f.Format != string(reports.XLSX) {
			whole, err := w.Store.PublishedFile(w.t.Context(), p.ID, f.Name)
			w.must(err)
			text.WriteString(f.Name + "\n" + string(whole.Content))
		}
	}
	return text.String()
}

func (w *workspace) verify() {
	w.t.Helper()
	_, err := w.Verify(w.t.Context(), production.VerifyRequest{})
	w.must(err)
}

// restate loads what is queued, restates from a period, and verifies.
func (w *workspace) restate(from string) {
	w.t.Helper()
	w.load()
	proposal, err := w.Propose(w.t.Context(), production.ProposeRequest{From: w.period(from), Reason: "a wrong input"})
	w.must(err)
	checker := *w.Service
	checker.Actor = "checker"
	_, err = checker.Approve(w.t.Context(), production.Verdict{Proposal: proposal.ID})
	w.must(err)
	w.verify()
}
