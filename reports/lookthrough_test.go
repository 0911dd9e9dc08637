package reports_test

import (
	"bytes"
	"testing"

	"monthend/calc/index"
	"monthend/reports"
)

func TestTheSummaryLooksThroughAComposite(t *testing.T) {
	f := sample("mix")
	f.Definition.Type, f.Constituents, f.Statistics, f.Extension = index.Composite, nil, index.Statistics{}, index.Extension{}
	f.LookThrough = &index.LookThrough{Measure: index.MixedMeasures, Yield: 4, Duration: 6.5, ReturnsDuration: 6.25}
	sheetRecords(openWorkbook(t, edition(sample("a"), f)), "Summary")[1].want(t, record{
		"Yield to worst (%)": "4.0000", "Duration (years)": "6.5000", "Extension (years)": "0.2500", "Measure": "mixed", "Bonds": "",
	})
}

func TestAComparisonLooksThroughAComposite(t *testing.T) {
	var sides reports.Comparison
	for side, duration := range []float64{6, 6.5} {
		f := sample("mix")
		f.Definition.Type, f.Statistics, f.LookThrough = index.Composite, index.Statistics{}, &index.LookThrough{Duration: duration}
		sides[side] = []reports.IndexFigures{f}
	}
	var text bytes.Buffer
	if err := reports.ComparisonTable([]reports.Comparison{sides}).WriteCSV(&text); err != nil {
		t.Fatal(err)
	}
	readCSV(text.Bytes())[0].want(t, record{"duration": "6.0000000000", "duration_change": "0.5000000000"})
}
