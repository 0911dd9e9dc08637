package reports_test

import (
	"bytes"
	"encoding/json"
	"math"
	"strings"
	"testing"

	"monthend/calc/index"
	"monthend/reports"
	"monthend/reports/document"
)

func TestTablesStartWithTheirPromisedColumns(t *testing.T) {
	for name, want := range map[string]string{
		"returns":      "series,level,total,price,coupon,paydown,currency,daily,",
		"statistics":   "count,market_value,yield,duration,convexity,coupon,price,rating_score,",
		"duration":     "returns_duration,projected_duration,extension,cash,drops,amounts,additions,",
		"turnover":     "drops,additions,turnover,",
		"hedges":       "currency,market_value,hedge_market_value,",
		"constituents": "id,flag,rating,price,accrued,yield,duration,returns_weight,projected_weight,local_return,",
	} {
		var out bytes.Buffer
		if err := must(reports.Show(name, nil)).WriteCSV(&out); err != nil || !strings.HasPrefix(out.String(), "index,date,"+want) {
			t.Errorf("%s starts %q (%v)", name, out.String(), err)
		}
	}
}

func TestNamesAndKeysAreUnique(t *testing.T) {
	for _, name := range reports.TableNames() {
		table := must(reports.Show(name, append(otherTypes(), midMonth(sample("a")), midMonth(sample("b")))))
		for i, column := range table.Columns {
			if table.Position(column.Name) != i {
				t.Errorf("%s has two columns called %s", name, column.Name)
			}
		}
		seen := map[string]bool{}
		for _, row := range table.Rows {
			seen[table.Key(row)] = true
		}
		if len(seen) != len(table.Rows) || len(seen) == 0 {
			t.Errorf("%s has %d keys for %d rows", name, len(seen), len(table.Rows))
		}
	}
}

func TestNeedsConstituentsIsTrueOfTheTablesThatReadThem(t *testing.T) {
	whole := withCurves(sample("a"))
	bare := whole
	bare.Constituents = nil
	for _, name := range reports.TableNames() {
		if reads := len(shown(name, bare)) != len(shown(name, whole)); reads != reports.NeedsConstituents(name) {
			t.Errorf("%s reads constituents: %t", name, reads)
		}
	}
}

func TestPeriodFigures(t *testing.T) {
	// 113.5625 now, against 112 in December; four months of turnover are 2 + 2 + 2 + 35.
	shown("returns", sample("a"))[0].want(t, record{
		"index": "a", "date": "2024-04-30", "series": "local", "level": "113.5625000000", "paydown": "0.0000000000",
		"year_to_date": "1.3950892857", "daily": "", "three_year": "",
	})
	shown("turnover", sample("a"))[0].want(t, record{"year_to_date": "41.0000000000", "twelve_month": "57.0000000000", "drop_count": "1", "forecast_turnover": ""})
	shown("statistics", sample("a"))[0].want(t, record{"count": "3", "rating": "A1"})
}

func TestFiguresThatDoNotExistAreEmpty(t *testing.T) {
	first := reports.IndexFigures{Record: index.Record{Result: *sample("a").History[0]}}
	first.Constituents = []index.Constituent{holding("NEW", index.Joining, 0, 1e9)}
	shown("returns", first)[0].want(t, record{"level": "100.0000000000", "total": "", "price": "", "inception_total": ""})
	shown("statistics", first)[0].want(t, record{"count": "0", "market_value": "0.0000000000", "yield": "", "rating": ""})
	shown("duration", first)[0].want(t, record{"returns_duration": "", "projected_duration": "", "extension": ""})
	shown("turnover", first)[0].want(t, record{"drops": "", "turnover": ""})
	if changes := shown("changes", first); len(changes) != 0 {
		t.Errorf("inception has changes: %v", changes)
	}
	bonds := shown("constituents", sample("a"))
	bonds[2].want(t, record{"flag": "FORWARD", "returns_weight": "", "local_return": ""})
	bonds[3].want(t, record{"flag": "BACKWARDS", "projected_weight": "", "local_return": "-1.2500000000"})
	if _, err := reports.Render(edition(first), reports.AllFormats()); err != nil {
		t.Error(err)
	}
}

