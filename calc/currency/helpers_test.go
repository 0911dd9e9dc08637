package currency_test

import (
	"math"
	"strings"
	"testing"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

var (
	day       = dates.MustParse
	calendars = dates.NewCalendars(nil)
	global    = must(calendars.Get(dates.Global))
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pair(text string) fx.Pair { return must(fx.ParsePair(text)) }

func near(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) <= 1e-9*max(1, math.Abs(want))) {
		t.Errorf("%s is %.12g, want %.12g", what, got, want)
	}
}

func wantError(t *testing.T, err error, words string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), words) {
		t.Errorf("got error %v, want one with %q", err, words)
	}
}

// world gathers a test's inputs.
type world struct {
	quotes   []fx.Quote
	deposits []fx.Deposit
	scores   map[string][]currency.Score
	equities map[dates.Date][]currency.Equity
	carries  []currency.Carry
}

func (w *world) quote(on, name string, tenor fx.Tenor, rate float64) {
	w.quotes = append(w.quotes, fx.Quote{Date: day(on), Pair: pair(name), Tenor: tenor, Rate: rate})
}

// spots gives a pair a rate on each day from one on.
func (w *world) spots(from, name string, rates ...float64) {
	for i, rate := range rates {
		w.quote(day(from).AddDays(i).String(), name, fx.Spot, rate)
	}
}

func (w *world) deposit(on string, c fx.Currency, tenor fx.Tenor, rate float64) {
	w.deposits = append(w.deposits, fx.Deposit{Date: day(on), Currency: c, Tenor: tenor, Rate: rate})
}

// score adds a set, later than those before it.
func (w *world) score(on, name string, values map[string]float64) {
	if w.scores == nil {
		w.scores = map[string][]currency.Score{}
	}
	w.scores[name] = append(w.scores[name], currency.Score{Date: day(on), Values: values})
}

func (w *world) market() *currency.Market {
	return &currency.Market{
		FX: fx.NewMarket(w.quotes, w.deposits), Calendars: calendars, Carries: w.carries,
		Score: func(name string, on dates.Date) (latest currency.Score) {
			for _, s := range w.scores[name] {
				if s.Date <= on {
					latest = s
				}
			}
			return latest
		},
		EquityMembers: func(_ string, on dates.Date) ([]currency.Equity, error) { return w.equities[on], nil },
	}
}

func figures(f *currency.Figures, _ []currency.Stale, err error) *currency.Figures {
	return must(f, err)
}

func failure(_ *currency.Figures, _ []currency.Stale, err error) error { return err }

func wantWeights(t *testing.T, f *currency.Figures, want map[fx.Currency]float64) {
	t.Helper()
	if len(f.Members) != len(want) {
		t.Errorf("the members are %v, want %v", f.Members, want)
	}
	for _, m := range f.Members {
		near(t, "the weight of "+string(m.Currency), m.Weight, want[m.Currency])
	}
}
