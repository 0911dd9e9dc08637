package indextest

import (
	"strings"
	"testing"
)

func TestRulesOnTerms(t *testing.T) {
	w := open(t, all+
		child("public", `rules = { placement = ["registered", "144a-rights"] }`)+
		child("exempt", `rules = { taxability = ["tax-exempt"] }`)+
		child("junior", `rules = { seniority = ["subordinated"] }`)+
		child("plain", `rules = { exclude = [{ security_type = ["convertible"] }, { placement = ["144a"], issuer = ["acme"] }] }`)+
		child("target", `rules = { matures_from = 2030-01-01, matures_before = 2031-01-01 }`)+
		child("scoped", `rules = [{ where = { issuer = ["Acme"] }, min_amount = { USD = 150e6 } }, { unless = { taxability = ["taxable"] }, min_years = 50 }]`))
	w.bonds("A placement=144a issuer=Acme amount=150e6", "B placement=144a-rights issuer=Acme maturity=2030-01-01",
		"C placement=144a issuer=Other maturity=2031-01-01", "M taxability=tax-exempt maturity=2029-12-31",
		"S seniority=subordinated moodys=Baa2", "UNRATED seniority=subordinated", "V security_type=convertible",
		"PERPETUAL security_type=perpetual coupon=5")
	w.prices(jan, feb)
	w.publish("2024-02")
	for id, want := range map[string]string{
		"all": "A B C M S V", "public": "B M S V", "exempt": "M", "junior": "S", "plain": "B C M S", "target": "B", "scoped": "A C S V",
	} {
		w.wantMembers(feb, id, want)
	}
	w.wantText(w.explain(feb, "plain", "A"), "NOT_IND", `FAILS exclude issuer is "Acme"`)
	w.wantText(w.explain(feb, "all", "PERPETUAL"), "FAILS terms a fixed-rate perpetual")
	w.wantText(w.explain(feb, "scoped", "B"), "FAILS min_amount USD 100,000,000 outstanding; must be at least 150,000,000")
}

func TestDealSizeAndAverageLife(t *testing.T) {
	w := open(t, all+child("deals", `rules = { sector2 = ["ABS", "CMBS"], min_deal_size = 500e6 }`)+
		child("live", `rules = { sector2 = ["CMBS"], min_deal_outstanding = 300e6 }`)+child("short", `rules = { min_years = 1, max_years = 3 }`))
	w.bonds("ABS sector2=ABS deal_size=500e6", "BIG sector2=CMBS deal_size=900e6", "RUN-OFF sector2=CMBS", "BULLET")
	w.prices(jan)
	w.wantError(w.tryRun(jan), "min_deal_size needs the deal_size of RUN-OFF (index deals)",
		"min_deal_outstanding needs the deal_outstanding of BIG, RUN-OFF (index live)", "needs the average_life of ABS, BIG, RUN-OFF (index short)")

	w.bonds("RUN-OFF sector2=CMBS deal_size=499e6")
	w.add("id,date,amount,deal_outstanding", "BIG,2020-01-15,100e6,300e6", "RUN-OFF,2020-01-15,100e6,299e6")
	w.add("id,date,price,average_life,yield,duration", "ABS,2024-01-31,100,2.99,0,3", "BIG,2024-01-31,100,3,0,3",
		"RUN-OFF,2024-01-31,100,0.99,0,1", "BULLET,2024-01-31,100,2,,")
	w.publish("2024-01")
	w.wantMembers(jan, "deals", "ABS BIG")
	w.wantMembers(jan, "live", "BIG")
	w.wantMembers(jan, "short", "ABS") // a bullet goes by its maturity, whatever life is loaded
}

