package web

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/library"
	"monthend/reports"
	"monthend/reports/document"
)

type comparePage struct {
	Sides   [2]*library.Edition
	Choices []*library.Edition
	Index   string // empty for the summary of all
	Tabs    []link
	Toggle  link
	Grid    *grid
	Pager   pager
}

func (v *visit) compare() (http.Handler, error) {
	return v.showPublished("compare", func(ctx context.Context, reader *library.Reader) (_ string, _ any, err error) {
		page := comparePage{Index: v.param("index")}
		for i, name := range []string{"before", "after"} {
			id, err := v.number(name, largestNumber)
			if err != nil {
				return "", nil, err
			}
			if page.Sides[i], err = reader.Numbered(int64(id)); err != nil {
				return "", nil, err
			}
		}
		page.Choices = slices.DeleteFunc(reader.Editions("", ""), func(e *library.Edition) bool {
			return !slices.ContainsFunc(page.Sides[:], func(side *library.Edition) bool { return side.Name == e.Name || side.Period == e.Period })
		})
		if page.Index == "" {
			err = v.compareSummaries(ctx, reader, &page)
		} else {
			err = v.compareIndex(ctx, reader, &page)
		}
		return "Compare versions", page, err
	})
}

// label names a side by as little as tells it from the other.
func (page *comparePage) label(side int) string {
	if a, b := page.Sides[0], page.Sides[1]; a.Name != b.Name {
		return page.Sides[side].String()
	} else if a.Period != b.Period {
		return page.Sides[side].Period + " " + page.Sides[side].Label()
	}
	return page.Sides[side].Label()
}

// compareSummaries has a row for each index that both sides have, and two columns for each leading figure.
func (v *visit) compareSummaries(ctx context.Context, reader *library.Reader, page *comparePage) (err error) {
	var contents [2][]library.Placement
	for i, side := range page.Sides {
		if contents[i], err = reader.Contents(ctx, side); err != nil {
			return err
		}
	}
	earlier := map[string]library.Placement{}
	for _, p := range contents[0] {
		earlier[p.Index] = p
	}
	contents[0], contents[1] = nil, slices.DeleteFunc(contents[1], func(p library.Placement) bool { return earlier[p.Index].Edition == nil })
	if contents[1], page.Pager, err = pageOf(v, contents[1], pageSize); err != nil {
		return err
	}
	for _, p := range contents[1] {
		contents[0] = append(contents[0], earlier[p.Index])
	}
	var tables [2]*document.Table
	for i := range tables {
		editions, err := reader.Figures(ctx, contents[i]...)
		if err != nil {
			return err
		}
		tables[i] = library.Summary(editions)
	}
	page.Grid = &grid{
		Name: "pairs", IfEmpty: "These two have no index in common.", Columns: []gridCell{{Text: "Index"}},
		Note: "Marked figures differ as published. An index's name leads to every figure of it.",
	}
	for _, p := range contents[1] {
		page.Grid.Rows = append(page.Grid.Rows, []gridCell{{Text: p.Index, Address: v.here("index", p.Index, "page", "")}})
	}
	leading := func(c document.Column) bool {
		return slices.Contains([]string{"level", "total", "yield", "duration", "extension", "turnover"}, c.Name)
	}
	for _, name := range filledColumns(tables[1], leading) {
		at := tables[1].Position(name)
		column := tables[1].Columns[at]
		page.Grid.Pairs = append(page.Grid.Pairs, column.Label())
		page.Grid.Columns = append(page.Grid.Columns, gridCell{Text: page.label(0), Class: "number first"}, gridCell{Text: page.label(1), Class: "number"})
		for i := range page.Grid.Rows {
			was, now, _ := pairOf(column, tables[0].Rows[i][at], tables[1].Rows[i][at])
			was.Class += " first"
			page.Grid.Rows[i] = append(page.Grid.Rows[i], was, now)
		}
	}
	return nil
}

// pairOf returns the cells of one figure in two versions, marked if they differ as published.
func pairOf(column document.Column, before, after document.Cell) (was, now gridCell, differ bool) {
	was, now = gridCell{Text: column.Display(before), Class: "number"}, gridCell{Text: column.Display(after), Class: "number"}
	if differ = was.Text != now.Text; differ {
		was.Mark, now.Mark = "del", "ins"
	}
	return was, now, differ
}

