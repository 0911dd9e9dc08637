package reports_test

import (
	"archive/zip"
	"bytes"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/reports"
)

func openWorkbook(t *testing.T, e reports.Edition) *excelize.File {
	t.Helper()
	return must(excelize.OpenReader(bytes.NewReader(rendered(t, e, reports.XLSX, ""))))
}

// sheetRecords reads a table as Excel shows it. Headings are on row 4.
func sheetRecords(book *excelize.File, sheet string) []record {
	return records(must(book.GetRows(sheet))[3:])
}

func sheetText(book *excelize.File, sheet string) string {
	var lines []string
	for _, row := range must(book.GetRows(sheet)) {
		lines = append(lines, strings.Join(row, "|"))
	}
	return strings.Join(lines, "\n")
}

func TestWorkbookFigures(t *testing.T) {
	book := openWorkbook(t, edition(samples(2)...))
	want := []string{
		"Summary", "Charts", "Returns", "History", "Statistics", "Breakdown", "Duration", "Turnover", "Changes",
		"Turnover by month", "Turnover by year", "Hedges", "Constituents", "Notes", "Chart data",
	}
	if got := book.GetSheetList(); !slices.Equal(got, want) {
		t.Fatalf("sheets are %q", got)
	}
	sheetRecords(book, "Summary")[1].want(t, record{"Index": "i001", "Series": "USD", "Level": "128.7000", "Market value (millions)": "12,000.0"})
	sheetRecords(book, "Returns")[1].want(t, record{"Date": "2024-04-30", "Month to date (%)": "-1.0000", "Paydown (%)": "0.0000"})
	sheetRecords(book, "History")[1].want(t, record{"Date": "2024-03-31", "Series": "local", "Level": "115.0000"})
	sheetRecords(book, "Breakdown")[0].want(t, record{"Group": "Corporate", "Weight (%)": "100.0000", "Local return (%)": "-1.2500"})
	sheetRecords(book, "Duration")[0].want(t, record{"Extension (years)": "0.1000", "Drops (years)": "-0.0500", "Duration measure": "modified"})
	sheetRecords(book, "Turnover by month")[1].want(t, record{"Date": "2024-03-31", "Turnover (%)": "2.0000"})
	years := sheetRecords(book, "Turnover by year")
	years[0].want(t, record{"Year": "2024", "Months": "4", "Turnover (%)": "41.0000"})
	years[1].want(t, record{"Year": "2023", "Months": "12", "Turnover (%)": "24.0000", "Bonds added": "24"})
	sheetRecords(book, "Hedges")[0].want(t, record{"Hedge market value (that currency)": "12,036,000,000.00"})

	notes := sheetText(book, "Notes")
	for _, want := range []string{
		"Version|1", "2024-05-01 06:00:00 UTC", strings.Repeat("ab", 32), "prices.csv|7|2024-05-01|06:00:00|" + strings.Repeat("cd", 32),
		"00123|2024-04-30|2024-04-26|4|Bond 00123", "EURUSD|1M|2024-04-30|1.07250000|2024-04-30|yes|no",
	} {
		if got := strings.Count(notes, want); got != 1 {
			t.Errorf("the notes have %q %d times, want once", want, got)
		}
	}
}

func TestWorkbookCellsHaveRealTypes(t *testing.T) {
	f := sample("a")
	names := []string{"=1+1", "<b>_x0041_</b> & co", "bell\a", strings.Repeat("😀", 20000)}
	for i, name := range names {
		f.Constituents[i].Name = name
	}
	book := openWorkbook(t, edition(f))
	raw := must(book.GetRows("Constituents", excelize.Options{RawCellValue: true}))
	bonds := records(raw[3:])
	// Excel's day 45412 is 2024-04-30.
	bonds[0].want(t, record{"Security": "00123", "Date": "45412", "Local return (%)": "-1.25", "Name": "=1+1"})
	bonds[1].want(t, record{"Security": "1E5", "Name": names[1]})
	bonds[2].want(t, record{"Name": "bell␇"})
	if long := bonds[3]["Name"]; !strings.HasSuffix(long, "😀... [cut at Excel's limit: the whole text has 20000 characters]") {
		t.Errorf("a long name ends %q", long[len(long)-80:])
	}
	for heading, isText := range map[string]bool{"Security": true, "Name": true, "Date": false, "Local return (%)": false} {
		cell := must(excelize.CoordinatesToCellName(slices.Index(raw[3], heading)+1, 5))
		if got := must(book.GetCellType("Constituents", cell)) == excelize.CellTypeInlineString; got != isText || must(book.GetCellFormula("Constituents", cell)) != "" {
			t.Errorf("%s is text: %t", heading, got)
		}
	}
}