func TestWhoseRatingCounts(t *testing.T) {
	w := open(t, all+child("dbrs", "dbrs = true")+child("junk", `rules = { best_rating = "Ba1" }`)+
		child("sound-currency", `rules = { worst_currency_rating = "Baa3", currency = ["ZAR", "EUR"] }`)+
		child("sound-country", `rules = { worst_sovereign_rating = "Aa3", sector1 = ["Treasury", "Corporate"] }`))
	w.bonds("FOUR", "EXPECTED issuer=Bank", "SENIOR issuer=Bank sector1=Corporate country=US", "JUNIOR issuer=Bank seniority=subordinated",
		"COVERED issuer=Bank security_type=pfandbrief currency=EUR", "NONE",
		"LOCAL sector1=Treasury country=ZA currency=ZAR moodys=Aaa", "SUPRA currency=ZAR moodys=Aaa",
		"EURO sector2=Sovereign country=ZA currency=EUR moodys=Aaa", "DOLLAR sector2=Sovereign country=ZA moodys=B1",
		"MBS sector2=MBS_Pass-Through")
	w.add("id,date,moodys,sp,fitch,dbrs,expected", "FOUR,2020-01-15,A1,A,BBB+,BBB,", "EXPECTED,2020-01-15,,,,,Baa1")
	w.add("id,date,price,yield,duration", "MBS,2024-01-31,100,0,5")
	w.add("id,date,factor", "MBS,2020-01-15,1", "MBS,2024-01-15,1")
	w.add("issuer,seniority,date,moodys", "Bank,senior,2020-01-01,A2", "Bank,subordinated,2020-01-01,Baa3")
	w.add("country,debt,date,moodys", "ZA,local,2020-01-01,Ba1", "ZA,foreign,2020-01-01,Ba2", "US,local,2020-01-01,Aa1")
	w.add("date,pair,rate", jan+",EURUSD,1", jan+",USDZAR,20")
	w.prices(jan)
	w.publish("2024-01")
	rows := w.show("constituents", jan, "all")
	for id, want := range map[string]string{
		"FOUR": "A2 ", "EXPECTED": "Baa1 expected", "SENIOR": "A2 issuer", "JUNIOR": "Baa3 issuer", "COVERED": "Aa2 issuer", "NONE": "NR ",
		"LOCAL": "Ba1 sovereign", "EURO": "Ba2 sovereign", "DOLLAR": "B1 ", "MBS": "Aa1 sovereign",
	} {
		if r := w.find(rows, "id="+id); r["rating"]+" "+r["rating_source"] != want {
			t.Errorf("%s is %s %s, want %s", id, r["rating"], r["rating_source"], want)
		}
	}
	// Of A1, A2, Baa1 and Baa2, drop the best and the worst, and take the lower of the rest.
	w.at("constituents " + jan + " dbrs id=FOUR rating=Baa1")
	w.wantMembers(jan, "junk", "DOLLAR EURO LOCAL NONE")
	w.wantMembers(jan, "sound-currency", "COVERED EURO") // SUPRA is Aaa, but its currency's government is not
	w.wantMembers(jan, "sound-country", "SENIOR")
	w.wantText(w.explain(jan, "all", "SENIOR"), "index rating A2", "rating is the issuer")

	w.add("issuer,seniority,date,moodys", "Bank,senior,2020-01-01,Ba1")
	w.restate("2024-01")
	w.wantMembers(jan, "junk", "DOLLAR EURO LOCAL NONE SENIOR") // COVERED is now Baa1
}

func TestEmergingMarketsComeFromADatedList(t *testing.T) {
	w := open(t, all+child("em", "rules = { emerging = true }")+child("developed", "rules = { emerging = false }"))
	w.bonds("KR country=KR", "MX country=MX", "KY-FIRM country=KY sector1=Corporate", "KY-STATE country=KY sector1=Government-Related",
		"SUPRA sector2=Supranational", "NOWHERE")
	w.prices(jan, feb)
	w.wantError(w.tryRun(jan), `load the score "emerging" (index em, developed)`, "emerging needs the country of NOWHERE")

	w.bonds("NOWHERE country=US")
	w.add("date,score,key,value", "2023-01-01,emerging,KR,1", "2023-01-01,emerging,MX,1", "2024-02-15,emerging,MX,1", "2023-01-01,offshore,KY,1")
	w.publish("2024-02")
	w.wantMembers(jan, "em", "KR KY-STATE MX")
	w.wantMembers(feb, "em", "KY-STATE MX")
	w.wantMembers(feb, "developed", "KR KY-FIRM NOWHERE SUPRA")
	w.want("turnover 2024-02 em", figures{"turnover": 100.0 / 3})
}

func TestScoreScreens(t *testing.T) {
	screen := func(id, more string) string {
		return child(id, `rules.screen = { score = "esg", by = "issuer", min = 5`+more+" }")
	}
	w := open(t, all+screen("strict", "")+screen("kind", `, missing = "include"`)+screen("band", `, max = 6, missing = "exclude"`))
	w.bonds("A issuer=A", "B issuer=B", "C issuer=C", "D issuer=D")
	w.prices(jan, feb)
	w.wantError(w.tryRun(jan), `no score "esg" is loaded on or before 2024-01-31 (index strict, kind, band)`)
	w.add("date,score,key,value", "2024-01-01,esg,A,5", "2024-01-01,esg,B,4.9", "2024-01-01,esg,C,7")
	w.wantError(w.tryRun(jan), "has no value for D (index strict)")
	w.must(w.tryRun(jan, "kind", "band"))
	w.wantMembers(jan, "kind", "A C D")
	w.wantMembers(jan, "band", "A")

	w.add("date,score,key,value", "2024-01-01,esg,D,0")
	w.publish("2024-02")
	w.wantMembers(feb, "strict", "A C")
	w.wantText(w.explain(feb, "strict", "B"), "FAILS screen B scores 4.9 for esg; must be at least 5")
}

