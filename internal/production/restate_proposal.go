package production

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/parallel"
	"monthend/reports"
)

// State is how far a proposal has come.
type State string

// The states.
const (
	Open       State = "open"
	Approved   State = "approved"
	Declined   State = "declined"
	Superseded State = "superseded" // undecided, and another restatement has replaced a version that it would have
)

// Proposal is a proposed restatement, with what has been decided of it.
type Proposal struct {
	ID int64
	db.Stamp
	From   Period // the first period that it calculates again
	Batch  int64  // the last one that it read
	Reason string
	Impact
	State    State
	Decision *Decision        // nil until there is one
	Replaces []db.Publication // the versions that were standing, in order of period
	Made     []db.Publication // their successors, once it is approved

	details *Details // of one that has just been made
}

// Impact is the summary of a proposal that is stored with it. ProposalDetails has every figure and row.
type Impact struct {
	Publications []int64       `json:"publications"`
	Figures      int           `json:"figures"` // how many change
	Indices      []IndexImpact `json:"indices"`
	// Largest is the change that measures the error; nil if no change can be put in basis points.
	Largest        *Change        `json:"largest,omitempty"`
	Causes         []Cause        `json:"causes"`
	Findings       Answers        `json:"findings"` // what the data says of the seven factors
	Opinions       Answers        `json:"opinions"` // what the proposer says
	Recommendation Recommendation `json:"recommendation"`

	KeepDefinitions bool              `json:"keep_definitions,omitempty"`
	Edited          map[string]string `json:"edited,omitempty"` // by index, the hash of a definition that differs from a published one
	Fingerprint     string            `json:"fingerprint"`      // of the changes and publications; approval must find the same
}

// IndexImpact is what a proposal changes of one index.
type IndexImpact struct {
	ID      string          `json:"id"`
	First   dates.Date      `json:"first"`
	Last    dates.Date      `json:"last"`
	Figures int             `json:"figures"`
	Largest *reports.Change `json:"largest,omitempty"`
}

// Change is a figure that a proposal changes.
type Change struct {
	reports.Change
	// Shares add up to the Difference. The figures of single bonds and of groups of bonds have none.
	Shares []Share `json:"shares,omitempty"`
}

// Interaction is the Cause of the share that no cause has on its own.
const Interaction = 0

// Share is the part of a change that one cause makes on its own.
type Share struct {
	Cause       int      `json:"cause"` // a Cause's Number, or Interaction
	Difference  float64  `json:"difference"`
	BasisPoints *float64 `json:"bp,omitempty"`
}

// Details is all that a proposal changes, and every input row behind it.
type Details struct {
	Changes []Change      `json:"changes"` // in order of date
	Rows    []InputChange `json:"rows"`
}

// encode returns the details as JSON, made on every core.
func (d Details) encode() ([]byte, error) {
	const perPart = 2048
	parts := make([][]byte, (len(d.Changes)+perPart-1)/perPart)
	faults := make([]error, len(parts))
	parallel.Spans(len(d.Changes), perPart, func(from, to int) {
		list, err := json.Marshal(d.Changes[from:to])
		parts[from/perPart], faults[from/perPart] = bytes.Trim(list, "[]"), err
	})
	rows, err := json.Marshal(d.Rows)
	return slices.Concat([]byte(`{"changes":[`), bytes.Join(parts, []byte(",")), []byte(`],"rows":`), rows, []byte("}")), cmp.Or(err, cmp.Or(faults...))
}

// Decision is the approval or refusal of a proposal.
type Decision struct {
	db.Stamp
	Approved bool
	Reason   string
	Opinions Answers
}

// Proposals returns every proposal, oldest first.
func (s *Service) Proposals(ctx context.Context) ([]Proposal, error) {
	stored, err := s.Store.Restatements(ctx)
	if err != nil {
		return nil, err
	}
	decisions, err := s.Store.Decisions(ctx)
	if err != nil {
		return nil, err
	}
	proposals := make([]Proposal, len(stored))
	for i := range stored {
		if proposals[i], err = completeProposal(ctx, s.Store.Reader, stored[i], decisions); err != nil {
			return nil, err
		}
	}
	return proposals, nil
}

