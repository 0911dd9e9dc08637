package index_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"monthend/calc/bond"
	"monthend/calc/dates"
	"monthend/calc/index"
)

// A 6% 30/360 bond due on 16 May opens May 2024 with 165 days accrued, which is 2.75, and so at a value of 100.
// It pays 3 on the 16th, and closes with 15 days accrued.
func midMay(t *testing.T, couponType string) (*world, *bond.Terms, *index.Definition) {
	w := newWorld(t)
	terms := &w.bond("B", "USD", 6, "2030-05-16").Terms[0]
	terms.Description.CouponType = couponType
	w.price("2024-04-30", 97.25)
	w.price("2024-05-31", 96)
	return w, &terms.Bond, definition("USD", "2024-04-30")
}

func (w *world) wantFault(d *index.Definition, date, want string) {
	w.t.Helper()
	if _, err := w.try(d, day(date)); err == nil || !strings.Contains(err.Error(), want) {
		w.t.Errorf("on %s: got %v, want %q", date, err, want)
	}
}

func TestAStepUpPaysTheOldCouponAndAccruesTheNew(t *testing.T) {
	w, terms, d := midMay(t, index.StepUp)
	w.wantFault(d, "2024-04-30", "B cannot be valued: it is a step-up, but has no steps")
	terms.Steps = []bond.Step{{From: day("2024-05-16"), Coupon: 12}}
	got := w.run(d, "2024-05-31")
	same(t, "coupon return", got.month("USD").Coupon, 0.5-2.75+3)
	same(t, "mean coupon", got.Statistics.Coupon, 12)
}

func floater(t *testing.T) (*world, *index.Definition) {
	w, terms, d := midMay(t, index.FloatingCoupon)
	terms.Floating = &bond.Floating{Reference: "RATE", Margin: 1, FixingDays: 2}
	w.fixings = []bond.Fixing{{Reference: "RATE", Date: day("2023-11-14"), Rate: 5}, {Reference: "RATE", Date: day("2024-05-14"), Rate: 11}}
	return w, d
}

func TestAFloaterTakesEachPeriodsFixing(t *testing.T) {
	w, d := floater(t)
	got := w.run(d, "2024-05-31")
	same(t, "coupon return", got.month("USD").Coupon, 0.5-2.75+3)
	same(t, "duration, to the reset 165 days on", got.bonds["B"].Macaulay, 165.0/360)

	w.prices["B"] = append(w.prices["B"][:1], index.Price{Date: day("2024-05-15"), Clean: 100})
	same(t, "discount margin, at par on a reset date", w.run(d, "2024-05-15").bonds["B"].DiscountMargin, 1)

	w.fixings = w.fixings[:1]
	w.wantFault(d, "2024-05-31", "B cannot be valued: there is no RATE fixing for 2024-05-14")
}

// A monthly floater that fixes on 1 May has paid that coupon by month-end, when neither mark needs the fixing.
func TestACouponThatLacksItsFixingIsAFault(t *testing.T) {
	w, s, d := may2024(t)
	s.Terms[0].Bond.Frequency, s.Terms[0].Bond.Floating = 12, &bond.Floating{Reference: "RATE"}
	w.fixings = []bond.Fixing{{Reference: "RATE", Date: day("2024-04-30"), Rate: 5}, {Reference: "RATE", Date: day("2024-05-31"), Rate: 5}}
	w.wantFault(d, "2024-05-31", "B cannot be valued: there is no RATE fixing for 2024-05-01")
}

func TestFixedToFloatIsRedeemedOnConversion(t *testing.T) {
	w, terms, d := midMay(t, index.FixedToFloat)
	terms.Conversion = day("2024-05-16")
	got := w.run(d, "2024-05-31")
	same(t, "price return", got.month("USD").Price, 100-97.25)
	same(t, "coupon return", got.month("USD").Coupon, 3-2.75)
	d.Rules = []index.Rules{{MinYears: 1}}
	if n := w.run(d, "2024-04-30").Statistics.Count; n != 0 {
		t.Errorf("%d bonds have a year to run", n)
	}
}

// With a base of 100, the index ratio is 1.1 on 1 May and 1.131 on 1 June. On 16 May it is 1.1 + 0.031 x 15/31 = 1.115.
func linker(t *testing.T) (*world, *bond.Terms, *index.Definition) {
	w, terms, d := midMay(t, index.InflationLinked)
	terms.Inflation = &bond.Inflation{Index: "CPI", BaseCPI: 100}
	w.cpi = []bond.CPI{{Index: "CPI", Month: dates.NewMonth(2024, time.February), Level: 110}, {Index: "CPI", Month: dates.NewMonth(2024, time.March), Level: 113.1}}
	return w, terms, d
}

