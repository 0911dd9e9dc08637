package production

import (
	"context"
	"errors"
	"fmt"

	"monthend/db"
	"monthend/internal/ingest"
)

// Loaded is what a load did, or what a dry run would do.
type Loaded struct {
	ingest.Outcome
	Affected Affected // by this load; nothing published has moved
}

// Load loads files as the service's actor, and says which publications the new rows affect.
func (s *Service) Load(ctx context.Context, request ingest.Request) (loaded Loaded, err error) {
	request.Stamp, request.Loading = s.Stamp(), s.Config.Loading
	if request.DryRun {
		return s.preview(ctx, request)
	}
	if loaded.Outcome, err = ingest.Load(ctx, s.Store, request); err != nil || loaded.Batch == 0 {
		return loaded, err
	}
	reviewed := s.ReviewBatch(ctx, loaded.Batch)
	loaded.Warnings, loaded.Affected = append(loaded.Warnings, reviewed.Warnings...), reviewed.Affected
	return loaded, nil
}

// ReviewBatch returns the publications that a stored batch affects, and warnings of its rows that do not count.
// Its own failure is a warning too, since that must not look like a failed load.
func (s *Service) ReviewBatch(ctx context.Context, batch int64) (loaded Loaded) {
	loaded.Batch = batch
	if err := loaded.review(ctx, s, s.Store.Reader); err != nil {
		loaded.Warnings = append(loaded.Warnings, cannotTell(err))
	}
	return loaded
}

// preview loads in a transaction that it then abandons, since only stored rows can be calculated from.
func (s *Service) preview(ctx context.Context, request ingest.Request) (loaded Loaded, err error) {
	abandon := errors.New("a dry run")
	request.DryRun, request.Rehearsal = false, true
	err = s.Store.Write(ctx, func(tx *db.Tx) (err error) {
		if loaded.Outcome, err = ingest.LoadIn(ctx, tx, request); err == nil && loaded.Batch != 0 {
			err = loaded.review(ctx, s, tx.Reader)
		}
		if err != nil {
			return err
		}
		return abandon
	})
	if !errors.Is(err, abandon) {
		return Loaded{Outcome: ingest.Outcome{Warnings: loaded.Warnings}}, err
	}
	loaded.Batch, loaded.DryRun = 0, true
	return loaded, nil
}

func (l *Loaded) review(ctx context.Context, s *Service, store db.Reader) (err error) {
	overridden, err := store.OverriddenIn(ctx, l.Batch)
	if err != nil {
		return err
	}
	for _, j := range overridden {
		l.Warnings = append(l.Warnings, fmt.Sprintf("%s is overridden at %s, so the loaded price does not count until `monthend judge reinstate`",
			rowName(j.Kind, j.Key.Cells()), j.Price))
	}
	l.Affected, err = s.affectedBy(ctx, store, l.Batch)
	return err
}
