package web

import (
	"cmp"
	"slices"
	"strings"

	"monthend/reports/document"
)

// grid is a table as a template draws it. Unlike a publication's, its cells and headings can be links.
type grid struct {
	Name, Title, Note, IfEmpty string
	More                       link     // to the whole table
	Pairs                      []string // headings over each two columns after the first
	Columns                    []gridCell
	Rows                       [][]gridCell
}

type gridCell struct {
	Text, Unit, Class, Address string
	Sorted                     string // of a heading: ascending or descending
	Mark                       string // of a figure that differs between versions: del for the earlier, ins for the later
}

func gridOf(t *document.Table) (*grid, error) {
	g := &grid{Name: t.Name, Title: t.Title, Note: t.Note, IfEmpty: t.IfEmpty}
	for _, column := range t.Columns {
		g.Columns = append(g.Columns, gridCell{Text: column.Heading, Unit: column.Unit, Class: classOf(column, "")})
	}
	for _, row := range t.Rows {
		cells := make([]gridCell, len(row))
		for i, column := range t.Columns {
			text := column.Display(row[i])
			cells[i] = gridCell{Text: text, Class: classOf(column, text)}
		}
		g.Rows = append(g.Rows, cells)
	}
	return g, t.Check()
}

func classOf(column document.Column, text string) string {
	const unbroken = 44 // the characters of text that are kept on one line
	switch {
	case column.Forecast && text == "" && column.Numeric():
		return "number forecast"
	case column.Numeric() && strings.HasPrefix(text, "-"):
		return "number negative"
	case column.Numeric():
		return "number"
	case column.Kind == document.DateKind:
		return "date"
	case column.Name == "index_name" || column.Name == "name": // a phone has room for the id alone
		return "optional"
	case document.Width(text) > unbroken:
		return "long"
	}
	return ""
}

// linkColumn makes links of a column's cells, if the table that the grid was made from has it.
func (g *grid) linkColumn(t *document.Table, name string, address func(row int, text string) string) {
	if at := t.Position(name); at >= 0 {
		for i, row := range t.Rows {
			g.Rows[i][at].Address = address(i, t.Columns[at].Plain(row[at]))
		}
	}
}

// dimRepeats groups rows by their first column, if that is a key.
func (g *grid) dimRepeats(t *document.Table) {
	for i := 1; i < len(g.Rows) && len(t.Columns) > 1 && t.Columns[0].Key; i++ {
		if g.Rows[i][0].Text == g.Rows[i-1][0].Text {
			g.Rows[i][0].Class += " again"
		}
	}
}

// filledColumns returns the names of the wanted columns that have a value in some row.
func filledColumns(t *document.Table, wanted func(document.Column) bool) (names []string) {
	for i, column := range t.Columns {
		if wanted(column) && slices.ContainsFunc(t.Rows, func(row []document.Cell) bool { return !row[i].Empty() }) {
			names = append(names, column.Name)
		}
	}
	return names
}

// ownColumns returns the columns to show of one index's table: those that the page's heading does not already
// give. With brief, a wide table has only its leading ones. A security's name comes beside its id.
func ownColumns(t *document.Table, brief bool) []string {
	const narrow = 12
	own := func(c document.Column) bool {
		return c.Name != "index" && c.Name != "index_name" && (c.Name != "date" || t.Name == "history")
	}
	names := filledColumns(t, own)
	leading := filledColumns(t, func(c document.Column) bool { return own(c) && (c.Brief || c.Key || c.Name == "name") })
	if brief && len(names) > narrow && len(leading) > 2 {
		names = leading
	}
	if at := slices.Index(names, "name"); at > 0 {
		names = slices.Insert(slices.Delete(names, at, at+1), 1, "name")
	}
	return names
}

// matching returns the rows in whose text every word of search occurs, in any case.
func matching(t *document.Table, search string) [][]document.Cell {
	words := strings.Fields(strings.ToLower(search))
	if len(words) == 0 {
		return slices.Clone(t.Rows)
	}
	var searched []int
	for i, column := range t.Columns {
		if !column.Numeric() && column.Kind != document.BoolKind && (!strings.HasPrefix(column.Name, "index") || !t.Uniform(column.Name)) {
			searched = append(searched, i)
		}
	}
	var rows [][]document.Cell
	for _, row := range t.Rows {
		var text strings.Builder
		for _, i := range searched {
			text.WriteString(strings.ToLower(t.Columns[i].Plain(row[i])) + " ")
		}
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text.String(), word) }) {
			rows = append(rows, row)
		}
	}
	return rows
}

// selectRows returns a copy of a table with the rows that the q parameter finds, in the order of the sort
// parameter: a column's name, with a minus for descending. Empty cells come last either way.
func (v *visit) selectRows(t *document.Table) (*document.Table, error) {
	selected := *t
	selected.Rows = matching(t, v.param("q"))
	name, descending := strings.CutPrefix(v.param("sort"), "-")
	if name == "" {
		return &selected, nil
	}
	at := t.Position(name)
	if at < 0 {
		return nil, badRequest("`sort` must name a column of the table, and %q does not.", name)
	}
	column := t.Columns[at]
	slices.SortStableFunc(selected.Rows, func(first, second []document.Cell) int {
		a, b := first[at], second[at]
		switch {
		case a.Empty() && !b.Empty():
			return 1
		case b.Empty() && !a.Empty():
			return -1
		case descending:
			a, b = b, a
		}
		if column.Kind == document.TextKind {
			return cmp.Compare(column.Plain(a), column.Plain(b))
		}
		return cmp.Compare(a.Float(), b.Float())
	})
	return &selected, nil
}

// sortable makes each heading a link that sorts by its column: numbers downwards first, and text upwards.
func (v *visit) sortable(g *grid, t *document.Table) {
	for i, column := range t.Columns {
		heading, up, down := &g.Columns[i], column.Name, "-"+column.Name
		next := up
		switch now := v.param("sort"); {
		case now == up:
			heading.Sorted, next = "ascending", down
		case now == down:
			heading.Sorted = "descending"
		case column.Numeric():
			next = down
		}
		heading.Address = v.here("sort", next, "page", "")
	}
}
