package workbook

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

func TestLongTablesContinueOnAnotherSheet(t *testing.T) {
	const rowLimit = 14
	table := &document.Table{Title: "Long", Columns: []document.Column{{Name: "n", Heading: "N", Kind: document.CountKind}}}
	var want []string
	for n := range 21 {
		table.Rows, want = append(table.Rows, []document.Cell{document.Count(n)}), append(want, strconv.Itoa(n))
	}
	sheets := []document.Sheet{{Name: "Long", Table: table}}
	var out bytes.Buffer
	if err := write(&out, &document.Document{Summary: document.Section{Sheets: sheets}, Notes: document.Section{Title: "Notes", Sheets: sheets}}, rowLimit); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	if names := book.GetSheetList(); !slices.Equal(names, []string{"Long", "Long (2)", "Long (3)", "Notes", "Notes (2)", "Notes (3)"}) {
		t.Errorf("sheets are %q", names)
	}
	got := map[string][]string{}
	for _, name := range book.GetSheetList() {
		columns, err := book.GetCols(name)
		if err != nil || len(columns[0]) > rowLimit {
			t.Fatalf("%s has %d rows (%v)", name, len(columns[0]), err)
		}
		stem := strings.Fields(name)[0]
		got[stem] = append(got[stem], slices.DeleteFunc(columns[0][slices.Index(columns[0], "N")+1:], func(s string) bool { return s == "" })...)
	}
	if !slices.Equal(got["Long"], want) || !slices.Equal(got["Notes"], want) {
		t.Errorf("the rows are %v", got)
	}
}

func TestRowsKeepTheirOrderAndMarksAcrossBatches(t *testing.T) {
	const rows, marked = 3*rowsAtOnce + 1, 2 * rowsAtOnce
	table := &document.Table{Title: "Long", Columns: []document.Column{{Name: "n", Heading: "N", Kind: document.CountKind}}}
	for n := range rows {
		table.Rows = append(table.Rows, []document.Cell{document.Count(n)})
	}
	table.Rows[marked][0] = table.Rows[marked][0].Marked()
	var out bytes.Buffer
	sheets := []document.Sheet{{Name: "Long", Table: table}}
	if err := Write(&out, &document.Document{Summary: document.Section{Sheets: sheets}, Notes: document.Section{Title: "Notes", Sheets: sheets}}); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&out)
	if err != nil {
		t.Fatal(err)
	}
	const firstRow = mastheadRows + 2
	plain, _ := book.GetCellStyle("Long", "A"+strconv.Itoa(firstRow))
	for n := range rows {
		cell := "A" + strconv.Itoa(firstRow+n)
		value, _ := book.GetCellValue("Long", cell, excelize.Options{RawCellValue: true})
		look, _ := book.GetCellStyle("Long", cell)
		if value != strconv.Itoa(n) || (look != plain) != (n == marked) {
			t.Fatalf("%s holds %q in style %d, where a plain cell has %d", cell, value, look, plain)
		}
	}
}
