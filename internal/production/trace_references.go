package production

import (
	"context"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// referencesBehind returns the CPI levels and fixings that a bond's terms point to, for the months in question.
func (a *archive) referencesBehind(ctx context.Context, t *Trace, id string) (found []InputRow, err error) {
	position, valued := t.Period.Closing.Find(id)
	if !valued || !slices.Contains([]string{index.FloatingCoupon, index.InflationLinked}, t.Period.Closing.Marks[position].CouponType) {
		return nil, nil
	}
	known := a.inputs(t.Run.Batch)
	securities, err := known.Securities(ctx)
	at := slices.IndexFunc(securities, func(s index.Security) bool { return s.ID == id })
	if at < 0 {
		return nil, err
	}
	market := &index.Market{Date: t.Result.Date}
	if market.Calendars, err = known.Calendars(ctx); err != nil {
		return nil, err
	}
	if market.References, err = known.References(ctx, market.Date); err != nil {
		return nil, err
	}
	through := t.Period.Closing.Marks[position].Settlement
	from := through
	if start := t.Period.OpeningMark(position); start != nil {
		from = start.Settlement
	}
	fixings, levels := market.ReferencesOf(&securities[at], from, through)
	add := func(kind *db.Kind, name string, date dates.Date) error {
		key := db.NewKey(name, date.String())
		rows, err := a.store.InputsByKey(ctx, kind, t.Run.Batch, []db.Key{key})
		if row, ok := rows[key]; ok {
			found = append(found, InputRow{Kind: kind, Row: row})
		}
		return err
	}
	for _, f := range fixings {
		if err := add(db.Fixings, f.Reference, f.Date); err != nil {
			return nil, err
		}
	}
	for _, level := range levels {
		if err := add(db.CPI, level.Index, level.Month.First()); err != nil {
			return nil, err
		}
	}
	return found, nil
}
