package delivery

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"monthend/db"
	"monthend/internal/jobs"
)

// parallel is how many recipients one process sends to at once.
const parallel = 10

// job is the River job that sees a delivery through. The delivery's row says when it is due.
type job struct {
	Delivery int64 `json:"delivery"`
}

func (job) Kind() string { return "delivery" }

// RegisterWorkers has the courier's queue send deliveries while it runs.
func (c *Courier) RegisterWorkers() {
	jobs.Register(c.queue, parallel, func(ctx context.Context, j job) error {
		d, err := c.store.Delivery(ctx, j.Delivery)
		if now := c.service.Now(); err == nil && isDue(d, now) {
			err = c.store.Exclusively(ctx, lockOf(d.Recipient), func(ctx context.Context) (err error) {
				if err := c.attemptEarlier(ctx, d, now); err != nil {
					return err
				}
				d, err = c.attempt(ctx, d.ID, now)
				return err
			})
		}
		switch {
		case err != nil && !errors.Is(err, db.ErrLocked):
			return err
		case d.State.Finished():
			return nil
		}
		return c.queue.Snooze(d.Due.Time)
	})
}

// attemptEarlier tries what was queued for d's recipient before d and is still untried. Jobs win the lock in any
// order, but a recipient should get January before February.
func (c *Courier) attemptEarlier(ctx context.Context, d db.Delivery, by time.Time) error {
	queued, err := c.store.Deliveries(ctx, db.DeliveryQuery{Recipient: d.Recipient, States: []db.DeliveryState{db.DeliveryQueued}})
	for _, earlier := range queued {
		if earlier.ID < d.ID {
			if _, err := c.attempt(ctx, earlier.ID, by); err != nil {
				return err
			}
		}
	}
	return err
}

// lockOf names the lock that is held while anything is sent to a recipient.
func lockOf(recipient string) string { return "recipient " + recipient }

func isDue(d db.Delivery, by time.Time) bool { return !d.State.Finished() && !d.Due.After(by) }

// ErrUndelivered is wrapped by the error of a SendDue or SendWaiting that left something unsent.
var ErrUndelivered = errors.New("not sent")

// SendDue makes one attempt at each delivery that is due, and at the alerts that their failures raise.
// It returns them as they then stand, with an error if any was not sent.
func (c *Courier) SendDue(ctx context.Context) ([]db.Delivery, error) { return c.send(ctx, 0) }

// SendWaiting is SendDue, but does not wait for the time of a retry.
func (c *Courier) SendWaiting(ctx context.Context) ([]db.Delivery, error) {
	return c.send(ctx, max(longestWait, c.config.RetryAfter))
}

func (c *Courier) send(ctx context.Context, early time.Duration) (tried []db.Delivery, err error) {
	seen := map[int64]bool{}
	for {
		open, err := c.store.Deliveries(ctx, db.DeliveryQuery{States: slices.DeleteFunc(db.DeliveryStates(), db.DeliveryState.Finished)})
		if err != nil {
			return tried, err
		}
		by := c.service.Now().Add(early)
		due := slices.DeleteFunc(open, func(d db.Delivery) bool { return seen[d.ID] || !isDue(d, by) })
		if len(due) == 0 {
			break
		}
		err = c.attemptAll(ctx, due, by)
		if tried = append(tried, due...); err != nil {
			return tried, err
		}
		for _, d := range due {
			seen[d.ID] = true
		}
	}
	if unsent := slices.DeleteFunc(slices.Clone(tried), func(d db.Delivery) bool { return d.State == db.DeliverySent }); len(unsent) > 0 {
		return tried, fmt.Errorf("%w: %d of %d", ErrUndelivered, len(unsent), len(tried))
	}
	return tried, nil
}

// attemptAll tries each recipient's deliveries in order, several recipients at once, and updates the list.
func (c *Courier) attemptAll(ctx context.Context, due []db.Delivery, by time.Time) error {
	byRecipient := map[string][]*db.Delivery{}
	for i, d := range due {
		byRecipient[d.Recipient] = append(byRecipient[d.Recipient], &due[i])
	}
	var group errgroup.Group
	group.SetLimit(parallel)
	for recipient, own := range byRecipient {
		group.Go(func() error {
			return c.store.Await(ctx, lockOf(recipient), func(ctx context.Context) error {
				for _, d := range own {
					after, err := c.attempt(ctx, d.ID, by)
					if err != nil {
						return err
					}
					*d = after
				}
				return nil
			})
		})
	}
	return group.Wait()
}

// Resend makes a delivery due again. One that was sent goes again to every address; any other goes to those
// that lack it. With repack, it is made anew from the recipient's present settings and goes to every address.
func (c *Courier) Resend(ctx context.Context, id int64, repack bool, stamp db.Stamp) (db.Delivery, error) {
	d, err := c.store.Delivery(ctx, id)
	if errors.Is(err, db.ErrNotFound) {
		return d, fmt.Errorf("delivery %d: %w", id, err)
	} else if err != nil {
		return d, err
	}
	err = c.store.Await(ctx, lockOf(d.Recipient), func(ctx context.Context) error {
		return c.store.Write(ctx, func(tx *db.Tx) (err error) {
			if d, err = tx.Delivery(ctx, id); err != nil {
				return err
			}
			if err := c.noteDeath(ctx, tx, &d); err != nil {
				return err
			}
			if repack {
				d.Parcel = 0
			}
			if repack || d.State == db.DeliverySent {
				d.Round++
			}
			if err := tx.RequeueDelivery(ctx, &d, stamp); err != nil {
				return err
			}
			return c.queue.Insert(ctx, tx, job{d.ID})
		})
	})
	return d, err
}