func TestFloatScopesAndScaledMinimums(t *testing.T) {
	w := open(t, all+`float_adjusted = [{ sector = "Treasury", country = "US" }]
rules.min_amount = { USD = 300e6, JPY = 35e9 }`+
		child("float", "float_adjusted = true")+child("whole", "float_adjusted = false")+child("liquid", "scale_minimums = { USD = 500e6 }"))
	// 35,000 million x 500/300 is 58,333.3 million.
	w.bonds("UST sector1=Treasury country=US amount=700e6 held=200e6", "THIN sector1=Treasury country=US amount=400e6 held=101e6",
		"AGENCY country=US amount=499e6 held=200e6", "JGB sector1=Treasury country=JP currency=JPY amount=58334e6 held=10000e6",
		"YEN currency=JPY amount=58333e6")
	w.add("date,pair,rate", jan+",USDJPY,100")
	w.prices(jan)
	w.publish("2024-01")
	w.wantMembers(jan, "all", "AGENCY JGB UST YEN")
	w.wantMembers(jan, "float", "JGB UST YEN")
	w.wantMembers(jan, "whole", "AGENCY JGB UST YEN") // a sub-index takes in nothing that its parent leaves out
	w.wantMembers(jan, "liquid", "JGB UST")
	w.wantWeights(jan, "all", "index_amount", figures{"UST": 500e6, "AGENCY": 499e6, "JGB": 58334e6})
	w.wantWeights(jan, "float", "index_amount", figures{"JGB": 48334e6})
	w.wantWeights(jan, "whole", "index_amount", figures{"UST": 700e6})
}

func TestVeryLiquidAndBellwether(t *testing.T) {
	w := open(t, all+child("liquid", `rules = { sector1 = ["Corporate"], max_age_years = 3, per_issuer = 2 }`)+
		child("ten", "rules = { bellwether = 10 }"))
	firm := " sector1=Corporate issuer=Acme dated_date="
	w.bonds("OLD amount=900e6"+firm+"2021-02-01", "BIG amount=500e6"+firm+"2022-01-15", "EARLY"+firm+"2022-06-15", "LATE"+firm+"2023-06-15",
		"ONLY sector1=Corporate issuer=Other dated_date=2023-01-15",
		"T10-NOV sector1=Treasury dated_date=2023-11-15 maturity=2033-11-15", "T7 sector1=Treasury dated_date=2024-01-31 maturity=2031-01-31",
		"T10-FEB sector1=Treasury dated_date=2024-02-15 maturity=2034-02-15 from=2024-02-07 price=")
	w.prices(jan, "T10-FEB=90", "T10-NOV=102", feb)
	w.publish("2024-02")
	w.wantMembers(feb, "liquid", "BIG LATE ONLY") // OLD is three years old at January's settlement; LATE is the newer of equals
	w.wantMembers(jan, "ten", "T10-NOV")
	w.wantMembers(feb, "ten", "T10-FEB")
	w.want("returns 2024-02 ten", figures{"total": 2})
	w.want("turnover 2024-02 ten", figures{"turnover": 100 + 90})
	w.wantText(w.explain(feb, "liquid", "EARLY"), "FAILS per_issuer number 3 by size")
	w.wantText(w.explain(feb, "ten", "T10-NOV"), "leaves at month-end: bellwether: T10-FEB is the newest")
}

func TestMarketSize(t *testing.T) {
	w := open(t, all+child("now", "rules.market_size = { enter = 4e9 }")+child("slow",
		`rules.market_size = { enter = 4e9, stay = 2e9, test_entry = "quarterly", wait_months = 3, test_stay = "half-yearly" }`))
	// At 1.25 dollars, EUR 3.2 billion is just enough. Sterling grows in February, and the euro market shrinks.
	w.bonds("EUR currency=EUR amount=3.2e9", "GBP currency=GBP amount=1e9", "US1 amount=2e9", "US2 amount=2e9")
	w.add("id,date,amount", "GBP,2024-02-10,2e9", "EUR,2024-02-10,1.5e9", "US2,2024-02-10,1e9")
	w.add("date,pair,rate", jan+",EURUSD,1.25", jan+",GBPUSD,2")
	w.prices(jan, feb, mar, apr, may, "2024-06-14", jun)
	w.run("2024-06-14")
	w.publish("2024-06")
	w.wantMembers(jan, "now", "EUR US1 US2")
	w.wantMembers(feb, "now", "GBP")
	w.wantMembers(may, "slow", "EUR US1 US2")
	// Sterling passed in March and joins a quarter later. In June, 3 billion dollars stay and 1.875 do not.
	w.wantMembers(jun, "slow", "GBP US1 US2")
	w.wantMembers("2024-06-14", "slow", "GBP US1 US2")
	w.wantText(w.explain(apr, "slow", "GBP"), "FAILS market_size GBP is in from the end of 2024-06")
	w.wantText(w.explain(apr, "slow", ""), "GBP from the end of 2024-06")
}

