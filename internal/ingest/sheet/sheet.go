// Package sheet turns a file into tables of text: delimited text in any usual encoding, the sheets of a
// workbook, and either of those inside zip or gzip. It knows nothing of what the cells mean.
package sheet

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"
)

// Limits bound what a file may cost. A zero field stands for its default.
type Limits struct {
	FileMB     int64
	UnpackedMB int64 // of all that one file holds
	RowKB      int64
	Columns    int64
}

const (
	kilobyte = 1 << 10
	megabyte = 1 << 20
)

func (l Limits) orDefaults() Limits {
	return Limits{cmp.Or(l.FileMB, 4096), cmp.Or(l.UnpackedMB, 4096), cmp.Or(l.RowKB, 1024), cmp.Or(l.Columns, 2000)}
}

func (l Limits) longRow() error {
	return fmt.Errorf("the row is over %d kB long, so the rest was not read: look for a quote that is never closed, or raise limits.row_kb", l.RowKB)
}

func (l Limits) wideRow() error {
	return fmt.Errorf("the row has more than %d columns, so the rest was not read: raise limits.columns if that is right", l.Columns)
}

// Record is one row of a table. Its slices are good until the next one is read.
type Record struct {
	Line    int      // on which it starts, or its row in a sheet; from 1
	Cells   []string // with no space round them
	Types   []Type   // beside Cells; nil in a text file
	Fault   error    // why the row could not be split into cells
	FaultAt int      // the number of the cell with the fault, from 1; 0 if it is not known
	Last    bool     // the fault stops the reading
}

// Type is what a workbook says that a cell holds.
type Type uint8

// The types of cell.
const (
	Text     Type = iota
	Number        // with a decimal point; in percent, and ending in %, if the sheet shows it so
	Date          // YYYY-MM-DD
	Abridged      // a Number that the sheet shows in thousands or millions, and holds in full
)

// IsNumber reports whether the cell is a number to the workbook, and so has no format to be told.
func (t Type) IsNumber() bool { return t == Number || t == Abridged }

// put sets a sheet's cell in a column, from 1.
func (r *Record) put(column int, text string, held Type) {
	for len(r.Cells) < column {
		r.Cells, r.Types = append(r.Cells, ""), append(r.Types, Text)
	}
	r.Cells[column-1], r.Types[column-1] = text, held
}

// Cell returns the cell at a place, which is empty text past the row's end.
func (r *Record) Cell(i int) (string, Type) {
	switch {
	case i >= len(r.Cells):
		return "", Text
	case r.Types == nil:
		return r.Cells[i], Text
	}
	return r.Cells[i], r.Types[i]
}

func (r *Record) isBlank() bool {
	for _, cell := range r.Cells {
		if cell != "" {
			return false
		}
	}
	return r.Fault == nil
}

// Table is a text file or a sheet. It can be read any number of times, and by several readers at once.
type Table struct {
	Member string // its path within an archive, if it is in one
	Sheet  string // its name within a workbook, if it is in one
	Hidden bool
	// From1904 is set for a workbook that numbers its days from 1904.
	From1904 bool

	size    int64 // bytes, unpacked
	content opener
	limits  Limits
	book    *workbook // nil for text
	text    survey
	merges  func() ([]merge, error) // of a sheet
}

type opener func() (io.ReadCloser, error)

// Dialect says how to read text. A sheet needs none.
type Dialect struct {
	Separator byte
	Encoding  Encoding
}

// Rows reads a table's records.
type Rows struct {
	parser interface{ read(*Record) error }
	meter  *meter
	closer io.Closer
	size   int64
	record Record
}

// Rows starts at the table's first record.
func (t *Table) Rows(d Dialect) (*Rows, error) {
	var merges []merge
	if t.merges != nil {
		var err error
		if merges, err = t.merges(); err != nil {
			return nil, err
		}
	}
	content, err := t.content()
	if err != nil {
		return nil, err
	}
	r := &Rows{meter: &meter{content: content}, closer: content, size: t.size}
	if t.book != nil {
		r.parser = newWorksheet(r.meter, t.book, t.limits, merges)
	} else {
		r.parser = newDelimited(d.Encoding.decode(r.meter), d.Separator, t.limits)
	}
	return r, nil
}

// Next returns the next record that is not blank, or io.EOF.
func (r *Rows) Next() (*Record, error) {
	for !r.record.Last {
		r.record = Record{Cells: r.record.Cells[:0], Types: r.record.Types[:0]}
		if err := r.parser.read(&r.record); err != nil {
			return nil, err
		}
		if !r.record.isBlank() {
			return &r.record, nil
		}
	}
	return nil, io.EOF
}

// Share returns how much of the table has been read, from 0 to 1.
func (r *Rows) Share() float64 { return float64(r.meter.bytes) / float64(max(r.size, 1)) }

// Close ends the reading.
func (r *Rows) Close() { _ = r.closer.Close() } // only read

// meter counts the bytes that pass through it. If stop is set, it fails with that once it is past the limit.
type meter struct {
	content      io.Reader
	bytes, limit int64
	stop         error
}

func (m *meter) Read(p []byte) (int, error) {
	if m.stop != nil && m.bytes > m.limit {
		return 0, m.stop
	}
	n, err := m.content.Read(p)
	m.bytes += int64(n)
	return n, err
}

// trim removes spaces, and the invisible marks that copying and joining files leave.
func trim(cell string) string {
	if cell == "" || isGraphicASCII(cell[0]) && isGraphicASCII(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || strings.ContainsRune("\uFEFF\u200B\u200E\u200F\x1A", r)
	})
}

func isGraphicASCII(b byte) bool { return b > ' ' && b < 0x7F }
