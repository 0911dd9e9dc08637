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
	batch, err := one[Batch](ctx, r, `SELECT * FROM batches WHERE id = ?`, id)
	if err != nil {
		return "", fmt.Errorf("batch %d: %w", id, err)
	}
	files, err := all[BatchFile](ctx, r, `SELECT * FROM batch_files WHERE batch = ? ORDER BY file`, id)
	if err != nil {
		return "", err
	}
	sources := map[*Kind]rowSource{}
	for _, kind := range Kinds() {
		sources[kind] = rowSource{fmt.Sprintf("%s WHERE batch = %d", kind.Name, id), kind.Columns}
	}
	return r.digestBatch(ctx, batch, files, sources)
}

// rowSource is the FROM clause that gives a batch's rows of one kind, and the columns that they may state.
type rowSource struct {
	from    string
	columns []Column
}

func (r Reader) digestBatch(ctx context.Context, b Batch, files []BatchFile, sources map[*Kind]rowSource) (string, error) {
	sum := recordHash{Hash: sha256.New()}
	sum.record("batch", whole(b.ID), b.At.Text(), b.Actor, b.Reason, b.Earliest.String())
	for _, f := range files {
		sum.record("file", whole(f.File), f.Name, f.SHA256, whole(f.Bytes), f.Kinds, whole(f.Added), whole(f.Corrected), whole(f.Unchanged))
	}
	var fields []string
	for _, kind := range slices.SortedFunc(maps.Keys(sources), func(a, b *Kind) int { return strings.Compare(a.Name, b.Name) }) {
		columns := slices.SortedFunc(slices.Values(sources[kind].columns), func(a, b Column) int { return strings.Compare(a.Name, b.Name) })
		query := fmt.Sprintf(`SELECT file, line, %s FROM %s ORDER BY file, line, %s`,
			listColumns(columns, "$"), sources[kind].from, listColumns(keyColumns(columns), "$"))
		row := newRow(len(columns))
		err := r.eachInto(ctx, query, row.targets(&row.File, &row.Line), func() {
			fields = append(fields[:0], kind.Name, whole(row.File), whole(row.Line))
			for i, cell := range row.Cells {
				if cell.Valid {
					fields = append(fields, columns[i].Name, cell.String)
				}
			}
			sum.record(fields...)
		})
		if err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(sum.Sum(nil)), nil
}

type recordHash struct {
	hash.Hash
	buffer []byte
}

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
