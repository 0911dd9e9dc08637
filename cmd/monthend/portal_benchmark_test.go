package main

import (
	"io"
	"net/http"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"monthend/internal/config"
	"monthend/internal/dbtest"
)

// BenchmarkPortal has 50 readers fetch the demo's pages from a server that has just started, with no pause.
// One operation is every reader's tour of the pages.
func BenchmarkPortal(b *testing.B) {
	b.Run("sqlite", func(b *testing.B) { benchmarkPortal(b, dbtest.SQLite(b)) })
	b.Run("postgres", func(b *testing.B) { benchmarkPortal(b, dbtest.Postgres(b)) })
}

func benchmarkPortal(b *testing.B, location string) {
	const readers = 50
	dir := b.TempDir()
	address, password := servedDemo(b, "--dir", dir, "--db", location)
	cfg, err := config.Load(filepath.Join(dir, "monthend.toml"))
	if err != nil {
		b.Fatal(err)
	}
	pages := []string{"/", "/publications", "/publications/monthly/2025-12", "/publications/monthly/2025-10/v1", "/restatements", "/compare?before=1&after=3"}
	for _, d := range cfg.Indices {
		pages = append(pages, "/indices/"+d.ID, "/indices/"+d.ID+"/history", "/indices/"+d.ID+"/constituents")
	}
	clients, times := make([]*http.Client, readers), make([][]time.Duration, readers)
	for i := range clients {
		clients[i] = signedIn(b, address, "subscriber", password)
	}
	for b.Loop() {
		var group errgroup.Group
		for i, client := range clients {
			group.Go(func() error {
				for n := range pages {
					start := time.Now()
					response, err := client.Get(address + pages[(i+n)%len(pages)])
					if err != nil {
						return err
					}
					if _, err := io.Copy(io.Discard, response.Body); err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
						b.Errorf("%s gave %s, %v", response.Request.URL, response.Status, err)
					}
					times[i] = append(times[i], time.Since(start))
				}
				return nil
			})
		}
		if err := group.Wait(); err != nil {
			b.Fatal(err)
		}
	}
	all := slices.Sorted(slices.Values(slices.Concat(times...)))
	b.ReportMetric(all[len(all)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(all[len(all)*95/100].Seconds()*1000, "p95-ms")
	b.ReportMetric(all[len(all)-1].Seconds()*1000, "slowest-ms")
	b.ReportMetric(float64(len(all))/b.Elapsed().Seconds(), "pages/s")
}
