package db_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
)

func TestRedact(t *testing.T) {
	for location, want := range map[string]string{
		"postgres://desk:secret@host:5432/indices":               "postgres://desk:***@host:5432/indices",
		"postgres://desk:se@cr/et@host/indices":                  "postgres://desk:***@host/indices",
		"postgres://desk@firm:secret@host/indices":               "postgres://desk@firm:***@host/indices",
		"postgres://host/indices?password=secret&sslmode=verify": "postgres://host/indices?password=***&sslmode=verify",
		"postgres://host:5432/indices?password=se@cret":          "postgres://host:5432/indices?password=***",
		"postgres://desk:secret@host/indices?sslpassword=secret": "postgres://desk:***@host/indices?sslpassword=***",
		"postgres://desk@host:5432/indices":                      "postgres://desk@host:5432/indices",
		"/srv/indices/monthend.db":                               "/srv/indices/monthend.db",
	} {
		if got := db.Redact(location); got != want {
			t.Errorf("Redact(%q) = %q, want %q", location, got, want)
		}
	}
}

func TestOpenKeepsPasswordsOutOfItsErrors(t *testing.T) {
	for _, location := range []string{"mysql://desk:secret@host/indices", "postgres://desk:secret%zz@host/indices"} {
		if _, err := db.Open(t.Context(), location); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gave %v", location, err)
		}
	}
}

func TestASQLitePathIsNotAURL(t *testing.T) {
	path := filepath.Join(t.TempDir(), "50% #1 é.db")
	dbtest.Open(t, path)
	if _, err := os.Stat(path); err != nil {
		t.Error(err)
	}
}
