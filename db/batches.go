package db

import (
	"context"
	"fmt"

	"monthend/calc/dates"
)

// Batch is one load that changed something.
type Batch struct {
	ID int64 `db:"id"`
	Stamp
	Reason string `db:"reason"`
	// Earliest is the first date whose figures the batch could move. It is zero if any could move, and
	// 9999-12-31 if none could, as when the batch has only the terms of securities with no price.
	Earliest Day `db:"earliest"`
}

// never is the Earliest of a batch that can move no figure.
var never = dates.MustParse("9999-12-31")

// BatchFile is one of a batch's files.
type BatchFile struct {
	Batch  int64  `db:"batch"`
	File   int    `db:"file"` // from 1
	Name   string `db:"name"`
	SHA256 string `db:"sha256"` // of the file's bytes, in hex
	Bytes  int64  `db:"bytes"`
	Kinds  string `db:"kinds"` // the names of the kinds that it holds, separated by spaces
	Counts
}

// Counts divides a file's rows by what they did.
type Counts struct {
	Added     int64 `db:"added"`     // the key was new
	Corrected int64 `db:"corrected"` // the key was stored, with another value
	Unchanged int64 `db:"unchanged"` // said already, by the store or by an earlier row of the load
}

// Plus returns the sum of two counts.
func (c Counts) Plus(other Counts) Counts {
	return Counts{c.Added + other.Added, c.Corrected + other.Corrected, c.Unchanged + other.Unchanged}
}

// LastBatch returns the number of the newest batch, or 0 if nothing has been loaded.
func (r Reader) LastBatch(ctx context.Context) (int64, error) { return r.lastID(ctx, "batches") }

// Batches returns the batches numbered above after and up to through, in order.
func (r Reader) Batches(ctx context.Context, after, through int64) ([]Batch, error) {
	return all[Batch](ctx, r, `SELECT * FROM batches WHERE id > ? AND id <= ? ORDER BY id`, after, through)
}

// BatchFiles returns the files of every batch up to through, in order.
func (r Reader) BatchFiles(ctx context.Context, through int64) ([]BatchFile, error) {
	return all[BatchFile](ctx, r, `SELECT * FROM batch_files WHERE batch <= ? ORDER BY batch, file`, through)
}

// addBatch records a batch and its files, with the audit entry that vouches for them.
func (t *Tx) addBatch(ctx context.Context, b Batch, files []BatchFile, digest string) error {
	err := t.exec(ctx, `INSERT INTO batches (id, at, actor, reason, earliest) VALUES (?, ?, ?, ?, ?)`,
		b.ID, b.At, b.Actor, b.Reason, b.Earliest)
	if err != nil {
		return err
	}
	var total Counts
	for _, f := range files {
		total = total.Plus(f.Counts)
		err := t.exec(ctx, `INSERT INTO batch_files (batch, file, name, sha256, bytes, kinds, added, corrected, unchanged)
			VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)`, b.ID, f.File, f.Name, f.SHA256, f.Bytes, f.Kinds, f.Added, f.Corrected, f.Unchanged)
		if err != nil {
			return err
		}
	}
	detail := fmt.Sprintf("%d added, %d corrected, %d unchanged", total.Added, total.Corrected, total.Unchanged)
	if b.Reason != "" {
		detail += ": " + b.Reason
	}
	_, err = t.Audit(ctx, AuditEntry{
		Stamp: b.Stamp, Action: ActionLoad, Subject: fmt.Sprintf("batch %d", b.ID), Detail: detail, Digest: digest,
	})
	return err
}
