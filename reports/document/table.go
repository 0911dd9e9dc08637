// Package document is the model that every published format is written from: typed tables, charts and sections.
package document

import (
	"fmt"
	"math"
	"slices"

	"monthend/calc/dates"
)

// Kind is the type of a column's values.
type Kind uint8

// The kinds.
const (
	TextKind   Kind = iota + 1
	NumberKind      // a measurement, published to its column's Places
	CountKind       // a whole number
	DateKind
	BoolKind
)

// Column describes one column of a table.
type Column struct {
	Name     string // for programs: the CSV heading and JSON key, never renamed
	Heading  string // for people
	Unit     string
	Kind     Kind
	Places   int  // decimals published
	Key      bool // the key columns together identify a row, from one version to the next
	Brief    bool // part of the selection that fits a terminal
	Sparse   bool // formats for people leave it out when every cell is empty
	Forecast bool // an estimate for month-end, and marked as one

	unrounded bool // it is being written for reconciliation
}

// Label returns the heading with its unit.
func (c Column) Label() string {
	if c.Unit == "" {
		return c.Heading
	}
	return c.Heading + " (" + c.Unit + ")"
}

// Numeric reports whether the column holds numbers, which align on the right.
func (c Column) Numeric() bool { return c.Kind == NumberKind || c.Kind == CountKind }

// Cell is one unrounded value. The zero Cell is a figure that does not exist.
type Cell struct {
	text    string
	number  float64 // also a date's ordinal, and 1 for true
	kind    Kind
	fixed   bool // places holds, not the column's
	places  uint8
	rounded bool // places is only how it is published
	changed bool
}

// Text returns a text cell; an empty one for "".
func Text[T ~string](text T) Cell {
	if text == "" {
		return Cell{}
	}
	return Cell{text: string(text), kind: TextKind}
}

// Number returns a cell for a measurement.
func Number(value float64) Cell { return Cell{number: value, kind: NumberKind} }

// Fixed returns a cell for a measurement that has its own count of decimals, in a column of unlike figures.
func Fixed(value float64, places int) Cell {
	return Cell{number: value, kind: NumberKind, fixed: true, places: uint8(places)}
}

// Significant returns a cell for a measurement above zero that is published to a count of significant digits.
func Significant(value float64, digits int) Cell {
	cell := Fixed(value, max(0, digits-1-int(math.Floor(math.Log10(value)))))
	cell.rounded = true
	return cell
}

// Count returns a cell for a whole number.
func Count(n int) Cell { return Cell{number: float64(n), kind: CountKind} }

// Date returns a date cell; an empty one for the zero date.
func Date(d dates.Date) Cell {
	if d.IsZero() {
		return Cell{}
	}
	return Cell{number: float64(d), kind: DateKind}
}

// Bool returns a yes-or-no cell.
func Bool(yes bool) Cell {
	if yes {
		return Cell{number: 1, kind: BoolKind}
	}
	return Cell{kind: BoolKind}
}

// Empty reports whether the cell has no value.
func (c Cell) Empty() bool { return c.kind == 0 }

// Marked returns the cell as one that differs from the version before.
func (c Cell) Marked() Cell { c.changed = true; return c }

// Changed reports whether the cell is marked.
func (c Cell) Changed() bool { return c.changed }

// PlacesOf returns the decimals that a cell of the column is published to.
func (c Column) PlacesOf(cell Cell) int {
	if cell.rounded && c.unrounded {
		return max(c.Places, int(cell.places)+4)
	}
	if cell.fixed {
		return int(cell.places)
	}
	return c.Places
}

// Float returns the unrounded value of a number or count.
func (c Cell) Float() float64 { return c.number }

// Date returns the value of a date cell.
func (c Cell) Date() dates.Date { return dates.Date(c.number) }

// Table is rows of cells under typed columns.
type Table struct {
	Name    string // for programs
	Title   string
	Note    string // how to read it
	IfEmpty string // what to say when there are no rows
	Columns []Column
	Rows    [][]Cell
}

// Check returns an error for the first cell that is not finite or not of its column's kind.
func (t *Table) Check() error {
	for _, row := range t.Rows {
		for i, cell := range row {
			switch column := &t.Columns[i]; {
			case math.IsNaN(cell.number) || math.IsInf(cell.number, 0):
				return fmt.Errorf("%s, row %s: %s is %v, not a number that can be shown", t.Name, t.Key(row), column.Name, cell.number)
			case !cell.Empty() && cell.kind != column.Kind:
				return fmt.Errorf("%s, row %s: %s holds the wrong kind of value", t.Name, t.Key(row), column.Name)
			}
		}
	}
	return nil
}

// Key returns the values that identify a row, quoted and joined.
func (t *Table) Key(row []Cell) string {
	var parts []string
	for i, column := range t.Columns {
		if column.Key {
			parts = append(parts, column.Plain(row[i]))
		}
	}
	return fmt.Sprintf("%q", parts)
}

// Position returns the place of the named column, or -1.
func (t *Table) Position(name string) int {
	return slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name })
}

// Select returns a table of the named columns in that order, passing over names that t lacks.
func (t *Table) Select(names ...string) *Table {
	var positions []int
	for _, name := range names {
		if i := t.Position(name); i >= 0 {
			positions = append(positions, i)
		}
	}
	return t.pick(positions)
}

// Compact returns the table without the sparse columns that have no values.
func (t *Table) Compact() *Table {
	var positions []int
	for i, column := range t.Columns {
		if !column.Sparse || slices.ContainsFunc(t.Rows, func(row []Cell) bool { return !row[i].Empty() }) {
			positions = append(positions, i)
		}
	}
	if len(positions) == len(t.Columns) {
		return t
	}
	return t.pick(positions)
}

// Where returns a table of the rows whose named column holds value.
func (t *Table) Where(name string, value Cell) *Table {
	filtered, i := *t, t.Position(name)
	filtered.Rows = nil
	for _, row := range t.Rows {
		if row[i] == value {
			filtered.Rows = append(filtered.Rows, row)
		}
	}
	return &filtered
}

// Uniform reports whether there are rows and all have the same value in the named column.
func (t *Table) Uniform(name string) bool {
	i := t.Position(name)
	return i >= 0 && len(t.Rows) > 0 && !slices.ContainsFunc(t.Rows, func(row []Cell) bool { return row[i] != t.Rows[0][i] })
}

func (t *Table) pick(positions []int) *Table {
	picked := *t
	picked.Columns = make([]Column, len(positions))
	for to, from := range positions {
		picked.Columns[to] = t.Columns[from]
	}
	picked.Rows = make([][]Cell, len(t.Rows))
	for r, row := range t.Rows {
		picked.Rows[r] = make([]Cell, len(positions))
		for to, from := range positions {
			picked.Rows[r][to] = row[from]
		}
	}
	return &picked
}
