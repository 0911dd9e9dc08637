package production_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
)

// BenchmarkBasketHistory runs every day of a ten-currency basket from 2005 to 2025, over 26 years of 22 rates.
func BenchmarkBasketHistory(b *testing.B) {
	currencies := strings.Fields("EUR JPY CAD GBP MXN AUD CHF KRW CNY INR HKD SEK SGD NZD BRL DKK MYR NOK ZAR LKR TWD THB")
	var rates, weights strings.Builder
	var days []production.Period
	for day := dates.MustParse("2000-01-03"); day <= dates.MustParse("2025-12-31"); day++ {
		days = append(days, production.OfDate(day))
		for i, c := range currencies {
			if !day.IsWeekend() && day.Day() != 17 { // a day a month is carried forward
				fmt.Fprintf(&rates, "%s,USD%s,%.4f\n", day, c, 10+math.Sin(float64(int(day)+50*i)/100))
			}
		}
	}
	for _, c := range currencies[:10] {
		fmt.Fprintf(&weights, "2004-12-31,given,%s,10\n", c)
	}
	dir := b.TempDir()
	check := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	check(os.WriteFile(filepath.Join(dir, "fx.csv"), []byte("date,pair,rate\n"+rates.String()), 0o600))
	check(os.WriteFile(filepath.Join(dir, "scores.csv"), []byte("date,score,key,value\n"+weights.String()), 0o600))
	cfg, err := config.Parse("monthend.toml", []byte(
		"[[index]]\nid = 'dollar'\ntype = 'currency-basket'\ncurrency = 'USD'\ninception = 2004-12-31\nweights = 'given'"))
	check(err)
	for b.Loop() {
		b.StopTimer()
		s := &production.Service{Store: dbtest.Open(b, dbtest.SQLite(b)), Config: cfg, Now: time.Now, Actor: "tester", Program: "test"}
		_, err := ingest.Load(b.Context(), s.Store, ingest.Request{Paths: []string{dir}, Stamp: s.Stamp()})
		check(err)
		b.StartTimer()
		_, err = s.Run(b.Context(), days, nil)
		check(err)
	}
}
