package curve

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

func optionsOf(text string) (options []bond.Option) {
	for _, field := range strings.Fields(text) {
		date, price, _ := strings.Cut(field, "@")
		options = append(options, bond.Option{Date: dates.MustParse(date), Price: must(strconv.ParseFloat(price, 64))})
	}
	return options
}

// TestAgreesWithQuantLib checks the bonds that testdata/quantlib.py made and priced.
func TestAgreesWithQuantLib(t *testing.T) {
	records := must(csv.NewReader(strings.NewReader(string(must(os.ReadFile("testdata/quantlib.csv"))))).ReadAll())
	if len(records) <= 500 {
		t.Errorf("read %d lines", len(records))
	}
	curves := map[string]*Curve{}
	var worst Analytics
	for i, record := range records[1:] {
		row := map[string]string{}
		for column, name := range records[0] {
			row[name] = record[column]
		}
		number := func(name string) float64 { return must(strconv.ParseFloat(row[name], 64)) }
		key := row["curve"] + row["volatility"]
		if curves[key] == nil {
			curves[key] = curveOf(row["curve"], number("volatility"))
		}
		s := scheduleOf(bond.Terms{
			Coupon: number("coupon"), Frequency: int(number("frequency")), DayCount: bond.Thirty360,
			Dated: dates.MustParse(row["dated"]), Maturity: dates.MustParse(row["maturity"]),
			Calls: optionsOf(row["calls"]), Puts: optionsOf(row["puts"]),
		})
		a := must(curves[key].Analyse(s, number("price"), Corporate))
		tolerance := Analytics{OAS: 1e-7, OAD: 1e-6, OAC: 1e-3}
		if len(s.Calls)+len(s.Puts) > 0 {
			// QuantLib's own convexity moves by as much as 28 when its steps are doubled.
			tolerance = Analytics{OAS: 0.01, OAD: 0.02, OAC: 25 + 0.05*math.Abs(number("oac"))}
		}
		line := fmt.Sprintf("line %d: ", i+2)
		near(t, line+"OAS", a.OAS, number("oas"), tolerance.OAS)
		near(t, line+"OAD", a.OAD, number("oad"), tolerance.OAD)
		near(t, line+"OAC", a.OAC, number("oac"), tolerance.OAC)
		worst.OAS = max(worst.OAS, math.Abs(a.OAS-number("oas")))
		worst.OAD = max(worst.OAD, math.Abs(a.OAD-number("oad")))
		worst.OAC = max(worst.OAC, math.Abs(a.OAC-number("oac")))
	}
	t.Logf("largest differences: OAS %.3fbp, OAD %.4f, OAC %.1f", 100*worst.OAS, worst.OAD, worst.OAC)
}
