package config_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"monthend/internal/config"
)

func TestLoadForGivesTheDefinitionsOfTheWholeFile(t *testing.T) {
	var text strings.Builder
	text.WriteString(`database = "elsewhere.db"
[[index]]
id = "mix"
type = "composite"
currency = "USD"
inception = 2024-01-31
parts = { "sub-7" = 40, root = 60 }
[[ index ]]
name = """
[[index]]
id = "sub-7"
"""
id = 'root'
currency = "USD"
inception = 2024-01-31
[[publication]]
id = "sub-8"
[index.rules] # of root, though it follows another block
min_years = 1
[[family]]
parent = "root"
currency = ["EUR"]
`)
	for i := range 9000 {
		fmt.Fprintf(&text, "[[index]]\nid = \"sub-%d\"\nparent = \"root\"\n[index.rules]\nmax_years = %d\n", i, 2+i%30)
	}
	path := filepath.Join(t.TempDir(), "monthend.toml")
	write := func(content string) {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	write(text.String())
	whole, err := config.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	member := whole.Indices[len(whole.Indices)-1].ID
	for id, read := range map[string]int{"mix": 3, "sub-8": 3, "sub-8999": 3, member: len(whole.Indices)} {
		part, err := config.LoadFor(path, []string{id})
		if err != nil {
			t.Fatal(err)
		}
		got, _ := part.Index(id)
		want, _ := whole.Index(id)
		if !reflect.DeepEqual(got, want) || part.Database != whole.Database || len(part.Indices) > read {
			t.Errorf("%s: read %d indices, and got %+v; want at most %d, and %+v", id, len(part.Indices), got, read, want)
		}
	}

	write(text.String() + "min_yaers = 1\n")
	line := strings.Count(text.String(), "\n") + 1
	if _, err := config.LoadFor(path, []string{"sub-8999"}); err == nil || !strings.Contains(err.Error(), fmt.Sprintf(":%d: ", line)) {
		t.Errorf("got %v, want a fault on line %d", err, line)
	}
}
