package production_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
)

const currencyIndices = `
[[index]]
id = "basket"
type = "currency-basket"
currency = "USD"
inception = 2024-02-14
weights = "given"

[[index]]
id = "deposits"
type = "implied-yield"
currency = "USD"
inception = 2024-02-14
equities = "world"
series = ["USD", "EUR"]
`

// euroRates has EURUSD on each weekday of a span.
func euroRates(from, to string, rate float64) string {
	text := "date,pair,rate\n"
	for day := dates.MustParse(from); day <= dates.MustParse(to); day++ {
		if !day.IsWeekend() {
			text += fmt.Sprintf("%s,EURUSD,%g\n", day, rate)
		}
	}
	return text
}

// currencyShop has two indices of the euro alone, which is worth 1 until 20 February and then 1.1 until the end of
// April. So the basket falls to 900, and the deposits earn 0.01% a day.
func currencyShop(t *testing.T, location string) *shop {
	s := openShop(t, location, currencyIndices)
	s.load(euroRates("2024-02-13", "2024-02-20", 1), euroRates("2024-02-21", "2024-04-30", 1.1),
		"date,score,key,value\n2024-02-14,given,EUR,1\n", "date,currency,tenor,rate\n2024-02-14,USD,1M,3.6\n",
		"date,equity_index,member,currency,shares,share_price,tilt\n2024-02-13,world,A,EUR,5,2,\n2024-02-13,world,B,USD,5,2,0\n"+
			"2024-02-13,other,C,USD,5,2,\n2024-03-12,world,A,EUR,5,2,\n2024-04-09,world,A,EUR,5,2,\n")
	return s
}

func (s *shop) runDays(from, to string, ids ...string) (string, error) {
	var days []production.Period
	for day := dates.MustParse(from); day <= dates.MustParse(to); day++ {
		days = append(days, production.OfDate(day))
	}
	outcomes, err := s.Run(s.t.Context(), days, ids)
	return fmt.Sprint(outcomes), err
}

func TestACurrencyIndexBeginsWithinAMonth(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := currencyShop(t, location)
		s.publishAll("2024-03")
		s.wantText(strings.Join(s.warnings, "\n"), "no forwards on 2024-03-13 for EUR")
		s.wantLevel("2024-03", 900, "basket")
		s.wantLevel("2024-03", 110*1.0028*1.0016, "deposits")
		s.wantNear("the level in euros", s.figures("2024-03", "deposits").Returns[1].Level, 100*1.0028*1.0016)

		// The first month's days can be run after it is frozen, and the first of them has a daily return.
		s.run("2024-02-14")
		s.wantLevel("2024-02-14", 1000, "basket")
		s.run("2024-02-15")
		first := s.figures("2024-02-15", "deposits")
		s.wantNear("the first daily return", first.Performance()[0].Daily.Total, 0.01)
		s.verify()

		s.configure(strings.ReplaceAll(currencyIndices, "2024-02-14", "2024-02-15"))
		_, err := s.tryRun("2024-02-21")
		s.wantText(fmt.Sprint(err), "restore its currency and inception")
		s.configure(strings.ReplaceAll(currencyIndices, "2024-02-14", "2024-02-17"))
		_, err = s.tryRun("2024-02-21")
		s.wantText(fmt.Sprint(err), "not a business day")
	})
}

func TestAPartOfAMonthCountsAsOne(t *testing.T) {
	s := openShop(t, dbtest.SQLite(t), currencyIndices)
	s.load(euroRates("2024-02-13", "2024-02-20", 1), euroRates("2024-02-21", "2025-03-31", 1.1), "date,score,key,value\n2024-02-14,given,EUR,1\n")
	_, err := s.Run(t.Context(), []production.Period{s.period("2025-03")}, []string{"basket"})
	s.must(err)
	figures := s.figures("2025-03", "basket")
	p := figures.Performance()[0]
	// The fall came in the 15 days before the first month-end, and the 13 whole months are flat.
	s.wantNear("the return a year", *p.Annualised, (math.Pow(0.9, 1/(13.0/12+15.0/365))-1)*100)
	if p.RiskMonths != 13 || *p.Volatility != 0 {
		t.Errorf("volatility is %v over %d months", *p.Volatility, p.RiskMonths)
	}
}

