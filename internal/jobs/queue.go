// Package jobs is the durable job queue: River, on either database, shared by every server.
//
// A job may run more than once, so each worker keeps its state in a row of its own and does nothing twice.
package jobs

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/riverdriver/riversqlite"
	"github.com/riverqueue/river/rivermigrate"

	"monthend/db"
)

// maxAttempts is so high that a job outlasts any outage: it is for a worker's own row to give up.
const maxAttempts = 30_000

// Options are a queue's clock and intervals. The zero value has the defaults. Intervals pass in real time.
type Options struct {
	Now    func() time.Time // the clock that Snooze reads
	Poll   time.Duration    // between looks for new jobs; 1 s
	Rescue time.Duration    // the silence after which a server counts as dead and its jobs are freed; 1 min
	Retry  time.Duration    // before a job that returned an error runs again, doubling up to 64 times this; 5 s
	Grace  time.Duration    // that running jobs have to finish at a stop, before they are handed back; 20 s
	Logger *slog.Logger     // nil discards
}

// Queue inserts jobs, and runs those whose workers are registered.
type Queue struct {
	store    *db.Store
	options  Options
	driver   riverdriver.Driver[*sql.Tx]
	inserter *river.Client[*sql.Tx]
	workers  *river.Workers
	lanes    map[string]river.QueueConfig
}

// Open returns the store's queue, creating or upgrading River's tables. It must not be called inside a transaction.
func Open(ctx context.Context, store *db.Store, options Options) (*Queue, error) {
	if options.Now == nil {
		options.Now = time.Now
	}
	options.Poll = cmp.Or(options.Poll, time.Second)
	options.Rescue = cmp.Or(options.Rescue, time.Minute)
	options.Retry = cmp.Or(options.Retry, 5*time.Second)
	options.Grace = cmp.Or(options.Grace, 20*time.Second)
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))

	q := &Queue{store: store, options: options, workers: river.NewWorkers(), lanes: map[string]river.QueueConfig{}}
	if q.driver = riversqlite.New(store.Pool()); store.IsPostgres() {
		q.driver = riverdatabasesql.New(store.Pool())
	}
	err := q.migrate(ctx)
	if err == nil {
		q.inserter, err = river.NewClient(q.driver, &river.Config{Logger: options.Logger, MaxAttempts: maxAttempts})
	}
	if err != nil {
		return nil, fmt.Errorf("open the job queue: %w", err)
	}
	return q, nil
}

func (q *Queue) migrate(ctx context.Context) error {
	migrator, err := rivermigrate.New(q.driver, &rivermigrate.Config{Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		return err
	}
	if state, err := migrator.Validate(ctx, nil); err == nil && state.OK {
		return nil
	}
	return q.store.Await(ctx, "the job queue's tables", func(ctx context.Context) error {
		_, err := migrator.Migrate(ctx, rivermigrate.DirectionUp, nil)
		return err
	})
}

// Insert queues a job, which exists only if tx commits. Each kind of job has a River queue of the same name,
// so that no kind can keep another waiting.
func (q *Queue) Insert(ctx context.Context, tx *db.Tx, args river.JobArgs) error {
	if _, err := q.inserter.InsertTx(ctx, tx.SQL(), args, &river.InsertOpts{Queue: args.Kind()}); err != nil {
		return fmt.Errorf("queue a %s job: %w", args.Kind(), err)
	}
	return nil
}

// Register has Run call work for each job of T's kind, on at most parallel jobs at once in this process.
// A job whose work returns an error is tried again. A kind is lower-case letters, digits and underscores.
func Register[T river.JobArgs](q *Queue, parallel int, work func(context.Context, T) error) {
	var args T
	q.lanes[args.Kind()] = river.QueueConfig{MaxWorkers: parallel}
	river.AddWorker(q.workers, river.WorkFunc(func(ctx context.Context, job *river.Job[T]) error { return work(ctx, job.Args) }))
}

// Snooze returns the error with which a worker waits for a time on the queue's clock. The job runs again
// by then and within five polls, so it must check the time itself; thus it notices a clock or a row that changes.
func (q *Queue) Snooze(until time.Time) error {
	return river.JobSnooze(min(max(until.Sub(q.options.Now()), q.options.Poll), 5*q.options.Poll))
}
