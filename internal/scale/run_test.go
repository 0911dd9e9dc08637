//go:build unix

package scale

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"slices"
	"strconv"
	"testing"

	"monthend/internal/dbtest"
)

// median returns the middle one of some costs, by wall time.
func median(costs []cost) cost {
	slices.SortFunc(costs, func(a, b cost) int { return int(a.wall - b.wall) })
	return costs[len(costs)/2]
}

func (c cost) report(b *testing.B, name string) {
	b.ReportMetric(0, "ns/op") // it would count the preparation
	b.ReportMetric(c.wall.Seconds(), name+"-s")
	b.ReportMetric(c.cpu.Seconds(), name+"-cpu-s")
	b.ReportMetric(c.megabytes, name+"-MB")
}

// firstRun times `run` on a newly loaded database, so that it calculates and stores both month-ends.
func (w *workspace) firstRun(times int) cost {
	costs := make([]cost, times)
	for i := range costs {
		w.load()
		costs[i] = w.run("run", "--month", lastMonth.String())
	}
	return median(costs)
}

// BenchmarkMonthEnd sets `run` beside a script of QuantLib and numpy, and checks that they agree on every index.
func BenchmarkMonthEnd(b *testing.B) {
	w := newWorkspace(b, largest)
	for b.Loop() {
		ours, theirs := w.firstRun(3), w.script(largest)
		ours.report(b, "run")
		b.ReportMetric(theirs.Bonds, "script-bonds-s")
		b.ReportMetric(theirs.Indices, "script-indices-s")
		b.ReportMetric((theirs.Bonds+theirs.Indices)/ours.wall.Seconds(), "times-faster")
		for figure, gap := range w.gapsFrom(theirs) {
			b.ReportMetric(gap, "largest-gap-in-"+figure)
		}
	}
}

// scripted is what testdata/script.py prints.
type scripted struct {
	Bonds, Indices float64 // seconds
	Figures        map[string]map[string]float64
}

func (w *workspace) script(m market) (s scripted) {
	const python = "/usr/bin/python3" // Debian's, which has its packages
	if exec.Command(python, "-c", "import QuantLib, numpy").Run() != nil {
		dbtest.Missing(w, "Debian's quantlib-python and python3-numpy")
	}
	command, messages := exec.Command(python, "testdata/script.py", w.dir, monthEnd(m.first()).String(), monthEnd(lastMonth).String()), new(bytes.Buffer)
	command.Stderr = messages
	output, err := command.Output()
	if err != nil {
		w.Fatalf("%v: %s", err, messages)
	}
	check(w, json.Unmarshal(output, &s))
	return s
}

// gapsFrom returns, for each figure, the largest difference in any index between the stored results and the script's.
func (w *workspace) gapsFrom(s scripted) map[string]float64 {
	gaps := map[string]float64{}
	compare := func(id, figure, text string) {
		ours, _ := strconv.ParseFloat(text, 64) // an empty index has empty means, and the script's are zero
		gaps[figure] = max(gaps[figure], math.Abs(ours-s.Figures[id][figure]))
	}
	for _, row := range w.table("returns") {
		compare(row["index"], row["series"], row["total"])
	}
	for _, row := range w.table("statistics") {
		for _, figure := range []string{"count", "yield", "duration", "convexity"} {
			compare(row["index"], figure, row[figure])
		}
	}
	const widest = 1e-4 // of a percent, a year or a year squared
	for figure, gap := range gaps {
		if !(gap < widest) {
			w.Errorf("%s differs from the script's by up to %g", figure, gap)
		}
	}
	return gaps
}

func (w *workspace) table(name string) (rows []map[string]string) {
	records, err := csv.NewReader(bytes.NewReader(w.run("show", name, "--month", lastMonth.String(), "--format", "csv").output)).ReadAll()
	check(w, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// BenchmarkTenTimesTheBonds has few indices, so that the bonds are most of the work.
func BenchmarkTenTimesTheBonds(b *testing.B) {
	few, many := newWorkspace(b, market{bonds: 30_000, indices: 400, months: 1}), newWorkspace(b, market{bonds: 300_000, indices: 400, months: 1})
	for b.Loop() {
		small, large := few.firstRun(3), many.firstRun(1)
		small.report(b, "few")
		large.report(b, "many")
		b.ReportMetric(large.wall.Seconds()/small.wall.Seconds(), "times-the-time")
		b.ReportMetric(large.megabytes/small.megabytes, "times-the-memory")
	}
}

// BenchmarkTenYearsOfHistory times one month's run after one month, and after 120. Each has a result for every index, and daily FX rates.
func BenchmarkTenYearsOfHistory(b *testing.B) {
	after := func(months int) *workspace {
		w := newWorkspace(b, market{bonds: 7_000, indices: 4_000, months: months + 1, dailyRates: true})
		w.load()
		w.run("publish", "--month", lastMonth.Add(-1).String(), "--publication", "levels")
		return w
	}
	for b.Loop() {
		var costs [2][]cost
		workspaces := [2]*workspace{after(1), after(120)}
		for round := range 15 { // in turn, so that the machine's drift falls on both
			for i, w := range workspaces {
				w.correct(lastMonth, 90+float64(round)) // so that there is a month to calculate again
				costs[i] = append(costs[i], w.run("run", "--month", lastMonth.String()))
			}
		}
		young, old := median(costs[0]), median(costs[1])
		young.report(b, "one-month")
		old.report(b, "ten-years")
		b.ReportMetric(old.wall.Seconds()/young.wall.Seconds(), "times-the-time")
	}
}

// BenchmarkDatabaseGrowth measures what one more day adds.
func BenchmarkDatabaseGrowth(b *testing.B) {
	w := newWorkspace(b, largest)
	for b.Loop() {
		w.firstRun(1)
		day, before := lastMonth.Add(1).First().AddDays(14), w.megabytes()
		w.run("load", w.writeDay(largest, day))
		loaded := w.megabytes()
		w.run("run", "--date", fmt.Sprint(day)).report(b, "day")
		b.ReportMetric(loaded-before, "inputs-MB")
		b.ReportMetric(w.megabytes()-loaded, "results-MB")
	}
}
