package reports_test

import (
	"slices"
	"strings"
	"testing"

	"monthend/calc/index"
	"monthend/reports"
)

func withCurves(f reports.IndexFigures) reports.IndexFigures {
	f.OnCurve = &index.OnCurve{
		Has: index.HasOAS | index.HasOAD | index.HasKeyRates, Vendor: index.HasOAD,
		Spreads: index.Spreads{OAS: 1.25, OAD: 6}, KeyRates: index.KeyRates{0.5, 1.5, 4},
	}
	f.Curves = []index.ParCurve{{Currency: "USD", Name: index.TreasuryCurve, Dated: f.Date, Months: []int{12, 36}, Yields: []float64{4, 5}}}
	f.Excess = &index.Excess{Local: 2, Excess: 0.5, Currencies: []index.CurrencyExcess{{Currency: "USD", Method: index.ByKeyRates}}}
	f.Constituents = slices.Clone(f.Constituents)
	f.Constituents[0].OnCurve, f.Constituents[0].Excess = f.OnCurve, new(0.5)
	return f
}

func mirror() reports.IndexFigures {
	f := sample("mirror")
	f.Definition.Type, f.Constituents, f.Hedges = index.MirrorFutures, nil, nil
	f.Exposures = []index.Exposure{{Currency: "USD", Weight: 100, Price: 1, Coupon: 0.4}}
	f.Futures = &index.FuturesFigures{
		Gain: 1, Funding: 0.4, Index: 2,
		Held: &index.Basket{Positions: []index.Position{{Contract: "TY", Duration: 6, Weight: 50, Bought: 100, Price: 102}}},
	}
	return f
}

func TestTablesOfCurvesAndFutures(t *testing.T) {
	for name, want := range map[string]string{
		"spreads":        "1.2500000000,,6.0000000000,,,,,,,,,,,oad,", // a figure that does not exist is empty, not zero
		"key_rates":      "0.5000000000,1.5000000000,4.0000000000,,0.0000000000,0.0000000000,0.0000000000,6.0000000000",
		"curves":         "USD,treasury,4.0000000000,4.5000000000,5.0000000000",
		"excess_returns": "2.0000000000,1.5000000000,0.5000000000",
		"bond_spreads":   "1.2500000000,,6.0000000000,,,,,,,,,,,0.5000000000",
		"mirrors":        "2.0000000000,1.0000000000,0.4000000000,1.4000000000,,1.4000000000",
		"futures":        "50.0000000000,100.0000000000,102.0000000000,1.0000000000",
	} {
		var out strings.Builder
		if err := must(reports.Show(name, otherTypes())).WriteCSV(&out); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s (%v):\n%s", name, want, err, &out)
		}
	}
}

func wantInCSV(t *testing.T, table string, f reports.IndexFigures, want string) {
	t.Helper()
	var out strings.Builder
	if err := must(reports.Show(table, []reports.IndexFigures{f})).WriteCSV(&out); err != nil || !strings.Contains(out.String(), want) {
		t.Errorf("%s lacks %s (%v):\n%s", table, want, err, &out)
	}
}

func TestSwapKeyRatesFollowTheOthers(t *testing.T) {
	f := withCurves(sample("a"))
	f.OnCurve.Has, f.OnCurve.SwapKeyRates = f.OnCurve.Has|index.HasSwap, index.KeyRates{0.25, 7}
	wantInCSV(t, "key_rates", f, "6.0000000000,0.2500000000,7.0000000000")
	wantInCSV(t, "bond_spreads", f, "0.0000000000,0.2500000000,7.0000000000")
}

func TestAMissingConvexityIsEmpty(t *testing.T) {
	f := sample("a")
	f.Statistics.LacksConvexity, f.LookThrough = true, &index.LookThrough{Yield: 4, Convexity: 9, LacksConvexity: true}
	wantInCSV(t, "statistics", f, "6.5000000000,,4.2500000000")
	wantInCSV(t, "look_through", f, "4.0000000000,,")
}

func TestAHedgedIndexHidesTheReturnsOfPartsThatAReaderLacks(t *testing.T) {
	for visible, want := range map[string]string{
		"bonds mirror": ",2.0000000000,1.0000000000,0.4000000000,1.4000000000,80.",
		"mirror":       ",,1.0000000000,0.4000000000,1.4000000000,80.",
		"bonds":        ",2.0000000000,,,,80.",
		"":             ",,,,,80.",
	} {
		f := mirror()
		f.Definition.Type, f.Definition.HedgePercent, f.Parts = index.DurationHedged, 80, []index.Part{{Index: "bonds"}, {Index: "mirror"}}
		for range 2 { // a second pass changes nothing
			f.KeepParts(func(id string) bool { return strings.Contains(visible, id) })
			wantInCSV(t, "mirrors", f, want)
		}
	}
}
