package index_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/curve"
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/index"
)

// curveWorld is a world with curves. Its months open on 2024-01-31 and settle on the 1st.
type curveWorld struct {
	*world
	rows     []index.CurveRow
	settings []index.CurveSetting
}

var curveYears = []int{1, 2, 5, 10, 20, 30}

func newCurveWorld(t testing.TB) *curveWorld { return &curveWorld{world: newWorld(t)} }

// curve loads par yields that start at a level and rise by a slope a year, and returns the same curve.
func (w *curveWorld) curve(date string, currency fx.Currency, name index.CurveName, level, slope, volatility float64) *curve.Curve {
	var points []curve.Point
	for _, years := range curveYears {
		yield := level + slope*float64(years)
		points = append(points, curve.Point{Months: 12 * years, Yield: yield})
		w.rows = append(w.rows, index.CurveRow{
			Date: day(date), Currency: currency, Curve: name, Tenor: fx.Tenor(fmt.Sprint(years, "Y")), Yield: yield, Volatility: volatility,
		})
	}
	w.set()
	return must(curve.New(points, curve.Settings{Settlement: day(date).AddDays(1), Volatility: volatility}))
}

func (w *curveWorld) set(settings ...index.CurveSetting) {
	w.settings = append(w.settings, settings...)
	w.curves = index.NewCurves(dates.NewCalendars(nil), w.rows, w.settings)
}

func (w *curveWorld) treasury(id string, currency fx.Currency, coupon float64, maturity string) *index.Security {
	s := w.bond(id, currency, coupon, maturity)
	s.Terms[0].Description.Sectors[0], s.Terms[0].Bond.DayCount = "Treasury", bond.ActualActual
	return s
}

func (w *curveWorld) callable(id string, coupon float64, maturity string, calls ...string) *index.Security {
	s := w.bond(id, "USD", coupon, maturity)
	for _, call := range calls {
		s.Terms[0].Bond.Calls = append(s.Terms[0].Bond.Calls, bond.Option{Date: day(call), Price: 100})
	}
	return s
}

// priceOn prices a bond at a spread over a curve, on the day before the curve settles.
func (w *curveWorld) priceOn(c *curve.Curve, s *index.Security, spread float64) {
	schedule := must(must(bond.New(s.Terms[0].Bond, nil)).Schedule(c.Settlement()))
	w.price(c.Settlement().AddDays(-1).String(), must(c.CleanPrice(schedule, spread)), s.ID)
}

func (w *curveWorld) fails(d *index.Definition, date string, parts ...string) {
	w.t.Helper()
	_, err := w.try(d, day(date))
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			w.t.Errorf("the error lacks %q: %v", part, err)
		}
	}
}

func onCurves(currency fx.Currency) *index.Definition {
	d := definition(currency, "2024-01-31")
	d.Duration, d.CurveAnalytics = index.OAD, true
	return d
}

func sum(k index.KeyRates) (total float64) {
	for _, duration := range k {
		total += duration
	}
	return total
}

func TestMeasuresGiveBackTheSpreadsThatMadeThePrices(t *testing.T) {
	w := newCurveWorld(t)
	c := w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0.02, 15)
	w.priceOn(c, w.bond("BULLET", "USD", 5, "2031-03-15"), 1)
	w.priceOn(c, w.callable("CALL", 6, "2030-06-15", "2026-06-15", "2027-06-15"), 2)
	o := w.run(onCurves("USD"), "2024-01-31")

	bullet, call := o.bonds["BULLET"], o.bonds["CALL"]
	within(t, "the bullet's OAS", bullet.OnCurve.Spreads.OAS, 1, 1e-7)
	within(t, "the callable's OAS", call.OnCurve.Spreads.OAS, 2, 1e-7)
	if s := call.OnCurve.Spreads; s.ZSpread <= s.OAS || s.Vega >= 0 || bullet.OnCurve.Spreads.Vega != 0 {
		t.Errorf("a call costs spread, and more as volatility rises: %+v", s)
	}
	a, b := bullet.ProjectedWeight/100, call.ProjectedWeight/100
	within(t, "the index's OAS", o.OnCurve.Spreads.OAS, a*1+b*2, 1e-7)
	same(t, "its duration", o.Statistics.Duration, a*bullet.OnCurve.Spreads.OAD+b*call.OnCurve.Spreads.OAD)
	same(t, "its OAD", o.OnCurve.Spreads.OAD, o.Statistics.Duration)
	within(t, "the sum of its key rates", sum(o.OnCurve.KeyRates), o.Statistics.Duration, 0.02)
	same(t, "DTS with no swap curve", bullet.OnCurve.DTS, bullet.OnCurve.Spreads.OAS*bullet.OnCurve.Spreads.SpreadDuration)
}

