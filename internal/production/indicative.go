package production

import (
	"context"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/internal/inputs"
)

// Ticker gives a currency index's level from intraday rates. It stores nothing.
type Ticker struct {
	service    *Service
	definition *index.Definition
	day        dates.Date
	close      *index.Result // of the business day before day
	rates      map[fx.Pair]float64
}

// Indication is a level from intraday rates, in the index currency.
type Indication struct {
	Level  float64
	Change float64    // percent, since Close
	Close  dates.Date // the stored day that it starts from
	// Live counts the foreign currencies with a rate from today. The other Members stay at their closing rates.
	Live, Members int
}

// Ticker returns a ticker for a currency index.
func (s *Service) Ticker(id string) (*Ticker, error) {
	definitions, err := s.definitions([]string{id})
	if err != nil {
		return nil, err
	}
	if definitions[0].Currencies == nil {
		return nil, refuse("%s is not a currency basket or an implied-yield index, so it has no indicative level", id)
	}
	return &Ticker{service: s, definition: definitions[0]}, nil
}

// Tick takes in a spot rate that was seen on a day, and returns the level at the day's latest rates.
func (t *Ticker) Tick(ctx context.Context, day dates.Date, pair fx.Pair, rate float64) (Indication, error) {
	if day != t.day {
		if err := t.open(ctx, day); err != nil {
			return Indication{}, err
		}
	}
	delete(t.rates, pair.Inverse())
	t.rates[pair] = rate
	var quotes []fx.Quote
	for pair, rate := range t.rates {
		quotes = append(quotes, fx.Quote{Date: day, Pair: pair, Tenor: fx.Spot, Rate: rate})
	}
	market, f, own := fx.NewMarket(quotes, nil), t.close.Currencies, t.definition.Currency
	now, spots := Indication{Close: f.Date}, make([]float64, len(f.Members))
	for i, m := range f.Members {
		if spots[i] = m.Spot; m.Currency == own {
			continue
		}
		now.Members++
		if live, ok := market.Loaded(f.Pair(own, m.Currency), fx.Spot, day); ok {
			spots[i] = live.Value
			now.Live++
		}
	}
	now.Level = f.LevelAt(day, spots)
	now.Change = (now.Level/f.Level - 1) * 100
	return now, nil
}

// open starts a day from the stored close of the business day before it.
func (t *Ticker) open(ctx context.Context, day dates.Date) error {
	known, err := inputs.Latest(ctx, t.service.Store.Reader)
	if err != nil {
		return err
	}
	calendars, err := known.Calendars(ctx)
	if err != nil {
		return err
	}
	calendar, err := t.definition.Calendar(calendars)
	if err != nil {
		return err
	}
	before, err := calendar.AddBusinessDays(day, -1)
	if err != nil {
		return err
	}
	if before < t.definition.Inception {
		return refuse("%s has no close before %s: it begins on %s", t.definition.ID, day, t.definition.Inception)
	}
	figures, err := t.service.Figures(ctx, Selection{Period: OfDate(before), Indices: []string{t.definition.ID}}, Detail{})
	if err != nil {
		return fmt.Errorf("a level on %s starts from the close before it: %w", day, err)
	}
	if figures[0].Currencies == nil {
		return refuse("the stored result of %s on %s is of another type of index: `monthend run --date %[2]s` first", t.definition.ID, before)
	}
	t.day, t.close, t.rates = day, &figures[0].Result, map[fx.Pair]float64{}
	return nil
}
