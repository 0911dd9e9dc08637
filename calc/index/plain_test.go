package index_test

import (
	"fmt"
	"reflect"
	"testing"

	"monthend/calc/fx"
	"monthend/calc/index"
)

// A limit per issuer that binds nobody leaves the members alone, but takes the index off the quick path.
func TestAPlainIndexEqualsTheSameIndexAddedUpBondByBond(t *testing.T) {
	for seed := range uint64(6) {
		w := randomWorld(t, seed)
		for i := range 300 { // enough alike to fill whole words
			s := w.bond(fmt.Sprint("C", i), []fx.Currency{"USD", "EUR"}[i%2], 4, day("2025-03-01").AddDays(9*i).String())
			for n, date := range randomDays {
				w.price(date, 97+float64((i+n)%7), s.ID)
			}
		}
		for _, rules := range []index.Rules{
			{},
			{MinYears: 1, MaxYears: 5, WorstRating: grade("Baa3")},
			{Currency: []fx.Currency{"EUR", "GBP"}, Exclude: []index.Rules{{Country: []string{"JP"}}}},
			{Country: []string{"nowhere"}},
			{MinYears: 3, Where: &index.Rules{Currency: []fx.Currency{"USD", "GBP"}}, Unless: &index.Rules{Country: []string{"FR"}}},
		} {
			d := definition("USD", randomDays[0], "local", "USD", "EUR-hedged")
			d.Rules = []index.Rules{rules}
			quick := w.run(d, "2024-05-15").Result
			d.Rules = []index.Rules{rules, {PerIssuer: 1000}}
			slow := w.run(d, "2024-05-15").Result
			slow.Definition = quick.Definition
			sameFigures(t, "Result", reflect.ValueOf(quick), reflect.ValueOf(slow))
		}
	}
}

// sameFigures compares two values of one type, allowing only for rounding.
func sameFigures(t *testing.T, path string, got, want reflect.Value) {
	t.Helper()
	switch kind := got.Kind(); {
	case kind == reflect.Float64:
		same(t, path, got.Float(), want.Float())
	case kind == reflect.Struct:
		for i := range got.NumField() {
			sameFigures(t, path+"."+got.Type().Field(i).Name, got.Field(i), want.Field(i))
		}
	case kind == reflect.Slice && got.Len() == want.Len():
		for i := range got.Len() {
			sameFigures(t, fmt.Sprintf("%s[%d]", path, i), got.Index(i), want.Index(i))
		}
	case kind == reflect.Pointer && !got.IsNil() && !want.IsNil():
		sameFigures(t, path, got.Elem(), want.Elem())
	case !reflect.DeepEqual(got.Interface(), want.Interface()):
		t.Errorf("%s = %v, want %v", path, got, want)
	}
}

// A restatement must not find changes in an index because a bond that it does not hold was loaded.
func TestOtherBondsDoNotMoveAnIndexByOneBit(t *testing.T) {
	for seed := range uint64(10) {
		w := randomWorld(t, seed)
		d := definition("USD", randomDays[0], "USD", "EUR-hedged")
		d.Rules = []index.Rules{{}, {MinAmount: map[fx.Currency]float64{"USD": 400}}}
		before := w.run(d, "2024-05-31").Result
		for i := range 30 {
			s := w.bond(fmt.Sprint("A", i), "USD", 3, day("2025-01-01").AddDays(97*i).String())
			s.Amounts[0].Amount = 333.3
			w.price(randomDays[0], 91.7, s.ID)
		}
		if after := w.run(d, "2024-05-31").Result; !reflect.DeepEqual(before, after) {
			t.Errorf("seed %d:\nbefore %+v\n after %+v", seed, before, after)
		}
	}
}
