package library

import (
	"context"
	"fmt"
	"slices"

	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
	"monthend/reports/document"
)

// Placement is one index's published figures for one date.
type Placement struct {
	db.PublishedResult
	Edition *Edition
	Reports []reports.Report // that have been published of them
}

// HasReturns reports whether the returns have been published.
func (p Placement) HasReturns() bool { return slices.Contains(p.Reports, reports.Returns) }

// HistoryTable is the name of the table of month-end levels, which comes with the returns.
const HistoryTable = "history"

// Tables returns the names of the tables that have been published.
func (p Placement) Tables() []string {
	names := reports.TablesOf(p.Reports...)
	if p.HasReturns() {
		names = slices.Insert(names, slices.Index(names, string(reports.Returns))+1, HistoryTable)
	}
	return names
}

func (r *Reader) figures(ctx context.Context, placements []Placement, detail production.Detail) ([]reports.IndexFigures, error) {
	entries := make([]db.PublishedResult, len(placements))
	for i, p := range placements {
		if entries[i] = p.PublishedResult; !r.scope.Has(p.Index) {
			return nil, db.ErrNotFound
		}
	}
	figures, err := r.library.published.Figures(ctx, entries, detail)
	r.veil.Figures(figures)
	return figures, err
}

// Figures returns an edition of each placement alone, with its history but no constituents.
func (r *Reader) Figures(ctx context.Context, placements ...Placement) ([]reports.Edition, error) {
	figures, err := r.figures(ctx, placements, production.Detail{History: true})
	if err != nil {
		return nil, err
	}
	editions := make([]reports.Edition, len(placements))
	for i, p := range placements {
		editions[i] = reports.Edition{Reports: p.Reports, Indices: figures[i : i+1]}
	}
	return editions, nil
}

// Table returns one of a placement's Tables. The caller must not change it.
func (r *Reader) Table(ctx context.Context, p Placement, name string) (*reports.Table, error) {
	if !slices.Contains(p.Tables(), name) || !r.scope.Has(p.Index) {
		return nil, db.ErrNotFound
	}
	key := fmt.Sprintf("%s %d %s %s", r.scopeKey, p.Publication, p.Index, name)
	return r.library.tables.Get(ctx, key, func(ctx context.Context) (*reports.Table, error) {
		figures, err := r.figures(ctx, []Placement{p}, production.Detail{History: true, Constituents: reports.NeedsConstituents(name)})
		if err != nil {
			return nil, err
		}
		if name == HistoryTable {
			return (&reports.Edition{Indices: figures}).History(), nil
		}
		return reports.Show(name, figures)
	})
}

// SharedTables returns the names of the tables that two placements of one index both have, less those that have
// no rows in either.
func (r *Reader) SharedTables(ctx context.Context, a, b Placement) (names []string, err error) {
	figures, err := r.figures(ctx, []Placement{a, b}, production.Detail{History: true})
	if err != nil {
		return nil, err
	}
	for _, name := range a.Tables() {
		shared := slices.Contains(b.Tables(), name)
		if reports.NeedsConstituents(name) {
			shared = shared && figures[1].ListsBonds(name)
		} else if shared && name != HistoryTable {
			t, err := reports.Show(name, figures)
			if err != nil {
				return nil, err
			}
			shared = len(t.Rows) > 0
		}
		if shared {
			names = append(names, name)
		}
	}
	return names, nil
}

// Trace returns the workings of a placement, or of one security in it. They are not for a limited scope.
func (r *Reader) Trace(ctx context.Context, p Placement, security string) (*production.Trace, error) {
	if !r.scope.All() {
		return nil, db.ErrNotFound
	}
	return r.library.published.Trace(ctx, p.PublishedResult, security)
}

// Summary returns a row of leading figures for each of the editions that Figures gives. Its columns are
// always those of an index of bonds, and a figure that an index lacks or does not publish is empty.
func Summary(editions []reports.Edition) *reports.Table {
	table := (&reports.Edition{Reports: reports.AllReports(), Indices: make([]reports.IndexFigures, 1)}).Summary()
	table.Rows = nil
	for i := range editions {
		own, row := editions[i].Summary(), make([]document.Cell, len(table.Columns))
		for at, column := range table.Columns {
			if from := own.Position(column.Name); from >= 0 {
				row[at] = own.Rows[0][from]
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}