func TestWorkbookLayout(t *testing.T) {
	book := openWorkbook(t, edition(sample("a")))
	for _, sheet := range book.GetSheetList() {
		if layout := must(book.GetPageLayout(sheet)); *layout.PageOrder != "overThenDown" || !*must(book.GetSheetProps(sheet)).FitToPage {
			t.Errorf("%s is not fitted to the page", sheet)
		}
		if sheet == "Notes" || sheet == "Chart data" {
			continue
		}
		if panes := must(book.GetPanes(sheet)); !panes.Freeze || panes.YSplit != 4 || panes.XSplit < 2 {
			t.Errorf("%s has panes %+v", sheet, panes)
		}
		for _, name := range []string{"_xlnm._FilterDatabase", "_xlnm.Print_Titles"} {
			if !slices.ContainsFunc(book.GetDefinedName(), func(d excelize.DefinedName) bool { return d.Name == name && d.Scope == sheet }) {
				t.Errorf("%s has no %s", sheet, name)
			}
		}
		for _, row := range must(book.GetRows(sheet))[4:] {
			for i, text := range row {
				if width := must(book.GetColWidth(sheet, must(excelize.ColumnNumberToName(i+1)))); width < float64(len(text)+2) {
					t.Errorf("%s: %q is in a column %.1f wide", sheet, text, width)
				}
			}
		}
	}
}

func TestNativeChartsReferToTheirValues(t *testing.T) {
	content := rendered(t, edition(sample("a")), reports.XLSX, "")
	book, parts := must(excelize.OpenReader(bytes.NewReader(content))), must(zip.NewReader(bytes.NewReader(content), int64(len(content))))
	reference := regexp.MustCompile(`<val><numRef><f>[^!]+!\$(\w)\$(\d+):\$\w\$(\d+)<`)
	plotted := func(chart string) (series [][]string) {
		for _, match := range reference.FindAllStringSubmatch(string(must(io.ReadAll(must(parts.Open("xl/charts/"+chart))))), -1) {
			var values []string
			for row := must(strconv.Atoi(match[2])); row <= must(strconv.Atoi(match[3])); row++ {
				values = append(values, must(book.GetCellValue("Chart data", match[1]+strconv.Itoa(row), excelize.Options{RawCellValue: true})))
			}
			series = append(series, values)
		}
		return series
	}
	if levels := plotted("chart1.xml"); len(levels) != 2 || len(levels[1]) != 17 || levels[1][0] != "100" || levels[1][16] != "128.7" {
		t.Errorf("levels are %v", levels)
	}
	// The steps run 0, 0.03, -0.02, 0.02, 0.1, so the second and third cross zero.
	want := [][]string{
		{"0", "0", "0", "0.02", "0"},
		{"0.03", "", "0.02", "0.08", ""}, {"0", "", "-0.02", "0", ""},
		{"", "0.03", "", "", ""}, {"", "-0.02", "", "", ""},
		{"", "", "", "", "0.1"}, {"", "", "", "", "0"},
	}
	if got := plotted("chart3.xml"); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("the waterfall is %q", got)
	}
}

func TestEverySheetOfAForecastSaysSo(t *testing.T) {
	e := edition(midMonth(sample("a")))
	e.Period, e.Status = "2024-04-15", reports.Forecast
	book := openWorkbook(t, e)
	for _, sheet := range book.GetSheetList() {
		if line := must(book.GetCellValue(sheet, "A2")); !strings.Contains(line, "Forecast: the month has not ended") {
			t.Errorf("%s says %q", sheet, line)
		}
	}
	sheetRecords(book, "Summary")[0].want(t, record{"Extension (years)": "0.1000", "Forecast extension (years)": "0.2000"})
}
