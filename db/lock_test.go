package db_test

import (
	"context"
	"errors"
	"net/url"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
)

func TestALockExcludesOnlyItsOwnName(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		first, second := dbtest.Open(t, location), dbtest.Open(t, location)
		nothing := func(context.Context) error { return nil }
		err := first.Exclusively(t.Context(), "a", func(ctx context.Context) error {
			for _, store := range []*db.Store{first, second} {
				if err := store.Exclusively(ctx, "a", nothing); !errors.Is(err, db.ErrLocked) {
					t.Errorf("got %v, want ErrLocked", err)
				}
			}
			return second.Exclusively(ctx, "b", nothing)
		})
		if err := errors.Join(err, second.Exclusively(t.Context(), "a", nothing)); err != nil {
			t.Error(err)
		}
	})
}

func TestAURLNeedsNoSSLMode(t *testing.T) {
	location, err := url.Parse(dbtest.Postgres(t))
	if err != nil {
		t.Fatal(err)
	}
	query := location.Query()
	query.Del("sslmode")
	location.RawQuery = query.Encode()
	if _, err := dbtest.Open(t, location.String()).AuditHead(t.Context()); err != nil {
		t.Error(err)
	}
}
