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
// later versions laid over earlier ones and judgements applied. A Row's Source is that of its latest version.

// Inputs returns every row of a kind.
func (r Reader) Inputs(ctx context.Context, kind *Kind, batch int64) ([]Row, error) {
	l, err := r.lensFor(ctx, kind, batch)
	if err != nil {
		return nil, err
	}
	rows, err := r.loaded(ctx, l, batch, kind.Name+` t WHERE TRUE`)
	return l.withOverrides(rows, func(Row) bool { return true }), err
}

// EachInputSince visits at least the rows of a dated kind that count from a day on: those dated then or later, and
// the last earlier one of each history. With no day it visits them all. visit must not keep a row's Cells, nor
// make a query.
func (r Reader) EachInputSince(ctx context.Context, kind *Kind, batch int64, day dates.Date, visit func(Row) error) error {
	l, err := r.lensFor(ctx, kind, batch)
	if err != nil {
		return err
	}
	if len(l.rows) > 0 { // the last earlier row may be one that does not count
		rows, err := r.Inputs(ctx, kind, batch)
		return visitAll(rows, err, visit)
	}
	if day.IsZero() {
		return r.eachLoaded(ctx, l, batch, visit, kind.Name+` t WHERE TRUE`)
	}
	subject := listColumns(slices.DeleteFunc(kind.KeyColumns(), func(c Column) bool { return c.Name == kind.Effective }), "$")
	return r.eachLoaded(ctx, l, batch, visit, fmt.Sprintf(`(SELECT * FROM %[1]s WHERE %[3]s >= ? UNION ALL SELECT * FROM %[1]s
		WHERE (%[2]s, %[3]s) IN (SELECT %[2]s, MAX(%[3]s) FROM %[1]s WHERE %[3]s < ? AND batch <= ? GROUP BY %[2]s)) t WHERE TRUE`,
		kind.Name, subject, kind.Effective), Day{day}, Day{day}, batch)
}

// EachInputOn visits the rows that InputsOn returns, on the terms of EachInputSince.
func (r Reader) EachInputOn(ctx context.Context, kind *Kind, batch int64, day dates.Date, visit func(Row) error) error {
	l, err := r.lensFor(ctx, kind, batch)
	if err != nil {
		return err
	}
	if len(l.rows) > 0 {
		rows, err := r.judgedWhere(ctx, l, batch, kind.Effective, day.String())
		return visitAll(rows, err, visit)
	}
	return r.eachLoaded(ctx, l, batch, visit, kind.Name+` t WHERE t.`+kind.Effective+` = ?`, Day{day})
}

func visitAll(rows []Row, err error, visit func(Row) error) error {
	for i := 0; i < len(rows) && err == nil; i++ {
		err = visit(rows[i])
	}
	return err
}

// InputsOn returns the rows of a kind that are dated one day.
func (r Reader) InputsOn(ctx context.Context, kind *Kind, batch int64, day dates.Date) ([]Row, error) {
	return r.inputsWhere(ctx, kind, batch, kind.Effective, day.String())
}

// InputsOf returns one security's rows of a kind.
func (r Reader) InputsOf(ctx context.Context, kind *Kind, batch int64, id string) ([]Row, error) {
	return r.inputsWhere(ctx, kind, batch, "id", id)
}

func (r Reader) inputsWhere(ctx context.Context, kind *Kind, batch int64, column, text string) ([]Row, error) {
	l, err := r.lensFor(ctx, kind, batch)
	if err != nil {
		return nil, err
	}
	return r.judgedWhere(ctx, l, batch, column, text)
}

func (r Reader) judgedWhere(ctx context.Context, l lens, batch int64, column, text string) ([]Row, error) {
	rows, err := r.loaded(ctx, l, batch, l.kind.Name+` t WHERE t.`+column+` = ?`, text)
	return l.withOverrides(rows, func(row Row) bool { return row.Cells[l.kind.Position(column)].String == text }), err
}

// LatestPrices returns each named security's last price on or before a day, if it has one.
func (r Reader) LatestPrices(ctx context.Context, batch int64, ids []string, day dates.Date) ([]Row, error) {
	l, err := r.lensFor(ctx, Prices, batch)
	if err != nil {
		return nil, err
	}
	var rows []Row
	var plain []string
	for _, id := range ids {
		if !l.first[id] {
			plain = append(plain, id)
			continue
		}
		// The table's last date may be one that does not count, so this security's whole history is read.
		history, err := r.judgedWhere(ctx, l, batch, "id", id)
		if err != nil {
			return nil, err
		}
		history = slices.DeleteFunc(history, func(row Row) bool { return row.Cells[Prices.Position("date")].String > day.String() })
		rows = append(rows, history[max(len(history)-1, 0):]...)
	}
	for chunk := range slices.Chunk(plain, maxListed) {
		from := `(VALUES (?)` + strings.Repeat(`, (?)`, len(chunk)-1) + `) wanted JOIN prices t ON t.id = wanted.column1
			WHERE t.date = (SELECT MAX(date) FROM prices WHERE id = wanted.column1 AND date <= ? AND batch <= ?)`
		found, err := r.loaded(ctx, l, batch, from, append(arguments(chunk), Day{day}, batch)...)
		if err != nil {
			return nil, err
		}
		rows = append(rows, found...)
	}
	slices.SortFunc(rows, Prices.compareKeys)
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

// loaded reads the versions that count from a FROM clause, which calls the kind's table t and ends in a
// condition. It leaves overrides to the caller.
func (r Reader) loaded(ctx context.Context, l lens, batch int64, from string, args ...any) (rows []Row, err error) {
	err = r.eachLoaded(ctx, l, batch, func(row Row) error {
		rows = append(rows, Row{row.Source, slices.Clone(row.Cells)})
		return nil
	}, from, args...)
	return rows, err
}

func (r Reader) eachLoaded(ctx context.Context, l lens, batch int64, visit func(Row) error, from string, args ...any) error {
	kind := l.kind
	var columns, order []string
	for _, c := range kind.Columns {
		columns = append(columns, `t."`+c.Name+`"`)
		if c.Key {
			order = append(order, `t."`+c.Name+`"`)
		}
	}
	query := fmt.Sprintf(`SELECT t.batch, t.file, t.line, %s FROM %s AND t.batch <= ? ORDER BY %s, t.batch`,
		strings.Join(columns, ", "), from, strings.Join(order, ", "))

	var refused error // by visit, in its own words
	var row Row       // with the versions so far laid over each other
	next := Row{Cells: make([]sql.NullString, len(columns))}
	targets := []any{&next.Batch, &next.File, &next.Line}
	for i := range next.Cells {
		targets = append(targets, &next.Cells[i])
	}
	err := r.each(ctx, func(found *sqlx.Rows) error {
		if err := found.Scan(targets...); err != nil || l.hides(next) {
			return err
		}
		if row.Cells != nil && kind.sameKey(row, next) {
			row.Overlay(next)
			return nil
		}
		if row.Cells != nil {
			refused = visit(row)
		}
		row = Row{next.Source, append(row.Cells[:0], next.Cells...)}
		return refused
	}, query, append(args, batch)...)
	switch {
	case refused != nil:
		return refused
	case err != nil:
		return fmt.Errorf("read %s: %w", kind.Name, err)
	case row.Cells != nil:
		return visit(row)
	}
	return nil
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
