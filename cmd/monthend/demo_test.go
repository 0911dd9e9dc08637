package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheDemoPublishesAndCanBeRunAgain(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("MONTHEND_DB", filepath.Join(dir, "real.db"))
	for range 2 {
		var stdout, stderr bytes.Buffer
		if code := execute(t.Context(), []string{"demo", "--no-serve", "--dir", dir}, &stdout, &stderr); code != exitSuccess {
			t.Fatalf("exit %d: %s", code, &stderr)
		}
		if lines := strings.Count(stdout.String(), "\n"); lines > 30 || !strings.Contains(stdout.String(), "Level") {
			t.Errorf("want a summary that fits one screen, got:\n%s", &stdout)
		}
		for _, name := range []string{"monthly_2025-12_v1.xlsx", "monthly_2025-12_v1.html", "specialist_2025-12_v1.xlsx"} {
			path := filepath.Join(dir, "out", name)
			if _, err := os.Stat(path); err != nil || !strings.Contains(stdout.String(), path) {
				t.Errorf("%s is not written or not named: %v", name, err)
			}
		}
	}
	if _, err := os.Stat(os.Getenv("MONTHEND_DB")); err == nil {
		t.Error("the demo wrote to the database of MONTHEND_DB")
	}
}
