//go:build unix

package scale

import (
	"bufio"
	"bytes"
	"database/sql"
	"fmt"
	"os/exec"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/internal/dbtest"
)

// largest is the size of the largest bond index provider.
var largest = market{bonds: 70_000, indices: 40_000, months: 1}

// workspace runs the built program on a generated market and a PostgreSQL schema of its own.
type workspace struct {
	testing.TB
	program, dir, database string
}

func newWorkspace(tb testing.TB, m market) *workspace {
	w := &workspace{TB: tb, program: filepath.Join(tb.TempDir(), "monthend"), dir: m.write(tb)}
	if output, err := exec.Command("go", "build", "-o", w.program, "monthend/cmd/monthend").CombinedOutput(); err != nil {
		tb.Fatalf("%v: %s", err, output)
	}
	return w
}

// load starts again with a database that has only the inputs.
func (w *workspace) load() {
	w.database = dbtest.Postgres(w)
	w.run("load", "data")
}

// cost is what a command took, as a process from start to exit.
type cost struct {
	wall, cpu time.Duration // the server's CPU time is not counted
	megabytes float64       // resident, at the peak
	output    []byte
}

func (w *workspace) command(args ...string) *exec.Cmd {
	command := exec.CommandContext(w.Context(), w.program, append(args, "--db", w.database)...)
	command.Dir = w.dir
	return command
}

func (w *workspace) run(args ...string) cost {
	w.Helper()
	command, messages := w.command(args...), new(bytes.Buffer)
	command.Stderr = messages
	start := time.Now()
	output, err := command.Output()
	if err != nil {
		w.Fatalf("monthend %v: %v: %s", args, err, messages)
	}
	state := command.ProcessState
	peak := float64(state.SysUsage().(*syscall.Rusage).Maxrss) / 1024
	if runtime.GOOS == "darwin" { // which counts bytes, not kilobytes
		peak /= 1024
	}
	return cost{time.Since(start), state.UserTime() + state.SystemTime(), peak, output}
}

// megabytes returns the size of the schema's tables, with their indexes.
func (w *workspace) megabytes() (size float64) {
	pool, err := sql.Open("postgres", w.database)
	check(w, err)
	defer func() { check(w, pool.Close()) }()
	check(w, pool.QueryRow(`SELECT SUM(pg_total_relation_size(oid)) / 1e6 FROM pg_class
		WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace`).Scan(&size))
	return size
}

// publish publishes every month that has a return, up to one.
func (w *workspace) publish(m market, last dates.Month) {
	for month := m.first().Add(1); month <= last; month++ {
		w.run("publish", "--month", month.String(), "--publication", "levels")
	}
}

// correct loads another month-end price for a bond that the broad index holds.
func (w *workspace) correct(month dates.Month, price float64) cost {
	b := largest.bond(1)
	for n := 2; b.code != "USD" || b.country != "US" || b.grade != "A2" || b.amount < 500e6 || b.maturity.Year() != lastMonth.Year()+6; n++ {
		b = largest.bond(n)
	}
	return w.run("load", "--reason", "a wrong price", writeFile(w, filepath.Join(w.TempDir(), "correction.csv"), func(out *bufio.Writer) {
		fmt.Fprintf(out, "id,date,price\n%s,%s,%g\n", b.id, monthEnd(month), price)
	}))
}

// writeDay makes a folder with one more day's prices and rates.
func (w *workspace) writeDay(m market, day dates.Date) string {
	dir := w.TempDir()
	m.writePrices(w, filepath.Join(dir, "prices.csv"), []dates.Date{day})
	writeRates(w, filepath.Join(dir, "fx.csv"), []dates.Date{day})
	return dir
}
