package web

import (
	"bytes"
	"fmt"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/cookiejar"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/shopspring/decimal"
	"golang.org/x/net/html"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/delivery"
	"monthend/internal/ingest"
	"monthend/internal/jobs"
	"monthend/internal/production"
	"monthend/internal/sample"
)

// The user "limited" may see only "short", "blend" and "class". Nothing of the others may reach them: not even
// the word "hush", though these have such a parent and such parts.
const settings = `
[[index]]
id = "hush-broad"
name = "Hush Broad"
currency = "USD"
inception = 2023-12-29
series = ["USD", "USD-hedged"]
[index.rules]
min_years = 1

[[index]]
id = "short"
name = "Short <b>Dated</b>"
parent = "hush-broad"
[index.rules]
max_years = 7

[[index]]
id = "hush-long"
parent = "hush-broad"
[index.rules]
min_years = 7

[[index]]
id = "blend"
type = "composite"
currency = "USD"
inception = 2023-12-29
parts = { short = 60, hush-long = 40 }

[[index]]
id = "class"
type = "share-class"
of = "hush-broad"
of_series = "USD-hedged"
currency = "GBP"
series = ["GBP-hedged"]

[[publication]]
id = "monthly"
title = "Short and hush-long"
to = ["custodian"]

[[publication]]
id = "hush-private"
indices = ["hush-long"]
reports = ["returns"]
formats = ["csv"]

[[recipient]]
id = "custodian"
folder = "delivered"
`

const password = "correct horse battery"

