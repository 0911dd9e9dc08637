// Package dbtest gives tests an empty database of each kind.
package dbtest

import (
	"crypto/rand"
	"database/sql"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"monthend/db"
)

// Variable names a PostgreSQL URL at which tests may create and drop schemas.
const Variable = "MONTHEND_TEST_POSTGRES"

// Each runs test once on SQLite and once on PostgreSQL, with the location of an empty database.
func Each(t *testing.T, test func(t *testing.T, location string)) {
	t.Helper()
	t.Run("sqlite", func(t *testing.T) { test(t, SQLite(t)) })
	t.Run("postgres", func(t *testing.T) { test(t, Postgres(t)) })
}

// SQLite returns the path of a database file that does not exist yet.
func SQLite(t testing.TB) string { return filepath.Join(t.TempDir(), "monthend.db") }

// Postgres returns the URL of a new, empty schema. Without a server it skips the test, or fails it under
// the project's CI script, which sets MONTHEND_TEST_STRICT.
func Postgres(t testing.TB) string {
	t.Helper()
	server := os.Getenv(Variable)
	if server == "" {
		Missing(t, "PostgreSQL: set "+Variable)
	}
	location, err := url.Parse(server)
	if err != nil {
		t.Fatalf("%s is not a URL", Variable)
	}
	admin, err := sql.Open("postgres", server)
	if err != nil {
		t.Fatal(err)
	}
	schema := "test_" + strings.ToLower(rand.Text())
	if _, err := admin.Exec("CREATE SCHEMA " + schema); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if _, err := admin.Exec("DROP SCHEMA " + schema + " CASCADE"); err != nil {
			t.Error(err)
		}
		_ = admin.Close()
	})
	query := location.Query()
	query.Set("search_path", schema)
	location.RawQuery = query.Encode()
	return location.String()
}

// Missing ends a test that needs a program or server that is not here: a skip for users, a failure in CI.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("MONTHEND_TEST_STRICT") != "" {
		t.Fatal("this test needs " + what)
	}
	t.Skip("needs " + what)
}

// Open opens the store at location until the test ends.
func Open(t testing.TB, location string) *db.Store {
	t.Helper()
	store, err := db.Open(t.Context(), location)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}
