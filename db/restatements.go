package db

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
)

// The actions of a restatement.
const (
	ActionPropose Action = "propose"
	ActionApprove Action = "approve"
	ActionDecline Action = "decline"
	ActionWarn    Action = "warn"
)

// Restatement is a proposal to restate, as it is stored.
type Restatement struct {
	ID int64 `db:"id"`
	Stamp
	Period  string `db:"period"` // the first that it recalculates
	Batch   int64  `db:"batch"`  // the last one that it read
	Program string `db:"program"`
	Reason  string `db:"reason"`
	Summary string `db:"summary"` // JSON
}

// Decision approves or declines a restatement.
type Decision struct {
	Restatement int64 `db:"restatement"`
	Stamp
	Approved   bool   `db:"approved"`
	Reason     string `db:"reason"`
	Opinions   string `db:"opinions"` // JSON
	AuditEntry int64  `db:"audit_entry"`
}

// RestatementSubject is the Subject of a restatement's audit entries.
func RestatementSubject(id int64) string { return fmt.Sprint("restatement ", id) }

// AddRestatement stores a proposal under the next number, which it gives to r. details is JSON.
func (t *Tx) AddRestatement(ctx context.Context, r *Restatement, details []byte) error {
	last, err := t.lastID(ctx, "restatements")
	if err != nil {
		return err
	}
	r.ID = last + 1
	err = t.exec(ctx, `INSERT INTO restatements (id, at, actor, period, batch, program, reason, summary, details)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`,
		r.ID, r.At, r.Actor, r.Period, r.Batch, r.Program, r.Reason, r.Summary, compressor.EncodeAll(details, nil))
	if err != nil {
		return err
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: r.Stamp, Action: ActionPropose, Subject: RestatementSubject(r.ID),
		Detail: fmt.Sprintf("from %s: %s", r.Period, r.Reason), Digest: r.Digest(details),
	})
	return err
}

// Digest hashes one record of netstrings: id, at, actor, period, batch, program, reason, summary, and the
// SHA-256 of the uncompressed details.
func (r Restatement) Digest(details []byte) string {
	return digestOf(whole(r.ID), r.At.Text(), r.Actor, r.Period, whole(r.Batch), r.Program, r.Reason, r.Summary, Hash(details))
}

func digestOf(fields ...string) string {
	sum := recordHash{Hash: sha256.New()}
	sum.record(fields...)
	return hex.EncodeToString(sum.Sum(nil))
}

const selectRestatements = `SELECT id, at, actor, period, batch, program, reason, summary FROM restatements`

// Restatement returns the proposal with a number.
func (r Reader) Restatement(ctx context.Context, id int64) (Restatement, error) {
	return one[Restatement](ctx, r, selectRestatements+` WHERE id = ?`, id)
}

// Restatements returns every proposal, oldest first.
func (r Reader) Restatements(ctx context.Context) ([]Restatement, error) {
	return all[Restatement](ctx, r, selectRestatements+` ORDER BY id`)
}

// RestatementDetails returns the JSON that a proposal was stored with.
func (r Reader) RestatementDetails(ctx context.Context, id int64) ([]byte, error) {
	content, err := one[[]byte](ctx, r, `SELECT details FROM restatements WHERE id = ?`, id)
	if err != nil {
		return nil, err
	}
	if content, err = decompressor.DecodeAll(content, nil); err != nil {
		return nil, fmt.Errorf("the stored details of restatement %d are damaged: %w", id, err)
	}
	return content, nil
}

// AddDecision stores a decision and its audit entry, whose number it gives to d.
func (t *Tx) AddDecision(ctx context.Context, d *Decision) error {
	entry := AuditEntry{Stamp: d.Stamp, Action: ActionDecline, Subject: RestatementSubject(d.Restatement), Detail: d.Reason, Digest: d.Digest()}
	if d.Approved {
		entry.Action = ActionApprove
	}
	entry, err := t.Audit(ctx, entry)
	if err != nil {
		return err
	}
	d.AuditEntry = entry.ID
	return t.exec(ctx, `INSERT INTO restatement_decisions (restatement, at, actor, approved, reason, opinions, audit_entry)
		VALUES (?, ?, ?, ?, ?, ?, ?)`, d.Restatement, d.At, d.Actor, d.Approved, d.Reason, d.Opinions, d.AuditEntry)
}

// Digest hashes one record of netstrings: restatement, at, actor, approved (true or false), reason, opinions.
func (d Decision) Digest() string {
	return digestOf(whole(d.Restatement), d.At.Text(), d.Actor, strconv.FormatBool(d.Approved), d.Reason, d.Opinions)
}

// Decisions returns every decision, in the order they were made.
func (r Reader) Decisions(ctx context.Context) ([]Decision, error) {
	return all[Decision](ctx, r, `SELECT * FROM restatement_decisions ORDER BY audit_entry`)
}

// DecisionsThrough returns the decisions that had been made when the audit log's head had a hash, in order.
func (r Reader) DecisionsThrough(ctx context.Context, auditHead string) ([]Decision, error) {
	return all[Decision](ctx, r, `SELECT * FROM restatement_decisions
		WHERE audit_entry <= (SELECT MAX(id) FROM audit_log WHERE hash = ?) ORDER BY audit_entry`, auditHead)
}

// ErrorWarnings returns the audit entries of the warnings that were given about a restatement, in order.
func (r Reader) ErrorWarnings(ctx context.Context, restatement int64) ([]AuditEntry, error) {
	return all[AuditEntry](ctx, r, `SELECT * FROM audit_log WHERE action = ? AND subject = ? ORDER BY id`,
		ActionWarn, RestatementSubject(restatement))
}
