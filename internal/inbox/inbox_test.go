package inbox

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/schedule/scheduletest"
)

const settle = 30 * time.Second // the default

type rig struct {
	*scheduletest.Workspace
	t      *testing.T
	inbox  *Inbox
	alerts []string
	drops  int
}

func eachRig(t *testing.T, settings string, test func(*testing.T, *rig)) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, location string) {
		r := &rig{Workspace: scheduletest.New(t, location, settings), t: t}
		r.inbox = r.open()
		test(t, r)
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) open() *Inbox {
	in, err := Open(r.Service, func(_ context.Context, _ *db.Tx, _, subject, _ string) error {
		r.alerts = append(r.alerts, subject)
		return nil
	}, slog.New(slog.DiscardHandler))
	r.must(err)
	return in
}

func (r *rig) path(name string) string { return filepath.Join(r.inbox.dir, name) }

// drop gives each file a later time than the last, however coarse the file system's clock.
func (r *rig) drop(name, content string) {
	r.Drop(name, content)
	r.drops++
	r.must(os.Chtimes(r.path(name), time.Time{}, time.Unix(1e9+int64(r.drops)*10, 0)))
}

// sweepAfter moves the clock, sweeps, and returns the pause.
func (r *rig) sweepAfter(wait time.Duration) string {
	r.t.Helper()
	r.Clock.Add(wait)
	pause, err := r.inbox.Sweep(r.t.Context())
	r.must(err)
	return pause
}

func (r *rig) sweepTwice() string {
	r.t.Helper()
	r.sweepAfter(0)
	return r.sweepAfter(settle)
}

// want checks the number of batches, and every file under the inbox against patterns.
func (r *rig) want(batches int64, patterns ...string) {
	r.t.Helper()
	var names []string
	r.must(walk(r.inbox.dir, func(string) bool { return false }, func(name string, _ fs.FileInfo) {
		names = append(names, filepath.ToSlash(name))
	}))
	last, err := r.Store.LastBatch(r.t.Context())
	r.must(err)
	if last != batches || !slices.EqualFunc(names, patterns, func(name, pattern string) bool {
		matches, _ := filepath.Match(pattern, name)
		return matches || name == pattern
	}) {
		r.t.Fatalf("got %d batches and %q, want %d and %q", last, names, batches, patterns)
	}
}

func (r *rig) wantReasons(name, want string) {
	r.t.Helper()
	reasons, err := os.ReadFile(r.path("rejected/" + name + reasonsEnding))
	if err != nil || !strings.Contains(string(reasons), want) || strings.Contains(string(reasons), intakesFolder) {
		r.t.Errorf("the reasons of %s are %q (%v), want %q", name, reasons, err, want)
	}
}

func price(value string) string { return "id,date,price\nUS1,2024-01-31," + value + "\n" }

func (r *rig) wantPrice(want string) {
	r.t.Helper()
	var got string
	r.must(r.Store.Pool().QueryRow(`SELECT price FROM prices WHERE id = 'US1' ORDER BY batch DESC LIMIT 1`).Scan(&got))
	if got != want {
		r.t.Errorf("the price is %s, want %s", got, want)
	}
}

func TestADropLoadsAsOneBatchOnceItHasStoppedGrowing(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		r.drop("vendor/prices.csv", price("99.125"))
		r.drop("securities.csv", scheduletest.Securities[:80])
		r.drop(".hidden.csv", "x")
		r.drop("later.csv.part", "x")
		r.sweepAfter(0)
		r.drop("securities.csv", scheduletest.Securities)
		r.sweepAfter(settle)
		if pause := r.sweepAfter(settle - time.Second); pause != "files are still arriving in the inbox: securities.csv" {
			t.Errorf("the pause is %q", pause)
		}
		r.want(0, ".hidden.csv", "later.csv.part", "securities.csv", "vendor/prices.csv")
		if pause := r.sweepAfter(time.Second); pause != "" {
			t.Errorf("the pause is %q", pause)
		}
		r.want(1, ".hidden.csv", "done/securities.csv", "done/vendor/prices.csv", "later.csv.part")
		r.wantPrice("99.125")
	})
}

func TestAFileThatNeverStopsGrowingIsLeftBehind(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		r.drop("securities.csv", scheduletest.Securities)
		var pause string
		for i := range patience + 1 {
			r.drop("log.csv", strings.Repeat("x", i))
			pause = r.sweepAfter(settle)
		}
		if r.want(1, "done/securities.csv", "log.csv"); pause != "" {
			t.Errorf("the pause is %q", pause)
		}
	})
}

func TestABadFileHoldsBackNoOther(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		r.drop("a-prices.csv", price("99"))
		r.drop("amounts.csv", "id,date,amount\nUS1,2020-06-15,lots\n")
		r.drop("empty.csv", "")
		r.drop("photo.jpg", "\xff\xd8\xff\x00\x00")
		r.drop("z-securities.csv", scheduletest.Securities)
		if pause := r.sweepTwice(); pause != "" || len(r.alerts) != 3 || r.alerts[0] != "Rejected from the inbox: amounts.csv" {
			t.Errorf("the pause is %q, and the alerts %q", pause, r.alerts)
		}
		r.want(2, "done/a-prices.csv", "done/z-securities.csv", "rejected/amounts.csv", "rejected/amounts.csv.reasons.txt",
			"rejected/empty.csv", "rejected/empty.csv.reasons.txt", "rejected/photo.jpg", "rejected/photo.jpg.reasons.txt")
		r.wantReasons("amounts.csv", "amounts.csv, row 2, column amount")
		if counts, err := r.Store.ReceiptCounts(t.Context()); err != nil || counts != (db.ReceiptCounts{Loaded: 2, Rejected: 3}) {
			t.Errorf("got %+v, %v", counts, err)
		}
	})
}

