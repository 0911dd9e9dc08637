package web

import (
	"archive/zip"
	"encoding/csv"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/dbtest"
	"monthend/internal/production"
	"monthend/internal/veil"
)

// unpack returns the text of a body or, if it is a zip as a workbook is, of all that it holds.
func unpack(body string) string {
	archive, err := zip.NewReader(strings.NewReader(body), int64(len(body)))
	if err != nil {
		return body
	}
	var all strings.Builder
	for _, f := range archive.File {
		all.WriteString(f.Name)
		all.Write(must(io.ReadAll(must(f.Open()))))
	}
	return all.String()
}

// records returns a CSV file's rows by column name.
func records(content string) (rows []map[string]string) {
	lines := must(csv.NewReader(strings.NewReader(content)).ReadAll())
	for _, line := range lines[1:] {
		row := map[string]string{}
		for i, name := range lines[0] {
			row[name] = line[i]
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *site) stored(edition int64, name string) string {
	return string(must(s.Store.PublishedFile(s.t.Context(), edition, name)).Content)
}

// published returns an index's first row in a stored CSV file.
func (s *site) published(edition int64, name, index string) map[string]string {
	rows := records(s.stored(edition, name))
	return rows[slices.IndexFunc(rows, func(row map[string]string) bool { return row["index"] == index })]
}

func TestASubscriberLearnsNothingOfOtherIndices(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		s := publishedSite(t, location)
		s.restate("short")
		s.restate("hush-long")
		s.publish(0, "2024-03", true)
		api := []string{"/api/v1/indices", "/api/v1/indices/short", "/api/v1/publications", "/api/v1/publications/monthly/latest", "/api/v1/restatements"}
		everyone := s.signedIn("subscriber") // first, so that whatever is cached of theirs is there to leak
		for _, address := range append(api, "/", "/publications", "/publications/monthly/2024-01", "/restatements", "/compare?before=1&after=2") {
			everyone.get(address).is(http.StatusOK)
		}
		everyone.get("/restatements").has("Restatement 1", "Restatement 2", "hush-long")

		limited, files := s.signedIn("limited"), 0
		crawl(limited, func(got reply) {
			if strings.Contains(strings.ToLower(unpack(got.body)+fmt.Sprint(got.header)), "hush") {
				t.Errorf("%s names another index", got.what)
			}
			if got.header.Get("Content-Disposition") != "" {
				files++
			}
		}, append(api, "/")...)
		if files < 30 {
			t.Errorf("only %d files were looked at", files)
		}
		limited.get("/restatements").has("Restatement 1", "a wrong close", veil.Withheld).lacks("loader", "second")

		for _, address := range []string{
			"/indices/%s", "/indices/%s/returns", "/indices/%s/returns/csv", "/api/v1/indices/%s", "/api/v1/indices/%s/returns?edition=1",
			"/compare?before=1&after=2&index=%s",
		} {
			theirs, none := limited.get(fmt.Sprintf(address, "hush-long")).is(http.StatusNotFound), limited.get(fmt.Sprintf(address, "no-such"))
			if theirs.body != none.body {
				t.Errorf("%s tells that the index exists", theirs.what)
			}
		}
		for _, address := range []string{
			"/publications/hush-private/2024-02", "/publications/hush-private/latest/returns.csv", "/api/v1/publications/hush-private/2024-02/v1/csv.zip",
			"/indices/short?edition=3", "/compare?before=2&after=3",
		} {
			limited.get(address).is(http.StatusNotFound)
		}
		limited.get("/?q=hush").has("No index matches")

		own := records(limited.get("/publications/monthly/2024-02/v1/returns.csv").body)
		if want := s.published(2, "monthly_2024-02_v1_returns.csv", "short"); len(own) != 4 || fmt.Sprint(own[0]) != fmt.Sprint(want) {
			t.Errorf("their own file has %v, want four series starting with %v", own, want)
		}

		check(t, s.users().Grant(t.Context(), access.User{Name: "limited", Role: access.Subscriber, Scope: access.Only("hush-long")}))
		limited.get("/indices/hush-long").is(http.StatusOK)
		limited.get("/indices/short").is(http.StatusNotFound)
	})
}

func TestOnlyWhatIsPublishedIsShown(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c, march := s.signedIn("subscriber"), must(production.ParsePeriod("2024-03"))
	february := s.published(2, "monthly_2024-02_v1_returns.csv", "short")
	c.get("/").has("29 February 2024", february["level"], february["total"], "Short <b>Dated</b>")

	must(s.Run(t.Context(), []production.Period{march}, nil))
	c.get("/indices/short?date=2024-03-29").is(http.StatusNotFound)
	flash := s.publish(0, "2024-03", true)
	c.get("/").has("As published for 29 February 2024", "Preliminary")
	c.get(fmt.Sprint("/indices/short?edition=", flash.ID)).has("These figures are preliminary", "29 March 2024")
	if got := c.get("/publications/monthly/latest/returns.csv"); got.body != s.stored(2, "monthly_2024-02_v1_returns.csv") {
		t.Error("the latest file is not the last final one")
	}

	// This publication has returns alone, so March's other figures are still not public.
	s.publish(1, "2024-03", false)
	statistics := must(s.Show(t.Context(), "statistics", production.Selection{Period: march, Indices: []string{"hush-long"}}))
	at := statistics.Position("yield")
	yield := statistics.Columns[at].Plain(statistics.Rows[0][at])
	c.get("/").has("29 March 2024").lacks(yield)
	c.get("/indices/hush-long").has("29 March 2024", "Monthly returns").lacks(yield, "Constituents")
	c.get("/indices/hush-long/constituents").is(http.StatusNotFound)
	c.get("/api/v1/indices/hush-long/statistics").is(http.StatusNotFound)
	c.get("/indices/hush-long/constituents?date=2024-02-29").is(http.StatusOK)

	s.publish(0, "2024-03", false)
	c.get("/indices/hush-long").has(yield)
	c.get("/publications/monthly/2024-03/flash-v1").has("superseded by the final version 1")
}

