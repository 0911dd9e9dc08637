package indextest

import (
	"math"
	"testing"
)

// euroMarket has a euro bond worth 200 million that gains 2% by mid-February and 5% by its end, when another joins.
func (w *workspace) euroMarket() {
	w.bonds("E currency=EUR amount=200e6", "NEW currency=EUR from=2024-02-20 price=")
	w.add("date,pair,tenor,rate", jan+",EURUSD,SPOT,1.25", jan+",EURUSD,1M,1.26", "2024-02-15,EURUSD,SPOT,1.2", "2024-02-15,EURUSD,1M,1.229",
		"2024-02-16,EURUSD,SPOT,1.2", "2024-02-16,EURUSD,1M,1.229", "2024-02-16,EURUSD,EOM,1.21", feb+",EURUSD,SPOT,1.3")
	w.prices(jan, "E=102", "2024-02-15", "2024-02-16", "E=105", "NEW=100", feb)
}

func TestHedgeMethods(t *testing.T) {
	w := open(t, all+`series = ["USD", "USD-hedged", "USD-hedged-50"]`+
		child("market", `hedge_method = "market"`)+child("current", `hedge_method = "current-value"`))
	w.euroMarket()
	w.run("2024-02-15", "2024-02-16")
	w.wantText(w.publish("2024-02"), "_rolls.csv")
	// The bond opens at a yield of zero, so every hedge ratio is one. On the 15th, 15 of 30 days' points are earned,
	// and 14 of the month's 29 days are left: G = 1.2 + 0.029 x 14/29.
	const unhedged, g = (1.02*1.2/1.25 - 1) * 100, 1.214
	for where, want := range map[string]float64{
		"2024-02-15 all":     (1.255 - 1.2) / 1.25,
		"2024-02-15 market":  (1.26 - g) / 1.25,
		"2024-02-16 market":  (1.26 - 1.21) / 1.25,
		"2024-02-15 current": 1.26/1.25 - 1 + (1.2/g - 1) - (1.2/1.25 - 1),
	} {
		w.want("returns "+where+" series=USD-hedged", figures{"total": unhedged + 100*want})
		w.want("returns "+where+" series=USD-hedged-50", figures{"total": unhedged + 50*want})
	}
	// On the month-end the methods agree. Spot gains 4%: expected is 0.01/1.25, and residual (1.05 - 1) x 4%.
	for _, id := range []string{"all", "market", "current"} {
		w.want("returns 2024-02 "+id+" series=USD-hedged", figures{"total": 6, "currency_expected": 0.8, "currency_residual": 0.2})
	}
	// 200 million sold at 1.26 are bought back at 1.3. The index is now worth 210 + 100 million.
	w.want("rolls 2024-02 current series=USD-hedged currency=EUR",
		figures{"expiring": 200e6, "forward": 1.26, "spot": 1.3, "profit": -8e6, "new_amount": 310e6, "change": 110e6})
	w.want("rolls 2024-02 current series=USD-hedged-50", figures{"expiring": 100e6, "profit": -4e6, "new_amount": 155e6})
	// At 105 with 9 years and 314 days left, 1 + y/2 = (100/105)^(1/(2t)), and H is its sixth root.
	ratio := math.Pow(100.0/105, 1/(12*(9+314.0/360)))
	w.want("rolls 2024-02 all series=USD-hedged", figures{"new_amount": 210e6*ratio + 100e6})
	w.wantText(w.explain(feb, "current", ""), "USD-hedged EUR 200,000,000 x (1.26 - 1.3) = USD -8,000,000 310,000,000")
}

func TestShareClasses(t *testing.T) {
	w := open(t, all+`series = ["USD", "USD-hedged"]
[[index]]
id = "class"
type = "share-class"
of = "all"
of_series = "USD-hedged"
currency = "GBP"
series = ["GBP", "GBP-hedged", "USD"]`)
	w.euroMarket()
	w.add("date,pair,tenor,rate", jan+",USDGBP,SPOT,0.8", jan+",USDGBP,1M,0.808", "2024-02-15,USDGBP,SPOT,0.8", feb+",USDGBP,SPOT,0.72")
	w.run("2024-02-15")
	w.wantText(w.publish("2024-02"), "holds USD-hedged of all")
	// The series returns 6%, and the dollar loses 10%. The forward gains (0.808 - 0.72) / 0.8.
	w.want("returns 2024-02 class series=USD", figures{"total": 6})
	w.want("returns 2024-02 class series=GBP", figures{"total": 106*0.9 - 100})
	w.want("returns 2024-02 class series=GBP-hedged", figures{"total": 106*0.9 - 100 + 11, "currency_expected": 1})
	held := w.number(w.at("returns 2024-02-15 all series=USD-hedged"), "total")
	w.want("returns 2024-02-15 class series=GBP-hedged", figures{"total": held + 0.5})

	w.add("date,pair,tenor,rate", jan+",EURUSD,1M,1.2725") // which adds 1% to the series
	w.restate("2024-02")
	w.want("returns 2024-02 class series=GBP", figures{"total": 107*0.9 - 100})
}

