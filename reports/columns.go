package reports

import (
	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/reports/document"
	"sync"
)

// A measure is a unit, and the decimals that figures in it are published to.
type measure struct {
	unit   string
	places int
}

var (
	asLevel     = measure{"", 4}
	asPercent   = measure{"%", 4}
	asYearly    = measure{"% a year", 4}
	asWeight    = measure{"%", 6} // a bond in a broad index can weigh under 0.001%
	asYears     = measure{"years", 4}
	asConvexity = measure{"years²", 2}
	asPrice     = measure{"per 100", 6}
	asMeanPrice = measure{"per 100", 4}
	asScore     = measure{"", 2}
	asValue     = measure{"index currency", 0}
	asMillions  = measure{"millions", 1}
	asAmount    = measure{"bond currency", 0}
	asHedge     = measure{"that currency", 2}
	asRate      = measure{"", 8}
	asRatio     = measure{"", 6}
)

// A field is a column together with one row's cell, so that a table is declared by a single row function.
type field struct {
	document.Column
	cell document.Cell
}

func text[T ~string](name, heading string, value T) field {
	return field{document.Column{Name: name, Heading: heading, Kind: document.TextKind}, document.Text(value)}
}

func number(name, heading string, m measure, value float64) field {
	column := document.Column{Name: name, Heading: heading, Unit: m.unit, Kind: document.NumberKind, Places: m.places}
	return field{column, document.Number(value)}
}

func optional(name, heading string, m measure, value *float64) field {
	return number(name, heading, m, orZero(value)).when(value != nil)
}

func count(name, heading string, n int) field {
	return field{document.Column{Name: name, Heading: heading, Kind: document.CountKind}, document.Count(n)}
}

func date(name, heading string, d dates.Date) field {
	return field{document.Column{Name: name, Heading: heading, Kind: document.DateKind}, document.Date(d)}
}

func yesNo(name, heading string, yes bool) field {
	return field{document.Column{Name: name, Heading: heading, Kind: document.BoolKind}, document.Bool(yes)}
}

// when empties the cell unless its figure exists.
func (f field) when(exists bool) field {
	if !exists {
		f.cell = document.Cell{}
	}
	return f
}

func (f field) key() field    { f.Key, f.Brief = true, true; return f }
func (f field) brief() field  { f.Brief = true; return f }
func (f field) sparse() field { f.Sparse = true; return f }

func orZero[T any](value *T) (zero T) {
	if value == nil {
		return zero
	}
	return *value
}

// tabulate fills table with a row for each of each index's items, after the index and date columns.
// The columns are those that row returns for zero values, so a table with no rows has them too.
func tabulate[T any](table Table, figures []IndexFigures, items func(*IndexFigures) []T, row func(*IndexFigures, *T) []field) *Table {
	table.Columns = columnsOf(append([]field{text("index", "Index", "").key(), date("date", "Date", 0).key()}, row(&IndexFigures{}, new(T))...))
	for i := range figures {
		f := &figures[i]
		list, first := items(f), len(table.Rows)
		table.Rows = append(table.Rows, make([][]document.Cell, len(list))...)
		inStretches(len(list), func(j int) {
			cells := append(make([]document.Cell, 0, len(table.Columns)), document.Text(f.Definition.ID), document.Date(f.Date))
			table.Rows[first+j] = appendCells(cells, row(f, &list[j]))
		})
	}
	return &table
}

// tabulateIndices fills table with a row for each index.
func tabulateIndices(table Table, figures []IndexFigures, row func(*IndexFigures) []field) *Table {
	once := func(*IndexFigures) []struct{} { return make([]struct{}, 1) }
	return tabulate(table, figures, once, func(f *IndexFigures, _ *struct{}) []field { return row(f) })
}

// tabulateBondIndices is tabulateIndices for figures that only an index of bonds has.
func tabulateBondIndices(table Table, figures []IndexFigures, row func(*IndexFigures) []field) *Table {
	onceIfBonds := func(f *IndexFigures) []struct{} {
		if !f.holdsBonds() {
			return nil
		}
		return make([]struct{}, 1)
	}
	return tabulate(table, figures, onceIfBonds, func(f *IndexFigures, _ *struct{}) []field { return row(f) })
}

func (f *IndexFigures) holdsBonds() bool { return f.Definition.Type == index.Bonds }

// tabulateList fills table with a row for each item, and no columns but row's.
func tabulateList[T any](table Table, items []T, row func(*T) []field) *Table {
	table.Columns = columnsOf(row(new(T)))
	for i := range items {
		table.Rows = append(table.Rows, appendCells(nil, row(&items[i])))
	}
	return &table
}

func columnsOf(fields []field) []document.Column {
	columns := make([]document.Column, len(fields))
	for i := range fields {
		columns[i] = fields[i].Column
	}
	return columns
}

func appendCells(cells []document.Cell, fields []field) []document.Cell {
	for i := range fields {
		cells = append(cells, fields[i].cell)
	}
	return cells
}

func indexName(f *IndexFigures) field { return text("index_name", "Index name", f.Definition.Title()) }

func indexCurrency(f *IndexFigures) field {
	return text("index_currency", "Index currency", f.Definition.Currency)
}

// started reports whether the index has a month behind it. At inception it has only a level and a Projected Universe.
func (f *IndexFigures) started() bool { return !f.Opened.IsZero() }

// inStretches calls work for 0 to n-1, a long list on every core.
func inStretches(n int, work func(i int)) {
	const stretch = 8192
	var workers sync.WaitGroup
	for start := stretch; start < n; start += stretch {
		workers.Go(func() { inStretches(min(stretch, n-start), func(i int) { work(start + i) }) })
	}
	for i := range min(stretch, n) {
		work(i)
	}
	workers.Wait()
}
