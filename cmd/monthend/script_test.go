package main

import (
	"os"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"monthend/internal/dbtest"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"monthend": main}) }

// TestScripts runs each file of testdata/script as a user would type it, on both databases.
func TestScripts(t *testing.T) {
	for name, database := range map[string]func(testing.TB) string{"sqlite": dbtest.SQLite, "postgres": dbtest.Postgres} {
		t.Run(name, func(t *testing.T) {
			database(t) // skips the lot if there is no server
			testscript.Run(t, testscript.Params{
				Dir: "testdata/script",
				Setup: func(env *testscript.Env) error {
					env.Setenv("MONTHEND_DB", database(t))
					env.Setenv("HOME", os.Getenv("HOME"))
					return nil
				},
				Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
			})
		})
	}
}

// exits runs monthend with the other arguments, and wants the exit code in the first.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, ok := ts.Exec("monthend", args[1:]...).(interface{ ExitCode() int }); ok {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit code %d, want %s", got, args[0])
	}
}
