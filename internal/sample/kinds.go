package sample

import (
	"fmt"
	"math"
	"strconv"
	"time"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/rating"
)

// The demo has a few bonds of every other kind, in files of their own.

const (
	referenceRate = "XV-3M"
	priceIndex    = "XV-CPI"
	ownCalendar   = "XB"
)

// special is a bond that needs more than the ordinary columns.
type special struct {
	id, name   string
	issuer     *issuer
	terms      bond.Terms
	columns    map[string]string
	amount     float64
	announced  dates.Date
	overCurve  float64 // added to its issuer's yield, in percentage points
	bidToOffer float64 // in points; zero for a bond with no offer
}

// specials makes those bonds, and the tables that describe them.
type specials struct {
	*generator
	days     []dates.Date
	bonds    []*special
	fixings  []bond.Fixing
	levels   []bond.CPI
	holidays []dates.Holiday
	tables   map[string]*Table
}

// add adds a semi-annual 30/360 bond that was issued two years before prices start, and has some years left then.
func (k *specials) add(i *issuer, kind string, coupon float64, years int) *special {
	start := fifteenth(k.First.Add(len(k.bonds) % 6))
	s := &special{
		id: fmt.Sprintf("DEMO-%s-K%03d", i.home.currency, len(k.bonds)+1), issuer: i, amount: 750e6, columns: map[string]string{},
		terms: bond.Terms{Coupon: coupon, Frequency: 2, DayCount: bond.Thirty360, Dated: start.AddMonths(-24), Maturity: start.AddMonths(12 * years)},
	}
	s.name, s.announced = fmt.Sprintf("%s %s %d", i.name, kind, s.terms.Maturity.Year()), s.terms.Dated
	k.bonds = append(k.bonds, s)
	return s
}

// after returns the coupon date some years after the bond's first in the market's time.
func (s *special) after(years int) dates.Date { return s.terms.Dated.AddMonths(12 * (2 + years)) }

func (k *specials) company(s sector, r rating.Rating) *issuer {
	return k.addIssuer(k.economies[0], s, r)
}

func (k *specials) addCorporates() {
	bank := sectors[1]
	for n := range 2 {
		step := k.add(k.company(utility, baa1), "step-up", 4, 7+n)
		step.terms.Steps = []bond.Step{{From: step.after(1), Coupon: 5}, {From: step.after(3), Coupon: 6}}

		converts := k.add(k.company(bank, a1), "fixed-to-float", 5, 10)
		converts.terms.Conversion = converts.after(2 + 3*n)

		inKind := k.add(k.company(airships, b3), "pay-in-kind", 9, 5+n)
		inKind.terms.PayInKind, inKind.amount = true, 300e6

		sinker := k.add(k.company(utility, a1), "sinking", 5.25, 10)
		for year := range 10 {
			sinker.terms.Sinking = append(sinker.terms.Sinking, bond.Repayment{Date: sinker.after(year), Percent: float64(5 + 4*n)})
		}
		putable := k.add(k.company(airships, baa1), "putable", 5.5, 9+6*n)
		putable.terms.Puts = []bond.Option{{Date: putable.after(4), Price: 100}}
	}
	for n := range 3 {
		s := k.add(k.company(bank, aa3+rating.Rating(n)), "floater", 0, 4+n)
		s.terms.Frequency, s.terms.DayCount = 4, bond.Actual360
		s.terms.Floating = &bond.Floating{Reference: referenceRate, Margin: 0.5 + 0.25*float64(n), FixingDays: 2}
	}
}

func (k *specials) addPublicBonds() {
	home := k.economies[0]
	for n := range 3 {
		const breakeven = 2.3
		s := k.add(home.government, "inflation-linked", 1.5+0.125*float64(n), 5+4*n)
		s.terms.DayCount, s.overCurve, s.bidToOffer, s.amount = bond.ActualActual, -breakeven, 0.125, 2e9
		s.terms.Inflation = &bond.Inflation{Index: priceIndex, ParFloor: true}

		shire := k.add(k.company(sector{level1: "Municipal", level2: "General Obligation", trade: "Shire"}, aa3), "tax-exempt", 2.5+1.25*float64(n), 12)
		shire.terms.TaxExempt, shire.overCurve, shire.amount = true, -1.3, 50e6
		shire.terms.Calls = []bond.Option{{Date: shire.after(6), Price: 100}}
	}
	abroad := *home
	abroad.code, abroad.currency = ownCalendar, "BRL"
	government := &issuer{name: "Hy-Brasil Treasury", home: &abroad, sector: sector{level1: treasury}, ratings: []ratingChange{{rating: baa3}}}
	for n := range 2 {
		s := k.add(government, "10%", 10, 4+2*n)
		s.terms.DayCount, s.overCurve, s.amount = bond.Business252, 6, 5e9
		s.columns["business_calendar"], s.columns["quote"] = ownCalendar, "dirty"
	}
}