func TestASupersededVersionSaysSoAndStaysTheSame(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c := s.signedIn("subscriber")
	c.get("/publications/monthly/2024-01/v1").lacks("superseded")
	p, _ := s.propose("short")
	c.get("/restatements").lacks(p.Reason)
	second := *s.Service
	second.Actor = "second"
	made := must(second.Approve(t.Context(), production.Verdict{Proposal: p.ID}))[0]

	old := c.get("/publications/monthly/2024-01/v1").has("This version has been superseded by version 2")
	if !slices.Contains(old.links(), "/publications/monthly/2024-01/v2") {
		t.Error("there is no link to the successor")
	}
	c.get("/publications/monthly/2024-01").has("version 2", "Restated").lacks("has been superseded")
	file := c.get("/publications/monthly/2024-01/v1/report.xlsx")
	if file.body != s.stored(1, "monthly_2024-01_v1.xlsx") || file.header.Get("Link") != `</publications/monthly/2024-01/v2>; rel="successor-version"` {
		t.Errorf("version 1 is not as stored, or its link is %q", file.header.Get("Link"))
	}

	was, now := s.published(1, "monthly_2024-01_v1_returns.csv", "short"), s.published(made.ID, "monthly_2024-01_v2_returns.csv", "short")
	c.get("/indices/short?edition=1").has("superseded", was["level"])
	c.get("/indices/short?date=2024-01-31").has(now["level"]).lacks(was["level"])
	marked := fmt.Sprintf(`<del>%s</del></td><td class="number"><ins>%s</ins>`, was["total"], now["total"])
	for _, suffix := range []string{"", "&index=short"} {
		if got := c.get(compareAddress(1, made.ID) + suffix); !strings.Contains(got.body, marked) {
			t.Errorf("%s lacks %s", got.what, marked)
		}
	}
	if got := c.get(compareAddress(1, made.ID) + "&index=hush-long"); strings.Contains(got.body, "<ins>") {
		t.Error("an index that did not change has marks")
	}
}

func TestConstituentsAreSearchedSortedAndPaged(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c := s.signedIn("subscriber")
	bonds := slices.DeleteFunc(records(s.stored(2, "monthly_2024-02_v1_constituents.csv")), func(row map[string]string) bool { return row["index"] != "hush-broad" })
	slices.SortStableFunc(bonds, func(a, b map[string]string) int {
		return int(1e6 * (must(strconv.ParseFloat(b["price"], 64)) - must(strconv.ParseFloat(a["price"], 64))))
	})
	dearest, cheapest := bonds[0]["id"], bonds[len(bonds)-1]["id"]
	const table = "/indices/hush-broad/constituents"
	c.get(table+"?sort=-price").has(dearest, fmt.Sprint("1–50 of ", len(bonds))).lacks(cheapest)
	c.get(table + "?sort=-price&page=2").has(cheapest).lacks(dearest)
	c.get(table+"?q="+strings.ToLower(cheapest)).has(cheapest, "1 row").lacks(dearest)
	c.get(table + "?q=no+such+bond").has("No row matches")
	c.get(table + "?page=9").is(http.StatusOK).has("Past the last")
	for query, cause := range map[string]string{"page=0": "whole number", "sort=colour": "must name a column", "date=yesterday": "must be a date", "q=%00": "not text"} {
		c.get(table + "?" + query).is(http.StatusBadRequest).has(cause)
	}
	if rows := records(c.get(table + "/csv").body); len(rows) != len(bonds) {
		t.Errorf("the CSV file has %d rows, want %d", len(rows), len(bonds))
	}
}

func TestDownloadsAreAudited(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c, address := s.withToken("subscriber"), "/api/v1/publications/monthly/latest/report.xlsx"
	got := c.get(address)
	hash := db.Hash([]byte(s.stored(2, "monthly_2024-02_v1.xlsx")))
	if db.Hash([]byte(got.body)) != hash || got.header.Get("Content-Disposition") != "attachment; filename=monthly_2024-02_v1.xlsx" {
		t.Errorf("got %d other bytes, as %s", len(got.body), got.header.Get("Content-Disposition"))
	}
	c.do(http.MethodHead, address, "", nil).is(http.StatusOK)
	c.header.Set("If-None-Match", got.header.Get("ETag"))
	c.get(address).is(http.StatusNotModified)
	entries := s.entries(db.ActionDownload)
	if len(entries) != 1 || entries[0].Actor != "subscriber" || entries[0].Detail != "monthly_2024-02_v1.xlsx to 127.0.0.1, SHA-256 "+hash {
		t.Errorf("the log has %+v", entries)
	}
	s.publish(0, "2024-03", false)
	c.get(address).is(http.StatusOK)
}

func TestAnIndexWithNoBondsLeadsToItsParts(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	auditor, parts := s.signedIn("auditor"), s.published(2, "monthly_2024-02_v1_parts.csv", "blend")
	for path, want := range map[string]string{
		"/indices/blend": "/indices/hush-long?edition=2", "/indices/blend/explain": "/indices/hush-long/explain?edition=2",
		"/indices/class/explain": "/indices/hush-broad/explain?edition=2",
	} {
		if got := auditor.get(path); !slices.Contains(got.links(), want) {
			t.Errorf("%s does not lead to %s", path, want)
		}
	}
	auditor.get("/indices/blend").has(parts["contribution"], "Level history", "Monthly returns", "composite").lacks("Constituents")
}
