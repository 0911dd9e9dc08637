package server_test

import (
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/internal/dbtest"
	"monthend/internal/delivery/deliverytest"
	"monthend/internal/schedule/scheduletest"
	"monthend/internal/server"
)

func TestAMonthEndWithNobodyThere(t *testing.T) {
	t.Setenv("MONTHEND_METRICS_TOKEN", "s3cret")
	dbtest.Each(t, func(t *testing.T, location string) {
		s := newSite(t, location, `deadline = "10m"`)
		wantMetrics := func(r *running, lines ...string) {
			t.Helper()
			_, body := get(t, http.DefaultClient, r.url+"/metrics", "s3cret")
			for _, line := range lines {
				if !strings.Contains(body, "\nmonthend_"+line+"\n") {
					t.Errorf("no %s in:\n%s", line, body)
				}
			}
		}
		s.LoadMarket()
		s.Clock.Set("2024-02-01 06:10")
		r := s.serve(t)
		r.await("run waiting", "run late", sentTo("(operators)"))
		if mail := s.smtp.Messages(operators); len(mail) != 1 || !strings.Contains(mail[0].Subject, "Late: monthly 2024-01") ||
			!strings.Contains(mail[0].Text, "no price for 2 of the 2 securities") {
			t.Fatalf("the operators got %+v", mail)
		}
		wantMetrics(r, `runs{publication="monthly",state="waiting"} 1`, `runs_late{publication="monthly"} 1`,
			`run_overdue_seconds{publication="monthly"} 600`)
		r.stop()

		// The server returns to an inbox with the data, and loads that before it runs again.
		s.Drop("prices.csv", scheduletest.Prices("2024-01-31"))
		s.Drop("fx.csv", scheduletest.Rates("2024-01-31"))
		s.Drop("junk.csv", "junk")
		r = s.serve(t)
		r.await("run due|files are still arriving")
		s.Clock.Add(time.Minute)
		r.await("file rejected|junk.csv", "run published", sentTo("custodian"), sentTo("desk"), sentTo("(operators)"))
		r.stop()
		if _, err := os.Stat(filepath.Join(s.sftp.Dir, "monthly_2024-01_v1.xlsx")); err != nil {
			t.Error(err)
		}
		if mail := s.smtp.Messages(desk); len(mail) != 1 || mail[0].Attachments["monthly_2024-01_v1.xlsx"] == nil {
			t.Errorf("the desk got %d messages", len(mail))
		}
		wantMetrics(s.serve(t), `runs_late{publication="monthly"} 0`, `publication_delay_seconds{publication="monthly"} 660`,
			`deliveries{state="sent"} 4`, `delivery_attempts_total{outcome="sent"} 4`, `queue_depth 0`,
			`inbox_files_total{outcome="loaded"} 2`, `inbox_files_total{outcome="rejected"} 1`)
	})
}

func TestAStopHandsBackWorkThatCannotFinish(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := newSite(t, location, `stop_timeout = "50ms"`)
		s.LoadMarket("2024-01-31")
		s.Clock.Set("2024-02-01 06:00")
		stalled := make(chan struct{})
		signal := sync.OnceFunc(func() { close(stalled) })
		s.sftp.Before(func(o deliverytest.Operation) error {
			if o.Method == "Write" {
				signal()
				s.sftp.Stall()
			}
			return nil
		})
		first := s.serve(t)
		<-stalled
		first.stop()
		counts, err := s.Store.JobCounts(t.Context())
		if err != nil || len(counts) == 0 || strings.Contains(fmt.Sprint(counts), "running") {
			t.Fatalf("the queue has %v, %v", counts, err)
		}
		s.sftp.Before(nil)
		s.serve(t).await(sentTo("custodian"))
	})
}

func TestEndpointsOverTLS(t *testing.T) {
	s := newSite(t, dbtest.SQLite(t), "tls_cert = 'cert.pem'\ntls_key = 'key.pem'\nmetrics_token_file = 'token'")
	lender := httptest.NewTLSServer(nil) // of a certificate, and of a client that trusts it
	defer lender.Close()
	key, err := x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)
	if err != nil {
		t.Fatal(err)
	}
	wantRefusal := func(want string) {
		t.Helper()
		if err := server.Run(t.Context(), s.Service, server.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Fatalf("got %v, want %s", err, want)
		}
	}
	s.Write(s.Config.Server.MetricsTokenFile, "\n")
	wantRefusal("token is empty")
	s.Write(s.Config.Server.MetricsTokenFile, "s3cret\n")
	wantRefusal("server.tls_cert")
	s.Write(s.Config.Server.TLSCert, string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw})))
	s.Write(s.Config.Server.TLSKey, string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))

	r := s.serve(t)
	want := func(path, token string, wantStatus int, wantBody string) {
		t.Helper()
		if status, body := get(t, lender.Client(), r.url+path, token); status != wantStatus || !strings.Contains(body, wantBody) {
			t.Errorf("%s with %q gave %d: %s", path, token, status, body)
		}
	}
	if !strings.HasPrefix(r.url, "https://") {
		t.Fatalf("the URL is %s", r.url)
	}
	want("/healthz", "", http.StatusOK, "ok")
	want("/metrics", "", http.StatusUnauthorized, "bearer token")
	want("/metrics", "s3cre", http.StatusUnauthorized, "bearer token")
	want("/metrics", "s3cret", http.StatusOK, "monthend_queue_depth 0")
	want("/publications", "", http.StatusOK, "Sign in")
	want("/api/v1/publications", "s3cret", http.StatusUnauthorized, "Bearer TOKEN")

	s.Config.Server.Listen = strings.TrimPrefix(r.url, "https://")
	wantRefusal("--listen names another address")

	// A queue that loses its database while it starts ends the server, so both kinds of job run first.
	s.Clock.Set("2024-02-02 06:00")
	r.await("run waiting", sentTo("(operators)"))
	if err := s.Store.Close(); err != nil {
		t.Fatal(err)
	}
	want("/healthz", "", http.StatusServiceUnavailable, "database")
	want("/metrics", "s3cret", http.StatusInternalServerError, "")
	r.await("pass failed")
}

func TestMetricsAreClosedWithoutAToken(t *testing.T) {
	t.Setenv("MONTHEND_METRICS_TOKEN", "")
	r := newSite(t, dbtest.SQLite(t), "").serve(t)
	if status, body := get(t, http.DefaultClient, r.url+"/metrics", " "); status != http.StatusForbidden {
		t.Errorf("got %d: %s", status, body)
	}
}
