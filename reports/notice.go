package reports

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"monthend/calc/dates"
	"monthend/reports/document"
)

// noticeName ends the name of the notice's own page, which a restated edition has whatever its formats.
const noticeName = "notice"

// The changes that a page lists. The workbook has them all.
const (
	noticeRows   = 30
	appendixRows = 2000
)

// Notice says why an edition replaces the version before it.
type Notice struct {
	Number                             int64  // of the restatement
	Reason                             string // empty if the restatement concerns none of the edition's indices
	From                               string // the first period restated
	ReplacedAt, ProposedAt, ApprovedAt time.Time
	Causes                             []NoticeCause
	Replaced                           []File         // without their content
	Previous                           []IndexFigures // the replaced version's
}

// NoticeCause is a corrected input or definition.
type NoticeCause struct{ What, Values string }

// marking marks the cells of an edition's tables that differ from the replaced version's.
type marking struct {
	previous Edition
	tables   map[string]*Table // the previous version's
	earliest dates.Date        // of a row with a marked cell
}

// markChanges marks the tables that views will be selected from. It returns nil for an edition that replaces none.
func (e *Edition) markChanges(tables map[string]*Table) *marking {
	if e.Notice == nil {
		return nil
	}
	m := &marking{previous: *e, tables: map[string]*Table{}}
	m.previous.Indices = e.Notice.Previous
	for _, kind := range tableKinds {
		if now := tables[kind.name]; now != nil {
			m.tables[kind.name] = kind.build(m.previous.Indices)
			m.mark(m.tables[kind.name], now)
		}
	}
	return m
}

// finish marks the tables that composing has made, and adds the notice.
func (m *marking) finish(e *Edition, doc *document.Document, formats []Format) error {
	sheets := map[string]*Table{}
	summary := m.previous.summary()
	for _, section := range append(m.previous.reportSections(m.tables), summary) {
		for _, sheet := range section.Sheets {
			sheets[sheet.Name] = sheet.Table
		}
	}
	for _, section := range append(slices.Clone(doc.Reports), doc.Summary) {
		for _, sheet := range section.Sheets {
			m.mark(sheets[sheet.Name], sheet.Table)
		}
	}
	m.markViews(summary, doc.Summary)
	for i, profile := range doc.Profiles {
		m.markViews(m.previous.profile(i), profile)
	}
	changes, err := CompareAll(TablesOf(e.Reports...), m.previous.Indices, e.Indices)
	if err != nil {
		return err
	}
	doc.Restated = fmt.Sprintf("Restated: this replaces version %d. Changed figures are shaded.", e.Version-1)
	doc.Notice = e.noticeSection(changes, m.earliest, formats)
	doc.NoticeAppendix = appendixOf(changes)
	return nil
}

// markViews marks a section's headline, and its views by their titles.
func (m *marking) markViews(was, now document.Section) {
	if now.Headline != nil {
		m.mark(was.Headline, now.Headline)
	}
	for _, view := range now.Views {
		if i := slices.IndexFunc(was.Views, func(t *Table) bool { return t.Title == view.Title }); i >= 0 {
			m.mark(was.Views[i], view)
		}
	}
}

// mark matches rows by key and columns by name. Every cell of a new row is marked, but for its keys.
func (m *marking) mark(was, now *Table) {
	if was == nil {
		return
	}
	old := make(map[string][]document.Cell, len(was.Rows))
	for _, row := range was.Rows {
		old[was.Key(row)] = row
	}
	positions, dated := make([]int, len(now.Columns)), now.Position("date")
	for i, column := range now.Columns {
		positions[i] = was.Position(column.Name)
	}
	for _, row := range now.Rows {
		match := old[now.Key(row)]
		for i, column := range now.Columns {
			var before document.Cell
			if positions[i] >= 0 {
				before = cellAt(match, positions[i])
			}
			if column.Key || before == row[i] || column.Plain(before) == column.Plain(row[i]) {
				continue
			}
			if row[i] = row[i].Marked(); dated >= 0 && (m.earliest.IsZero() || row[dated].Date() < m.earliest) {
				m.earliest = row[dated].Date()
			}
		}
	}
}