// A month starts from the spot rate as published. The corrected forward's points are applied to that.
func TestACorrectedSpotRateCancelsOutOfAHedge(t *testing.T) {
	w := open(t, all+`series = ["USD", "USD-hedged"]`)
	w.bonds("E currency=EUR")
	w.add("date,pair,tenor,rate", jan+",EURUSD,SPOT,1.25", jan+",EURUSD,1M,1.25", feb+",EURUSD,SPOT,1")
	w.prices(jan, feb)
	w.publish("2024-01")
	w.add("date,pair,tenor,rate", jan+",EURUSD,SPOT,1", jan+",EURUSD,1M,1.01")
	w.publish("2024-02")
	w.want("returns 2024-02 all series=USD", figures{"total": -20})
	w.want("returns 2024-02 all series=USD-hedged", figures{"total": 1})
}

func TestLocalSettlementLevels(t *testing.T) {
	w := open(t, all+`settlement = "local"
series = ["local", "EUR", "EUR-hedged"]`)
	// Both settle T+1 and accrue 0.01 a day. A pays on 15 February, and B goes ex-dividend for 5 March.
	w.bonds("A coupon=3.6 dated_date=2020-02-15 maturity=2034-02-15 held=50e6",
		"B coupon=3.6 dated_date=2020-03-05 maturity=2034-03-05 ex_dividend_days=7 amount=300e6 price=90",
		"UNSETTLED dated_date=2024-03-04 from=2024-02-20 price=")
	w.add("id,date,amount,settles", "A,2024-02-28,500e6,2024-03-01")
	w.add("date,pair,tenor,rate", jan+",USDEUR,SPOT,0.8", jan+",USDEUR,1M,0.808", "2024-02-09,USDEUR,SPOT,0.8", "2024-02-09,USDEUR,1M,0.8",
		feb+",USDEUR,SPOT,0.88", feb+",USDEUR,1M,0.88", mar+",USDEUR,SPOT,0.88")
	w.prices(jan, "2024-02-09", "A=101", "B=92", "UNSETTLED=100", feb, "2024-03-28")
	w.run("2024-02-09", "2024-02-10")
	w.wantText(w.publish("2024-02"), "Clean price level", "every day")

	const opening = (100 + 1.66) + 3*(90+1.46)
	// Friday and Saturday both settle on Monday, 11 days after 1 February.
	w.want("returns 2024-02-10 all series=local", figures{"total": 4 * 0.11 / opening * 100, "daily": 0, "clean_price_level": 100})
	const gross = (101 + 0.16) + 3*(92-0.04+1.8)
	levels := figures{"clean_price_level": 100 * (101 + 3*92.0) / (100 + 3*90), "gross_price_level": 100 * gross / opening, "level": 100 * (gross + 1.8) / opening}
	w.want("returns 2024-02 all series=local", levels)
	for column, level := range levels {
		w.want("returns 2024-02 all series=EUR", figures{column: level * 1.1})
		w.want("returns 2024-02 all series=EUR-hedged", figures{column: level*1.1 + 1 - 10})
	}
	w.wantMembers(feb, "all", "A B")
	w.wantWeights(feb, "all", "index_amount", figures{"A": 100e6})

	// Sunday 31 March settles on 1 April. B's coupon was in its opening value, and is now cash.
	w.publish("2024-03")
	w.want("returns 2024-03 all series=local date=2024-03-31", figures{"total": 4 * 0.3 / gross * 100})
	w.wantMembers("2024-03", "all", "A B UNSETTLED")
	w.wantWeights("2024-03", "all", "index_amount", figures{"A": 500e6})
}

// A dollar bond settles T+1, so on 31 January, 29 February and the days between them that precede a business day,
// local settlement and index settlement agree.
func TestLocalSettlementEqualsTheOrdinaryWhenTheDatesAgree(t *testing.T) {
	w := open(t, all+`series = ["USD", "EUR-hedged"]
hedge_method = "current-value"`+child("local", `settlement = "local"`))
	w.bonds("A coupon=5 day_count=ACT/ACT dated_date=2020-02-15 maturity=2030-02-15", "CALLED coupon=7", "SINKS coupon=4 price=95")
	w.add("id,date,type,value", "CALLED,2024-02-12,call,101", "SINKS,2024-02-12,paydown,20e6")
	w.add("date,pair,tenor,rate", jan+",USDEUR,SPOT,0.8", jan+",USDEUR,1M,0.808", "2024-02-21,USDEUR,SPOT,0.83", "2024-02-21,USDEUR,1M,0.84",
		feb+",USDEUR,SPOT,0.88")
	w.prices(jan, "A=99", "2024-02-21", "SINKS=96.5", feb)
	w.run("2024-02-21", feb)
	for _, day := range []string{"2024-02-21", feb} {
		for _, series := range []string{"USD", "EUR-hedged"} {
			ordinary := w.at("returns " + day + " all series=" + series)
			w.want("returns "+day+" local series="+series, figures{"level": w.number(ordinary, "level"), "coupon": w.number(ordinary, "coupon")})
		}
		w.want("duration "+day+" local", figures{"extension": w.number(w.at("duration "+day+" all"), "extension")})
	}
}
