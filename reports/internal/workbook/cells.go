package workbook

import (
	"fmt"
	"strconv"
	"sync"
	"time"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"

	"monthend/calc/dates"
	"monthend/reports/document"
)

// Widths are in characters, heights in points.
const (
	lineHeight   = 15
	tallestRow   = 409 // Excel's limit
	padding      = 3   // the indent, and the slack that keeps a number from showing as ####
	narrowest    = 9
	widestText   = 48 // longer text wraps
	headingLines = 2
)

// Excel counts days from excelEpoch, and is right from firstExcelDate on: it takes 1900 for a leap year.
var (
	excelEpoch     = dates.New(1899, time.December, 30)
	firstExcelDate = dates.New(1900, time.March, 1)
)

// cellOf returns a value as published: a real number or date, or text that is never read as a formula.
func cellOf(column *document.Column, value document.Cell, styleID int) (cell excelize.Cell, err error) {
	cell.StyleID = styleID
	switch {
	case value.Empty():
	case column.Numeric():
		cell.Value, err = strconv.ParseFloat(column.Plain(value), 64)
	case column.Kind == document.DateKind && value.Date() >= firstExcelDate:
		cell.Value = value.Date().Sub(excelEpoch)
	default:
		cell.Value = fitted(column.Display(value))
	}
	return cell, err
}

// fitted cuts text that is too long for a cell, and says so in the cell.
func fitted(text string) string {
	if len(text) <= excelize.TotalCellChars {
		return text
	}
	units := utf16.Encode([]rune(text))
	if len(units) <= excelize.TotalCellChars {
		return text
	}
	mark := fmt.Sprintf("... [cut at Excel's limit: the whole text has %d characters]", len([]rune(text)))
	kept := units[:excelize.TotalCellChars-len(mark)]
	if utf16.IsSurrogate(rune(kept[len(kept)-1])) && utf16.DecodeRune(rune(kept[len(kept)-1]), rune(units[len(kept)])) > 0xFFFF {
		kept = kept[:len(kept)-1]
	}
	return string(utf16.Decode(kept)) + mark
}

// textWidth estimates the width of text in a proportional font, whose capitals are wider than its digits.
func textWidth(text string) float64 {
	width := float64(document.Width(text))
	for _, r := range text {
		if r >= 'A' && r <= 'Z' {
			width += 0.25
		}
	}
	return width
}

func columnWidths(t *document.Table) []float64 {
	widths := make([]float64, len(t.Columns))
	var workers sync.WaitGroup
	for i, column := range t.Columns {
		workers.Go(func() { widths[i] = columnWidth(column.Label(), widestValue(t, i)) })
	}
	workers.Wait()
	return widths
}

func columnWidth(heading string, widest float64) float64 {
	limit := int(widest)
	for len(document.Wrap(heading, limit)) > headingLines {
		limit++
	}
	for _, line := range document.Wrap(heading, limit) {
		widest = max(widest, textWidth(line))
	}
	return max(widest+padding, narrowest)
}

func widestValue(t *document.Table, i int) (widest float64) {
	column := t.Columns[i]
	if !column.Numeric() {
		for _, row := range t.Rows {
			widest = max(widest, textWidth(column.Display(row[i])))
		}
		return min(widest, widestText)
	}
	var lowest, highest float64
	for _, row := range t.Rows {
		lowest, highest = min(lowest, row[i].Float()), max(highest, row[i].Float())
		if column.PlacesOf(row[i]) > column.Places { // a small rate can be the longest
			widest = max(widest, float64(len(column.Display(row[i]))))
		}
	}
	return max(widest, float64(max(len(document.Grouped(lowest, column.Places)), len(document.Grouped(highest, column.Places)))))
}

// heightOf returns the height that text needs when it wraps in a cell of that width.
func heightOf(text string, width float64) float64 {
	room := max(int(width-padding), 1)
	lines := 0
	for _, line := range document.Wrap(text, room) {
		lines += (document.Width(line) + room - 1) / room
	}
	return min(float64(max(lines, 1)*lineHeight), tallestRow)
}
