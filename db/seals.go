package db

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
)

// Seal is a kind of record that the audit log vouches for. Each record has one entry, and each entry one record.
type Seal struct {
	Actions []Action // of its entries
	// Optional is true if an export has only the records that its month needs.
	Optional bool
	records  func(Reader, context.Context) ([]Record, error)
}

// Record is stored rows, as their audit entry should describe them.
type Record struct {
	ID      int64
	Name    string // such as "batch 7"
	Subject string // of its entry; records may share one
	// Matches reports whether an entry with that subject vouches for the rows as they are now.
	Matches func(AuditEntry) bool
}

// Seals lists every kind of record that the log vouches for, causes before their effects.
func Seals() []Seal {
	return []Seal{
		{[]Action{ActionLoad}, true, Reader.batchRecords},
		{[]Action{ActionDefine}, false, numbered(definitionsNoun, `SELECT DISTINCT run FROM index_definitions`, Reader.definitionsDigest)},
		{[]Action{ActionRun}, true, numbered("run", `SELECT id FROM runs`, Reader.runDigest)},
		{[]Action{ActionPublish}, true, numbered("publication", `SELECT id FROM publications`, Reader.publicationDigest)},
		{[]Action{ActionPropose}, false, numbered("restatement", `SELECT id FROM restatements`, Reader.restatementDigest)},
		{[]Action{ActionApprove, ActionDecline}, false, Reader.decisionRecords},
		{[]Action{ActionQueue}, false, Reader.deliveryRecords},
		{[]Action{ActionPack}, false, Reader.parcelRecords},
		{[]Action{ActionDeliver}, false, Reader.attemptRecords},
	}
}

// Records reads every record of a kind, in order, and works out its digest again.
func (r Reader) Records(ctx context.Context, s Seal) ([]Record, error) { return s.records(r, ctx) }

// digested returns a record that is its entry's subject.
func digested(noun string, id int64, digest string) Record {
	name := noun + " " + whole(id)
	return Record{id, name, name, func(e AuditEntry) bool { return e.Digest == digest }}
}

// numbered digests, one at a time, the records whose numbers a query gives.
func numbered(noun, numbers string, digestOf func(Reader, context.Context, int64) (string, error)) func(Reader, context.Context) ([]Record, error) {
	return func(r Reader, ctx context.Context) ([]Record, error) {
		ids, err := all[int64](ctx, r, numbers+` ORDER BY 1`)
		if err != nil {
			return nil, err
		}
		records := make([]Record, len(ids))
		for i, id := range ids {
			digest, err := digestOf(r, ctx, id)
			if err != nil {
				return nil, fmt.Errorf("%s %d: %w", noun, id, err)
			}
			records[i] = digested(noun, id, digest)
		}
		return records, nil
	}
}

func (r Reader) batchRecords(ctx context.Context) ([]Record, error) {
	digests, err := r.batchDigests(ctx, math.MinInt64+1, math.MaxInt64)
	if err != nil {
		return nil, err
	}
	misjudged, err := r.misjudged(ctx)
	var records []Record
	for _, id := range slices.Sorted(maps.Keys(digests)) {
		record := digested("batch", id, digests[id])
		if misjudged[id] {
			record.Name, record.Matches = "the judgement in "+record.Name, func(AuditEntry) bool { return false }
		}
		records = append(records, record)
	}
	return records, err
}

func (r Reader) runDigest(ctx context.Context, id int64) (string, error) {
	run, err := r.Run(ctx, id)
	if err != nil {
		return "", err
	}
	return r.recomputedRunDigest(ctx, run)
}

func (r Reader) publicationDigest(ctx context.Context, id int64) (string, error) {
	p, err := r.Publication(ctx, id)
	if err != nil {
		return "", err
	}
	results, err := r.PublishedResults(ctx, id)
	if err != nil {
		return "", err
	}
	files, err := r.PublishedFiles(ctx, id)
	return p.Digest(results, files), err
}
