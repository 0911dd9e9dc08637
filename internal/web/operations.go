package web

import (
	"net/http"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/production"
	"monthend/internal/schedule"
)

type operationsPage struct {
	notice
	Month     dates.Month
	Progress  []schedule.Progress
	Agenda    []schedule.Entry
	Backlog   map[string]int        // by publication, the due runs that the agenda leaves out
	Proposals []production.Proposal // that wait for a decision
	Failed    int64                 // deliveries
}

func (v *visit) operations() (_ http.Handler, err error) {
	var page operationsPage
	if text := v.param("month"); text == "" {
		page.Month, err = schedule.MonthInHand(v.ctx, v.Service)
	} else if page.Month, err = dates.ParseMonth(text); err != nil {
		err = badRequest("`month` must be a month such as 2024-04, not %q.", text)
	}
	if err != nil {
		return nil, err
	}
	if page.Progress, err = schedule.ProgressOf(v.ctx, v.Service, page.Month); err != nil {
		return nil, err
	}
	const past, ahead = 3, 1
	agenda, err := schedule.List(v.ctx, v.Service, past, ahead)
	if err != nil {
		return nil, err
	}
	page.Warnings = agenda.Warnings
	page.Agenda, page.Backlog = foldBacklog(agenda.Entries)
	if page.Proposals, err = v.openProposals(); err != nil {
		return nil, err
	}
	counts, err := v.Service.Store.DeliveryCounts(v.ctx)
	if err != nil {
		return nil, err
	}
	if at := slices.IndexFunc(counts, func(c db.DeliveryCount) bool { return c.State == db.DeliveryFailed }); at >= 0 {
		page.Failed = counts[at].Count
	}
	return v.show(http.StatusOK, "Month-end", "operations", page)
}

func (v *visit) openProposals() ([]production.Proposal, error) {
	proposals, err := v.Service.Proposals(v.ctx)
	return slices.DeleteFunc(proposals, func(p production.Proposal) bool { return p.State != production.Open }), err
}

// foldBacklog keeps each publication's first two due runs and counts the rest, which would bury what needs a person.
func foldBacklog(entries []schedule.Entry) (kept []schedule.Entry, folded map[string]int) {
	const shown = 2
	due, folded := map[string]int{}, map[string]int{}
	for _, e := range entries {
		if e.State == db.OccurrenceDue {
			if due[e.Publication]++; due[e.Publication] > shown {
				folded[e.Publication]++
				continue
			}
		}
		kept = append(kept, e)
	}
	return kept, folded
}