func TestSwapAndMunicipalCurves(t *testing.T) {
	w := newCurveWorld(t)
	// On flat curves, a spread over one is a spread over another less the gap between them.
	w.priceOn(w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0, 0), w.bond("CORP", "USD", 5, "2031-03-15"), 1)
	w.curve("2024-01-31", "USD", index.SwapCurve, 4.3, 0, 0)
	town := w.bond("TOWN", "USD", 5, "2031-03-15")
	town.Terms[0].Description.Taxability = "tax-exempt"
	w.priceOn(w.curve("2024-01-31", "USD", index.MunicipalCurve, 3, 0, 0), town, 0.25)
	o := w.run(onCurves("USD"), "2024-01-31")

	corporate := o.bonds["CORP"].OnCurve
	within(t, "OAS over swaps", corporate.Swap.OAS, 0.7, 0.001)
	within(t, "DTS", corporate.DTS, 0.7*corporate.Spreads.SpreadDuration, 0.01)
	within(t, "the municipal's OAS", o.bonds["TOWN"].OnCurve.Spreads.OAS, 0.25, 1e-7)
	if len(o.Curves) != 3 {
		t.Errorf("the result records %d curves of 3", len(o.Curves))
	}
}

// A par bond has duration only at its own term, which for the yen can be seven years.
func TestTheYenHasASevenYearKeyRate(t *testing.T) {
	w := newCurveWorld(t)
	w.priceOn(w.curve("2024-01-31", "JPY", index.TreasuryCurve, 1, 0, 0), w.treasury("JGB", "JPY", 1, "2031-02-01"), 0)
	o := w.run(onCurves("JPY"), "2024-01-31").OnCurve
	within(t, "the key rate at seven years", o.KeyRates[3], o.Spreads.OAD, 1e-4)
}

func TestOnlyTheBondsOfAnIndexThatAsksAreMeasured(t *testing.T) {
	w := newCurveWorld(t)
	w.bond("IN", "USD", 5, "2031-03-15")
	w.bond("OUT", "EUR", 5, "2031-03-15") // it has no curve, which does not matter
	w.price("2024-01-31", 100)
	w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0, 0)
	for _, measure := range []index.Measure{index.Modified, index.OAD} {
		d := definition("USD", "2024-01-31")
		d.Duration, d.Rules = measure, []index.Rules{{Currency: []fx.Currency{"USD"}}}
		for _, m := range w.run(d, "2024-01-31").valuation.Marks {
			if want := m.ID == "IN" && measure == index.OAD; (m.OnCurve != nil) != want {
				t.Errorf("under %s, %s has measures %+v", measure, m.ID, m.OnCurve)
			}
		}
	}
}

func TestWhatIsMissingIsNamed(t *testing.T) {
	w := newCurveWorld(t)
	w.callable("CALL", 6, "2030-06-15", "2026-06-15")
	w.bond("BULLET", "USD", 5, "2031-03-15")
	w.price("2024-01-31", 100)
	d := definition("USD", "2024-01-31")
	d.Duration = index.OAD
	w.fails(d, "2024-01-31", "no oad for BULLET, CALL: no USD treasury curve is loaded on or before 2024-01-31")
	_, err := w.try(d, d.Inception)
	if _, ok := errors.AsType[*index.MissingError](err); !ok {
		t.Errorf("a missing curve is not a MissingError: %v", err)
	}
	w.curve("2024-01-31", "USD", index.TreasuryCurve, 0.05, 0, 0)
	w.fails(d, "2024-01-31", "no oad for CALL:", "has no volatility")
	w.set(index.CurveSetting{Date: day("2024-01-01"), Currency: "USD", Curve: index.TreasuryCurve, Volatility: 15})
	w.fails(d, "2024-01-31", "no oad for CALL:", "needs a displacement")
	w.set(index.CurveSetting{Date: day("2024-01-02"), Currency: "USD", Curve: index.TreasuryCurve, Volatility: 15, Displacement: 2})
	w.run(d, "2024-01-31")

	w.rows = append(w.rows, index.CurveRow{Date: day("2024-02-29"), Currency: "USD", Curve: index.TreasuryCurve, Tenor: "1Y", Yield: 4})
	w.set()
	w.fails(d, "2024-02-29", "has 1 of the 6 tenors")
}

