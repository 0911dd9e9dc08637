package web

import (
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"monthend/internal/access"
	"monthend/internal/dbtest"
)

// An example is a request that reaches one route, with who may make it and what they get.
type example struct {
	request string
	least   string // the first of stranger, subscriber, auditor and operator that is let in
	status  int
	form    []string
}

// Those that change something come in an order that makes sense to the operator, who is the last to try each.
var examples = []example{
	{"GET /", "subscriber", 200, nil},
	{"GET /nowhere", "subscriber", 404, nil},
	{"GET /account", "subscriber", 200, nil},
	{"POST /account/password", "subscriber", 200, []string{"present", password, "new", password, "again", password}},
	{"POST /account/tokens", "subscriber", 200, []string{"label", "a script"}},
	{"POST /account/tokens/none/remove", "subscriber", 422, nil},
	{"GET /indices/short", "subscriber", 200, nil},
	{"GET /indices/short/constituents", "subscriber", 200, nil},
	{"GET /indices/short/constituents/csv", "subscriber", 200, nil},
	{"GET /publications", "subscriber", 200, nil},
	{"GET /publications/monthly/2024-01", "subscriber", 200, nil},
	{"GET /publications/monthly/2024-01/v1", "subscriber", 200, nil},
	{"GET /publications/monthly/2024-01/v1/report.xlsx", "subscriber", 200, nil},
	{"GET /publications/monthly/latest/returns.csv", "subscriber", 200, nil},
	{"GET /compare?before=1&after=2", "subscriber", 200, nil},
	{"GET /restatements", "subscriber", 200, nil},

	{"GET /api/v1/openapi.json", "subscriber", 200, nil},
	{"GET /api/v1/indices", "subscriber", 200, nil},
	{"GET /api/v1/indices/short", "subscriber", 200, nil},
	{"GET /api/v1/indices/short/returns", "subscriber", 200, nil},
	{"GET /api/v1/publications", "subscriber", 200, nil},
	{"GET /api/v1/publications/monthly/latest", "subscriber", 200, nil},
	{"GET /api/v1/publications/monthly/2024-01/v1", "subscriber", 200, nil},
	{"GET /api/v1/publications/monthly/2024-01/v1/csv.zip", "subscriber", 200, nil},
	{"GET /api/v1/publications/monthly/latest/report.html", "subscriber", 200, nil},
	{"GET /api/v1/restatements", "subscriber", 200, nil},
	{"GET /api/v2/indices", "subscriber", 404, nil},
	{"POST /api/v1/publications", "subscriber", 405, nil},

	{"GET /indices/short/explain", "auditor", 200, nil},
	{"GET /restatements/1", "auditor", 200, nil},
	{"GET /restatements/1/changes", "auditor", 200, nil},
	{"GET /batches/1", "auditor", 200, nil},
	{"GET /audit", "auditor", 200, nil},
	{"GET /audit/definitions", "auditor", 200, nil},
	{"GET /audit/judgements", "auditor", 200, nil},
	{"GET /audit/evidence", "auditor", 200, nil},
	{"POST /audit/verify", "auditor", 200, nil},
	{"POST /audit/export", "auditor", 200, []string{"month", "2024-01"}},
	{"GET /deliveries", "auditor", 200, nil},
	{"GET /deliveries/1", "auditor", 200, nil},

	{"GET /operations", "operator", 200, nil},
	{"GET /restatements/new", "operator", 200, nil},
	{"POST /restatements", "operator", 303, []string{"from", "2024-01", "reason", "the same again"}},
	{"POST /restatements/2/decline", "operator", 303, []string{"reason", "it is proposed already"}},
	{"POST /restatements/1/approve", "operator", 303, nil},
	{"GET /operations/monthly/2024-03", "operator", 200, nil},
	{"POST /operations/monthly/2024-03/calculate", "operator", 200, nil},
	{"POST /operations/monthly/2024-03/release", "operator", 303, []string{"after", "2"}},
	{"POST /deliveries/1/resend", "operator", 303, nil},
	{"GET /uploads", "operator", 200, nil},
	{"POST /uploads", "operator", 303, nil},
	{"GET /uploads/first", "operator", 200, nil},
	{"POST /uploads/first/load", "operator", 200, []string{"after", "2"}},
	{"POST /uploads/first/discard", "operator", 303, nil},

	{"POST /sign-out", "subscriber", 303, nil},
	{"GET /sign-in", "stranger", 200, nil},
	{"POST /sign-in", "stranger", 303, []string{"name", "subscriber", "password", password}},
}

