package production_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
)

var (
	restatedBonds   = flag.Int("restate.bonds", 5000, "bonds in BenchmarkPropose")
	restatedIndices = flag.Int("restate.indices", 500, "indices in BenchmarkPropose")
)

// BenchmarkPropose times the impact of one corrected price on twelve published months.
func BenchmarkPropose(b *testing.B) {
	must := func(err error) {
		if err != nil {
			b.Fatal(err)
		}
	}
	first, dir := dates.NewMonth(2024, time.January), b.TempDir()
	market, err := sample.Generate(sample.Spec{Seed: 1, Bonds: *restatedBonds, First: first, Last: first.Add(12)})
	must(err)
	prices := market.Tables[slices.IndexFunc(market.Tables, func(t *sample.Table) bool { return t.Kind == "prices" })]
	id, date := slices.Index(prices.Header, "id"), slices.Index(prices.Header, "date")
	prices.Rows = slices.DeleteFunc(prices.Rows, func(row []string) bool { return row[date] > "2025" }) // the month of daily prices
	must(market.WriteCSV(dir))

	var toml strings.Builder
	for i := range *restatedIndices {
		fmt.Fprintf(&toml, "[[index]]\nid = \"i%d\"\ncurrency = \"USD\"\ncalendar = \"global\"\ninception = 2023-12-29\n"+
			"rules = { currency = [%q], min_years = %d, max_years = %d }\n", i, []string{"USD", "EUR", "GBP", "JPY", "AUD"}[i%5], i/5%10, i/5%10+1+i/50%20)
	}
	toml.WriteString("[[publication]]\nid = \"feed\"\nreports = [\"returns\", \"duration\", \"hedges\"]\nformats = [\"csv\"]\n")
	cfg, err := config.Parse("monthend.toml", []byte(toml.String()))
	must(err)
	s := &production.Service{Store: dbtest.Open(b, dbtest.SQLite(b)), Config: cfg, Now: time.Now}
	load := func(path string) {
		_, err := ingest.Load(b.Context(), s.Store, ingest.Request{Paths: []string{path}, Stamp: s.Stamp()})
		must(err)
	}
	load(dir)
	for month := range 12 {
		_, err := s.Publish(b.Context(), production.PublishRequest{Publication: &cfg.Publications[0], Period: production.OfMonth(first.Add(month))})
		must(err)
	}
	fix := filepath.Join(b.TempDir(), "fix.csv")
	must(os.WriteFile(fix, fmt.Appendf(nil, "id,date,price\n%s,2024-01-31,90\n", prices.Rows[0][id]), 0o600))
	load(fix)
	for b.Loop() {
		p, err := s.Propose(b.Context(), production.ProposeRequest{From: production.OfMonth(first), Reason: "a wrong price"})
		must(err)
		b.ReportMetric(float64(p.Figures), "changes")
	}
}
