package web

import (
	"context"
	"net/http"
	"slices"

	"monthend/internal/library"
	"monthend/reports"
	"monthend/reports/document"
)

// indexPage is an index's overview. It knows no type of index: every published table that has rows gets a place
// by its shape, and those that list bonds get tabs.
type indexPage struct {
	*indexHead
	Overview document.Section
	Returns  []*grid
	Beside   *grid   // a card that fills the row of charts
	Cards    []*grid // the tables of one row
	Others   []*grid
}

func (v *visit) indexOverview() (http.Handler, error) {
	return v.showPublished("index", func(ctx context.Context, reader *library.Reader) (string, any, error) {
		h, err := v.indexHead(ctx, reader, "")
		if err != nil {
			return "", nil, err
		}
		page := indexPage{indexHead: h, Overview: h.alone.Overview()}
		tables := slices.Clone(page.Overview.Views)
		for _, name := range h.Tables() {
			if name == library.HistoryTable || reports.NeedsConstituents(name) {
				continue
			}
			t, err := reports.Show(name, h.alone.Indices)
			if err != nil {
				return "", nil, err
			}
			tables = append(tables, h.alone.Fitted(t))
		}
		for _, t := range append(tables, h.alone.Fitted(h.alone.Settings())) {
			if err := page.add(t); err != nil {
				return "", nil, err
			}
		}
		const chartsInRow = 3
		if last := len(page.Cards) - 1; len(page.Overview.Charts)%chartsInRow != 0 {
			page.Cards, page.Beside = page.Cards[:last], page.Cards[last] // the settings
		}
		return h.Figures.Definition.Title(), page, nil
	})
}

// add places a table on the overview, unless it has nothing to show.
func (page *indexPage) add(whole *document.Table) error {
	const mostRows = 40
	isReturns, isView := whole.Name == string(reports.Returns), slices.Contains(page.Overview.Views, whole)
	isCard := len(whole.Rows) == 1 && !slices.ContainsFunc(whole.Columns, func(c document.Column) bool {
		return c.Key && c.Name != "index" && c.Name != "date"
	})
	t, all := whole, ownColumns(whole, false)
	switch {
	case len(all) == 0:
		return nil
	case isCard:
		t = whole.Select(all...)
	case isReturns:
		periods := []string{"three_month", "twelve_month", "inception_annualised"}
		leading := ownColumns(whole, true)
		t = whole.Select(slices.DeleteFunc(slices.Clone(all), func(name string) bool {
			return !slices.Contains(leading, name) && !slices.Contains(periods, name)
		})...)
	case !isView:
		t = whole.Select(ownColumns(whole, true)...)
		t.Rows = t.Rows[:min(len(t.Rows), mostRows)]
	}
	g, err := gridOf(t)
	page.linkCells(g, t)
	g.dimRepeats(t)
	if len(t.Rows) < len(whole.Rows) {
		g.More = link{Text: "All " + plural(len(whole.Rows), "row"), Address: page.address(t.Name)}
	} else if len(t.Columns) < len(all) {
		g.More = link{Text: "All columns", Address: page.address(t.Name, "columns", "all")}
	}
	switch {
	case isCard:
		page.Cards = append(page.Cards, g)
	case isReturns:
		page.Returns = slices.Insert(page.Returns, 0, g)
	case isView:
		page.Returns = append(page.Returns, g)
	default:
		page.Others = append(page.Others, g)
	}
	return err
}
