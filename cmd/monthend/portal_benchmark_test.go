package main

import (
	"context"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"monthend/internal/access"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/internal/server"
)

// BenchmarkPortal has 50 readers fetch the demo's pages from a server that has just started, with no pause.
// One operation is every reader's tour of the pages.
func BenchmarkPortal(b *testing.B) {
	b.Run("sqlite", func(b *testing.B) { benchmarkPortal(b, dbtest.SQLite(b)) })
	b.Run("postgres", func(b *testing.B) { benchmarkPortal(b, dbtest.Postgres(b)) })
}

func benchmarkPortal(b *testing.B, location string) {
	const readers = 50
	s, address := serveDemo(b, location)
	pages := []string{"/", "/publications", "/publications/monthly/2025-12", "/publications/monthly/2025-10/v1", "/restatements", "/compare?before=1&after=3"}
	for _, d := range s.Config.Indices {
		pages = append(pages, "/indices/"+d.ID, "/indices/"+d.ID+"/constituents")
	}
	_, password, err := access.DemoUsers(b.Context(), s.Store, s.Now)
	if err != nil {
		b.Fatal(err)
	}
	clients, times := make([]*http.Client, readers), make([][]time.Duration, readers)
	for i := range clients {
		jar, _ := cookiejar.New(nil) // it cannot fail
		clients[i] = &http.Client{Jar: jar, Transport: &http.Transport{}, CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }}
		response, err := clients[i].PostForm(address+"/sign-in", url.Values{"name": {"subscriber"}, "password": {password}})
		if err != nil || response.Body.Close() != nil {
			b.Fatal(err)
		}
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

func serveDemo(b *testing.B, location string) (s *production.Service, address string) {
	dir := b.TempDir()
	if execute(b.Context(), []string{"demo", "--no-serve", "--dir", dir, "--db", location}, io.Discard, io.Discard) != exitSuccess {
		b.Fatal("the demo failed")
	}
	cfg, err := config.Load(filepath.Join(dir, "monthend.toml"))
	if err != nil {
		b.Fatal(err)
	}
	s = &production.Service{Store: dbtest.Open(b, location), Config: cfg, Now: time.Now, Program: programVersion()}
	ctx, stop := context.WithCancel(b.Context())
	ready, stopped := make(chan string, 1), make(chan error, 1)
	go func() {
		stopped <- server.Run(ctx, s, server.Options{Listen: "127.0.0.1:0", Ready: func(url string) { ready <- url }})
	}()
	select {
	case address = <-ready:
	case err := <-stopped:
		b.Fatal(err)
	}
	b.Cleanup(func() { stop(); <-stopped })
	return s, address
}
