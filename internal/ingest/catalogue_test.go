package ingest

import (
	"slices"
	"testing"

	"monthend/db"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

func TestEveryColumnOfTheCatalogueCanBeRead(t *testing.T) {
	samples := map[db.ColumnType]string{
		db.Date: "2024-02-29", db.Currency: "USD", db.Pair: "EURUSD", db.Tenor: "1M", db.Rating: "BBB-", db.DayCount: "30E/360", db.Calendar: "HK",
	}
	for _, kind := range db.Kinds() {
		for _, column := range kind.Columns {
			text, ok := samples[column.Type]
			if column.Type == db.Choice {
				text = column.Choices[0]
			} else if !ok {
				text = "2"
			}
			f := field{plan: &plan{}, layout: &layout{}, column: &column, possible: spell.AnyMark}
			if got, err := f.read(text, sheet.Text, 2); err != nil || got != text {
				t.Errorf("%s.%s: %q gave %q, %v", kind.Name, column.Name, text, got, err)
			}
		}
	}
}

func TestEveryKindIsRecognisedByItsFullHeader(t *testing.T) {
	for _, kind := range db.Kinds() {
		var headings []string
		for _, column := range kind.Columns {
			headings = append(headings, column.Name)
		}
		if got := recognise(parseHeadings(headings), nil); !slices.Equal(got, []*db.Kind{kind}) {
			t.Errorf("%s gave %v", kind.Name, kindNames(got))
		}
		if m := matchKind(kind, parseHeadings(headings), nil); len(m.places) != len(headings) || m.renamed || m.clash != nil {
			t.Errorf("%s matched as %+v", kind.Name, m)
		}
	}
}
