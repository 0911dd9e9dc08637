package sample

import (
	"math"

	"monthend/calc/dates"
)

// stories are what happens in the market. Each comes round every so many months, counting back from the
// last, which therefore has them all. Most bring bonds of their own, so that they happen with any seed and size.
var stories = []struct {
	everyMonths int
	tell        func(*generator, dates.Month)
}{
	{1, (*generator).issueBonds},
	{4, (*generator).announceBond},
	{1, (*generator).reopenTreasuries},
	{3, (*generator).runOffHoldings},
	{4, (*generator).callBond},
	{5, (*generator).payDownBond},
	{12, (*generator).matureBonds},
	{7, (*generator).downgradeIssuer},
	{11, (*generator).upgradeIssuer},
	{24, (*generator).defaultIssuer},
}

func (g *generator) tellStories() {
	for month := g.First; month <= g.Last; month++ {
		for _, story := range stories {
			if g.Last.Sub(month)%story.everyMonths == 0 {
				story.tell(g, month)
			}
		}
	}
}

func fifteenth(month dates.Month) dates.Date { return month.First().AddDays(14) }

// someEconomy picks among the economies by their shares.
func (g *generator) someEconomy() *economy { return g.economyOf(g.between(0, 19)) }

// issueBonds adds a treasury with an odd first coupon, short and long in turn, and some other bonds.
func (g *generator) issueBonds(month dates.Month) {
	government := g.economyOf(month.Sub(g.First)).government
	maturity := fifteenth(month.Add(12*pick(g, 5, 10, 10, 30) + 2))
	s := g.addBond(government, weekday(month, g.between(12, 24)), maturity)
	s.amounts[0].held = 0
	if month%2 == 0 {
		s.firstCoupon = fifteenth(month.Add(2 + s.couponMonths()))
	}
	for range max(g.Bonds/130, 1) {
		dated := weekday(month, g.between(12, 26))
		g.addBond(g.addOrdinaryIssuer(g.someEconomy()), dated, dated.AddMonths(12*pick(g, 5, 7, 10)))
	}
}

// announceBond adds a bond that is priced at the month-end but settles after it.
func (g *generator) announceBond(month dates.Month) {
	dated := weekday(month.Add(1), 6)
	s := g.addBond(g.addIssuer(g.someEconomy(), utility, a1), dated, dated.AddMonths(120))
	s.announced = weekday(month, 24)
	s.amounts[0].date = s.announced
}

// treasuries returns those that are outstanding throughout the month.
func (g *generator) treasuries(month dates.Month) []*security {
	var found []*security
	for _, s := range g.securities {
		if s.issuer.sector.level1 == treasury && s.dated < month.First() && s.maturity > month.Add(1).Last() {
			found = append(found, s)
		}
	}
	return found
}

// reopenTreasuries adds a fifth to two of the newer ones.
func (g *generator) reopenTreasuries(month dates.Month) {
	all := g.treasuries(month)
	newer := all[max(len(all)-10, 0):]
	for _, n := range g.random.Perm(len(newer))[:min(len(newer), 2)] {
		next := newer[n].amounts[len(newer[n].amounts)-1]
		next.date, next.amount = weekday(month, 10), millions(next.amount*1.2)
		newer[n].amounts = append(newer[n].amounts, next)
	}
}

// runOffHoldings has the central banks sell 3% of what they hold.
func (g *generator) runOffHoldings(month dates.Month) {
	for _, s := range g.treasuries(month) {
		if next := s.amounts[len(s.amounts)-1]; next.held > 0 {
			next.date, next.held = weekday(month, 20), millions(next.held*0.97)
			s.amounts = append(s.amounts, next)
		}
	}
}

// callBond has an issuer redeem a costly bond at the first chance.
func (g *generator) callBond(month dates.Month) {
	day := fifteenth(month)
	s := g.addSeasonedBond(g.addIssuer(g.someEconomy(), utility, baa1), day.AddMonths(60))
	s.coupon = math.Ceil(g.yield(s.issuer, day, 5)) + 2
	s.makeCallable(day)
	s.events = []event{{day, called, s.calls[0].Price}}
}

// payDownBond adds a bond that repays a twentieth of its first amount each year from this month.
func (g *generator) payDownBond(month dates.Month) {
	s := g.addSeasonedBond(g.addIssuer(g.someEconomy(), utility, a1), fifteenth(month.Add(12*12)))
	for ; month <= g.Last && fifteenth(month) < s.maturity; month = month.Add(12) {
		s.events = append(s.events, event{fifteenth(month), paidDown, s.amounts[0].amount / 20})
	}
}

// matureBonds adds a bond that matures in the month, and one that comes within a year of doing so.
func (g *generator) matureBonds(month dates.Month) {
	i := g.addIssuer(g.someEconomy(), airships, baa1)
	g.addSeasonedBond(i, fifteenth(month))
	g.addSeasonedBond(i, fifteenth(month.Add(12)))
}

// downgradeIssuer takes an issuer with two bonds out of investment grade.
func (g *generator) downgradeIssuer(month dates.Month) {
	i := g.addIssuer(g.someEconomy(), airships, baa3)
	g.addSeasonedBond(i, fifteenth(month.Add(40)))
	g.addSeasonedBond(i, fifteenth(month.Add(81)))
	i.rerate(weekday(month, 11), ba1)
}

// upgradeIssuer brings an issuer into investment grade.
func (g *generator) upgradeIssuer(month dates.Month) {
	i := g.addIssuer(g.someEconomy(), airships, ba1)
	g.addSeasonedBond(i, fifteenth(month.Add(62)))
	i.rerate(weekday(month, 18), baa3)
}

// defaultIssuer has a weak issuer slide for two months and then miss a coupon.
func (g *generator) defaultIssuer(month dates.Month) {
	i := g.addIssuer(g.economies[0], airships, caa2)
	s := g.addSeasonedBond(i, fifteenth(month.Add(54)))
	i.rerate(weekday(month.Add(-2), 9), ca)
	s.events = []event{{date: fifteenth(month), kind: defaulted}}
}
