package db_test

import (
	"database/sql"
	"slices"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
)

// connectDirectly reaches a database as any other client could, past the store.
func connectDirectly(t *testing.T, location string) *sql.DB {
	t.Helper()
	driver := "sqlite"
	if db.IsURL(location) {
		driver = "postgres"
	}
	conn, err := sql.Open(driver, location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return conn
}

func queryTexts(t *testing.T, conn *sql.DB, query string, args ...any) []string {
	t.Helper()
	rows, err := conn.QueryContext(t.Context(), query, args...)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = rows.Close() }()
	var texts []string
	for rows.Next() {
		var text string
		if err := rows.Scan(&text); err != nil {
			t.Fatal(err)
		}
		texts = append(texts, text)
	}
	if err := rows.Err(); err != nil {
		t.Fatal(err)
	}
	return texts
}

func TestMigrationsAgreeWithTheCatalogue(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		dbtest.Open(t, location)
		conn := connectDirectly(t, location)
		describe := `SELECT name || IIF(pk > 0, ' key', '') || IIF("notnull", ' required', '') FROM pragma_table_info($1)`
		if db.IsURL(location) {
			describe = `SELECT attname || CASE WHEN attnum = ANY (indkey) THEN ' key' ELSE '' END ||
				CASE WHEN attnotnull THEN ' required' ELSE '' END FROM pg_attribute JOIN pg_index ON indrelid = attrelid AND indisprimary
				WHERE attrelid = $1::regclass AND attnum > 0`
		}
		for _, kind := range db.Kinds() {
			want := []string{"batch key required", "file required", "line required"}
			for _, c := range kind.Columns {
				if c.Key {
					want = append(want, c.Name+" key required")
				} else {
					want = append(want, c.Name)
				}
			}
			got := queryTexts(t, conn, describe, kind.Name)
			slices.Sort(got)
			slices.Sort(want)
			if !slices.Equal(got, want) {
				t.Errorf("%s has %q, want %q", kind.Name, got, want)
			}
			if at := kind.Position(kind.Effective); kind.Effective != "" && (at < 0 || !kind.Columns[at].Key || kind.Columns[at].Type != db.Date) {
				t.Errorf("%s: the effective column %s is not a date in the key", kind.Name, kind.Effective)
			}
		}
	})
}

func TestInputsAndTheAuditLogAreAppendOnly(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		columns := map[string]string{"audit_log": "actor", "batches": "actor", "batch_files": "name"}
		rows := map[*db.Kind][][]string{}
		for _, kind := range db.Kinds() {
			columns[kind.Name] = "line"
			rows[kind] = [][]string{slices.Repeat([]string{"2024-01-31"}, len(kind.Columns))}
		}
		rows[db.FX] = [][]string{{"2024-01-31", "EURUSD", "SPOT", "1.1"}}
		commitRows(t, store, rows)

		conn := connectDirectly(t, location)
		for table, column := range columns {
			changes := []string{"DELETE FROM " + table, "UPDATE " + table + " SET " + column + " = " + column}
			if db.IsURL(location) {
				changes = append(changes, "TRUNCATE "+table+" CASCADE")
			}
			for _, change := range changes {
				if _, err := conn.ExecContext(t.Context(), change); err == nil || !strings.Contains(err.Error(), "append-only") {
					t.Errorf("%s gave %v", change, err)
				}
			}
		}
	})
}

func TestOpenRefusesANewerSchema(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		dbtest.Open(t, location)
		dbtest.Open(t, location) // a second time changes nothing
		_, err := connectDirectly(t, location).ExecContext(t.Context(), `INSERT INTO goose_db_version (version_id, is_applied) VALUES (9999, TRUE)`)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := db.Open(t.Context(), location); err == nil || !strings.Contains(err.Error(), "upgrade monthend") {
			t.Errorf("got %v", err)
		}
	})
}
