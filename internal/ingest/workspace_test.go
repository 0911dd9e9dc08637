package ingest_test

import (
	"database/sql"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
)

const (
	termsHeader = "id,currency,coupon,frequency,day_count,dated_date,maturity"
	termsOfA    = "A,USD,4.5,2,30/360,2020-01-15,2030-01-15"
	terms       = termsHeader + "\n" + termsOfA + "\nB,EUR,0,0,ACT/ACT,2020-01-15,2030-01-15\n"
)

// files maps paths to their content.
type files = map[string]string

type workspace struct {
	*testing.T
	location string
	store    *db.Store
}

func eachDatabase(t *testing.T, test func(w workspace)) {
	dbtest.Each(t, func(t *testing.T, location string) { test(workspace{t, location, dbtest.Open(t, location)}) })
}

// write makes a new folder called data, and returns its path.
func write(t testing.TB, content files) string {
	t.Helper()
	folder := filepath.Join(t.TempDir(), "data")
	for name, text := range content {
		path := filepath.Join(folder, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

// load loads files that must be sound, and checks what their rows did.
func (w workspace) load(content files, want db.Counts) ingest.Outcome {
	w.Helper()
	outcome, err := ingest.Load(w.Context(), w.store, ingest.Request{Paths: []string{write(w, content)}})
	if err != nil {
		w.Fatal(err)
	}
	if outcome.Total() != want || (outcome.Batch == 0) != (want.Added+want.Corrected == 0) {
		w.Errorf("got %+v in batch %d, want %+v", outcome.Total(), outcome.Batch, want)
	}
	if outcome.Batch != 0 {
		entry, _ := w.store.AuditHead(w.Context())
		if digest, err := w.store.BatchDigest(w.Context(), outcome.Batch); err != nil || digest != entry.Digest {
			w.Errorf("the stored rows give the digest %s, %v; the audit log has %s", digest, err, entry.Digest)
		}
	}
	return outcome
}

// refuse loads files that must be refused whole, with one line of the message starting as each of want does.
func (w workspace) refuse(content files, want ...string) {
	w.Helper()
	before, _ := w.store.AuditHead(w.Context())
	folder := write(w, content)
	_, err := ingest.Load(w.Context(), w.store, ingest.Request{Paths: []string{folder}})
	if err == nil {
		w.Errorf("loaded, want %q", want)
		return
	}
	lines := strings.Split(strings.ReplaceAll(err.Error(), folder+string(filepath.Separator), ""), "\n  ")[1:]
	matches := len(lines) == len(want)
	for i := 0; matches && i < len(want); i++ {
		matches = strings.HasPrefix(lines[i], want[i])
	}
	if !matches {
		w.Errorf("got: %v\nwant:\n  %s", err, strings.Join(want, "\n  "))
	}
	if after, err := w.store.AuditHead(w.Context()); err != nil || after != before {
		w.Errorf("a refused load left %+v, %v", after, err)
	}
}

// expect compares a query's rows, written with | between cells and ~ for NULL.
func (w workspace) expect(query string, want ...string) {
	w.Helper()
	driver := "sqlite"
	if db.IsURL(w.location) {
		driver = "postgres"
	}
	check := func(err error) {
		if err != nil {
			w.Fatal(err)
		}
	}
	conn, err := sql.Open(driver, w.location)
	check(err)
	defer func() { _ = conn.Close() }()
	rows, err := conn.QueryContext(w.Context(), query)
	check(err)
	defer func() { _ = rows.Close() }()
	columns, err := rows.Columns()
	check(err)
	var got []string
	for rows.Next() {
		targets := make([]any, len(columns))
		for i := range targets {
			targets[i] = new(sql.NullString)
		}
		check(rows.Scan(targets...))
		cells := make([]string, len(columns))
		for i, target := range targets {
			if cells[i] = "~"; target.(*sql.NullString).Valid {
				cells[i] = target.(*sql.NullString).String
			}
		}
		got = append(got, strings.Join(cells, "|"))
	}
	check(rows.Err())
	if strings.Join(got, "\n") != strings.Join(want, "\n") {
		w.Errorf("%s\ngot  %q\nwant %q", query, got, want)
	}
}
