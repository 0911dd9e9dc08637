package sample

import (
	"fmt"
	"math"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

type security struct {
	id     string
	issuer *issuer
	convention
	coupon                       float64 // percent; 0 for a zero-coupon bond
	announced                    dates.Date
	dated, firstCoupon, maturity dates.Date // firstCoupon is set only where the first period is long

	amounts []amountChange // in date order
	calls   []bond.Option
	events  []event
}

type amountChange struct {
	date         dates.Date
	amount, held float64
}

type eventType string

const (
	called    eventType = "call"
	paidDown  eventType = "paydown"
	defaulted eventType = "default"
)

type event struct {
	date  dates.Date
	kind  eventType
	value float64 // a call's price or a paydown's amount
}

// had reports whether there was an event of that kind on or before the day.
func (s *security) had(kind eventType, day dates.Date) bool {
	for _, e := range s.events {
		if e.kind == kind && e.date <= day {
			return true
		}
	}
	return false
}

func (s *security) couponMonths() int { return 12 / s.frequency }

// addBond adds a fixed-rate bond, announced a week before its dated date, with a coupon near its yield then.
func (g *generator) addBond(i *issuer, dated, maturity dates.Date) *security {
	s := &security{
		id: fmt.Sprintf("DEMO-%s-%04d", i.home.currency, len(g.securities)+1), issuer: i,
		convention: i.home.corporate, announced: dated.AddDays(-7), dated: dated, maturity: maturity,
	}
	first := amountChange{date: s.announced, amount: i.home.issueSize(g.between(500, 2500))}
	if i.sector.level1 == treasury {
		s.convention = i.home.treasury
		first.amount = i.home.issueSize(g.between(2000, 6000))
		first.held = millions(first.amount * i.home.centralBankHolds * (0.3 + 0.7*g.random.Float64()))
	}
	s.amounts = []amountChange{first}

	yield := g.yield(i, s.announced, yearsBetween(dated, maturity))
	if s.announced < g.Inception() {
		yield *= 0.65 + 0.45*g.random.Float64() // rates were different then
	}
	s.coupon = max(math.Floor(yield*8), 1) / 8
	g.securities = append(g.securities, s)
	return s
}

// addSeasonedBond adds a bond that was issued, on an anniversary of its maturity, years before prices start.
func (g *generator) addSeasonedBond(i *issuer, maturity dates.Date) *security {
	term := maturity.Year() - g.Inception().Year() + g.between(2, 6)
	return g.addBond(i, maturity.AddMonths(-12*term), maturity)
}

// issueSize returns a round amount of the currency that is worth about that many million dollars.
func (e *economy) issueSize(millionDollars int) float64 {
	amount := float64(millionDollars) * 1e6 / e.dollars
	step := math.Pow(10, math.Floor(math.Log10(amount))) / 4
	return math.Round(amount/step) * step
}

func millions(amount float64) float64 { return math.Round(amount/1e6) * 1e6 }

// makeCallable gives the issuer three yearly options, at prices that fall to par.
func (s *security) makeCallable(first dates.Date) {
	for year := range 3 {
		s.calls = append(s.calls, bond.Option{Date: first.AddMonths(12 * year), Price: 102 - float64(year)})
	}
}

// addOrdinaryBonds adds the bonds that the market starts with. A third are treasuries.
func (g *generator) addOrdinaryBonds() {
	const bondsPerIssuer = 3
	latest := map[*economy]*issuer{}
	bonds := map[*issuer]int{}
	for n := range g.Bonds {
		home := g.economyOf(n)
		i, longest := home.government, pick(g, 3, 5, 7, 10, 10, 20, 30)
		if n%3 != 0 {
			if latest[home] == nil || bonds[latest[home]] == bondsPerIssuer {
				latest[home] = g.addOrdinaryIssuer(home)
			}
			i = latest[home]
			bonds[i]++
		}
		if i.ratings[0].rating > baa3 {
			longest = min(longest, 8)
		}
		maturity := g.First.Add(g.between(longest*4, longest*12)).First().AddDays(pick(g, 1, 7, 15, 22) - 1)
		s := g.addSeasonedBond(i, maturity)
		switch {
		case n%51 == 24: // a treasury
			s.coupon = 0
		case n%17 == 5 && i != home.government: // too small for most indices
			s.amounts[0].amount = home.issueSize(g.between(120, 220))
		case n%7 == 4 && i.sector.level1 == corporate && maturity.AddMonths(-48) > g.Last.Last():
			s.makeCallable(maturity.AddMonths(-36))
		}
	}
}