func TestChangesExplainTurnover(t *testing.T) {
	changes := shown("changes", sample("a"))
	if len(changes) != 3 {
		t.Fatalf("got %d changes, want 3", len(changes))
	}
	changes[0].want(t, record{"id": "OLD", "change": "drop", "reason": "min_years", "turnover": "10.0000000000"})
	changes[1].want(t, record{"id": "NEW", "change": "addition", "reason": "new issue", "turnover": "25.0000000000"})
	changes[2].want(t, record{"id": "1E5", "change": "amount", "reason": "amount increased", "turnover": "", "amount_change": "500000000.0000000000"})
}

func TestForecastsHaveColumnsOfTheirOwn(t *testing.T) {
	f := midMonth(sample("a"))
	shown("duration", f)[0].want(t, record{"extension": "0.1000000000", "forecast_extension": "0.2000000000", "forecast_date": "2024-04-30"})
	shown("turnover", f)[0].want(t, record{"turnover": "35.0000000000", "forecast_turnover": "45.0000000000"})
}

func TestACurrencyOnlyInTheForecastIsNotOneOfTodays(t *testing.T) {
	f := midMonth(sample("a"))
	f.Forecast.Hedges = append(f.Forecast.Hedges, index.Hedge{Currency: "ZAR", MarketValue: 1e9, HedgeValue: 1.01e9})
	today := shown("hedges", f)
	if len(today) != 1 {
		t.Fatalf("today's hedges are %v", today)
	}
	today[0].want(t, record{"currency": "USD", "hedge_ratio": "1.0030000000"})
	shown("forecast_hedges", f)[1].want(t, record{"currency": "ZAR", "forecast_hedge_market_value": "1010000000.0000000000"})
	readCSV(rendered(t, edition(f), reports.CSV, "forecast_hedges"))[1].want(t, record{"currency": "ZAR", "forecast_date": "2024-04-30"})
	sheetRecords(openWorkbook(t, edition(f)), "Forecast hedges")[1].want(t, record{"Forecast market value (that currency)": "1,000,000,000.00"})
	pageRecords(openPage(t, edition(f)), "#hedges", 1)[1].want(t, record{"Forecast hedge market value that currency": "1,010,000,000.00"})
}

func TestJSONHasTypesAndExactText(t *testing.T) {
	f := sample("a")
	f.Constituents[2].Name = "=1+1\n"
	var out bytes.Buffer
	var rows []map[string]any
	if err := json.Unmarshal(must(&out, must(reports.Show("constituents", []reports.IndexFigures{f})).WriteJSON(&out)).Bytes(), &rows); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]any{"name": "=1+1\n", "price": 98.5, "returns_weight": nil, "stale": false, "maturity": "2031-06-30"} {
		if got, ok := rows[2][name]; !ok || got != want {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestTextFitsATerminal(t *testing.T) {
	for _, name := range reports.TableNames() {
		var out strings.Builder
		if err := must(reports.Show(name, []reports.IndexFigures{midMonth(sample("broad"))})).WriteText(&out); err != nil {
			t.Fatal(err)
		}
		for line := range strings.SplitSeq(out.String(), "\n") {
			if document.Width(line) > 110 {
				t.Errorf("%s is too wide:\n%s", name, out.String())
				break
			}
		}
	}
}

func TestShowNamesWhatIsWrong(t *testing.T) {
	if _, err := reports.Show("return", nil); err == nil || !strings.Contains(err.Error(), "returns, statistics") {
		t.Errorf("an unknown table gives %v", err)
	}
	f := sample("a")
	f.Constituents[1].Yield = math.Inf(1)
	if _, err := reports.Show("constituents", []reports.IndexFigures{f}); err == nil || !strings.Contains(err.Error(), `"1E5"]: yield is +Inf`) {
		t.Errorf("an infinite yield gives %v", err)
	}
}
