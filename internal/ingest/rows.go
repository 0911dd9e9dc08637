package ingest

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/sheet"
)

// part is the reading of one table's rows of one kind.
type part struct {
	*layout
	loader *loader
	plan   *plan
	source *source
	report FileOutcome

	row     db.Row
	faults  []cellFault // of the record in hand
	rows    int64       // how many it has given
	width   int         // of the first record of data
	unnamed []bool      // for each cell of a record, whether it has had text under no heading
	doubts  *doubts
	// lastNote is a note that no data has followed yet.
	lastNote *sheet.Record
	notesMet bool
	remarks  []remark // the titles, and the notes that may bear on a column
}

type cellFault struct {
	field *field
	cause error
}

func (p *part) key() db.Part { return db.Part{File: p.source.record.File, Kind: p.Kind} }

// stage reads the table, and stages its rows. An error is a failure of the disk or the database.
func (p *part) stage(ctx context.Context) error {
	rows, err := p.plan.table.Rows(p.plan.dialect)
	if err != nil {
		return err
	}
	defer rows.Close()
	p.row = db.Row{Source: db.Source{File: p.source.record.File}, Cells: make([]sql.NullString, len(p.Kind.Columns))}
	for i, c := range p.Kind.Columns {
		p.row.Cells[i] = sql.NullString{String: c.Default, Valid: c.Key}
	}
	p.set(p.constants)
	for _, title := range p.plan.titles() {
		p.remarks = append(p.remarks, remark{"a title", title})
	}
	p.unnamed = make([]bool, len(p.plan.headings))
	for count := 0; ; count++ {
		if count%progressRows == 0 {
			p.loader.progress(Progress{Step: "reading " + p.Kind.Name + " from " + p.source.path, Share: rows.Share()})
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		record, err := rows.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("read %s: %w", p.source.path, err)
		}
		switch p.row.Line = record.Line; {
		case count < p.plan.header:
			p.skip(skipTitle, 1, record.Line)
		case record.Line <= p.plan.lastLine:
		case record.Fault != nil:
			p.refuseRow(p.columnName(record.FaultAt), record.Fault)
		default:
			if err := p.read(ctx, record); errors.Is(err, errAnotherTable) {
				p.refuseRow("", err)
				return nil
			} else if err != nil {
				return err
			}
		}
	}
}

var errAnotherTable = errors.New("another table starts here, with other columns: put it in a file or a sheet of its own")

func (p *part) set(constants []constant) {
	for _, c := range constants {
		p.row.Cells[c.place] = sql.NullString{String: c.value, Valid: true}
	}
}

// read stages a record's rows. A row whose key is sound is staged even with faults, its bad cells unstated, so
// that one pass finds the faults between rows too.
func (p *part) read(ctx context.Context, r *sheet.Record) error {
	ragged := p.checkWidth(r)
	if reason := p.skipReason(r); reason != "" && ragged == nil {
		p.skip(reason, 1, r.Line)
		return nil
	}
	p.faults = p.faults[:0]
	total := false
	for i := 0; ragged == nil && i < len(p.fields); i++ {
		f := p.fields[i]
		p.readCell(f, r)
		if f.column.Type == db.SecurityID { // where the date is not in the row, a total can be read without fault
			id, _ := r.Cell(f.source)
			total = len(id) > 2 && id[1] > '9' && id[2] > '9' && isTotal(id)
		}
	}
	if ragged != nil || len(p.faults) > 0 || total {
		if p.plan.isAnotherHeader(p.layout, r) {
			return errAnotherTable
		}
		if reason := p.plan.notData(p.layout, r); reason != "" {
			p.keepRemark(r)
			if p.skip(reason, 1, r.Line); reason == skipNote && p.lastNote == nil {
				p.lastNote = &sheet.Record{Line: r.Line, Cells: slices.Clone(r.Cells)}
			}
			return nil
		}
	}
	if ragged != nil {
		p.refuseRow("", ragged)
		return nil
	}
	p.noteData(r)
	if p.wide == nil {
		return p.emit(ctx)
	}
	if len(p.faults) > 0 {
		p.refuseFaults()
		return nil
	}
	for _, w := range p.wide {
		p.faults = p.faults[:0]
		if p.readCell(w.field, r); len(p.faults) > 0 && errors.Is(p.faults[0].cause, errEmpty) {
			p.faults[0].cause = errNoValue
		}
		p.set(w.set)
		if err := p.emit(ctx); err != nil {
			return err
		}
		for _, c := range w.set {
			column := &p.Kind.Columns[c.place]
			p.row.Cells[c.place] = sql.NullString{String: column.Default, Valid: column.Key}
		}
	}
	return nil
}

