package web

import (
	"net/http"

	"monthend/reports/document"
)

// listPage is one long table that can be searched, sorted and paged.
type listPage struct {
	Heading, Lead string
	Tabs          []link
	Search        string
	Grid          *grid
	Pager         pager
}

const nothingMatches = "No row matches. A search looks for each of its words in the text and date columns."

func (v *visit) showList(page listPage, whole *document.Table, draw func(*document.Table) (*grid, error)) (http.Handler, error) {
	t, err := v.selectRows(whole)
	if err != nil {
		return nil, err
	}
	if t.Rows, page.Pager, err = pageOf(v, t.Rows, pageSize); err != nil {
		return nil, err
	}
	t = t.Select(filledColumns(whole, func(document.Column) bool { return true })...)
	if t.Title = ""; len(whole.Rows) > 0 {
		t.IfEmpty = nothingMatches
	}
	if page.Grid, err = draw(t); err != nil {
		return nil, err
	}
	v.sortable(page.Grid, t)
	page.Search = v.param("q")
	return v.show(http.StatusOK, page.Heading+": "+whole.Title, "list", page)
}
