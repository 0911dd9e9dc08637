package production

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"monthend/db"
	"monthend/internal/inputs"
	"monthend/reports"
)

// Verdict is what a person says in deciding a proposal.
type Verdict struct {
	Proposal int64
	Reason   string // required to decline
	Opinions Answers
}

// Approve restates. In one transaction it stores the new results, makes the next version of every publication
// whose figures change, queues their delivery and records the decision. It refuses a proposal that would now
// change anything other than what it showed.
func (s *Service) Approve(ctx context.Context, verdict Verdict) (releases []Release, err error) {
	err = s.decide(ctx, verdict, true, func(tx *db.Tx, p Proposal, stamp db.Stamp) error {
		if s.Config.Restatement.FourEyes && strings.EqualFold(strings.TrimSpace(p.Actor), strings.TrimSpace(s.Actor)) {
			return refuse("%s proposed restatement %d, so a second person must approve it; "+
				"`four_eyes = false` under [restatement] allows one person to do both", p.Actor, p.ID)
		}
		releases, err = s.restate(ctx, tx, p, stamp)
		return err
	})
	if err != nil {
		return nil, err
	}
	return releases, nil
}

// Decline records that an error is not to be restated. The published figures stay, and the first month that is
// calculated from the corrected inputs makes up the difference. Those who were warned of a revision are told.
func (s *Service) Decline(ctx context.Context, verdict Verdict) error {
	return s.decide(ctx, verdict, false, func(tx *db.Tx, p Proposal, _ db.Stamp) error {
		return s.withdrawWarnings(ctx, tx, p, verdict.Reason)
	})
}

// decide records a decision on an open proposal, and acts on it in the same transaction. Writers take turns, so
// of two who decide at once, the second finds the first's decision.
func (s *Service) decide(ctx context.Context, verdict Verdict, approved bool, act func(*db.Tx, Proposal, db.Stamp) error) error {
	if err := errors.Join(checkWords("a reason", verdict.Reason, !approved), verdict.Opinions.check()); err != nil {
		return err
	}
	opinions, err := json.Marshal(verdict.Opinions)
	if err != nil {
		return err
	}
	return s.Store.Write(ctx, func(tx *db.Tx) error {
		p, err := readProposal(ctx, tx.Reader, verdict.Proposal)
		if err != nil {
			return err
		}
		if d := p.Decision; d != nil {
			return refuse("restatement %d was already %s, by %s on %s", p.ID, p.State, d.Actor, d.At.Format(time.DateOnly))
		}
		if p.State == Superseded {
			return refuse("restatement %d is superseded: another has since replaced what it would have; propose again if an error remains", p.ID)
		}
		decision := db.Decision{Restatement: p.ID, Stamp: s.Stamp(), Approved: approved, Reason: verdict.Reason, Opinions: string(opinions)}
		if err := tx.AddDecision(ctx, &decision); err != nil {
			return err
		}
		return act(tx, p, decision.Stamp)
	})
}

// restate stores a proposal's results and versions, all at one instant, so that no reader sees half of them.
func (s *Service) restate(ctx context.Context, tx *db.Tx, p Proposal, stamp db.Stamp) ([]Release, error) {
	batch, err := tx.LastBatch(ctx)
	if err != nil {
		return nil, err
	}
	r, err := s.replayFrom(ctx, tx.Reader, p.From.first(), asKnownAt(batch, !p.KeepDefinitions), true)
	if err != nil {
		return nil, err
	}
	r.keep = func(known *inputs.Known, run *db.Run, d *day) error {
		if err := s.reviewQuietly(ctx, known, d); err != nil {
			return err
		}
		run.Stamp = stamp
		return tx.AddRun(ctx, run, d.RunOutput)
	}
	if err := r.play(ctx); err != nil {
		return nil, err
	}
	if fingerprint, err := r.fingerprint(); err != nil {
		return nil, err
	} else if fingerprint != p.Fingerprint {
		return nil, r.outOfDate(p, batch)
	}
	var releases []Release
	for _, old := range r.affected() {
		release, err := r.succeed(ctx, tx, old, stamp)
		if err != nil {
			return nil, err
		}
		releases = append(releases, release)
	}
	return releases, nil
}

// outOfDate says why a proposal no longer shows what approving it would do.
func (r *replay) outOfDate(p Proposal, batch int64) error {
	var since []string
	if batch > p.Batch {
		since = append(since, fmt.Sprintf("inputs have changed (it read up to batch %d, and there is now batch %d)", p.Batch, batch))
	}
	if slices.ContainsFunc(r.affected(), func(now db.Publication) bool { return now.At.After(p.At.Time) }) {
		since = append(since, "more has been published")
	}
	edited := r.editedResults()
	same := len(edited) == len(p.Edited)
	for id := range edited {
		same = same && r.hashes[id] == p.Edited[id]
	}
	if !same {
		since = append(since, "an index definition has changed")
	}
	flags := p.From.flag()
	if len(since) == 0 {
		since, flags = append(since, "the program or the stored results have changed"), flags+" --thorough"
	}
	return refuse("restatement %d is out of date and cannot be approved: %s since it was proposed, and the figures would not be "+
		"those it showed; `monthend restate propose %s` makes a new proposal", p.ID, strings.Join(since, " and "), flags)
}

// succeed makes the next version of a publication.
func (r *replay) succeed(ctx context.Context, tx *db.Tx, old db.Publication, stamp db.Stamp) (Release, error) {
	head, err := tx.AuditHead(ctx)
	if err != nil {
		return Release{}, err
	}
	release := Release{Publication: old, New: true}
	p := &release.Publication
	p.ID, p.Stamp, p.Version, p.Program, p.AuditHead = 0, stamp, old.Version+1, r.Program, head.Hash
	if p.ThroughRun, err = tx.LastRun(ctx); err != nil {
		return Release{}, err
	}
	if p.Status == string(reports.Final) { // until a view shows that its day is still a month-end
		p.Status = string(reports.Daily)
	}
	views := make([]view, len(r.shown[old.ID]))
	for i, s := range r.shown[old.ID] {
		if views[i] = (view{r.restated[s], p.ThroughRun}); views[i].Result == nil {
			views[i].Result = s.Result // dated before the restatement, or on a day that has become a holiday
		}
		if views[i].MonthEnd {
			p.Status = string(reports.Final)
		}
	}
	if release.Files, err = newArchive(tx.Reader).render(ctx, *p, views); err != nil {
		return Release{}, err
	}
	return release, r.addRelease(ctx, tx, &release, views)
}
