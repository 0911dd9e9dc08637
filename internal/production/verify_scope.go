package production

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
)

// ScopeOf returns what an auditor of a month needs: every version published for it or for a day in it, the runs
// behind them, and the batches up to the last that those read or that corrects the month, restated or not.
// If nothing was published, the error is a *NoResultsError.
func ScopeOf(ctx context.Context, store db.Reader, month dates.Month) (scope db.Scope, err error) {
	a := newArchive(store)
	publications, err := a.publicationsOf(ctx, month)
	if err != nil {
		return scope, err
	}
	if len(publications) == 0 {
		return scope, &NoResultsError{fmt.Sprintf("nothing has been published for %s or a day in it", month)}
	}
	for _, p := range publications {
		scope.Publications = append(scope.Publications, p.ID)
	}
	runs, err := a.runsBehind(ctx, publications)
	if err != nil {
		return scope, err
	}
	scope.Runs = slices.Sorted(maps.Keys(runs))
	for _, id := range scope.Runs {
		run, err := a.run(ctx, id)
		if err != nil {
			return scope, fmt.Errorf("run %d: %w", id, err)
		}
		scope.ThroughBatch = max(scope.ThroughBatch, run.Batch)
	}
	later, err := store.Batches(ctx, scope.ThroughBatch, math.MaxInt64)
	for _, b := range later {
		if b.Earliest.Date <= month.Last() {
			scope.ThroughBatch = b.ID
		}
	}
	return scope, err
}

// PublishedFigures returns the stored figures of a publication, for reports.Show.
func PublishedFigures(ctx context.Context, store db.Reader, p db.Publication) ([]reports.IndexFigures, error) {
	a := newArchive(store)
	views, err := a.viewsOf(ctx, p)
	if err != nil {
		return nil, err
	}
	return a.figures(ctx, views, detailOf(p))
}
