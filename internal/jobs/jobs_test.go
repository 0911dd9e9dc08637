package jobs_test

import (
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/jobs"
)

type note struct{ Text string }

func (note) Kind() string { return "note" }

var quick = jobs.Options{Poll: 10 * time.Millisecond, Retry: 20 * time.Millisecond, Grace: 20 * time.Millisecond}

func open(t *testing.T, location string, options jobs.Options) (*db.Store, *jobs.Queue) {
	t.Helper()
	store := dbtest.Open(t, location)
	queue, err := jobs.Open(t.Context(), store, options)
	if err != nil {
		t.Fatal(err)
	}
	return store, queue
}

func insert(t *testing.T, store *db.Store, queue *jobs.Queue, text string) {
	t.Helper()
	if err := store.Write(t.Context(), func(tx *db.Tx) error { return queue.Insert(t.Context(), tx, note{text}) }); err != nil {
		t.Fatal(err)
	}
}

func run(t *testing.T, queue *jobs.Queue, work func(context.Context, note) error) (stop func()) {
	jobs.Register(queue, 2, work)
	ctx, cancel := context.WithCancel(t.Context())
	var done sync.WaitGroup
	done.Go(func() {
		if err := queue.Run(ctx); err != nil {
			t.Error(err)
		}
	})
	stop = func() { cancel(); done.Wait() }
	t.Cleanup(stop)
	return stop
}

func expect(t *testing.T, seen <-chan string, want string) {
	t.Helper()
	select {
	case got := <-seen:
		if got != want {
			t.Fatalf("worked %q, want %q", got, want)
		}
	case <-time.After(time.Minute):
		t.Fatalf("%q was never worked", want)
	}
}

func TestServersMayStartTogether(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		var starts sync.WaitGroup
		for _, store := range []*db.Store{dbtest.Open(t, location), dbtest.Open(t, location), dbtest.Open(t, location)} {
			starts.Go(func() {
				if _, err := jobs.Open(t.Context(), store, quick); err != nil {
					t.Error(err)
				}
			})
		}
		starts.Wait()
	})
}

func TestOnlyACommittedJobRunsAndItIsRetried(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store, queue := open(t, location, quick)
		undo := errors.New("undo")
		err := store.Write(t.Context(), func(tx *db.Tx) error { return errors.Join(queue.Insert(t.Context(), tx, note{"undone"}), undo) })
		if err == nil || err.Error() != "undo" {
			t.Fatal(err)
		}
		insert(t, store, queue, "kept")
		seen := make(chan string, 9)
		var calls atomic.Int32
		run(t, queue, func(_ context.Context, n note) error {
			if seen <- n.Text; calls.Add(1) == 1 {
				return errors.New("not yet")
			}
			return nil
		})
		expect(t, seen, "kept")
		expect(t, seen, "kept")
	})
}

func TestAStopHandsBackTheJobInHand(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		store, queue := open(t, location, quick)
		insert(t, store, queue, "long")
		seen := make(chan string, 9)
		stop := run(t, queue, func(ctx context.Context, n note) error {
			seen <- n.Text
			<-ctx.Done()
			return errors.New("a driver's own words for a cancellation")
		})
		expect(t, seen, "long")
		stop()
		counts, err := store.JobCounts(t.Context())
		if err != nil || len(counts) != 1 || counts[0] != (db.JobCount{Kind: "note", State: "available", Count: 1}) {
			t.Fatal(counts, err)
		}
	})
}

func TestADeadServersJobIsRescuedAndALongOneIsNot(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		options := quick
		options.Rescue = 200 * time.Millisecond
		store, queue := open(t, location, options)
		insert(t, store, queue, "abandoned")
		if _, err := store.Pool().Exec(`UPDATE river_job SET state = 'running', attempt = 1, attempted_at = created_at`); err != nil {
			t.Fatal(err)
		}
		seen := make(chan string, 9)
		run(t, queue, func(_ context.Context, n note) error {
			seen <- n.Text
			time.Sleep(3 * options.Rescue)
			seen <- "finished"
			return nil
		})
		expect(t, seen, "abandoned")
		expect(t, seen, "finished")
	})
}
