package indextest

import "testing"

func TestACompositeShowsTheBondsBehindIt(t *testing.T) {
	w := open(t, all+child("long", "rules.min_years = 5")+child("short", "duration = \"isma\"\nrules.max_years = 5")+
		composite("mix", "parts = { long = 60, short = 40 }")+composite("outer", "parts = { mix = 50, long = 50 }"))
	w.bonds("L maturity=2034-03-01 price=80", "S maturity=2026-03-01")
	w.prices(jan, "L=100", feb)
	w.wantText(w.publish("2024-02"), "_look_through.csv")
	// At a yield of zero, the durations are ten years and two. The long part has gained 25%, so it has drifted to 75 of 115.
	const drifted = (75*10 + 40*2) / 115.0
	w.want("look_through 2024-02 mix measure=mixed", figures{"projected_duration": 6.8, "returns_duration": drifted, "extension": 6.8 - drifted})
	w.want("look_through 2024-02 outer", figures{"projected_duration": 8.4, "returns_duration": (115*drifted + 125*10) / 240})
	w.want("look_through 2024-01 mix extension=", figures{"yield": 0.6 * w.number(w.at("statistics 2024-01 long"), "yield")})
	w.wantText(w.explain(feb, "mix", ""), "6.800000 - returns duration 7.217391")
}

// The forward that one month-end says to sell is the one that expires at the next, and its profit is what hedging added.
func TestRollsOfCompositesAndShareClassesFollowOn(t *testing.T) {
	w := open(t, all+child("uk", "calendar = \"UK\"\nrules.currency = [\"EUR\"]")+
		composite("mix", "parts = { all = 70, uk = 30 }\nseries = [\"USD\", \"USD-hedged-50\"]")+`
[[index]]
id = "class"
type = "share-class"
of = "mix"
of_series = "USD"
series = ["EUR", "EUR-hedged"]`)
	w.bonds("U coupon=5", "E currency=EUR coupon=3 price=90")
	w.add("date,pair,rate", jan+",EURUSD,1.25", feb+",EURUSD,1.2", "2024-03-28,EURUSD,1.22", mar+",EURUSD,1.23", apr+",EURUSD,1.3")
	w.add("date,currency,tenor,rate", jan+",USD,1M,5", jan+",EUR,1M,3")
	w.prices(jan, "E=93", feb, "2024-03-28", mar, "U=97", apr)
	w.publish("2024-04")
	w.want("rolls 2024-01 class currency=USD expiring=", figures{"new_amount": 1_250_000})
	for id, series := range map[string][2]string{"mix": {"USD", "USD-hedged-50"}, "class": {"EUR", "EUR-hedged"}} {
		before := "2024-01"
		for _, month := range []string{"2024-02", "2024-03", "2024-04"} {
			figure := func(table, month, series, column string) float64 {
				return w.number(w.at(table+" "+month+" "+id+" series="+series), column)
			}
			gain := figure("returns", month, series[1], "total") - figure("returns", month, series[0], "total")
			w.want("rolls "+month+" "+id, figures{
				"expiring": figure("rolls", before, series[1], "new_amount"), "profit": gain / 100 * figure("returns", before, series[1], "level") * 10_000,
			})
			before = month
		}
	}
}
