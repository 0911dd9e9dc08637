package inputs

import (
	"context"
	"fmt"
	"slices"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/db"
)

// Currencies returns the inputs of currency indices. Equity members are read only when one asks for them.
func (k *Known) Currencies(ctx context.Context) (_ *currency.Market, err error) {
	m := &currency.Market{
		Score:         k.score,
		EquityMembers: func(name string, day dates.Date) ([]currency.Equity, error) { return k.equities(ctx, name, day) },
	}
	if m.FX, err = k.FX(ctx, 0); err != nil {
		return nil, err
	}
	if m.Calendars, err = k.Calendars(ctx); err != nil {
		return nil, err
	}
	if _, err = k.Scores(ctx, 0); err != nil { // reads every set
		return nil, err
	}
	if k.carries == nil {
		k.carries, err = k.readCarries(ctx)
	}
	m.Carries = k.carries
	return m, err
}

func (k *Known) score(name string, day dates.Date) currency.Score {
	for _, set := range slices.Backward(k.scores[name]) {
		if set.date <= day {
			return currency.Score{Date: set.date, Values: set.values}
		}
	}
	return currency.Score{}
}

func (k *Known) equities(ctx context.Context, name string, day dates.Date) (members []currency.Equity, err error) {
	rows, err := k.store.InputsOn(ctx, db.Equities, k.Batch, day)
	if err != nil {
		return nil, err
	}
	err = eachRow(db.Equities, rows, func(c *cells) {
		factor := func(column string) float64 {
			if c.text(column) == "" {
				return 1
			}
			return c.number(column)
		}
		if c.text("equity_index") == name {
			members = append(members, currency.Equity{
				Currency: fx.Currency(c.text("currency")), Shares: c.number("shares"), Price: c.number("share_price"),
				Tilt: factor("tilt"), ActionFactor: factor("action_factor"),
			})
		}
	})
	return members, err
}

// readCarries returns the decisions to carry a rate that no later judgement has replaced. It is never nil.
func (k *Known) readCarries(ctx context.Context) ([]currency.Carry, error) {
	judgements, err := k.store.Judgements(ctx, k.Batch)
	if err != nil {
		return nil, err
	}
	carries, replaced := []currency.Carry{}, map[db.Key]bool{}
	for _, j := range slices.Backward(judgements) {
		if j.Kind != db.FX.Name || replaced[j.Key] {
			continue
		}
		if replaced[j.Key] = true; j.Ruling == db.Carry {
			pair, err := fx.ParsePair(db.FX.KeyCell(j.Key, "pair"))
			if err != nil {
				return nil, fmt.Errorf("the judgement of batch %d: %w", j.Batch, err)
			}
			carries = append(carries, currency.Carry{Pair: pair, Date: db.FX.Reach(j.Key)})
		}
	}
	return carries, nil
}
