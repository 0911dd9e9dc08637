package indextest

import "testing"

func TestAConditionThatLacksItsFigureStopsTheRun(t *testing.T) {
	w := open(t, all+
		child("where", `rules = { where = { min_deal_size = 1e9 }, min_amount = { USD = 1e9 } }`)+
		child("unless", `rules = { unless = { emerging = true }, min_amount = { USD = 1e9 } }`)+
		child("exclude", `rules.exclude = { sector2 = ["ABS"], max_years = 3 }`)+
		// In these, another rule settles each bond that lacks the figure.
		child("settled", `rules.exclude = { issuer = ["Known"], min_deal_size = 1e9 }`)+
		child("out", `rules = { issuer = ["Known"], exclude = { min_deal_size = 3e9 } }`))
	w.bonds("KNOWN issuer=Known country=US deal_size=2e9", "BLANK", "POOL country=US deal_size=2e9 sector1=Securitized sector2=ABS price=")
	w.prices(jan)
	w.add("id,date,price,yield,duration", "POOL,"+jan+",100,5,2")
	w.add("date,score,key,value", jan+",emerging,MX,1")
	w.wantError(w.tryRun(jan, "where"), "min_deal_size needs the deal_size of BLANK")
	w.wantError(w.tryRun(jan, "unless"), "emerging needs the country of BLANK")
	w.wantError(w.tryRun(jan, "exclude"), "max_years needs the average_life of POOL")
	w.must(w.tryRun(jan, "settled", "out"))
	w.wantMembers(jan, "settled", "BLANK POOL")
	w.wantMembers(jan, "out", "KNOWN")
}

func TestAnIssuersLargestBondsAreComparedAtSpot(t *testing.T) {
	w := open(t, all+child("liquid", "rules.per_issuer = 1"))
	w.bonds("U issuer=X amount=500e6", "E issuer=X currency=EUR amount=450e6", "J issuer=X currency=JPY amount=30e9")
	// E is worth USD 540 million and then 495; J, 200.
	w.add("date,pair,rate", jan+",EURUSD,1.2", feb+",EURUSD,1.1", jan+",USDJPY,150", feb+",USDJPY,150")
	w.prices(jan, feb)
	w.publish("2024-02")
	w.wantMembers(jan, "liquid", "E")
	w.wantMembers(feb, "liquid", "U")
	w.wantWeights(feb, "liquid", "returns_weight", figures{"E": 100})
}

func TestAShortFirstMonthEarnsOnlyItsShareOfTheForwardPoints(t *testing.T) {
	w := open(t, `
[[index]]
id = "cash"
type = "implied-yield"
currency = "USD"
inception = 2024-01-24
weights = "equity"
series = ["EUR-hedged"]`)
	w.add("date,score,key,value", "2024-01-01,equity,USD,1")
	w.add("date,currency,tenor,rate", "2024-01-24,USD,1M,0")
	// The points are 0.31% for the 31 days to 24 February, so 0.01% a day; nothing else moves.
	w.add("date,pair,tenor,rate", "2024-01-24,USDEUR,SPOT,1", "2024-01-24,USDEUR,1M,1.0031", jan+",USDEUR,SPOT,1", jan+",USDEUR,1M,1.0031")
	w.run("2024-01-26", jan, feb)
	w.want("returns 2024-01-26 cash", figures{"total": 0.02})
	w.want("returns 2024-01 cash", figures{"total": 0.07, "currency_expected": 0.07})
	w.want("returns 2024-02 cash", figures{"total": 0.31})
}
