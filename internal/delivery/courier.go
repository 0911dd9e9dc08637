// Package delivery sends publications, warnings and alerts by SFTP, by e-mail and to local folders.
//
// A delivery is a row, queued in the transaction that causes it. Its first attempt packs a parcel: the files
// and the letter that its recipient may see. Every later attempt sends that parcel.
package delivery

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/jobs"
	"monthend/internal/production"
)

// Operators stands for the recipient of alerts. No configured recipient can have this id.
const Operators = "(operators)"

// Courier queues and sends a workspace's deliveries. It is safe for concurrent use.
type Courier struct {
	service *production.Service
	store   *db.Store
	config  *config.Delivery
	queue   *jobs.Queue
	logger  *slog.Logger
}

var _ production.Outbox = (*Courier)(nil)

// New returns a courier that uses the service's store, configuration, clock and actor. The caller makes it
// the service's Outbox. A nil logger discards.
func New(service *production.Service, queue *jobs.Queue, logger *slog.Logger) *Courier {
	return &Courier{service, service.Store, &service.Config.Delivery, queue, cmp.Or(logger, slog.New(slog.DiscardHandler))}
}

// recipient returns the configured recipient with an id.
func (c *Courier) recipient(id string) (*config.Recipient, error) {
	if id == Operators && len(c.config.Operators) > 0 {
		return &config.Recipient{ID: Operators, Email: c.config.Operators}, nil
	}
	if r := c.config.Recipients[id]; r != nil {
		return r, nil
	}
	return nil, permanent(fmt.Errorf("%s has no recipient %q", c.service.Config.Path, id))
}

// add queues a delivery and its job, unless it has been queued before.
func (c *Courier) add(ctx context.Context, tx *db.Tx, d db.Delivery) error {
	d.Token = strings.ToLower(rand.Text())
	if added, err := tx.AddDelivery(ctx, &d); !added {
		return err
	}
	return c.queue.Insert(ctx, tx, job{d.ID})
}
