package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

var smallLimits = Limits{RowKB: 1, Columns: 20}.orDefaults()

func records(t *testing.T, parser interface{ read(*Record) error }) []Record {
	var all []Record
	rows := Rows{parser: parser}
	for {
		record, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		kept := *record
		kept.Cells, kept.Types = slices.Clone(record.Cells), slices.Clone(record.Types)
		all = append(all, kept)
	}
}

func FuzzDelimitedAgreesWithTheStandardReader(f *testing.F) {
	for _, seed := range []string{"a,b\n1,2\n", "\"a,\"\"b\"\"\",c\r\n\r\n,\n\"x\ny\",z", "a, \"b\" ,=\"007\"\rc", "\"open\nand on", "\"a\"b,c\nd", "sep=,\na"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		got := records(t, newDelimited(strings.NewReader(text), ',', smallLimits))
		standard := csv.NewReader(strings.NewReader(strings.ReplaceAll(text, "\r\n", "\n")))
		standard.FieldsPerRecord = -1
		want, err := standard.ReadAll()
		isExtension := strings.ContainsAny(strings.ReplaceAll(text, "\r\n", ""), "\r=\uFEFF")
		if err != nil || isExtension || len(text) > 1000 || strings.Count(text, ",") >= 20 {
			return
		}
		for _, cells := range want {
			for i := range cells {
				cells[i] = trim(cells[i])
			}
		}
		want = slices.DeleteFunc(want, func(cells []string) bool { return strings.Join(cells, "") == "" })
		if !slices.EqualFunc(got, want, func(r Record, cells []string) bool { return r.Fault == nil && slices.Equal(r.Cells, cells) }) {
			t.Errorf("%q gave %v, want %q", text, got, want)
		}
	})
}

const sampleSheet = `<x:worksheet><x:sheetData><x:row r="3">` +
	`<c r="B3" t="s"><v>0</v></c><c t="inlineStr"><is><r><t>a_x000A_</t></r><r><t>b</t></r><rPh><t>guide</t></rPh></is></c>` +
	`<c><v>53.175253000000005</v></c><c s="1"><v>45322.75</v></c><c s="2"><v>4.4999999999999998E-2</v></c><c s="3"><v>37833100</v></c>` +
	`<c><f>A1*2</f></c><c t="e"><f>1/0</f><v>#DIV/0!</v></c><c r="XFD3" s="1"/></x:row></x:sheetData></x:worksheet>`

func sheetOf(t *testing.T, markup string, from1904 bool) []Record {
	book := &workbook{strings: []string{"007"}, from1904: from1904}
	for _, code := range []string{`General`, `[$-409]\ dd\-mmm\-yy;@`, `0.00%`, `000000000`} {
		book.formats = append(book.formats, parseFormat(code))
	}
	return records(t, newWorksheet(&meter{content: strings.NewReader(markup)}, book, smallLimits, findMerges(strings.NewReader(markup))))
}

func TestASheetsCellsKeepTheirMeaning(t *testing.T) {
	got := sheetOf(t, sampleSheet, false)
	cells := []string{"", "007", "a\nb", "53.175253", "2024-01-31", "4.5%", "037833100", Uncalculated, "#DIV/0!"}
	types := []Type{Text, Text, Text, Number, Date, Number, Text, Text, Text}
	if len(got) != 1 || got[0].Line != 3 || !slices.Equal(got[0].Cells, cells) || !slices.Equal(got[0].Types, types) {
		t.Errorf("got %+v", got)
	}
	if day := sheetOf(t, sampleSheet, true)[0].Cells[4]; day != "2028-02-01" { // 1,462 days later
		t.Errorf("from 1904, got %s", day)
	}
	if format := parseFormat(`#,##0.00" days %"`); format != (numberFormat{}) {
		t.Errorf("quoted words gave %+v", format)
	}
}

func TestASheetThatIsCutShortIsAFault(t *testing.T) {
	for length := range strings.Index(sampleSheet, "</x:sheetData>") {
		if got := sheetOf(t, sampleSheet[:length], false); len(got) == 0 || got[len(got)-1].Fault == nil {
			t.Fatalf("the first %d bytes gave %+v", length, got)
		}
	}
}

func FuzzASheetStaysWithinItsLimits(f *testing.F) {
	f.Add(sampleSheet)
	f.Add(`<sheetData><row><c r="C1"><v>1</v></c></row><row><c><v>2</v></c></row></sheetData><mergeCell ref="C1:D9"/><mergeCell ref="ZZ0:A2"/>`)
	f.Add(`<sheetData><row><c r="ZZZZZZZZZ1"><v>1</v></c></row><row r="-1"><c t="s"><v>9</v></c></row></sheetData>`)
	f.Fuzz(func(t *testing.T, markup string) {
		for _, r := range sheetOf(t, markup, false) {
			if len(r.Cells) > 20 || len(r.Cells) != len(r.Types) || r.Line < 1 {
				t.Errorf("got %+v", r)
			}
		}
	})
}

func FuzzAFileTakenForUTF8IsValid(f *testing.F) {
	for _, seed := range []string{"a,b", "caf\xe9", "\xef\xbb\xbfa\xff", "\xff\xfea\x00", "\xc4\xee\xf2\xe0", "é\n\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		s, err := surveyText(bytes.NewReader(content), smallLimits)
		if err != nil {
			return
		}
		encoding, _, err := (&Table{text: s}).Encoding(Encoding{})
		if text, _ := io.ReadAll(encoding.decode(bytes.NewReader(content))); err == nil && !bytes.Equal(bytes.ToValidUTF8(text, nil), text) {
			t.Errorf("%q as %s gave %q", content, encoding, text)
		}
	})
}
