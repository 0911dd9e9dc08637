package web

import (
	"flag"
	"fmt"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
	"monthend/reports"
)

var (
	providerBonds   = flag.Int("provider.bonds", 5000, "bonds in BenchmarkProvider")
	providerIndices = flag.Int("provider.indices", 2000, "indices in BenchmarkProvider")
)

// provider returns a workspace with one month published of many indices. The first, "all", has every bond.
// The publication's one file is a token: pages are made from the results, and rendering is not what is timed.
func provider(b *testing.B) *production.Service {
	month, dir := dates.NewMonth(2024, time.January), b.TempDir()
	market := must(sample.Generate(sample.Spec{Seed: 1, Bonds: *providerBonds, First: month, Last: month.Add(1)}))
	prices := market.Tables[slices.IndexFunc(market.Tables, func(t *sample.Table) bool { return t.Kind == "prices" })]
	date := slices.Index(prices.Header, "date")
	prices.Rows = slices.DeleteFunc(prices.Rows, func(row []string) bool { return row[date] > "2024-02" }) // the month of daily prices
	check(b, market.WriteCSV(dir))

	var toml strings.Builder
	toml.WriteString("[[index]]\nid = 'all'\ncurrency = 'USD'\ncalendar = 'global'\ninception = 2023-12-29\n")
	for i := range *providerIndices - 1 {
		fmt.Fprintf(&toml, "[[index]]\nid = 'i%d'\nname = 'Slice %[1]d'\nparent = 'all'\nrules = { currency = [%q], min_years = %d, max_years = %d }\n",
			i, []string{"USD", "EUR", "GBP", "JPY", "AUD"}[i%5], i/5%10, i/5%10+1+i/50%20)
	}
	cfg := must(config.Parse("monthend.toml", []byte(toml.String())))
	s := &production.Service{Store: dbtest.Open(b, dbtest.SQLite(b)), Config: cfg, Now: time.Now}
	must(ingest.Load(b.Context(), s.Store, ingest.Request{Paths: []string{dir}, Stamp: s.Stamp()}))
	must(s.Run(b.Context(), []production.Period{production.OfMonth(month)}, nil))
	p := db.Publication{
		Stamp: s.Stamp(), Name: "feed", Period: month.String(), Status: string(reports.Final), Version: 1, ThroughRun: must(s.Store.LastRun(b.Context())),
		Reports: strings.Trim(fmt.Sprint(reports.AllReports()), "[]"), Formats: string(reports.CSV),
	}
	var entries []db.PublishedResult
	for _, r := range must(s.Store.Results(b.Context(), db.ResultQuery{From: month.First()})) {
		entries = append(entries, db.PublishedResult{Index: r.Index, Date: db.Day{Date: r.Date}, Run: r.Run})
	}
	files := []db.PublishedFile{{Name: "feed_2024-01_v1_returns.csv", Format: p.Formats, Content: []byte("index\n")}}
	check(b, s.Store.Write(b.Context(), func(tx *db.Tx) error { return tx.AddPublication(b.Context(), &p, entries, files) }))
	return s
}

// BenchmarkProvider times pages that no one has asked for yet, among many indices and bonds.
func BenchmarkProvider(b *testing.B) {
	s := provider(b)
	users := access.Directory{Store: s.Store, Now: s.Now}
	check(b, users.Add(b.Context(), access.User{Name: "auditor", Role: access.Auditor, Scope: access.AllIndices()}, password))
	session := &http.Cookie{Name: "monthend", Value: must(users.SignIn(b.Context(), "auditor", password, "", time.Hour))}
	portal := must(New(Options{Service: s, Log: slog.New(slog.NewTextHandler(b.Output(), nil))}))
	for _, page := range []struct{ name, address string }{
		{"index", "/indices/i#?"}, {"home", "/?page=#"}, {"search", "/?q=slice+#"}, {"api", "/api/v1/indices/i#/returns?"},
		{"constituents", "/indices/i#/constituents?"}, {"workings", "/indices/i#/explain?"},
		{"every-bond", "/indices/all/constituents?sort=-yield&page=#"}, {"publication", "/publications/feed/2024-01?page=#"},
	} {
		b.Run(page.name, func(b *testing.B) {
			var slowest time.Duration
			for i := 0; b.Loop(); i++ {
				address := fmt.Sprint(strings.ReplaceAll(page.address, "#", fmt.Sprint(1+i%40)), "&uncached=", i)
				request, answer, start := httptest.NewRequestWithContext(b.Context(), http.MethodGet, address, nil), httptest.NewRecorder(), time.Now()
				request.AddCookie(session)
				if portal.ServeHTTP(answer, request); answer.Code != http.StatusOK {
					b.Fatalf("%s gave %d", address, answer.Code)
				}
				slowest = max(slowest, time.Since(start))
			}
			b.ReportMetric(slowest.Seconds()*1000, "slowest-ms")
		})
	}
}