func TestARuleChangeAltersTheFutureOnly(t *testing.T) {
	rules := all + "[index.rules]\nmin_amount = { USD = 100e6, EUR = 100e6 }\nmax_years = 20\n"
	w := open(t, rules+child("sub", ""))
	w.bonds("SMALL", "LARGE amount=300e6", "LONG amount=300e6 maturity=2054-01-15", "TINY currency=EUR amount=1e6")
	w.prices(jan, feb, "2024-03-14", "2024-03-15", "SMALL=104", mar, "SMALL=50", apr)
	w.publish("2024-02")

	w.Config = w.parse(rules + "[[index.rules.change]]\nfrom = 2024-03-15\nmin_amount = { USD = 300e6 }\nremove = \"max_years\"\n" + child("sub", ""))
	if affected, err := w.Outstanding(t.Context()); err != nil || len(affected.Publications) > 0 {
		t.Errorf("announcing a change touches what is published: %v, %v", affected, err)
	}
	w.run("2024-03-14", "2024-03-15")
	w.publish("2024-04")
	for _, id := range []string{"all", "sub"} {
		w.wantMembers("2024-03-14", id, "LARGE SMALL")
		w.wantMembers("2024-03-15", id, "LARGE LONG") // the euro's minimum stands
		w.want("returns 2024-04 "+id, figures{"level": 101, "total": 0})
	}
	// The forecast knows of the change the day before: 100 leave and 300 join, of 400.
	w.want("turnover 2024-03-14 all", figures{"turnover": 0, "forecast_turnover": 100})
	w.wantText(w.explain(mar, "all", "LONG"), "joins at month-end: max_years no longer applies")
}

func TestFamilyMembersPartitionTheirParent(t *testing.T) {
	w := open(t, all+`
[[family]]
parent = "all"
sector1 = ["Treasury", "Government-Related"]
rating = ["Aa", "Baa"]
maturity = ["0-3", "3+"]
cross = [["sector1", "maturity"]]`)
	w.bonds("A sector1=Treasury moodys=Aa1 maturity=2027-01-31", "B sector1=Treasury moodys=Baa3 maturity=2027-02-01 amount=200e6",
		"C sector1=Government-Related moodys=Aa3 amount=700e6")
	w.prices(jan, "A=101", "B=103", "C=98", feb)
	w.publish("2024-02")
	var ids []string
	for i := range w.Config.Indices {
		ids = append(ids, w.Config.Indices[i].ID)
	}
	w.wantText(strings.Join(ids, " ")+".", "all all-treasury all-government-related all-aa all-baa all-0-3y all-3y-plus "+
		"all-treasury-0-3y all-treasury-3y-plus all-government-related-0-3y all-government-related-3y-plus.")
	for id, total := range map[string]float64{
		"all": (1 + 6 - 14) / 10.0, "all-treasury": (1 + 6) / 3.0, "all-aa": (1 - 14) / 8.0, "all-baa": 3, "all-0-3y": 1,
		"all-3y-plus": (6 - 14) / 9.0, "all-treasury-3y-plus": 3, "all-government-related-0-3y": 0,
	} {
		w.want("returns 2024-02 "+id, figures{"total": total})
	}
	w.wantMembers(feb, "all-treasury-0-3y", "A B")
}

func TestRegionalCalendars(t *testing.T) {
	index := func(id, settings string) string {
		return strings.Replace(all, `"all"`, `"`+id+`"`, 1) + settings + "\n"
	}
	w := open(t, index("hk", `rules = [{ min_years = 1 }, { currency = ["HKD"] }]`)+index("asia", `calendar = ["HK", "KR"]`))
	w.bonds("HK currency=HKD", "KR currency=KRW")
	w.add("date,pair,rate", jan+",USDHKD,8", jan+",USDKRW,1300")
	w.prices(jan, feb, "2024-03-28", "HK=", mar)
	w.wantError(w.tryRun(feb), "index hk: calendar HK has no rules and no holidays")

	w.add("calendar,date", "HK,2024-02-12", "KR,2024-02-12", "HK,2024-03-29")
	w.publish("2024-03")
	w.at("returns 2024-03 hk date=2024-03-28")
	w.at("constituents 2024-03 asia date=2024-03-29 id=HK stale=false price_date=2024-03-28")
	w.wantError(w.tryRun("2024-02-12"), "no index has a business day")
	w.wantError(w.tryRun("2025-01-15"), "HK", "2025")
}