func TestALinkersPriceAccruedAndCouponAreIndexed(t *testing.T) {
	w, _, d := linker(t)
	got := w.run(d, "2024-05-31")
	same(t, "price return", got.month("USD").Price, (96*1.131-97.25*1.1)/1.1)
	same(t, "coupon return", got.month("USD").Coupon, (0.25*1.131-2.75*1.1+3*1.115)/1.1)
	same(t, "market value", got.Statistics.MarketValue, 10*96.25*1.131)
	nominal, _, _ := midMay(t, index.FixedCoupon)
	same(t, "real yield", got.Statistics.Yield, nominal.run(d, "2024-05-31").Statistics.Yield)

	w.cpi = w.cpi[:1]
	w.wantFault(d, "2024-05-31", "B cannot be valued: price index CPI has no level for 2024-03")
}

func TestALinkerRepaysIndexedPrincipal(t *testing.T) {
	w, terms, d := linker(t)
	terms.Sinking = []bond.Repayment{{Date: day("2024-05-16"), Percent: 10}}
	same(t, "a tenth sunk", w.run(d, "2024-05-31").month("USD").Total, (0.9*96.25*1.131+(10+3)*1.115)/1.1-100)

	terms.Sinking, terms.Maturity = nil, day("2024-05-16")
	same(t, "matured", w.run(d, "2024-05-31").month("USD").Total, 103*1.115/1.1-100)

	terms.Inflation.BaseCPI, terms.Inflation.ParFloor = 200, true // the ratios halve, and the principal does not
	same(t, "floored", w.run(d, "2024-05-31").month("USD").Total, (100+3*0.5575)/0.55-100)
}

// On 1 June a coupon of the 7th is owed, whose ratio needs April's level. That is not out on 2 May.
func TestALinkersForecastNeedsNoUnpublishedLevel(t *testing.T) {
	w, terms, d := linker(t)
	terms.Maturity, terms.ExDividendDays = day("2030-06-07"), 7
	w.run(d, "2024-05-02")
	w.wantFault(d, "2024-05-31", "no level for 2024-04")
}

// On a coupon date a bond at par yields its coupon. The linker matures 365 days into the 731 between the two treasuries.
func TestBreakevenAndSpread(t *testing.T) {
	w, _, d := linker(t)
	w.securities[0].Terms[0].Description.Benchmark = "SHORT"
	w.securities[0].Terms[0].Bond.Maturity = day("2031-05-16")
	w.bond("SHORT", "USD", 8, "2030-05-16").Terms[0].Description.Sectors[0] = "Treasury"
	w.bond("LONG", "USD", 10, "2032-05-16").Terms[0].Description.Sectors[0] = "Treasury"
	w.bond("CORPORATE", "USD", 20, "2031-05-16").Terms[0].Description.Benchmark = "UNKNOWN"
	clear(w.prices)
	w.price("2024-04-30", 100)
	got := w.run(d, "2024-05-15").bonds
	same(t, "breakeven", got["B"].Breakeven, 8+2*365.0/731-6)
	same(t, "spread", got["B"].Spread, 6-8)
	if !got["B"].HasSpread || !got["B"].HasBreakeven || got["CORPORATE"].HasSpread || got["CORPORATE"].HasBreakeven {
		t.Error("a figure exists for the wrong bond")
	}
}

func TestPayInKindAddsParAtTheMarketPrice(t *testing.T) {
	w, terms, d := midMay(t, index.PayInKind)
	terms.PayInKind, w.securities[0].Amounts[0].Date = true, day("2024-01-01")
	got := w.run(d, "2024-05-31")
	same(t, "accrued", got.bonds["B"].Accrued, 0)
	same(t, "amount", got.bonds["B"].Amount, 1030)
	same(t, "coupon return", got.month("USD").Coupon, 3*96/97.25)
	same(t, "total return, which is all in the market value", got.month("USD").Total, (got.Statistics.MarketValue/972.5-1)*100)
}

func TestASinkingPaymentIsAPaydown(t *testing.T) {
	w, terms, d := midMay(t, index.FixedCoupon)
	terms.Sinking = []bond.Repayment{{Date: day("2020-05-16"), Percent: 20}, {Date: day("2024-05-16"), Percent: 10}}
	got := w.run(d, "2024-05-31")
	same(t, "opening amount", got.bonds["B"].OpeningAmount, 800)
	same(t, "amount", got.bonds["B"].Amount, 700)
	same(t, "paydown return", got.month("USD").Paydown, (100-96.25)/8)

	s := w.securities[0]
	s.Events = []index.Event{{Date: day("2024-05-10"), Type: index.Paydown, Value: 160}} // leaves 640, of which an eighth sinks
	got = w.run(d, "2024-05-31")
	same(t, "amount after a partial call", got.bonds["B"].Amount, 560)
	same(t, "its paydown return", got.month("USD").Paydown, (100-96.25)*240/800)

	s.Events = []index.Event{{Date: day("2024-05-10"), Type: index.Default}}
	got = w.run(d, "2024-05-31")
	same(t, "amount in default", got.bonds["B"].Amount, 800)
	same(t, "paydown in default", got.month("USD").Paydown, 0)
}

