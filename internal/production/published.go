package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
)

// PublishedFigures reads some indices exactly as publications have them, in the order given. It reads
// nothing of any other index.
func (s *Service) PublishedFigures(ctx context.Context, entries []db.PublishedResult, detail Detail) ([]reports.IndexFigures, error) {
	type source struct {
		publication int64
		date        dates.Date
	}
	positions := map[source][]int{}
	for i, entry := range entries {
		from := source{entry.Publication, entry.Date.Date}
		positions[from] = append(positions[from], i)
	}
	a, figures := newArchive(s.Store.Reader), make([]reports.IndexFigures, len(entries))
	for from, group := range positions {
		p, err := s.Store.Publication(ctx, from.publication)
		if err != nil {
			return nil, err
		}
		ids := make([]string, len(group))
		for i, position := range group {
			ids[i] = entries[position].Index
		}
		stored, err := s.Store.Results(ctx, OfDate(from.date).query(ids))
		if err != nil {
			return nil, err
		}
		results, views := resultsByRun(stored), make([]view, len(group))
		for i, position := range group {
			entry := entries[position]
			if views[i] = (view{Result: results[indexRun{entry.Index, entry.Run}], throughRun: p.ThroughRun}); views[i].Result == nil {
				return nil, fmt.Errorf("%s: the result of index %s from run %d is missing from the database", p, entry.Index, entry.Run)
			}
		}
		read, err := a.figures(ctx, views, detail)
		if err != nil {
			return nil, err
		}
		for i, position := range group {
			figures[position] = read[i]
		}
	}
	return figures, nil
}
