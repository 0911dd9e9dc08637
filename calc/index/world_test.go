package index_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
	"monthend/calc/rating"
)

var day = dates.MustParse

// world is a small market in memory.
type world struct {
	t          testing.TB
	securities []*index.Security
	prices     map[string][]index.Price
	quotes     []fx.Quote
	deposits   []fx.Deposit
	scores     index.Scores
	fixings    []bond.Fixing
	cpi        []bond.CPI
	sides      []index.SideRule
	holidays   []dates.Holiday
	curves     index.Curves
}

func newWorld(t testing.TB) *world { return &world{t: t, prices: map[string][]index.Price{}} }

// bond adds a semi-annual 30/360 corporate, rated A1, with an amount of 1,000.
func (w *world) bond(id string, currency fx.Currency, coupon float64, maturity string) *index.Security {
	due := day(maturity)
	dated := due.AddMonths(-12 * (due.Year() - 2005))
	s := &index.Security{
		ID: id,
		Terms: []index.Terms{{
			Description: index.Description{
				ID: id, Issuer: id, Country: "US", Currency: currency, Sectors: [4]string{"Corporate"},
				CouponType: "fixed", Coupon: coupon, Maturity: due, Dated: dated,
			},
			Bond: bond.Terms{Coupon: coupon, Frequency: 2, DayCount: must(bond.ParseDayCount("30/360")), Dated: dated, Maturity: due},
		}},
		Amounts: []index.Amount{{Date: dated, Amount: 1000}},
		Ratings: []index.Ratings{{Date: dated, Moodys: grade("A1")}},
	}
	w.securities = append(w.securities, s)
	return s
}

// price sets the named bonds' price, or every bond's, from a day on. Days must be given in order.
func (w *world) price(date string, clean float64, ids ...string) {
	for _, s := range w.securities {
		if len(ids) == 0 || slices.Contains(ids, s.ID) {
			w.prices[s.ID] = append(w.prices[s.ID], index.Price{Date: day(date), Clean: clean})
		}
	}
}

func (w *world) fx(date, pair string, tenor fx.Tenor, rate float64) {
	w.quotes = append(w.quotes, fx.Quote{Date: day(date), Pair: must(fx.ParsePair(pair)), Tenor: tenor, Rate: rate})
}

func definition(currency fx.Currency, inception string, series ...index.Series) *index.Definition {
	if series == nil {
		series = []index.Series{index.Series(currency)}
	}
	return &index.Definition{
		ID: "test", Currency: currency, Inception: day(inception), Calendars: []dates.CalendarName{"global"},
		Series: series, HedgeMethod: index.Prorated, Duration: index.Modified,
	}
}

// outcome is an index on a day, with its bonds by ID.
type outcome struct {
	index.Result
	bonds     map[string]index.Constituent
	valuation *index.Valuation
}

func (w *world) run(d *index.Definition, date string) outcome {
	w.t.Helper()
	o, err := w.try(d, day(date))
	if err != nil {
		w.t.Fatal(err)
	}
	return o
}

// try calculates the index from its inception up to a day.
func (w *world) try(d *index.Definition, date dates.Date) (outcome, error) {
	calendars := dates.NewCalendars(w.holidays)
	calendar := must(d.Calendar(calendars))
	task := index.Task{Definition: d, Calendar: calendar}
	var base outcome
	if date > d.Inception {
		var err error
		if base, err = w.try(d, must(calendar.MonthEnd(date.Month().Add(-1)))); err != nil {
			return outcome{}, err
		}
		task.Base = &base.Result
	}
	slices.SortFunc(w.securities, func(a, b *index.Security) int { return strings.Compare(a.ID, b.ID) })
	securities, prices := make([]index.Security, len(w.securities)), make([]index.Price, len(w.securities))
	for i, s := range w.securities {
		securities[i] = *s
		for _, p := range w.prices[s.ID] {
			if p.Date <= date {
				prices[i] = p
			}
		}
	}
	known := index.Market{Date: date, Securities: securities, Prices: prices, Calendars: calendars, Scores: w.scores, Curves: w.curves}
	known.References, known.Sides = must(bond.NewMarket(date, w.fixings, w.cpi)), w.sides
	valuation := known.Value(must(d.Settlement(calendar, date)))
	market := fx.NewMarket(w.quotes, w.deposits)
	c := &index.Calculation{Period: index.NewPeriod(base.valuation, valuation), OpeningFX: market, FX: market}
	outcomes, _ := c.CalculateAll([]index.Task{task})
	if outcomes[0].Err != nil {
		return outcome{}, outcomes[0].Err
	}
	o := outcome{Result: outcomes[0].Result, bonds: map[string]index.Constituent{}, valuation: valuation}
	constituents, err := c.Period.Constituents(&o.Result, task.Base)
	for _, constituent := range constituents {
		o.bonds[constituent.ID] = constituent
	}
	return o, err
}

func (o outcome) month(series index.Series) index.Components {
	s, _ := o.Series(series)
	return s.MonthToDate
}

func grade(text string) rating.Rating { return must(rating.Parse(text)) }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func within(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.10f, want %.10f", what, got, want)
	}
}

func same(t testing.TB, what string, got, want float64) {
	t.Helper()
	within(t, what, got, want, 1e-9*max(1, math.Abs(want)))
}
