package db

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/klauspost/compress/zstd"
)

// OpenScratch opens a SQLite file for Restore. It is for throwing away: it neither waits for the disk nor
// enforces foreign keys, since an export's rows may name publications and runs of other months.
func OpenScratch(ctx context.Context, path string) (*Store, error) {
	s, err := Open(ctx, path)
	if err != nil {
		return nil, err
	}
	s.pool.SetMaxOpenConns(1) // the settings below belong to a connection
	if _, err := s.pool.ExecContext(ctx, `PRAGMA foreign_keys = OFF; PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF`); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// Restore inserts the rows that next gives, in Dump's form, until it returns io.EOF. The table's name
// and columns must come from EvidenceTables. The rows need not be trusted.
func (t *Tx) Restore(ctx context.Context, table Table, next func() ([]sql.NullString, error)) error {
	rows, err := t.beginBulk(ctx, table.Name, table.columnNames()...)
	if err != nil {
		return err
	}
	values := make([]any, len(table.Columns))
	for ctx.Err() == nil {
		cells, err := next()
		if errors.Is(err, io.EOF) {
			return rows.finish(ctx)
		}
		if err != nil {
			return err
		}
		for i, c := range table.Columns {
			if values[i], err = c.restored(cells[i]); err != nil {
				return fmt.Errorf("column %s: %w", c.Name, err)
			}
		}
		if err := rows.add(ctx, values...); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// restored returns a cell as the driver takes it.
func (c TableColumn) restored(cell sql.NullString) (any, error) {
	switch {
	case !cell.Valid:
		return nil, nil
	case c.Table == "bond_marks" && c.Binary(), c.Table == "bond_returns" && c.Binary():
		content := []byte(cell.String)
		return content, checkExpansion(content)
	case c.compressedJSON():
		return compressor.EncodeAll([]byte(cell.String), nil), nil
	case c.Binary():
		return []byte(cell.String), nil
	case c.boolean():
		return strconv.ParseBool(cell.String)
	case c.Type == "bigint" || c.Type == "integer":
		return strconv.ParseInt(cell.String, 10, 64)
	}
	return cell.String, nil
}

// maxColumnarBytes is room for about two million bonds.
const maxColumnarBytes = 512 << 20

// checkExpansion refuses compressed bonds that would exhaust memory when they are read.
func checkExpansion(content []byte) error {
	expanded, err := zstd.NewReader(bytes.NewReader(content), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxColumnarBytes))
	if err != nil {
		return err
	}
	defer expanded.Close()
	size, err := io.Copy(io.Discard, io.LimitReader(expanded, maxColumnarBytes+1))
	if size > maxColumnarBytes {
		return fmt.Errorf("it expands to more than %d MiB", maxColumnarBytes>>20)
	}
	return err
}
