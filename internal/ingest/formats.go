package ingest

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// A column has one format, which all its cells must fit. Most cells say the same in every format that they fit,
// so the rest of the table is read ahead only when one does not, and only until that cell is settled.

// ambiguity is the fault of a column whose format cannot be told.
type ambiguity struct{ error }

// choose returns a cell's value in its column's format.
func (f *field) choose(r *spell.Readings, text string, line int) (string, error) {
	if r.Fits&f.possible == 0 {
		return "", fmt.Errorf("%s has %s, unlike %s", quote(text), r.Fits, f.describeWitness())
	}
	f.narrow(r.Fits, text, line)
	if value, ok := r.In(f.possible); ok {
		return value, nil
	}
	if f.source >= 0 {
		settled := func() bool { _, ok := r.In(f.possible); return ok || r.Fits&f.possible == 0 }
		if err := f.plan.readAhead(f.layout, settled); err != nil {
			return "", err
		}
		if settled() {
			return f.choose(r, text, line)
		}
	}
	isDate := f.column.Type == db.Date
	others := f.othersFormat()
	// Our own files have commas between cells, and points in numbers.
	if !isDate && others&spell.Point != 0 && f.plan.dialect.Separator == ',' && strings.Contains(text, ".") {
		value, _ := r.In(spell.Point)
		return value, nil
	}
	if value, ok := r.In(f.possible & others); ok {
		if f.seen.borrowed == "" && (isDate || others != spell.Point || strings.Contains(text, ",")) {
			f.seen.borrowed = quote(text) + " as " + value
		}
		return value, nil
	}
	option := "--decimal point or --decimal comma (or a profile's decimal)"
	if isDate {
		option = "--date-order dmy, mdy or ymd (or a profile's date_order)"
	}
	return "", ambiguity{fmt.Errorf("%s is ambiguous: it is %s, and no other cell shows which; settle it with %s", quote(text), r.Describe(f.possible), option)}
}

func (f *field) describeWitness() string {
	if f.witness == "" {
		return "a constant, which has a decimal point"
	}
	return f.witness
}

// narrow rules out the formats that a cell does not fit. A cell that fits none that are left is a fault, not evidence.
func (f *field) narrow(fits spell.Format, text string, line int) {
	if left := f.possible & fits; left != 0 && left != f.possible {
		f.possible, f.witness = left, fmt.Sprintf("%s in row %d", quote(text), line)
	}
}

// othersFormat returns the formats that the table's other columns of dates, or of numbers, all fit.
func (f *field) othersFormat() spell.Format {
	shared := spell.AnyMark | spell.AnyOrder
	for _, other := range f.layout.allFields() {
		if other != f && f.source >= 0 && (other.column.Type == db.Date) == (f.column.Type == db.Date) {
			shared &= other.possible
		}
	}
	return shared
}

// readAhead narrows every field's formats by the table's rows, until done says so or the table ends.
func (p *plan) readAhead(l *layout, done func() bool) error {
	if l.surveyed {
		return nil
	}
	rows, err := p.table.Rows(p.dialect)
	if err != nil {
		return err
	}
	defer rows.Close()
	fields := l.allFields()
	for !done() {
		record, err := rows.Next()
		if errors.Is(err, io.EOF) {
			l.surveyed = true
			return nil
		} else if err != nil {
			return err
		}
		if record.Line <= p.lastLine || record.Fault != nil || l.skipReason(record) != "" {
			continue
		}
		for _, f := range fields {
			if f.possible&(f.possible-1) != 0 { // more than one is left
				text, _ := record.Cell(f.source)
				fits, _ := f.fits(record)
				f.narrow(fits, text, record.Line)
			}
		}
	}
	return nil
}

// fits returns the formats that a field's cell fits, and whether it can be read at all. It leaves the field as it
// is. Names and free text count as unreadable, since anything would do for them.
func (f *field) fits(record *sheet.Record) (formats spell.Format, readable bool) {
	text, held, err := f.prepare(record.Cell(f.source))
	if err != nil || text == "" {
		return 0, false
	}
	switch f.column.Type {
	case db.Text, db.Identifier, db.SecurityID:
		return 0, false
	case db.Date:
		if spell.IsISODate(text) {
			return spell.AnyOrder, true
		}
		d, err := f.readDate(text)
		return d.Fits, err == nil
	case db.Number, db.NonNegative, db.Positive, db.Price, db.Count, db.Frequency:
		if held.IsNumber() {
			return spell.AnyMark, true
		}
		text, _ = f.cutUnit(text)
		n, err := f.readNumber(text)
		return n.Fits, err == nil
	}
	_, err = canonicalWord(f.column, text)
	return 0, err == nil
}
