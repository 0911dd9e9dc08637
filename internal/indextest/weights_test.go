package indextest

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"monthend/calc/dates"
)

func TestCapRepeatsUntilNoneIsOver(t *testing.T) {
	w := open(t, all+child("capped", `weighting = { method = "cap", by = "country", cap = 35 }`)+
		"[[family]]\nparent = \"capped\"\nsector1 = [\"Corporate\"]\n")
	// Cutting X from 60 to 35 lifts Y from 30 to 48.75, which is cut in turn. Z and W share the last 30 as 6 to 4.
	w.bonds("X1 country=X amount=400e6 sector1=Corporate", "X2 country=X amount=200e6", "Y country=Y amount=300e6",
		"Z country=Z amount=60e6 sector1=Corporate", "W country=W amount=40e6")
	w.prices(jan, "Z=110", "2024-02-15", feb)
	w.run("2024-02-15")
	w.wantText(w.publish("2024-02"), "each country capped at 35%")
	w.wantWeights(feb, "capped", "returns_weight", figures{"X1": 35 * 2.0 / 3, "X2": 35.0 / 3, "Y": 35, "Z": 18, "W": 12})
	w.want("returns 2024-02 capped", figures{"total": 1.8})
	for _, day := range []string{"2024-02-15", feb} {
		w.wantWeights(day, "capped", "projected_weight", figures{"Y": 35, "Z": 30 * 66.0 / 106})
		w.want("statistics "+day+" capped", figures{"market_value": 1006e6})
	}
	w.want("returns 2024-02 capped-corporate", figures{"total": 10 * 60.0 / 460}) // by market value
	w.wantText(w.explain(feb, "capped", "Y"), "the cap scale of country Y")
}

func TestWeightingsThatCannotWork(t *testing.T) {
	by := func(id, settings string) string { return child(id, "weighting = { "+settings+" }") }
	w := open(t, all+by("tight", `method = "cap", by = "country", cap = 49`)+by("nameless", `method = "cap", by = "issuer", cap = 60`)+
		by("unscored", `method = "target", by = "country", score = "gdp"`)+by("partly", `method = "tilt", by = "country", score = "part"`)+
		by("negative", `method = "tilt", by = "country", score = "minus"`)+by("nothing", `method = "target", by = "country", score = "zero"`))
	w.bonds("A country=X issuer=A", "B country=Y")
	w.add("date,score,key,value", "2024-01-01,part,X,1", "2024-01-01,minus,X,1", "2024-01-01,minus,Y,-1", "2024-01-01,zero,X,0", "2024-01-01,zero,Y,0")
	w.prices(jan)
	w.wantError(w.tryRun(jan), "a cap of 49% by country cannot be met: there are only 2, which reach 98% (index tight)",
		"no issuer is loaded for B (index nameless)", `no score "gdp" is loaded on or before 2024-01-31 (index unscored)`,
		"has no value for Y (index partly)", "a weight cannot be negative (index negative)", "is zero for every country in the index (index nothing)")
}

func TestTargetsAndTiltsFollowDatedScores(t *testing.T) {
	w := open(t, all+child("target", `weighting = { method = "target", by = "country", score = "s" }`)+
		child("tilt", `weighting = { method = "tilt", by = "country", score = "s" }`))
	w.bonds("X1 country=X", "X2 country=X amount=200e6", "Y country=Y", "Z country=Z currency=EUR")
	w.add("date,pair,rate", jan+",EURUSD,1")
	w.add("date,score,key,value", "2024-01-01,s,X,1", "2024-01-01,s,Y,3", "2024-01-01,s,Z,0", "2024-01-01,s,ABSENT,50",
		"2024-02-29,s,X,1", "2024-02-29,s,Y,1", "2024-02-29,s,Z,0")
	w.prices(jan, "Y=110", feb)
	w.publish("2024-02")
	w.wantWeights(feb, "target", "returns_weight", figures{"X1": 25.0 / 3, "X2": 50.0 / 3, "Y": 75, "Z": 0})
	w.wantWeights(feb, "target", "projected_weight", figures{"Y": 50})
	w.want("returns 2024-02 target", figures{"total": 7.5})
	w.want("returns 2024-02 tilt", figures{"total": 5}) // 300 x 1 against 100 x 3

	w.add("date,score,key,value", "2024-01-01,s,Y,9")
	w.restate("2024-01")
	w.want("returns 2024-02 target", figures{"total": 9})
	w.want("returns 2024-02 tilt", figures{"total": 7.5})
}

