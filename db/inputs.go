package db

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"github.com/jmoiron/sqlx"

	"monthend/calc/dates"
)

// The queries here give inputs as they were known at a batch: one Row for each key, in key order, with
// later versions laid over earlier ones. A Row's Source is that of its latest version.

// Inputs returns every row of a kind.
func (r Reader) Inputs(ctx context.Context, kind *Kind, batch int64) ([]Row, error) {
	return r.inputs(ctx, kind, batch, kind.Name+` t WHERE TRUE`)
}

// InputsOn returns the rows of a kind that are dated one day.
func (r Reader) InputsOn(ctx context.Context, kind *Kind, batch int64, day dates.Date) ([]Row, error) {
	return r.inputs(ctx, kind, batch, kind.Name+` t WHERE t.`+kind.Effective+` = ?`, Day{day})
}

// InputsOf returns one security's rows of a kind.
func (r Reader) InputsOf(ctx context.Context, kind *Kind, batch int64, id string) ([]Row, error) {
	return r.inputs(ctx, kind, batch, kind.Name+` t WHERE t.id = ?`, id)
}

// LatestPrices returns each named security's last price on or before a day, if it has one.
func (r Reader) LatestPrices(ctx context.Context, batch int64, ids []string, day dates.Date) ([]Row, error) {
	var rows []Row
	for chunk := range slices.Chunk(ids, maxListed) {
		from := `(VALUES (?)` + strings.Repeat(`, (?)`, len(chunk)-1) + `) wanted JOIN prices t ON t.id = wanted.column1
			WHERE t.date = (SELECT MAX(date) FROM prices WHERE id = wanted.column1 AND date <= ? AND batch <= ?)`
		found, err := r.inputs(ctx, Prices, batch, from, append(arguments(chunk), Day{day}, batch)...)
		if err != nil {
			return nil, err
		}
		rows = append(rows, found...)
	}
	return rows, nil
}

// maxListed is the most values that a query names one by one.
const maxListed = 400

func arguments(values []string) []any {
	args := make([]any, len(values))
	for i, value := range values {
		args[i] = value
	}
	return args
}

// inputs reads from a FROM clause that calls the kind's table t and ends in a condition.
func (r Reader) inputs(ctx context.Context, kind *Kind, batch int64, from string, args ...any) ([]Row, error) {
	var columns, order []string
	for _, c := range kind.Columns {
		columns = append(columns, `t."`+c.Name+`"`)
		if c.Key {
			order = append(order, `t."`+c.Name+`"`)
		}
	}
	query := fmt.Sprintf(`SELECT t.batch, t.file, t.line, %s FROM %s AND t.batch <= ? ORDER BY %s, t.batch`,
		strings.Join(columns, ", "), from, strings.Join(order, ", "))

	var rows []Row
	next := Row{Cells: make([]sql.NullString, len(columns))}
	targets := []any{&next.Batch, &next.File, &next.Line}
	for i := range next.Cells {
		targets = append(targets, &next.Cells[i])
	}
	err := r.each(ctx, func(found *sqlx.Rows) error {
		if err := found.Scan(targets...); err != nil {
			return err
		}
		if n := len(rows); n > 0 && kind.sameKey(rows[n-1], next) {
			rows[n-1].Overlay(next)
		} else {
			rows = append(rows, Row{next.Source, slices.Clone(next.Cells)})
		}
		return nil
	}, query, append(args, batch)...)
	if err != nil {
		return nil, fmt.Errorf("read %s: %w", kind.Name, err)
	}
	return rows, nil
}

func (k *Kind) sameKey(a, b Row) bool {
	for i, c := range k.Columns {
		if c.Key && a.Cells[i] != b.Cells[i] {
			return false
		}
	}
	return true
}

// Overlay replaces the row's source, and each cell that later states.
func (r *Row) Overlay(later Row) {
	r.Source = later.Source
	for i, cell := range later.Cells {
		if cell.Valid {
			r.Cells[i] = cell
		}
	}
}
