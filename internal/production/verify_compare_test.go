package production

import (
	"math"
	"strings"
	"testing"

	"monthend/reports"
	"monthend/reports/document"
)

func TestComparisonWalksEveryKindOfField(t *testing.T) {
	type part struct {
		ID          string
		MarketValue float64
	}
	type figures struct {
		ISMAYield float64
		Parts     []part
		Weights   map[string]float64
		Forecast  *part
	}
	for _, c := range []struct {
		was, now     figures
		otherProgram bool
		want         string
	}{
		{was: figures{ISMAYield: 1e12}, now: figures{ISMAYield: 1e12 + 100, Parts: []part{}}},
		{was: figures{ISMAYield: 1e-17}, now: figures{ISMAYield: -1e-17}},
		{was: figures{ISMAYield: 4}, now: figures{ISMAYield: 4.0000001}, want: "isma yield is recorded as 4, and recalculates as 4.0000001"},
		{was: figures{ISMAYield: 4}, now: figures{ISMAYield: math.NaN()}, want: "recalculates as NaN"},
		{was: figures{ISMAYield: 4}, now: figures{ISMAYield: math.Inf(1)}, want: "recalculates as +Inf"},
		{was: figures{Parts: []part{{"a", 1}}}, now: figures{Parts: []part{{"a", 2}}}, want: "parts (a) market value is recorded as 1"},
		{was: figures{Parts: []part{{"a", 1}}}, want: "parts is recorded as a list of 1"},
		{now: figures{Weights: map[string]float64{"EUR": 3}}, want: "weights (EUR) is recorded as absent"},
		{was: figures{Forecast: &part{}}, want: "forecast is recorded as present, and recalculates as absent"},
		// A field that an earlier release never filled is new; one that it filled elsewhere is not.
		{otherProgram: true, was: figures{Parts: []part{{"a", 0}, {"b", 0}}}, now: figures{Parts: []part{{"a", 1}, {"b", 2}}}},
		{otherProgram: true, was: figures{Parts: []part{{"a", 0}, {"b", 2}}}, now: figures{Parts: []part{{"a", 1}, {"b", 2}}}, want: "parts (a)"},
		{otherProgram: true, was: figures{ISMAYield: 4}, want: "isma yield"},
	} {
		comparison := newComparison(c.otherProgram)
		compare(comparison, "index x", &c.was, &c.now)
		if got := strings.Join(comparison.first(), ""); !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%+v: got %q", c, got)
		}
	}
}

func TestCompareCSVAllowsAnotherReleasesLayout(t *testing.T) {
	table := &reports.Table{
		Columns: []document.Column{
			{Name: "id", Kind: document.TextKind, Key: true},
			{Name: "level", Kind: document.NumberKind, Places: 2}, {Name: "why", Kind: document.TextKind},
		},
		Rows: [][]document.Cell{{document.Text("=a"), document.Number(1.005), document.Text("called")}, {document.Text("b"), {}, {}}},
	}
	for _, c := range []struct {
		file        string
		same, other bool // whether it passes as this program's, and as another's
	}{
		{"id,level,why\n'=a,1.01,called\nb,,\n", true, true},
		{"id,level,why\n'=a,1.00,called\nb,,\n", true, true}, // on the edge of rounding
		{"level,id\n,b\n1.0050,'=a\n", false, true},
		{"id,level,why\n'=a,1.01,redeemed\nb,,\n", false, true},
		{"id,level,why\n'=a,1.01,called\n", false, true},
		{"id,level,why\n'=a,1.02,called\nb,,\n", false, false},
		{"id,level,why\n'=a,NaN,called\nb,,\n", false, false},
		{"id,level,why\n'=a,,called\nb,,\n", false, false},
		{"id,level,why\n'=a,1.01,called\nb,0.00,\n", false, false},
		{"id,level,why\nb,,\nb,,\n", false, false},
		{"other\n1\n", false, false},
	} {
		for sameProgram, want := range map[bool]bool{true: c.same, false: c.other} {
			if _, err := CompareCSV(strings.NewReader(c.file), table, sameProgram); (err == nil) != want {
				t.Errorf("%q, by the same program %t: %v", c.file, sameProgram, err)
			}
		}
	}
}
