package evidence_test

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/dbtest"
	"monthend/internal/evidence"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
)

// awkward is text that CSV, spreadsheets and quoting each treat specially.
const awkward = "=1+1 \"zoë\", \\r\r\n\u200b😀\x7f"

const deliveryToken = "not-for-auditors"

var october, november = dates.NewMonth(2025, 10), dates.NewMonth(2025, 11)

type workspace struct {
	*production.Service
	t *testing.T
}

func (w workspace) must(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

// publishedStarter is the starter workspace with October and November published, and November delivered.
func publishedStarter(t *testing.T, location string) workspace {
	w := workspace{&production.Service{Store: dbtest.Open(t, location), Now: time.Now, Actor: awkward, Program: "test"}, t}
	dir, ctx := t.TempDir(), t.Context()
	_, err := sample.WriteStarter(dir)
	w.must(err)
	w.Config, err = config.Load(filepath.Join(dir, "monthend.toml"))
	w.must(err)
	w.loadPath(filepath.Join(dir, "data"))
	w.publish(october)
	w.load("id,date,price,ask\nEXAMPLE-2,2025-11-27,100.3,\nEXAMPLE-5,2025-11-27,99.3,\n") // an empty cell is not an absent one
	_, err = w.Run(ctx, []production.Period{production.OfDate(dates.MustParse("2025-11-27"))}, nil)
	w.must(err)
	d := db.Delivery{Stamp: w.Stamp(), Publication: w.publish(november).ID, Recipient: "desk", Token: deliveryToken}
	w.must(w.Store.Write(ctx, func(tx *db.Tx) error {
		_, err := tx.AddDelivery(ctx, &d)
		parcel := db.Parcel{Letter: awkward, Files: []db.ParcelFile{db.NewParcelFile("own.csv", []byte("a"))}}
		return errors.Join(err, tx.AddParcel(ctx, &d, parcel, d.Stamp),
			tx.AddAttempt(ctx, d, db.DeliveryAttempt{Stamp: d.Stamp, Outcome: db.AttemptSent, Reply: "'250"}))
	}))
	return w
}

func (w workspace) load(content string) {
	path := filepath.Join(w.t.TempDir(), "more.csv")
	w.must(os.WriteFile(path, []byte(content), 0o600))
	w.loadPath(path)
}

func (w workspace) loadPath(path string) {
	_, err := ingest.Load(w.t.Context(), w.Store, ingest.Request{Paths: []string{path}, Reason: awkward, Stamp: w.Stamp()})
	w.must(err)
}

func (w workspace) publish(month dates.Month) production.Release {
	release, err := w.Publish(w.t.Context(), production.PublishRequest{Publication: &w.Config.Publications[0], Period: production.OfMonth(month)})
	w.must(err)
	return release
}

func (w workspace) export(month dates.Month) []byte {
	var out bytes.Buffer
	_, err := evidence.Export(w.t.Context(), w.Service, month, &out)
	w.must(err)
	return out.Bytes()
}

func (w workspace) verify(export []byte, heads ...production.Head) (production.Verification, error) {
	_, found, err := evidence.Checker{Program: "test", Heads: heads}.Verify(w.t.Context(), bytes.NewReader(export), int64(len(export)))
	return found, err
}

// contents is a zip's files, by path.
type contents map[string]string

func (w workspace) unzip(export []byte) contents {
	archive, err := zip.NewReader(bytes.NewReader(export), int64(len(export)))
	w.must(err)
	files := contents{}
	for _, f := range archive.File {
		r, err := f.Open()
		w.must(err)
		content, err := io.ReadAll(r)
		w.must(err)
		files[f.Name] = string(content)
	}
	return files
}

func (w workspace) zip(files contents, more ...*zip.FileHeader) []byte {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, path := range slices.Sorted(maps.Keys(files)) {
		f, err := archive.Create(path)
		w.must(err)
		_, err = io.WriteString(f, files[path])
		w.must(err)
	}
	for _, header := range more {
		_, err := archive.CreateRaw(header)
		w.must(err)
	}
	w.must(archive.Close())
	return out.Bytes()
}

// relist makes the manifest agree with the files, as anyone who edits an export could.
func (w workspace) relist(files contents) {
	var manifest evidence.Manifest
	w.must(json.Unmarshal([]byte(files["manifest.json"]), &manifest))
	tables := map[string]string{}
	for _, f := range manifest.Files {
		tables[f.Path] = f.Table
	}
	manifest.Files = nil
	delete(files, "manifest.json")
	for path, content := range files {
		manifest.Files = append(manifest.Files, evidence.Member{Path: path, SHA256: db.Hash([]byte(content)), Bytes: int64(len(content)), Table: tables[path]})
	}
	content, err := json.Marshal(manifest)
	w.must(err)
	files["manifest.json"] = string(content)
}
