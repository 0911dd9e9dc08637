package web

import (
	"errors"
	"net/http"
	"slices"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/production"
	"monthend/internal/schedule"
	"monthend/reports"
)

func (v *visit) configured(name string) (*config.Publication, error) {
	all := v.Service.Config.Publications
	if at := slices.IndexFunc(all, func(p config.Publication) bool { return p.ID == name }); at >= 0 {
		return &all[at], nil
	}
	return nil, db.ErrNotFound
}

// draft is a publication for a period, which may not be published yet.
type draft struct {
	*config.Publication
	Period production.Period
	Held   bool // the schedule waits for a release
}

func (v *visit) draft() (d draft, err error) {
	if d.Publication, err = v.configured(v.request.PathValue("name")); err != nil {
		return d, err
	}
	if d.Period, err = production.ParsePeriod(v.request.PathValue("period")); err != nil {
		return d, db.ErrNotFound
	}
	o, err := v.Service.Store.OccurrenceOf(v.ctx, d.ID, d.Period.String(), false)
	if d.Held = o.State == db.OccurrenceHeld; errors.Is(err, db.ErrNotFound) {
		err = nil
	}
	return d, err
}

type reviewPage struct {
	notice
	draft
	Summary *grid
	Pager   pager
	After   int64 // the last batch
	Stale   bool  // a calculation would change the figures
	// Proposals are the undecided restatements of its indices.
	Proposals []production.Proposal
}

func (v *visit) review() (http.Handler, error) { return v.showReview(nil) }

// showReview shows a draft's figures after an action, which failed if cause is not nil.
func (v *visit) showReview(cause error) (_ http.Handler, err error) {
	var page reviewPage
	if page.draft, err = v.draft(); err != nil {
		return nil, err
	}
	if published, err := v.Service.Store.LatestVersion(v.ctx, page.ID, page.Period.String(), false); err == nil {
		return seeOther("/publications/" + published.Name + "/" + published.Period)
	} else if !errors.Is(err, db.ErrNotFound) {
		return nil, err
	}
	if page.After, err = v.Service.Store.LastBatch(v.ctx); err != nil {
		return nil, err
	}
	if err := v.readDraft(&page); err != nil {
		return nil, err
	}
	if page.Proposals, err = v.openProposals(); err != nil {
		return nil, err
	}
	page.Proposals = slices.DeleteFunc(page.Proposals, page.elsewhere)
	status, notice := v.outcome(cause)
	page.notice = notice
	return v.show(status, "Review "+page.ID+" "+page.Period.String(), "review", page)
}

// elsewhere reports whether a proposal leaves all of the draft's indices alone.
func (d draft) elsewhere(p production.Proposal) bool {
	ids := slices.Sorted(slices.Values(d.Indices))
	return !slices.ContainsFunc(p.Indices, func(impact production.IndexImpact) bool {
		_, found := slices.BinarySearch(ids, impact.ID)
		return found
	})
}

func (v *visit) readDraft(page *reviewPage) error {
	s := *v.Service
	s.Notify = func(n production.Notice) { page.Stale = page.Stale || n.Warning }
	ids, err := s.WithFigures(v.ctx, page.Period, page.Indices)
	if err != nil || len(ids) == 0 {
		return err
	}
	if ids, page.Pager, err = pageOf(v, ids, pageSize); err != nil || len(ids) == 0 {
		return err
	}
	figures, err := s.Figures(v.ctx, production.Selection{Period: page.Period, Indices: ids}, production.Detail{History: true})
	if err != nil {
		return err
	}
	editions := make([]reports.Edition, len(figures))
	for i := range figures {
		editions[i] = reports.Edition{Reports: reports.AllReports(), Indices: figures[i : i+1]}
	}
	page.Summary, err = summaryGrid(editions, func(int, string) string { return "" })
	return err
}

func (v *visit) calculate() (http.Handler, error) {
	d, err := v.draft()
	if err != nil {
		return nil, err
	}
	_, err = v.service().Run(v.ctx, []production.Period{d.Period}, d.Indices)
	return v.showReview(err)
}

// release publishes what the operator has just reviewed, and nothing else.
func (v *visit) release() (http.Handler, error) {
	d, err := v.draft()
	if err != nil {
		return nil, err
	}
	if err := v.inputsMoved(); err != nil {
		return v.showReview(err)
	}
	if d.Held {
		_, err = schedule.Release(v.ctx, v.service(), d.ID, d.Period)
		return v.showReview(err)
	}
	outcomes, err := v.service().Run(v.ctx, []production.Period{d.Period}, d.Indices)
	if err == nil && slices.ContainsFunc(outcomes, func(o production.Outcome) bool { return o.Standing == production.Calculated }) {
		err = &problem{http.StatusConflict, "Not published", "Some figures had yet to be calculated, so nothing was published. Look at them now."}
	}
	if err == nil {
		_, err = v.service().Publish(v.ctx, production.PublishRequest{Publication: d.Publication, Period: d.Period})
	}
	return v.showReview(err)
}
