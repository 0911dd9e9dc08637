package indextest

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"monthend/internal/config"
)

func TestTheDocumentedExamplesAreOneValidConfiguration(t *testing.T) {
	page, err := os.ReadFile("../../docs/indices.md")
	if err != nil {
		t.Fatal(err)
	}
	var toml strings.Builder
	for _, example := range regexp.MustCompile("(?s)```toml\n(.*?)```").FindAllSubmatch(page, -1) {
		toml.Write(example[1])
	}
	c, err := config.Parse("indices.md", []byte(toml.String()))
	if err != nil {
		t.Fatal(err)
	}
	for _, id := range []string{"broad-usd-1-3y", "broad-corporate-baa", "broad-10y-plus", "asia"} {
		if _, ok := c.Index(id); !ok {
			t.Errorf("there is no index %s", id)
		}
	}
}
