package production

import (
	"context"
	"errors"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/parallel"
)

// watch says, without calculating, whether frozen results may be out of date in a way that nobody has ruled on.
type watch struct {
	*Service
	store    db.Reader
	newest   int64
	declined []Proposal
	hashes   map[string]string // of the configured definitions
}

func (s *Service) newWatch(ctx context.Context) (w watch, err error) {
	w = watch{Service: s, store: s.Store.Reader, hashes: map[string]string{}}
	if w.newest, err = w.store.LastBatch(ctx); err != nil {
		return w, err
	}
	hashes, faults := make([]string, len(s.Config.Indices)), make([]error, len(s.Config.Indices))
	parallel.Each(len(hashes), func(i int) { hashes[i], faults[i] = db.DefinitionHash(&s.Config.Indices[i]) })
	for i, hash := range hashes {
		w.hashes[s.Config.Indices[i].ID] = hash
	}
	if err := errors.Join(faults...); err != nil {
		return w, err
	}
	w.declined, err = declinedProposals(ctx, w.store)
	return w, err
}

// reviewed returns the last batch that a date's result read, or that a declined proposal weighed for it.
func (w watch) reviewed(day dates.Date, read int64) int64 {
	for i := range w.declined {
		if p := &w.declined[i]; p.From.first() <= day {
			read = max(read, p.Batch)
		}
	}
	return read
}

// editDeclined reports whether a proposal to apply an index's configured definition to a date was declined.
func (w watch) editDeclined(id string, day dates.Date) bool {
	return slices.ContainsFunc(w.declined, func(p Proposal) bool { return p.From.first() <= day && p.Edited[id] == w.hashes[id] })
}

// firstInDoubt returns the first of some results' dates that a later input row or an edited definition could
// move, or zero. The results are in order of date.
func (w watch) firstInDoubt(ctx context.Context, bases []db.Basis) (first dates.Date, err error) {
	var runs []db.Run
	for _, b := range bases {
		if hash, configured := w.hashes[b.Index]; configured && w.editedSince(b.Index, hash, b.Definition, b.Date.Date) && !w.editDeclined(b.Index, b.Date.Date) {
			first = b.Date.Date
			break
		}
		run := db.Run{Date: b.Date, Batch: w.reviewed(b.Date.Date, b.Batch)}
		if len(runs) == 0 || run != runs[len(runs)-1] {
			runs = append(runs, run)
		}
	}
	found, err := findRows(ctx, w.store, runs, w.newest)
	if err != nil {
		return 0, err
	}
	for _, row := range found.rows {
		reach := row.kind.Reach(row.key)
		at := slices.IndexFunc(runs, func(run db.Run) bool { return run.Batch < row.newest && run.Date.Date >= reach })
		if at >= 0 && (first.IsZero() || runs[at].Date.Date < first) {
			first = runs[at].Date.Date
		}
	}
	return first, nil
}
