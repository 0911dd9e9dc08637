package workbook

import (
	"fmt"
	"strings"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

const proseWidth = 125 // the characters that a sheet's title lines may run across

// A sheet is a worksheet that is written row by row. Whatever is not a row must be set before start.
type sheet struct {
	*book
	name   string
	widths []float64
	across int // printed pages
	stream *excelize.StreamWriter
	row    int // the last one written
}

// newSheet adds a worksheet with its print set-up, for that many key columns and rows; no rows keeps the page on its
// side. Parts after the first are numbered.
func (b *book) newSheet(name string, part int, widths []float64, keys, rows int) *sheet {
	if part > 1 {
		name = fmt.Sprintf("%s (%d)", name, part)
	}
	if b.sheets++; b.sheets == 1 {
		b.keep(b.file.SetSheetName(b.file.GetSheetName(0), name))
	} else {
		_, err := b.file.NewSheet(name)
		b.keep(err)
	}
	const a4, spare, footerLimit = 9, 12, 80
	for sum(widths) < proseWidth-spare {
		widths = append(widths[:len(widths):len(widths)], spare)
	}
	printed := printingOf(sum(widths), sum(widths[:keys]), rows)
	footer := strings.ReplaceAll(document.Shorten(document.Visible(b.doc.Title), footerLimit), "&", "&&")
	b.keep(b.file.SetSheetView(name, 0, &excelize.ViewOptions{ShowGridLines: new(false)}))
	b.keep(b.file.SetSheetDimension(name, "")) // a stream leaves it at A1, and some readers would stop there
	b.keep(b.file.SetPageLayout(name, &excelize.PageLayoutOptions{
		Size: new(a4), Orientation: new(printed.orientation), FitToWidth: new(printed.across), FitToHeight: new(0),
		PageOrder: new("overThenDown"), // so that the parts of a row are on neighbouring pages
	}))
	b.keep(b.file.SetPageMargins(name, &excelize.PageLayoutMarginsOptions{
		Left: new(0.4), Right: new(0.4), Top: new(0.5), Bottom: new(0.65), Header: new(0.3), Footer: new(0.3),
	}))
	b.keep(b.file.SetHeaderFooter(name, &excelize.HeaderFooterOptions{
		OddFooter: "&L" + footer + ", " + b.doc.Period + "&C" + b.doc.Version + "&R&A, page &P of &N",
	}))
	return &sheet{book: b, name: name, widths: widths, across: printed.across}
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

// start opens the sheet for rows, with that many rows and columns frozen. It reports whether it could.
func (s *sheet) start(frozenRows, frozenColumns int) bool {
	s.keep(s.file.SetSheetProps(s.name, &excelize.SheetPropsOptions{FitToPage: new(true)})) // last, since AutoFilter resets it
	if s.err != nil {
		return false
	}
	if s.stream, s.err = s.file.NewStreamWriter(s.name); s.err != nil {
		return false
	}
	for i, width := range s.widths {
		s.keep(s.stream.SetColWidth(i+1, i+1, width))
	}
	if frozenRows > 0 {
		pane, corner := "bottomLeft", s.at(frozenColumns+1, frozenRows+1)
		if frozenColumns > 0 {
			pane = "bottomRight"
		}
		s.keep(s.stream.SetPanes(&excelize.Panes{
			Freeze: true, XSplit: frozenColumns, YSplit: frozenRows, TopLeftCell: corner, ActivePane: pane,
			Selection: []excelize.Selection{{SQRef: corner, ActiveCell: corner, Pane: pane}},
		}))
	}
	return true
}

func (s *sheet) finish() { s.keep(s.stream.Flush()) }

// at returns a cell's name, counting columns and rows from 1.
func (b *book) at(column, row int) string {
	name, err := excelize.CoordinatesToCellName(column, row)
	b.keep(err)
	return name
}

// put writes the next row. A height of zero is the default.
func (s *sheet) put(height float64, cells ...excelize.Cell) {
	s.row++
	values := make([]any, len(cells))
	for i := range cells {
		values[i] = &cells[i]
	}
	s.keep(s.stream.SetRow(s.at(1, s.row), values, excelize.RowOpts{Height: height}))
}

// prose writes a row whose text wraps across the columns that follow the cells before it.
func (s *sheet) prose(text string, look style, before ...excelize.Cell) {
	first, last := len(before), len(before)+1
	for last < len(s.widths) && sum(s.widths[:last]) < proseWidth {
		last++
	}
	cells := append(before, s.text(text, look))
	for len(cells) < last {
		cells = append(cells, excelize.Cell{StyleID: s.styleID(look)})
	}
	s.put(heightOf(text, sum(s.widths[first:last])*1.1)+2, cells...) // prose is narrower than digits
	if last > first+1 {
		s.keep(s.stream.MergeCell(s.at(first+1, s.row), s.at(last, s.row)))
	}
}

func (b *book) text(text string, look style) excelize.Cell {
	return excelize.Cell{StyleID: b.styleID(look), Value: fitted(document.Visible(text))}
}

// mastheadRows is the rows that masthead writes, so a table's headings are always on the next.
const mastheadRows = 3

// masthead says what the sheet is, which edition it belongs to, and how to read it.
func (s *sheet) masthead(title, note string) {
	s.put(24, s.text(title, titleStyle))
	edition, look := s.doc.Title+" · "+s.doc.Period+" · "+s.doc.Version, noteStyle
	if len(s.doc.Warnings) > 0 {
		edition, look = edition+". "+strings.Join(s.doc.Warnings, " "), warningStyle
	}
	if s.doc.Restated != "" {
		edition, look = strings.TrimSuffix(edition, ".")+". "+s.doc.Restated, warningStyle
	}
	s.prose(edition, look)
	s.prose(note, noteStyle)
}

// headings writes a table's headings, with a spare line for filter buttons if it has them.
func (s *sheet) headings(t *document.Table, filtered bool) {
	cells := make([]excelize.Cell, len(t.Columns))
	height := 0.0
	for i, column := range t.Columns {
		cells[i] = s.text(column.Label(), headerStyle(column))
		height = max(height, heightOf(column.Label(), s.widths[i]))
	}
	if filtered {
		height += lineHeight
	}
	s.put(height+2, cells...)
}
