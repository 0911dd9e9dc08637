package indextest

import (
	"strings"
	"testing"
)

func TestExplainListsOnlyTheCurvesThatABondIsMeasuredOn(t *testing.T) {
	w := open(t, all+child("measured", "curve_analytics = true"))
	w.bonds("CORP coupon=5", "ABS coupon=5 sector1=ABS")
	w.add("id,date,price,yield,duration,oas,oad,oac,spread_duration,krd_6m,krd_2y,krd_5y,krd_10y,krd_20y,krd_30y",
		"ABS,"+feb+",100,5,2,1,2,0,2,0,2,0,0,0,0", "ABS,"+jan+",100,5,2,1,2,0,2,0,2,0,0,0,0")
	w.add("id,date,price", "CORP,"+feb+",100")
	w.add("date,currency,curve,tenor,par_yield", jan+",USD,treasury,1Y,4", jan+",USD,treasury,10Y,4", jan+",USD,swap,1Y,4.5", jan+",USD,swap,10Y,4.5")
	w.run("2024-02")
	w.wantText(w.explain(feb, "measured", "CORP"), "The USD treasury curve", "The USD swap curve", "key rate 2Y")
	if text := w.explain(feb, "measured", "ABS"); strings.Contains(text, "The USD") {
		t.Errorf("a vendor's figures rest on no curve:\n%s", text)
	}
}

func TestAFloaterWithNoMarginIsNamed(t *testing.T) {
	w := open(t, all)
	w.bonds("F reference_rate=RATE")
	w.add("reference,date,rate", "RATE,2024-01-11,5")
	w.prices(jan)
	w.wantError(w.tryRun("2024-01"), "F cannot be valued: it is floating, but has no margin")
	w.bonds("F reference_rate=RATE margin=0")
	w.run("2024-01")
	w.want("constituents 2024-01 all", figures{"coupon": 5})
}
