package sample

import (
	"math"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// country is an invented country that borrows in a real currency, by that market's conventions.
type country struct {
	name, code string // the codes are among those that ISO 3166 leaves to users
	currency   fx.Currency
	share      int // twentieths of the market's bonds
	rating     rating.Rating

	treasury, corporate convention
	centralBankHolds    float64 // the most that it holds of a treasury, as a share

	shortRate, longRate float64 // percent, at the start
	shortTrend          float64 // percentage points a year, for the first two years
	volatility          float64 // of yields, in percentage points a year

	dollars   float64 // per unit of the currency, at the start
	pair      string  // as dealers quote it
	noForward bool    // its forward is left to be derived from deposit rates
}

type convention struct {
	frequency      int
	dayCount       bond.DayCount
	exDividendDays int
}

// The first country's currency is the one that the others are quoted against.
var countries = []country{
	{
		name: "Vespucia", code: "XV", currency: "USD", share: 8, rating: aa1, centralBankHolds: 0.3,
		treasury: convention{2, bond.ActualActual, 0}, corporate: convention{2, bond.Thirty360, 0},
		shortRate: 5.1, longRate: 4.0, shortTrend: -0.65, volatility: 0.55, dollars: 1,
	},
	{
		name: "Lotharia", code: "XL", currency: "EUR", share: 5, rating: aaa,
		treasury: convention{1, bond.ActualActual, 0}, corporate: convention{1, bond.ThirtyE360, 0},
		shortRate: 3.6, longRate: 2.6, shortTrend: -0.75, volatility: 0.45, dollars: 1.1, pair: "EURUSD",
	},
	{
		name: "Avalon", code: "XA", currency: "GBP", share: 3, rating: aa3, centralBankHolds: 0.45,
		treasury: convention{2, bond.ActualActual, 7}, corporate: convention{1, bond.ActualActual, 0},
		shortRate: 5.0, longRate: 4.1, shortTrend: -0.55, volatility: 0.55, dollars: 1.27, pair: "GBPUSD",
	},
	{
		name: "Zipangu", code: "XZ", currency: "JPY", share: 2, rating: a1, centralBankHolds: 0.55,
		treasury: convention{2, bond.Actual365Fixed, 0}, corporate: convention{2, bond.Actual365Fixed, 0},
		shortRate: -0.05, longRate: 1.4, shortTrend: 0.3, volatility: 0.25, dollars: 0.007, pair: "USDJPY",
	},
	{
		name: "Antipodia", code: "XP", currency: "AUD", share: 2, rating: aaa,
		treasury: convention{2, bond.ActualActual, 0}, corporate: convention{4, bond.Actual360, 0},
		shortRate: 4.3, longRate: 4.2, shortTrend: -0.3, volatility: 0.5, dollars: 0.68, pair: "AUDUSD", noForward: true,
	},
}

// economy is a country with the history of its interest and exchange rates.
type economy struct {
	country
	government *issuer
	world      path // moves every country's yields
	level      path // moves this one's
	dollar     path // moves every exchange rate
	exchange   path // moves this one
}

// path is a random walk that is drawn back towards zero, with a value for each calendar day from start.
// Its steps have a standard deviation of one a year.
type path struct {
	start  dates.Date
	values []float64
}

func (g *generator) newPath() path {
	const dailyPull = 0.003
	p := path{start: g.First.Add(-1).First()}
	p.values = make([]float64, g.Last.Last().Sub(p.start)+1)
	for i := 1; i < len(p.values); i++ {
		p.values[i] = p.values[i-1]
		if !p.start.AddDays(i).IsWeekend() {
			p.values[i] += g.random.NormFloat64()/math.Sqrt(260) - dailyPull*p.values[i]
		}
	}
	return p
}

// on returns the value on a day; the nearest one for a day outside the path.
func (p path) on(day dates.Date) float64 {
	return p.values[min(max(day.Sub(p.start), 0), len(p.values)-1)]
}

func (g *generator) addEconomies() {
	world, dollar := g.newPath(), g.newPath()
	g.credit = g.newPath()
	for _, c := range countries {
		e := &economy{country: c, world: world, level: g.newPath(), dollar: dollar, exchange: g.newPath()}
		e.government = &issuer{
			name: c.name + " Treasury", home: e, sector: sector{level1: treasury},
			ratings: []ratingChange{{rating: c.rating}},
		}
		g.economies = append(g.economies, e)
	}
}

// economyOf deals out the economies in proportion to their shares, reaching each within the first few turns.
func (g *generator) economyOf(turn int) *economy {
	slot := turn * 7 % 20
	for _, e := range g.economies {
		if slot -= e.share; slot < 0 {
			return e
		}
	}
	return g.economies[0]
}

func yearsBetween(from, to dates.Date) float64 { return float64(to.Sub(from)) / 365.25 }

// depositRate returns the one-month rate, in percent.
func (e *economy) depositRate(day dates.Date) float64 {
	elapsed := min(max(yearsBetween(e.level.start, day), 0), 2)
	return e.shortRate + e.shortTrend*elapsed + 0.2*e.volatility*e.level.on(day)
}

// yield returns the government's yield in percent. The curve runs from the deposit rate to the long rate.
func (e *economy) yield(day dates.Date, years float64) float64 {
	long := e.longRate + e.volatility*(0.8*e.world.on(day)+0.6*e.level.on(day))
	x := max(years, 0.01) / 2
	return long + (e.depositRate(day)-long)*(1-math.Exp(-x))/x
}

// spot returns dollars per unit of the currency.
func (e *economy) spot(day dates.Date) float64 {
	return e.dollars * math.Exp(0.05*e.dollar.on(day)+0.04*e.exchange.on(day))
}
