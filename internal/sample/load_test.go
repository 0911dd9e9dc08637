package sample

import (
	"path/filepath"
	"testing"
	"time"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
)

func TestWorkspacesLoadWithNoWarning(t *testing.T) {
	demo, starter := t.TempDir(), t.TempDir()
	must(WriteDemo(demo))
	must(WriteStarter(starter))
	for name, dir := range map[string]string{"demo": demo, "starter": starter} {
		outcome, err := ingest.Load(t.Context(), dbtest.Open(t, dbtest.SQLite(t)), ingest.Request{
			Paths: []string{filepath.Join(dir, "data")}, Stamp: db.Stamp{Actor: "test", At: db.NewTime(time.Unix(0, 0))},
		})
		if err != nil || outcome.Batch == 0 || len(outcome.Warnings) > 0 {
			t.Errorf("%s: batch %d, warnings %q, error %v", name, outcome.Batch, outcome.Warnings, err)
		}
	}
}