func TestBetweenRebalancesAnIndexHoldsWhatItHas(t *testing.T) {
	w := open(t, all+"rebalance = [4, 10]\nrules.worst_rating = \"Baa3\"\n"+
		child("equal", `weighting = { method = "target", by = "issuer", score = "one" }`))
	w.bonds("A moodys=A1 issuer=A amount=300e6", "FALLEN moodys=A1 issuer=F", "CALLED moodys=A1 issuer=C",
		"NEW moodys=A1 issuer=N from=2024-02-10 price=")
	w.add("date,score,key,value", "2024-01-01,one,A,1", "2024-01-01,one,F,1", "2024-01-01,one,C,1", "2024-01-01,one,N,1")
	w.add("id,date,moodys", "FALLEN,2024-02-10,Ba1")
	w.add("id,date,amount", "A,2024-02-10,900e6")
	w.add("id,date,type,value", "CALLED,2024-02-10,call,100", "A,2024-03-10,paydown,450e6")
	// FALLEN is taken over by A, which must not change the amount that the weighted index holds.
	w.bonds("FALLEN as_of=2024-02-20 issuer=A amount=")
	w.prices(jan, "NEW=100", feb, "2024-03-15", "FALLEN=90", mar, "FALLEN=99", apr, "NEW=109", may)
	w.run("2024-03-15")
	w.wantText(w.publish("2024-05"), "rebalanced in April, October")
	w.wantMembers(mar, "all", "A FALLEN")
	w.wantMembers(apr, "all", "A NEW")
	// The call's cash is reinvested, A's reopening waits, and its paydown takes half of the holding.
	w.want("returns 2024-03 all", figures{"total": -10 * 100.0 / 400})
	w.want("returns 2024-04 all", figures{"total": 10 * 90.0 / 240})
	w.want("returns 2024-05 all", figures{"total": 9 * 100.0 / 550})
	w.want("turnover 2024-02 all", figures{"turnover": 20})
	// Equal holdings of 500/3 drift to a half of that in A, and to 90% in FALLEN.
	w.want("returns 2024-03 equal", figures{"total": -5})
	w.want("returns 2024-04 equal", figures{"total": 10 * 90.0 / 140})
	w.want("returns 2024-05 equal", figures{"total": 4.5})
	w.wantText(w.explain(mar, "all", "NEW"), "FAILS rebalance")
}

func TestNetOfTax(t *testing.T) {
	w := open(t, all+`withholding = "tax"
series = ["local", "local-net", "EUR-net"]`)
	// Each bond pays on 1 February, so opens at 100 and earns 0.5 in the month.
	terms := " coupon=6 dated_date=2020-02-01 maturity=2034-02-01"
	w.bonds("X country=X"+terms, "Y country=Y"+terms, "FREE country=X taxability=tax-exempt amount=200e6"+terms)
	w.add("date,pair,rate", jan+",USDEUR,1", feb+",USDEUR,1.1")
	w.add("date,score,key,value", "2024-01-01,tax,X,30")
	w.prices(jan, feb)
	w.wantError(w.tryRun(feb), "has no value for Y (index all)")
	w.add("date,score,key,value", "2024-01-01,tax,Y,10")
	w.publish("2024-02")
	const net = 0.5 * (0.7 + 0.9 + 2) / 4
	w.want("returns 2024-02 all series=local", figures{"total": 0.5})
	w.want("returns 2024-02 all series=local-net", figures{"total": net, "coupon": net})
	w.want("returns 2024-02 all series=EUR-net", figures{"total": (100+net)*1.1 - 100})
	w.wantText(w.explain(feb, "all", ""), "coupon 0.500000% - withheld 0.050000% = 0.450000%")
}

func composite(id, settings string) string {
	return fmt.Sprintf("\n[[index]]\nid = %q\ntype = \"composite\"\ncurrency = \"USD\"\ninception = 2024-01-31\n%s\n", id, settings)
}

func TestCompositesResetMonthlyAndAreRestatedWithTheirParts(t *testing.T) {
	w := open(t, all+child("us", "calendar = \"US\"\nrules.currency = [\"USD\"]")+child("euro", `rules.currency = ["EUR"]`)+
		composite("mix", "parts = { us = 60, euro = 40 }\nseries = [\"USD\", \"USD-hedged\"]")+
		composite("outer", "parts = { mix = 50, us = 50 }\nseries = [\"local\", \"USD-hedged\"]"))
	w.bonds("U", "E currency=EUR")
	w.add("date,pair,tenor,rate", jan+",EURUSD,SPOT,1", jan+",EURUSD,1M,1.01", feb+",EURUSD,SPOT,1.1", feb+",EURUSD,1M,1.1", mar+",EURUSD,SPOT,1.1")
	w.prices(jan, "U=101", "2024-02-16", "2024-02-19", "U=110", feb, "U=121", "2024-03-28", mar)
	w.run("2024-02-19") // a US holiday, on which that part stands at Friday's 1%
	w.want("returns 2024-02-19 mix series=USD", figures{"total": 0.6})
	w.publish("2024-02")
	w.wantText(w.publish("2024-03"), "_parts.csv")
	// The euro part makes 10% on spot, or the forward's 1% when hedged. It lists no hedged series itself.
	w.want("returns 2024-02 mix series=USD-hedged", figures{"total": 6 + 0.4, "currency_expected": 0.4})
	w.want("returns 2024-02 outer series=USD-hedged", figures{"total": (6.4 + 10) / 2})
	w.want("returns 2024-02 outer series=local", figures{"total": (6 + 10) / 2})
	w.want("returns 2024-03 mix series=USD date=2024-03-29", figures{"level": 110 * 1.06})
	w.want("parts 2024-03 mix series=USD part=us part_date=2024-03-28", figures{"weight": 60, "contribution": 6})

	w.add("id,date,price", "U,2024-02-29,121")
	w.restate("2024-02")
	w.want("returns 2024-03 mix series=USD", figures{"level": 100 + 0.6*21 + 4, "total": 0})
	w.want("returns 2024-03 outer series=local", figures{"level": 100 + 0.8*21})
}

