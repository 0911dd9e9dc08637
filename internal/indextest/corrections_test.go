package indextest

import "testing"

// February is published without a paydown of a quarter at par, on a bond priced at 80. March makes it good.
func TestAPaydownLoadedLateCountsInTheNextMonth(t *testing.T) {
	w := open(t, all)
	w.bonds("A price=80")
	w.prices(jan, feb, mar, apr)
	w.publish("2024-02")
	w.add("id,date,type,value", "A,2024-02-10,paydown,25e6")
	w.publish("2024-04")
	w.want("returns 2024-02 all", figures{"total": 0})
	w.want("returns 2024-03 all", figures{"paydown": 0.25 * 20 / 80 * 100})
	w.want("returns 2024-04 all", figures{"total": 0})
}

// The bond pays 3 on 15 February and accrues 0.5 a month, from 166 days' worth on 1 February.
func TestADefaultCanBeLoadedLateAndWithdrawn(t *testing.T) {
	w := open(t, all)
	w.bonds("A coupon=6 dated_date=2020-02-15 maturity=2034-02-15")
	w.prices(jan, feb, mar)
	w.publish("2024-02")
	const accrued = 6 * 16.0 / 360

	w.add("id,date,type", "A,2024-02-14,default")
	w.run(mar)
	w.want("returns 2024-03 all", figures{"coupon": -(accrued + 3) / (100 + accrued) * 100})

	w.add("id,date,type,withdrawn", "A,2024-02-14,default,yes")
	w.publish("2024-03")
	w.want("returns 2024-03 all", figures{"coupon": 0.5 / (100 + accrued) * 100})
}

func TestAWithdrawnCallAndACuredDefaultComeBack(t *testing.T) {
	w := open(t, all)
	w.bonds("CALLED", "CURED moodys=B1", "KEPT")
	w.add("id,date,type,value", "CALLED,2024-02-10,call,103")
	w.add("id,date,moodys", "CURED,2024-02-10,D", "CURED,2024-03-10,Caa1")
	w.prices(jan, feb, mar)
	w.publish("2024-02")
	w.wantMembers(feb, "all", "KEPT")
	w.add("id,date,type,withdrawn", "CALLED,2024-02-10,call,yes")
	w.publish("2024-03")
	w.wantMembers(mar, "all", "CALLED CURED KEPT")
	w.want("returns 2024-03 all", figures{"level": 101})
	w.restate("2024-02")
	w.want("returns 2024-03 all", figures{"level": 100})
}