// From Thursday 16 May up to 1 June there are 12 weekdays, and 30 May is a holiday in Brazil.
func TestBusiness252CountsTheCurrencysOwnDays(t *testing.T) {
	w, d := newWorld(t), definition("BRL", "2024-05-31")
	terms := &w.bond("B", "BRL", 12.6, "2024-11-16").Terms[0].Bond
	terms.DayCount, terms.Dated = bond.Business252, day("2024-05-16")
	w.price("2024-05-31", 100)
	w.wantFault(d, "2024-05-31", "calendar BR has no rules and no holidays")
	w.holidays = []dates.Holiday{{Calendar: "BR", Date: day("2024-05-30")}}
	same(t, "accrued", w.run(d, "2024-05-31").bonds["B"].Accrued, 12.6*11/252)
}

// A bond yields to its call only when it is priced above the call price, here 100.01.
func TestAMunicipalYieldsToMaturityBelowItsCallPrice(t *testing.T) {
	w, terms, d := midMay(t, index.FixedCoupon)
	terms.Calls = []bond.Option{{Date: day("2029-11-16"), Price: 100.01}}
	w.prices["B"] = []index.Price{{Date: day("2024-04-30"), Clean: 100}, {Date: day("2024-05-15"), Clean: 100}, {Date: day("2024-05-16"), Clean: 104}}
	terms.TaxExempt = true
	if below, above := w.run(d, "2024-05-15").bonds["B"], w.run(d, "2024-05-16").bonds["B"]; below.Worst != terms.Maturity || above.Worst != terms.Calls[0].Date {
		t.Errorf("the yield is to %s below the call price, and to %s above it", below.Worst, above.Worst)
	}
}

func TestAnAssumedCouponMustBeReplacedAtTheAuction(t *testing.T) {
	w, d := newWorld(t), definition("USD", "2024-04-30")
	s := w.bond("T", "USD", 4, "2034-05-15")
	s.Terms[0].From, s.Terms[0].AssumedUntil, s.Terms[0].Bond.Dated = day("2024-05-01"), day("2024-05-08"), day("2024-05-15")
	w.price("2024-05-01", 100)
	if b := w.run(d, "2024-05-02").bonds["T"]; b.Flag != index.Joining || b.Remarks != index.AssumedCoupon {
		t.Errorf("when announced: %s (%s)", b.Flag, b.Remarks)
	}
	w.wantFault(d, "2024-05-08", "its coupon of 4% was assumed until 2024-05-08")
	auctioned := s.Terms[0]
	auctioned.From, auctioned.Bond.Coupon = day("2024-05-08"), 4.5
	s.Terms = append(s.Terms, auctioned)
	if b := w.run(d, "2024-05-31").bonds["T"]; b.Remarks != 0 || math.Abs(b.Accrued-4.5*16/360) > 1e-12 {
		t.Errorf("after the auction: accrued %v (%s)", b.Accrued, b.Remarks)
	}
}

func TestEveryKindsForecastEqualsItsMonthEndAtAnUnchangedYield(t *testing.T) {
	for name, build := range map[string]func() (*world, *index.Definition){
		"floater": func() (*world, *index.Definition) { return floater(t) },
		"linker":  func() (*world, *index.Definition) { w, _, d := linker(t); return w, d },
		"sinker": func() (*world, *index.Definition) {
			w, terms, d := midMay(t, index.FixedCoupon)
			terms.Sinking = []bond.Repayment{{Date: day("2024-05-16"), Percent: 10}}
			return w, d
		},
		"pay-in-kind": func() (*world, *index.Definition) {
			w, terms, d := midMay(t, index.PayInKind)
			terms.PayInKind = true
			return w, d
		},
	} {
		w, d := build()
		w.prices["B"][1].Date = day("2024-05-14")
		today := w.run(d, "2024-05-14")
		built := must(must(bond.NewMarket(day("2024-05-31"), w.fixings, w.cpi)).Bond(w.securities[0].Terms[0].Bond, must(dates.NewCalendars(nil).Get("US"))))
		w.price("2024-05-31", must(built.CleanPrice(day("2024-06-01"), today.bonds["B"].Yield)))
		actual := w.run(d, "2024-05-31")
		same(t, name+": returns duration", today.Forecast.Extension.ReturnsDuration, actual.Extension.ReturnsDuration)
		same(t, name+": extension", today.Forecast.Extension.Total, actual.Extension.Total)
		same(t, name+": hedge", today.Forecast.Hedges[0].HedgeValue, actual.Hedges[0].HedgeValue)
	}
}
