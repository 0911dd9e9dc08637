package db_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"monthend/db"
	"monthend/internal/dbtest"
)

// loadStamp is 09:30 UTC, given in another zone and with more precision than is stored.
var loadStamp = db.Stamp{At: db.NewTime(time.Date(2024, 5, 1, 11, 30, 0, 123456789, time.FixedZone("", 2*3600))), Actor: "zoë"}

func TestAuditHashFollowsItsEncoding(t *testing.T) {
	entry := db.AuditEntry{ID: 12, Stamp: loadStamp, Action: db.ActionLoad, Subject: "batch 7", Detail: "a,b", Previous: "ab"}
	want := fmt.Sprintf("%x", sha256.Sum256([]byte("2:12,27:2024-05-01T09:30:00.123456Z,4:zoë,4:load,7:batch 7,3:a,b,0:,2:ab,")))
	if got := entry.ComputeHash(); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestConcurrentWritersMakeOneChain(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		const servers, writes = 3, 8
		entries := make([]db.AuditEntry, servers*writes+1) // by id
		var group errgroup.Group
		for range servers {
			group.Go(func() error {
				store, err := db.Open(t.Context(), location) // they race to create the schema, too
				if err != nil {
					return err
				}
				written := make([]db.AuditEntry, writes)
				for i := range written {
					err = errors.Join(err, store.Write(t.Context(), func(tx *db.Tx) (err error) {
						written[i], err = tx.Audit(t.Context(), db.AuditEntry{Stamp: loadStamp, Action: db.ActionRun})
						return err
					}))
				}
				for _, entry := range written {
					entries[entry.ID] = entry
				}
				return errors.Join(err, store.Close())
			})
		}
		if err := group.Wait(); err != nil {
			t.Fatal(err)
		}
		for id := 1; id < len(entries); id++ {
			if e := entries[id]; e.Hash != e.ComputeHash() || e.Previous != entries[id-1].Hash {
				t.Errorf("entry %d is not linked to the one before: %+v", id, e)
			}
		}
		head, err := dbtest.Open(t, location).AuditHead(t.Context())
		if err != nil || head != entries[len(entries)-1] {
			t.Errorf("the head is %+v, %v", head, err)
		}
	})
}

func TestAFailedWriteLeavesNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store := dbtest.Open(t, location)
		failure := errors.New("changed my mind")
		err := store.Write(t.Context(), func(tx *db.Tx) error {
			_, err := tx.Audit(t.Context(), db.AuditEntry{Stamp: loadStamp, Action: db.ActionRun})
			return errors.Join(err, failure)
		})
		head, readErr := store.AuditHead(t.Context())
		if !errors.Is(err, failure) || readErr != nil || head.ID != 0 {
			t.Errorf("got %v, and the head %+v, %v", err, head, readErr)
		}
	})
}