func TestLinksAndOddNames(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		outside := filepath.Join(t.TempDir(), "securities.csv")
		r.Write(outside, scheduletest.Securities)
		long := strings.Repeat("n", 250) + ".csv"
		if err := errors.Join(os.Symlink(outside, r.path("link.csv")), os.WriteFile(r.path("\xe9.csv"), nil, 0o666)); err != nil {
			t.Skip("this file system has no links, or only Unicode names")
		}
		r.drop(long, "")
		r.sweepTwice()
		r.want(0, "rejected/link.csv", "rejected/link.csv.reasons.txt", "rejected/n*.reasons.txt", "rejected/"+long,
			"rejected/\xe9.csv", "rejected/\xe9.csv.reasons.txt")
		r.wantReasons("link.csv", "not a plain file")
	})
}

func TestTheLastOfSeveralVersionsStandsAndAllAreKept(t *testing.T) {
	eachRig(t, "", func(_ *testing.T, r *rig) {
		r.Load(scheduletest.Securities)
		r.drop("c.csv", price("100"))
		r.drop("b.csv", price("101"))
		r.drop("a.csv", price("100"))
		r.sweepTwice()
		r.wantPrice("100")
		r.drop("a.csv", price("102"))
		r.sweepTwice()
		r.wantPrice("102")
		r.want(5, "done/20240110T*/a.csv", "done/a.csv", "done/b.csv", "done/c.csv")
	})
}

func TestACrashAfterALoadDoesNotRepeatIt(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		r.Load(scheduletest.Securities)
		r.drop("prices.csv", price("100"))
		r.drop("bad.csv", "")
		r.sweepAfter(0)
		r.must(r.inbox.gather([]string{"prices.csv", "bad.csv"}))
		intakes, err := r.inbox.intakes()
		r.must(err)
		r.must(r.inbox.load(t.Context(), intakes[0]))

		r.Load(price("101")) // a correction, which a second load would undo
		r.inbox = r.open()
		r.sweepAfter(0)
		r.want(3, "done/prices.csv", "rejected/bad.csv", "rejected/bad.csv.reasons.txt")
		if r.wantPrice("101"); len(r.alerts) != 1 {
			t.Errorf("the alerts are %q", r.alerts)
		}
	})
}

func TestACrashWhileGatheringKeepsADropTogether(t *testing.T) {
	eachRig(t, "", func(_ *testing.T, r *rig) {
		r.drop(filepath.Join(intakesFolder, gathering, "prices.csv"), price("100"))
		r.drop("securities.csv", scheduletest.Securities)
		r.sweepTwice()
		r.want(1, "done/prices.csv", "done/securities.csv")
	})
}

func TestTwoServersShareAnInbox(t *testing.T) {
	eachRig(t, "", func(t *testing.T, r *rig) {
		r.Load(scheduletest.Securities)
		inboxes := []*Inbox{r.inbox, r.open()}
		const drops = 5
		for i := range drops * 2 {
			if i%2 == 0 {
				r.drop(fmt.Sprint(i/2, ".csv"), price(fmt.Sprint(100+i)))
			}
			r.Clock.Add(settle)
			var sweeps sync.WaitGroup
			for _, in := range inboxes {
				sweeps.Go(func() {
					if _, err := in.Sweep(t.Context()); err != nil {
						t.Error(err)
					}
				})
			}
			sweeps.Wait()
		}
		r.want(1+drops, "done/0.csv", "done/1.csv", "done/2.csv", "done/3.csv", "done/4.csv")
	})
}

func TestRejectedFilesCanPauseRuns(t *testing.T) {
	eachRig(t, "[server]\nwait_for_rejected = true", func(t *testing.T, r *rig) {
		r.drop("ratings.csv", "")
		if pause := r.sweepTwice(); !strings.HasSuffix(pause, "mended or removed: ratings.csv") {
			t.Errorf("the pause is %q", pause)
		}
		r.must(os.Remove(r.path("rejected/ratings.csv")))
		if pause := r.sweepAfter(0); pause != "" {
			t.Errorf("the pause is %q", pause)
		}
	})
}

func TestALostDatabaseRejectsNothing(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		r := &rig{Workspace: scheduletest.New(t, location, ""), t: t}
		r.inbox = r.open()
		r.drop("securities.csv", scheduletest.Securities)
		r.sweepAfter(0)
		r.Clock.Add(settle)
		r.must(r.Store.Close())
		for range maxFailures + 1 {
			if pause, err := r.inbox.Sweep(t.Context()); err == nil || pause == "" {
				t.Fatalf("got %q, %v", pause, err)
			}
		}
		r.Store = dbtest.Open(t, location)
		r.sweepAfter(0)
		r.want(1, "done/securities.csv")
	})
}
