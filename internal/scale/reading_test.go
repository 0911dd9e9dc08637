//go:build unix

package scale

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func (w *workspace) medianOf(times int, args ...string) cost {
	costs := make([]cost, times)
	for i := range costs {
		costs[i] = w.run(args...)
	}
	return median(costs)
}

// BenchmarkPublishedYear has twelve published months of every index. It reads one index, and then corrects a price
// of the first month and asks for the impact.
func BenchmarkPublishedYear(b *testing.B) {
	year := largest
	year.months = 12
	w := newWorkspace(b, year)
	for b.Loop() {
		w.load()
		w.publish(year, lastMonth.Add(-1))
		w.run("publish", "--month", lastMonth.String(), "--publication", "levels").report(b, "publish")
		w.medianOf(9, "show", "returns", "--month", lastMonth.String(), "--index", "sub-20000").report(b, "show")
		w.medianOf(9, "show", "constituents", "--month", lastMonth.String(), "--index", "sub-20000").report(b, "constituents")
		first := year.first().Add(1)
		w.correct(first, 80).report(b, "load")
		proposed := w.medianOf(3, "restate", "propose", "--month", first.String(), "--reason", "a wrong price")
		proposed.report(b, "propose")
		b.Logf("%s", proposed.output[:bytes.Index(proposed.output, []byte("\n\n"))])
	}
}

// BenchmarkWorkbook sets `publish` of the broad index's constituents beside excelize's stream writer, which is
// given the same cells from memory and no formats.
func BenchmarkWorkbook(b *testing.B) {
	w := newWorkspace(b, market{bonds: 81_700, months: 1}) // of which 70,000 are eligible
	for b.Loop() {
		w.firstRun(1)
		ours := w.run("publish", "--month", lastMonth.String(), "--publication", "members", "--out", "out")
		ours.report(b, "publish")
		rows := readSheet(b, filepath.Join(w.dir, "out", "members_"+lastMonth.String()+"_v1.xlsx"), "Constituents")
		start := time.Now()
		writeBare(b, rows)
		bare := time.Since(start)
		b.ReportMetric(float64(len(rows)), "rows")
		b.ReportMetric(bare.Seconds(), "bare-s")
		b.ReportMetric(ours.wall.Seconds()/bare.Seconds(), "times-the-time")
	}
}

func readSheet(tb testing.TB, path, sheet string) (rows [][]any) {
	content, err := os.ReadFile(path)
	check(tb, err)
	book, err := excelize.OpenReader(bytes.NewReader(content))
	check(tb, err)
	texts, err := book.GetRows(sheet, excelize.Options{RawCellValue: true})
	check(tb, err)
	for _, cells := range texts {
		row := make([]any, len(cells))
		for i, text := range cells {
			if number, err := strconv.ParseFloat(text, 64); err == nil {
				row[i] = number
			} else if text != "" {
				row[i] = text
			}
		}
		rows = append(rows, row)
	}
	check(tb, book.Close())
	return rows
}

func writeBare(tb testing.TB, rows [][]any) {
	book := excelize.NewFile()
	stream, err := book.NewStreamWriter("Sheet1")
	check(tb, err)
	for i, row := range rows {
		check(tb, stream.SetRow("A"+strconv.Itoa(i+1), row))
	}
	check(tb, stream.Flush())
	check(tb, book.Write(io.Discard))
	check(tb, book.Close())
}
