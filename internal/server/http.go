package server

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"crypto/tls"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"os"
	"strings"
	"time"

	"monthend/db"
	"monthend/internal/config"
)

// listen opens the port, with TLS if there is a certificate, and returns its URL.
func listen(ctx context.Context, address string, settings config.Server) (net.Listener, string, error) {
	var secure *tls.Config
	if settings.TLSCert != "" {
		certificate, err := tls.LoadX509KeyPair(settings.TLSCert, settings.TLSKey)
		if err != nil {
			return nil, "", fmt.Errorf("server.tls_cert and tls_key: %w", err)
		}
		secure = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return nil, "", fmt.Errorf("%w; --listen names another address", err)
	}
	if secure == nil {
		return listener, "http://" + listener.Addr().String(), nil
	}
	return tls.NewListener(listener, secure), "https://" + listener.Addr().String(), nil
}

// serveHTTP answers requests until ctx ends, and gives those in hand some time to finish.
func serveHTTP(ctx context.Context, listener net.Listener, handler http.Handler, grace time.Duration, logger *slog.Logger) error {
	server := &http.Server{
		Handler: handler, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		// The portal gives an upload or a download longer.
		ReadTimeout: time.Minute, WriteTimeout: time.Minute,
		ErrorLog: slog.NewLogLogger(logger.Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), grace)
	defer cancel()
	if err := server.Shutdown(ctx); !errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return server.Close()
}

// probeTimeout bounds the queries of a health check or a scrape.
const probeTimeout = 5 * time.Second

// health is open to anyone, so it leaves the causes to the log.
func health(store *db.Store, passes *passes) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), probeTimeout)
		defer cancel()
		w.Header().Set("Cache-Control", "no-store")
		if _, err := store.LastBatch(ctx); err != nil {
			http.Error(w, "the database does not answer", http.StatusServiceUnavailable)
		} else if passes.failing.Load() {
			fmt.Fprintln(w, "ok, but the inbox or a schedule has a fault: see the log") // which no restart would mend
		} else {
			fmt.Fprintln(w, "ok")
		}
	}
}

// metricsToken returns the secret that opens /metrics, or "" if none is set.
func metricsToken(settings config.Server) (string, error) {
	if settings.MetricsTokenFile == "" {
		return strings.TrimSpace(os.Getenv(settings.MetricsTokenEnv)), nil
	}
	content, err := os.ReadFile(settings.MetricsTokenFile)
	if err != nil {
		return "", fmt.Errorf("server.metrics_token_file: %w", err)
	}
	token := strings.TrimSpace(string(content))
	if token == "" {
		return "", fmt.Errorf("server.metrics_token_file: %s is empty", settings.MetricsTokenFile)
	}
	return token, nil
}

// withToken lets through the requests that bear the token. With no token, it lets none through.
func withToken(token string, next http.Handler) http.HandlerFunc {
	want := sha256.Sum256([]byte(token)) // so that comparing takes as long whatever the length
	return func(w http.ResponseWriter, r *http.Request) {
		scheme, given, _ := strings.Cut(r.Header.Get("Authorization"), " ")
		got := sha256.Sum256([]byte(given))
		switch {
		case token == "":
			http.Error(w, "metrics are off: start the server with a token, by default in MONTHEND_METRICS_TOKEN", http.StatusForbidden)
		case !strings.EqualFold(scheme, "Bearer") || subtle.ConstantTimeCompare(got[:], want[:]) != 1:
			w.Header().Set("WWW-Authenticate", `Bearer realm="metrics"`)
			http.Error(w, "send the metrics token as a bearer token", http.StatusUnauthorized)
		default:
			next.ServeHTTP(w, r)
		}
	}
}