func TestACurrencyIndexStartsFromWhatWasPublished(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := currencyShop(t, location)
		s.load("date,pair,rate\n2024-02-29,EURUSD,1.21\n")
		s.publishAll("2024-02")
		s.load("date,pair,rate\n2024-02-29,EURUSD,1.1\n")
		s.publishAll("2024-03")
		s.wantLevel("2024-02", 810, "basket")
		s.wantLevel("2024-03", 810*(2-1.1/1.21), "basket")
		s.wantLevel("2024-02", 121*1.0015, "deposits")
		s.wantLevel("2024-03", 110*1.0028*1.0016, "deposits") // the error has reversed
		s.verify()

		s.approve(s.propose("2024-02"))
		s.wantLevel("2024-02", 900, "basket")
		s.wantLevel("2024-03", 900, "basket")
		s.wantLevel("2024-02", 110*1.0015, "deposits")
		s.verify()
	})
}

func TestADecisionLiftsTheStop(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := currencyShop(t, location)
		said, err := s.runDays("2024-05-01", "2024-05-31", "basket")
		if _, waits := errors.AsType[*production.NotReadyError](err); !waits || !strings.HasSuffix(said, "2024-05-14  calculated: basket]") {
			t.Fatalf("got %s, %v", said, err)
		}
		judge := func(ruling db.Ruling, date string) error {
			_, _, err := s.Judge(t.Context(), production.JudgeRequest{
				Ruling: ruling, Kind: "fx", Key: map[string]string{"pair": "usdeur", "date": date}, Reason: "the market is closed",
			})
			return err
		}
		s.wantRefusal(judge(db.Carry, "2024-05-15"), "the last before it is of 2024-04-30")
		s.must(judge(db.Carry, "2024-04-30"))
		s.wantRefusal(judge(db.Carry, "2024-04-30"), "carried already")
		_, err = s.runDays("2024-05-01", "2024-05-31", "basket")
		s.must(err)
		s.wantLevel("2024-05", 900, "basket")
		if rates := s.figures("2024-05", "basket").Rates; len(rates) != 23 || !rates[22].Decided {
			t.Errorf("May's 23 days are flagged as %v", rates)
		}
		s.must(judge(db.Reinstate, "2024-04-30"))
		_, err = s.runDays("2024-05-31", "2024-05-31", "basket")
		s.wantText(fmt.Sprint(err), "more than 10 business days old")
	})
}

func TestASpanOfDaysGivesWhatEachDayDoes(t *testing.T) {
	together, apart := currencyShop(t, dbtest.SQLite(t)), currencyShop(t, dbtest.SQLite(t))
	_, err := together.runDays("2024-02-10", "2024-03-15")
	together.must(err)
	for _, day := range []string{"2024-02-14", "2024-02-21", "2024-03-01", "2024-03-13"} {
		apart.run(day)
		for _, id := range []string{"basket", "deposits"} {
			together.wantLevel(day, apart.figures(day, id).Returns[0].Level, id)
		}
	}
	if said, err := together.runDays("2024-02-10", "2024-03-15"); err != nil || strings.Contains(said, "calculated") {
		t.Errorf("a second run gave %s, %v", said, err)
	}
	together.load("date,pair,rate\n2024-03-04,EURUSD,1.32\n")
	said, err := together.runDays("2024-03-05", "2024-03-06")
	together.must(err)
	together.wantText(said, "2024-03-04  calculated") // the day before, for the daily return
	together.wantText(strings.Join(together.warnings, "\n"), "outlying rate in basket: USDEUR")
	together.wantLevel("2024-03-06", 900*0.8*(2-1.1/1.32), "basket")
	together.publishAll("2024-03-06")
	together.verify()
}

func TestACompositeCanHoldACurrencyIndex(t *testing.T) {
	s := currencyShop(t, dbtest.SQLite(t))
	s.load(euroRates("2024-03-12", "2024-04-30", 1.21))
	s.configure(currencyIndices + "[[index]]\nid = 'half'\ntype = 'composite'\ncurrency = 'USD'\ninception = 2024-02-29\n" +
		"series = ['USD', 'EUR']\nparts = { basket = 50, deposits = 50 }")
	s.run("2024-03")
	// The basket loses 10%, and the deposits gain that and their interest.
	growth := (0.9 + 1.1*1.0028*1.0016/1.0015) / 2
	s.wantLevel("2024-03", 100*growth, "half")
	if euros := s.figures("2024-03", "half").Returns[1].Level; math.Abs(euros-100*growth/1.1) > 1e-9 {
		t.Errorf("in euros it is %v, want %v", euros, 100*growth/1.1)
	}
}
