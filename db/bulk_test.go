package db_test

import (
	"context"
	"database/sql"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
)

var (
	notes    = db.Table{Name: "notes", Columns: []db.TableColumn{{Name: "note"}}}
	longNote = []sql.NullString{{String: strings.Repeat("x", 10_000), Valid: true}}
)

func storeWithNotes(t *testing.T, location string) *db.Store {
	store := dbtest.Open(t, location)
	if _, err := store.Pool().Exec("CREATE TABLE notes (note TEXT)"); err != nil {
		t.Fatal(err)
	}
	return store
}

// A write that stops must return, keep none of its rows, and leave the store usable.
func TestAWriteStopsAmongItsRows(t *testing.T) {
	refused := errors.New("refused")
	stops := []struct {
		when string
		stop func(interrupt func()) error
		want error
	}{
		{"between rows", func(interrupt func()) error { interrupt(); time.Sleep(time.Millisecond); return nil }, context.Canceled},
		{"while rows are sent", func(interrupt func()) error { go interrupt(); return nil }, context.Canceled},
		{"at a bad row", func(func()) error { return refused }, refused},
		{"before the commit", func(func()) error { return io.EOF }, context.Canceled},
	}
	dbtest.Each(t, func(t *testing.T, location string) {
		store := storeWithNotes(t, location)
		for round := range 60 {
			c, rows := stops[round%len(stops)], 0
			ctx, interrupt := context.WithCancel(t.Context())
			err := store.Write(ctx, func(tx *db.Tx) error {
				defer interrupt()
				return tx.Restore(ctx, notes, func() (cells []sql.NullString, err error) {
					if rows++; rows == round+1 {
						err = c.stop(interrupt)
					}
					return longNote, err
				})
			})
			if !errors.Is(err, c.want) {
				t.Fatalf("stopped %s, after %d rows: %v", c.when, round, err)
			}
			if err := store.Pool().QueryRow("SELECT COUNT(*) FROM notes").Scan(&rows); err != nil || rows != 0 {
				t.Fatalf("stopped %s, it kept %d rows (%v)", c.when, rows, err)
			}
		}
	})
}

func TestAWriteFailsWhenItsConnectionIsLostAmongItsRows(t *testing.T) {
	store := storeWithNotes(t, dbtest.Postgres(t))
	for _, more := range []int{0, 1, 1000} {
		rows := 0
		err := store.Write(t.Context(), func(tx *db.Tx) error {
			return tx.Restore(t.Context(), notes, func() ([]sql.NullString, error) {
				if rows++; rows == 1 { // the one lock on this test's table is the write's
					const end = "SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE relation = 'notes'::regclass " +
						"AND database = (SELECT oid FROM pg_database WHERE datname = current_database())"
					if _, err := store.Pool().Exec(end); err != nil {
						t.Error(err)
					}
				}
				if rows > more {
					return nil, io.EOF
				}
				return longNote, nil
			})
		})
		if err == nil {
			t.Fatalf("%d rows were written with no connection", more)
		}
		if err := store.Pool().QueryRow("SELECT COUNT(*) FROM notes").Scan(&rows); err != nil || rows != 0 {
			t.Fatalf("it kept %d rows (%v)", rows, err)
		}
	}
}
