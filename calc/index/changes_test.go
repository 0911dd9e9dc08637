package index_test

import (
	"math"
	"strings"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/fx"
	"monthend/calc/index"
)

// A zero due on 1 June 2034 costs 60 for settlement on 16 May 2024, with 20 half-years and 15 days of 180 to run.
// Its yield to worst is to a call at 50 on 25 May, which is not exercised. At the same yield to maturity, on 1 June,
// it costs 100 x 0.6^(20 / (20 + 15/180)), and its modified duration is 10 years over a half-year's growth.
func TestAForecastLooksBeyondACallThatLapses(t *testing.T) {
	w := newWorld(t)
	s := w.bond("B", "USD", 0, "2034-06-01")
	s.Terms[0].Bond.Calls = []bond.Option{{Date: day("2024-05-25"), Price: 50}}
	w.price("2024-04-30", 60)
	w.price("2024-05-15", 60)
	got := w.run(definition("USD", "2024-04-30"), "2024-05-15")
	same(t, "today's years to worst", got.bonds["B"].Macaulay, 9.0/360)
	growth := math.Pow(0.6, -1/(20+15.0/180))
	same(t, "forecast value", got.Forecast.Hedges[0].MarketValue, 1000/math.Pow(growth, 20))
	same(t, "forecast duration", got.Forecast.Extension.ProjectedDuration, 10/growth)
}

// A 6% bond pays 3 on 1 June, which is May's cash: May opens with 2.5 accrued, closes with none, and earns 0.5.
// A default dated 1 June is first known in June, which opens at 97.5, and must give the 3 back.
func TestADefaultTakesBackACouponThatWasCountedEarly(t *testing.T) {
	for defaulted, lost := range map[string]float64{"2024-06-01": 3, "2024-06-02": 0} {
		w := newWorld(t)
		w.bond("B", "USD", 6, "2030-06-01").Events = []index.Event{{Date: day(defaulted), Type: index.Default}}
		w.price("2024-04-30", 97.5)
		w.price("2024-05-31", 97.5)
		w.price("2024-06-28", 40)
		d := definition("USD", "2024-04-30")
		same(t, "May's coupon", w.run(d, "2024-05-31").month("USD").Coupon, 0.5)
		same(t, "June's coupon after a default on "+defaulted, w.run(d, "2024-06-28").month("USD").Coupon, -lost/97.5*100)
	}
}

// A Treasury stays in the index while it is rated D. May loses the 1.5 accrued of an opening value of 100.
// Rated again in June, the bond has five months' interest, 2.5, on an opening value of 96.
func TestInterestReturnsWhenADefaultRatingIsLifted(t *testing.T) {
	w, s, d := may2024(t)
	s.Terms[0].Description.Sectors[0] = "Treasury"
	s.Ratings = append(s.Ratings,
		index.Ratings{Date: day("2024-05-10"), SP: grade("D")}, index.Ratings{Date: day("2024-06-10"), SP: grade("CCC")})
	w.price("2024-06-28", 96)
	same(t, "May's coupon", w.run(d, "2024-05-31").month("USD").Coupon, -1.5)
	same(t, "June's coupon", w.run(d, "2024-06-28").month("USD").Coupon, 2.5/96*100)
}

// A 6% bond that pays on 16 May opens with 165 days accrued, 2.75, so at 97.25 it is worth 100. Its rate becomes
// 12%, and it closes with 15 days of that, 0.5. The coupon is paid at the rate that held before its date.
func TestACouponIsPaidByTheTermsThatHeldBeforeIt(t *testing.T) {
	for from, paid := range map[string]float64{"2024-05-15": 6, "2024-05-16": 3, "2024-05-20": 3} {
		w := newWorld(t)
		s := w.bond("B", "USD", 6, "2030-05-16")
		raised := s.Terms[0]
		raised.From, raised.Description.Coupon, raised.Bond.Coupon = day(from), 12, 12
		s.Terms = append(s.Terms, raised)
		w.price("2024-04-30", 97.25)
		w.price("2024-05-31", 97.25)
		got := w.run(definition("USD", "2024-04-30"), "2024-05-31")
		same(t, "coupon with new terms from "+from, got.month("USD").Coupon, 0.5-2.75+paid)
	}
}

