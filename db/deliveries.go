package db

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The audited steps of a delivery.
const (
	ActionQueue   Action = "queue"
	ActionPack    Action = "pack"
	ActionDeliver Action = "deliver"
	ActionResend  Action = "resend"
)

// DeliveryKind is what a delivery carries.
type DeliveryKind string

// The kinds of delivery.
const (
	DeliveryOfPublication DeliveryKind = "publication"
	DeliveryOfWarning     DeliveryKind = "warning" // of a known error in a publication
	DeliveryOfAlert       DeliveryKind = "alert"   // to the operators
)

// DeliveryState is how far a delivery has got.
type DeliveryState string

// The states. A delivery goes from queued to sending, and from there to one of the others; a retrying one
// goes back to sending, and a resend queues any of them again.
const (
	DeliveryQueued   DeliveryState = "queued"
	DeliverySending  DeliveryState = "sending"
	DeliveryRetrying DeliveryState = "retrying"
	DeliverySent     DeliveryState = "sent"
	DeliveryFailed   DeliveryState = "failed"
)

// DeliveryStates returns every state.
func DeliveryStates() []DeliveryState {
	return []DeliveryState{DeliveryQueued, DeliverySending, DeliveryRetrying, DeliverySent, DeliveryFailed}
}

// Finished reports whether nothing more happens without a resend.
func (s DeliveryState) Finished() bool { return s == DeliverySent || s == DeliveryFailed }

// Delivery is one thing for one recipient. Kind, Publication, Recipient and Key together are unique.
type Delivery struct {
	ID int64 `db:"id"`
	Stamp
	Kind        DeliveryKind `db:"kind"`
	Publication int64        `db:"publication"` // 0 for an alert
	Recipient   string       `db:"recipient"`
	Key         string       `db:"key"`
	Subject     string       `db:"subject"` // what it is, in a few words
	Detail      string       `db:"detail"`  // the content of an alert or a warning
	Token       string       `db:"token"`   // random; part of its Message-IDs and temporary file names

	State       DeliveryState `db:"state"`
	Parcel      int64         `db:"parcel"`       // 0 until it is packed
	Round       int           `db:"round"`        // 1, and one more for each resend that starts afresh
	Attempts    int           `db:"attempts"`     // begun, in all rounds
	ResentAfter int           `db:"resent_after"` // the attempts before the last resend
	Failures    int           `db:"failures"`     // since then
	Due         Time          `db:"due"`          // of the next attempt
	Changed     Time          `db:"changed"`      // for a sent delivery, when it was sent
	Reply       string        `db:"reply"`        // to the last attempt
}

func (d Delivery) String() string { return d.Subject + " to " + d.Recipient }

func (d Delivery) auditSubject() string { return fmt.Sprintf("delivery %d", d.ID) }

// AddDelivery queues a delivery under the next number, which it gives to d. It reports false, and adds
// nothing, if there is one with the same key.
func (t *Tx) AddDelivery(ctx context.Context, d *Delivery) (bool, error) {
	_, err := one[int64](ctx, t.Reader, `SELECT id FROM deliveries WHERE kind = ? AND publication = ? AND recipient = ? AND key = ?`,
		d.Kind, d.Publication, d.Recipient, d.Key)
	if !errors.Is(err, ErrNotFound) {
		return false, err
	}
	last, err := t.lastID(ctx, "deliveries")
	if err != nil {
		return false, err
	}
	d.ID, d.State, d.Round, d.Due, d.Changed = last+1, DeliveryQueued, 1, d.At, d.At
	_, err = t.tx.NamedExecContext(ctx, `INSERT INTO deliveries (id, at, actor, kind, publication, recipient, key, subject,
		detail, token, state, parcel, round, attempts, resent_after, failures, due, changed, reply) VALUES (:id, :at, :actor, :kind, :publication,
		:recipient, :key, :subject, :detail, :token, :state, :parcel, :round, :attempts, :resent_after, :failures,
		:due, :changed, :reply)`, d)
	if err != nil {
		return false, err
	}
	_, err = t.Audit(ctx, AuditEntry{Stamp: d.Stamp, Action: ActionQueue, Subject: d.auditSubject(), Detail: d.String()})
	return err == nil, err
}

