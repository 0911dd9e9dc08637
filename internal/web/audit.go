package web

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/evidence"
	"monthend/internal/library"
	"monthend/internal/production"
	"monthend/reports/document"
)

const auditLead = "Every load, run, publication, decision, delivery, sign-in and download is a link of one hash chain."

func auditTabs(current string) []link {
	tabs := []link{{Text: "Log", Address: "/audit"}, {Text: "Verify and export", Address: "/audit/evidence"},
		{Text: "Definitions", Address: "/audit/definitions"}, {Text: "Judgements", Address: "/audit/judgements"}}
	for i := range tabs {
		tabs[i].Current = tabs[i].Address == current
	}
	return tabs
}

type auditPage struct {
	Lead          string
	Tabs          []link
	Actions       []db.Action
	Filter        db.AuditFilter
	Action        db.Action
	From, To      dates.Date
	Entries       []auditEntry
	Older, Newest string
}

type auditEntry struct {
	db.AuditEntry
	Address string // of its subject's page, if it has one
}

func (v *visit) auditLog() (_ http.Handler, err error) {
	page := auditPage{Lead: auditLead, Tabs: auditTabs("/audit"), Action: db.Action(v.param("action")), Filter: db.AuditFilter{
		Actor: v.param("actor"), Subject: v.param("subject"), Search: v.param("q"), Last: pageSize + 1,
	}}
	before, badNumber := v.number("before", largestNumber)
	from, badFrom := v.date("from")
	to, badTo := v.date("to")
	if err := errors.Join(badNumber, badFrom, badTo); err != nil {
		return nil, err
	}
	if page.Action != "" {
		page.Filter.Actions = []db.Action{page.Action}
	}
	if page.From = from; !from.IsZero() {
		page.Filter.From = from.Time()
	}
	if page.To = to; !to.IsZero() {
		page.Filter.Until = to.AddDays(1).Time()
	}
	if page.Filter.Before = int64(before); before > 0 {
		page.Newest = v.here("before", "")
	}
	if page.Actions, err = v.Service.Store.AuditActions(v.ctx); err != nil {
		return nil, err
	}
	entries, err := v.Service.Store.AuditLog(v.ctx, page.Filter)
	if err != nil {
		return nil, err
	}
	if len(entries) > pageSize {
		entries = entries[1:]
		page.Older = v.here("before", fmt.Sprint(entries[0].ID))
	}
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	for _, e := range slices.Backward(entries) {
		page.Entries = append(page.Entries, auditEntry{e, subjectAddress(reader, e.Subject)})
	}
	return v.show(http.StatusOK, "Audit log", "audit", page)
}

func subjectAddress(reader *library.Reader, subject string) string {
	kind, number, _ := strings.Cut(subject, " ")
	id, err := strconv.ParseInt(number, 10, 64)
	if err != nil {
		return ""
	}
	if e, err := reader.Numbered(id); kind == "publication" && err == nil {
		return "/publications/" + e.Path()
	}
	if folder, ok := map[string]string{"batch": "/batches/", "restatement": "/restatements/", "delivery": "/deliveries/"}[kind]; ok {
		return folder + number
	}
	return ""
}

func (v *visit) definitions() (http.Handler, error) {
	t, err := v.Service.DefinitionHistory(v.ctx, "")
	if err != nil {
		return nil, err
	}
	slices.Reverse(t.Rows)
	return v.showAuditList(t.Select(filledColumns(t, func(c document.Column) bool { return c.Brief })...))
}

func (v *visit) judgements() (http.Handler, error) {
	judgements, err := v.Service.Judgements(v.ctx)
	if err != nil {
		return nil, err
	}
	slices.Reverse(judgements)
	t := production.JudgementsTable(judgements)
	t.IfEmpty = "No price has been overridden, and no input row has been disregarded."
	return v.showAuditList(t)
}

func (v *visit) showAuditList(t *document.Table) (http.Handler, error) {
	if at := t.Position("at"); at >= 0 {
		for _, row := range t.Rows {
			if instant, err := time.Parse(time.RFC3339, t.Columns[at].Plain(row[at])); err == nil {
				row[at] = document.Text(instant.Format(time.DateTime))
			}
		}
	}
	return v.showList(listPage{Heading: "Audit", Lead: auditLead, Tabs: auditTabs(v.request.URL.Path)}, t, gridOf)
}

type evidencePage struct {
	notice
	Lead        string
	Tabs        []link
	Months      []string
	Month, Head string
	Found       *production.Verification
	Difference  *production.Difference
}

func (v *visit) evidence() (http.Handler, error) { return v.showEvidence(evidencePage{}, nil) }

func (v *visit) showEvidence(page evidencePage, cause error) (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	for _, e := range reader.Editions("", "") {
		page.Months = append(page.Months, e.Period[:len("2006-01")])
	}
	status, notice := v.outcome(cause)
	page.notice, page.Lead, page.Tabs, page.Months = notice, auditLead, auditTabs("/audit/evidence"), slices.Compact(page.Months)
	return v.show(status, "Verify and export", "evidence", page)
}

func (v *visit) verify() (_ http.Handler, err error) {
	page := evidencePage{Month: v.field("month"), Head: v.field("head")}
	var request production.VerifyRequest
	if page.Month != "" {
		if request.Month, err = dates.ParseMonth(page.Month); err != nil {
			return v.showEvidence(page, err)
		}
	}
	if page.Head != "" {
		head, err := production.ParseHead(page.Head)
		if err != nil {
			return v.showEvidence(page, err)
		}
		request.Heads = []production.Head{head}
	}
	found, err := v.service().Verify(v.ctx, request)
	if err == nil {
		page.Found = &found
	} else if errors.As(err, &page.Difference) {
		err = nil
	}
	return v.showEvidence(page, err)
}

// export makes the zip on disk first: it may be large, and a failure must not look like a short download.
func (v *visit) export() (http.Handler, error) {
	month, err := dates.ParseMonth(v.field("month"))
	if err != nil {
		return v.showEvidence(evidencePage{}, err)
	}
	file, err := os.CreateTemp("", "monthend-export-")
	if err != nil {
		return nil, err
	}
	remove := func() {
		if err := errors.Join(file.Close(), os.Remove(file.Name())); err != nil {
			v.Log.Warn("cannot remove an export's temporary file", "error", err)
		}
	}
	exported, err := evidence.Export(v.ctx, v.service(), month, file)
	if err != nil {
		remove()
		return v.showEvidence(evidencePage{}, err)
	}
	v.nameFile("attachment", evidence.FileName(month))
	return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		defer remove()
		w.Header().Set("Content-Type", mediaTypes[".zip"])
		w.Header().Set("Content-Length", fmt.Sprint(exported.Bytes))
		if _, err := io.Copy(w, io.NewSectionReader(file, 0, exported.Bytes)); err != nil {
			v.Log.Warn("an export was not sent whole", "user", v.user.Name, "error", err)
		}
	}), nil
}
