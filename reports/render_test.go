package reports_test

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"monthend/reports"
)

func fileNames(e reports.Edition) (names []string) {
	for _, file := range must(reports.Render(e, reports.AllFormats())) {
		names = append(names, file.Name)
	}
	return names
}

func TestFileNames(t *testing.T) {
	e := edition(sample("a"))
	want := []string{"monthly_2024-04_v1.xlsx", "monthly_2024-04_v1.html"}
	for _, table := range strings.Fields("returns statistics breakdown duration turnover changes hedges constituents") {
		want = append(want, "monthly_2024-04_v1_"+table+".csv")
	}
	if got := fileNames(e); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	e.Status, e.Version, e.Reports = reports.Flash, 2, []reports.Report{reports.Hedges}
	want = []string{"monthly_2024-04_flash_v2.xlsx", "monthly_2024-04_flash_v2.html", "monthly_2024-04_flash_v2_hedges.csv"}
	if got := fileNames(e); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestAnEditionAlwaysGivesTheSameBytes(t *testing.T) {
	first := must(reports.Render(edition(samples(2)...), reports.AllFormats()))
	for range 3 {
		for i, file := range must(reports.Render(edition(samples(2)...), reports.AllFormats())) {
			if !reflect.DeepEqual(file, first[i]) {
				t.Errorf("%s differs", file.Name)
			}
		}
	}
}

func TestPublishedCSVRoundsAndKeepsTextInert(t *testing.T) {
	f := sample("a")
	f.Constituents[0].Name, f.Constituents[1].Name, f.Constituents[1].Issuer = "=SUM(A1)", " -2+3", "a,\"b\"\r\n"
	e := edition(f)
	readCSV(rendered(t, e, reports.CSV, "returns"))[1].want(t, record{"total": "-1.0000", "paydown": "0.0000", "currency": "0.2500"})
	readCSV(rendered(t, e, reports.CSV, "statistics"))[0].want(t, record{"yield": "4.5001", "market_value": "12000000000"})
	bonds := readCSV(rendered(t, e, reports.CSV, "constituents"))
	bonds[0].want(t, record{"id": "00123", "name": "'=SUM(A1)", "local_return": "-1.2500", "stale": "true"})
	bonds[1].want(t, record{"name": "' -2+3", "issuer": "a,\"b\"␍␊"})
}

func TestRenderRefusesABadEdition(t *testing.T) {
	for want, spoil := range map[string]func(*reports.Edition){
		"file name":          func(e *reports.Edition) { e.ID = "../up" },
		"period":             func(e *reports.Edition) { e.Period = "April" },
		"version":            func(e *reports.Edition) { e.Version = 0 },
		"not a status":       func(e *reports.Edition) { e.Status = "" },
		"not a report":       func(e *reports.Edition) { e.Reports = []reports.Report{"risk"} },
		"no indices":         func(e *reports.Edition) { e.Indices = nil },
		"cash is NaN":        func(e *reports.Edition) { e.Indices[0].Extension.Cash = math.NaN() },
		"level is NaN":       func(e *reports.Edition) { e.Indices[0].History[2].Returns[0].Level = math.NaN() },
		"duration is NaN":    func(e *reports.Edition) { e.Indices[0].Extension.ReturnsDuration = math.NaN() },
		"rate is -Inf":       func(e *reports.Edition) { e.Indices[0].Rates[0].Rate = math.Inf(-1) },
		"yield is NaN, not ": func(e *reports.Edition) { e.Indices[0].Statistics.Yield = math.NaN() },
	} {
		e := edition(sample("a"))
		spoil(&e)
		if files, err := reports.Render(e, reports.AllFormats()); err == nil || files != nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error about %q, got %v", want, err)
		}
	}
}