// months queues a price on each of the month-ends from January 2024, compounding each bond's monthly returns.
func (w *workspace) months(returns map[string][]float64) {
	calendar, err := dates.NewCalendars(nil).Get(dates.Global)
	w.must(err)
	lines := []string{"id,date,price"}
	for id, monthly := range returns {
		price := 50.0
		for n, percent := range append([]float64{0}, monthly...) {
			day, err := calendar.MonthEnd(dates.MustParse(jan).Month().Add(n))
			w.must(err)
			price *= 1 + percent/100
			lines = append(lines, fmt.Sprintf("%s,%s,%.12f", id, day, price))
		}
	}
	w.add(lines...)
}

func TestRiskWeights(t *testing.T) {
	toml := all
	for _, id := range []string{"a", "b", "c"} {
		toml += child(id, fmt.Sprintf("rules.issuer = [%q]", id))
	}
	for _, method := range []string{"inverse-volatility", "equal-risk", "least-volatility"} {
		toml += composite(method, fmt.Sprintf("parts = { a = 50, b = 25, c = 25 }\nweighting = { method = %q, months = 4 }", method))
	}
	w := open(t, toml)
	w.bonds("A issuer=a", "B issuer=b", "C issuer=c")
	// B is twice A, and C is uncorrelated with both: the covariances are as [1 2 0; 2 4 0; 0 0 4].
	w.months(map[string][]float64{"A": {1, -1, 1, -1, 3}, "B": {2, -2, 2, -2, 0}, "C": {2, 2, -2, -2, 0}})
	w.publish("2024-06")
	// Risk shares are a(a+2b), 2b(a+2b) and 4c^2, which are equal at a = 2b and c = a/sqrt(2).
	// The least of (a+2b)^2 + 4c^2 has no B, and A and C as 4 to 1.
	equal := 100 / (1.5 + math.Sqrt(0.5))
	for method, want := range map[string]figures{
		"inverse-volatility": {"a": 50, "b": 25}, "equal-risk": {"a": equal, "b": equal / 2}, "least-volatility": {"a": 80, "b": 0},
	} {
		w.want("returns 2024-05 "+method, figures{"total": -1.5}) // at the configured weights, until four months are known
		w.want("returns 2024-06 "+method, figures{"total": 3 * want["a"] / 100})
		for part, weight := range want {
			w.want(strings.Join([]string{"parts 2024-06", method, "part=" + part}, " "), figures{"weight": weight})
		}
	}
	// The window moves on: A's last four are -1, 1, -1, 3, with squared deviations of 11; B's are 11, and C's 11 too.
	w.want("parts 2024-06 inverse-volatility part=a", figures{"next_weight": 100.0 / 3})
}

func TestVolatilityAndSharpeRatio(t *testing.T) {
	w := open(t, all)
	w.bonds("A")
	w.months(map[string][]float64{"A": {2, 0, 2, 0, 2, 0, 2, 0, 2, 0, 2, 0}})
	// Each deposit rate earns 0.25% over the days to the next month-end.
	ends := strings.Fields("2024-01-31 2024-02-29 2024-03-29 2024-04-30 2024-05-31 2024-06-28 2024-07-31 2024-08-30 2024-09-30 " +
		"2024-10-31 2024-11-29 2024-12-31 2025-01-31")
	rates := []string{"date,currency,tenor,rate"}
	for i, end := range ends[:12] {
		rates = append(rates, fmt.Sprintf("%s,USD,1M,%.12f", end, 0.25*360/float64(dates.MustParse(ends[i+1]).Sub(dates.MustParse(end)))))
	}
	w.run("2025-01")
	// Twelve deviations of one give a sample variance of 12/11.
	volatility := math.Sqrt(12 * 12.0 / 11)
	w.want("returns 2025-01 all sharpe=", figures{"volatility": volatility, "risk_months": 12})
	w.at("returns 2024-12 all volatility=")
	w.add(rates...)
	w.wantText(w.publish("2025-01"), "Sharpe ratio")
	w.want("returns 2025-01 all", figures{"sharpe": 12 * (1 - 0.25) / volatility})
}
