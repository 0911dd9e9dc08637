package web

import (
	"fmt"
	"net/http"
	"slices"

	"monthend/internal/production"
)

type proposalForm struct {
	notice
	Periods  []string
	From     string
	Request  production.ProposeRequest
	Affected production.Affected
}

func (v *visit) proposalForm() (http.Handler, error) {
	return v.showProposalForm(proposalForm{From: v.param("from")}, nil)
}

func (v *visit) showProposalForm(form proposalForm, cause error) (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	for _, e := range reader.Editions("", "") {
		if !e.Flash() && !slices.Contains(form.Periods, e.Period) {
			form.Periods = append(form.Periods, e.Period)
		}
	}
	if form.Affected, err = v.Service.Outstanding(v.ctx); err != nil {
		return nil, err
	}
	if form.From == "" && len(form.Affected.Publications) > 0 {
		form.From = form.Affected.From.String()
	}
	if form.From != "" && !slices.Contains(form.Periods, form.From) { // a month-end that only later publications grew from
		form.Periods = append(form.Periods, form.From)
	}
	status, notice := v.outcome(cause)
	form.notice = notice
	return v.show(status, "Propose a restatement", "proposal-form", form)
}

func (v *visit) opinions() production.Answers {
	return production.Answers{Importance: v.field("importance"), Products: v.field("products"), Rework: v.field("rework"), Analytics: v.field("analytics")}
}

func (v *visit) propose() (_ http.Handler, err error) {
	form := proposalForm{From: v.field("from"), Request: production.ProposeRequest{
		Reason: v.field("reason"), Opinions: v.opinions(), KeepDefinitions: v.field("keep_definitions") != "",
	}}
	if form.Request.From, err = production.ParsePeriod(form.From); err != nil {
		form.From = ""
		return v.showProposalForm(form, err)
	}
	p, err := v.service().Propose(v.ctx, form.Request)
	if err != nil {
		return v.showProposalForm(form, err)
	}
	if len(v.warnings) > 0 { // which a redirection would lose
		v.request.SetPathValue("id", fmt.Sprint(p.ID))
		return v.showProposal(production.Verdict{}, nil)
	}
	return seeOther(fmt.Sprint("/restatements/", p.ID))
}

func (v *visit) approve() (http.Handler, error) {
	return v.decide(func(verdict production.Verdict) error {
		_, err := v.service().Approve(v.ctx, verdict)
		return err
	})
}

func (v *visit) decline() (http.Handler, error) {
	return v.decide(func(verdict production.Verdict) error { return v.service().Decline(v.ctx, verdict) })
}

func (v *visit) decide(act func(production.Verdict) error) (http.Handler, error) {
	id, err := v.pathID()
	if err != nil {
		return nil, err
	}
	verdict := production.Verdict{Proposal: id, Reason: v.field("reason"), Opinions: v.opinions()}
	if err := act(verdict); err != nil || len(v.warnings) > 0 {
		return v.showProposal(verdict, err)
	}
	return seeOther(fmt.Sprint("/restatements/", id))
}
