package inputs

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"monthend/calc/dates"
	"monthend/calc/rating"
	"monthend/db"
)

// cells reads typed values from the rows of one kind. The loader has checked them all, so a cell that
// does not parse means a damaged store; the first such fault is kept.
type cells struct {
	kind      *db.Kind
	positions map[string]int
	row       db.Row
	err       error
}

// visitor returns a function that calls read with a row, and returns any fault.
func visitor(kind *db.Kind, read func(*cells)) func(db.Row) error {
	c := &cells{kind: kind, positions: map[string]int{}}
	for i, column := range kind.Columns {
		c.positions[column.Name] = i
	}
	return func(row db.Row) error {
		c.row = row
		read(c)
		return c.err
	}
}

// eachRow calls read with every row, and returns the first fault.
func eachRow(kind *db.Kind, rows []db.Row, read func(*cells)) error {
	visit := visitor(kind, read)
	for _, row := range rows {
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// carryingForward fills the cells that a row of a dated history does not state from the row before it.
func carryingForward(kind *db.Kind, visit func(db.Row) error) func(db.Row) error {
	subject := kind.Position(kind.Effective) // the key columns before the date say whose history it is
	var filled db.Row
	return func(row db.Row) error {
		if filled.Cells != nil && slices.Equal(row.Cells[:subject], filled.Cells[:subject]) {
			filled.Overlay(row)
		} else {
			filled = db.Row{Source: row.Source, Cells: append(filled.Cells[:0], row.Cells...)}
		}
		return visit(filled)
	}
}

// choice reads a column whose first choice is its default.
func (c *cells) choice(column string) string {
	return cmp.Or(c.text(column), c.kind.Columns[c.positions[column]].Choices[0])
}

func (c *cells) text(column string) string {
	position, ok := c.positions[column]
	if !ok {
		panic("inputs: " + c.kind.Name + " has no column " + column)
	}
	return c.row.Cells[position].String
}

// parsed reads a cell, and gives the zero value for an empty one.
func parsed[T any](c *cells, column string, parse func(string) (T, error)) (value T) {
	text := c.text(column)
	if text == "" {
		return value
	}
	value, err := parse(text)
	if err != nil && c.err == nil {
		c.err = fmt.Errorf("stored %s, batch %d, file %d, row %d, column %s: %w",
			c.kind.Name, c.row.Batch, c.row.File, c.row.Line, column, err)
	}
	return value
}

func (c *cells) number(column string) float64 {
	return parsed(c, column, func(text string) (float64, error) { return strconv.ParseFloat(text, 64) })
}

func (c *cells) count(column string) int            { return parsed(c, column, strconv.Atoi) }
func (c *cells) date(column string) dates.Date      { return parsed(c, column, dates.Parse) }
func (c *cells) rating(column string) rating.Rating { return parsed(c, column, rating.Parse) }
