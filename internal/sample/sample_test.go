package sample

import (
	"cmp"
	"encoding/csv"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/internal/config"
)

func must[T any](result T, err error) T {
	if err != nil {
		panic(err)
	}
	return result
}

// rows returns a table's rows by column name.
func rows(m *Market, kind string) []map[string]string {
	table := m.Tables[slices.IndexFunc(m.Tables, func(t *Table) bool { return t.Kind == kind })]
	var all []map[string]string
	for _, cells := range table.Rows {
		row := map[string]string{}
		for i, name := range table.Header {
			row[name] = cells[i]
		}
		all = append(all, row)
	}
	return all
}

func specs() []Spec {
	first := dates.NewMonth(2019, time.March)
	all := []Spec{demoMarket}
	for n := range 8 {
		all = append(all, Spec{Seed: uint64(n), Bonds: n * 9, First: first.Add(n * 7), Last: first.Add(n*7 + n*n/2)})
	}
	return all
}

func TestASeedFixesTheMarket(t *testing.T) {
	spec := specs()[3]
	first := must(Generate(spec))
	if !reflect.DeepEqual(first, must(Generate(spec))) {
		t.Error("one seed gave two markets")
	}
	spec.Seed++
	if reflect.DeepEqual(first, must(Generate(spec))) {
		t.Error("two seeds gave one market")
	}
}

func TestNoKeyIsRepeated(t *testing.T) {
	keyColumns := map[string]int{"securities": 1, "amounts": 2, "ratings": 2, "calls": 2, "events": 3, "prices": 2, "fx": 3, "rates": 3}
	for _, spec := range specs() {
		for _, table := range must(Generate(spec)).Tables {
			seen := map[string]bool{}
			for _, row := range table.Rows {
				key := strings.Join(row[:cmp.Or(keyColumns[strings.TrimPrefix(table.Kind, "other-")], 2)], " ")
				if seen[key] {
					t.Errorf("%+v: %s has %s twice", spec, table.Kind, key)
				}
				seen[key] = true
			}
		}
	}
}

func TestOutstandingBondsHavePlausiblePricesAtEachMonthEnd(t *testing.T) {
	calendars := dates.NewCalendars(nil)
	for _, spec := range specs() {
		market := must(Generate(spec))
		prices, calledOn := map[string]float64{}, map[string]string{}
		for _, row := range rows(market, "prices") {
			prices[row["id"]+row["date"]] = must(strconv.ParseFloat(row["price"], 64))
		}
		for _, row := range rows(market, "events") {
			if row["type"] == "call" {
				calledOn[row["id"]] = row["date"]
			}
		}
		for _, s := range rows(market, "securities") {
			calendar := must(calendars.Get(fx.Currency(s["currency"]).Calendar()))
			for month := spec.First.Add(-1); month <= spec.Last; month++ {
				day, settle := must(calendar.MonthEnd(month)).String(), month.Add(1).First().String()
				if call := calledOn[s["id"]]; day < s["dated_date"] || settle >= s["maturity"] || call != "" && settle >= call {
					continue
				}
				if price := prices[s["id"]+day]; price < 20 || price > 150 {
					t.Errorf("%+v: %s is at %v on %s", spec, s["name"], price, day)
				}
			}
		}
	}
}

func TestTheLastMonthHasEveryKindOfEvent(t *testing.T) {
	for _, spec := range specs() {
		market, seen := must(Generate(spec)), map[string]bool{}
		inLast := func(date string) bool { return strings.HasPrefix(date, spec.Last.String()) }
		for _, row := range rows(market, "events") {
			seen[row["type"]] = seen[row["type"]] || inLast(row["date"])
		}
		for _, row := range rows(market, "securities") {
			seen["issue"] = seen["issue"] || inLast(row["dated_date"])
			seen["maturity"] = seen["maturity"] || inLast(row["maturity"])
			seen["unsettled"] = seen["unsettled"] || row["dated_date"] > spec.Last.Add(1).First().String()
		}
		previous := map[string]string{}
		for _, row := range rows(market, "ratings") {
			if inLast(row["date"]) {
				seen[previous[row["id"]]+" to "+row["moodys"]] = true
			}
			previous[row["id"]] = row["moodys"]
		}
		for _, want := range []string{"call", "paydown", "default", "issue", "maturity", "unsettled", "Baa3 to Ba1", "Ba1 to Baa3"} {
			if !seen[want] {
				t.Errorf("%+v: no %s", spec, want)
			}
		}
	}
}

func TestWriteDemo(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	demo := must(WriteDemo(dir))
	cfg := must(config.Load(demo.Config))
	for _, def := range cfg.Indices {
		if !slices.ContainsFunc(cfg.Publications, func(p config.Publication) bool { return slices.Contains(p.Indices, def.ID) }) {
			t.Errorf("%s is in no publication", def.ID)
		}
		if def.Inception < demoMarket.Inception() {
			t.Errorf("%s starts on %s, and the market on %s", def.ID, def.Inception, demoMarket.Inception())
		}
	}
	if _, err := WriteDemo(dir); err != nil {
		t.Errorf("a second time: %v", err)
	}
	if err := os.WriteFile(demo.Config, []byte("mine"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := WriteDemo(dir); !errors.Is(err, fs.ErrExist) || !strings.Contains(err.Error(), "--dir") || string(must(os.ReadFile(demo.Config))) != "mine" {
		t.Errorf("over an edited file: %v", err)
	}
}

func TestWriteCSVKeepsEveryRow(t *testing.T) {
	market, dir := must(Generate(specs()[2])), t.TempDir()
	if err := market.WriteCSV(dir); err != nil {
		t.Fatal(err)
	}
	for _, table := range market.Tables {
		content := must(os.ReadFile(filepath.Join(dir, table.Kind+".csv")))
		got := must(csv.NewReader(strings.NewReader(string(content))).ReadAll())
		if !reflect.DeepEqual(got, append([][]string{table.Header}, table.Rows...)) {
			t.Errorf("%s.csv differs from its table", table.Kind)
		}
	}
}

func TestWriteStarterOverwritesNothing(t *testing.T) {
	dir := t.TempDir()
	written := must(WriteStarter(dir))
	if c := must(config.Load(written[0])); len(c.Indices) == 0 {
		t.Error("the starter has no index")
	}
	last := len(written) - 1
	for _, path := range written[:last] {
		if err := os.Remove(path); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := WriteStarter(dir); !errors.Is(err, fs.ErrExist) || !strings.Contains(err.Error(), written[last]) {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(written[0]); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("wrote %s despite refusing", written[0])
	}
}

func BenchmarkDemoMarket(b *testing.B) {
	for b.Loop() {
		must(Generate(demoMarket))
	}
}
