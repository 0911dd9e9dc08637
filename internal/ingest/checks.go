package ingest

import (
	"context"
	"database/sql"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
)

// checkStaged looks for faults between rows. It returns the refusal if the load has had any fault so far.
func (l *loader) checkStaged(ctx context.Context) error {
	if !l.lostSecurities {
		err := l.staging.UnknownSecurities(ctx, func(cell db.Cell) {
			l.refuse(cell.Source, cell.Column, quote(cell.Text)+" is not a known security: load its terms first, or with this file")
		})
		if err != nil {
			return err
		}
	}
	err := l.staging.Conflicts(ctx, func(c db.Conflict) { l.refuse(c.Later.Source, c.Later.Column, l.describeConflict(c)) })
	if err != nil {
		return err
	}
	return l.refusal.orNil()
}

func (l *loader) describeConflict(c db.Conflict) string {
	key := describeKey(c.Key)
	there := fmt.Sprintf("row %d", c.Earlier.Line)
	if c.Earlier.File != c.Later.File {
		there = l.sources[c.Earlier.File-1].path + ", " + there
	}
	if c.Inverse {
		return fmt.Sprintf("%s is %s here, which is not one over the %s that %s gives for the pair the other way round",
			key, c.Later.Text, c.Earlier.Text, there)
	}
	return fmt.Sprintf("%s has two values: %s here, and %s in %s", key, quote(c.Later.Text), quote(c.Earlier.Text), there)
}

func describeKey(cells []string) string {
	return strings.Join(slices.DeleteFunc(cells, func(cell string) bool { return cell == "" }), " ")
}

// checkOutcome looks at what will hold after the load. Rows that are each sound can make nonsense together,
// as when one leaves out a column and so takes it from another.
func (l *loader) checkOutcome(ctx context.Context) error {
	err := l.staging.StrayCalls(ctx, func(call db.Cell, dated, maturity db.Day) {
		l.refuse(call.Source, call.Column, fmt.Sprintf("%s is outside the security's life, from %s to %s", call.Text, dated, maturity))
	})
	if err != nil {
		return err
	}
	if err := l.checkSchedules(ctx); err != nil {
		return err
	}
	for _, kind := range db.Kinds() {
		if rules[kind] == nil {
			continue
		}
		h := history{holds: fields{kind, make([]sql.NullString, len(kind.Columns))}, refuse: l.refuse}
		if err := l.staging.Histories(ctx, kind, h.read); err != nil {
			return err
		}
		h.check()
	}
	return l.refusal.orNil()
}

// history follows the versions of a series of rows, and checks what holds on each date.
type history struct {
	holds  fields
	blamed db.Source // the series' latest staged row; zero before the first, or once it has been refused
	refuse func(at db.Source, column, cause string)
}

func (h *history) read(row db.Row, startsSeries bool) {
	kind := h.holds.kind
	if startsSeries || (fields{kind, row.Cells}).text(kind.Effective) != h.holds.text(kind.Effective) {
		h.check()
	}
	if startsSeries {
		clear(h.holds.cells)
		h.blamed = db.Source{}
	}
	for i, cell := range row.Cells {
		if cell.Valid {
			h.holds.cells[i] = cell
		}
	}
	if row.Batch == 0 {
		h.blamed = row.Source
	}
}

func (h *history) check() {
	if h.blamed.File == 0 {
		return
	}
	kind := h.holds.kind
	if column, err := rules[kind](h.holds); err != nil {
		cause := "with the columns that carry over from other rows"
		if date := h.holds.text(kind.Effective); date != "" {
			cause += ", on " + date
		}
		h.refuse(h.blamed, column, fmt.Sprintf("%s, %v", cause, err))
		h.blamed = db.Source{}
	}
}
