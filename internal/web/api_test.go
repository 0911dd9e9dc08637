package web

import (
	"encoding/json"
	"math"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"monthend/db"
	"monthend/internal/dbtest"
)

func TestTheOpenAPIFileDescribesEveryRouteAndAnswer(t *testing.T) {
	description := must(openapi3.NewLoader().LoadFromData(openAPI))
	check(t, description.Validate(t.Context()))
	var served []string
	for _, r := range routes() {
		if path, ok := strings.CutPrefix(r.pattern, "GET "+apiPath); ok {
			served = append(served, path)
		}
	}
	if described := description.Paths.InMatchingOrder(); !slices.Equal(slices.Sorted(slices.Values(served)), slices.Sorted(slices.Values(described))) {
		t.Fatalf("served %v, described %v", served, described)
	}

	s := publishedSite(t, dbtest.SQLite(t))
	s.restate("short")
	c := s.withToken("subscriber")
	fill := strings.NewReplacer("{index}", "short", "{table}", "history", "{name}", "monthly", "{period}", "2024-01", "{version}", "v1", "{file}", "csv.zip")
	for path, item := range description.Paths.Map() {
		got := c.get(apiPath + fill.Replace(path) + "?per_page=2").is(http.StatusOK)
		if kind := item.Get.Responses.Status(http.StatusOK).Value.Content[jsonType]; kind != nil {
			var value any
			check(t, json.Unmarshal([]byte(got.body), &value))
			if err := kind.Schema.Value.VisitJSON(value); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
	}
}

func TestPagesOfOneWalkAreOfOneVersion(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	c := s.withToken("limited")
	want := slices.DeleteFunc(records(s.stored(2, "monthly_2024-02_v1_constituents.csv")), func(row map[string]string) bool { return row["index"] != "short" })
	var rows []map[string]any
	for next := "/api/v1/indices/short/constituents?per_page=7"; next != ""; {
		var page apiList[[]map[string]any]
		check(t, json.Unmarshal([]byte(c.get(next).is(http.StatusOK).body), &page))
		if len(rows) == 0 {
			s.publish(0, "2024-03", false)
		}
		rows, next = append(rows, page.Data...), page.Next
	}
	if len(rows) != len(want) || len(want) < 15 {
		t.Fatalf("got %d rows, want %d", len(rows), len(want))
	}
	for i, row := range rows {
		if row["id"] != want[i]["id"] || row["date"] != "2024-02-29" || math.Abs(row["yield"].(float64)-must(strconv.ParseFloat(want[i]["yield"], 64))) > 0.00005 {
			t.Errorf("row %d is %v, and the file has %v", i, row, want[i])
		}
	}
	c.get("/api/v1/indices?per_page=1001").is(http.StatusBadRequest).has("from 1 to 1,000")
}

func TestListedHashesAreThoseOfTheDownloads(t *testing.T) {
	s := publishedSite(t, dbtest.SQLite(t))
	for _, user := range []string{"limited", "subscriber"} {
		c := s.withToken(user)
		var publication struct{ Files []apiFile }
		check(t, json.Unmarshal([]byte(c.get("/api/v1/publications/monthly/latest").body), &publication))
		bundle := unpack(c.get("/api/v1/publications/monthly/latest/csv.zip").body)
		for _, f := range publication.Files {
			body := c.get(f.URL).body
			if db.Hash([]byte(body)) != f.SHA256 || c.get(f.Latest).body != body || f.Format == "csv" && !strings.Contains(bundle, f.Name+body) {
				t.Errorf("%s: %s differs between its addresses", user, f.Name)
			}
		}
		if len(publication.Files) < 8 {
			t.Errorf("%s has only %v", user, publication.Files)
		}
	}
}
