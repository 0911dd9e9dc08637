package reports_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"

	"monthend/reports"
	"monthend/reports/document"
)

func openPage(t *testing.T, e reports.Edition) *html.Node {
	t.Helper()
	return must(html.Parse(bytes.NewReader(rendered(t, e, reports.HTML, ""))))
}

func attribute(n *html.Node, name string) string {
	for _, a := range n.Attr {
		if a.Key == name {
			return a.Val
		}
	}
	return ""
}

// find returns the elements with that tag, or that id.
func find(root *html.Node, name string) (found []*html.Node) {
	for n := range root.Descendants() {
		if n.Type == html.ElementNode && (n.Data == name || "#"+attribute(n, "id") == name) {
			found = append(found, n)
		}
	}
	return found
}

func textOf(root *html.Node) string {
	var text strings.Builder
	for n := range root.Descendants() {
		if n.Type == html.TextNode {
			text.WriteString(n.Data)
		}
	}
	return text.String()
}

func pageRecords(root *html.Node, section string, table int) []record {
	var rows [][]string
	for _, tr := range find(find(find(root, section)[0], "table")[table], "tr") {
		var row []string
		for cell := range tr.ChildNodes() {
			row = append(row, textOf(cell))
		}
		rows = append(rows, row)
	}
	return records(rows)
}

func wantText(t *testing.T, n *html.Node, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(textOf(n), phrase) {
			t.Errorf("<%s> lacks %q", n.Data, phrase)
		}
	}
}

func TestPageFigures(t *testing.T) {
	early := sample("b")
	early.Date = early.Date.AddDays(-1)
	page := openPage(t, edition(sample("a"), early))
	pageRecords(page, "#summary", 0)[1].want(t, record{"Index name": "Sample b", "Date": "2024-04-29", "Level": "128.7000", "Yield to worst %": "4.5001"})
	pageRecords(page, "#returns", 0)[1].want(t, record{"Series": "USD", "Month to date %": "-1.0000", "Paydown %": "0.0000"})
	pageRecords(page, "#hedges", 0)[0].want(t, record{"Hedge market value that currency": "12,036,000,000.00"})
	pageRecords(page, "#index-2", 0)[0].want(t, record{"Security": "OLD", "Reason": "min_years"})
	charts := find(find(page, "#summary")[0], "figure")
	if len(charts) != 3 {
		t.Fatalf("the summary has %d charts", len(charts))
	}
	if lines := find(charts[0], "path"); len(lines) != 2 || strings.Count(attribute(lines[1], "d"), "L") != 16 {
		t.Error("the level history is not two lines of 17 months")
	}
	wantText(t, charts[1], "Price -1.5000", "Currency +0.2500")
	wantText(t, charts[2], "6.4000 to 6.5000 years", "Drops -0.0500", "Extension +0.1000")
}

func TestPageIsSelfContainedAndTextStaysText(t *testing.T) {
	const markup = `</title></text><script>alert(1)</script><img src="x">`
	f := sample(markup)
	f.Constituents[3].Name = markup
	e := edition(f, sample("b"))
	e.Title = markup
	page := openPage(t, e)
	for n := range page.Descendants() {
		link := attribute(n, "href")
		if n.Type == html.ElementNode && slices.Contains([]string{"script", "img", "link"}, n.Data) ||
			attribute(n, "style")+attribute(n, "src") != "" || link != "" && len(find(page, link)) != 1 {
			t.Errorf("the page has <%s %v>", n.Data, n.Attr)
		}
	}
	wantText(t, find(page, "h1")[0], markup)
	pageRecords(page, "#index-1", 0)[0].want(t, record{"Name": markup})

	css := textOf(find(page, "style")[0])
	hash := sha256.Sum256([]byte(css))
	if policy := attribute(find(page, "meta")[2], "content"); !strings.Contains(policy, base64.StdEncoding.EncodeToString(hash[:])) {
		t.Errorf("the policy %q would block the style sheet", policy)
	}
	for _, colour := range document.Palette {
		if !strings.Contains(css, "#"+strings.ToLower(colour)) {
			t.Errorf("the style sheet lacks the workbook's colour %s", colour)
		}
	}
}

func TestPageMarksAForecast(t *testing.T) {
	e := edition(midMonth(sample("a")))
	e.Period, e.Status = "2024-04-15", reports.Forecast
	page := openPage(t, e)
	wantText(t, find(page, "header")[0], "15 April 2024", "Forecast, version 1")
	wantText(t, find(page, "figure")[2], "Forecast extension", "Extension +0.2000")
	pageRecords(page, "#duration", 0)[0].want(t, record{"Extension years": "0.1000"})
	pageRecords(page, "#duration", 1)[0].want(t, record{"Forecast extension years": "0.2000", "Forecast for": "2024-04-30"})
}

func TestPageSaysWhatItLeavesOut(t *testing.T) {
	e := edition(samples(260)...)
	page := openPage(t, e)
	wantText(t, find(page, "#summary")[0], "The first 8 of 260 indices")
	wantText(t, find(page, "#returns")[0], "the first 500 of 520 rows")
	wantText(t, find(page, "#profiles")[0], "The first 50 of 260 indices")
	if rows := readCSV(rendered(t, e, reports.CSV, "returns")); len(rows) != 520 {
		t.Errorf("the CSV file has %d rows", len(rows))
	}
}

func TestOnlyTheChosenReportsArePublished(t *testing.T) {
	e := edition(sample("a"))
	e.Reports = []reports.Report{reports.Returns}
	text := textOf(find(openPage(t, e), "main")[0])
	for _, hidden := range []string{"Bond NEW", "Extension", "Turnover", "4.5001"} {
		if strings.Contains(text, hidden) {
			t.Errorf("a page of returns has %q", hidden)
		}
	}
}