func TestVendorFiguresReplaceCalculatedOnes(t *testing.T) {
	w := newCurveWorld(t)
	w.bond("POOL", "USD", 5, "2050-01-01").Terms[0].Description.Sectors = [4]string{"Securitized", "ABS"}
	w.bond("CORP", "USD", 5, "2031-03-15")
	w.price("2024-01-31", 100)
	w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0, 0)
	pool, corporate := &w.prices["POOL"][0], &w.prices["CORP"][0]
	pool.Vendor, pool.Yield, pool.Duration = index.VendorYield|index.VendorDuration, 5, 5
	d := definition("USD", "2024-01-31")
	d.Duration = index.OAD
	w.fails(d, "2024-01-31", "no oad for POOL", "no prepayment model")

	pool.OnCurve, corporate.OnCurve = &index.VendorOnCurve{OAD: new(4.0)}, &index.VendorOnCurve{OAD: new(6.0)}
	o := w.run(d, "2024-01-31")
	same(t, "duration", o.Statistics.Duration, (4*o.bonds["POOL"].ProjectedWeight+6*o.bonds["CORP"].ProjectedWeight)/100)
	if own := o.bonds["CORP"].OnCurve; o.OnCurve.Has != index.HasOAD || own.Vendor != index.HasOAD || own.Has&index.HasOAS == 0 {
		t.Errorf("the index has %s, and the corporate %s with %s from the vendor", o.OnCurve.Has, own.Has, own.Vendor)
	}

	pool.OnCurve = &index.VendorOnCurve{
		OAS: new(0.5), OAD: new(4.0), OAC: new(-150.0), SpreadDuration: new(4.5),
		KeyRates: [7]*float64{new(0.1), new(0.4), new(1.0), new(1.0), new(1.0), new(0.5)},
	}
	w.fails(onCurves("USD"), "2024-01-31", "no key rates for POOL", "only some of the krd columns")
	pool.OnCurve.KeyRates[6] = new(0.0)
	got := w.run(onCurves("USD"), "2024-01-31").bonds["POOL"].OnCurve
	// Seven years is two fifths of the way from five to ten.
	if want := (index.KeyRates{0.1, 0.4, 1.6, 0, 1.4, 0.5, 0}); got.KeyRates != want || got.DTS != 0.5*4.5 {
		t.Errorf("key rates %v and DTS %v, want %v and 2.25", got.KeyRates, got.DTS, want)
	}
	pool.OnCurve.OAS = new(50.0)
	w.fails(d, "2024-01-31", "POOL", "basis points")
}

func TestAFittedCurveRecoversTheOneThatMadeThePrices(t *testing.T) {
	w := newCurveWorld(t)
	c := w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0.03, 0)
	w.rows = nil
	w.set(index.CurveSetting{Date: day("2024-01-01"), Currency: "USD", Curve: index.TreasuryCurve, Fitted: true})
	w.priceOn(c, w.bond("CORP", "USD", 5, "2031-03-15"), 1)
	w.fails(onCurves("USD"), "2024-01-31", "CORP", "cannot be fitted")
	for year := 2025; year <= 2044; year++ {
		w.priceOn(c, w.treasury(fmt.Sprint("T", year), "USD", 3, fmt.Sprint(year, "-05-15")), 0)
	}
	o := w.run(onCurves("USD"), "2024-01-31")
	within(t, "OAS", o.bonds["CORP"].OnCurve.Spreads.OAS, 1, 0.005)
	within(t, "the ten-year par yield", o.Curves[0].Yield(120), 4.3, 0.005)
	if o.Curves[0].FittedTo != 20 {
		t.Errorf("it was fitted to %d treasuries of 20", o.Curves[0].FittedTo)
	}
}

