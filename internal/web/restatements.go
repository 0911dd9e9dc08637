package web

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/access"
	"monthend/internal/library"
	"monthend/internal/production"
	"monthend/reports"
	"monthend/reports/document"
)

type timelinePage struct {
	Entries         []library.Restatement
	Pager           pager
	Staff, Operator bool
}

func (v *visit) timeline() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	page := timelinePage{Staff: v.is(access.Auditor), Operator: v.is(access.Operator)}
	if page.Entries, err = reader.Restatements(v.ctx, page.Staff); err != nil {
		return nil, err
	}
	if page.Entries, page.Pager, err = pageOf(v, page.Entries, pageSize); err != nil {
		return nil, err
	}
	return v.show(http.StatusOK, "Restatements", "timeline", page)
}

type proposalPage struct {
	notice
	*production.Proposal
	Size      string
	Tabs      []link
	Versions  []*library.Edition
	Warned    []db.AuditEntry
	Grids     []*grid
	CanDecide bool
	OwnWork   bool // the user proposed it, and so may not approve it
	Verdict   production.Verdict
}

func (v *visit) proposal() (http.Handler, error) { return v.showProposal(production.Verdict{}, nil) }

func proposalTabs(id int64, current string) []link {
	address := fmt.Sprint("/restatements/", id)
	return []link{
		{"Overview", address, current == ""},
		{"Changed figures", address + "/changes", current == "changes"},
		{"Input rows", address + "/rows", current == "rows"},
		{"Shares", address + "/shares", current == "shares"},
	}
}

// readProposal returns the proposal that the path names.
func (v *visit) readProposal() (*production.Proposal, production.Details, error) {
	id, err := v.pathID()
	if err != nil {
		return nil, production.Details{}, err
	}
	p, err := v.Service.Proposal(v.ctx, id)
	if err != nil {
		return nil, production.Details{}, err
	}
	details, err := v.Service.ProposalDetails(v.ctx, p)
	return &p, details, err
}

// showProposal shows the page after a verdict, which failed if cause is not nil.
func (v *visit) showProposal(verdict production.Verdict, cause error) (http.Handler, error) {
	p, details, err := v.readProposal()
	if err != nil {
		return nil, err
	}
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	page := proposalPage{
		Proposal: p, Tabs: proposalTabs(p.ID, ""), Verdict: verdict, CanDecide: v.is(access.Operator) && p.State == production.Open,
		OwnWork: v.Service.Config.Restatement.FourEyes && access.FoldName(p.Actor) == v.user.Name,
	}
	if p.Largest != nil {
		page.Size = sizeOf(&p.Largest.Change)
	}
	for _, id := range p.Publications {
		e, err := reader.Numbered(id)
		if err != nil {
			return nil, err
		}
		page.Versions = append(page.Versions, e)
	}
	if page.Warned, err = v.Service.Store.ErrorWarnings(v.ctx, p.ID); err != nil {
		return nil, err
	}
	const mostRows, mostCauses, mostChanges = 10, 10, 12
	rows := details.RowsTable()
	rowCount := len(rows.Rows)
	rows.Rows = rows.Rows[:min(rowCount, mostRows)]
	changes := reports.ChangesTable(reports.Foremost(details.Figures(), mostChanges))
	for _, t := range []*document.Table{rows, p.CausesTable(details.Changes, mostCauses), changes} {
		g, err := v.proposalGrid(p, t.Select(filledColumns(t, func(c document.Column) bool { return c.Brief })...))
		if err != nil {
			return nil, err
		}
		if t == rows && rowCount > mostRows {
			g.More = link{Text: "All " + grouped(rowCount), Address: page.Tabs[2].Address}
		} else if t == changes && p.Figures > len(t.Rows) {
			g.More = link{Text: "All " + grouped(p.Figures), Address: page.Tabs[1].Address}
		}
		page.Grids = append(page.Grids, g)
	}
	status, notice := v.outcome(cause)
	page.notice = notice
	return v.show(status, fmt.Sprint("Restatement ", p.ID), "proposal", page)
}

// proposalGrid links a row to its batch and, once new figures are published, a figure to their workings.
func (v *visit) proposalGrid(p *production.Proposal, t *document.Table) (*grid, error) {
	g, err := gridOf(t)
	g.linkColumn(t, "batch", func(_ int, batch string) string { return "/batches/" + batch })
	if date := t.Position("date"); date >= 0 && p.State == production.Approved {
		g.linkColumn(t, "index", func(row int, id string) string {
			day := t.Columns[date].Plain(t.Rows[row][date])
			return v.workingsAddress(p, id, day)
		})
	}
	return g, err
}

// workingsAddress is that of an index on a day, in the version that a proposal made; "" if that cannot be told.
func (v *visit) workingsAddress(p *production.Proposal, id, day string) string {
	at := slices.IndexFunc(p.Made, func(made db.Publication) bool {
		return strings.HasPrefix(day, made.Period) && v.configures(made.Name, id)
	})
	if at < 0 {
		return ""
	}
	return fmt.Sprintf("/indices/%s/%s?edition=%d", id, explainTab, p.Made[at].ID)
}

func (v *visit) configures(publication, index string) bool {
	p, err := v.configured(publication)
	return err == nil && slices.Contains(p.Indices, index)
}

func (v *visit) proposalTable() (http.Handler, error) {
	p, details, err := v.readProposal()
	if err != nil {
		return nil, err
	}
	var t *document.Table
	name := v.request.PathValue("table")
	switch name {
	case "changes":
		t = reports.ChangesTable(details.Figures())
	case "rows":
		t = details.RowsTable()
	case "shares":
		t = p.SharesTable(details.Changes)
	default:
		return nil, db.ErrNotFound
	}
	page := listPage{Heading: fmt.Sprint("Restatement ", p.ID), Lead: p.Reason, Tabs: proposalTabs(p.ID, name)}
	return v.showList(page, t, func(t *document.Table) (*grid, error) { return v.proposalGrid(p, t) })
}
