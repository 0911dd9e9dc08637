// Package sample makes fictional markets and workspaces: the demo's, the one that init writes, and any
// that a test asks for.
package sample

import (
	"fmt"
	"math/rand/v2"

	"monthend/calc/dates"
)

// Spec describes a market. The same Spec always gives the same market.
type Spec struct {
	Seed  uint64
	Bonds int // ordinary bonds at the start; the stories add a few each month
	// First and Last are the months that have returns. Prices start on the month-end before First.
	First, Last dates.Month
	EveryKind   bool // adds a few floaters, linkers, mortgages and so on, in tables of their own
}

// Inception returns the first month-end that has prices, on the global calendar.
func (s Spec) Inception() dates.Date {
	month := s.First.Add(-1)
	return weekday(month, month.Days())
}

// Market is a generated market, as the input tables that describe it. It has prices and FX rates on the
// month-ends of the global, US, UK, JP and AU calendars, and on every business day of its last month.
type Market struct {
	Tables []*Table

	economies []*economy
	days      []dates.Date // that have prices and FX rates
}

// generator holds a market while it is being made.
type generator struct {
	Spec
	random     *rand.Rand
	calendars  *dates.Calendars
	economies  []*economy
	credit     path // moves every spread
	issuers    []*issuer
	securities []*security
}

// Generate makes the market.
func Generate(spec Spec) (*Market, error) {
	if spec.Bonds < 0 || spec.Last < spec.First {
		return nil, fmt.Errorf("cannot make a market of %d bonds from %s to %s", spec.Bonds, spec.First, spec.Last)
	}
	g := &generator{Spec: spec, calendars: dates.NewCalendars(nil), random: rand.New(rand.NewPCG(spec.Seed, 0))}
	g.addEconomies()
	g.addOrdinaryBonds()
	g.tellStories()

	days, err := g.pricingDays()
	if err != nil {
		return nil, err
	}
	prices, err := g.pricesTable(days)
	if err != nil {
		return nil, err
	}
	market := &Market{economies: g.economies, days: days, Tables: []*Table{
		g.securitiesTable(), g.amountsTable(), g.ratingsTable(), g.callsTable(), g.eventsTable(),
		prices, g.fxTable(days), g.ratesTable(days),
	}}
	if spec.EveryKind {
		others, err := g.kindTables(days)
		if err != nil {
			return nil, err
		}
		market.Tables = append(market.Tables, others...)
	}
	return market, nil
}

// between returns a whole number from low to high, both included.
func (g *generator) between(low, high int) int { return low + g.random.IntN(high-low+1) }

func pick[T any](g *generator, choices ...T) T { return choices[g.random.IntN(len(choices))] }

// weekday returns that day of the month, or the Friday before if it falls on a weekend.
func weekday(month dates.Month, day int) dates.Date {
	d := month.First().AddDays(day - 1)
	for d.IsWeekend() {
		d = d.AddDays(-1)
	}
	return d
}
