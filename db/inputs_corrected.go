package db

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"
)

// CorrectedKeys returns the first so many keys, in order, that a batch has and an earlier batch had too.
func (r Reader) CorrectedKeys(ctx context.Context, kind *Kind, batch int64, limit int) (keys []Key, err error) {
	columns := kind.KeyColumns()
	err = r.each(ctx, scanKeys(&keys, len(columns)), fmt.Sprintf(`SELECT %[1]s FROM %[2]s t WHERE batch = ?
		AND EXISTS (SELECT 1 FROM %[2]s earlier WHERE %[3]s AND earlier.batch < t.batch) ORDER BY %[1]s LIMIT ?`,
		listColumns(columns, "$"), kind.Name, sameKey(kind, "t", "earlier")), batch, limit)
	return keys, err
}

// scanKeys returns a function that appends each row, of so many key columns, to keys.
func scanKeys(keys *[]Key, columns int) func(*sqlx.Rows) error {
	cells, targets := make([]string, columns), make([]any, columns)
	for i := range cells {
		targets[i] = &cells[i]
	}
	return func(rows *sqlx.Rows) error {
		err := rows.Scan(targets...)
		*keys = append(*keys, NewKey(cells...))
		return err
	}
}
