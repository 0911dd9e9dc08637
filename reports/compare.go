package reports

import (
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/reports/document"
)

// Figure names one cell of a table that Show returns.
type Figure struct {
	Index  string     `json:"index"`
	Date   dates.Date `json:"date"`
	Table  string     `json:"table"`
	Row    string     `json:"row,omitempty"` // the row's other keys, such as its series
	Column string     `json:"column"`
}

// Change is a figure that differs between two versions.
type Change struct {
	Figure
	Label string `json:"label"` // the column's heading and unit
	// Old and New are as published. One is empty if that version lacks the figure.
	Old     string `json:"old"`
	New     string `json:"new"`
	Numeric bool   `json:"numeric,omitempty"`
	// Difference is new less old, unrounded; nil unless both are numbers.
	Difference *float64 `json:"difference,omitempty"`
	// BasisPoints is the difference of a percentage, or the relative difference of a level, price or value; else nil.
	BasisPoints *float64 `json:"bp,omitempty"`
}

// Describe names the figure in words, as in "broad USD on 2024-04-30: returns, Level".
func (c *Change) Describe() string {
	return fmt.Sprintf("%s on %s: %s, %s", strings.TrimSpace(c.Index+" "+c.Row), c.Date, c.Table, c.Label)
}

// Precision says how far two figures must be apart to differ.
type Precision bool

// The precisions.
const (
	AsPublished Precision = false
	Unrounded   Precision = true
)

// TablesOf returns the names of the tables that some reports publish.
func TablesOf(carried ...Report) (names []string) {
	for _, kind := range tableKinds {
		if slices.Contains(carried, kind.report) {
			names = append(names, kind.name)
		}
	}
	return names
}

// HistoryColumns returns, by table, the columns whose earlier month-ends a workbook repeats.
func HistoryColumns() map[string][]string {
	columns := map[string][]string{}
	for name, history := range map[Report]*Table{Returns: historyTable(nil), Turnover: monthlyTurnoverTable(nil)} {
		for _, column := range history.Columns {
			columns[string(name)] = append(columns[string(name)], column.Name)
		}
	}
	return columns
}

// Compare returns, for each position, the cells of the named table that differ between two versions of one index's
// figures. Rows are matched by key. Changes bear the earlier version's date, since a corrected holiday can move a month-end.
func Compare(table string, before, after []IndexFigures, precision Precision) (changes [][]Change, err error) {
	for len(before) > 0 {
		n := distinctIndices(before)
		was, err := Show(table, before[:n])
		if err != nil {
			return nil, err
		}
		now, err := Show(table, after[:n])
		if err != nil {
			return nil, err
		}
		for i := range n {
			id := before[i].Definition.ID
			changes = append(changes, compareRows(table, &before[i], takeRows(was, id), takeRows(now, id), precision))
		}
		if len(was.Rows)+len(now.Rows) > 0 {
			return nil, fmt.Errorf("the two versions of %s are not of the same indices", table)
		}
		before, after = before[n:], after[n:]
	}
	return changes, nil
}

// distinctIndices counts the figures before the first that repeats an index: one table can tell their rows apart.
func distinctIndices(figures []IndexFigures) int {
	seen := map[string]bool{}
	for i := range figures {
		if seen[figures[i].Definition.ID] {
			return i
		}
		seen[figures[i].Definition.ID] = true
	}
	return len(figures)
}

// takeRows moves an index's rows from the start of a table to one of their own.
func takeRows(t *Table, id string) *Table {
	n := 0
	for n < len(t.Rows) && t.Rows[n][0] == document.Text(id) {
		n++
	}
	taken := &Table{Columns: t.Columns, Rows: t.Rows[:n]}
	t.Rows = t.Rows[n:]
	return taken
}

func compareRows(table string, before *IndexFigures, was, now *Table, precision Precision) []Change {
	var changes []Change
	pairRows(was, now, func(old, fresh []document.Cell) {
		keyed := fresh
		if fresh == nil {
			keyed = old
		}
		row := strings.Join(rowKeys(now, keyed), " ")
		for i := range now.Columns {
			column, from, to := &now.Columns[i], cellAt(old, i), cellAt(fresh, i)
			if from == to || column.Key && (column.Name != "date" || old == nil || fresh == nil) {
				continue
			}
			c := Change{Figure: Figure{before.Definition.ID, before.Date, table, row, column.Name}, Old: column.Plain(from), New: column.Plain(to)}
			if precision == Unrounded || c.Old != c.New {
				c.measure(column, from, to)
				changes = append(changes, c)
			}
		}
	})
	return changes
}

// pairRows calls visit with each row of now and its match in was, then with the rows that only was has.
// A row that is missing is nil.
func pairRows(was, now *Table, visit func(old, fresh []document.Cell)) {
	key := func(row []document.Cell) string { return strings.Join(rowKeys(now, row), "\x00") }
	unmatched := make(map[string][]document.Cell, len(was.Rows))
	for _, row := range was.Rows {
		unmatched[key(row)] = row
	}
	for _, row := range now.Rows {
		k := key(row)
		visit(unmatched[k], row)
		delete(unmatched, k)
	}
	for _, row := range was.Rows {
		if len(unmatched) > 0 && unmatched[key(row)] != nil {
			visit(row, nil)
		}
	}
}

// rowKeys returns a row's keys, apart from its index and date.
func rowKeys(t *Table, row []document.Cell) (keys []string) {
	for i := range t.Columns {
		if column := &t.Columns[i]; column.Key && column.Name != "index" && column.Name != "date" {
			keys = append(keys, column.Plain(row[i]))
		}
	}
	return keys
}

func cellAt(row []document.Cell, i int) document.Cell {
	if row == nil {
		return document.Cell{}
	}
	return row[i]
}

// measure fills in all but a change's figure and texts.
func (c *Change) measure(column *document.Column, from, to document.Cell) {
	if c.Label, c.Numeric = column.Label(), column.Numeric(); !c.Numeric || from.Empty() || to.Empty() {
		return
	}
	difference := to.Float() - from.Float()
	c.Difference = &difference
	proportional := column.Name == "level" || column.Name == "price" || slices.Contains(moneyUnits, column.Unit)
	switch {
	case strings.HasPrefix(column.Unit, "%"):
		c.BasisPoints = new(difference * 100)
	case proportional && from.Float() > 0:
		c.BasisPoints = new(difference / from.Float() * 1e4)
	}
}

var moneyUnits = []string{asValue.unit, asAmount.unit, asHedge.unit}

// CompareAll returns the published figures that differ between two versions, for the indices that both have.
func CompareAll(tables []string, before, after []IndexFigures) (changes []Change, err error) {
	earlier := make(map[string]*IndexFigures, len(before))
	for i := range before {
		earlier[before[i].Definition.ID] = &before[i]
	}
	for _, table := range tables {
		for i := range after {
			if was := earlier[after[i].Definition.ID]; was != nil {
				found, err := Compare(table, []IndexFigures{*was}, after[i:i+1], AsPublished)
				if err != nil {
					return nil, err
				}
				changes = append(changes, found[0]...)
			}
		}
	}
	return changes, nil
}
