package db

import (
	"context"
	"fmt"
)

// AttemptOutcome is how an attempt at a delivery ended.
type AttemptOutcome string

// The outcomes.
const (
	AttemptSent        AttemptOutcome = "sent"
	AttemptTemporary   AttemptOutcome = "temporary failure"
	AttemptPermanent   AttemptOutcome = "permanent failure"
	AttemptInterrupted AttemptOutcome = "interrupted" // its process was stopped or died
)

// DeliveryAttempt is one try at one destination: a folder or an e-mail address.
type DeliveryAttempt struct {
	ID int64 `db:"id"`
	Stamp
	Delivery    int64          `db:"delivery"`
	Round       int            `db:"round"`
	Number      int            `db:"number"`
	Parcel      int64          `db:"parcel"`
	Destination string         `db:"destination"` // empty if it ended before it had one
	Outcome     AttemptOutcome `db:"outcome"`
	Reply       string         `db:"reply"`
}

// AddAttempt logs and audits an outcome of d's current attempt.
func (t *Tx) AddAttempt(ctx context.Context, d Delivery, a DeliveryAttempt) error {
	last, err := t.lastID(ctx, "delivery_attempts")
	if err != nil {
		return err
	}
	a.ID, a.Delivery, a.Round, a.Number, a.Parcel = last+1, d.ID, d.Round, d.Attempts, d.Parcel
	_, err = t.tx.NamedExecContext(ctx, `INSERT INTO delivery_attempts (id, at, actor, delivery, round, number, parcel, destination,
		outcome, reply) VALUES (:id, :at, :actor, :delivery, :round, :number, :parcel, :destination, :outcome, :reply)`, a)
	if err != nil {
		return err
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: a.Stamp, Action: ActionDeliver, Subject: d.auditSubject(), Digest: a.Digest(),
		Detail: fmt.Sprintf("%s, attempt %d: %s", d, a.Number, a.Outcome),
	})
	return err
}

// Digest hashes the attempt's fields, as one record.
func (a DeliveryAttempt) Digest() string {
	sum := newRecordHash()
	sum.record("attempt", whole(a.ID), a.At.Text(), a.Actor, whole(a.Delivery), whole(a.Round), whole(a.Number),
		whole(a.Parcel), a.Destination, string(a.Outcome), a.Reply)
	return sum.hex()
}

// DeliveryAttempts returns a delivery's attempts, oldest first.
func (r Reader) DeliveryAttempts(ctx context.Context, delivery int64) ([]DeliveryAttempt, error) {
	return all[DeliveryAttempt](ctx, r, `SELECT * FROM delivery_attempts WHERE delivery = ? ORDER BY id`, delivery)
}

// AttemptCount is the number of attempts, ever, that had an outcome.
type AttemptCount struct {
	Outcome AttemptOutcome `db:"outcome"`
	Count   int64          `db:"count"`
}

// AttemptCounts returns a count for each outcome that has occurred.
func (r Reader) AttemptCounts(ctx context.Context) ([]AttemptCount, error) {
	return all[AttemptCount](ctx, r, `SELECT outcome, COUNT(*) AS count FROM delivery_attempts GROUP BY outcome ORDER BY outcome`)
}
