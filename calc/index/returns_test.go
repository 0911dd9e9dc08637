package index_test

import (
	"math"
	"strings"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/fx"
	"monthend/calc/index"
)

// A 6% 30/360 bond accrues 0.5 a month. Due on 1 February, it opens May 2024 with 1.5 accrued, and closes with 2.
func may2024(t *testing.T) (*world, *index.Security, *index.Definition) {
	w := newWorld(t)
	s := w.bond("B", "USD", 6, "2030-02-01")
	w.price("2024-04-30", 98.5)
	w.price("2024-05-31", 96)
	return w, s, definition("USD", "2024-04-30")
}

func TestEvents(t *testing.T) {
	event := func(date string, kind index.EventType, value float64) []index.Event {
		return []index.Event{{Date: day(date), Type: kind, Value: value}}
	}
	for _, c := range []struct {
		name                   string
		events                 []index.Event
		price, coupon, paydown float64 // on an opening value of 100
		flag                   index.Flag
		reason                 string
	}{
		{"none", nil, -2.5, 0.5, 0, index.InBoth, ""},
		{"a call pays interest to its date", event("2024-05-16", index.Call, 101), 2.5, 0.25, 0, index.Leaving, "called on 2024-05-16 at 101"},
		{"a call on the 1st is last month's", event("2024-06-01", index.Call, 101), 2.5, 0.5, 0, index.Leaving, "called on"},
		{"a call on the 2nd is not", event("2024-06-02", index.Call, 101), -2.5, 0.5, 0, index.InBoth, ""},
		{"a tenth is paid down, at 100 for 98", event("2024-05-10", index.Paydown, 100), -2.5, 0.5, 0.2, index.InBoth, ""},
		{"a default loses the accrued", event("2024-05-31", index.Default, 0), -2.5, -1.5, 0, index.Leaving, "defaulted on 2024-05-31"},
		{"a default counts from its own date", event("2024-06-01", index.Default, 0), -2.5, 0.5, 0, index.InBoth, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			w, s, d := may2024(t)
			s.Events = c.events
			got := w.run(d, "2024-05-31")
			same(t, "price", got.month("USD").Price, c.price)
			same(t, "coupon", got.month("USD").Coupon, c.coupon)
			same(t, "paydown", got.month("USD").Paydown, c.paydown)
			if b := got.bonds["B"]; b.Flag != c.flag || !strings.HasPrefix(b.Reason, c.reason) {
				t.Errorf("flag %s (%s), want %s (%s)", b.Flag, b.Reason, c.flag, c.reason)
			}
		})
	}
}

func TestADefaultedTreasuryStaysAndDoesNotRepayAtPar(t *testing.T) {
	w := newWorld(t)
	s := w.bond("B", "USD", 6, "2024-06-15")
	s.Terms[0].Description.Sectors[0] = "Treasury"
	s.Ratings = append(s.Ratings, index.Ratings{Date: day("2024-05-10"), SP: grade("D")})
	w.price("2024-04-30", 60)
	w.price("2024-05-31", 40)
	w.price("2024-06-28", 30)
	d := definition("USD", "2024-04-30")
	if b := w.run(d, "2024-05-31").bonds["B"]; b.Flag != index.InBoth || b.Accrued != 0 || b.Yield != 0 {
		t.Errorf("in May: %+v", b)
	}
	same(t, "June", w.run(d, "2024-06-28").month("USD").Total, -25)
}

func TestACouponIsCountedOnceAcrossAnExDividendMonthEnd(t *testing.T) {
	w := newWorld(t)
	terms := &w.bond("G", "GBP", 8, "2030-06-07").Terms[0].Bond
	terms.DayCount, terms.ExDividendDays = must(bond.ParseDayCount("ACT/ACT")), 7
	w.price("2024-04-30", 100)
	d := definition("GBP", "2024-04-30")
	may, june := w.run(d, "2024-05-31").bonds["G"], w.run(d, "2024-06-28").bonds["G"]
	// Six of the period's 183 days are left at settlement on 1 June.
	same(t, "accrued", may.Accrued, -4*6.0/183)
	same(t, "May's interest", may.Return.Interest, 4/math.Pow(1+may.Yield/200, 6.0/183))
	same(t, "June's interest", june.Return.Interest, 0)
}

func TestTheOneYearRuleLooksAheadToMonthEnd(t *testing.T) {
	w := newWorld(t)
	w.bond("short", "USD", 5, "2025-05-31")
	w.bond("stays", "USD", 5, "2025-06-01")
	w.bond("ages", "USD", 5, "2027-05-20")
	w.price("2024-04-30", 100)
	d := definition("USD", "2024-04-30")
	d.Rules = []index.Rules{{MinYears: 1}, {MaxYears: 3}}
	early := w.run(d, "2024-05-01")
	if early.bonds["short"].Flag != index.Leaving || early.bonds["stays"].Flag != index.InBoth {
		t.Errorf("on the 1st: %s and %s", early.bonds["short"].Flag, early.bonds["stays"].Flag)
	}
	// The upper bound is tested at the day's own settlement, and excluded.
	if _, in := w.run(d, "2024-05-17").bonds["ages"]; in {
		t.Error("joined before it had under three years left")
	}
	if b := w.run(d, "2024-05-20").bonds["ages"]; b.Flag != index.Joining || !strings.HasPrefix(b.Reason, "max_years now met") {
		t.Errorf("on the 20th: %s (%s)", b.Flag, b.Reason)
	}
}

