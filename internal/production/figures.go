package production

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/reports"
)

// Detail says how much beyond an index's own result to read.
type Detail struct {
	History      bool // the day before and the earlier month-ends, for period returns
	Constituents bool
	// Trimmed allows, of very many constituents, only what the tables other than their own need.
	Trimmed bool
	// OnlyStale allows no constituents on a day when no price is stale and no figure provisional.
	OnlyStale bool
}

// needsHistory reports whether a table draws on an index's earlier results.
func needsHistory(table string) bool {
	return table == string(reports.Returns) || table == string(reports.Turnover) || table == reports.ExcessReturns
}

// detailOf returns what a publication's files are made from.
func detailOf(p db.Publication) Detail {
	carried := splitWords[reports.Report](p.Reports)
	return Detail{
		History: true, Constituents: true, Trimmed: !slices.Contains(carried, reports.Constituents),
		OnlyStale: !slices.ContainsFunc(reports.TablesOf(carried...), reports.NeedsConstituents),
	}
}

// mostConstituents is how many are held in memory at once, over all indices: about two gigabytes' worth.
var mostConstituents = 2_000_000

// view is a result as it stood after a run.
type view struct {
	*db.Result
	throughRun int64 // 0 for now
}

// figures reads what reports need of each result.
func (a *archive) figures(ctx context.Context, views []view, detail Detail) ([]reports.IndexFigures, error) {
	listed := 0
	for _, v := range views {
		result, err := v.Figures()
		if err != nil {
			return nil, err
		}
		listed += result.Statistics.Count
	}
	if listed <= mostConstituents {
		detail.Trimmed, detail.OnlyStale = false, false
	} else if detail.Constituents && !detail.Trimmed {
		return nil, fmt.Errorf("these %d indices have %d constituents between them, and at most %d can be listed at once: "+
			"choose fewer indices, or give `constituents` a publication of its own", len(views), listed, mostConstituents)
	}
	past, err := a.past(ctx, views, detail)
	if err != nil {
		return nil, err
	}
	all := make([]reports.IndexFigures, len(views))
	for i, v := range views {
		if err := a.fill(ctx, &all[i], v, past[v.Index], detail); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// fill reads what reports need of one result, given its index's earlier ones.
func (a *archive) fill(ctx context.Context, f *reports.IndexFigures, v view, p past, detail Detail) error {
	result, err := v.Figures()
	if err != nil {
		return err
	}
	f.Result = *result
	if detail.History {
		if err := p.complete(&f.Record, v); err != nil {
			return err
		}
	}
	if !detail.Constituents {
		return nil
	}
	w, err := a.working(ctx, v.Result, p)
	if err != nil || detail.OnlyStale && !a.anyStale(w.period.Closing) {
		return err
	}
	if f.Constituents, err = w.period.Constituents(w.result, w.base); detail.Trimmed {
		f.Trim()
	}
	return cmp.Or(err, ctx.Err())
}

func (a *archive) anyStale(v *index.Valuation) bool {
	stale, _ := remembered(a.stale, v, func() (bool, error) {
		return slices.ContainsFunc(v.Marks, func(m index.Mark) bool { return m.Stale || m.Remarks.Provisional() != 0 }), nil
	})
	return stale
}

// past is stored versions of an index's earlier results, in order of run.
type past []*db.Result

// past reads the earlier results that a level of detail needs, by index.
func (a *archive) past(ctx context.Context, views []view, detail Detail) (map[string]past, error) {
	if len(views) == 0 || !detail.History && !detail.Constituents {
		return nil, nil
	}
	ids := make([]string, len(views))
	month := views[0].Date.Month()
	for i, v := range views {
		ids[i] = v.Index
	}
	queries := []db.ResultQuery{OfMonth(month.Add(-1)).query(ids)}
	if detail.History {
		queries[0].From = 0
		var days []dates.Date
		for _, v := range views {
			result, err := v.Figures()
			if err != nil {
				return nil, err
			}
			if day := result.PreviousDay; day > result.Opened && !slices.Contains(days, day) {
				days, queries = append(days, day), append(queries, OfDate(day).query(ids))
			}
		}
	}
	byIndex := map[string]past{}
	for _, q := range queries {
		results, err := a.store.Results(ctx, q)
		if err != nil {
			return nil, err
		}
		decodeAhead(results)
		for _, r := range results {
			byIndex[r.Index] = append(byIndex[r.Index], r)
		}
	}
	return byIndex, nil
}

// baseOf returns the month-end that a result started from, or nil at inception.
func (p past) baseOf(r *db.Result) (*db.Result, error) {
	if r.BaseRun == 0 {
		return nil, nil
	}
	if i := slices.IndexFunc(p, func(earlier *db.Result) bool { return earlier.Run == r.BaseRun }); i >= 0 {
		return p[i], nil
	}
	return nil, fmt.Errorf("index %s on %s started from run %d, whose result is missing from the database", r.Index, r.Date, r.BaseRun)
}

// complete fills in a record's history: the very month-ends that its level grew from.
func (p past) complete(record *index.Record, v view) error {
	record.History = make([]*index.Result, 0, max(0, v.Date.Month().Sub(record.Definition.Inception.Month())))
	for link := v.Result; link.BaseRun != 0; {
		var err error
		if link, err = p.baseOf(link); err != nil {
			return err
		}
		earlier, err := link.Figures()
		if err != nil {
			return err
		}
		record.History = append(record.History, earlier)
	}
	slices.Reverse(record.History)
	if n := len(record.History); n > 0 && record.PreviousDay == record.Opened {
		record.DayBefore = record.History[n-1]
		return nil
	}
	for _, r := range slices.Backward(p) {
		if r.Date == record.PreviousDay && r.BaseRun == v.BaseRun && (v.throughRun == 0 || r.Run <= v.throughRun) {
			var err error
			record.DayBefore, err = r.Figures()
			return err
		}
	}
	return nil
}

// working is a stored result with the bonds and the month-end behind it.
type working struct {
	result, base *index.Result // base is nil at inception
	period       *index.Period
}

func (a *archive) working(ctx context.Context, result *db.Result, p past) (w working, err error) {
	if w.result, err = result.Figures(); err != nil {
		return w, err
	}
	base, err := p.baseOf(result)
	if err != nil {
		return w, err
	}
	if base != nil {
		if w.base, err = base.Figures(); err != nil {
			return w, err
		}
	}
	w.period, err = a.period(ctx, result, base)
	return w, err
}
