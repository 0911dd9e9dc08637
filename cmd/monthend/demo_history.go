package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/shopspring/decimal"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/production"
	"monthend/internal/sample"
)

// The demo's two people are roles.
const (
	demoProposer = "index-operations"
	demoApprover = "index-oversight"
)

// A mistake is a month-end price that the demo first publishes wrong.
type mistake struct {
	month    dates.Month
	by       string // points, added to the right price
	reason   string
	opinions production.Answers
	restated bool
	verdict  string

	id, date, right, wrong string
}

// demoHistory publishes a demo whose market is loaded, and returns every version, oldest first. The first publication
// gets three months, with a restated price and a declined error, and the others get the last month. Both corrections
// bring back the market's own prices, so loading the market again changes nothing, and a second call only finishes
// what is left to do.
func demoHistory(ctx context.Context, s *production.Service, demo sample.Demo) ([]production.Version, error) {
	operations, oversight := *s, *s
	operations.Actor, oversight.Actor, operations.Notify = demoProposer, demoApprover, nil
	h := &history{operations: &operations, oversight: &oversight, demo: demo, mistakes: []*mistake{{
		month: demo.Last.Add(-2), by: "-4", restated: true,
		reason:   "The vendor's month-end price for the index's largest bond was four points too low.",
		opinions: production.Answers{Importance: "the headline return", Products: "one tracker fund (fictional)", Analytics: "two months of attribution"},
		verdict:  "Over the threshold, and a fund tracks the index.",
	}, {
		month: demo.Last.Add(-1), by: "0.05",
		reason:   "One month-end price was an offer, five cents above the bid.",
		opinions: production.Answers{Importance: "the last decimals of a return", Products: "one tracker fund (fictional)"},
		verdict:  "Far under the threshold; it reverses in the next month's return.",
	}}}
	if err := h.tell(ctx); err != nil {
		return nil, fmt.Errorf("make the demo's history: %w", err)
	}
	return s.Versions(ctx)
}

type history struct {
	operations, oversight *production.Service
	demo                  sample.Demo
	mistakes              []*mistake
}

func (h *history) tell(ctx context.Context) error {
	s, last := h.operations, h.demo.Last
	all := s.Config.Publications
	if _, err := s.Store.LatestVersion(ctx, all[len(all)-1].ID, last.String(), false); !errors.Is(err, db.ErrNotFound) {
		return err // the last step has been taken
	}
	if err := h.choosePrices(ctx); err != nil {
		return err
	}
	proposals, err := s.Proposals(ctx)
	if err != nil {
		return err
	}
	if len(proposals) == 0 {
		if err := h.loadPrices(ctx, 0, "the vendor's month-end prices"); err != nil {
			return err
		}
		if err := h.publish(ctx, &all[0], monthsFrom(last.Add(-2), last.Add(-1))...); err != nil {
			return err
		}
	}
	for i := range h.mistakes {
		if err := h.correct(ctx, i, proposals); err != nil {
			return err
		}
	}
	if _, err := s.Run(ctx, []production.Period{production.OfDate(last.Last().AddDays(-1))}, nil); err != nil { // for the daily return
		return err
	}
	for i := range all {
		if err := h.publish(ctx, &all[i], production.OfMonth(last)); err != nil {
			return err
		}
	}
	return nil
}

// choosePrices gives the mistakes the first index's largest bonds, and reads their right prices from the market's file.
func (h *history) choosePrices(ctx context.Context) error {
	s, opening := h.operations, production.OfMonth(h.demo.Last.Add(-3))
	if _, err := s.Run(ctx, []production.Period{opening}, s.Config.Publications[0].Indices); err != nil {
		return err
	}
	figures, err := s.Figures(ctx, production.Selection{Period: opening, Indices: []string{s.Config.Indices[0].ID}}, production.Detail{Constituents: true})
	if err != nil {
		return err
	}
	bonds := figures[0].Constituents
	slices.SortStableFunc(bonds, func(a, b index.Constituent) int { return cmp.Compare(b.ProjectedWeight, a.ProjectedWeight) })
	file, err := os.Open(filepath.Join(h.demo.Data, "prices.csv"))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }() // only read
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return err
	}
	id, date, price := slices.Index(rows[0], "id"), slices.Index(rows[0], "date"), slices.Index(rows[0], "price")
	for i, m := range h.mistakes {
		for _, row := range rows[1:] {
			if row[id] == bonds[i].ID && row[date] <= m.month.Last().String() && row[date] > m.date {
				m.id, m.date, m.right = row[id], row[date], row[price]
			}
		}
		right, err := decimal.NewFromString(m.right)
		if err != nil {
			return fmt.Errorf("the price of %s for %s: %w", bonds[i].ID, m.month, err)
		}
		m.wrong = right.Add(decimal.RequireFromString(m.by)).String()
	}
	return nil
}

// loadPrices loads the first so many mistakes corrected, and the others wrong.
func (h *history) loadPrices(ctx context.Context, corrected int, reason string) error {
	content, name := "id,date,price\n", "as-sent.csv"
	for i, m := range h.mistakes {
		price := m.wrong
		if i < corrected {
			price, name = m.right, fmt.Sprintf("resent-%s.csv", m.month)
		}
		content += fmt.Sprintf("%s,%s,%s\n", m.id, m.date, price)
	}
	path := filepath.Join(filepath.Dir(h.demo.Config), "corrections", name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		return err
	}
	_, err := ingest.Load(ctx, h.operations.Store, ingest.Request{Paths: []string{path}, Reason: reason, Stamp: h.operations.Stamp()})
	return err
}

func (h *history) publish(ctx context.Context, publication *config.Publication, periods ...production.Period) error {
	for _, period := range periods {
		request := production.PublishRequest{Publication: publication, Period: period}
		if _, err := h.operations.Publish(ctx, request); err != nil {
			return err
		}
	}
	return nil
}

// correct takes one mistake from its correction to its decision, unless an earlier call did.
func (h *history) correct(ctx context.Context, number int, earlier []production.Proposal) error {
	m := h.mistakes[number]
	at := slices.IndexFunc(earlier, func(p production.Proposal) bool { return p.Reason == m.reason })
	if at >= 0 && earlier[at].State != production.Open {
		return nil
	}
	err := h.loadPrices(ctx, number+1, "the vendor's corrected price")
	if err != nil {
		return err
	}
	var p production.Proposal
	if at >= 0 {
		p = earlier[at]
	} else if p, err = h.operations.Propose(ctx, production.ProposeRequest{From: production.OfMonth(m.month), Reason: m.reason, Opinions: m.opinions}); err != nil {
		return err
	}
	verdict := production.Verdict{Proposal: p.ID, Reason: m.verdict}
	if !m.restated {
		return h.oversight.Decline(ctx, verdict)
	}
	_, err = h.oversight.Approve(ctx, verdict)
	return err
}