// Proposal returns one proposal. If there is none, the error wraps db.ErrNotFound.
func (s *Service) Proposal(ctx context.Context, id int64) (Proposal, error) {
	return readProposal(ctx, s.Store.Reader, id)
}

// ProposalDetails returns every figure that a proposal changes, and every input row behind them.
func (s *Service) ProposalDetails(ctx context.Context, p Proposal) (details Details, err error) {
	if p.details != nil {
		return *p.details, nil
	}
	content, err := s.Store.RestatementDetails(ctx, p.ID)
	if err == nil {
		err = json.Unmarshal(content, &details)
	}
	return details, ofRestatement(p.ID, err)
}

func ofRestatement(id int64, err error) error {
	if errors.Is(err, db.ErrNotFound) {
		return fmt.Errorf("restatement %d is %w: `monthend restate list` shows those there are", id, err)
	} else if err != nil {
		return fmt.Errorf("restatement %d: %w", id, err)
	}
	return nil
}

func readProposal(ctx context.Context, store db.Reader, id int64) (Proposal, error) {
	stored, err := store.Restatement(ctx, id)
	if err != nil {
		return Proposal{}, ofRestatement(id, err)
	}
	decisions, err := store.Decisions(ctx)
	if err != nil {
		return Proposal{}, err
	}
	return completeProposal(ctx, store, stored, decisions)
}

// decodeProposal reads what was stored of a proposal, and its decision if that is among those given.
func decodeProposal(stored db.Restatement, decisions []db.Decision) (p Proposal, err error) {
	p = Proposal{ID: stored.ID, Stamp: stored.Stamp, Batch: stored.Batch, Reason: stored.Reason, State: Open}
	p.From, err = ParsePeriod(stored.Period)
	err = errors.Join(err, json.Unmarshal([]byte(stored.Summary), &p.Impact))
	if i := slices.IndexFunc(decisions, func(d db.Decision) bool { return d.Restatement == p.ID }); i >= 0 {
		d := decisions[i]
		p.Decision, p.State = &Decision{Stamp: d.Stamp, Approved: d.Approved, Reason: d.Reason}, Declined
		if d.Approved {
			p.State = Approved
		}
		err = errors.Join(err, json.Unmarshal([]byte(d.Opinions), &p.Decision.Opinions))
	}
	return p, ofRestatement(p.ID, err)
}

func completeProposal(ctx context.Context, store db.Reader, stored db.Restatement, decisions []db.Decision) (Proposal, error) {
	p, err := decodeProposal(stored, decisions)
	if err != nil {
		return p, err
	}
	for _, id := range p.Publications {
		old, err := store.Publication(ctx, id)
		if err != nil {
			return p, fmt.Errorf("restatement %d, publication %d: %w", p.ID, id, err)
		}
		p.Replaces = append(p.Replaces, old)
		next, err := store.Version(ctx, old.Name, old.Period, old.Version+1)
		switch {
		case errors.Is(err, db.ErrNotFound):
		case err != nil:
			return p, err
		case p.State == Approved:
			p.Made = append(p.Made, next)
		case p.State == Open:
			p.State = Superseded
		}
	}
	return p, nil
}

// decided returns the proposals that some decisions are on, in the order of the decisions.
func decided(ctx context.Context, store db.Reader, decisions []db.Decision) ([]Proposal, error) {
	proposals := make([]Proposal, len(decisions))
	for i, d := range decisions {
		stored, err := store.Restatement(ctx, d.Restatement)
		if err != nil {
			return nil, ofRestatement(d.Restatement, err)
		}
		if proposals[i], err = decodeProposal(stored, decisions[i:i+1]); err != nil {
			return nil, err
		}
	}
	return proposals, nil
}

func declinedProposals(ctx context.Context, store db.Reader) ([]Proposal, error) {
	decisions, err := store.Decisions(ctx)
	if err != nil {
		return nil, err
	}
	return decided(ctx, store, slices.DeleteFunc(decisions, func(d db.Decision) bool { return d.Approved }))
}
