package evidence_test

import (
	"archive/zip"
	"encoding/csv"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/dbtest"
	"monthend/internal/production"
)

func TestAnExportVerifiesOnItsOwn(t *testing.T) {
	dbtest.Each(t, func(t *testing.T, location string) {
		w := publishedStarter(t, location)
		export := w.export(november)
		found, err := w.verify(export, production.Head(w.publish(november).AuditHead))
		if err != nil || found.Versions != 1 || found.Recalculated != 4 || len(found.Anchors) != 1 {
			t.Errorf("found %+v, %v", found, err)
		}
		if head, err := w.Store.AuditHead(t.Context()); err != nil || head.Digest != db.Hash(export) {
			t.Errorf("the log ends with %+v, %v", head, err)
		}
		files := w.unzip(export)
		if !strings.Contains(files["inputs/prices.csv"], ",EXAMPLE-4,2025-11-28,96.85,,,,") || files["files/monthly_2025-11_v1.xlsx"] == "" {
			t.Errorf("the prices are %s", files["inputs/prices.csv"])
		}
		for path, content := range files {
			if strings.Contains(content, deliveryToken) || strings.Contains(path, "river") {
				t.Errorf("%s should not be exported as it is", path)
			}
			if records, err := csv.NewReader(strings.NewReader(content)).ReadAll(); strings.HasSuffix(path, ".csv") {
				w.must(err)
				for _, record := range records {
					if strings.Contains("\x00"+strings.Join(record, "\x00"), "\x00=") {
						t.Errorf("%s has a formula: %q", path, record)
					}
				}
			}
		}

		earlier := w.export(october)
		if found, err := w.verify(earlier); err != nil || found.Recalculated != 2 {
			t.Errorf("for October, found %+v, %v", found, err)
		}
		if files := w.unzip(earlier); strings.Contains(files["inputs/prices.csv"], "2025-11-27") || files["files/monthly_2025-11_v1.xlsx"] != "" {
			t.Error("October's export has November's batch or files")
		}
	})
}

// checkIndependently runs the documentation's script, which follows docs/audit.md and shares no code with the program.
func (w workspace) checkIndependently(export []byte) string {
	if _, err := exec.LookPath("python3"); err != nil {
		dbtest.Missing(w.t, "python3")
	}
	path := filepath.Join(w.t.TempDir(), "export.zip")
	w.must(os.WriteFile(path, export, 0o600))
	said, _ := exec.CommandContext(w.t.Context(), "python3", "../../docs/check_export.py", path).CombinedOutput()
	return strings.TrimSpace(string(said))
}

func TestTheDocumentedEncodingsGiveTheStoredHashes(t *testing.T) {
	w := publishedStarter(t, dbtest.SQLite(t))
	export := w.export(november)
	if said := w.checkIndependently(export); said != "agrees: 1 define, 1 deliver, 2 load, 1 pack, 1 publish, 4 run" {
		t.Error(said)
	}
	files := w.unzip(export)
	files["inputs/prices.csv"] = strings.Replace(files["inputs/prices.csv"], "96.85", "96.86", 1)
	w.relist(files)
	if said := w.checkIndependently(w.zip(files)); said != "differs: batch 1 (load)" {
		t.Error(said)
	}
}

func TestAnEditedExportIsRefused(t *testing.T) {
	w := publishedStarter(t, dbtest.SQLite(t))
	original := w.unzip(w.export(november))
	replace := func(path, old, by string) func(contents) {
		return func(files contents) { files[path] = strings.Replace(files[path], old, by, 1) }
	}
	remove := func(paths ...string) func(contents) {
		return func(files contents) {
			for _, path := range paths {
				delete(files, path)
			}
		}
	}
	const page, returns = "files/monthly_2025-11_v1.html", "results/monthly_2025-11_v1/returns.csv"
	for _, c := range []struct {
		edit   func(contents)
		relist bool
		want   string
	}{
		{replace("inputs/prices.csv", "96.85", "96.86"), false, "inputs/prices.csv has been altered"},
		{remove(page), false, "has been removed from the zip"},
		{replace("extra.txt", "", "x"), false, "extra.txt has been added"},
		{remove("manifest.json"), false, "not an audit export"},
		{replace("manifest.json", `"format": 1`, `"format": 2`), false, "its format is 2"},
		{replace("manifest.json", `"month": "2025-11"`, `"month": "2025-10"`), false, "a record has been removed"},
		{replace("manifest.json", `"month": "2025-11"`, `"month": "2025-12"`), false, "does not hold the publications for 2025-12"},
		{replace("manifest.json", `"audit_head": "`, `"audit_head": "0`), false, "does not end at the head"},
		{replace("manifest.json", `"table": "prices"`, `"table": "goose_db_version"`), false, "not a table that this program knows"},
		{replace("inputs/prices.csv", "96.85", "96.86"), true, "bond EXAMPLE-4: price is recorded as 96.85, and recalculates as 96.86"},
		{replace("inputs/prices.csv", "price,", "cost,"), true, `the column "cost"`},
		{replace("inputs/prices.csv", "\n1,", "\none,"), true, "inputs/prices.csv: row 2: column batch"},
		{replace("runs/bond_marks.csv", ",KLUv", ",AAAA"), true, "runs/bond_marks.csv: row 2: column content"},
		{replace(page, "<html", "<HTML"), true, "monthly_2025-11_v1.html of monthly 2025-11 v1 has been altered"},
		{replace(returns, "USD,10", "USD,11"), true, returns + " does not have the recalculated figures: level"},
		{replace("files/extra.csv", "", "x"), true, "no record accounts for it"},
		{remove("runs/runs.csv", "runs/index_results.csv", "runs/bond_marks.csv", "runs/bond_returns.csv"), true, "missing"},
		{replace("../outside.txt", "", "x"), true, "unsafe name"},
	} {
		files := maps.Clone(original)
		if c.edit(files); c.relist {
			w.relist(files)
		}
		if _, err := w.verify(w.zip(files)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	for want, header := range map[string]*zip.FileHeader{
		"two files named": {Name: "inputs/prices.csv"}, "would expand": {Name: "large", UncompressedSize64: 1 << 40},
	} {
		if _, err := w.verify(w.zip(original, header)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := w.verify(w.zip(original, &zip.FileHeader{Name: "inputs/"})); err != nil {
		t.Errorf("unpacked and packed again: %v", err)
	}
}
