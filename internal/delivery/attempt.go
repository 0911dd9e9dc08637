package delivery

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
	"time"

	"monthend/db"
)

const (
	// longestWait caps the doubling of the wait between attempts.
	longestWait = time.Hour
	// failuresBeforeAlert is when the operators hear of a delivery that is still being retried.
	failuresBeforeAlert = 5
)

// attempt tries a delivery once if it is due by then, and returns it as it then stands. The caller holds its
// recipient's lock. A failure to send is recorded, not returned: an error is the database's, or a cancellation.
func (c *Courier) attempt(ctx context.Context, id int64, by time.Time) (db.Delivery, error) {
	d, err := c.store.Delivery(ctx, id)
	if err != nil || !isDue(d, by) {
		return d, err
	}
	// A flash, a version or a warning must not arrive after the one that replaces it.
	if ahead, err := c.store.DeliveryAhead(ctx, d); err == nil {
		d.Reply = fmt.Sprintf("waits for delivery %d, %s", ahead.ID, ahead.Subject)
		return d, nil
	} else if !errors.Is(err, db.ErrNotFound) {
		return d, err
	}
	err = c.write(ctx, d, func(tx *db.Tx) error {
		if err := c.noteDeath(ctx, tx, &d); err != nil {
			return err
		}
		d.State, d.Attempts, d.Changed = db.DeliverySending, d.Attempts+1, c.service.Stamp().At
		return tx.UpdateDelivery(ctx, d)
	})
	if err != nil {
		return d, err
	}
	outcomes, err := c.carry(ctx, &d)
	if err != nil {
		return d, err
	}
	return d, errors.Join(c.settle(context.WithoutCancel(ctx), &d, outcomes), ctx.Err())
}

// write changes a delivery, unless another process has taken it over since this one lost its lock.
func (c *Courier) write(ctx context.Context, d db.Delivery, change func(*db.Tx) error) error {
	return c.store.Write(ctx, func(tx *db.Tx) error {
		stored, err := tx.Delivery(ctx, d.ID)
		if err != nil {
			return err
		}
		if stored.Attempts != d.Attempts || stored.State != d.State {
			return fmt.Errorf("delivery %d was taken over by another process", d.ID)
		}
		return change(tx)
	})
}

// noteDeath logs the attempt of a process that died. Only that leaves a delivery sending with its lock free.
func (c *Courier) noteDeath(ctx context.Context, tx *db.Tx, d *db.Delivery) error {
	if d.State != db.DeliverySending {
		return nil
	}
	return tx.AddAttempt(ctx, *d, db.DeliveryAttempt{
		Stamp: c.service.Stamp(), Outcome: db.AttemptInterrupted, Reply: "its process ended before it recorded the result",
	})
}

// carry sends the parcel to each destination that is still owed it, and returns where every destination stands.
func (c *Courier) carry(ctx context.Context, d *db.Delivery) (outcomes []db.DeliveryAttempt, err error) {
	route, parcel, err := c.prepare(ctx, d)
	if err != nil {
		outcome, err := c.record(ctx, *d, "", "", err)
		return []db.DeliveryAttempt{outcome}, err
	}
	earlier, err := c.store.DeliveryAttempts(ctx, d.ID)
	if err != nil {
		return nil, err
	}
	trip := trip{route: route}
	defer trip.end()
	for _, destination := range route.destinations() {
		closed := slices.IndexFunc(earlier, func(a db.DeliveryAttempt) bool {
			return a.Destination == destination && a.Round == d.Round &&
				(a.Outcome == db.AttemptSent || a.Outcome == db.AttemptPermanent && a.Number > d.ResentAfter)
		})
		if closed >= 0 {
			outcomes = append(outcomes, earlier[closed])
			continue
		}
		reply, failure := trip.visit(ctx, func(s session) (string, error) { return s.send(parcel, destination) })
		// Nothing, not even a goodbye to the server, comes between its acceptance and this commit.
		outcome, err := c.record(ctx, *d, destination, reply, failure)
		if err != nil {
			return nil, err
		}
		outcomes = append(outcomes, outcome)
	}
	return outcomes, nil
}

func (c *Courier) prepare(ctx context.Context, d *db.Delivery) (route, *parcel, error) {
	r, err := c.recipient(d.Recipient)
	if err != nil {
		return nil, nil, err
	}
	if d.Parcel == 0 {
		if err := c.pack(ctx, d, r); err != nil {
			return nil, nil, err
		}
	}
	parcel, err := c.unpack(ctx, *d, r)
	return c.routeTo(r), parcel, err
}