// site is a portal on loopback. January and February 2024 are published, and March has data.
type site struct {
	*production.Service
	t       *testing.T
	server  *httptest.Server
	courier *delivery.Courier
	skew    atomic.Int64 // of the clock
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// newSite returns a portal with users, and nothing else. extra is added to the configuration.
func newSite(t *testing.T, location, extra string) *site {
	s := &site{t: t}
	cfg, err := config.Parse(filepath.Join(t.TempDir(), "monthend.toml"), []byte(settings+extra))
	check(t, err)
	now := func() time.Time { return time.Now().Add(time.Duration(s.skew.Load())) }
	s.Service = &production.Service{Store: dbtest.Open(t, location), Config: cfg, Now: now, Actor: "loader", Program: "test"}
	s.courier = delivery.New(s.Service, must(jobs.Open(t.Context(), s.Store, jobs.Options{Now: now})), nil)
	s.Outbox = s.courier
	for _, u := range []access.User{
		{Name: "limited", Role: access.Subscriber, Scope: access.Only("short", "blend", "class")},
		{Name: "subscriber", Role: access.Subscriber, Scope: access.AllIndices()},
		{Name: "auditor", Role: access.Auditor, Scope: access.AllIndices()},
		{Name: "operator", Role: access.Operator, Scope: access.AllIndices()},
		{Name: "second", Role: access.Operator, Scope: access.AllIndices()},
	} {
		check(t, s.users().Add(t.Context(), u, password))
	}
	s.server = httptest.NewServer(s.handler())
	t.Cleanup(s.server.Close)
	return s
}

func (s *site) handler() http.Handler {
	return must(New(Options{Service: s.Service, Courier: s.courier, Log: slog.New(slog.NewTextHandler(s.t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))}))
}

func publishedSite(t *testing.T, location string) *site {
	s, data := newSite(t, location, ""), t.TempDir()
	first := dates.NewMonth(2024, time.January)
	check(t, must(sample.Generate(sample.Spec{Seed: 3, Bonds: 60, First: first, Last: first.Add(2)})).WriteCSV(data))
	must(s.Load(t.Context(), ingest.Request{Paths: []string{data}}))
	for _, month := range []string{"2024-01", "2024-02"} {
		s.publish(0, month, false)
	}
	s.publish(1, "2024-02", false)
	must(s.courier.SendDue(t.Context()))
	return s
}

func (s *site) users() access.Directory {
	return access.Directory{Store: s.Store, Now: s.Now, Actor: "administrator"}
}

func (s *site) publish(position int, period string, flash bool) production.Release {
	return must(s.Publish(s.t.Context(), production.PublishRequest{
		Publication: &s.Config.Publications[position], Period: must(production.ParsePeriod(period)), Flash: flash,
	}))
}

// correction is a new January price for a bond that an index held then.
type correction struct{ id, old, new, csv string }

func (s *site) correctionOf(index string) correction {
	selection := production.Selection{Period: must(production.ParsePeriod("2024-01")), Indices: []string{index}}
	for _, c := range must(s.Figures(s.t.Context(), selection, production.Detail{Constituents: true}))[0].Constituents {
		if c.Flag == "BOTH_IND" {
			old := decimal.NewFromFloat(c.Price)
			fix := correction{id: c.ID, old: old.String(), new: old.Add(decimal.NewFromInt(3)).String()}
			fix.csv = fmt.Sprintf("id,date,price\n%s,2024-01-31,%s\n", fix.id, fix.new)
			return fix
		}
	}
	panic("no bond stays in " + index)
}

func (s *site) file(name, content string) string {
	path := filepath.Join(s.t.TempDir(), name)
	check(s.t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

// propose loads a correction to an index from resent.csv, and proposes to restate January.
func (s *site) propose(index string) (production.Proposal, correction) {
	fix := s.correctionOf(index)
	name, reason := "resent.csv", "a wrong close"
	if strings.HasPrefix(index, "hush") { // as careless people would write
		name, reason = "resent_"+index+".csv", "a wrong close in "+index
	}
	must(s.Load(s.t.Context(), ingest.Request{Paths: []string{s.file(name, fix.csv)}, Reason: "the vendor resent it"}))
	return must(s.Propose(s.t.Context(), production.ProposeRequest{From: must(production.ParsePeriod("2024-01")), Reason: reason})), fix
}

func (s *site) restate(index string) correction {
	p, fix := s.propose(index)
	second := *s.Service
	second.Actor = "second"
	must(second.Approve(s.t.Context(), production.Verdict{Proposal: p.ID}))
	return fix
}

func (s *site) entries(action db.Action) []db.AuditEntry {
	return must(s.Store.AuditLog(s.t.Context(), db.AuditFilter{Actions: []db.Action{action}}))
}

// caller is a client with its own cookies, which follows no redirection.
type caller struct {
	t      *testing.T
	base   string
	client *http.Client
	header http.Header
}

func (s *site) stranger() *caller {
	return &caller{s.t, s.server.URL, &http.Client{
		Transport: s.server.Client().Transport, Jar: must(cookiejar.New(nil)),
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, http.Header{}}
}

func (s *site) signedIn(name string) *caller {
	c := s.stranger()
	c.post("/sign-in", "name", name, "password", password).is(http.StatusSeeOther)
	return c
}

func (s *site) withToken(name string) *caller {
	_, secret, err := s.users().AddToken(s.t.Context(), name, "test", 0)
	check(s.t, err)
	c := s.stranger()
	c.header.Set("Authorization", "Bearer "+secret)
	return c
}

type reply struct {
	t      *testing.T
	what   string
	status int
	header http.Header
	body   string
}

func (c *caller) do(method, path, kind string, body io.Reader) reply {
	c.t.Helper()
	request := must(http.NewRequestWithContext(c.t.Context(), method, c.base+path, body))
	if request.Header = c.header.Clone(); kind != "" {
		request.Header.Set("Content-Type", kind)
	}
	response, err := c.client.Do(request)
	check(c.t, err)
	content := must(io.ReadAll(response.Body))
	check(c.t, response.Body.Close())
	return reply{c.t, method + " " + path, response.StatusCode, response.Header, string(content)}
}

func (c *caller) get(path string) reply { return c.do(http.MethodGet, path, "", nil) }

func (c *caller) post(path string, pairs ...string) reply {
	form := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		form.Set(pairs[i], pairs[i+1])
	}
	return c.do(http.MethodPost, path, "application/x-www-form-urlencoded", strings.NewReader(form.Encode()))
}

// upload sends files, given as names and contents, and options, whose names start with two hyphens.
func (c *caller) upload(pairs ...string) reply {
	var body bytes.Buffer
	form := multipart.NewWriter(&body)
	for i := 0; i < len(pairs); i += 2 {
		if option, ok := strings.CutPrefix(pairs[i], "--"); ok {
			check(c.t, form.WriteField(option, pairs[i+1]))
		} else {
			must(io.WriteString(must(form.CreateFormFile("files", pairs[i])), pairs[i+1]))
		}
	}
	check(c.t, form.Close())
	return c.do(http.MethodPost, "/uploads", form.FormDataContentType(), &body)
}

func (r reply) is(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Errorf("%s: status %d, want %d: %.400s", r.what, r.status, status, r.text())
	}
	return r
}

func (r reply) location() string { return r.is(http.StatusSeeOther).header.Get("Location") }

func (r reply) isPage() bool { return r.header.Get("Content-Type") == htmlType }

// text returns what a reader sees of a page, or else the whole body.
func (r reply) text() string {
	if !r.isPage() {
		return r.body
	}
	var words []string
	for node := range must(html.Parse(strings.NewReader(r.body))).Descendants() {
		if node.Type == html.TextNode && node.Parent.Data != "style" {
			words = append(words, strings.Fields(node.Data)...)
		}
	}
	return strings.Join(words, " ")
}

func (r reply) links() (addresses []string) {
	for node := range must(html.Parse(strings.NewReader(r.body))).Descendants() {
		for _, attribute := range node.Attr {
			if node.Data == "a" && attribute.Key == "href" && strings.HasPrefix(attribute.Val, "/") {
				addresses = append(addresses, attribute.Val)
			}
		}
	}
	return addresses
}

func (r reply) has(texts ...string) reply {
	r.t.Helper()
	for _, text := range texts {
		if !strings.Contains(r.text(), text) {
			r.t.Errorf("%s lacks %q: %.1500s", r.what, text, r.text())
		}
	}
	return r
}

func (r reply) lacks(texts ...string) {
	r.t.Helper()
	for _, text := range texts {
		if strings.Contains(r.text(), text) {
			r.t.Errorf("%s has %q", r.what, text)
		}
	}
}
