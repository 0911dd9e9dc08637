package ingest_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/ingest"
)

// withTerms returns a SQLite workspace that knows the securities A and B.
func withTerms(t *testing.T) workspace {
	location := dbtest.SQLite(t)
	w := workspace{t, location, dbtest.Open(t, location)}
	w.load(files{"s.csv": terms}, db.Counts{Added: 2})
	return w
}

// attempt loads files under a configuration. It returns all that a user would see, and whether they loaded.
func (w workspace) attempt(request ingest.Request, configuration string, content files) (string, bool) {
	w.Helper()
	cfg, err := config.Parse("m.toml", []byte(configuration))
	if err != nil {
		return err.Error(), false
	}
	folder := write(w, content)
	request.Paths, request.Loading = []string{folder}, cfg.Loading
	outcome, err := ingest.Load(w.Context(), w.store, request)
	var seen strings.Builder
	for _, warning := range outcome.Warnings {
		seen.WriteString("warning: " + warning + "\n")
	}
	if err != nil {
		seen.WriteString(err.Error())
	} else {
		must(w, outcome.Print(&seen))
	}
	return strings.Join(strings.Fields(strings.ReplaceAll(seen.String(), folder+string(filepath.Separator), "")), " "), err == nil
}

// sees checks that an attempt succeeds or fails, and shows each of some texts.
func (w workspace) sees(succeeds bool, request ingest.Request, configuration string, content files, want ...string) {
	w.Helper()
	seen, loaded := w.attempt(request, configuration, content)
	if loaded != succeeds || slices.ContainsFunc(want, func(text string) bool { return !strings.Contains(seen, text) }) {
		w.Errorf("%.200q gave: %s\nwant success %v and %q", content, seen, succeeds, want)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func zipped(t testing.TB, content files) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(content)) {
		member, err := archive.Create(name)
		must(t, err)
		_, err = member.Write([]byte(content[name]))
		must(t, err)
	}
	must(t, archive.Close())
	return packed.String()
}

func gzipped(t testing.TB, text string) string {
	var packed bytes.Buffer
	writer := gzip.NewWriter(&packed)
	_, err := writer.Write([]byte(text))
	must(t, err)
	must(t, writer.Close())
	return packed.String()
}

// workbook makes a workbook with excelize. A sheet called Hidden is hidden.
func workbook(t testing.TB, sheets map[string][][]any) string {
	book := excelize.NewFile()
	for _, name := range slices.Sorted(maps.Keys(sheets)) {
		_, err := book.NewSheet(name)
		must(t, err)
		for i, row := range sheets[name] {
			cell, _ := excelize.CoordinatesToCellName(1, i+1)
			must(t, book.SetSheetRow(name, cell, &row))
		}
		must(t, book.SetSheetVisible(name, name != "Hidden"))
	}
	content, err := book.WriteToBuffer()
	must(t, err)
	return content.String()
}
