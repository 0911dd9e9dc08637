package db

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"hash"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// BatchDigest recomputes, from what is stored, the Digest of a batch's audit entry. It reads every input table.
//
// The digest is the SHA-256, in hex, of these records. A record is its fields as netstrings (the length in
// bytes, a colon, the bytes, a comma), then a line feed. Whole numbers are decimal.
//
//	"batch", id, at, actor, reason, earliest
//	"file", file, name, sha256, bytes, kinds, added, corrected, unchanged    for each file, by number
//	kind, file, line, then the name and text of each stated cell, by name    for each row
//
// Rows are in the order of their kind's name, file, line and key cells; text sorts by bytes. Cells that were
// not stated are left out, so a new column or kind leaves earlier digests as they are.
func (r Reader) BatchDigest(ctx context.Context, id int64) (string, error) {
	digests, err := r.batchDigests(ctx, id-1, id)
	if err == nil && len(digests) == 0 {
		err = fmt.Errorf("batch %d: %w", id, ErrNotFound)
	}
	return digests[id], err
}

// batchDigests recomputes the digests of the batches above after and up to through, in one pass over each table.
func (r Reader) batchDigests(ctx context.Context, after, through int64) (map[int64]string, error) {
	batches, err := r.Batches(ctx, after, through)
	if err != nil {
		return nil, err
	}
	files, err := r.BatchFiles(ctx, through)
	if err != nil {
		return nil, err
	}
	sources := map[*Kind]rowSource{}
	for _, kind := range Kinds() {
		sources[kind] = rowSource{fmt.Sprintf("%s WHERE batch > %d AND batch <= %d", kind.Name, after, through), kind.Columns}
	}
	return r.digestBatches(ctx, batches, files, sources, "batch")
}

// rowSource is the FROM clause that gives a batch's rows of one kind, and the columns that they may state.
type rowSource struct {
	from    string
	columns []Column
}

// digestBatch hashes a batch whose rows are still staged.
func (r Reader) digestBatch(ctx context.Context, b Batch, files []BatchFile, sources map[*Kind]rowSource) (string, error) {
	files = slices.Clone(files)
	for i := range files {
		files[i].Batch = b.ID
	}
	digests, err := r.digestBatches(ctx, []Batch{b}, files, sources, whole(b.ID))
	return digests[b.ID], err
}

// digestBatches hashes several batches at once. batchOfRow is the SQL for a row's batch.
func (r Reader) digestBatches(ctx context.Context, batches []Batch, files []BatchFile, sources map[*Kind]rowSource, batchOfRow string) (map[int64]string, error) {
	sums := map[int64]*recordHash{}
	for _, b := range batches {
		sums[b.ID] = newRecordHash()
		sums[b.ID].record("batch", whole(b.ID), b.At.Text(), b.Actor, b.Reason, b.Earliest.String())
	}
	for _, f := range files {
		if sum := sums[f.Batch]; sum != nil {
			sum.record("file", whole(f.File), f.Name, f.SHA256, whole(f.Bytes), f.Kinds, whole(f.Added), whole(f.Corrected), whole(f.Unchanged))
		}
	}
	var fields []string
	for _, kind := range slices.SortedFunc(maps.Keys(sources), func(a, b *Kind) int { return strings.Compare(a.Name, b.Name) }) {
		columns := slices.SortedFunc(slices.Values(sources[kind].columns), func(a, b Column) int { return strings.Compare(a.Name, b.Name) })
		query := fmt.Sprintf(`SELECT %s, file, line, %s FROM %s ORDER BY file, line, %s`,
			batchOfRow, listColumns(columns, "$"), sources[kind].from, listColumns(keyColumns(columns), "$"))
		row := newRow(len(columns))
		err := r.eachInto(ctx, query, row.targets(&row.Batch, &row.File, &row.Line), func() {
			fields = append(fields[:0], kind.Name, whole(row.File), whole(row.Line))
			for i, cell := range row.Cells {
				if cell.Valid {
					fields = append(fields, columns[i].Name, cell.String)
				}
			}
			if sum := sums[row.Batch]; sum != nil {
				sum.record(fields...)
			}
		})
		if err != nil {
			return nil, fmt.Errorf("read %s: %w", kind.Name, err)
		}
	}
	digests := make(map[int64]string, len(sums))
	for id, sum := range sums {
		digests[id] = sum.hex()
	}
	return digests, nil
}

// recordHash is the SHA-256 of records: each is its fields as netstrings, then a line feed.
type recordHash struct {
	hash.Hash
	buffer []byte
}

func newRecordHash() *recordHash { return &recordHash{Hash: sha256.New()} }

func (h *recordHash) hex() string { return hex.EncodeToString(h.Sum(nil)) }

func (h *recordHash) record(fields ...string) {
	encoded := h.buffer[:0]
	for _, field := range fields {
		encoded = append(strconv.AppendInt(encoded, int64(len(field)), 10), ':')
		encoded = append(append(encoded, field...), ',')
	}
	h.buffer = append(encoded, '\n')
	_, _ = h.Write(h.buffer) // a hash never fails
}

func whole[N int | int64](n N) string { return strconv.FormatInt(int64(n), 10) }
