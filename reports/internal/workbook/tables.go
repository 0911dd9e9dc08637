package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

const (
	headingRow = mastheadRows + 1
	blockFrame = 4 // the rows round a block: its title, note, headings and the gap below
)

// tableSheets gives a table a sheet with frozen headings and filters, and further sheets if it outgrows one.
// Charts go under the table.
func (b *book) tableSheets(source document.Sheet, charts []document.Chart) {
	t := source.Table.Compact()
	widths := columnWidths(t)
	parts := slices.Collect(slices.Chunk(t.Rows, b.rowLimit-headingRow))
	if len(parts) == 0 {
		parts = append(parts, nil)
	}
	frozen := frozenColumns(t, widths)
	for i, rows := range parts {
		s := b.newSheet(source.Name, i+1, widths, frozen, headingRow+len(rows))
		title := t.Title
		if len(parts) > 1 {
			title += fmt.Sprintf(", sheet %d of %d", i+1, len(parts))
		}
		b.keep(b.file.AutoFilter(s.name, b.at(1, headingRow)+":"+b.at(len(t.Columns), headingRow+len(rows)), nil))
		s.repeatInPrint(frozen)
		s.draw(charts, headingRow+len(rows)+2)
		if !s.start(headingRow, frozen) {
			return
		}
		s.masthead(title, t.Note)
		s.headings(t, true)
		s.rows(t, rows, false)
		if len(rows) == 0 {
			s.prose(t.IfEmpty, noteStyle)
		}
		s.finish()
	}
}

// frozenColumns counts the leading key columns, as far as they leave room to scroll.
func frozenColumns(t *document.Table, widths []float64) (frozen int) {
	const room = 70
	for frozen < len(t.Columns) && t.Columns[frozen].Key && sum(widths[:frozen+1]) <= room {
		frozen++
	}
	return frozen
}

// repeatInPrint puts the headings, and that many columns, on every printed page.
func (s *sheet) repeatInPrint(columns int) {
	ranges := []string{fmt.Sprintf("'%s'!$%d:$%[2]d", s.name, headingRow)}
	if columns > 0 && s.across > 1 {
		last, err := excelize.ColumnNumberToName(columns)
		s.keep(err)
		ranges = slices.Insert(ranges, 0, fmt.Sprintf("'%s'!$A:$%s", s.name, last))
	}
	s.keep(s.file.SetDefinedName(&excelize.DefinedName{Name: "_xlnm.Print_Titles", RefersTo: strings.Join(ranges, ","), Scope: s.name}))
}

func (b *book) notesSheets() {
	tables := make([]*document.Table, len(b.doc.Notes.Sheets))
	for i, source := range b.doc.Notes.Sheets {
		tables[i] = source.Table.Compact()
	}
	b.proseSheets(b.doc.Notes, tables)
}

// noticeSheets writes a restatement's notice, and a sheet of every changed figure.
func (b *book) noticeSheets() {
	if notice := b.doc.Notice; notice != nil {
		b.proseSheets(*notice, notice.Views)
		b.tableSheets(notice.Sheets[0], nil)
	}
}

// proseSheets writes a section's facts and some tables one under another, going on to another sheet when one is full.
func (b *book) proseSheets(notes document.Section, tables []*document.Table) {
	const labelWidth = 22
	widths := sharedWidths(tables, labelWidth)
	var s *sheet
	part := 0
	makeRoom := func(rows int) bool {
		if s != nil && s.row+rows <= b.rowLimit {
			return true
		}
		if s != nil {
			s.finish()
		}
		part++
		if s = b.newSheet(notes.Title, part, widths, 0, rowsOf(tables)); !s.start(0, 0) {
			return false
		}
		s.masthead(notes.Title, "")
		return true
	}
	for _, facts := range notes.Facts {
		if !makeRoom(len(facts.Items) + 2) {
			return
		}
		s.put(20, s.text(facts.Title, headingStyle))
		for _, fact := range facts.Items {
			s.prose(fact.Text, proseStyle, s.text(fact.Label, labelStyle))
		}
		s.put(0)
	}
	for _, t := range tables {
		for rows, first := t.Rows, true; first || len(rows) > 0; first = false {
			if !makeRoom(blockFrame + 1) {
				return
			}
			fits := min(len(rows), b.rowLimit-s.row-blockFrame)
			s.block(t, rows[:fits])
			rows = rows[fits:]
		}
	}
	s.finish()
}

func (s *sheet) block(t *document.Table, rows [][]document.Cell) {
	s.put(20, s.text(t.Title, headingStyle))
	if len(rows) == 0 {
		s.prose(t.IfEmpty, noteStyle)
	} else {
		if t.Note != "" {
			s.prose(t.Note, noteStyle)
		}
		s.headings(t, false)
		s.rows(t, rows, true)
	}
	s.put(0)
}

// rowsOf counts the rows of tables that are written one under another.
func rowsOf(tables []*document.Table) (rows int) {
	for _, t := range tables {
		rows += blockFrame + len(t.Rows)
	}
	return rows
}

// sharedWidths fits tables that share a sheet. A last column of text takes no room, since it can spill over.
func sharedWidths(tables []*document.Table, first float64) []float64 {
	const spilling = 14
	shared := []float64{first}
	for _, t := range tables {
		for i, width := range columnWidths(t) {
			if i == len(t.Columns)-1 && t.Columns[i].Kind == document.TextKind {
				width = min(width, spilling)
			}
			if i == len(shared) {
				shared = append(shared, 0)
			}
			shared[i] = max(shared[i], width)
		}
	}
	return shared
}
