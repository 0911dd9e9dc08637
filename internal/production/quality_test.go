package production_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
)

// 29 March 2024 is the index's month-end, and Good Friday, on which no US bond is priced.
func TestAHolidayDoesNotExcuseAMonthEndWithNoPrices(t *testing.T) {
	s := openShop(t, dbtest.SQLite(t), zeroIndex)
	s.load("id,currency,coupon,frequency,day_count,dated_date,maturity\nZ,USD,0,2,30/360,2020-01-15,2040-01-15\n",
		"id,date,amount\nZ,2020-01-15,1000000\n", "id,date,price\nZ,2024-01-31,50\nZ,2024-02-29,51\n")
	_, err := s.tryRun("2024-03")
	if _, ok := errors.AsType[*production.NotReadyError](err); !ok {
		t.Fatalf("a month without prices gave %v", err)
	}
	s.wantText(err.Error(), "no price for 1 of the 1 securities in use")

	s.load("id,date,price\nZ,2024-03-28,52\n")
	s.run("2024-03")
	s.wantLevel("2024-03", 104)
}

// warningsOfZeros runs February for some like zeros, B00 onwards, which all open at 50 with a modified duration of
// 10 x 0.5^(1/20) = 9.66 years.
func warningsOfZeros(t *testing.T, closing []float64, more ...string) string {
	s := openShop(t, dbtest.SQLite(t), zeroIndex)
	securities, amounts, prices := "id,currency,coupon,frequency,day_count,dated_date,maturity\n", "id,date,amount\n", "id,date,price\n"
	for i, price := range closing {
		securities += fmt.Sprintf("B%02d,USD,0,2,30/360,2020-02-01,2034-02-01\n", i)
		amounts += fmt.Sprintf("B%02d,2020-02-01,1000000\n", i)
		prices += fmt.Sprintf("B%02[1]d,2024-01-31,50\nB%02[1]d,2024-02-29,%[2]g\n", i, price)
	}
	s.load(append(more, securities, amounts, prices)...)
	s.run("2024-02")
	return strings.Join(s.warnings, "\n")
}

// The limit is 5 points beyond the market's move, and three times that for a redemption.
func TestOutlyingPrices(t *testing.T) {
	const events = "id,date,type,value\nB00,2024-02-20,"
	for name, c := range map[string]struct {
		closing []float64
		more    []string
		count   int
		want    string
	}{
		"a market that falls 10% together": {[]float64{45, 45, 45, 45, 45}, nil, 0, ""},
		"a bond that stays still in it":    {[]float64{45, 45, 45, 45, 50}, nil, 1, "B04 went from 50 on 2024-01-31 to 50 (+0.0%, where its market suggests -10.0%)"},
		"4.8 and 5.2 points beyond it":     {[]float64{45, 45, 45, 42.6, 47.6}, nil, 1, "B04 went from 50 on 2024-01-31 to 47.6 (-4.8%"},
		"too few to make a market":         {[]float64{45, 45, 45, 45}, nil, 4, "(-10.0%, where its market suggests +0.0%)"},
		// 99% over 9.66 years is ten points of yield.
		"a file of fractions of par": {[]float64{.5, .5, .5, .5, .5, .5, .5, .5, .5, .5, .5, .5}, nil, 11, "2 more outlying price moves"},
		"a default":                  {[]float64{20}, []string{events + "default,\n"}, 0, ""},
		"a call 14% up":              {[]float64{50}, []string{events + "call,57\n"}, 0, ""},
		"a call 16% up":              {[]float64{50}, []string{events + "call,58\n"}, 1, "B00 went from 50 on 2024-01-31 to a redemption price of 58"},
	} {
		got := warningsOfZeros(t, c.closing, c.more...)
		if strings.Count(got, "outlying price move") != c.count || !strings.Contains(got, c.want) {
			t.Errorf("%s: want %d warnings, with %q; got:\n%s", name, c.count, c.want, got)
		}
	}
}

// The limit is 15%. From 1, 1.14 is within it; 1.37 is 20% above that, and a forward of 1.14 is 17% below 1.37.
func TestOutlyingRates(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	s.configure(strings.Replace(zeroIndex, "USD", "EUR", 1) + `series = ["EUR-hedged"]`)
	s.load("date,pair,tenor,rate\n2024-01-31,USDEUR,SPOT,1\n2024-01-31,USDEUR,1M,1\n" +
		"2024-02-29,USDEUR,SPOT,1.14\n2024-02-29,USDEUR,1M,1.14\n2024-03-29,USDEUR,SPOT,1.37\n")
	s.run("2024-02")
	if s.warnings != nil {
		t.Errorf("a move of 14%% gave %q", s.warnings)
	}
	s.run("2024-03")
	s.wantText(strings.Join(s.warnings, "\n"), "USDEUR went from 1.14 to 1.37")
	s.wantText(strings.Join(s.warnings, "\n"), "the USDEUR forward of 2024-02-29 is 1.14, with spot now 1.37")
}

