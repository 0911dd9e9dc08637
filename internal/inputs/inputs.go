// Package inputs turns stored rows into the values that calc works on, as they were known at one batch.
package inputs

import (
	"context"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/db"
)

// Known is the inputs as they stood after one batch. It reads each part once, when first asked,
// and is not safe for concurrent use.
type Known struct {
	Batch int64

	store      db.Reader
	calendars  *dates.Calendars
	securities []index.Security
	lastDay    *index.Market
	market     *fx.Market
	marketFrom dates.Date // the first day that market can answer for
	carries    []currency.Carry
	published  *references
	scores     map[string][]scoreSet
	curves     *index.Curves
	futures    *index.Futures
}

// At returns the inputs as they stood after a batch.
func At(store db.Reader, batch int64) *Known { return &Known{Batch: batch, store: store} }

// Latest returns the inputs as they stand now.
func Latest(ctx context.Context, store db.Reader) (*Known, error) {
	batch, err := store.LastBatch(ctx)
	return At(store, batch), err
}

// read calls each on every row of a kind.
func (k *Known) read(ctx context.Context, kind *db.Kind, each func(*cells)) error {
	return k.readSince(ctx, kind, 0, each)
}

// readSince is read for the rows that count from a day on.
func (k *Known) readSince(ctx context.Context, kind *db.Kind, day dates.Date, each func(*cells)) error {
	visit := visitor(kind, each)
	switch kind {
	case db.Securities, db.PriceSides, db.Amounts, db.Ratings, db.IssuerRatings, db.SovereignRatings:
		visit = carryingForward(kind, visit)
	}
	return k.store.EachInputSince(ctx, kind, k.Batch, day, visit)
}

// Calendars returns the calendars with the loaded holidays.
func (k *Known) Calendars(ctx context.Context) (*dates.Calendars, error) {
	if k.calendars != nil {
		return k.calendars, nil
	}
	var holidays []dates.Holiday
	err := k.read(ctx, db.Holidays, func(c *cells) {
		holidays = append(holidays, dates.Holiday{Calendar: dates.CalendarName(c.text("calendar")), Date: c.date("date")})
	})
	if err != nil {
		return nil, err
	}
	k.calendars = dates.NewCalendars(holidays)
	return k.calendars, nil
}

// FX returns the FX and deposit rates, for look-ups from a day on.
func (k *Known) FX(ctx context.Context, from dates.Date) (*fx.Market, error) {
	if k.market != nil && k.marketFrom <= from {
		return k.market, nil
	}
	quotes, err := k.quotes(ctx, from)
	if err != nil {
		return nil, err
	}
	var deposits []fx.Deposit
	err = k.readSince(ctx, db.Rates, from, func(c *cells) {
		deposits = append(deposits, fx.Deposit{
			Date: c.date("date"), Currency: fx.Currency(c.text("currency")), Tenor: fx.Tenor(c.text("tenor")), Rate: c.number("rate"),
		})
	})
	if err != nil {
		return nil, err
	}
	k.market, k.marketFrom = fx.NewMarket(quotes, deposits), from
	return k.market, nil
}

// quotes returns the FX rows. A pair loaded the other way round in a later batch corrects the earlier one.
func (k *Known) quotes(ctx context.Context, from dates.Date) ([]fx.Quote, error) {
	type key struct {
		date  dates.Date
		pair  fx.Pair
		tenor fx.Tenor
	}
	var all, current []fx.Quote
	batches := map[key]int64{}
	err := k.readSince(ctx, db.FX, from, func(c *cells) {
		q := fx.Quote{
			Date: c.date("date"), Pair: parsed(c, "pair", fx.ParsePair), Tenor: fx.Tenor(c.text("tenor")),
			Rate: c.number("rate"), Settles: c.date("settles"),
		}
		all, batches[key{q.Date, q.Pair, q.Tenor}] = append(all, q), c.row.Batch
	})
	for _, q := range all {
		if batches[key{q.Date, q.Pair, q.Tenor}] >= batches[key{q.Date, q.Pair.Inverse(), q.Tenor}] {
			current = append(current, q)
		}
	}
	return current, err
}
