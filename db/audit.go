package db

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"strconv"
)

// Action is the kind of an audit entry.
type Action string

// The actions of the main job.
const (
	ActionLoad    Action = "load"
	ActionRun     Action = "run"
	ActionPublish Action = "publish"
)

// AuditEntry is one link of the audit log's hash chain.
type AuditEntry struct {
	ID int64 `db:"id"`
	Stamp
	Action  Action `db:"action"`
	Subject string `db:"subject"` // what was acted on, such as "batch 7"
	Detail  string `db:"detail"`  // for people to read
	// Digest is the SHA-256 of the rows that the action wrote, which ties them to the chain. It may be empty.
	Digest   string `db:"digest"`
	Previous string `db:"previous"` // the hash of the entry before; empty for the first
	Hash     string `db:"hash"`
}

// ComputeHash returns the SHA-256, in hex, of the entry's fields in this order: id, at, actor, action,
// subject, detail, digest, previous. Each is a netstring: its length in bytes, a colon, the bytes, a comma.
func (e AuditEntry) ComputeHash() string {
	var encoded []byte
	for _, field := range []string{
		strconv.FormatInt(e.ID, 10), e.At.Text(), e.Actor, string(e.Action), e.Subject, e.Detail, e.Digest, e.Previous,
	} {
		encoded = fmt.Appendf(encoded, "%d:%s,", len(field), field)
	}
	return Hash(encoded)
}

// Hash returns the SHA-256 of content, in hex.
func Hash(content []byte) string {
	sum := sha256.Sum256(content)
	return hex.EncodeToString(sum[:])
}

// Audit appends an entry to the log, and returns it with its number and hashes filled in.
func (t *Tx) Audit(ctx context.Context, e AuditEntry) (AuditEntry, error) {
	head, err := t.AuditHead(ctx)
	if err != nil {
		return e, err
	}
	return t.auditAfter(ctx, head, e)
}

func (t *Tx) auditAfter(ctx context.Context, head, e AuditEntry) (AuditEntry, error) {
	e.ID, e.Previous = head.ID+1, head.Hash
	e.Hash = e.ComputeHash()
	return e, t.exec(ctx, `INSERT INTO audit_log (id, at, actor, action, subject, detail, digest, previous, hash)
		VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, e.ID, e.At, e.Actor, e.Action, e.Subject, e.Detail, e.Digest, e.Previous, e.Hash)
}

// AuditHead returns the newest entry, or the zero entry if the log is empty.
func (r Reader) AuditHead(ctx context.Context) (AuditEntry, error) {
	head, err := one[AuditEntry](ctx, r, `SELECT * FROM audit_log ORDER BY id DESC LIMIT 1`)
	if errors.Is(err, ErrNotFound) {
		return AuditEntry{}, nil
	}
	return head, err
}
