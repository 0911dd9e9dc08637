package bond

import (
	"encoding/csv"
	"os"
	"strconv"
	"strings"
	"testing"
)

// TestAgreesWithQuantLib checks the bonds that testdata/quantlib.py made and valued.
func TestAgreesWithQuantLib(t *testing.T) {
	text, err := os.ReadFile("testdata/quantlib.csv")
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(records) <= 500 {
		t.Fatalf("read %d lines: %v", len(records), err)
	}
	for i, record := range records[1:] {
		row := map[string]string{}
		for column, name := range records[0] {
			row[name] = record[column]
		}
		t.Run("line "+strconv.Itoa(i+2), func(t *testing.T) {
			b, settle := build(t, termsOf(t, row)), day(row["settle"])
			a := analyse(t, b, settle, number(t, row["price"]))
			near(t, "accrued", accrued(t, b, settle), number(t, row["accrued"]), 1e-9)
			near(t, "yield", a.Yield, number(t, row["yield"]), 1e-8)
			near(t, "yield to maturity", a.YieldToMaturity, number(t, row["yield_to_maturity"]), 1e-8)
			near(t, "modified duration", a.Modified, number(t, row["modified"]), 1e-8)
			near(t, "convexity", a.Convexity, number(t, row["convexity"]), 1e-7)
			if a.Worst != day(row["worst"]) {
				t.Errorf("worst date = %s, want %s", a.Worst, row["worst"])
			}
			if t.Failed() {
				t.Log(strings.Join(record, ","))
			}
		})
	}
}

func termsOf(t *testing.T, row map[string]string) Terms {
	dayCount, err := ParseDayCount(row["day_count"])
	if err != nil {
		t.Fatal(err)
	}
	terms := Terms{
		Coupon: number(t, row["coupon"]), Frequency: int(number(t, row["frequency"])), DayCount: dayCount,
		Dated: day(row["dated"]), FirstCoupon: day(row["first_coupon"]), LastCoupon: day(row["last_coupon"]),
		Maturity: day(row["maturity"]), ExDividendDays: int(number(t, row["ex_dividend_days"])),
	}
	for _, call := range strings.Fields(row["calls"]) {
		date, price, _ := strings.Cut(call, "@")
		terms.Calls = append(terms.Calls, Option{Date: day(date), Price: number(t, price)})
	}
	return terms
}

func number(t *testing.T, text string) float64 {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil {
		t.Fatal(err)
	}
	return x
}