// UpdateDelivery stores a delivery's progress.
func (t *Tx) UpdateDelivery(ctx context.Context, d Delivery) error {
	_, err := t.tx.NamedExecContext(ctx, `UPDATE deliveries SET state = :state, parcel = :parcel, round = :round,
		attempts = :attempts, resent_after = :resent_after, failures = :failures, due = :due, changed = :changed, reply = :reply
		WHERE id = :id`, d)
	return err
}

// RequeueDelivery makes a delivery due now, with a full allowance of failures.
func (t *Tx) RequeueDelivery(ctx context.Context, d *Delivery, stamp Stamp) error {
	d.State, d.ResentAfter, d.Failures, d.Due, d.Changed, d.Reply = DeliveryQueued, d.Attempts, 0, stamp.At, stamp.At, ""
	if err := t.UpdateDelivery(ctx, *d); err != nil {
		return err
	}
	_, err := t.Audit(ctx, AuditEntry{Stamp: stamp, Action: ActionResend, Subject: d.auditSubject(), Detail: d.String()})
	return err
}

// Delivery returns the delivery with a number.
func (r Reader) Delivery(ctx context.Context, id int64) (Delivery, error) {
	return one[Delivery](ctx, r, `SELECT * FROM deliveries WHERE id = ?`, id)
}

// DeliveryQuery selects deliveries. A zero field selects all.
type DeliveryQuery struct {
	Publication int64
	Recipient   string
	States      []DeliveryState
	Newest      int // only so many of the newest
}

// Deliveries returns the selected deliveries, oldest first.
func (r Reader) Deliveries(ctx context.Context, q DeliveryQuery) ([]Delivery, error) {
	query := `SELECT * FROM deliveries WHERE TRUE`
	var args []any
	if q.Publication != 0 {
		query, args = query+` AND publication = ?`, append(args, q.Publication)
	}
	if q.Recipient != "" {
		query, args = query+` AND recipient = ?`, append(args, q.Recipient)
	}
	if len(q.States) > 0 {
		query += ` AND state IN (?` + strings.Repeat(", ?", len(q.States)-1) + `)`
		for _, state := range q.States {
			args = append(args, state)
		}
	}
	query += ` ORDER BY id DESC`
	if q.Newest > 0 {
		query, args = query+` LIMIT ?`, append(args, q.Newest)
	}
	deliveries, err := all[Delivery](ctx, r, query, args...)
	slices.Reverse(deliveries)
	return deliveries, err
}

// DeliveryCount is the number of deliveries in a state.
type DeliveryCount struct {
	State  DeliveryState `db:"state"`
	Count  int64         `db:"count"`
	Oldest Time          `db:"oldest"` // when the first of them was queued
}

// DeliveryCounts returns a count for each state that has deliveries.
func (r Reader) DeliveryCounts(ctx context.Context) ([]DeliveryCount, error) {
	return all[DeliveryCount](ctx, r, `SELECT state, COUNT(*) AS count, MIN(at) AS oldest FROM deliveries GROUP BY state ORDER BY state`)
}

// RecipientsSoFar returns those for whom p, or an earlier version of it, was queued.
func (r Reader) RecipientsSoFar(ctx context.Context, p Publication) ([]string, error) {
	return all[string](ctx, r, `SELECT DISTINCT recipient FROM deliveries d JOIN publications p ON p.id = d.publication
		WHERE d.kind = ? AND p.name = ? AND p.period = ? AND p.id <= ? AND (p.status = ?) = ? ORDER BY recipient`,
		DeliveryOfPublication, p.Name, p.Period, p.ID, flashStatus, p.Status == flashStatus)
}

// DeliveryAhead returns an earlier, unfinished delivery to d's recipient about the same publication and
// period, or ErrNotFound.
func (r Reader) DeliveryAhead(ctx context.Context, d Delivery) (Delivery, error) {
	return one[Delivery](ctx, r, `SELECT d.* FROM deliveries d JOIN publications p ON p.id = d.publication
		JOIN publications own ON own.name = p.name AND own.period = p.period
		WHERE own.id = ? AND d.recipient = ? AND d.id < ? AND d.state IN (?, ?, ?) ORDER BY d.id LIMIT 1`,
		d.Publication, d.Recipient, d.ID, DeliveryQueued, DeliverySending, DeliveryRetrying)
}
