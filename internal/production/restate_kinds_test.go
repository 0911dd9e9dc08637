package production_test

import (
	"fmt"
	"testing"

	"monthend/internal/dbtest"
)

// kindsShop has published February and March of an index with a bond for each kind of input.
func kindsShop(t *testing.T, location string) *shop {
	s := openShop(t, location, "[[index]]\nid = \"all\"\ncurrency = \"USD\"\ninception = 2024-01-31\ncalendar = \"global\"\n")
	amounts, prices := "id,date,amount\n", "id,date,price,ask,yield,duration,convexity\n"
	for _, id := range []string{"LINKER", "FLOATER", "STEP", "SINKER", "BUS", "POOL", "CMBS"} {
		amounts += id + ",2023-09-15,1000000\n"
		vendor := ",,"
		if id == "POOL" || id == "CMBS" {
			vendor = "5,4,20"
		}
		for _, date := range []string{"2024-01-31", "2024-02-29", "2024-03-29"} {
			prices += fmt.Sprintf("%s,%s,98,99,%s\n", id, date, vendor)
		}
	}
	s.load(amounts, prices, `id,currency,coupon,frequency,day_count,dated_date,maturity,sector1,cpi_series,base_cpi,reference_rate,business_calendar,agency,programme,vintage,margin
LINKER,USD,2,2,30/360,2023-09-15,2030-03-15,,CPI,100,,,,,,
FLOATER,USD,0,2,30/360,2023-09-15,2030-03-15,,,,RATE,,,,,0
STEP,USD,4,2,30/360,2023-09-15,2030-03-15,,,,,,,,,
SINKER,USD,4,2,30/360,2023-09-15,2030-03-15,,,,,,,,,
BUS,USD,4,2,BUS/252,2023-09-15,2025-03-15,,,,,OWN,,,,
POOL,USD,4,12,30/360,2023-09-01,2053-09-01,MBS Pass-Through,,,,,FNMA,30Y,2023,
CMBS,USD,4,12,30/360,2023-09-01,2053-09-01,CMBS,,,,,,,,
`,
		"series,date,value\nCPI,2023-11-01,101\nCPI,2023-12-01,102\nCPI,2024-01-01,103\n",
		"reference,date,rate\nRATE,2023-09-13,5\nRATE,2024-03-13,5\n",
		"id,step_date,coupon\nSTEP,2024-03-15,5\n", "id,sink_date,percent\nSINKER,2024-03-15,10\n",
		"id,date,factor\nPOOL,2024-01-16,0.99\nPOOL,2024-02-16,0.98\nPOOL,2024-03-15,0.97\n",
		"calendar,date\nOWN,2023-12-25\nOWN,2024-12-25\nOWN,2025-01-01\n")
	s.publishAll("2024-02", "2024-03")
	return s
}

func TestACorrectionToAnyKindOfInputIsFoundAndNamed(t *testing.T) {
	const march, both = "monthly 2024-03 v1", "monthly 2024-02 v1 monthly 2024-03 v1"
	dbtest.Each(t, func(t *testing.T, location string) {
		s := kindsShop(t, location)
		s.load("series,date,value\nCPI,2024-03-01,105\n", "id,date,factor\nPOOL,2024-04-16,0.96\n", "reference,date,rate\nRATE,2024-04-02,6\n")
		s.wantOutstanding("")
		for _, c := range []struct{ wrong, right, from, affects, cause string }{
			{"series,date,value\nCPI,2024-01-01,104\n", "series,date,value\nCPI,2024-01-01,103\n", "2024-03", march, "cpi CPI 2024-01-01"},
			{"reference,date,rate\nRATE,2023-09-13,6\n", "reference,date,rate\nRATE,2023-09-13,5\n", "2024-01", both, "fixings RATE 2023-09-13"},
			{"id,step_date,coupon\nSTEP,2024-03-15,6\n", "id,step_date,coupon\nSTEP,2024-03-15,5\n", "2024-01", both, "coupons STEP 2024-03-15"},
			{"id,sink_date,percent\nSINKER,2024-03-15,0\n", "id,sink_date,percent\nSINKER,2024-03-15,10\n", "2024-01", both, "sinks SINKER 2024-03-15"},
			{"id,date,factor\nPOOL,2024-03-15,0.9\n", "id,date,factor\nPOOL,2024-03-15,0.97\n", "2024-03", march, "factors POOL 2024-03-15"},
			{"date,side\n2024-03-01,offer\n", "date,side\n2024-03-01,default\n", "2024-03", march, "price_sides 2024-03-01"},
			{"calendar,date\nOWN,2025-02-03\n", "", "2024-01", both, "holidays OWN 2025-02-03"},
		} {
			s.load(c.wrong)
			s.wantOutstanding(c.affects)
			if p := s.propose(c.from); len(p.Causes) != 1 || p.Causes[0].What != c.cause {
				t.Errorf("the causes are %+v, want %s", p.Causes, c.cause)
			}
			if c.right != "" {
				s.load(c.right)
				s.wantOutstanding("")
			}
		}
	})
}

func TestACorrectionToAPutOrACurveIsFoundAndNamed(t *testing.T) {
	const march, both = "monthly 2024-03 v1", "monthly 2024-02 v1 monthly 2024-03 v1"
	const put, point = "id,put_date,put_price\nPUT,2026-03-15,", "date,currency,tenor,par_yield,volatility\n2024-03-29,USD,5Y,"
	dbtest.Each(t, func(t *testing.T, location string) {
		s := openShop(t, location, "[[index]]\nid = \"all\"\ncurrency = \"USD\"\ninception = 2024-01-31\ncalendar = \"global\"\nduration = \"oad\"\n")
		prices, curves := "id,date,price\n", "date,currency,tenor,par_yield,volatility\n"
		for _, date := range []string{"2024-01-31", "2024-02-29", "2024-03-29"} {
			prices += "PUT," + date + ",99\n"
			curves += date + ",USD,1Y,4,15\n" + date + ",USD,5Y,4,15\n"
		}
		s.load("id,currency,coupon,frequency,day_count,dated_date,maturity\nPUT,USD,4,2,30/360,2023-09-15,2029-03-15\n",
			"id,date,amount\nPUT,2023-09-15,1000000\n", prices, curves, put+"100\n")
		s.publishAll("2024-02", "2024-03")
		for _, c := range []struct{ wrong, right, from, affects, cause string }{
			{put + "95\n", put + "100\n", "2024-01", both, "puts PUT 2026-03-15"},
			{point + "5,15\n", point + "4,15\n", "2024-03", march, "curves 2024-03-29 USD 5Y treasury"},
		} {
			s.load(c.wrong)
			s.wantOutstanding(c.affects)
			if p := s.propose(c.from); len(p.Causes) != 1 || p.Causes[0].What != c.cause {
				t.Errorf("the causes are %+v, want %s", p.Causes, c.cause)
			}
			s.load(c.right)
			s.wantOutstanding("")
		}
	})
}
