package production

import (
	"context"
	"fmt"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
)

// WarnRequest tells recipients of a known error, and when to expect the revision.
type WarnRequest struct {
	// Proposal is the open proposal that the warning is about. With none, as when the right inputs are not yet
	// known, From and Indices say what is in doubt.
	Proposal int64
	From     Period
	Indices  []string // all, if empty
	Cause    string   // the proposal's reason, if empty
	Expected dates.Date
}

// Warn records a warning and queues it for the recipients of each publication in doubt, which it returns.
func (s *Service) Warn(ctx context.Context, request WarnRequest) (warnings []KnownError, err error) {
	if today := dates.Of(s.Now().UTC()); request.Expected < today.AddDays(-1) { // it may still be yesterday somewhere
		return nil, refuse("give the date on which the revision is expected: %s or later", today)
	}
	err = s.Store.Write(ctx, func(tx *db.Tx) error {
		subject := "period " + request.From.String()
		var doubtful []db.Publication
		if request.Proposal != 0 {
			subject = db.RestatementSubject(request.Proposal)
			doubtful, err = request.takeFromProposal(ctx, tx.Reader)
		} else if _, err = s.definitions(request.Indices); err == nil {
			doubtful, err = tx.StandingFrom(ctx, request.From.Month)
		}
		if err != nil {
			return err
		}
		if err := checkWords("a reason", request.Cause, true); err != nil {
			return err
		}
		if warnings, err = request.about(ctx, tx.Reader, doubtful); err != nil {
			return err
		}
		if len(warnings) == 0 {
			return refuse("nothing of that is published for %s or later, so there is nobody to warn", request.From)
		}
		return s.queueWarnings(ctx, tx, subject, warnings)
	})
	if err != nil {
		return nil, err
	}
	return warnings, nil
}

func (w *WarnRequest) takeFromProposal(ctx context.Context, store db.Reader) ([]db.Publication, error) {
	p, err := readProposal(ctx, store, w.Proposal)
	if err != nil {
		return nil, err
	}
	if p.State != Open {
		return nil, refuse("restatement %d is %s, so no revision is to come of it", p.ID, p.State)
	}
	w.describe(p)
	return p.Replaces, nil
}

func (w *WarnRequest) describe(p Proposal) {
	if w.From, w.Indices = p.From, nil; w.Cause == "" {
		w.Cause = p.Reason
	}
	for _, of := range p.Indices {
		w.Indices = append(w.Indices, of.ID)
	}
}

// about returns a warning for each publication that has one of the indices on or after the first period.
func (w *WarnRequest) about(ctx context.Context, store db.Reader, publications []db.Publication) (warnings []KnownError, err error) {
	wanted := setOf(w.Indices)
	for _, p := range publications {
		entries, err := store.PublishedResults(ctx, p.ID)
		if err != nil {
			return nil, err
		}
		warning := KnownError{Publication: p, Cause: w.Cause, Expected: w.Expected}
		for _, e := range entries {
			if e.Date.Date >= w.From.first() && (len(wanted) == 0 || wanted[e.Index]) {
				warning.Indices = append(warning.Indices, e.Index)
			}
		}
		if len(warning.Indices) > 0 {
			warnings = append(warnings, warning)
		}
	}
	return warnings, nil
}

func (s *Service) queueWarnings(ctx context.Context, tx *db.Tx, subject string, warnings []KnownError) error {
	stamp := s.Stamp()
	for _, w := range warnings {
		_, err := tx.Audit(ctx, db.AuditEntry{
			Stamp: stamp, Action: db.ActionWarn, Subject: subject,
			Detail: fmt.Sprintf("%s (%s), revision expected on %s: %s", w.Publication, strings.Join(w.Indices, ", "), w.Expected, w.Cause),
		})
		if err == nil && s.Outbox != nil {
			err = s.Outbox.QueueWarning(ctx, tx, w)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
