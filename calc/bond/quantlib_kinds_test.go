package bond

import (
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"testing"

	"monthend/calc/dates"
)

// formulaMarket repeats the fixings and CPI of testdata/quantlib_kinds.py.
func formulaMarket(today dates.Date) *Market {
	var fixings []Fixing
	for d := today - 400; d <= today+10; d++ {
		year, month, dayOfMonth := d.YMD()
		fixings = append(fixings, Fixing{"REF", d, 1 + float64((dayOfMonth*7+int(month)*13+year)%300)/100})
	}
	var levels []CPI
	for n := 1; n <= 12*49; n++ {
		levels = append(levels, CPI{"CPI", dates.NewMonth(2020, 1).Add(n - 1), 200 + float64(n)/2 + float64(n*7%5)/4})
	}
	return must(NewMarket(today, fixings, levels))
}

func kindTerms(t *testing.T, row map[string]string) Terms {
	row["ex_dividend_days"] = "0"
	terms := termsOf(t, row)
	terms.Conversion, terms.PayInKind = day(row["conversion"]), row["kind"] == "pay-in-kind"
	for _, field := range strings.Fields(row["steps"]) {
		date, coupon, _ := strings.Cut(field, "@")
		terms.Steps = append(terms.Steps, Step{day(date), number(t, coupon)})
	}
	for _, field := range strings.Fields(row["sinking"]) {
		date, percent, _ := strings.Cut(field, "@")
		terms.Sinking = append(terms.Sinking, Repayment{day(date), number(t, percent)})
	}
	switch row["kind"] {
	case "floating":
		terms.Floating = &Floating{"REF", number(t, row["margin"]), int(number(t, row["fixing_days"]))}
	case "linker":
		terms.Inflation = &Inflation{Index: "CPI", LagMonths: int(number(t, row["lag"])), Monthly: row["monthly"] == "1"}
	}
	return terms
}

func TestOtherKindsAgreeWithQuantLib(t *testing.T) {
	records := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile("testdata/quantlib_kinds.csv"))))).ReadAll())
	if len(records) <= 500 {
		t.Fatalf("read %d lines", len(records))
	}
	for i, record := range records[1:] {
		row := map[string]string{}
		for column, name := range records[0] {
			row[name] = record[column]
		}
		t.Run(row["kind"]+" line "+strconv.Itoa(i+2), func(t *testing.T) {
			b := must(formulaMarket(day(row["day"])).Bond(kindTerms(t, row), london()))
			settle, price := day(row["day"])+1, number(t, row["price"])
			a := analyse(t, b, settle, price)
			near(t, "accrued", accrued(t, b, settle), number(t, row["accrued"]), 1e-9)
			near(t, "yield", a.Yield, number(t, row["yield"]), 1e-8)
			near(t, "modified duration", a.Modified, number(t, row["modified"]), 1e-8)
			near(t, "index ratio", must(b.IndexRatio(settle)), number(t, row["ratio"]), 1e-9)
			near(t, "price from yield", cleanPrice(t, b, settle, a.Yield), price, 1e-9)
			if life := number(t, row["average_life"]); life != 0 {
				near(t, "average life", a.AverageLife, life, 1e-9)
			}
			if row["kind"] == "floating" {
				f := must(b.AnalyseFloater(settle, price))
				near(t, "discount margin", f.DiscountMargin, number(t, row["discount_margin"]), 1e-8)
				near(t, "spread duration", f.SpreadDuration, number(t, row["spread_duration"]), 1e-6)
			}
		})
	}
}
