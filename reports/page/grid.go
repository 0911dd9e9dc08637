package page

import (
	"strings"

	"monthend/reports/document"
)

// A grid is a table as text and classes, ready for a template.
type grid struct {
	Columns []gridCell
	Rows    []gridRow
	Narrow  bool // two fit side by side
}

type gridRow struct {
	Continues bool // its first cell is the same as the row above's
	Cells     []gridCell
}

type gridCell struct{ Text, Unit, Class string }

func gridOf(t *document.Table) (grid, error) {
	if err := t.Check(); err != nil {
		return grid{}, err
	}
	const narrowColumns = 6
	g := grid{Narrow: len(t.Columns) <= narrowColumns && len(t.Rows) > 0}
	for _, column := range t.Columns {
		g.Columns = append(g.Columns, gridCell{column.Heading, column.Unit, classOf(column, "")})
	}
	for r, row := range t.Rows {
		cells := make([]gridCell, len(row))
		for i, column := range t.Columns {
			text := column.Display(row[i])
			cells[i] = gridCell{text, column.Unit, classOf(column, text)}
			if row[i].Changed() {
				cells[i].Class = strings.TrimSpace(cells[i].Class + " changed")
			}
		}
		g.Rows = append(g.Rows, gridRow{r > 0 && row[0] == t.Rows[r-1][0], cells})
	}
	return g, nil
}

func classOf(column document.Column, text string) string {
	const unbroken = 22 // the characters of text that are kept on one line
	var classes []string
	switch {
	case column.Numeric() && strings.HasPrefix(text, "-"):
		classes = append(classes, "number", "negative")
	case column.Numeric():
		classes = append(classes, "number")
	case document.Width(text) > unbroken:
		classes = append(classes, "long")
	}
	if column.Name == "index_name" {
		classes = append(classes, "optional") // a phone has room for the id or the name, not both
	}
	if column.Forecast {
		classes = append(classes, "forecast")
	}
	return strings.Join(classes, " ")
}
