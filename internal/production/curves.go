package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
)

// curvesFor reads the curves only if one of the jobs uses them.
func curvesFor(ctx context.Context, known *inputs.Known, jobs []job) (index.Curves, error) {
	if !slices.ContainsFunc(jobs, func(j job) bool { return j.definition.UsesCurves() }) {
		return index.Curves{}, nil
	}
	return known.Curves(ctx)
}

// mirrorMarket returns what a mirror-futures index reads. Other jobs need none of it.
func (a *archive) mirrorMarket(ctx context.Context, known *inputs.Known, j job) (m index.MirrorMarket, err error) {
	if j.definition.Type != index.MirrorFutures {
		return m, nil
	}
	if m.Calendars, err = known.Calendars(ctx); err != nil {
		return m, err
	}
	if m.Futures, err = known.Futures(ctx); err != nil || j.parts[0] == nil || !j.parts[0].MonthEnd {
		return m, err
	}
	if m.Curves, err = known.Curves(ctx); err != nil {
		return m, err
	}
	var key db.ValuationKey
	if key, err = valuationKey(j.parts[0]); err == nil {
		m.Bonds, err = a.valuation(ctx, key)
	}
	return m, err
}

// findStaleCurves describes each curve, futures price and funding rate that was carried forward.
func findStaleCurves(r *index.Result, found map[string]bool) {
	for _, c := range r.Curves {
		if c.Stale {
			found[fmt.Sprintf("the %s %s curve (from %s)", c.Currency, c.Name, c.Dated)] = true
		}
	}
	if r.Futures == nil {
		return
	}
	for _, basket := range []*index.Basket{r.Futures.Held, r.Futures.Next} {
		if basket == nil {
			continue
		}
		if basket.RateStale {
			found[fmt.Sprintf("the %s funding rate (from %s)", r.Definition.Currency, basket.RateDated)] = true
		}
		for _, p := range basket.Positions {
			if p.Stale {
				found[fmt.Sprintf("the future %s (from %s)", p.Contract, p.Dated)] = true
			}
		}
	}
}
