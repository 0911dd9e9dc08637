package workbook

import (
	"strings"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

// Colours, as hexadecimal RGB.
const (
	navy     = "14304F"
	ink      = "1B2430"
	grey     = "5B6675"
	hairline = "DDE2E8"
	white    = "FFFFFF"
	amber    = "8A4B00"
	cream    = "FFF3D6"
	yellow   = "FFE99A"
)

const fontFamily = "Calibri"

// A style is a cell's look. The zero style is plain body text.
type style struct {
	size         float64 // points; zero for the body's
	bold, wrap   bool
	colour, fill string
	align        string
	format       string
	ruled        bool
}

var (
	titleStyle   = style{size: 16, bold: true, colour: navy}
	headingStyle = style{size: 12, bold: true, colour: navy}
	noteStyle    = style{colour: grey, wrap: true}
	warningStyle = style{bold: true, colour: amber, fill: cream, wrap: true}
	labelStyle   = style{bold: true, ruled: true, wrap: true}
	proseStyle   = style{ruled: true, wrap: true}
)

func headerStyle(column document.Column) style {
	s := style{bold: true, colour: white, fill: navy, wrap: true, align: cellStyle(column).align}
	if column.Forecast {
		s.fill = amber
	}
	return s
}

func cellStyle(column document.Column) style {
	s := style{ruled: true, align: "left"}
	switch column.Kind {
	case document.NumberKind, document.CountKind:
		s.align, s.format = "right", numberFormat(column.Places)
	case document.DateKind:
		s.format = "yyyy-mm-dd"
	case document.TextKind, document.BoolKind:
		s.format = "@"
	}
	return s
}

// valueStyle is cellStyle for one value, which may have its own decimals or be marked as changed.
func valueStyle(column document.Column, value document.Cell) style {
	column.Places = column.PlacesOf(value)
	s := cellStyle(column)
	if value.Changed() {
		s.fill, s.bold = yellow, true
	}
	return s
}

func numberFormat(places int) string {
	return strings.TrimSuffix("#,##0."+strings.Repeat("0", places), ".")
}

func solid(colour string) excelize.Fill {
	return excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{colour}}
}

func (b *book) styleID(s style) int {
	if id, ok := b.styles[s]; ok {
		return id
	}
	look := &excelize.Style{
		Font:      &excelize.Font{Family: fontFamily, Size: 11, Bold: s.bold, Color: ink},
		Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: s.wrap, Indent: 1},
	}
	if s.size != 0 {
		look.Font.Size = s.size
	}
	if s.colour != "" {
		look.Font.Color = s.colour
	}
	if s.fill != "" {
		look.Fill = solid(s.fill)
	}
	if s.align != "" {
		look.Alignment.Horizontal = s.align
	}
	if s.format != "" {
		look.CustomNumFmt = &s.format
	}
	if s.ruled {
		look.Border = []excelize.Border{{Type: "bottom", Color: hairline, Style: 1}}
	}
	id, err := b.file.NewStyle(look)
	b.keep(err)
	b.styles[s] = id
	return id
}
