package db

import (
	"context"
	"math"
)

func (r Reader) restatementDigest(ctx context.Context, id int64) (string, error) {
	proposal, err := r.Restatement(ctx, id)
	if err != nil {
		return "", err
	}
	details, err := r.RestatementDetails(ctx, id)
	return proposal.Digest(details), err
}

func (r Reader) decisionRecords(ctx context.Context) ([]Record, error) {
	decisions, err := r.Decisions(ctx)
	records := make([]Record, len(decisions))
	for i, d := range decisions {
		subject := RestatementSubject(d.Restatement)
		records[i] = Record{d.Restatement, "the decision on " + subject, subject, func(e AuditEntry) bool {
			return e.Digest == d.Digest() && e.ID == d.AuditEntry
		}}
	}
	return records, err
}

// misjudged returns the batches whose judgement is not the one that their file names: altered, removed or slipped in.
func (r Reader) misjudged(ctx context.Context) (map[int64]bool, error) {
	judgements, err := all[Judgement](ctx, r, `SELECT * FROM judgements`)
	if err != nil {
		return nil, err
	}
	files, err := r.BatchFiles(ctx, math.MaxInt64)
	digests, wrong := map[int64]string{}, map[int64]bool{}
	for _, j := range judgements {
		digests[j.Batch], wrong[j.Batch] = j.Digest(), true
	}
	for _, f := range files {
		if f.IsJudgement() {
			wrong[f.Batch] = digests[f.Batch] != f.SHA256
		}
	}
	return wrong, err
}
