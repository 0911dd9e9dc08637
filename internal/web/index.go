package web

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/library"
	"monthend/reports"
	"monthend/reports/document"
)

// place returns the figures that the address names: those in an edition, those of a date, or the latest.
func (v *visit) place(ctx context.Context, reader *library.Reader) (p library.Placement, all library.Appearances, err error) {
	if all, err = reader.Appearances(ctx, v.request.PathValue("index")); err != nil {
		return p, nil, err
	}
	edition, err := v.number("edition", largestNumber)
	if err != nil {
		return p, nil, err
	}
	day, err := v.date("date")
	if err != nil {
		return p, nil, err
	}
	if edition == 0 {
		p, err = all.On(day)
	} else if p, err = all.In(int64(edition)); err == nil && !day.IsZero() && day != p.Date.Date {
		err = db.ErrNotFound
	}
	return p, all, err
}

// indexHead is the top of each of an index's pages.
type indexHead struct {
	library.Placement
	Figures   *reports.IndexFigures
	Dates     []dates.Date
	Tabs      []link
	BuiltOn   []link
	Address   string // of this page, with no parameters
	Successor string // the address of this page in the version that replaces it
	Staff     bool

	alone reports.Edition
	which url.Values                   // the parameters that chose these figures
	parts map[string]library.Placement // the published figures of the indices that this one is built on
}

const explainTab = "explain"

func (v *visit) indexHead(ctx context.Context, reader *library.Reader, tab string) (*indexHead, error) {
	placement, appearances, err := v.place(ctx, reader)
	if err != nil {
		return nil, err
	}
	editions, err := reader.Figures(ctx, placement)
	if err != nil {
		return nil, err
	}
	h := &indexHead{
		Placement: placement, Figures: &editions[0].Indices[0], Staff: v.is(access.Auditor), Address: v.request.URL.EscapedPath(),
		alone: editions[0], which: url.Values{"edition": {v.param("edition")}, "date": {v.param("date")}},
	}
	for _, p := range appearances.Standing() {
		h.Dates = append(h.Dates, p.Date.Date)
	}
	if !slices.Contains(h.Dates, h.Date.Date) {
		h.Dates = slices.Insert(h.Dates, 0, h.Date.Date)
	}
	if h.Edition.Successor != nil {
		h.Successor = v.here("edition", fmt.Sprint(h.Edition.Current().ID), "date", "")
	}
	if h.parts, err = reader.Parts(ctx, placement, h.Figures); err != nil {
		return nil, err
	}
	partTab := ""
	if tab == explainTab {
		partTab = tab
	}
	for _, part := range h.Figures.Parts {
		h.BuiltOn = append(h.BuiltOn, link{Text: part.Index, Address: h.partAddress(part.Index, partTab)})
	}
	h.Tabs = []link{{"Overview", h.address(""), tab == ""}}
	for _, name := range h.Tables() {
		if name == tab || name == library.HistoryTable || h.Figures.ListsBonds(name) {
			h.Tabs = append(h.Tabs, link{tableLabel(name), h.address(name), name == tab})
		}
	}
	if h.Staff {
		h.Tabs = append(h.Tabs, link{"Workings", h.address(explainTab), tab == explainTab})
	}
	return h, nil
}

// HasBonds reports whether the index holds bonds itself.
func (h *indexHead) HasBonds() bool { return h.Figures.Definition.Type == index.Bonds }

// partAddress returns that of a tab of an index that this one is built on, or "" if the id is of none.
func (h *indexHead) partAddress(id, tab string) string {
	part, ok := h.parts[id]
	if !ok {
		return ""
	}
	return withParams(strings.TrimSuffix("/indices/"+id+"/"+tab, "/"), nil, "edition", fmt.Sprint(part.Publication))
}

func tableLabel(name string) string { return capitalised(strings.ReplaceAll(name, "_", " ")) }

// address returns that of another tab of the same figures.
func (h *indexHead) address(tab string, params ...string) string {
	return withParams(strings.TrimSuffix("/indices/"+h.Index+"/"+tab, "/"), h.which, params...)
}

// linkCells leads from a part to its own page, and an auditor from a return or a security to its arithmetic.
func (h *indexHead) linkCells(g *grid, t *document.Table) {
	g.linkColumn(t, "part", func(_ int, id string) string { return h.partAddress(id, "") })
	if !h.Staff {
		return
	}
	if h.HasBonds() {
		g.linkColumn(t, "id", func(_ int, id string) string { return h.address(explainTab, "security", id) })
	}
	if t.Name == string(reports.Returns) {
		g.linkColumn(t, "total", func(int, string) string { return h.address(explainTab) })
	}
}

type tablePage struct {
	*indexHead
	Grid   *grid
	Pager  pager
	Search string
	Kept   url.Values // the parameters that a search keeps
	Toggle link       // between the leading columns and all
	CSV    string
}

func (v *visit) indexTable() (http.Handler, error) {
	return v.showPublished("index-table", func(ctx context.Context, reader *library.Reader) (string, any, error) {
		name := v.request.PathValue("table")
		h, err := v.indexHead(ctx, reader, name)
		if err != nil {
			return "", nil, err
		}
		whole, err := reader.Table(ctx, h.Placement, name)
		if err != nil {
			return "", nil, err
		}
		if !reports.NeedsConstituents(name) {
			whole = h.alone.Fitted(whole)
		}
		t, err := v.selectRows(whole)
		if err != nil {
			return "", nil, err
		}
		page := tablePage{indexHead: h, Search: v.param("q"), Kept: v.request.URL.Query(), CSV: h.address(name + "/csv")}
		page.Kept.Del("q")
		page.Kept.Del("page")
		if t.Rows, page.Pager, err = pageOf(v, t.Rows, pageSize); err != nil {
			return "", nil, err
		}
		columns, all := ownColumns(whole, true), ownColumns(whole, false)
		if len(columns) < len(all) {
			page.Toggle = link{Text: "All columns", Address: v.here("columns", "all")}
			if v.param("columns") == "all" {
				columns, page.Toggle = all, link{Text: "Fewer columns", Address: v.here("columns", "")}
			}
		}
		t = t.Select(columns...)
		if page.Grid, err = gridOf(t); len(whole.Rows) > 0 {
			page.Grid.IfEmpty = nothingMatches
		}
		page.Grid.Title = ""
		page.Grid.dimRepeats(t)
		v.sortable(page.Grid, t)
		h.linkCells(page.Grid, t)
		return h.Figures.Definition.Title() + ": " + tableLabel(name), page, err
	})
}
