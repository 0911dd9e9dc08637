package schedule

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/jobs"
	"monthend/internal/production"
	"monthend/internal/schedule/scheduletest"
)

const (
	monthly = `
[[publication]]
id = "monthly"
formats = ["csv"]
reports = ["returns"]
`
	nextMorning = `schedule = { on = "month-end+1", at = "06:00" }` + "\n"
)

// rig is a workspace with a scheduler, whose passes the test makes.
type rig struct {
	*scheduletest.Workspace
	t         *testing.T
	scheduler *Scheduler
	stop      func()
	woken     chan struct{}

	mutex  sync.Mutex
	keys   map[string]bool
	alerts []string // subject, a line feed, text
}

func eachRig(t *testing.T, settings string, test func(*testing.T, *rig)) {
	t.Parallel()
	dbtest.Each(t, func(t *testing.T, location string) {
		r := &rig{Workspace: scheduletest.New(t, location, settings), t: t, stop: func() {}, woken: make(chan struct{}, 1), keys: map[string]bool{}}
		t.Cleanup(func() { r.stop() })
		r.restart()
		test(t, r)
	})
}

func (r *rig) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

// start returns one more server on the rig's database.
func (r *rig) start() (*Scheduler, func()) {
	r.t.Helper()
	queue, err := jobs.Open(r.t.Context(), r.Store, jobs.Options{Now: r.Now, Poll: 10 * time.Millisecond})
	r.must(err)
	service := *r.Service
	service.Actor = Actor
	scheduler := New(&service, queue, r.alert, slog.New(slog.DiscardHandler), func() {
		select {
		case r.woken <- struct{}{}:
		default:
		}
	})
	r.must(scheduler.Adopt(r.t.Context()))
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan error)
	go func() { stopped <- queue.Run(ctx) }()
	return scheduler, sync.OnceFunc(func() { cancel(); r.must(<-stopped) })
}

func (r *rig) restart() {
	r.t.Helper()
	r.stop()
	r.scheduler, r.stop = r.start()
}

func (r *rig) alert(_ context.Context, _ *db.Tx, key, subject, text string) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if !r.keys[key] {
		r.keys[key], r.alerts = true, append(r.alerts, subject+"\n"+text)
	}
	return nil
}

// at moves the clock, and lets the scheduler do all that it can.
func (r *rig) at(now string) {
	r.t.Helper()
	r.Clock.Set(now)
	r.settle()
}

func (r *rig) settle() {
	r.t.Helper()
	for {
		before := r.open()
		r.must(r.scheduler.Pass(r.t.Context(), ""))
		after := r.open()
		if slices.ContainsFunc(after, func(o db.Occurrence) bool { return o.State == db.OccurrenceRunning }) {
			select {
			case <-r.woken:
			case <-time.After(time.Minute):
				r.t.Fatalf("no job ended: %+v", after)
			}
		} else if slices.Equal(before, after) {
			return
		}
	}
}

func (r *rig) open() []db.Occurrence {
	r.t.Helper()
	open, err := r.Store.OpenOccurrences(r.t.Context(), "")
	r.must(err)
	return open
}

// wantPublished checks every publication so far, in the order that they were made.
func (r *rig) wantPublished(want ...string) {
	r.t.Helper()
	all, err := r.Store.Publications(r.t.Context())
	r.must(err)
	var got []string
	for _, p := range all {
		got = append(got, fmt.Sprintf("%s %s %s", p.Name, p.Period, p.Status))
	}
	if !slices.Equal(got, want) {
		r.t.Fatalf("published %q, want %q; unfinished: %+v", got, want, r.open())
	}
}

// wantEntry checks an occurrence as the agenda shows it.
func (r *rig) wantEntry(name string, state db.OccurrenceState, detail string) {
	r.t.Helper()
	agenda, err := List(r.t.Context(), r.Service, 100, 2)
	r.must(err)
	at := slices.IndexFunc(agenda.Entries, func(e Entry) bool { return e.String() == name })
	if at < 0 {
		r.t.Fatalf("%s is not in %v", name, agenda)
	}
	if e := agenda.Entries[at]; e.State != state || !strings.Contains(e.Detail, detail) {
		r.t.Fatalf("%s is %s (%s), want %s (%s)", name, e.State, e.Detail, state, detail)
	}
}

// wantAlerts checks the alerts since the last check. Each is given as parts that it contains, between bars.
func (r *rig) wantAlerts(want ...string) {
	r.t.Helper()
	r.mutex.Lock()
	defer r.mutex.Unlock()
	matches := func(alert, parts string) bool {
		return !slices.ContainsFunc(strings.Split(parts, "|"), func(part string) bool { return !strings.Contains(alert, part) })
	}
	if !slices.EqualFunc(r.alerts, want, matches) {
		r.t.Fatalf("alerts %q, want %q", r.alerts, want)
	}
	r.alerts = nil
}

func (r *rig) period(text string) production.Period {
	r.t.Helper()
	period, err := production.ParsePeriod(text)
	r.must(err)
	return period
}

func (r *rig) publishByHand(period string) {
	r.t.Helper()
	_, err := r.Publish(r.t.Context(), production.PublishRequest{Publication: &r.Config.Publications[0], Period: r.period(period)})
	r.must(err)
}
