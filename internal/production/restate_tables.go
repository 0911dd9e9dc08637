package production

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"monthend/db"
	"monthend/reports"
	"monthend/reports/document"
)

// The tables here are for those who run the service, not for recipients: they name people, files and every index.

// entry is a column together with one row's cell.
type entry struct {
	document.Column
	cell document.Cell
}

func textEntry(name, heading, text string) entry {
	return entry{document.Column{Name: name, Heading: heading, Kind: document.TextKind, Brief: true}, document.Text(text)}
}

// countEntry is empty for zero.
func countEntry[N int | int64](name, heading string, n N) entry {
	e := entry{Column: document.Column{Name: name, Heading: heading, Kind: document.CountKind, Brief: true}}
	if n != 0 {
		e.cell = document.Count(int(n))
	}
	return e
}

func numberEntry(name, heading, unit string, value *float64) entry {
	e := entry{Column: document.Column{Name: name, Heading: heading, Unit: unit, Kind: document.NumberKind, Places: 4, Brief: true}}
	if value != nil {
		e.cell = document.Number(*value)
	}
	return e
}

// wide leaves a column out of a terminal's table; sparse, only when it is empty.
func (e entry) wide() entry   { e.Brief = false; return e }
func (e entry) sparse() entry { e.Sparse = true; return e }

func tableOf[T any](table reports.Table, items []T, row func(*T) []entry) *reports.Table {
	for _, e := range row(new(T)) {
		table.Columns = append(table.Columns, e.Column)
	}
	for i := range items {
		var cells []document.Cell
		for _, e := range row(&items[i]) {
			cells = append(cells, e.cell)
		}
		table.Rows = append(table.Rows, cells)
	}
	return &table
}

// NameVersions lists the first few versions, and counts the rest.
func NameVersions(publications []db.Publication) string {
	names := make([]string, len(publications))
	for i, p := range publications {
		names[i] = p.String()
	}
	const mostListed = 24
	return someOf(names, mostListed)
}

// ProposalsTable has a row for each proposal.
func ProposalsTable(proposals []Proposal) *reports.Table {
	table := reports.Table{Name: "proposals", Title: "Restatements", IfEmpty: "None has been proposed."}
	return tableOf(table, proposals, func(p *Proposal) []entry {
		var decision Decision
		var decidedAt string
		var size *float64
		if p.Decision != nil {
			decision, decidedAt = *p.Decision, Instant(p.Decision.At)
		}
		if p.Largest != nil {
			size = p.Largest.BasisPoints
		}
		return []entry{
			countEntry("id", "ID", p.ID),
			textEntry("from", "From", p.From.String()),
			textEntry("state", "State", string(p.State)),
			numberEntry("largest_bp", "Size", "bp", size),
			countEntry("indices", "Indices", len(p.Indices)),
			countEntry("publications", "Versions", len(p.Publications)),
			countEntry("figures", "Figures", p.Figures).wide(),
			textEntry("proposed_by", "Proposed by", p.Actor),
			textEntry("proposed_at", "Proposed at", Instant(p.At)).wide(),
			textEntry("decided_by", "Decided by", decision.Actor),
			textEntry("decided_at", "Decided at", decidedAt),
			textEntry("reason", "Reason", p.Reason),
			textEntry("decision_reason", "Reason for the decision", decision.Reason).sparse(),
			textEntry("recommendation", "Recommendation", p.Recommendation.String()).wide(),
		}
	})
}

// Figures returns the changes without their shares.
func (d Details) Figures() []reports.Change {
	figures := make([]reports.Change, len(d.Changes))
	for i := range d.Changes {
		figures[i] = d.Changes[i].Change
	}
	return figures
}

// RowsTable has a row for each changed cell of each input row.
func (d Details) RowsTable() *reports.Table {
	type cell struct {
		InputChange
		CellChange
	}
	var cells []cell
	for _, row := range d.Rows {
		for _, c := range row.Cells {
			cells = append(cells, cell{row, c})
		}
	}
	table := reports.Table{Name: "rows", Title: "Input rows", IfEmpty: "No input row is among the causes."}
	return tableOf(table, cells, func(c *cell) []entry {
		return []entry{
			countEntry("cause", "Cause", c.Cause), textEntry("kind", "Kind", c.Kind), textEntry("key", "Key", rowName("", c.Key)),
			textEntry("column", "Column", c.Column), textEntry("old", "Old", c.Old), textEntry("new", "New", c.New),
			countEntry("batch", "Batch", c.Batch), textEntry("file", "File", c.File), countEntry("line", "Row", c.Line),
			textEntry("actor", "By", c.Actor), textEntry("at", "At", c.At).wide(), textEntry("reason", "Reason", c.Reason).sparse(),
		}
	})
}

// CauseName names the cause of a share.
func (p *Proposal) CauseName(number int) string {
	if number == Interaction {
		return "interaction"
	}
	return p.Causes[number-1].What
}

// SharesTable has a row for each share of each change.
func (p *Proposal) SharesTable(changes []Change) *reports.Table {
	type part struct {
		reports.Figure
		Share
		name string
	}
	var parts []part
	for i := range changes {
		for _, s := range changes[i].Shares {
			parts = append(parts, part{changes[i].Figure, s, p.CauseName(s.Cause)})
		}
	}
	table := reports.Table{Name: "shares", Title: "Each cause's share of each change", IfEmpty: "No index's own figure changes."}
	return tableOf(table, parts, func(s *part) []entry {
		return []entry{
			textEntry("index", "Index", s.Index), textEntry("date", "Date", s.Date.String()), textEntry("table", "Table", s.Table),
			textEntry("row", "Row", s.Row), textEntry("column", "Figure", s.Column), countEntry("cause", "Cause", s.Cause),
			textEntry("what", "What", s.name), numberEntry("difference", "Share", "", &s.Difference), numberEntry("bp", "Share", "bp", s.BasisPoints),
		}
	})
}

