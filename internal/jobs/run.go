package jobs

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"
)

// Run works the registered kinds of job until ctx ends. It then waits out the grace period for the jobs in
// hand, cancels the rest and hands them back, and returns nil.
func (q *Queue) Run(ctx context.Context) error {
	running := &inHand{ids: map[int64]bool{}, logger: q.options.Logger}
	client, err := river.NewClient(q.driver, &river.Config{
		Queues: q.lanes, Workers: q.workers, Plugins: []rivertype.Plugin{running},
		PollOnly: true, FetchPollInterval: q.options.Poll, FetchCooldown: min(q.options.Poll, river.FetchCooldownDefault),
		JobTimeout:  -1, // which also turns off River's rescuer: it cannot tell a long job from a dead server
		RetryPolicy: doubling(q.options.Retry), SoftStopTimeout: q.options.Grace,
		Logger: slog.New(warningsOnly{q.options.Logger.Handler()}),
	})
	if err == nil {
		err = client.Start(ctx)
	}
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("start the job queue: %w", err)
	}
	if err == nil {
		q.rescueUntil(context.WithoutCancel(ctx), client.Stopped(), running)
	}
	return nil
}

// rescueUntil keeps this server's jobs marked as alive, and frees those of dead servers.
func (q *Queue) rescueUntil(ctx context.Context, stopped <-chan struct{}, running *inHand) {
	pulse := time.NewTicker(q.options.Rescue / 5)
	defer pulse.Stop()
	for {
		if freed, err := q.store.RescueJobs(ctx, running.list(), q.options.Rescue); err != nil {
			q.options.Logger.Error("cannot look for abandoned jobs", "error", err)
		} else if freed > 0 {
			q.options.Logger.Warn("rescued the jobs of a silent server", "jobs", freed)
		}
		select {
		case <-stopped:
			return
		case <-pulse.C:
		}
	}
}

// inHand is River middleware that knows which jobs this process is running, and logs their errors.
type inHand struct {
	river.PluginDefaults
	logger *slog.Logger
	mutex  sync.Mutex
	ids    map[int64]bool
}

func (h *inHand) Work(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	h.mutex.Lock()
	h.ids[job.ID] = true
	h.mutex.Unlock()
	defer func() {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		delete(h.ids, job.ID)
	}()
	err := work(ctx)
	var snooze *rivertype.JobSnoozeError
	switch {
	case err == nil, errors.As(err, &snooze):
	case ctx.Err() != nil:
		return ctx.Err() // River hands back a job that ends with this, whatever a driver made of the cancellation
	default:
		h.logger.Error("job failed and will run again", "kind", job.Kind, "job", job.ID, "attempt", job.Attempt, "error", err)
	}
	return err
}

func (h *inHand) list() []int64 {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return slices.Sorted(maps.Keys(h.ids))
}

// doubling is a retry policy, and its first wait.
type doubling time.Duration

func (d doubling) NextRetry(job *rivertype.JobRow) time.Time {
	return time.Now().Add(time.Duration(d) << min(len(job.Errors), 6))
}

// warningsOnly drops River's running commentary.
type warningsOnly struct{ slog.Handler }

func (w warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && w.Handler.Enabled(ctx, level)
}