func TestEveryRouteHasAnExample(t *testing.T) {
	mux, reached := http.NewServeMux(), map[string]bool{}
	for _, r := range routes() {
		mux.Handle(r.pattern, http.NotFoundHandler())
	}
	for _, e := range examples {
		method, path, _ := strings.Cut(e.request, " ")
		_, pattern := mux.Handler(&http.Request{Method: method, URL: must(url.Parse(path))})
		reached[pattern] = true
	}
	for _, r := range routes() {
		if !reached[r.pattern] {
			t.Errorf("no example reaches %s", r.pattern)
		}
	}
}

func TestEveryRouteAsEveryRole(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := publishedSite(t, location)
		s.propose("short")
		ranks := []string{"stranger", "subscriber", "auditor", "operator"}
		people := []struct {
			rank   string
			caller *caller
			token  bool
		}{
			{"stranger", s.stranger(), false}, {"subscriber", s.withToken("limited"), true}, {"operator", s.withToken("operator"), true},
			{"subscriber", s.signedIn("limited"), false}, {"subscriber", s.signedIn("subscriber"), false},
			{"auditor", s.signedIn("auditor"), false}, {"operator", s.signedIn("operator"), false},
		}
		upload := "/uploads/first"
		for _, e := range examples {
			method, path, _ := strings.Cut(e.request, " ")
			path, forProgram := strings.Replace(path, "/uploads/first", upload, 1), strings.HasPrefix(path, "/api/")
			for _, person := range people {
				rank := person.rank
				if person.token && !forProgram { // a token opens no page
					rank = "stranger"
				}
				head := must(s.Store.AuditHead(t.Context()))
				var got reply
				switch {
				case e.request == "POST /uploads":
					got = person.caller.upload("holidays.csv", "calendar,date\nUS,2030-03-05\n")
				case method == http.MethodPost:
					got = person.caller.post(path, e.form...)
				default:
					got = person.caller.get(path)
				}
				got.what += " as " + rank
				if !strings.HasPrefix(got.header.Get("Content-Security-Policy"), "default-src 'none'; style-src 'sha256-") {
					t.Errorf("%s has no strict policy", got.what)
				}
				if slices.Index(ranks, rank) >= slices.Index(ranks, e.least) {
					if got.is(e.status); e.request == "POST /uploads" {
						upload = got.location()
					}
					continue
				}
				switch {
				case rank != "stranger":
					got.is(http.StatusForbidden).has("Not open to your role")
				case forProgram:
					got.is(http.StatusUnauthorized).has(`"error"`)
				case !strings.HasPrefix(got.location(), "/sign-in"):
					t.Errorf("%s leads to %s", got.what, got.location())
				}
				if must(s.Store.AuditHead(t.Context())) != head {
					t.Errorf("%s was refused, and yet changed something", got.what)
				}
			}
		}
	})
}

// crawl follows every link from some addresses, a few of each shape, and calls visit with each reply.
func crawl(c *caller, visit func(reply), addresses ...string) (shapes int) {
	seen, ofShape := map[string]bool{}, map[string]int{}
	for i := 0; i < len(addresses); i++ {
		address := must(url.Parse(addresses[i]))
		names := address.Query()
		for name := range names {
			names.Set(name, address.Query().Get("table"))
		}
		names.Del("sort")
		names.Del("columns")
		shape := address.Path + "?" + names.Encode()
		if seen[addresses[i]] || ofShape[shape] == 2 {
			continue
		}
		seen[addresses[i]] = true
		ofShape[shape]++
		got := c.get(addresses[i]).is(http.StatusOK)
		if visit(got); got.isPage() {
			addresses = append(addresses, got.links()...)
		}
	}
	return len(ofShape)
}

func TestNoLinkIsBroken(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	s.restate("short")
	for _, role := range []access.Role{access.Subscriber, access.Operator} {
		shapes := crawl(s.signedIn(string(role)), func(got reply) {
			if got.isPage() && strings.Contains(got.body, "<b>Dated") {
				t.Errorf("%s has an index's name as markup", got.what)
			}
		}, "/")
		if shapes < 50 {
			t.Errorf("the %s reached only %d kinds of page", role, shapes)
		}
	}
}

func TestAnEmptyWorkspaceSaysWhatToDo(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := newSite(t, location, "")
		operator := s.signedIn("operator")
		crawl(operator, func(reply) {}, "/")
		operator.get("/").has("Nothing has been published yet", "Upload the month's data")
		operator.post("/operations/monthly/2024-01/calculate").is(http.StatusUnprocessableEntity).has("2023-12-29")
		s.signedIn("limited").get("/publications").has("Nothing has been published for your indices yet")
		s.withToken("limited").get("/api/v1/indices").is(http.StatusOK).has(`"data": []`)
	})
}
