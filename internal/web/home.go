package web

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/library"
	"monthend/reports"
	"monthend/reports/document"
)

type homePage struct {
	AsOf     dates.Date // of the newest figures on the page
	Search   string
	Summary  *grid
	Pager    pager
	Charts   []document.Chart
	Newest   []*library.Edition
	Operator bool
}

func (v *visit) home() (http.Handler, error) {
	return v.showPublished("home", func(ctx context.Context, reader *library.Reader) (string, any, error) {
		const shownPublications = 4
		page := homePage{Search: v.param("q"), Newest: reader.Newest(), Operator: v.is(access.Operator)}
		page.Newest = page.Newest[:min(len(page.Newest), shownPublications)]
		placements, pager, err := v.latest(ctx, reader, pageSize)
		if err != nil {
			return "", nil, err
		}
		editions, err := reader.Figures(ctx, placements...)
		if err != nil {
			return "", nil, err
		}
		for _, p := range placements {
			page.AsOf = max(page.AsOf, p.Date.Date)
		}
		page.Pager, page.Charts = pager, returnCharts(editions, page.AsOf.Month())
		page.Summary, err = summaryGrid(editions, func(_ int, id string) string { return "/indices/" + id })
		return "Latest returns", page, err
	})
}

// latest returns the latest figures of one page of the indices that the q parameter finds.
func (v *visit) latest(ctx context.Context, reader *library.Reader, size int) (placements []library.Placement, p pager, err error) {
	listings, err := reader.Indices(ctx, v.param("q"))
	if err != nil {
		return nil, p, err
	}
	if listings, p, err = pageOf(v, listings, size); err != nil {
		return nil, p, err
	}
	for _, listing := range listings {
		var placement library.Placement
		appearances, err := reader.Appearances(ctx, listing.ID)
		if err == nil {
			placement, err = appearances.On(0)
		}
		if err == nil {
			placements = append(placements, placement)
		} else if !errors.Is(err, db.ErrNotFound) { // as for one that was first published a moment ago
			return nil, p, err
		}
	}
	return placements, p, nil
}

// returnCharts compares the indices whose returns are published for a month.
func returnCharts(editions []reports.Edition, month dates.Month) []document.Chart {
	together := reports.Edition{Reports: []reports.Report{reports.Returns}}
	for _, e := range editions {
		if slices.Contains(e.Reports, reports.Returns) && e.Indices[0].Date.Month() == month {
			together.Indices = append(together.Indices, e.Indices[0])
		}
	}
	if len(together.Indices) == 0 {
		return nil
	}
	return together.Overview().Charts
}

// summaryGrid has a row for each index, which leads to its page.
func summaryGrid(editions []reports.Edition, address func(row int, id string) string) (*grid, error) {
	t := library.Summary(editions)
	omitted := []string{"market_value_millions", "index_currency"}
	if t.Uniform("date") {
		omitted = append(omitted, "date")
	}
	t = t.Select(filledColumns(t, func(c document.Column) bool { return !slices.Contains(omitted, c.Name) })...)
	t.Title = ""
	g, err := gridOf(t)
	g.linkColumn(t, "index", address)
	return g, err
}
