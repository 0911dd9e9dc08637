package reports_test

import (
	"slices"
	"strings"
	"testing"

	"monthend/calc/index"
	"monthend/reports"
)

// otherTypes has an index for each table that only some indices have.
func otherTypes() []reports.IndexFigures {
	hedged := sample("hedged")
	hedged.Rolls = []index.Roll{{Series: "USD-hedged", Currency: "EUR", Amount: 1000, Forward: 1.1, Spot: 1.08, Profit: 20, Next: 1200}}
	blend := sample("blend")
	blend.Definition.Type, blend.Constituents, blend.Hedges, blend.Returns = index.Composite, nil, nil, blend.Returns[:1]
	blend.LookThrough = &index.LookThrough{Measure: index.Modified, Yield: 4, Duration: 6.1, ReturnsDuration: 6}
	blend.Parts = []index.Part{
		{Index: "a", Weight: 60, Next: 60, Returns: []index.Components{{Total: 2}}},
		{Index: "b", Weight: 40, Next: 40, Returns: []index.Components{{Total: -1}}},
	}
	return []reports.IndexFigures{withCurves(hedged), blend, basket(), deposits(), mirror()}
}

func TestTablesOfRollsAndParts(t *testing.T) {
	for name, want := range map[string]string{
		"rolls": "USD-hedged,EUR,1000.0000000000,1.1000000000,1.0800000000,20.0000000000,1200.0000000000,200.0000000000",
		"parts": "b,40.0000000000,-1.0000000000,-0.4000000000",
	} {
		var out strings.Builder
		if err := must(reports.Show(name, otherTypes())).WriteCSV(&out); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s lacks %s (%v):\n%s", name, want, err, &out)
		}
	}
	if rows := must(reports.Show("statistics", otherTypes())).Rows; len(rows) != 1 {
		t.Errorf("statistics has %d rows, and only one index holds bonds", len(rows))
	}
}

func TestAnExtraTableIsPublishedOnlyWithRows(t *testing.T) {
	for want, figures := range map[bool][]reports.IndexFigures{true: otherTypes(), false: {sample("a")}} {
		e := reports.Edition{ID: "m", Period: "2024-04", Version: 1, Status: reports.Final, Reports: reports.AllReports(), Indices: figures}
		files := must(reports.Render(e, reports.AllFormats()))
		if slices.ContainsFunc(files, func(f reports.File) bool { return f.Name == "m_2024-04_v1_parts.csv" }) != want {
			t.Errorf("a file of parts is wanted: %t", want)
		}
	}
}
