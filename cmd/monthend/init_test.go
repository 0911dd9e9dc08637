package main

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"monthend/internal/sample"
)

// typed runs a command line in the current folder, and wants an exit code.
func typed(t *testing.T, code int, line string) (stderr string) {
	t.Helper()
	var out, problems strings.Builder
	if got := execute(t.Context(), strings.Fields(line), &out, &problems); got != code {
		t.Fatalf("monthend %s: exit code %d, want %d\n%s", line, got, code, &problems)
	}
	return problems.String()
}

func TestEachPresetDoesWhatItsFirstLinesSay(t *testing.T) {
	t.Setenv("MONTHEND_DB", "")
	for _, preset := range sample.Presets() {
		t.Run(preset.Name, func(t *testing.T) {
			t.Chdir(t.TempDir())
			typed(t, exitSuccess, "init --preset "+preset.Name)
			content, err := os.ReadFile("monthend.toml")
			if err != nil {
				t.Fatal(err)
			}
			steps := regexp.MustCompile(`(?m)^#   monthend (.+)$`).FindAllStringSubmatch(string(content), -1)
			if len(steps) < 3 {
				t.Fatalf("it has %d steps, too few to load, run and show", len(steps))
			}
			for _, step := range steps {
				if stderr := typed(t, exitSuccess, step[1]); strings.Contains(stderr, "warning") {
					t.Errorf("monthend %s: %s", step[1], stderr)
				}
			}
		})
	}
}

func TestAnUnknownPresetListsTheOthers(t *testing.T) {
	t.Chdir(t.TempDir())
	if stderr := typed(t, exitUsage, "init --preset bonds"); !strings.Contains(stderr, "us-aggregate") {
		t.Error(stderr)
	}
}