// The dollar is always worth a euro, but February is published with a spot rate of 0.8. With a hedge ratio of one:
//
//	February  2% + 1.02 x (0.8 - 1) + (1 - 0.8) = 1.6%
//	March     1/51 + 52/51 x (1/0.8 - 1) + (0.808 - 1)/0.8 = 14/51 - 24%
//
// March's forward is the corrected 1% premium on the published spot rate. At 1.01 it would gain another 25%.
func TestACorrectedSpotRateDoesNotLeakIntoTheOpenHedge(t *testing.T) {
	for _, firstForward := range []string{"1.01", "0.808"} {
		s := zeroShop(t, dbtest.SQLite(t))
		s.configure(zeroIndex + "series = [\"EUR-hedged\"]\nhedge_method = \"current-value\"\n")
		s.load("date,pair,tenor,rate\n2024-01-31,USDEUR,SPOT,1\n2024-01-31,USDEUR,1M,1\n2024-03-29,USDEUR,SPOT,1\n" +
			"2024-02-29,USDEUR,SPOT,0.8\n2024-02-29,USDEUR,1M," + firstForward + "\n")
		s.publish("2024-02")
		s.load("date,pair,tenor,rate\n2024-02-29,USDEUR,SPOT,1\n2024-02-29,USDEUR,1M,1.01\n")
		s.run("2024-03")
		s.wantLevel("2024-02", 101.6)
		s.wantLevel("2024-03", 101.6*(1+14.0/51-0.24))
	}
}

// A tenth of the bond was repaid at 100 in February. If that is known in time, February gains 0.1 x (100 - 51) on 50.
// If February is published without it, March gains 0.1 x (100 - 52) on 51. Either way it counts once.
func TestAPaydownThatIsLoadedLateCountsInTheNextMonth(t *testing.T) {
	const paydown = "id,date,type,value\nZ,2024-02-20,paydown,100000\n"
	inTime, late := zeroShop(t, dbtest.SQLite(t)), zeroShop(t, dbtest.SQLite(t))
	inTime.load(paydown)
	inTime.publish("2024-02")
	late.publish("2024-02")
	late.load(paydown)
	for s, levels := range map[*shop][2]float64{inTime: {111.8, 111.8 * 52 / 51}, late: {102, 102 * 56.8 / 51}} {
		s.run("2024-04")
		s.wantLevel("2024-02", levels[0])
		s.wantLevel("2024-03", levels[1])
		s.wantLevel("2024-04", levels[1]*53/52)
	}
}

// The last regular coupon is on 16 February, and maturity is three months on. At 6%, February opens with 165 days
// accrued, 2.75, on a price of 97.25. It pays 3 and closes with 15 days, 0.25. Counted back from maturity, the bond
// would open with 75 days and pay nothing.
func TestALastCouponDateSetsTheSchedule(t *testing.T) {
	s := openShop(t, dbtest.SQLite(t), zeroIndex)
	s.load("id,currency,coupon,frequency,day_count,dated_date,last_coupon_date,maturity\nL,USD,6,2,30/360,2020-02-16,2024-02-16,2024-05-16\n",
		"id,date,amount\nL,2020-02-16,1000000\n", "id,date,price\nL,2024-01-31,97.25\nL,2024-02-29,97.25\n")
	s.run("2024-02")
	s.wantLevel("2024-02", 100.5)
	if got := s.figures("2024-02").Constituents[0]; math.Abs(got.Accrued-0.25) > 1e-12 || math.Abs(got.Return.Interest-3) > 1e-12 {
		t.Errorf("accrued %v and interest %v, want 0.25 and 3", got.Accrued, got.Return.Interest)
	}
}

func TestADryRunListsItsCorrections(t *testing.T) {
	s := zeroShop(t, dbtest.SQLite(t))
	path := filepath.Join(t.TempDir(), "p.csv")
	s.must(os.WriteFile(path, []byte("id,date,price\nZ,2024-01-31,49\n"), 0o600))
	loaded, err := s.Load(t.Context(), ingest.Request{Paths: []string{path}, DryRun: true})
	s.must(err)
	var printed strings.Builder
	s.must(loaded.Print(&printed))
	s.wantText(printed.String(), `Row 2 corrects the price of Z 2024-01-31 from "50" to "49".`)
}