func changesView(changes []Change) *Table {
	return ChangesTable(changes).Select("index", "date", "table", "row", "figure", "old", "new", "bp", "old_text", "new_text").Compact()
}

// appendixOf lists the changes to the indices' own figures, for a recipient who has no workbook; nil if the
// notice shows every change already.
func appendixOf(changes []Change) *Table {
	own := slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return NeedsConstituents(c.Table) })
	if len(changes) <= noticeRows || len(own) == 0 {
		return nil
	}
	t := changesView(own[:min(len(own), appendixRows)])
	t.Title, t.Note = "Each index's changed figures", "Those of single bonds and of groups of bonds are left out."
	if len(own) > appendixRows {
		t.Note += fmt.Sprintf(" These are the first %d of %s.", appendixRows, document.Grouped(float64(len(own)), 0))
	}
	return t
}

func (e *Edition) noticeSection(changes []Change, earliest dates.Date, formats []Format) *document.Section {
	all, foremost := ChangesTable(changes), changesView(Foremost(changes, noticeRows))
	if len(foremost.Rows) < len(changes) {
		foremost.Title = "Main changes"
		foremost.Note += fmt.Sprintf(" These are %d of %s changes.", len(foremost.Rows), document.Grouped(float64(len(changes)), 0))
		if slices.Contains(formats, XLSX) {
			foremost.Note += " The workbook's “" + all.Title + "” sheet has them all."
		}
	}
	section := &document.Section{
		ID: noticeName, Title: "Restatement notice", Facts: []document.Facts{e.noticeFacts(changes, earliest, formats)},
		Sheets: []document.Sheet{{Name: all.Title, Table: all}}, Views: []*Table{foremost},
	}
	if len(e.Notice.Causes) > 0 {
		causes := tabulateList(Table{Name: "causes", Title: "What was corrected"}, e.Notice.Causes, func(c *NoticeCause) []field {
			return []field{text("what", "Input", c.What).key(), text("values", "Change", c.Values)}
		})
		section.Views = slices.Insert(section.Views, 0, causes)
	}
	return section
}

func (e *Edition) noticeFacts(changes []Change, earliest dates.Date, formats []Format) document.Facts {
	n := e.Notice
	var indices, files []string
	changed := map[string]bool{}
	for i := range changes {
		changed[changes[i].Index] = true
	}
	for i := range e.Indices {
		if id := e.Indices[i].Definition.ID; changed[id] {
			indices = append(indices, id)
		}
	}
	const mostNamed = 200
	if len(indices) > mostNamed {
		indices = append(indices[:mostNamed], fmt.Sprintf("and %d more", len(indices)-mostNamed))
	}
	for _, f := range n.Replaced {
		if slices.Contains(formats, f.Format) && (f.Report == "" || e.has(f.Report)) {
			files = append(files, f.Name)
		}
	}
	facts := document.Facts{Title: fmt.Sprintf("Version %d replaces version %d", e.Version, e.Version-1)}
	add := func(applies bool, label, text string) {
		if applies {
			facts.Items = append(facts.Items, document.Fact{Label: label, Text: text})
		}
	}
	add(n.Reason != "", "Cause", n.Reason)
	add(n.Reason == "", "Cause", "Another part of this publication was restated. None of the figures here changes.")
	add(true, "Restatement", fmt.Sprintf("Number %d, of figures from %s on", n.Number, n.From))
	add(len(indices) > 0, "Indices", strings.Join(indices, ", "))
	add(!earliest.IsZero() && earliest.Month() < e.Indices[0].Date.Month(), "History", "Earlier month-ends change too, from "+earliest.String())
	add(true, "Replaced version", "Published "+timestamp(n.ReplacedAt))
	add(true, "Proposed", timestamp(n.ProposedAt))
	add(true, "Approved", timestamp(n.ApprovedAt))
	add(len(files) > 0, "Files replaced", strings.Join(files, ", "))
	return facts
}
