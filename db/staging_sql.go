package db

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"
)

// The pieces from which a load's SQL is built. Only names from the catalogue go into it, never a user's text.
//
// Some joins are written as CROSS JOIN with a WHERE clause. PostgreSQL plans them like any other, and SQLite
// takes them as an order: walk the staged rows, and look each up in the stored table's key.

// joinColumns writes pattern once for each column, with the column's quoted name in place of $.
func joinColumns(columns []Column, pattern, separator string) string {
	parts := make([]string, len(columns))
	for i, c := range columns {
		parts[i] = strings.ReplaceAll(pattern, "$", `"`+c.Name+`"`)
	}
	return strings.Join(parts, separator)
}

func listColumns(columns []Column, pattern string) string { return joinColumns(columns, pattern, ", ") }

// moreColumns is listColumns for the end of a list that has begun: each item has a comma before it.
func moreColumns(columns []Column, pattern string) string {
	return joinColumns(columns, ", "+pattern, "")
}

func keyColumns(columns []Column) []Column {
	return slices.DeleteFunc(slices.Clone(columns), func(c Column) bool { return !c.Key })
}

// sameKey is the condition that the rows of two table aliases have one key.
func sameKey(kind *Kind, a, b string) string {
	return joinColumns(keyColumns(kind.Columns), a+".$ = "+b+".$", " AND ")
}

// sameValue is the condition that a column agrees in two table aliases; NULL if either does not state it.
// Canonical numbers of one value differ only in their trailing zeros.
func sameValue(c Column, a, b string) string {
	a, b = fmt.Sprintf(`%s."%s"`, a, c.Name), fmt.Sprintf(`%s."%s"`, b, c.Name)
	if !slices.Contains([]ColumnType{Number, NonNegative, Positive, Price}, c.Type) {
		return fmt.Sprintf("(%s = %s)", a, b)
	}
	const trimmed = `CASE WHEN %[1]s LIKE '%%.%%' THEN RTRIM(RTRIM(%[1]s, '0'), '.') ELSE %[1]s END`
	return fmt.Sprintf("(%s = %s OR %s = %s)", a, b, fmt.Sprintf(trimmed, a), fmt.Sprintf(trimmed, b))
}

// eachInto scans every row of a query into the same targets, and calls use after each.
func (r Reader) eachInto(ctx context.Context, query string, targets []any, use func(), args ...any) error {
	return r.each(ctx, func(rows *sqlx.Rows) error {
		if err := rows.Scan(targets...); err != nil {
			return err
		}
		use()
		return nil
	}, query, args...)
}

func newRow(cells int) *Row { return &Row{Cells: make([]sql.NullString, cells)} }

// targets returns the scan targets of a query that selects some leading columns and then the row's cells.
func (r *Row) targets(leading ...any) []any {
	for i := range r.Cells {
		leading = append(leading, &r.Cells[i])
	}
	return leading
}
