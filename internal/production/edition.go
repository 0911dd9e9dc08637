package production

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"monthend/db"
	"monthend/reports"
)

// viewsOf returns the results in a stored publication, in its order.
func (a *archive) viewsOf(ctx context.Context, p db.Publication) ([]view, error) {
	return a.viewsOfSome(ctx, p, nil)
}

// viewsOfSome is viewsOf for the named indices, or with no names for all of them.
func (a *archive) viewsOfSome(ctx context.Context, p db.Publication, indices []string) ([]view, error) {
	entries, err := a.store.PublishedResults(ctx, p.ID)
	if wanted := setOf(indices); len(indices) > 0 {
		entries = slices.DeleteFunc(entries, func(entry db.PublishedResult) bool { return !wanted[entry.Index] })
	}
	if err != nil || len(entries) == 0 {
		return nil, err
	}
	period, err := ParsePeriod(p.Period)
	if err != nil {
		return nil, err
	}
	ids := make([]string, len(entries))
	for i, entry := range entries {
		ids[i] = entry.Index
	}
	stored, err := a.store.Results(ctx, period.query(ids))
	if err != nil {
		return nil, err
	}
	results := resultsByRun(stored)
	views := make([]view, len(entries))
	for i, entry := range entries {
		if views[i] = (view{results[indexRun{entry.Index, entry.Run}], p.ThroughRun}); views[i].Result == nil {
			return nil, fmt.Errorf("%s: the result of index %s from run %d is missing from the database", p, entry.Index, entry.Run)
		}
	}
	return views, nil
}

// Edition returns what a stored publication shows of the named indices, or with no names of all of them.
// It says nothing of any other index.
func (s *Service) Edition(ctx context.Context, p db.Publication, indices []string) (e reports.Edition, err error) {
	a := newArchive(s.Store.Reader)
	views, err := a.viewsOfSome(ctx, p, indices)
	if err != nil {
		return reports.Edition{}, err
	}
	if e, err = a.edition(ctx, p, views); len(indices) > 0 {
		named, versions := setOf(indices), [][]reports.IndexFigures{e.Indices}
		if e.Notice != nil { // or the notice would list the other parts as removed
			versions = append(versions, e.Notice.Previous)
		}
		for _, figures := range versions {
			for i := range figures {
				figures[i].KeepParts(func(id string) bool { return named[id] })
			}
		}
	}
	return e, err
}

// edition gathers all that a publication shows. It reads only what was fixed when the publication was made.
func (a *archive) edition(ctx context.Context, p db.Publication, views []view) (e reports.Edition, err error) {
	e = reports.Edition{
		ID: p.Name, Title: p.Title, Period: p.Period, Version: p.Version, Status: reports.Status(p.Status),
		PublishedAt: p.At.Time, Program: p.Program, AuditHead: p.AuditHead, Reports: splitWords[reports.Report](p.Reports),
	}
	if e.Indices, err = a.figures(ctx, views, detailOf(p)); err != nil {
		return e, err
	}
	if err := a.addRestatements(ctx, &e, p); err != nil {
		return e, err
	}
	for _, v := range views {
		run, err := a.run(ctx, v.Run)
		if err != nil {
			return e, err
		}
		e.Batch = max(e.Batch, run.Batch)
	}
	batches, err := a.store.Batches(ctx, 0, e.Batch)
	if err != nil {
		return e, err
	}
	loaded := map[int64]db.Time{}
	for _, b := range batches {
		loaded[b.ID] = b.At
	}
	files, err := a.store.BatchFiles(ctx, e.Batch)
	for _, f := range files {
		e.Inputs = append(e.Inputs, reports.InputFile{Name: f.Name, SHA256: f.SHA256, Batch: f.Batch, LoadedAt: loaded[f.Batch].Time})
	}
	return e, err
}

func (a *archive) render(ctx context.Context, p db.Publication, views []view) ([]db.PublishedFile, error) {
	edition, err := a.edition(ctx, p, views)
	if err != nil {
		return nil, err
	}
	rendered, err := reports.Render(edition, splitWords[reports.Format](p.Formats))
	if err != nil {
		return nil, fmt.Errorf("render %s: %w", p, err)
	}
	files := make([]db.PublishedFile, len(rendered))
	for i, f := range rendered {
		files[i] = db.PublishedFile{Name: f.Name, Format: string(f.Format), Report: string(f.Report), Content: f.Content}
	}
	return files, nil
}

// CopyFiles writes a release's stored files into a folder, and returns their paths. A file appears whole or not at all.
func (s *Service) CopyFiles(ctx context.Context, release Release, dir string) ([]string, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	var paths []string
	for _, listed := range release.Files {
		file, err := s.Store.PublishedFile(ctx, release.ID, listed.Name)
		if err != nil {
			return paths, err
		}
		path, partial := filepath.Join(dir, file.Name), filepath.Join(dir, "."+file.Name+".part")
		if err := os.WriteFile(partial, file.Content, 0o644); err != nil {
			return paths, err
		}
		if err := os.Rename(partial, path); err != nil {
			return paths, errors.Join(err, os.Remove(partial))
		}
		paths = append(paths, path)
	}
	return paths, nil
}