// compareIndex has a row for each figure in one table of one index.
func (v *visit) compareIndex(ctx context.Context, reader *library.Reader, page *comparePage) error {
	appearances, err := reader.Appearances(ctx, page.Index)
	if err != nil {
		return err
	}
	var placements [2]library.Placement
	for i, side := range page.Sides {
		if placements[i], err = appearances.In(side.ID); err != nil {
			return err
		}
	}
	names, err := reader.SharedTables(ctx, placements[0], placements[1])
	if err != nil {
		return err
	}
	if len(names) == 0 {
		return db.ErrNotFound
	}
	name := cmp.Or(v.param("table"), names[0])
	page.Tabs = []link{{Text: "All indices", Address: v.here("index", "", "table", "", "page", "", "show", "")}}
	for _, other := range names {
		page.Tabs = append(page.Tabs, link{tableLabel(other), v.here("table", other, "page", "", "show", ""), other == name})
	}
	var tables [2]*document.Table
	for i := range tables {
		if tables[i], err = reader.Table(ctx, placements[i], name); err != nil {
			return err
		}
	}
	// A long table starts with its differences alone, and a short one whole.
	whole := v.param("show") == "all" || v.param("show") == "" && !reports.NeedsConstituents(name) && name != library.HistoryTable
	page.Toggle = link{Text: "Show every figure", Address: v.here("show", "all", "page", "")}
	if whole {
		page.Toggle = link{Text: "Show only differences", Address: v.here("show", "differences", "page", "")}
	}
	figures := figuresOf(tables, whole)
	const figuresOnPage = 200
	if figures, page.Pager, err = pageOf(v, figures, figuresOnPage); err != nil {
		return err
	}
	page.Grid = page.figuresGrid(figures)
	return nil
}

// figure is one cell of a table, in two versions.
type figure struct {
	row           string
	column        *document.Column
	before, after document.Cell
}

// figuresOf pairs two tables' rows by their keys, and returns the figures that differ or, with whole, all.
func figuresOf(tables [2]*document.Table, whole bool) (figures []figure) {
	columns := tables[1].Columns
	ofIndex := func(c document.Column) bool {
		return c.Name == "index" || c.Name == "index_name" || c.Name == "date" && tables[1].Name != library.HistoryTable
	}
	var keys []string
	pairs := map[string][2][]document.Cell{}
	for _, side := range []int{1, 0} {
		for _, row := range rowsUnder(columns, tables[side]) {
			var parts []string
			for i, column := range columns {
				if column.Key && !ofIndex(column) {
					parts = append(parts, column.Display(row[i]))
				}
			}
			key := strings.Join(parts, " · ")
			pair, seen := pairs[key]
			if pair[side] = row; !seen {
				keys = append(keys, key)
			}
			pairs[key] = pair
		}
	}
	absent := make([]document.Cell, len(columns))
	for _, key := range keys {
		before, after := pairs[key][0], pairs[key][1]
		if before == nil {
			before = absent
		} else if after == nil {
			after = absent
		}
		for i, column := range columns {
			if column.Key || ofIndex(column) || before[i].Empty() && after[i].Empty() {
				continue
			}
			if whole || before[i] != after[i] && column.Plain(before[i]) != column.Plain(after[i]) {
				figures = append(figures, figure{key, &columns[i], before[i], after[i]})
			}
		}
	}
	return figures
}

// rowsUnder returns a table's rows as they would be under another version's columns.
func rowsUnder(columns []document.Column, t *document.Table) [][]document.Cell {
	if slices.Equal(columns, t.Columns) {
		return t.Rows
	}
	rows := make([][]document.Cell, len(t.Rows))
	for i := range rows {
		rows[i] = make([]document.Cell, len(columns))
	}
	for to, column := range columns {
		for i, from := 0, t.Position(column.Name); from >= 0 && i < len(rows); i++ {
			rows[i][to] = t.Rows[i][from]
		}
	}
	return rows
}

func (page *comparePage) figuresGrid(figures []figure) *grid {
	g := &grid{
		Name: "figures", IfEmpty: "No figure of this table differs.", Note: "A change is worked out before rounding.",
		Columns: []gridCell{
			{Text: "Row"}, {Text: "Figure"}, {Text: page.label(0), Class: "number"}, {Text: page.label(1), Class: "number"}, {Text: "Change", Class: "number"},
		},
	}
	for i, f := range figures {
		was, now, differ := pairOf(*f.column, f.before, f.after)
		row, change := gridCell{Text: cmp.Or(f.row, page.Index)}, gridCell{Class: "number"}
		if i > 0 && figures[i-1].row == f.row {
			row.Class = "repeated"
		}
		if differ && f.column.Numeric() && !f.before.Empty() && !f.after.Empty() {
			change.Text = (&document.Chart{Places: f.column.Places}).Signed(f.after.Float() - f.before.Float())
		}
		g.Rows = append(g.Rows, []gridCell{row, {Text: f.column.Label(), Class: "label"}, was, now, change})
	}
	return g
}

func compareAddress(before, after int64) string {
	return fmt.Sprintf("/compare?before=%d&after=%d", before, after)
}