// addNewIssues adds a corporate that enters at the offer, and a treasury that is announced but not yet auctioned.
func (k *specials) addNewIssues() {
	issue := func(i *issuer, kind string, coupon float64, announced, dated dates.Date) *special {
		s := k.add(i, kind, coupon, 0)
		s.announced, s.terms.Dated, s.terms.Maturity = announced, dated, dated.AddMonths(84)
		s.name = fmt.Sprintf("%s %s %d", i.name, kind, s.terms.Maturity.Year())
		return s
	}
	auction := weekday(k.Last.Add(1), 8)
	announced := issue(k.economies[0].government, "when issued", 4, weekday(k.Last, 29), fifteenth(k.Last.Add(1)))
	announced.terms.DayCount, announced.amount, announced.columns["coupon_assumed_until"] = bond.ActualActual, 2e9, auction.String()
	corporate := issue(k.company(utility, a1), "4.75%", 4.75, weekday(k.Last, 9), fifteenth(k.Last))
	corporate.bidToOffer, corporate.columns["benchmark"] = 0.3, announced.id
}

// addReferences adds the fixings, price levels and holidays that those bonds need.
func (k *specials) addReferences() {
	home := k.economies[0]
	for day := k.First.Add(-6).First(); day <= k.Last.Last(); day++ {
		if !day.IsWeekend() {
			k.fixings = append(k.fixings, bond.Fixing{Reference: referenceRate, Date: day, Rate: math.Round(home.depositRate(day)*1000) / 1000})
			k.table("fixings", "reference date rate").add(referenceRate, day.String(), exact(k.fixings[len(k.fixings)-1].Rate))
		}
	}
	level := 100.0
	for month := k.First.Add(-28); month < k.Last; month++ {
		level = math.Round(level*(1.002+0.0015*k.random.NormFloat64())*1000) / 1000
		k.levels = append(k.levels, bond.CPI{Index: priceIndex, Month: month, Level: level})
		k.table("cpi", "series date value").add(priceIndex, month.First().String(), exact(level))
	}
	for year := k.First.Year() - 2; year <= k.First.Year()+7; year++ {
		for _, day := range []dates.Date{dates.New(year, time.January, 1), dates.New(year, time.September, 7), dates.New(year, time.December, 25)} {
			k.holidays = append(k.holidays, dates.Holiday{Calendar: ownCalendar, Date: day})
			k.table("holidays", "calendar date").add(ownCalendar, day.String())
		}
	}
}

// columnsOf returns a bond's row of securities, by column.
func (s *special) columnsOf() map[string]string {
	i, t, c := s.issuer, &s.terms, s.columns
	c["id"], c["name"], c["issuer"], c["currency"], c["country"] = s.id, s.name, i.name, string(i.home.currency), i.home.code
	c["sector1"], c["sector2"], c["sector3"] = i.sector.level1, i.sector.level2, i.sector.level3
	c["coupon"], c["frequency"], c["day_count"] = exact(t.Coupon), strconv.Itoa(t.Frequency), t.DayCount.String()
	c["dated_date"], c["maturity"], c["conversion_date"] = t.Dated.String(), t.Maturity.String(), t.Conversion.String()
	switch {
	case t.Floating != nil:
		c["reference_rate"], c["margin"] = t.Floating.Reference, exact(t.Floating.Margin)
	case t.Inflation != nil:
		c["cpi_series"], c["par_floor"] = t.Inflation.Index, "yes"
	case t.PayInKind:
		c["coupon_type"] = "pay-in-kind"
	case t.TaxExempt:
		c["taxability"] = "tax-exempt"
	}
	return c
}
