package production_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"monthend/db"
	"monthend/internal/production"
)

// trayOutbox notes what it is asked to queue, and refuses once it holds its limit.
type trayOutbox struct {
	queued []string
	limit  int
}

func (o *trayOutbox) QueuePublication(_ context.Context, _ *db.Tx, p db.Publication) error {
	if o.limit > 0 && len(o.queued) == o.limit {
		return errors.New("the tray is full")
	}
	o.queued = append(o.queued, p.String())
	return nil
}

func (o *trayOutbox) QueueWarning(_ context.Context, _ *db.Tx, w production.KnownError) error {
	o.queued = append(o.queued, fmt.Sprint(w.Publication, " ", w.Indices, " ", w.Cause, " ", w.Expected))
	return nil
}

func (s *shop) as(actor string) *production.Service {
	other := *s.Service
	other.Actor = actor
	return &other
}

func (s *shop) publishAll(periods ...string) {
	s.t.Helper()
	for _, period := range periods {
		for i := range s.Config.Publications {
			_, err := s.Publish(s.t.Context(), production.PublishRequest{Publication: &s.Config.Publications[i], Period: s.period(period)})
			s.must(err)
		}
	}
}

func (s *shop) tryPropose(from string) (production.Proposal, error) {
	return s.Propose(s.t.Context(), production.ProposeRequest{From: s.period(from), Reason: "a wrong input"})
}

func (s *shop) propose(from string) production.Proposal {
	s.t.Helper()
	p, err := s.tryPropose(from)
	s.must(err)
	return p
}

func (s *shop) tryApprove(p production.Proposal) ([]production.Release, error) {
	return s.as("checker").Approve(s.t.Context(), production.Verdict{Proposal: p.ID})
}

func (s *shop) approve(p production.Proposal) []production.Release {
	s.t.Helper()
	releases, err := s.tryApprove(p)
	s.must(err)
	return releases
}

func (s *shop) decline(p production.Proposal) {
	s.t.Helper()
	s.must(s.Decline(s.t.Context(), production.Verdict{Proposal: p.ID, Reason: "too small"}))
}

func (s *shop) wantList(got any, want string) {
	s.t.Helper()
	if text := fmt.Sprint(got); text != "["+want+"]" {
		s.t.Errorf("got %s, want [%s]", text, want)
	}
}

func (s *shop) wantOutstanding(want string) {
	s.t.Helper()
	affected, err := s.Outstanding(s.t.Context())
	s.must(err)
	s.wantList(affected.Publications, want)
}

func (s *shop) wantRefusal(err error, want string) {
	s.t.Helper()
	var refusal *production.RefusalError
	if !errors.As(err, &refusal) || !strings.Contains(err.Error(), want) {
		s.t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func (s *shop) head() string {
	head, err := s.Store.AuditHead(s.t.Context())
	s.must(err)
	return head.Hash
}

func (s *shop) wantNear(what string, got, want float64) {
	s.t.Helper()
	if math.Abs(got-want) > 1e-8 {
		s.t.Errorf("%s = %v, want %v", what, got, want)
	}
}

// wrongShop has published February to April, and then learnt that February's price was 51.5, not 51.
func wrongShop(t *testing.T, location string) *shop {
	s := zeroShop(t, location)
	s.publishAll("2024-02", "2024-03", "2024-04")
	s.load("id,date,price\nZ,2024-02-29,51.5\n")
	return s
}
