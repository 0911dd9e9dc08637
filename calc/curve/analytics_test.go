package curve

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"testing"

	"monthend/calc/bond"
	"monthend/calc/dates"
)

func TestKeyRatesSumToTheOAD(t *testing.T) {
	c := curveOf("inverted", 15)
	for _, terms := range []bond.Terms{bullet(5, 3), bullet(0, 200), bullet(6, 480), callable(5.5, 24, 125)} {
		s := scheduleOf(terms)
		a := must(c.Analyse(s, must(c.CleanPrice(s, 0.8)), Government))
		near(t, "OAS of its own price", a.OAS, 0.8, 1e-7)
		for _, keys := range []Keys{StandardKeys, YenKeys} {
			sum := 0.0
			for _, d := range must(c.KeyRates(s, a.OAS, Government, keys)) {
				sum += d
			}
			near(t, "sum of key rates", sum, a.OAD, 0.005*a.OAD)
		}
	}
}

func TestParBondHasOnlyItsOwnKeyRate(t *testing.T) {
	c := curveOf("steep", 0)
	s := scheduleOf(bullet(2.8, 84))
	oad := must(c.Analyse(s, 100, Government)).OAD
	for i, got := range must(c.KeyRates(s, 0, Government, YenKeys)) {
		near(t, fmt.Sprint("key ", i), got, map[int]float64{3: oad}[i], 1e-3)
	}
}

func TestMeasuresMatchPricesOnOtherCurves(t *testing.T) {
	c, s := curveOf("inverted", 15), scheduleOf(callable(5.5, 24, 120))
	a := must(c.Analyse(s, 98, Corporate))
	near(t, "vega", a.Vega, must(curveOf("inverted", 16).CleanPrice(s, a.OAS))-98, 1e-9)
	change := must(c.CleanPrice(s, a.OAS-0.25)) - must(c.CleanPrice(s, a.OAS+0.25))
	near(t, "DTS", a.DTS(), a.OAS*change/98/0.005, 1e-9)
	if a.Vega >= 0 || a.OAS >= a.ZSpread {
		t.Errorf("a call must cost the holder: %+v", a)
	}
}

func TestCertainExerciseMakesAShorterBond(t *testing.T) {
	c, terms := curveOf("inverted", 15), callable(5, 0, 120)
	for _, months := range []int{6, 24, 30, 66} {
		terms.Calls = []bond.Option{{Date: settle.AddMonths(months), Price: 100}}
		terms.Puts = terms.Calls
		near(t, "price", must(c.CleanPrice(scheduleOf(terms), 1)), must(c.CleanPrice(scheduleOf(bullet(5, months)), 1)), 2e-3)
	}
}

func TestExtremePricesHaveSpreads(t *testing.T) {
	c := curveOf("inverted", 20)
	for _, days := range []int{1, 3, 15, 16, 400} {
		terms := bullet(7, 240)
		terms.Calls = []bond.Option{{Date: settle.AddDays(days), Price: 100}}
		for _, price := range []float64{2, 40, 99.9, 100, 100.5} {
			s := scheduleOf(terms)
			near(t, "price", must(c.CleanPrice(s, must(c.Analyse(s, price, Corporate)).OAS)), price, 1e-8)
		}
	}
}

func TestNegativeRatesNeedADisplacementOnlyForOptions(t *testing.T) {
	s := scheduleOf(callable(0.5, 24, 120))
	if _, ok := errors.AsType[*RateError](second(curveOf("negative", 20).Analyse(s, 100, Corporate))); !ok {
		t.Error("a lognormal tree took negative rates")
	}
	displaced := must(New(pointsOf("negative"), Settings{Settlement: settle, Volatility: 20, Displacement: 2}))
	if a := must(displaced.Analyse(s, 100, Corporate)); a.OAS >= a.ZSpread || a.OAD < 2 || a.OAD > 10 {
		t.Errorf("on a displaced tree: %+v", a)
	}
	zero := must(New([]Point{{12, 0}}, Settings{Settlement: settle}))
	near(t, "price at zero rates", must(zero.CleanPrice(scheduleOf(bullet(2, 60)), 0)), 110, 1e-12)
}

func TestFloaterHasItsMarginAndAShortDuration(t *testing.T) {
	terms := bullet(0, 60)
	terms.Floating = &bond.Floating{Reference: "REF", Margin: 1}
	market := must(bond.NewMarket(settle, []bond.Fixing{{Reference: "REF", Date: settle, Rate: 1}}, nil))
	b := must(market.Bond(terms, must(dates.NewCalendars(nil).Get(dates.US))))
	a := must(curveOf("steep", 0).Analyse(must(b.Schedule(settle)), 100, Corporate))
	near(t, "OAS", a.OAS, 1, 0.01)
	near(t, "OAD", a.OAD, 0.5/1.01, 0.005)
	near(t, "spread duration", a.SpreadDuration, must(b.AnalyseFloater(settle, 100)).SpreadDuration, 0.01)
}

// analyseAll shares the bonds among the cores.
func analyseAll(c *Curve, schedules []bond.Schedule, workers int) []Analytics {
	results := make([]Analytics, len(schedules))
	var group sync.WaitGroup
	for worker := range workers {
		group.Go(func() {
			for i := worker; i < len(schedules); i += workers {
				results[i] = must(c.Analyse(schedules[i], 98, Corporate))
			}
		})
	}
	group.Wait()
	return results
}

// randomCallables mature in 2 to 30 years, and can be called every six months from some date.
func randomCallables(count int) []bond.Schedule {
	random, schedules := rand.New(rand.NewPCG(1, 2)), make([]bond.Schedule, count)
	for i := range schedules {
		months := 24 + random.IntN(337)
		schedules[i] = scheduleOf(callable(4+3*random.Float64(), 1+random.IntN(months/2), months))
	}
	return schedules
}

func TestSharingACurveChangesNothing(t *testing.T) {
	schedules := randomCallables(16)
	alone := analyseAll(curveOf("inverted", 15), schedules, 1)
	for i, got := range analyseAll(curveOf("inverted", 15), schedules, 8) {
		if got != alone[i] {
			t.Errorf("bond %d: %+v together, %+v alone", i, got, alone[i])
		}
	}
}

func BenchmarkTenThousandCallables(b *testing.B) {
	schedules := randomCallables(10_000)
	for b.Loop() {
		analyseAll(curveOf("inverted", 15), schedules, runtime.GOMAXPROCS(0))
	}
}
