package main

import (
	"errors"
	"fmt"
	"io"
	"testing"
	"time"

	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
)

func TestTheDemoHasARestatedPriceAndADeclinedError(t *testing.T) {
	demo, err := sample.WriteDemo(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	cfg, err := config.Load(demo.Config)
	if err != nil {
		t.Fatal(err)
	}
	a, ctx := &app{stdout: io.Discard, stderr: io.Discard, now: time.Now}, t.Context()
	var heads []string
	for range 2 {
		err := a.withStore(ctx, cfg, cfg.Database, func(s *production.Service) error {
			if _, err := ingest.Load(ctx, s.Store, ingest.Request{Paths: []string{demo.Data}, Stamp: s.Stamp()}); err != nil {
				return err
			}
			versions, err := demoHistory(ctx, s, demo)
			if err != nil {
				return err
			}
			const want = "[monthly 2025-10 v1 monthly 2025-11 v1 monthly 2025-10 v2 monthly 2025-11 v2 monthly 2025-12 v1 specialist 2025-12 v1]"
			if got := fmt.Sprint(versions); got != want {
				t.Errorf("versions = %s, want %s", got, want)
			}
			proposals, err := s.Proposals(ctx)
			if err != nil || len(proposals) != 2 {
				return fmt.Errorf("%d proposals: %w", len(proposals), err)
			}
			for i, state := range []production.State{production.Approved, production.Declined} {
				p := proposals[i]
				if p.State != state || p.Recommendation.Restate != (state == production.Approved) || len(p.Causes) != 1 || p.Actor == p.Decision.Actor {
					t.Errorf("proposal %d is %s, with advice to %s and the causes %v", p.ID, p.State, p.Recommendation, p.Causes)
				}
			}
			outstanding, err := s.Outstanding(ctx)
			if outstanding.String() != "" {
				t.Errorf("left outstanding: %s", outstanding)
			}
			head, headErr := s.Store.AuditHead(ctx)
			heads = append(heads, head.Hash)
			return errors.Join(err, headErr)
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if heads[0] != heads[1] {
		t.Error("the second call changed something")
	}
}
