package server

import (
	"context"
	"errors"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/go-co-op/gocron/v2"

	"monthend/internal/inbox"
	"monthend/internal/schedule"
)

// passes looks at the inbox and then at the schedule, each time that it is woken.
type passes struct {
	inbox     *inbox.Inbox
	scheduler *schedule.Scheduler
	logger    *slog.Logger
	now       func() time.Time
	woken     chan struct{} // holds one call, so that none is lost during a pass

	ended    atomic.Int64 // the last one, in seconds since 1970
	failures atomic.Int64
	failing  atomic.Bool // the last one could not load the inbox or move the schedule on
}

func (p *passes) wake() {
	select {
	case p.woken <- struct{}{}:
	default:
	}
}

// run makes passes until ctx ends. gocron only wakes it: what is due is in the database.
func (p *passes) run(ctx context.Context, every time.Duration) error {
	clock, err := gocron.NewScheduler()
	if err != nil {
		return err
	}
	_, err = clock.NewJob(gocron.DurationJob(every), gocron.NewTask(p.wake), gocron.WithStartAt(gocron.WithStartImmediately()))
	if err != nil {
		return errors.Join(err, clock.Shutdown())
	}
	clock.Start()
	lastFault := ""
	for {
		select {
		case <-ctx.Done():
			return clock.Shutdown()
		case <-p.woken:
		}
		// A fault is logged when it begins and when it ends, not every few seconds.
		switch err := p.pass(ctx); {
		case ctx.Err() != nil:
		case err != nil && err.Error() != lastFault:
			lastFault = err.Error()
			p.logger.Error("pass failed", "error", err)
		case err == nil && lastFault != "":
			lastFault = ""
			p.logger.Info("passes succeed again")
		}
	}
}

func (p *passes) pass(ctx context.Context) error {
	pause, err := p.inbox.Sweep(ctx)
	if err = errors.Join(err, p.scheduler.Pass(ctx, pause)); err != nil {
		p.failures.Add(1)
	}
	p.failing.Store(err != nil)
	p.ended.Store(p.now().Unix())
	return err
}
