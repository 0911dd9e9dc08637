package sheet

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"monthend/calc/dates"
)

// Uncalculated stands in for a formula whose result was never saved. It reads as a spreadsheet's error.
const Uncalculated = "#UNCALCULATED!"

// markupFactor is how many times longer than its text a row's XML may be.
const markupFactor = 4

// worksheet streams a sheet's rows.
type worksheet struct {
	source  *meter
	decoder *xml.Decoder
	book    *workbook
	limits  Limits
	merger  merger
	line    int
	ended   bool // the end of the rows has been seen
}

func newWorksheet(source *meter, book *workbook, limits Limits, merges []merge) *worksheet {
	source.stop = limits.longRow()
	return &worksheet{source: source, decoder: xml.NewDecoder(source), book: book, limits: limits, merger: merger{merges, map[int]merge{}}}
}

func (w *worksheet) read(r *Record) error {
	w.source.limit = w.source.bytes + max(markupFactor*w.limits.RowKB*kilobyte, megabyte)
	r.Line = w.line + 1
	err := w.readRow(r)
	switch {
	case errors.Is(err, io.EOF) && w.ended:
		return io.EOF
	case errors.Is(err, w.source.stop):
		r.Fault, r.Last = err, true
	case err != nil:
		r.Fault, r.Last = fmt.Errorf("the sheet cannot be read: %w", damaged(err)), true
	}
	return nil
}

func (w *worksheet) readRow(r *Record) error {
	column := 0 // of the last cell, from 1
	for !r.Last {
		token, err := w.decoder.RawToken()
		if err != nil {
			return err
		}
		if w.ended { // the rest is read only so that the archive's checksum is checked
			w.source.stop = nil
			_, err := io.Copy(io.Discard, w.source)
			if err == nil {
				return io.EOF
			}
			return err
		}
		switch t := token.(type) {
		case xml.EndElement:
			if w.ended = t.Name.Local == "sheetData"; t.Name.Local == "row" {
				w.line = r.Line
				w.merger.fill(r)
				return nil
			}
		case xml.StartElement:
			switch t.Name.Local {
			case "row":
				if line, err := strconv.ParseInt(attribute(t, "r"), 10, 32); err == nil && line > 0 {
					r.Line = int(line)
				}
			case "c":
				if column, err = w.readCell(t, column, r); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// columnNumber returns 1 for A, and 0 for no letters.
func columnNumber(letters string) (column int) {
	for _, letter := range letters {
		column = min(column*26+int(letter-'A'+1), math.MaxInt32)
	}
	return column
}

// readCell adds a cell to the record, and returns its column.
func (w *worksheet) readCell(start xml.StartElement, previous int, r *Record) (int, error) {
	column := columnNumber(strings.TrimRight(attribute(start, "r"), "0123456789"))
	if column == 0 {
		column = previous + 1
	} else if column <= previous {
		return 0, errors.New("its cells are out of order")
	}
	text, formula, err := readText(w.decoder, "c")
	if err != nil {
		return 0, err
	}
	held := Text
	switch stored := attribute(start, "t"); {
	case text == "" && formula && stored != "str":
		text = Uncalculated
	case text == "":
	case stored == "s":
		i, err := strconv.Atoi(text)
		if err != nil || i < 0 || i >= len(w.book.strings) {
			return 0, errors.New("a cell refers to text that the workbook does not have")
		}
		text = w.book.strings[i]
	case stored == "b" && text == "0":
		text = "FALSE"
	case stored == "b":
		text = "TRUE"
	case stored == "" || stored == "n":
		text, held = w.book.number(text, attribute(start, "s"))
	}
	if text != "" && int64(column) > w.limits.Columns {
		r.Fault, r.Last = w.limits.wideRow(), true
	} else if text != "" {
		r.put(column, text, held)
	}
	return column, nil
}

// number spells a stored number to the 15 digits that a spreadsheet keeps; further ones are binary noise.
func (b *workbook) number(stored, style string) (string, Type) {
	value, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored, Text
	}
	var format numberFormat
	if i, _ := strconv.Atoi(style); i >= 0 && i < len(b.formats) {
		format = b.formats[i]
	}
	if day, ok := SerialDate(value, b.from1904); ok && format.date {
		return day.String(), Date
	}
	suffix := ""
	if format.percent {
		value, suffix = value*100, "%"
	}
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', 14, 64), 64) // its own spelling
	text := strconv.FormatFloat(value, 'f', -1, 64)
	if len(text) < format.digits && value >= 0 && value == math.Trunc(value) {
		return strings.Repeat("0", format.digits-len(text)) + text, Text
	}
	if format.abridged {
		return text + suffix, Abridged
	}
	return text + suffix, Number
}

// SerialDate returns the date of a spreadsheet's day number. It declines those before March 1900, on which
// spreadsheets disagree.
func SerialDate(serial float64, from1904 bool) (dates.Date, bool) {
	const march1900, year9990, halfSecond = 61, 2_955_000, 0.5 / 86400
	if !(serial >= march1900 && serial < year9990) {
		return 0, false
	}
	epoch := dates.New(1899, 12, 30)
	if from1904 {
		epoch = dates.New(1904, 1, 1)
	}
	return epoch.AddDays(int(serial + halfSecond)), true
}
