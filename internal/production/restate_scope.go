package production

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
)

// scope is what stands published from a date on: all that a restatement from that date calculates again.
type scope struct {
	from         dates.Date
	publications []db.Publication      // the newest version of each, in order of period
	shown        map[int64][]*sighting // by publication, in its order
	months       map[dates.Month][]*sighting
	indices      []string
	monthEnds    map[string]past                // every stored version, from inception
	days         map[dates.Date]map[string]past // every stored version; read when first needed
}

// sighting is a result as some publications show it, or a month-end that later ones grew from.
type sighting struct {
	view
	period  Period
	tables  []string // that publications show in full
	history []string // that only a later workbook's history repeats
}

// first returns the period's first day.
func (p Period) first() dates.Date {
	if p.IsMonth() {
		return p.Month.First()
	}
	return p.Date
}

// scope returns what is published from a date on: of every index, or of those within a footprint.
func (a *archive) scope(ctx context.Context, from dates.Date, within *footprint) (*scope, error) {
	standing, err := a.store.StandingFrom(ctx, from.Month())
	if err != nil {
		return nil, err
	}
	sc := &scope{
		from: from, shown: map[int64][]*sighting{}, months: map[dates.Month][]*sighting{},
		monthEnds: map[string]past{}, days: map[dates.Date]map[string]past{},
	}
	entries, last := map[int64][]db.PublishedResult{}, map[string]dates.Date{}
	var end dates.Date
	for _, p := range standing {
		if within == nil {
			entries[p.ID], err = a.store.PublishedResults(ctx, p.ID)
		} else {
			entries[p.ID], err = a.store.PublishedAmong(ctx, p.ID, within.indices)
		}
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(entries[p.ID], func(e db.PublishedResult) bool { return e.Date.Date >= from }) {
			continue
		}
		sc.publications = append(sc.publications, p)
		for _, e := range entries[p.ID] {
			last[e.Index], end = max(last[e.Index], e.Date.Date), max(end, e.Date.Date)
		}
	}
	if err := a.addParts(ctx, last, end); err != nil {
		return nil, err
	}
	if sc.indices = slices.Sorted(maps.Keys(last)); len(sc.indices) == 0 {
		return sc, nil
	}
	monthEnds, err := a.store.Results(ctx, db.ResultQuery{Indices: sc.indices, To: end, MonthEnds: true})
	if err != nil {
		return nil, err
	}
	if within != nil {
		decodeAhead(monthEnds)
	}
	for _, r := range monthEnds {
		sc.monthEnds[r.Index] = append(sc.monthEnds[r.Index], r)
	}
	for _, p := range sc.publications {
		if err := sc.addPublication(ctx, a.store, p, entries[p.ID]); err != nil {
			return nil, err
		}
	}
	sc.addHistory(last)
	return sc, nil
}

// addParts gives each index that a published one is built on the last date that it is needed for.
func (a *archive) addParts(ctx context.Context, last map[string]dates.Date, end dates.Date) error {
	if len(last) == 0 {
		return nil
	}
	results, err := a.store.Results(ctx, db.ResultQuery{Indices: slices.Collect(maps.Keys(last)), To: end, Derived: true})
	for _, r := range results {
		figures, err := r.Figures()
		if err != nil {
			return err
		}
		for _, id := range figures.Definition.Dependencies() {
			last[id] = max(last[id], min(r.Date, last[r.Index]))
		}
	}
	return err
}

func (sc *scope) addPublication(ctx context.Context, store db.Reader, p db.Publication, entries []db.PublishedResult) error {
	period, err := ParsePeriod(p.Period)
	if err != nil {
		return err
	}
	tables := reports.TablesOf(splitWords[reports.Report](p.Reports)...)
	for _, e := range entries {
		versions := sc.monthEnds[e.Index]
		if !period.IsMonth() {
			if versions, err = sc.on(ctx, store, e.Index, e.Date.Date); err != nil {
				return err
			}
		}
		at := slices.IndexFunc(versions, func(r *db.Result) bool { return r.Run == e.Run })
		if at < 0 {
			return fmt.Errorf("%s: the result of index %s from run %d is missing from the database", p, e.Index, e.Run)
		}
		s := &sighting{view: view{versions[at], p.ThroughRun}, period: period, tables: tables}
		if sc.shown[p.ID] = append(sc.shown[p.ID], s); s.Date >= sc.from {
			sc.months[period.Month] = append(sc.months[period.Month], s)
		}
	}
	return nil
}

// addHistory adds each index's month-ends up to its last published date, whether or not they were published.
func (sc *scope) addHistory(last map[string]dates.Date) {
	type indexTable struct{ index, table string }
	repeatedUntil := map[indexTable]dates.Date{}
	for _, p := range sc.publications {
		tables := historyTablesOf(p)
		for _, s := range sc.shown[p.ID] {
			for _, table := range tables {
				repeatedUntil[indexTable{s.Index, table}] = max(repeatedUntil[indexTable{s.Index, table}], s.Date)
			}
		}
	}
	historyTables := slices.Sorted(maps.Keys(reports.HistoryColumns()))
	for _, id := range sc.indices {
		for month := sc.from.Month(); month <= last[id].Month(); month++ {
			r := sc.monthEnds[id].monthEnd(month)
			if r == nil || r.Date < sc.from || r.Date > last[id] {
				continue
			}
			s := &sighting{view: view{r, r.Run}, period: OfMonth(month)}
			for _, table := range historyTables {
				if repeatedUntil[indexTable{id, table}] > r.Date {
					s.history = append(s.history, table)
				}
			}
			sc.months[month] = append(sc.months[month], s)
		}
	}
}

// historyTablesOf returns the tables whose earlier month-ends a publication repeats. CSV files repeat none.
func historyTablesOf(p db.Publication) []string {
	if p.Formats == string(reports.CSV) {
		return nil
	}
	repeated := reports.HistoryColumns()
	return slices.DeleteFunc(reports.TablesOf(splitWords[reports.Report](p.Reports)...), func(table string) bool { return repeated[table] == nil })
}

// on returns the stored versions of an index's result for a day.
func (sc *scope) on(ctx context.Context, store db.Reader, id string, day dates.Date) (past, error) {
	byIndex, err := remembered(sc.days, day, func() (map[string]past, error) {
		results, err := store.Results(ctx, OfDate(day).query(sc.indices))
		byIndex := map[string]past{}
		for _, r := range results {
			byIndex[r.Index] = append(byIndex[r.Index], r)
		}
		return byIndex, err
	})
	return byIndex[id], err
}

// standing returns the current version of a sighting's result. It is later than the one that was published if
// a restatement has calculated it again without changing that publication.
func (sc *scope) standing(s *sighting) *db.Result {
	if s.period.IsMonth() {
		return sc.monthEnds[s.Index].monthEnd(s.period.Month)
	}
	versions := sc.days[s.Date][s.Index]
	return versions[len(versions)-1]
}

// monthEnd returns the newest result for a month's end, or nil.
func (p past) monthEnd(month dates.Month) *db.Result {
	for _, r := range slices.Backward(p) {
		if r.MonthEnd && r.Date.Month() == month {
			return r
		}
	}
	return nil
}

// through returns the newest result that a run or an earlier one made, or nil.
func (p past) through(run int64) *db.Result {
	for _, r := range slices.Backward(p) {
		if r.Run <= run {
			return r
		}
	}
	return nil
}