func TestFloatAdjustmentAndReopening(t *testing.T) {
	w, s, d := may2024(t)
	s.Amounts = []index.Amount{{Date: day("2024-01-01"), Amount: 1000, Held: 600}, {Date: day("2024-05-15"), Amount: 1500, Held: 600}}
	s.Events = []index.Event{{Date: day("2024-05-20"), Type: index.Paydown, Value: 100}}
	d.FloatAdjusted, d.Rules = true, []index.Rules{{MinAmount: map[fx.Currency]float64{"USD": 400}}}
	got := w.run(d, "2024-05-31")
	same(t, "opening amount", got.bonds["B"].OpeningAmount, 400)
	same(t, "next month's amount", got.bonds["B"].IndexAmount, 800)
	same(t, "paydown, on the whole amount", got.month("USD").Paydown, 0.2)
	same(t, "turnover", got.Turnover.Percent, 0)

	d.Rules[0].MinAmount["USD"] = 401
	if empty := w.run(d, "2024-05-31"); empty.Returns[0].Level != 100 || empty.bonds["B"].Flag != index.Joining {
		t.Errorf("below the minimum: level %v, flag %s", empty.Returns[0].Level, empty.bonds["B"].Flag)
	}
}

func TestProratedHedgeWithinTheMonth(t *testing.T) {
	w, d := april2013(t)
	w.price("2013-04-15", 112)
	w.fx("2013-04-15", "EURUSD", fx.Spot, 1.2841)
	got := w.run(d, "2013-04-15")
	// Spot has not moved, and 15 of 30 days have passed between the settlements of 1 and 16 April.
	same(t, "currency", got.month("EUR-hedged").Currency, got.Exposures[0].HedgeRatio*(0.778598*1.2841-1)*100/2)
}

func TestForecastEqualsAMonthEndAtUnchangedYields(t *testing.T) {
	w := newWorld(t)
	w.bond("coupon", "USD", 6, "2031-05-25")
	w.bond("ages-out", "USD", 4, "2025-05-20")
	w.bond("called", "USD", 7, "2034-01-15").Events = []index.Event{{Date: day("2024-05-28"), Type: index.Call, Value: 102}}
	w.price("2024-04-30", 101)
	w.bond("new", "USD", 5, "2044-05-30").Terms[0].Bond.Dated = day("2024-05-30")
	w.price("2024-05-15", 99)
	d := definition("USD", "2024-04-30")
	d.Rules = []index.Rules{{MinYears: 1}}
	today := w.run(d, "2024-05-15")
	for _, s := range w.securities {
		w.price("2024-05-31", must(must(bond.New(s.Terms[0].Bond, nil)).CleanPrice(day("2024-06-01"), today.bonds[s.ID].Yield)), s.ID)
	}
	forecast, actual := today.Forecast, w.run(d, "2024-05-31")
	same(t, "extension", forecast.Extension.Total, actual.Extension.Total)
	same(t, "cash", forecast.Extension.Cash, actual.Extension.Cash)
	same(t, "turnover", forecast.Turnover.Percent, actual.Turnover.Percent)
	same(t, "hedge", forecast.Hedges[0].HedgeValue, actual.Hedges[0].HedgeValue)
	if actual.Forecast != nil || math.Abs(forecast.Extension.Cash-today.Extension.Cash) < 0.1 {
		t.Error("the forecast does not look ahead, or outlives the month")
	}
}

func TestAFaultStopsOnlyTheIndicesThatHoldTheBond(t *testing.T) {
	w, s, d := may2024(t)
	s.Events = []index.Event{{Date: day("2024-05-10"), Type: index.Paydown, Value: 1001}}
	if _, err := w.try(d, day("2024-05-31")); err == nil || !strings.Contains(err.Error(), "B cannot be valued: its paydowns exceed") {
		t.Errorf("got %v", err)
	}
	d.Rules = []index.Rules{{Country: []string{"DE"}}}
	w.run(d, "2024-05-31")
}

func TestEveryMissingRateIsNamed(t *testing.T) {
	w, _, d := may2024(t)
	d.Series = []index.Series{"EUR", "JPY-hedged"}
	w.fx("2024-04-30", "USDJPY", fx.Spot, 150)
	_, err := w.try(d, day("2024-05-31"))
	for _, want := range []string{"USDEUR spot rate on or before 2024-04-30", "USDJPY 1M forward on 2024-04-30"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v does not name %q", err, want)
		}
	}
}