// A zero of 7,500 kroner becomes one of 1,000 euros at 7.5, and goes from 50 to 51. The holder gains 2%, holds
// 510 euros, and has been paid no cash, though the amount is a smaller number.
func TestARedenominationIsNeitherAGainNorARepayment(t *testing.T) {
	w := newWorld(t)
	s := w.bond("B", "DKK", 0, "2034-06-01")
	inEuros := s.Terms[0]
	inEuros.From, inEuros.Description.Currency = day("2024-05-10"), "EUR"
	s.Terms = append(s.Terms, inEuros)
	s.Amounts = []index.Amount{{Date: day("2020-01-01"), Amount: 7500}, {Date: inEuros.From, Amount: 1000}}
	for i, date := range []string{"2024-04-30", "2024-05-31"} {
		w.fx(date, "EURDKK", fx.Spot, 7.5)
		w.price(date, 50+float64(i))
	}
	got := w.run(definition("EUR", "2024-04-30"), "2024-05-31")
	same(t, "opening value", got.Turnover.OpeningValue, 500)
	same(t, "total", got.month("EUR").Total, 2)
	same(t, "currency", got.month("EUR").Currency, 0)
	same(t, "market value", got.Statistics.MarketValue, 510)
	same(t, "returns duration", got.Extension.ReturnsDuration, 10*math.Pow(0.51, 1.0/20))
	same(t, "extension", got.Extension.Total, 0)
	same(t, "turnover", got.Turnover.Percent, 0)
}

func TestAVendorsFiguresAreCheckedAndHoldForOneDay(t *testing.T) {
	with := func(p index.Price) (*world, *index.Definition) {
		w, _, d := may2024(t)
		p.Date, p.Clean = day("2024-05-31"), 96
		w.prices["B"][1] = p
		return w, d
	}
	for _, impossible := range []index.Price{
		{Vendor: index.VendorYield, Yield: -200},
		{Vendor: index.VendorAccrued, Accrued: 96},
		{Vendor: index.VendorAccrued, Accrued: -96},
		{Vendor: index.VendorAccrued, Accrued: 20000}, // in money, on a million of par
	} {
		w, d := with(impossible)
		if _, err := w.try(d, day("2024-05-31")); err == nil || !strings.Contains(err.Error(), "impossible at a price of 96") {
			t.Errorf("%+v gave %v", impossible, err)
		}
	}

	w, d := with(index.Price{Vendor: index.VendorAccrued | index.VendorYield | index.VendorDuration, Accrued: 2.1, Yield: 8, Duration: 5})
	got := w.run(d, "2024-05-31")
	same(t, "coupon", got.month("USD").Coupon, 2.1-1.5)
	same(t, "annual yield", got.bonds["B"].ISMAYield, 8.16) // 1.04 squared
	same(t, "Macaulay duration", got.bonds["B"].Macaulay, 5*1.04)
	same(t, "ISMA duration", got.bonds["B"].ISMADuration, 5/1.04)

	carried := w.run(d, "2024-06-03").bonds["B"]
	same(t, "our own accrued, for 4 June", carried.Accrued, 6*123.0/360)
	if carried.Vendor != 0 {
		t.Errorf("a price that was carried forward kept the vendor's %s", carried.Vendor)
	}
}

// A zero's level is in proportion to its price: 50 on 31 October 2023, 52 at the end of the year and 54.6 a month on.
func TestTheYearToDateOfAYoungIndexRunsFromItsInception(t *testing.T) {
	w := newWorld(t)
	w.bond("B", "USD", 0, "2034-06-01")
	d := definition("USD", "2023-10-31")
	var record index.Record
	for i, c := range []struct {
		date        string
		price, want float64
	}{{"2023-10-31", 50, 0}, {"2023-11-30", 51, 2}, {"2023-12-29", 52, 4}, {"2024-01-31", 54.6, 5}} {
		w.price(c.date, c.price)
		record.Result = w.run(d, c.date).Result
		switch got := record.Performance()[0].YearToDate; {
		case (got == nil) != (i == 0):
			t.Errorf("on %s the year to date is %v", c.date, got)
		case got != nil:
			same(t, "year to date on "+c.date, *got, c.want)
		}
		record.History = append(record.History, new(record.Result))
	}
}