func TestAForecastInOADComesTrueAtUnchangedYields(t *testing.T) {
	w := newCurveWorld(t)
	bonds := []*index.Security{w.bond("LONG", "USD", 5, "2040-03-15"), w.bond("ENTERS", "USD", 5, "2029-02-20"), w.bond("SHORT", "USD", 5, "2027-02-20")}
	for _, date := range []string{"2024-01-31", "2024-02-14", "2024-02-29"} {
		w.curve(date, "USD", index.TreasuryCurve, 4, 0.03, 0)
		for _, s := range bonds {
			w.price(date, must(must(bond.New(s.Terms[0].Bond, nil)).CleanPrice(day(date).AddDays(1), 5.5)), s.ID)
		}
	}
	d := definition("USD", "2024-01-31")
	d.Duration, d.Rules = index.OAD, []index.Rules{{MaxYears: 5}} // ENTERS is in neither universe on the 14th
	forecast, actual := w.run(d, "2024-02-14").Forecast.Extension, w.run(d, "2024-02-29").Extension
	if actual.Additions < 0.5 {
		t.Errorf("the additions are %v", actual.Additions)
	}
	within(t, "the forecast extension", forecast.Total, actual.Total, 1e-7)
	within(t, "its additions", forecast.Additions, actual.Additions, 1e-7)
}

func withExcess(currency fx.Currency) *index.Definition {
	d := definition(currency, "2024-01-31")
	d.Excess = index.UsualMethods
	return d
}

func TestExcessByKeyRates(t *testing.T) {
	w := newCurveWorld(t)
	// The five-year par yield is 4 + 5 x 0.04.
	note, corporate := w.treasury("NOTE", "USD", 4.2, "2029-02-01"), w.bond("CORP", "USD", 5, "2029-02-01")
	for i, c := range []*curve.Curve{
		w.curve("2024-01-31", "USD", index.TreasuryCurve, 4, 0.04, 0),
		w.curve("2024-02-29", "USD", index.TreasuryCurve, 4.5, 0.01, 0),
	} {
		w.priceOn(c, note, 0)
		w.priceOn(c, corporate, 1+0.1*float64(i))
	}
	o := w.run(withExcess("USD"), "2024-02-29")
	within(t, "the treasury's excess return", *o.bonds["NOTE"].Excess, 0, 1e-7)
	own := o.bonds["CORP"]
	// A month of a 1% spread, less a widening of 0.1% for a spread duration of about 4.3.
	within(t, "the corporate's", *own.Excess, 1.0/12-0.43, 0.02)
	same(t, "the index's", o.Excess.Excess, own.ReturnsWeight/100**own.Excess+o.bonds["NOTE"].ReturnsWeight/100**o.bonds["NOTE"].Excess)
	within(t, "the estimate", *o.Excess.Estimate, o.Excess.Excess, 0.01)
	same(t, "the local return", o.Excess.Local, o.month("USD").Total)

	w.price("2024-03-29", 100)
	w.fails(withExcess("USD"), "2024-03-29", "the USD treasury curve was last loaded for 2024-02-29")
}

