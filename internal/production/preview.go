package production

import (
	"context"
	"errors"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest"
)

// Preview is what a load would do, with the first of the stored rows that it would correct.
type Preview struct {
	Loaded
	After       int64 // the last batch when it was made
	Corrections []InputChange
}

// Preview is a dry run of Load that also lists so many corrections. It stores nothing.
func (s *Service) Preview(ctx context.Context, request ingest.Request, corrections int) (p Preview, err error) {
	request.Stamp, request.Loading, request.DryRun = s.Stamp(), s.Config.Loading, false
	abandon := errors.New("a preview")
	err = s.Store.Write(ctx, func(tx *db.Tx) (err error) {
		if p.After, err = tx.LastBatch(ctx); err != nil {
			return err
		}
		if p.Outcome, err = ingest.LoadIn(ctx, tx, request); err == nil && p.Batch != 0 {
			err = errors.Join(p.review(ctx, s, tx.Reader), p.listCorrections(ctx, tx.Reader, corrections))
		}
		if err != nil {
			return err
		}
		return abandon
	})
	if errors.Is(err, abandon) {
		err = nil
	}
	p.Batch, p.DryRun = 0, true
	return p, err
}

func (p *Preview) listCorrections(ctx context.Context, store db.Reader, limit int) error {
	files, err := store.BatchFiles(ctx, p.Batch)
	if err != nil {
		return err
	}
	files = slices.DeleteFunc(files, func(f db.BatchFile) bool { return f.Batch != p.Batch })
	for _, kind := range db.Kinds() {
		corrects := func(f db.BatchFile) bool {
			return f.Corrected > 0 && slices.Contains(strings.Fields(f.Kinds), kind.Name)
		}
		if !slices.ContainsFunc(files, corrects) {
			continue
		}
		keys, err := store.CorrectedKeys(ctx, kind, p.Batch, limit-len(p.Corrections))
		if err != nil {
			return err
		}
		before, err := store.InputsByKey(ctx, kind, p.After, keys)
		if err != nil {
			return err
		}
		after, err := store.InputsByKey(ctx, kind, p.Batch, keys)
		if err != nil {
			return err
		}
		for _, key := range keys {
			if row := after[key]; row.Batch == p.Batch { // or an override keeps it from counting
				p.Corrections = append(p.Corrections, InputChange{
					Kind: kind.Name, Key: key.Cells(), Cells: cellChanges(kind, before[key], row), File: files[row.File-1].Name, Line: row.Line,
				})
			}
		}
	}
	return nil
}
