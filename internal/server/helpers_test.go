package server_test

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"monthend/internal/config"
	"monthend/internal/delivery/deliverytest"
	"monthend/internal/jobs"
	"monthend/internal/schedule/scheduletest"
	"monthend/internal/server"
)

const desk, operators = "desk@example.com", "operators@example.com"

// site is a workspace with a monthly publication, and the servers that it is delivered to.
type site struct {
	*scheduletest.Workspace
	sftp *deliverytest.SFTP
	smtp *deliverytest.SMTP
}

// newSite adds settings to the [server] block.
func newSite(t *testing.T, location, settings string) site {
	t.Helper()
	s := site{scheduletest.New(t, location, ""), deliverytest.NewSFTP(t), deliverytest.NewSMTP(t, config.StartTLS, 0)}
	s.Write(s.Config.Path, `operators = ["`+operators+`"]`+scheduletest.Indices+`
[[publication]]
id = "monthly"
schedule = { on = "month-end+1", at = "06:00", zone = "Europe/London", start = 2024-01-01 }
to = ["custodian", "desk"]

[[recipient]]
id = "desk"
email = ["`+desk+`"]

[[recipient]]
id = "custodian"
`+s.sftp.TOML()+s.smtp.TOML()+`
[delivery]
retry_after = "20ms"

[server]
listen = "127.0.0.1:0"
poll = "50ms"
`+settings)
	var err error
	if s.Config, err = config.Load(s.Config.Path); err != nil {
		t.Fatal(err)
	}
	return s
}

// running is a server in this process.
type running struct {
	t    *testing.T
	url  string
	stop func()
	log  chan string
}

// Write takes a line of the log.
func (r *running) Write(line []byte) (int, error) {
	if !json.Valid(line) {
		r.t.Errorf("the log has a line that is not JSON: %s", line)
	}
	r.log <- string(line)
	return len(line), nil
}

func (s site) serve(t *testing.T) *running {
	t.Helper()
	r := &running{t: t, log: make(chan string, 10_000)}
	ctx, cancel := context.WithCancel(context.Background())
	ready, stopped := make(chan string, 1), make(chan error, 1)
	go func() {
		stopped <- server.Run(ctx, s.Service, server.Options{
			Logger: server.NewLogger(r, config.JSONLog), Ready: func(url string) { ready <- url },
			Jobs: jobs.Options{Poll: 20 * time.Millisecond},
		})
	}()
	select {
	case r.url = <-ready:
	case err := <-stopped:
		cancel()
		t.Fatal(err)
	}
	r.stop = sync.OnceFunc(func() {
		cancel()
		if err := <-stopped; err != nil {
			t.Errorf("the server ended with %v", err)
		}
	})
	t.Cleanup(r.stop)
	return r
}

// await reads the log until it has had, in any order, a line for each pattern: its parts, between bars.
func (r *running) await(patterns ...string) {
	r.t.Helper()
	var read []string
	for timeout := time.After(time.Minute); len(patterns) > 0; {
		select {
		case line := <-r.log:
			read = append(read, line)
			patterns = slices.DeleteFunc(patterns, func(pattern string) bool {
				return !slices.ContainsFunc(strings.Split(pattern, "|"), func(part string) bool { return !strings.Contains(line, part) })
			})
		case <-timeout:
			r.t.Fatalf("the log lacks %q:\n%s", patterns, strings.Join(read, ""))
		}
	}
}

func sentTo(recipient string) string { return `"recipient":"` + recipient + `"|"outcome":"sent"` }

func get(t *testing.T, client *http.Client, url, token string) (status int, body string) {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, url, nil)
	if err != nil {
		t.Fatal(err)
	}
	if token != "" {
		request.Header.Set("Authorization", "Bearer "+token)
	}
	response, err := client.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = response.Body.Close() }()
	content, err := io.ReadAll(response.Body)
	if err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, string(content)
}
