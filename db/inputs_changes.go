package db

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
)

// KeysIn returns the keys of a batch's rows of one kind that could move figures dated on or before a day.
// A judgement's batch has the row that it rules on.
func (r Reader) KeysIn(ctx context.Context, kind *Kind, batch Batch, day dates.Date) ([]Key, error) {
	keys, err := all[Key](ctx, r, `SELECT key FROM judgements WHERE batch = ? AND kind = ?`, batch.ID, kind.Name)
	if err != nil {
		return nil, err
	}
	if len(keys) == 0 {
		columns := kind.KeyColumns()
		where, args := "batch = ?", []any{batch.ID}
		if kind == Prices { // the one large table, which has an index by date but none by batch
			where, args = where+" AND date >= ? AND date <= ?", append(args, batch.Earliest, Day{day})
		}
		err = r.each(ctx, scanKeys(&keys, len(columns)), fmt.Sprintf(`SELECT %s FROM %s WHERE %s`, listColumns(columns, "$"), kind.Name, where), args...)
	}
	slices.Sort(keys)
	return slices.DeleteFunc(keys, func(key Key) bool { return kind.Reach(key) > day }), err
}

// InputsByKey returns those of the named rows that counted after a batch.
func (r Reader) InputsByKey(ctx context.Context, kind *Kind, batch int64, keys []Key) (map[Key]Row, error) {
	l, err := r.lensFor(ctx, kind, batch)
	if err != nil {
		return nil, err
	}
	var matches []string
	for i, c := range kind.KeyColumns() {
		matches = append(matches, fmt.Sprintf(`t."%s" = wanted.column%d`, c.Name, i+1))
	}
	tuple := "(?" + strings.Repeat(", ?", len(matches)-1) + ")"
	found := make(map[Key]Row, len(keys))
	for chunk := range slices.Chunk(keys, maxListed) {
		var cells []string
		for _, key := range chunk {
			cells = append(cells, key.Cells()...)
		}
		from := fmt.Sprintf(`(VALUES %s%s) wanted CROSS JOIN %s t WHERE %s`,
			tuple, strings.Repeat(", "+tuple, len(chunk)-1), kind.Name, strings.Join(matches, " AND "))
		rows, err := r.loaded(ctx, l, batch, from, arguments(cells)...)
		if err != nil {
			return nil, err
		}
		for _, row := range l.withOverrides(rows, func(row Row) bool { return slices.Contains(chunk, kind.keyOf(row)) }) {
			found[kind.keyOf(row)] = row
		}
	}
	return found, nil
}

// FirstPriced returns the date of the first price that has been loaded for a security, or zero.
func (r Reader) FirstPriced(ctx context.Context, id string) (dates.Date, error) {
	day, err := one[Day](ctx, r, `SELECT MIN(date) FROM prices WHERE id = ?`, id)
	return day.Date, err
}

// OverriddenIn returns the overrides that keep some of a batch's prices from counting, in order.
func (r Reader) OverriddenIn(ctx context.Context, batch int64) (overrides []Judgement, err error) {
	l, err := r.lensFor(ctx, Prices, batch)
	if err != nil {
		return nil, err
	}
	for key, s := range l.rows {
		if s.override == nil {
			continue
		}
		loaded, err := one[int](ctx, r, `SELECT COUNT(*) FROM prices WHERE id = ? AND date = ? AND batch = ?`,
			Prices.KeyCell(key, "id"), Prices.KeyCell(key, "date"), batch)
		if err != nil {
			return nil, err
		}
		if loaded > 0 {
			overrides = append(overrides, *s.override)
		}
	}
	slices.SortFunc(overrides, func(a, b Judgement) int { return int(a.Batch - b.Batch) })
	return overrides, nil
}
