// Package server is what `monthend serve` runs: the inbox, the scheduler, the workers and the portal.
package server

import (
	"cmp"
	"context"
	"io"
	"log/slog"
	"net/http"

	"golang.org/x/sync/errgroup"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/delivery"
	"monthend/internal/inbox"
	"monthend/internal/jobs"
	"monthend/internal/production"
	"monthend/internal/schedule"
	"monthend/internal/web"
)

// Options are what the configuration does not say. The zero value serves as configured, and logs nothing.
type Options struct {
	Listen string           // in place of the configured address; port 0 takes a free one
	Logger *slog.Logger     // see NewLogger
	Ready  func(url string) // is called once the server has its port and its schedule
	Jobs   jobs.Options     // the queue's intervals
}

// NewLogger returns a structured log in the configured format.
func NewLogger(w io.Writer, format config.LogFormat) *slog.Logger {
	if format == config.JSONLog {
		return slog.New(slog.NewJSONHandler(w, nil))
	}
	return slog.New(slog.NewTextHandler(w, nil))
}

// Run serves a workspace until ctx ends. It then finishes or hands back the work in hand, and returns nil.
func Run(ctx context.Context, workspace *production.Service, options Options) error {
	service := *workspace
	service.Actor, service.Notify = schedule.Actor, nil
	options.Logger = cmp.Or(options.Logger, slog.New(slog.DiscardHandler))
	if err := run(ctx, &service, options); err != nil && ctx.Err() == nil {
		return err
	}
	options.Logger.Info("server stopped")
	return nil
}

func run(ctx context.Context, service *production.Service, options Options) error {
	settings, logger := service.Config.Server, options.Logger
	token, err := metricsToken(settings)
	if err != nil {
		return err
	}
	listener, url, err := listen(ctx, cmp.Or(options.Listen, settings.Listen), settings)
	if err != nil {
		return err
	}
	defer func() { _ = listener.Close() }() // serving closes it too

	options.Jobs.Now, options.Jobs.Logger, options.Jobs.Grace = service.Now, logger, settings.StopTimeout
	queue, err := jobs.Open(ctx, service.Store, options.Jobs)
	if err != nil {
		return err
	}
	courier := delivery.New(service, queue, logger)
	courier.RegisterWorkers()
	service.Outbox = courier
	alert := func(ctx context.Context, tx *db.Tx, key, subject, text string) error {
		return courier.QueueAlert(ctx, tx, delivery.Alert{Key: key, Subject: subject, Body: text})
	}
	passes := &passes{logger: logger, now: service.Now, woken: make(chan struct{}, 1)}
	if passes.inbox, err = inbox.Open(service, alert, logger); err != nil {
		return err
	}
	passes.scheduler = schedule.New(service, queue, alert, logger, passes.wake)
	if err := passes.scheduler.Adopt(ctx); err != nil {
		return err
	}
	portal, err := web.New(web.Options{Service: service, Courier: courier, Log: logger})
	if err != nil {
		return err
	}
	logger.Info("server started", "url", url, "inbox", settings.Inbox, "version", service.Program)
	if options.Ready != nil {
		options.Ready(url)
	}

	group, ctx := errgroup.WithContext(ctx)
	defer context.AfterFunc(ctx, func() { logger.Info("server stopping", "timeout", settings.StopTimeout.String()) })()
	routes := http.NewServeMux()
	routes.Handle("GET /healthz", health(service.Store, passes))
	routes.Handle("GET /metrics", withToken(token, metrics(service, passes)))
	routes.Handle("/", portal)
	group.Go(func() error { return serveHTTP(ctx, listener, routes, settings.StopTimeout, logger) })
	group.Go(func() error { return queue.Run(ctx) })
	group.Go(func() error { return passes.run(ctx, settings.Poll) })
	return group.Wait()
}