func TestExcessByDurationBuckets(t *testing.T) {
	w := newCurveWorld(t)
	for id, maturity := range map[string]string{"BUND2": "2026-02-01", "BUND10": "2034-02-01", "BTP": "2030-02-01"} {
		s := w.treasury(id, "EUR", 0, maturity)
		if s.Terms[0].Description.Country = "IT"; id != "BTP" {
			s.Terms[0].Description.Country, s.Ratings[0].Moodys = "DE", grade("Aaa")
		}
	}
	w.bond("LONG", "EUR", 0, "2044-02-01")
	w.treasury("DSL", "EUR", 0, "2028-02-01").Ratings[0].Moodys = grade("Aaa")
	w.price("2024-01-31", 100) // at no yield, each duration is the bond's term
	for id, price := range map[string]float64{"BUND2": 101, "BUND10": 105, "BTP": 102, "LONG": 104, "DSL": 90} {
		w.price("2024-02-29", price, id)
	}
	o := w.run(withExcess("EUR"), "2024-02-29")
	// Six years is half-way from two to ten, and twenty is beyond the end.
	for id, want := range map[string]float64{"BTP": 2 - 3, "LONG": 4 - 5, "BUND2": 0, "DSL": 0} {
		within(t, id, *o.bonds[id].Excess, want, 1e-7)
	}
	within(t, "the index", o.Excess.Excess, -2.0/5, 1e-7)

	w.set(index.CurveSetting{Date: day("2024-01-01"), Currency: "EUR", Curve: index.TreasuryCurve, Country: "IT"})
	within(t, "over Italy", *w.run(withExcess("EUR"), "2024-02-29").bonds["LONG"].Excess, 4-2, 1e-7)
	w.set(index.CurveSetting{Date: day("2024-01-02"), Currency: "EUR", Curve: index.TreasuryCurve, Country: "FR"})
	w.fails(withExcess("EUR"), "2024-01-31", "no EUR bond in the Treasury sector of FR")
}

func TestExcessReturnsCompoundApart(t *testing.T) {
	month := func(date string, e *index.Excess) index.Result { return index.Result{Date: day(date), Excess: e} }
	r := index.Record{
		History: []*index.Result{new(month("2023-11-30", nil)), new(month("2023-12-29", nil)), new(month("2024-01-31", &index.Excess{Local: 10, Excess: 4}))},
		Result:  month("2024-02-29", &index.Excess{Local: 20, Excess: 10}),
	}
	same(t, "the year so far", *r.ExcessYearToDate(), (1.1*1.2-1.06*1.1)*100)
	if since := r.ExcessSince(day("2023-11-30").Month()); since != nil {
		t.Errorf("a period with a month that has none gives %v", *since)
	}
}

func TestACompositeBlendsItsPartsExcessReturns(t *testing.T) {
	d := definition("USD", "2024-01-31")
	d.Type = index.Composite
	d.Parts = []index.PartDefinition{{Definition: index.Definition{ID: "a"}, Weight: 75}, {Definition: index.Definition{ID: "b"}, Weight: 25}}
	task := index.Task{Definition: d, Calendar: must(d.Calendar(dates.NewCalendars(nil)))}
	task.Base = new(must((&index.Calculation{}).Derive(task, d.Inception, make([]index.Source, 2))))
	blend := func(a, b *index.Excess) *index.Excess {
		sources := []index.Source{{Result: &index.Result{Excess: a}}, {Result: &index.Result{Excess: b}}}
		return must((&index.Calculation{}).Derive(task, day("2024-02-14"), sources)).Excess
	}
	same(t, "excess", blend(&index.Excess{Excess: 4}, &index.Excess{Excess: -8}).Excess, 0.75*4-0.25*8)
	if e := blend(&index.Excess{Excess: 4}, nil); e != nil {
		t.Errorf("with a part that has none: %+v", e)
	}
}

// BenchmarkAnIndexOfTenThousandCallables values bonds of 2 to 30 years that can be called twice a year.
func BenchmarkAnIndexOfTenThousandCallables(b *testing.B) {
	w := newCurveWorld(b)
	w.curve("2024-01-31", "USD", index.TreasuryCurve, 4.5, 0.01, 15)
	for n := range 10_000 {
		months := 24 + n*7%337
		maturity := day("2024-02-15").AddMonths(months)
		var calls []string
		for before := 6; before < months-n%(months/2); before += 6 {
			calls = append(calls, maturity.AddMonths(-before).String())
		}
		w.callable(fmt.Sprint("B", n), 4+math.Mod(float64(n)*0.37, 3), maturity.String(), calls...)
	}
	w.price("2024-01-31", 98)
	d := definition("USD", "2024-01-31")
	d.Duration = index.OAD
	for b.Loop() {
		w.run(d, "2024-01-31")
	}
}