// CausesTable divides the largest change among its causes, weightiest first. Those past a limit share a row.
func (p *Proposal) CausesTable(changes []Change, limit int) *reports.Table {
	type line struct {
		Cause
		share, own *float64 // basis points: of the largest change, and of the one that it moves most
		ownColumn  string
	}
	lines, own := make([]line, len(p.Causes)+1), make([]*reports.Change, len(p.Causes)+1)
	lines[Interaction].What = p.CauseName(Interaction)
	for i := range changes {
		for _, s := range changes[i].Shares {
			alone := reports.Change{Figure: changes[i].Figure, BasisPoints: s.BasisPoints}
			if outweighs(&alone, own[s.Cause]) {
				own[s.Cause], lines[s.Cause].own, lines[s.Cause].ownColumn = new(alone), s.BasisPoints, alone.Column
			}
		}
	}
	for _, c := range p.Causes {
		lines[c.Number].Cause = c
	}
	table := reports.Table{Name: "causes", Title: "Causes", IfEmpty: "No input row, definition or program explains the changes."}
	if p.Largest != nil {
		table.Title += ", and their shares of " + document.Visible(p.Largest.Describe())
		for i := range lines {
			lines[i].share = new(0.0)
		}
		for _, s := range p.Largest.Shares {
			lines[s.Cause].share = s.BasisPoints
		}
	}
	interaction, lines := lines[Interaction], lines[1:]
	slices.SortStableFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(math.Abs(orZero(b.share)), math.Abs(orZero(a.share))), cmp.Compare(math.Abs(orZero(b.own)), math.Abs(orZero(a.own))))
	})
	if len(lines) > limit {
		rest := line{Cause: Cause{What: fmt.Sprintf("%d more", len(lines)-limit)}, share: new(0.0)}
		for _, l := range lines[limit:] {
			*rest.share += orZero(l.share)
		}
		lines = append(lines[:limit], rest)
	}
	if interaction.own != nil {
		lines = append(lines, interaction)
	}
	if len(lines) > 1 && p.Largest != nil {
		lines = append(lines, line{Cause: Cause{What: "total"}, share: p.Largest.BasisPoints})
	}
	return tableOf(table, lines, func(l *line) []entry {
		return []entry{
			countEntry("cause", "Cause", l.Number), textEntry("what", "What", l.What), textEntry("values", "Change", l.Values),
			numberEntry("share_bp", "Share", "bp", l.share).sparse(), numberEntry("own_bp", "Its own largest", "bp", l.own).sparse(),
			textEntry("own_figure", "In", l.ownColumn).sparse(), textEntry("origin", "From", l.Origin).sparse(), textEntry("note", "Note", l.note()).sparse(),
		}
	})
}

func (c *Cause) note() string {
	var notes []string
	if c.Joint {
		notes = append(notes, "counts only with others")
	}
	if c.Declined != 0 {
		notes = append(notes, fmt.Sprint("declined in restatement ", c.Declined))
	}
	return strings.Join(notes, "; ")
}

// JudgementsTable has a row for each judgement.
func JudgementsTable(judgements []Judgement) *reports.Table {
	table := reports.Table{Name: "judgements", Title: "Judgements", IfEmpty: "None has been recorded."}
	return tableOf(table, judgements, func(j *Judgement) []entry {
		return []entry{
			countEntry("batch", "Batch", j.Batch), textEntry("ruling", "Ruling", string(j.Ruling)), textEntry("row", "Row", j.Row()),
			textEntry("price", "Price", j.Price).sparse(), flagEntry("in_force", "In force", j.InForce),
			textEntry("actor", "By", j.Actor), textEntry("at", "At", Instant(j.At)), textEntry("reason", "Reason", j.Reason),
		}
	})
}

func flagEntry(name, heading string, yes bool) entry {
	return entry{document.Column{Name: name, Heading: heading, Kind: document.BoolKind, Brief: true}, document.Bool(yes)}
}

func versionEntries(v *Version) []entry {
	return []entry{textEntry("publication", "Publication", v.Name), textEntry("period", "Period", v.Period), countEntry("version", "Version", v.Version)}
}

// VersionsTable has a row for each version.
func VersionsTable(versions []Version) *reports.Table {
	table := reports.Table{Name: "versions", Title: "Published versions", IfEmpty: "There are none."}
	return tableOf(table, versions, func(v *Version) []entry {
		return append(versionEntries(v),
			textEntry("status", "Status", v.Status), flagEntry("replaced", "Replaced", v.Replaced), countEntry("restatement", "Restatement", v.Restatement),
			textEntry("published_at", "Published at", Instant(v.At)), textEntry("actor", "By", v.Actor), countEntry("files", "Files", len(v.Files)),
			textEntry("audit_head", "Audit log head", v.AuditHead).wide())
	})
}

// FilesTable has a row for each file of each version.
func FilesTable(versions []Version) *reports.Table {
	type file struct {
		db.PublishedFile
		of Version
	}
	var files []file
	for _, v := range versions {
		for _, f := range v.Files {
			files = append(files, file{f, v})
		}
	}
	table := reports.Table{Name: "files", Title: "Published files", IfEmpty: "There are none."}
	return tableOf(table, files, func(f *file) []entry {
		return append(versionEntries(&f.of),
			textEntry("file", "File", f.Name), countEntry("bytes", "Bytes", f.Bytes), textEntry("sha256", "SHA-256", f.SHA256))
	})
}
