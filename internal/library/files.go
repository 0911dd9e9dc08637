package library

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/reports"
)

// Bundle is the alias of a zip of an edition's CSV files.
const Bundle = "csv.zip"

func (e *Edition) stem() string {
	return e.Name + "_" + e.Period + "_" + strings.ReplaceAll(e.Label(), "-", "_")
}

// Alias returns a name for one of the edition's files that is the same in every period and version:
// report.xlsx, report.html, returns.csv.
func (e *Edition) Alias(name string) string {
	rest := strings.TrimPrefix(name, e.stem())
	if strings.HasPrefix(rest, ".") {
		return "report" + rest
	}
	return strings.TrimPrefix(rest, "_")
}

// Files lists an edition's files as the reader gets them. Their Content may be left out.
func (r *Reader) Files(ctx context.Context, e *Edition) ([]db.PublishedFile, error) {
	if r.scope.All() {
		return r.store.PublishedFiles(ctx, e.ID)
	}
	return r.library.files.Get(ctx, fmt.Sprintf("%s %d", r.scopeKey, e.ID), func(ctx context.Context) ([]db.PublishedFile, error) {
		return r.render(ctx, e)
	})
}

// render makes an edition's files again with only the reader's indices. The stored ones speak of the others.
func (r *Reader) render(ctx context.Context, e *Edition) ([]db.PublishedFile, error) {
	if len(r.scope.IDs()) == 0 { // which Service.Edition would take to mean all
		return nil, db.ErrNotFound
	}
	edition, err := r.library.service.Edition(ctx, e.Publication, r.scope.IDs())
	if err != nil {
		return nil, err
	}
	if len(edition.Indices) == 0 {
		return nil, db.ErrNotFound
	}
	r.veil.Edition(&edition)
	rendered, err := reports.Render(edition, slices.DeleteFunc(reports.AllFormats(), func(f reports.Format) bool { return !e.Has(f) }))
	files := make([]db.PublishedFile, len(rendered))
	for i, f := range rendered {
		files[i] = fileOf(f.Name, string(f.Format), f.Content)
		files[i].Report = string(f.Report)
	}
	return files, err
}

func fileOf(name, format string, content []byte) db.PublishedFile {
	return db.PublishedFile{Name: name, Format: format, SHA256: db.Hash(content), Bytes: int64(len(content)), Content: content}
}

// File returns one of an edition's files, by its name or its alias.
func (r *Reader) File(ctx context.Context, e *Edition, name string) (db.PublishedFile, error) {
	files, err := r.Files(ctx, e)
	if err != nil {
		return db.PublishedFile{}, err
	}
	if e.Alias(name) == Bundle && e.Has(reports.CSV) {
		return r.bundle(ctx, e, files)
	}
	at := slices.IndexFunc(files, func(f db.PublishedFile) bool { return name == f.Name || name == e.Alias(f.Name) })
	if at < 0 {
		return db.PublishedFile{}, db.ErrNotFound
	}
	return r.whole(ctx, e, files[at])
}

// whole fills in the content of a file that Files listed.
func (r *Reader) whole(ctx context.Context, e *Edition, f db.PublishedFile) (db.PublishedFile, error) {
	if !r.scope.All() {
		return f, nil
	}
	return r.store.PublishedFile(ctx, e.ID, f.Name)
}

func (r *Reader) bundle(ctx context.Context, e *Edition, files []db.PublishedFile) (db.PublishedFile, error) {
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, listed := range files {
		if listed.Format != string(reports.CSV) {
			continue
		}
		f, err := r.whole(ctx, e, listed)
		if err != nil {
			return f, err
		}
		w, err := archive.CreateHeader(&zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: e.At.Time})
		if err != nil {
			return f, err
		}
		if _, err := w.Write(f.Content); err != nil {
			return f, err
		}
	}
	err := archive.Close()
	return fileOf(e.stem()+"_"+Bundle, "zip", content.Bytes()), err
}