// record logs what came of one destination, even if ctx has been cancelled.
func (c *Courier) record(ctx context.Context, d db.Delivery, destination, reply string, failure error) (db.DeliveryAttempt, error) {
	a := db.DeliveryAttempt{Stamp: c.service.Stamp(), Destination: destination, Outcome: db.AttemptSent, Reply: reply}
	level := slog.LevelWarn
	switch {
	case failure == nil:
		level = slog.LevelInfo
	case ctx.Err() != nil:
		a.Outcome, a.Reply = db.AttemptInterrupted, "stopped: "+context.Cause(ctx).Error()
	case isPermanent(failure):
		a.Outcome, a.Reply, level = db.AttemptPermanent, failure.Error(), slog.LevelError
	default:
		a.Outcome, a.Reply = db.AttemptTemporary, failure.Error()
	}
	a.Reply = singleLine(a.Reply)
	ctx = context.WithoutCancel(ctx)
	err := c.store.Write(ctx, func(tx *db.Tx) error { return tx.AddAttempt(ctx, d, a) })
	c.logger.Log(ctx, level, "delivery attempt", "delivery", d.ID, "subject", d.Subject, "recipient", d.Recipient,
		"attempt", d.Attempts, "destination", destination, "outcome", a.Outcome, "reply", a.Reply)
	return a, err
}

// settle ends an attempt: the delivery is sent, failed, or due again.
func (c *Courier) settle(ctx context.Context, d *db.Delivery, outcomes []db.DeliveryAttempt) error {
	had := func(outcome db.AttemptOutcome) bool {
		return slices.ContainsFunc(outcomes, func(a db.DeliveryAttempt) bool { return a.Outcome == outcome })
	}
	next := *d
	next.Changed, next.Reply = c.service.Stamp().At, summarise(outcomes)
	switch {
	case had(db.AttemptInterrupted):
		next.State = db.DeliveryQueued
	case had(db.AttemptTemporary):
		if next.Failures++; next.Failures >= c.config.Attempts {
			next.State = db.DeliveryFailed
		} else {
			next.State, next.Due = db.DeliveryRetrying, db.NewTime(next.Changed.Add(backOff(c.config.RetryAfter, next.Failures)))
		}
	case had(db.AttemptPermanent):
		next.State = db.DeliveryFailed
	default:
		next.State = db.DeliverySent
	}
	err := c.write(ctx, *d, func(tx *db.Tx) error {
		if err := tx.UpdateDelivery(ctx, next); err != nil {
			return err
		}
		return c.alertAbout(ctx, tx, next, had(db.AttemptPermanent))
	})
	if err == nil {
		*d = next
	}
	return err
}

// backOff returns the wait after so many failures in a row.
func backOff(first time.Duration, failures int) time.Duration {
	wait := first
	for ; failures > 1 && wait < longestWait; failures-- {
		wait = min(2*wait, longestWait)
	}
	return wait
}

// summarise returns the replies of the destinations that failed, or if none did, of them all.
func summarise(outcomes []db.DeliveryAttempt) string {
	var sent, unsent []string
	for _, a := range outcomes {
		if len(outcomes) > 1 {
			a.Reply = a.Destination + ": " + a.Reply
		}
		if a.Outcome == db.AttemptSent {
			sent = append(sent, a.Reply)
		} else {
			unsent = append(unsent, a.Reply)
		}
	}
	if len(unsent) > 0 {
		return strings.Join(unsent, "; ")
	}
	return strings.Join(sent, "; ")
}

// alertAbout tells the operators of a delivery that has failed or is in trouble: once for each, between resends.
func (c *Courier) alertAbout(ctx context.Context, tx *db.Tx, d db.Delivery, refused bool) error {
	var heading, advice string
	switch {
	case d.Kind == db.DeliveryOfAlert: // an alert about an alert would fare no better
		return nil
	case d.State == db.DeliveryFailed:
		heading = "Delivery failed"
		advice = fmt.Sprintf("It will not be tried again. Once the cause is put right, run:\n  monthend deliveries resend %d", d.ID)
	case d.State == db.DeliveryRetrying && (refused || d.Failures >= failuresBeforeAlert):
		heading = "Delivery delayed"
		advice = "The next attempt is at " + d.Due.Format("2006-01-02 15:04 UTC") + "."
	default:
		return nil
	}
	return c.QueueAlert(ctx, tx, Alert{
		Key: fmt.Sprintf("delivery %d %s after %d", d.ID, d.State, d.ResentAfter), Subject: heading + ": " + d.String(),
		Body: fmt.Sprintf("Attempt %d at delivery %d, %s, ended with:\n  %s\n\n%s\n\nFor every attempt, run:\n  monthend deliveries attempts %[2]d",
			d.Attempts, d.ID, d, d.Reply, advice),
	})
}