func (p *part) readCell(f *field, r *sheet.Record) {
	text, held := r.Cell(f.source)
	value, err := f.read(text, held, r.Line)
	p.row.Cells[f.place] = sql.NullString{String: value, Valid: err == nil}
	if err != nil {
		p.faults = append(p.faults, cellFault{f, err})
	}
}

// noteData keeps what the warnings need to know of a record of data.
func (p *part) noteData(r *sheet.Record) {
	if p.width == 0 {
		p.width = len(r.Cells)
	}
	for i := range min(len(r.Cells), len(p.unnamed)) {
		p.unnamed[i] = p.unnamed[i] || r.Cells[i] != "" && p.plan.headings[i].text == ""
	}
	if note := p.lastNote; note != nil && !p.notesMet && p.plan.recognised {
		first := note.Cells[slices.IndexFunc(note.Cells, func(cell string) bool { return cell != "" })]
		p.warn(fmt.Sprintf("skipped row %d, %s, and any like it, as a note among the data", note.Line, quote(first)))
		p.notesMet = true
	}
}

// emit stages the row in hand, or says why it cannot be.
func (p *part) emit(ctx context.Context) error {
	// A series may lack an observation, but terms and schedules may not lack a value.
	if len(p.faults) == 1 && errors.Is(p.faults[0].cause, errNoValue) && !p.faults[0].field.column.Key && p.isObservation() {
		p.skip(noValueReason(p.faults[0].field.column.Name), 1, p.row.Line)
		return nil
	}
	if !p.refuseFaults() {
		p.loader.lostSecurities = p.loader.lostSecurities || p.Kind == db.Securities
		return nil
	}
	if len(p.faults) == 0 {
		p.doubts.weigh(p.row)
	}
	if p.FillIn {
		p.loader.offer(p)
		return nil
	}
	if len(p.faults) == 0 {
		p.checkRule(p.row)
	}
	p.rows++
	return p.loader.staging.Add(ctx, p.Kind, p.row)
}

func (p *part) isObservation() bool {
	return p.wide != nil || p.Kind.Effective == "date" && p.Kind != db.Events && p.Kind != db.Scores
}

func noValueReason(column string) string { return "no " + column }

func (p *part) checkRule(row db.Row) {
	if rule := rules[p.Kind]; rule != nil {
		if column, err := rule(fields{p.Kind, row.Cells}); err != nil {
			p.loader.refuse(row.Source, column, err.Error())
		}
	}
}

// refuseFaults reports the faults of the row in hand, and whether its key is sound.
func (p *part) refuseFaults() (keyed bool) {
	keyed = true
	for _, fault := range p.faults {
		f := fault.field
		keyed = keyed && !f.column.Key
		if _, ambiguous := errors.AsType[ambiguity](fault.cause); ambiguous {
			if f.refused {
				continue
			}
			f.refused = true
		}
		p.loader.refuse(p.row.Source, f.label(), fault.cause.Error())
	}
	return keyed
}

// label names a field's column as the file does.
func (f *field) label() string {
	if strings.EqualFold(f.heading.text, f.column.Name) {
		return f.column.Name
	}
	return quote(f.heading.text)
}

func (p *part) refuseRow(column string, cause error) {
	p.loader.refuse(p.row.Source, column, cause.Error())
	p.loader.lostSecurities = p.loader.lostSecurities || p.Kind == db.Securities
}

// columnName returns the heading of a record's nth cell, or n if it has none. For 0 it returns "".
func (p *part) columnName(n int) string {
	switch {
	case n == 0:
		return ""
	case n <= len(p.plan.headings) && p.plan.headings[n-1].text != "":
		return p.plan.headings[n-1].text
	}
	return strconv.Itoa(n)
}

func (p *part) skip(reason string, rows int64, line int) {
	skipped := &p.report.Skipped
	i := slices.IndexFunc(*skipped, func(s Skipped) bool { return s.Reason == reason })
	if i < 0 {
		i, *skipped = len(*skipped), append(*skipped, Skipped{Reason: reason, FirstRow: line})
	}
	(*skipped)[i].Rows += rows
}

func (p *part) warn(warning string) { p.loader.warn(p.source.path, warning) }
