package production

import (
	"cmp"
	"context"
	"maps"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/inputs"
	"monthend/internal/parallel"
)

// archive reads what runs stored, and remembers it for the length of one job.
type archive struct {
	store      db.Reader
	runs       map[int64]db.Run
	known      map[int64]*inputs.Known
	valuations map[db.ValuationKey]*index.Valuation
	periods    map[[2]db.ValuationKey]*index.Period
	stale      map[*index.Valuation]bool
	bondsOf    map[int64]int64 // of a provisional run that valued no bonds: the stored run that has them
}

func newArchive(store db.Reader) *archive {
	return &archive{
		store: store, runs: map[int64]db.Run{}, known: map[int64]*inputs.Known{},
		valuations: map[db.ValuationKey]*index.Valuation{}, periods: map[[2]db.ValuationKey]*index.Period{},
		stale: map[*index.Valuation]bool{}, bondsOf: map[int64]int64{},
	}
}

// remembered returns cache[key], fetching it first if need be.
func remembered[K comparable, V any](cache map[K]V, key K, fetch func() (V, error)) (V, error) {
	if value, ok := cache[key]; ok {
		return value, nil
	}
	value, err := fetch()
	if err == nil {
		cache[key] = value
	}
	return value, err
}

func (a *archive) run(ctx context.Context, id int64) (db.Run, error) {
	return remembered(a.runs, id, func() (db.Run, error) { return a.store.Run(ctx, id) })
}

// inputs returns the inputs as they stood after a batch.
func (a *archive) inputs(batch int64) *inputs.Known {
	if a.known[batch] == nil {
		a.known[batch] = inputs.At(a.store, batch)
	}
	return a.known[batch]
}

func (a *archive) valuation(ctx context.Context, key db.ValuationKey) (*index.Valuation, error) {
	key.Run = cmp.Or(a.bondsOf[key.Run], key.Run)
	return remembered(a.valuations, key, func() (*index.Valuation, error) { return a.store.Valuation(ctx, key) })
}

// forgetValuationsBefore frees what a job of many months no longer needs.
func (a *archive) forgetValuationsBefore(month dates.Month) {
	maps.DeleteFunc(a.valuations, func(_ db.ValuationKey, v *index.Valuation) bool { return v.Date.Month() < month })
}

// valuationKey names the valuation that a result was made from; nil gives the zero key.
func valuationKey(r *db.Result) (db.ValuationKey, error) {
	if r == nil {
		return db.ValuationKey{}, nil
	}
	figures, err := r.Figures()
	if err != nil {
		return db.ValuationKey{}, err
	}
	return db.ValuationKey{Run: r.Run, Settlement: figures.Settlement}, nil
}

// period puts together the bonds behind a result. base is its previous month-end, or nil at inception.
func (a *archive) period(ctx context.Context, result, base *db.Result) (*index.Period, error) {
	if figures, err := result.Figures(); err != nil || figures.Definition.Type != index.Bonds {
		return index.RestorePeriod(nil, &index.Valuation{Date: result.Date}, nil), err
	}
	from, err := valuationKey(base)
	if err != nil {
		return nil, err
	}
	to, err := valuationKey(result)
	if err != nil {
		return nil, err
	}
	return remembered(a.periods, [2]db.ValuationKey{from, to}, func() (*index.Period, error) {
		var early func() (*index.Valuation, error)
		if base != nil && a.valuations[from] == nil && a.bondsOf[from.Run] == 0 && a.store.Pooled() {
			early = parallel.Start(func() (*index.Valuation, error) { return a.store.Valuation(ctx, from) })
		}
		closing, err := a.valuation(ctx, to)
		if err == nil && early != nil {
			_, err = remembered(a.valuations, from, early)
		}
		if err != nil {
			return nil, err
		}
		if base == nil {
			return index.RestorePeriod(nil, closing, make([]index.BondReturn, len(closing.Marks))), nil
		}
		opening, err := a.valuation(ctx, from)
		if err != nil {
			return nil, err
		}
		returns, err := a.store.BondReturns(ctx, from, to)
		return index.RestorePeriod(opening, closing, returns), err
	})
}

// calculation gives a period its FX rates: today's as known, and the previous month-end's as its run knew them.
func (a *archive) calculation(ctx context.Context, period *index.Period, known *inputs.Known, baseRun int64) (*index.Calculation, error) {
	c := &index.Calculation{Period: period}
	var opened db.Run
	var from dates.Date // no rate is looked up before the base's month
	var err error
	if baseRun != 0 {
		if opened, err = a.run(ctx, baseRun); err != nil {
			return nil, err
		}
		from = opened.Date.Month().First()
	}
	if c.FX, err = known.FX(ctx, from); err != nil || baseRun == 0 {
		return c, err
	}
	c.OpeningFX, err = a.inputs(opened.Batch).FX(ctx, from)
	return c, err
}
