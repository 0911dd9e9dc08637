package fx_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

var day = dates.MustParse

func pair(text string) fx.Pair {
	return fx.Pair{Base: fx.Currency(text[:3]), Quote: fx.Currency(text[3:])}
}

func quote(date, name string, tenor fx.Tenor, rate float64) fx.Quote {
	return fx.Quote{Date: day(date), Pair: pair(name), Tenor: tenor, Rate: rate}
}

func TestSpotRoutes(t *testing.T) {
	market := fx.NewMarket([]fx.Quote{
		quote("2024-04-30", "EURUSD", fx.Spot, 1.25),
		quote("2024-04-30", "USDJPY", fx.Spot, 160),
		quote("2024-04-30", "EURSEK", fx.Spot, 10),
		quote("2024-03-28", "EURJPY", fx.Spot, 150),
		quote("2024-04-29", "GBPUSD", fx.Spot, 1.5),
		quote("2024-05-01", "GBPUSD", fx.Spot, 9),
	}, nil)
	for _, c := range []struct {
		why, pair string
		want      float64
		dated     string
	}{
		{"as loaded", "EURUSD", 1.25, "2024-04-30"},
		{"inverted", "USDEUR", 0.8, "2024-04-30"},
		{"a fresh cross beats a stale direct rate", "EURJPY", 200, "2024-04-30"},
		{"through two currencies", "SEKJPY", 20, "2024-04-30"},
		{"carried forward, never back", "GBPUSD", 1.5, "2024-04-29"},
		{"a cross is as old as its older leg", "GBPJPY", 240, "2024-04-29"},
	} {
		got, err := market.Spot(pair(c.pair), day("2024-04-30"))
		if err != nil || math.Abs(got.Value-c.want) > 1e-12 || got.Dated != day(c.dated) {
			t.Errorf("%s: %s = %+v, %v; want %v of %s", c.why, c.pair, got, err, c.want, c.dated)
		}
	}
	var missing *fx.MissingError
	if _, err := market.Spot(pair("CHFUSD"), day("2024-04-30")); !errors.As(err, &missing) || !strings.Contains(err.Error(), "CHFUSD") {
		t.Errorf("a rate that was never loaded gave %v", err)
	}
}

func TestForwardFromDepositRates(t *testing.T) {
	on := day("2024-04-30")
	market := fx.NewMarket([]fx.Quote{quote("2024-04-30", "GBPUSD", fx.Spot, 1.25)}, []fx.Deposit{
		{Date: on, Currency: "USD", Tenor: fx.OneMonth, Rate: 3.6},
		{Date: on, Currency: "GBP", Tenor: fx.OneMonth, Rate: 7.3},
	})
	// Over 30 days, 3.6% on 360 is 0.3%, and 7.3% on 365 is 0.6%.
	got, err := market.OneMonthForward(pair("GBPUSD"), on, 30)
	if want := 1.25 * 1.003 / 1.006; err != nil || !got.Derived || math.Abs(got.Value-want) > 1e-12 {
		t.Errorf("got %+v, %v; want %v, derived", got, err, want)
	}
}

func TestAnOldForwardIsNotUsedWithANewSpot(t *testing.T) {
	market := fx.NewMarket([]fx.Quote{
		quote("2024-04-22", "EURUSD", fx.OneMonth, 1.101),
		quote("2024-04-29", "EURUSD", fx.Spot, 1.1),
		quote("2024-04-30", "EURUSD", fx.Spot, 1.1),
	}, []fx.Deposit{{Date: day("2024-04-01"), Currency: "USD", Tenor: fx.OneMonth, Rate: 5}})
	if got, err := market.OneMonthForward(pair("EURUSD"), day("2024-04-29"), 30); err != nil || got.Dated != day("2024-04-22") {
		t.Errorf("seven days old: %+v, %v", got, err)
	}
	_, err := market.OneMonthForward(pair("EURUSD"), day("2024-04-30"), 30)
	if err == nil || !strings.Contains(err.Error(), "deposit rate for EUR to") {
		t.Errorf("eight days old: %v", err)
	}
}

func TestParsing(t *testing.T) {
	for text, want := range map[string]fx.Tenor{"spot": "SPOT", "12m": "1Y", "18M": "18M", "01W": "1W", "0M": "", "M": "", "1X": ""} {
		if got, err := fx.ParseTenor(text); got != want || (err != nil) != (want == "") {
			t.Errorf("tenor %q = %q, %v", text, got, err)
		}
	}
	for _, text := range []string{"", "US", "USX", "D A", "USDUSD", "EURXXX"} {
		_, currencyErr := fx.ParseCurrency(text)
		if _, pairErr := fx.ParsePair(text); currencyErr == nil || pairErr == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
