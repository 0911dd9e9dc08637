package main

import (
	"errors"
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers lists the packages from the bottom up, as docs/architecture.md does. An entry covers the packages inside it.
var layers = [][]string{
	{"calc", "templates", "internal/cache", "internal/parallel", "internal/ingest/sheet", "internal/ingest/spell"},
	{"db", "reports", "internal/sample"},
	{"internal/config", "internal/inputs", "internal/jobs", "internal/access", "internal/dbtest"},
	{"internal/ingest", "internal/veil"},
	{"internal/production"},
	{"internal/delivery", "internal/evidence", "internal/explain", "internal/inbox", "internal/library", "internal/schedule"},
	{"internal/web"},
	{"internal/server"},
	{"cmd/monthend", "internal/indextest", "internal/scale"},
}

// barred lists what a package may not import besides the layers above it.
var barred = map[string][]string{
	"calc":    {"monthend/templates", "monthend/internal", "database", "os", "io/fs", "net", "github.com/jmoiron/sqlx"},
	"reports": {"monthend/internal", "database", "github.com/jmoiron/sqlx"},
}

func within(path, folder string) bool { return strings.HasPrefix(path+"/", folder+"/") }

func layerOf(path string) (level int, entry string) {
	for level, entries := range layers {
		for _, entry := range entries {
			if within(path, entry) {
				return level, entry
			}
		}
	}
	return 0, ""
}

func TestPackagesImportOnlyTheLayersBelow(t *testing.T) {
	const root = "../.."
	check := func(folder string, d fs.DirEntry, err error) error {
		if err != nil || !d.IsDir() {
			return err
		}
		if d.Name() == "testdata" {
			return fs.SkipDir
		}
		p, err := build.ImportDir(folder, 0)
		if none := (*build.NoGoError)(nil); errors.As(err, &none) {
			return nil
		} else if err != nil {
			return err
		}
		name := strings.TrimPrefix(filepath.ToSlash(folder), root+"/")
		level, entry := layerOf(name)
		if entry == "" {
			t.Errorf("%s is in no layer", name)
		}
		for _, path := range p.Imports {
			ours, isOurs := strings.CutPrefix(path, "monthend/")
			otherLevel, other := layerOf(ours)
			upwards := isOurs && other != entry && otherLevel >= level && level+otherLevel > 0
			if upwards || slices.ContainsFunc(barred[entry], func(b string) bool { return within(path, b) }) {
				t.Errorf("%s imports %s", name, path)
			}
		}
		return nil
	}
	for _, top := range []string{"calc", "cmd", "db", "internal", "reports", "templates"} {
		if err := filepath.WalkDir(root+"/"+top, check); err != nil {
			t.Fatal(err)
		}
	}
}
