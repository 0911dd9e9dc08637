package server

import (
	"context"
	"errors"
	"net/http"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"monthend/db"
	"monthend/internal/production"
)

// metric is one family of series.
type metric struct {
	desc *prometheus.Desc
	kind prometheus.ValueType
}

func gauge(name, help string, labels ...string) metric {
	return metric{prometheus.NewDesc("monthend_"+name, help, labels, nil), prometheus.GaugeValue}
}

func counter(name, help string, labels ...string) metric {
	return metric{gauge(name+"_total", help, labels...).desc, prometheus.CounterValue}
}

var (
	runs             = gauge("runs", "Unfinished scheduled runs.", "publication", "state")
	runsLate         = gauge("runs_late", "Unfinished scheduled runs that are past their deadline.", "publication")
	runOverdue       = gauge("run_overdue_seconds", "Time since the oldest unfinished run was due.", "publication")
	publicationDelay = gauge("publication_delay_seconds", "Time from due to published, of the latest scheduled edition.", "publication")
	queuedJobs       = gauge("jobs", "Jobs that are queued or running.", "kind", "state")
	queueDepth       = gauge("queue_depth", "Jobs of every kind that are queued or running.")
	deliveries       = gauge("deliveries", "Deliveries by state.", "state")
	deliveryWait     = gauge("delivery_wait_seconds", "Time since the oldest unfinished delivery was queued.")
	deliveryAttempts = counter("delivery_attempts", "Attempts at delivery.", "outcome")
	inboxFiles       = counter("inbox_files", "Files taken from the inbox.", "outcome")
	lastPass         = gauge("last_pass_timestamp_seconds", "When this server last looked at the inbox and the schedule.")
	passFailures     = counter("pass_failures", "This server's looks at the inbox and the schedule that failed.")
)

// metrics reads the database at each scrape, so all servers give the same figures, and a restart resets none.
func metrics(service *production.Service, passes *passes) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}), collector{service, passes})
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

type collector struct {
	*production.Service
	passes *passes
}

// Describe sends nothing, which tells the registry that the series are known only when collected.
func (collector) Describe(chan<- *prometheus.Desc) {}

// series is where a scrape's values go.
type series chan<- prometheus.Metric

func (s series) add(m metric, value float64, labels ...string) {
	s <- prometheus.MustNewConstMetric(m.desc, m.kind, value, labels...)
}

func (c collector) Collect(out chan<- prometheus.Metric) {
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	series(out).add(lastPass, float64(c.passes.ended.Load()))
	series(out).add(passFailures, float64(c.passes.failures.Load()))
	for _, collect := range []func(context.Context, series) error{c.runs, c.jobs, c.deliveries, c.inbox} {
		if err := collect(ctx, out); err != nil {
			out <- prometheus.NewInvalidMetric(runs.desc, err) // fails the scrape: zeros would pass for good news
			return
		}
	}
}

func (c collector) runs(ctx context.Context, out series) error {
	now := c.Now()
	for _, p := range c.Config.Publications {
		if p.Schedule == nil {
			continue
		}
		open, err := c.Store.OpenOccurrences(ctx, p.ID)
		if err != nil {
			return err
		}
		var late, overdue float64
		inState := map[db.OccurrenceState]float64{}
		for _, o := range open {
			inState[o.State]++
			if overdue = max(overdue, now.Sub(o.Due.Time).Seconds()); !o.Deadline.After(now) {
				late++
			}
		}
		for _, state := range db.OpenOccurrenceStates() {
			out.add(runs, inState[state], p.ID, string(state))
		}
		out.add(runsLate, late, p.ID)
		out.add(runOverdue, overdue, p.ID)
		if last, err := c.Store.LastPublishedOccurrence(ctx, p.ID); err == nil {
			out.add(publicationDelay, max(0, last.Changed.Sub(last.Due.Time).Seconds()), p.ID)
		} else if !errors.Is(err, db.ErrNotFound) {
			return err
		}
	}
	return nil
}

func (c collector) jobs(ctx context.Context, out series) error {
	counts, err := c.Store.JobCounts(ctx)
	var total int64
	for _, n := range counts {
		total += n.Count
		out.add(queuedJobs, float64(n.Count), n.Kind, n.State)
	}
	out.add(queueDepth, float64(total))
	return err
}

func (c collector) deliveries(ctx context.Context, out series) error {
	counts, err := c.Store.DeliveryCounts(ctx)
	if err != nil {
		return err
	}
	var wait float64
	inState := map[db.DeliveryState]int64{}
	for _, n := range counts {
		if inState[n.State] = n.Count; !n.State.Finished() {
			wait = max(wait, c.Now().Sub(n.Oldest.Time).Seconds())
		}
	}
	for _, state := range db.DeliveryStates() {
		out.add(deliveries, float64(inState[state]), string(state))
	}
	out.add(deliveryWait, wait)

	attempts, err := c.Store.AttemptCounts(ctx)
	withOutcome := map[db.AttemptOutcome]int64{db.AttemptSent: 0, db.AttemptTemporary: 0, db.AttemptPermanent: 0, db.AttemptInterrupted: 0}
	for _, n := range attempts {
		withOutcome[n.Outcome] = n.Count
	}
	for outcome, count := range withOutcome {
		out.add(deliveryAttempts, float64(count), string(outcome))
	}
	return err
}

func (c collector) inbox(ctx context.Context, out series) error {
	counts, err := c.Store.ReceiptCounts(ctx)
	out.add(inboxFiles, float64(counts.Loaded), "loaded")
	out.add(inboxFiles, float64(counts.Rejected), "rejected")
	return err
}
