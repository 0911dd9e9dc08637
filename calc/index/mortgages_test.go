package index_test

import (
	"testing"

	"monthend/calc/index"
)

// pool adds a 6% monthly pass-through of 1,000 at issue, due on the 1st. It accrues 1/60 a day.
func (w *world) pool(id string, factors map[string]float64) *index.Security {
	s := w.bond(id, "USD", 6, "2050-01-01")
	s.Terms[0].Description.Sectors = [4]string{"Securitized", "MBS Pass-Through"}
	s.Terms[0].Bond.Frequency = 12
	for _, date := range []string{"2024-03-15", "2024-04-15", "2024-05-15", "2024-06-17"} {
		if factor, ok := factors[date]; ok {
			s.Factors = append(s.Factors, index.Factor{Date: day(date), Factor: factor})
		}
	}
	return s
}

func (w *world) vendorPrice(id, date string, clean, duration float64) {
	w.prices[id] = append(w.prices[id], index.Price{
		Date: day(date), Clean: clean, Vendor: index.VendorYield | index.VendorDuration, Yield: 5, Duration: duration, Life: 20,
	})
}

const aprilValue = 96 + 29.0/60 // at 96, settling on 30 April

func TestAnMBSSettlesTheSameDayAndEstimatesItsPaydown(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	s := w.pool("P", map[string]float64{"2024-03-15": 0.8, "2024-04-15": 0.72, "2024-05-15": 0.684, "2024-06-17": 0.63})
	w.vendorPrice("P", "2024-04-30", 96, 4)

	early := w.run(d, "2024-05-07") // April's rate was a tenth
	if b := early.bonds["P"]; b.Settlement != day("2024-05-07") || b.Remarks&index.EstimatedPaydown == 0 || b.Modified != 4 || b.Vendor.String() != "yield, duration" {
		t.Errorf("on the 7th: %+v", b)
	}
	same(t, "estimated paydown", early.month("USD").Paydown, 0.1*(100-96.1)/aprilValue*100)
	same(t, "coupon, paid on the 1st", early.month("USD").Coupon, (0.1-29.0/60+0.5)/aprilValue*100)
	same(t, "estimated amount", early.bonds["P"].Amount, 648)
	same(t, "forecast duration", early.Forecast.Extension.ProjectedDuration, 4)

	actual := w.run(d, "2024-05-31") // May's was a twentieth
	same(t, "actual paydown", actual.month("USD").Paydown, 0.05*(100-96.5)/aprilValue*100)
	same(t, "amount", actual.bonds["P"].Amount, 684)
	if june := w.run(d, "2024-06-28").bonds["P"]; june.Settlement != day("2024-06-30") || june.Remarks&index.EstimatedPaydown != 0 {
		t.Errorf("June settles on %s (%s)", june.Settlement, june.Remarks)
	}

	s.Factors = append(s.Factors[:2], s.Factors[3]) // May ends on its estimate of 648, and June makes it good
	same(t, "June's principal", w.run(d, "2024-06-28").bonds["P"].Return.Principal, 648-630)
	w.wantFault(d, "2024-06-03", "P cannot be valued: it has no factor for 2024-05 or 2024-06")
}

func TestAnMBSNamesWhatItLacks(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	s := w.pool("P", map[string]float64{"2024-04-15": 0.72})
	w.price("2024-04-30", 96)
	w.wantFault(d, "2024-04-30", "P cannot be valued: its price of 2024-04-30 came without a yield or duration")
	w.vendorPrice("P", "2024-04-30", 96, 4)
	w.wantFault(d, "2024-05-07", "no factor for 2024-05, nor one for 2024-03 to estimate its paydown from")
	s.Events = []index.Event{{Date: day("2024-04-20"), Type: index.Paydown, Value: 5}}
	w.wantFault(d, "2024-04-30", "load factors or such events, not both")
	s.Events, s.Amounts[0].Date = nil, day("2024-03-28")
	w.wantFault(d, "2024-04-30", "no factor on or before 2024-03-28, the date of its amount")
}

func TestPoolsAreHeldAsGenerics(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	for _, p := range []struct {
		id                          string
		vintage                     int
		april, may, price, duration float64
	}{{"A", 2020, 0.75, 0.6, 95, 4}, {"Z", 2020, 0.25, 0.2, 99, 6}, {"OTHER", 2021, 0.5, 0.5, 90, 5}, {"SPECIFIED", 2020, 0.5, 0.5, 105, 5}} {
		s := w.pool(p.id, map[string]float64{"2024-04-15": p.april, "2024-05-15": p.may})
		s.Terms[0].Pool = &index.Pool{Agency: "Fnma", Programme: "30y", Vintage: p.vintage}
		w.vendorPrice(p.id, "2024-04-30", p.price, p.duration)
		w.vendorPrice(p.id, "2024-05-31", p.price+1, p.duration)
	}
	w.securities[3].Terms[0].Description.SecurityType = "specified-pool"
	got := w.run(d, "2024-05-31")
	if _, other := got.bonds["FNMA-30Y-6-2021"]; len(got.bonds) != 2 || !other {
		t.Fatalf("the members are %v", got.bonds)
	}
	// The balances are 750 and 250, so the generic opens at 96. A fifth of each is repaid, and it closes at 97.
	g := got.bonds["FNMA-30Y-6-2020"]
	same(t, "amount", g.Amount, 800)
	same(t, "price", g.Price, 97)
	same(t, "duration", g.Modified, (600*96.5*4+200*100.5*6)/(800*97.5))
	same(t, "return", g.Return.Local(), ((0.8*97.5+20+0.5)/aprilValue-1)*100)

	for _, s := range w.securities {
		s.Terms[0].Pool = nil
	}
	same(t, "the same pools held one by one", w.run(d, "2024-05-31").month("USD").Total, got.month("USD").Total)
}

func TestAGenericNamesItsFaultyPool(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	w.pool("A", nil).Terms[0].Pool = &index.Pool{Agency: "FNMA", Programme: "30Y", Vintage: 2020}
	w.price("2024-04-30", 96)
	w.wantFault(d, "2024-04-30", "FNMA-30Y-6-2020 cannot be valued: pool A: its price")
	w.bond("FNMA-30Y-6-2020", "USD", 5, "2030-01-01")
	w.wantFault(d, "2024-04-30", "a security and a generic are both called FNMA-30Y-6-2020")
}

// The bond opens at 100 and closes at 98. A tenth is written down, and 5 is paid on 1,000 as a premium.
func TestCMBSWriteDownAndPremium(t *testing.T) {
	w, s, d := may2024(t)
	s.Terms[0].Description.Sectors = [4]string{"Securitized", "CMBS"}
	clear(w.prices)
	w.vendorPrice("B", "2024-04-30", 98.5, 4)
	w.vendorPrice("B", "2024-05-31", 96, 4)
	s.Events = []index.Event{{Date: day("2024-05-10"), Type: index.WriteDown, Value: 100}, {Date: day("2024-05-10"), Type: index.Premium, Value: 5}}
	got := w.run(d, "2024-05-31")
	same(t, "write-down", got.bonds["B"].Return.WriteDown, -9.8)
	same(t, "premium", got.bonds["B"].Return.Premium, 0.5)
	same(t, "amount", got.bonds["B"].Amount, 900)
	same(t, "the index's paydown", got.month("USD").Paydown, -9.3)
	same(t, "total, as what is left over what there was", got.month("USD").Total, (900*0.98+5)/10-100)
	same(t, "June", w.run(d, "2024-06-28").month("USD").Paydown, 0)
}
