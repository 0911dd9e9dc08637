package indextest

import (
	"testing"

	"monthend/internal/dbtest"
)

func TestTwinsAreOneSecurity(t *testing.T) {
	w := open(t, all+"rules.min_amount = { USD = 300e6 }\n")
	twins := func(name, terms string) {
		w.bonds(name+"-144A amount=100e6 "+terms, name+"-REGS amount=200e6 placement=reg-s country=MX twin="+name+"-144A")
	}
	twins("DM", "placement=144a country=US moodys=B1")
	twins("RIGHTS", "placement=144a-rights country=MX moodys=Baa3")
	twins("NONE", "placement=144a country=MX moodys=A1")
	// Some files have each tranche name the other.
	w.bonds("BOTH-144A placement=144a twin=BOTH-REGS", "BOTH-REGS amount=200e6 placement=reg-s twin=BOTH-144A")
	w.add("date,score,key,value", "2020-01-01,emerging,MX,1")
	w.add("id,date,moodys", "RIGHTS-144A,2024-02-10,Ba1")
	w.prices(jan, "RIGHTS-144A=104", "RIGHTS-REGS=104", feb)
	w.publish("2024-02")
	w.wantMembers(jan, "all", "BOTH-144A DM-144A NONE-REGS RIGHTS-144A")
	w.wantMembers(feb, "all", "BOTH-144A DM-144A NONE-REGS RIGHTS-REGS")
	w.at("constituents 2024-02 all id=NONE-REGS rating=A1") // only the other tranche has a rating loaded
	w.want("statistics 2024-01 all", figures{"market_value": 4 * 300e6})
	w.want("returns 2024-02 all", figures{"total": 1})
	w.want("turnover 2024-02 all", figures{"turnover": 0})
	w.wantText(w.explain(feb, "all", "DM-REGS"), "FAILS identity DM-144A stands for it")
}

func TestAChangeOfIdentifierIsNotTurnover(t *testing.T) {
	w := open(t, all)
	w.bonds("Z-OLD moodys=A1 coupon=6", "M", "A-NEW replaces=Z-OLD as_of=2024-02-15 coupon=6 amount= price=",
		"N-LAST replaces=A-NEW as_of=2024-03-10 coupon=6 amount= price=")
	w.add("id,call_date,call_price", "Z-OLD,2025-01-15,100")
	w.prices(jan, "Z-OLD=", "A-NEW=103", feb, "A-NEW=", "N-LAST=103", mar)
	w.publish("2024-03")
	w.wantMembers(jan, "all", "M Z-OLD")
	w.wantMembers(mar, "all", "M N-LAST")
	// Settlement is 16 days of 30/360 after a coupon, and then 46.
	w.want("constituents 2024-02 all id=A-NEW first_id=Z-OLD rating=A1", figures{"local_return": (3 + 0.5) / (100 + 6*16.0/360) * 100})
	for _, month := range []string{"2024-02", "2024-03"} {
		w.want("turnover "+month+" all", figures{"turnover": 0})
	}
	w.wantText(w.explain(mar, "all", "N-LAST"), "identifier A-NEW N-LAST", "worst date 2025-01-15 2025-01-15")
}

// A call is loaded under one identifier, and the bond must not come back under the other once that one is forgotten.
func TestALinkedBondIsRedeemedOnce(t *testing.T) {
	w := open(t, all)
	w.bonds("KEPT", "OLD", "NEW replaces=OLD as_of=2024-01-20 amount=", "A144 placement=144a", "REGS twin=A144",
		"B144 placement=144a", "REGSB twin=B144")
	w.add("id,date,type,value", "NEW,2024-02-10,call,101", "A144,2024-02-10,call,101", "REGSB,2024-02-10,call,101")
	w.prices(jan, feb, mar, apr, may, jun, "2024-07-31")
	w.publish("2024-07")
	w.want("returns 2024-02 all", figures{"total": 5.0 / 6})
	for _, day := range []string{feb, may, jun, "2024-07-31"} {
		w.wantMembers(day, "all", "KEPT")
	}
}

func TestLinksThatCannotBeRight(t *testing.T) {
	w := open(t, all)
	w.bonds("A twin=TYPO", "B replaces=GONE")
	w.wantError(w.tryLoad(), `column twin: "TYPO" is not a known security`, `column replaces: "GONE" is not a known security`)

	w.bonds("A", "B twin=A currency=EUR", "C", "D twin=C", "E twin=C", "F twin=F")
	w.prices(jan)
	w.wantError(w.tryRun(jan), "A cannot be valued: its twin B has another currency, coupon or maturity (index all)",
		"C cannot be valued: it has two twins, D and E", "F cannot be valued: it names itself")
}

// A tranche with no price of its own still adds to its twin's amount, from its twin's first price.
func TestAnUnpricedTwinMovesEarlierFigures(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		w := openAt(t, location, all)
		w.bonds("A", "B")
		w.prices(jan, "A=103", feb)
		w.run(feb)
		w.bonds("A-REGS twin=A price=")
		w.publish("2024-02")
		w.want("returns 2024-02 all", figures{"total": 3 * 200.0 / 300})

		w.add("id,date,amount", "A-REGS,2020-01-15,200e6")
		w.load()
		if affected, err := w.Outstanding(t.Context()); err != nil || len(affected.Publications) != 1 {
			t.Errorf("the correction affects %v, %v", affected, err)
		}
		w.restate("2024-01")
		w.want("returns 2024-02 all", figures{"total": 3 * 300.0 / 400})
	})
}
