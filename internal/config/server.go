package config

import (
	"fmt"
	"net"
	"path/filepath"
	"time"
)

// Server is the settings of `serve`. Paths are absolute.
type Server struct {
	Listen           string
	TLSCert, TLSKey  string // both or neither
	MetricsTokenEnv  string
	MetricsTokenFile string // takes the variable's place
	LogFormat        LogFormat

	Inbox           string
	Settle          time.Duration // a file is loaded once it has not changed for this long
	WaitForRejected bool          // no run starts while the inbox has rejected files

	Poll        time.Duration // between looks at the inbox and the schedule
	Deadline    time.Duration // after a due time, when the operators hear that a run is late
	StopTimeout time.Duration // for work in hand to finish, before it is handed back
	FamilyJobs  int           // the most jobs into which one run's index families are divided
}

// LogFormat is how the server writes its log.
type LogFormat string

// The log formats.
const (
	TextLog LogFormat = "text" // key=value
	JSONLog LogFormat = "json"
)

func (c *Config) readServer(root *table) {
	s := &c.Server
	*s = Server{
		Listen: "127.0.0.1:8080", MetricsTokenEnv: "MONTHEND_METRICS_TOKEN", LogFormat: TextLog,
		Inbox: c.resolve("inbox"), Settle: 30 * time.Second,
		Poll: 5 * time.Second, Deadline: 2 * time.Hour, StopTimeout: 20 * time.Second, FamilyJobs: 4,
	}
	var t *table
	if !optional(root, "server", &t, subtable) {
		return
	}
	path := parsed(func(text string) (string, error) { return c.resolve(text), nil })
	optional(t, "listen", &s.Listen, parsed(parseListenAddress))
	optional(t, "tls_cert", &s.TLSCert, path)
	optional(t, "tls_key", &s.TLSKey, path)
	optional(t, "metrics_token_env", &s.MetricsTokenEnv, text)
	optional(t, "metrics_token_file", &s.MetricsTokenFile, path)
	optional(t, "log_format", &s.LogFormat, oneOf(TextLog, JSONLog))
	optional(t, "inbox", &s.Inbox, path)
	optional(t, "settle", &s.Settle, timeSpan)
	optional(t, "wait_for_rejected", &s.WaitForRejected, boolean)
	optional(t, "poll", &s.Poll, timeSpan)
	optional(t, "deadline", &s.Deadline, timeSpan)
	optional(t, "stop_timeout", &s.StopTimeout, timeSpan)
	optional(t, "family_jobs", &s.FamilyJobs, upToAThousand)

	if t.has("tls_cert") != t.has("tls_key") {
		t.fail("tls_cert and tls_key go together")
	}
	if t.has("metrics_token_env") && t.has("metrics_token_file") {
		t.fail("give metrics_token_env or metrics_token_file, not both")
	}
	if inside, err := filepath.Rel(s.Inbox, c.Dir); err == nil && filepath.IsLocal(inside) {
		t.key("inbox").fail("must be a folder of its own, since every file in it is moved; this one holds the configuration")
	}
}

func parseListenAddress(text string) (string, error) {
	if _, _, err := net.SplitHostPort(text); err != nil {
		return "", fmt.Errorf(`%q is not an address with a port, such as "127.0.0.1:8080" or ":8080"`, text)
	}
	return text, nil
}
