package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/cache"
	"monthend/reports"
)

// PublishedReader reads single indices exactly as publications have them, and nothing of any other index. It keeps
// the bonds of the last months that it read, since all indices share them. It is safe for concurrent use.
type PublishedReader struct {
	store   db.Reader
	periods *cache.Cache[*index.Period]
}

// NewPublishedReader returns a reader that keeps about budget bytes of bonds.
func NewPublishedReader(store db.Reader, budget int) *PublishedReader {
	const perBond = 2000 // bytes, roughly: two marks, a return and what the rules remember
	return &PublishedReader{store, cache.New(budget, func(p *index.Period) int { return len(p.Closing.Marks) * perBond })}
}

// Figures returns the figures of some entries, in the order given.
func (p *PublishedReader) Figures(ctx context.Context, entries []db.PublishedResult, detail Detail) ([]reports.IndexFigures, error) {
	type source struct {
		publication int64
		date        dates.Date
	}
	groups, positions := map[source][]db.PublishedResult{}, map[source][]int{}
	for i, entry := range entries {
		from := source{entry.Publication, entry.Date.Date}
		groups[from], positions[from] = append(groups[from], entry), append(positions[from], i)
	}
	a, figures := newArchive(p.store), make([]reports.IndexFigures, len(entries))
	for from, group := range groups {
		views, err := p.views(ctx, group)
		for i := 0; err == nil && detail.Constituents && i < len(views); i++ {
			err = p.lendBonds(ctx, a, views[i])
		}
		if err != nil {
			return nil, err
		}
		read, err := a.figures(ctx, views, detail)
		if err != nil {
			return nil, err
		}
		for i, position := range positions[from] {
			figures[position] = read[i]
		}
	}
	return figures, nil
}

// Trace is Service.Trace for one entry.
func (p *PublishedReader) Trace(ctx context.Context, entry db.PublishedResult, security string) (*Trace, error) {
	views, err := p.views(ctx, []db.PublishedResult{entry})
	if err != nil {
		return nil, err
	}
	a := newArchive(p.store)
	if err := p.lendBonds(ctx, a, views[0]); err != nil {
		return nil, err
	}
	return a.trace(ctx, views[0], security)
}

// views reads the results of entries that have one publication and one date.
func (p *PublishedReader) views(ctx context.Context, entries []db.PublishedResult) ([]view, error) {
	publication, err := p.store.Publication(ctx, entries[0].Publication)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(entries))
	for i, entry := range entries {
		ids[i] = entry.Index
	}
	stored, err := p.store.Results(ctx, OfDate(entries[0].Date.Date).query(ids))
	if err != nil {
		return nil, err
	}
	results, views := resultsByRun(stored), make([]view, len(entries))
	for i, entry := range entries {
		if views[i] = (view{results[indexRun{entry.Index, entry.Run}], publication.ThroughRun}); views[i].Result == nil {
			return nil, fmt.Errorf("%s: the result of index %s from run %d is missing from the database", publication, entry.Index, entry.Run)
		}
	}
	return views, nil
}

// lendBonds gives an archive the bonds behind a result, so that it need not decode them.
func (p *PublishedReader) lendBonds(ctx context.Context, a *archive, v view) error {
	if figures, err := v.Figures(); err != nil || figures.Definition.Type != index.Bonds {
		return err
	}
	past, err := a.past(ctx, []view{v}, Detail{Constituents: true})
	if err != nil {
		return err
	}
	base, err := past[v.Index].baseOf(v.Result)
	if err != nil {
		return err
	}
	var key [2]db.ValuationKey
	for i, result := range []*db.Result{base, v.Result} {
		if key[i], err = valuationKey(result); err != nil {
			return err
		}
	}
	period, err := p.periods.Get(ctx, fmt.Sprint(key), func(ctx context.Context) (*index.Period, error) { return a.period(ctx, v.Result, base) })
	if err == nil {
		a.periods[key] = period
	}
	return err
}

// RestatementHistory returns what each decided proposal meant for each of the visible indices.
func (s *Service) RestatementHistory(ctx context.Context, visible func(id string) bool) ([]reports.Restatement, error) {
	decisions, err := s.Store.Decisions(ctx)
	if err != nil {
		return nil, err
	}
	proposals, err := decided(ctx, s.Store.Reader, decisions)
	return historyOf(proposals, func(of IndexImpact) bool { return visible(of.ID) }), err
}
