package production

import (
	"context"
	"slices"

	"monthend/calc/index"
	"monthend/db"
)

// changedSinceFrozen is changed for a frozen result. It leaves out what a declined proposal has weighed.
func (r *runner) changedSinceFrozen(ctx context.Context, result *db.Result, d *index.Definition) (string, error) {
	changed, err := r.changed(ctx, result, d)
	if changed == "" || err != nil {
		return "", err
	}
	if r.declined == nil {
		w, err := r.newWatch(ctx)
		if err != nil {
			return "", err
		}
		r.declined = &w
	}
	w := r.declined
	if hash, configured := w.hashes[d.ID]; !configured || w.editedSince(d.ID, hash, result.Definition, result.Date) && !w.editDeclined(d.ID, result.Date) {
		return changed, nil
	}
	batches, err := r.movedBy(ctx, result.Run)
	weighed := w.reviewed(result.Date, 0)
	if at := slices.IndexFunc(batches, func(b db.Batch) bool { return b.ID > weighed }); at >= 0 {
		return inputsChanged(batches[at:]), err
	}
	return "a restatement has been declined", err
}
