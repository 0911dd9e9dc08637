package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/db"
	"monthend/reports"
)

// addRestatements gives an edition the history of its indices and, if it replaces a version, its notice. Both
// come from the decisions before the publication's audit head, so they never change.
func (a *archive) addRestatements(ctx context.Context, e *reports.Edition, p db.Publication) error {
	decisions, err := a.store.DecisionsThrough(ctx, p.AuditHead)
	if err != nil {
		return err
	}
	proposals, err := decided(ctx, a.store, decisions)
	if err != nil {
		return err
	}
	ids := make([]string, len(e.Indices))
	for i := range e.Indices {
		ids[i] = e.Indices[i].Definition.ID
	}
	visible := setOf(ids)
	e.Restatements = historyOf(proposals, func(of IndexImpact) bool { return visible[of.ID] })
	if p.Version == 1 || p.Status == string(reports.Flash) || len(ids) == 0 {
		return nil
	}
	previous, err := a.store.Version(ctx, p.Name, p.Period, p.Version-1)
	if err != nil {
		return fmt.Errorf("the version before %s: %w", p, err)
	}
	at := slices.IndexFunc(proposals, func(r Proposal) bool { return r.State == Approved && slices.Contains(r.Publications, previous.ID) })
	if at < 0 {
		return fmt.Errorf("%s: the restatement that made it is missing from the database", p)
	}
	e.Notice, err = a.notice(ctx, &proposals[at], previous, ids)
	return err
}

// notice says nothing of any index but those named.
func (a *archive) notice(ctx context.Context, p *Proposal, previous db.Publication, ids []string) (*reports.Notice, error) {
	n := &reports.Notice{
		Number: p.ID, From: p.From.String(),
		ReplacedAt: previous.At.Time, ProposedAt: p.At.Time, ApprovedAt: p.Decision.At.Time,
	}
	visible := setOf(ids)
	if slices.ContainsFunc(p.Indices, func(of IndexImpact) bool { return visible[of.ID] }) {
		n.Reason = p.Reason
	}
	for _, c := range p.Causes {
		if slices.ContainsFunc(c.Indices, func(id string) bool { return visible[id] }) {
			n.Causes = append(n.Causes, reports.NoticeCause{What: c.What, Values: c.Values})
		}
	}
	files, err := a.store.PublishedFiles(ctx, previous.ID)
	if err != nil {
		return nil, err
	}
	for _, f := range files {
		n.Replaced = append(n.Replaced, reports.File{Name: f.Name, Format: reports.Format(f.Format), Report: reports.Report(f.Report)})
	}
	views, err := a.viewsOfSome(ctx, previous, ids)
	if err != nil {
		return nil, err
	}
	n.Previous, err = a.figures(ctx, views, detailOf(previous))
	return n, err
}

// historyOf returns an entry for each wanted index of each decided proposal.
func historyOf(proposals []Proposal, wanted func(IndexImpact) bool) (history []reports.Restatement) {
	for i := range proposals {
		p := &proposals[i]
		for _, of := range p.Indices {
			if wanted(of) {
				history = append(history, reports.Restatement{
					Number: p.ID, Index: of.ID, First: of.First, Last: of.Last, Figures: of.Figures, Largest: of.Largest,
					Approved: p.Decision.Approved, DecidedAt: p.Decision.At.Time, Reason: p.Reason, Verdict: p.Decision.Reason,
				})
			}
		}
	}
	return history
}

// showRestatements lists the decisions on some indices: all of them for the zero Period, else those that span it.
func (s *Service) showRestatements(ctx context.Context, selection Selection) (*reports.Table, error) {
	decisions, err := s.Store.Decisions(ctx)
	if err != nil {
		return nil, err
	}
	decisions = slices.DeleteFunc(decisions, func(d db.Decision) bool { return !selection.AsOf.IsZero() && d.At.After(selection.AsOf) })
	proposals, err := decided(ctx, s.Store.Reader, decisions)
	if err != nil {
		return nil, err
	}
	named, seen := setOf(selection.Indices), map[string]bool{}
	history := historyOf(proposals, func(of IndexImpact) bool {
		seen[of.ID] = true
		inPeriod := selection.Period == Period{} || of.First <= selection.Period.query(nil).To && of.Last >= selection.Period.first()
		return inPeriod && (len(named) == 0 || named[of.ID])
	})
	for _, id := range selection.Indices {
		if _, err := s.definitions([]string{id}); err != nil && !seen[id] {
			return nil, &NoResultsError{err.Error()}
		}
	}
	return reports.RestatementsTable(history), nil
}
