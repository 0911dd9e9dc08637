package production

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"monthend/db"
	"monthend/internal/inputs"
	"monthend/internal/parallel"
	"monthend/reports"
)

// ProposeRequest asks what the inputs and definitions of today would change in what is published.
type ProposeRequest struct {
	From     Period // earlier periods stay as they were published
	Reason   string
	Opinions Answers
	// KeepDefinitions calculates each period under the definitions it was published with, whatever has been edited.
	KeepDefinitions bool
	// Thorough calculates every index again, as an approval does, even where no correction seems to reach it.
	Thorough bool
}

// RefusalError says why a restatement or a judgement cannot go ahead. Its message is fit for a user.
type RefusalError struct{ message string }

func (e *RefusalError) Error() string { return e.message }

func refuse(format string, args ...any) error { return &RefusalError{fmt.Sprintf(format, args...)} }

// checkWords refuses text that cannot be stored. what names it.
func checkWords(what, text string, required bool) error {
	if required && strings.TrimSpace(text) == "" {
		return refuse("give %s: it goes on record", what)
	}
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return refuse("%s is not plain UTF-8 text", what)
	}
	return nil
}

// Propose calculates aside everything published from a period on, and records what would change and why.
// Nothing published moves until the proposal is approved.
func (s *Service) Propose(ctx context.Context, request ProposeRequest) (Proposal, error) {
	if err := errors.Join(checkWords("a reason", request.Reason, true), request.Opinions.check()); err != nil {
		return Proposal{}, err
	}
	batch, err := s.Store.LastBatch(ctx)
	if err != nil {
		return Proposal{}, err
	}
	last, err := s.Store.LastPublished(ctx)
	if err != nil {
		return Proposal{}, err
	}
	if last < request.From.first() {
		return Proposal{}, refuse("nothing is published for %s or later, so there is nothing to restate: `monthend run` takes in corrections", request.From)
	}
	r, err := s.replayFrom(ctx, s.Store.Reader, request.From.first(), asKnownAt(batch, !request.KeepDefinitions), request.Thorough)
	if err != nil {
		return Proposal{}, err
	}
	if r.footprint == nil || len(r.indices) >= len(s.Config.Indices) { // the share of stale prices is of all bonds in use
		r.keep = func(known *inputs.Known, _ *db.Run, d *day) error { return s.reviewQuietly(ctx, known, d) }
	}
	if err := r.play(ctx); err != nil {
		return Proposal{}, err
	}
	if len(r.changes) == 0 {
		return Proposal{}, refuse("nothing to restate: today's inputs and definitions give the figures that are published from %s on", request.From)
	}
	impact := Impact{Opinions: request.Opinions, KeepDefinitions: request.KeepDefinitions}
	details, err := r.assess(ctx, batch, &impact)
	if err != nil {
		return Proposal{}, err
	}
	stored := db.Restatement{Period: request.From.String(), Batch: batch, Program: s.Program, Reason: request.Reason}
	warned := parallel.Start(func() (struct{}, error) { return struct{}{}, s.warnOfEarlier(ctx, request.From) })
	err = s.record(ctx, &stored, impact, details)
	if _, doubt := warned(); err != nil {
		return Proposal{}, err
	} else if doubt != nil { // the proposal is stored, so this must not look like a refusal
		s.warn(cannotTell(doubt))
	}
	p, err := s.Proposal(ctx, stored.ID)
	p.details = &details
	return p, err
}

// reviewQuietly applies a run's checks to a day that is calculated again. Its warnings were given the first time.
func (s *Service) reviewQuietly(ctx context.Context, known *inputs.Known, d *day) error {
	quiet := *s
	quiet.Notify = nil
	return quiet.review(ctx, known, d)
}

func (s *Service) record(ctx context.Context, stored *db.Restatement, impact Impact, details Details) error {
	summary, err := json.Marshal(impact)
	if err != nil {
		return err
	}
	content, err := details.encode()
	if err != nil {
		return err
	}
	return s.Store.Write(ctx, func(tx *db.Tx) error {
		stored.Stamp, stored.Summary = s.Stamp(), string(summary)
		return tx.AddRestatement(ctx, stored, content)
	})
}

// assess fills in the impact of a finished replay.
func (r *replay) assess(ctx context.Context, batch int64, impact *Impact) (details Details, err error) {
	affected := r.affected()
	for _, p := range affected {
		impact.Publications = append(impact.Publications, p.ID)
	}
	fingerprint := parallel.Start(r.fingerprint)
	if details, err = r.attribute(ctx, batch, impact); err != nil {
		return details, err
	}
	if impact.Fingerprint, err = fingerprint(); err != nil {
		return details, err
	}
	impact.Figures = len(details.Changes)
	positions := map[string]int{}
	for i := range details.Changes {
		c := &details.Changes[i]
		if _, seen := positions[c.Index]; !seen {
			positions[c.Index], impact.Indices = len(impact.Indices), append(impact.Indices, IndexImpact{ID: c.Index, First: c.Date})
		}
		of := &impact.Indices[positions[c.Index]]
		of.Last, of.Figures = c.Date, of.Figures+1
		if outweighs(&c.Change, of.Largest) {
			of.Largest = &c.Change
		}
		if impact.Largest == nil && outweighs(&c.Change, nil) || impact.Largest != nil && outweighs(&c.Change, &impact.Largest.Change) {
			impact.Largest = c
		}
	}
	return details, r.weigh(ctx, impact, affected, details.Changes)
}

// yardsticks are the figures that measure an error, best first: a later one counts only if no earlier one changes.
var yardsticks = [][2]string{
	{string(reports.Returns), "total"}, {string(reports.Returns), "level"}, {string(reports.Returns), "daily"},
	{string(reports.Statistics), "market_value"}, {string(reports.Hedges), "hedge_market_value"},
}

// outweighs reports whether a change measures an error better than another, which may be nil.
func outweighs(c, other *reports.Change) bool {
	if c.BasisPoints == nil || reports.NeedsConstituents(c.Table) {
		return false
	}
	if other == nil {
		return true
	}
	rank := func(c *reports.Change) uint { return uint(slices.Index(yardsticks, [2]string{c.Table, c.Column})) } // -1 ranks last
	if rank(c) != rank(other) {
		return rank(c) < rank(other)
	}
	return math.Abs(*c.BasisPoints) > math.Abs(*other.BasisPoints)
}

// fingerprint hashes the publications that a replay affects and its changes, unrounded.
func (r *replay) fingerprint() (string, error) {
	hash := sha256.New()
	for _, p := range r.affected() {
		fmt.Fprintln(hash, p.ID)
	}
	encoder := json.NewEncoder(hash)
	for i := range r.changes {
		if err := encoder.Encode(&r.changes[i]); err != nil {
			return "", err
		}
	}
	return hex.EncodeToString(hash.Sum(nil)), nil
}
