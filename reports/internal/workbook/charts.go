package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

const (
	chartDataName   = "Chart data"
	chartRows       = 17
	chartHeight     = 325 // pixels, which fit in chartRows
	chartWidth      = 440
	chartGap        = 15
	chartsAcross    = 3
	summaryRows     = 20 // under a longer summary, charts would be out of sight
	bandsPerPage    = 2
	pixelsPerLetter = 7
)

// summarySheets writes the summary with its charts, and a sheet with each profiled index's.
func (b *book) summarySheets() {
	summary := b.doc.Summary
	bands := slices.DeleteFunc(slices.Clone(b.doc.Profiles), func(s document.Section) bool { return len(s.Charts) == 0 })
	if len(summary.Sheets[0].Table.Rows) > summaryRows && len(summary.Charts) > 0 {
		bands = slices.Insert(bands, 0, summary)
		summary.Charts = nil
	}
	b.tableSheets(summary.Sheets[0], summary.Charts)
	if len(bands) == 0 {
		return
	}
	s := b.newSheet("Charts", 1, slices.Repeat([]float64{(chartWidth + chartGap) / pixelsPerLetter}, chartsAcross), 0, 0)
	top := func(band int) int { return headingRow + band*(chartRows+1) }
	for i, band := range bands {
		s.draw(band.Charts, top(i)+1)
		if i > 0 && i%bandsPerPage == 0 {
			b.keep(b.file.InsertPageBreak(s.name, b.at(1, top(i))))
		}
	}
	if !s.start(0, 0) {
		return
	}
	s.masthead("Charts", "Their values are on the "+chartDataName+" sheet.")
	for i, band := range bands {
		s.row = top(i) - 1
		s.put(20, s.text(band.Title, headingStyle))
	}
	s.finish()
}

// draw puts charts side by side from a row down.
func (s *sheet) draw(charts []document.Chart, row int) {
	for i := range charts {
		column, offset := s.columnAt(i * (chartWidth + chartGap))
		native := s.native(&charts[i])
		native.Format = excelize.GraphicOptions{Positioning: "oneCell", OffsetX: offset, AltText: charts[i].Label(), PrintObject: new(true)}
		s.keep(s.file.AddChart(s.name, s.at(column, row), native))
	}
}

// columnAt returns the column that lies that many pixels from the left, and the pixels into it.
func (s *sheet) columnAt(pixels int) (column, offset int) {
	for i, width := range s.widths {
		if pixels < int(width*pixelsPerLetter) {
			return i + 1, pixels
		}
		pixels -= int(width * pixelsPerLetter)
	}
	return len(s.widths) + 1, pixels
}

func (b *book) native(chart *document.Chart) *excelize.Chart {
	axis, small := chart.Axis(), excelize.Font{Family: fontFamily, Size: 9, Color: grey}
	native := &excelize.Chart{
		Dimension: excelize.ChartDimension{Width: chartWidth, Height: chartHeight},
		Title: excelize.ChartTitle{Paragraph: []excelize.RichTextRun{
			{Text: chart.Label(), Font: &excelize.Font{Family: fontFamily, Size: 12, Bold: true, Color: navy}},
		}},
		Legend:       excelize.ChartLegend{Position: "bottom", Font: &small},
		VaryColors:   new(false),
		ShowBlanksAs: "gap",
		Border:       excelize.LineOptions{Type: excelize.LineSolid, Width: 0.75, Fill: solid(hairline)},
		XAxis:        excelize.ChartAxis{Font: small, TickLabelPosition: excelize.ChartTickLabelLow},
		YAxis: excelize.ChartAxis{
			Font: small, MajorGridLines: true, Minimum: &axis.Low, Maximum: &axis.High, MajorUnit: axis.Step,
			NumFmt: excelize.ChartNumFmt{CustomNumFmt: numberFormat(axis.Places)},
		},
	}
	plot, colours := *chart, document.Palette
	note := excelize.ChartTitle{Paragraph: []excelize.RichTextRun{{Text: document.Visible(chart.Note), Font: &small}}}
	switch chart.Shape {
	case document.Lines:
		native.Type = excelize.Line
		native.XAxis.Title, native.XAxis.TickLabelSkip, native.XAxis.Alignment.TextRotation = note, len(chart.Labels)/12+1, -45
	case document.Stacks:
		native.Type, native.GapWidth, native.XAxis.ReverseOrder = excelize.BarStacked, new(uint(50)), true
		native.YAxis.Title = note
		total := len(chart.Series) - 1
		plot.Series, plot.Labels = chart.Series[:total], valued(chart, chart.Series[total], "  ")
	case document.Waterfall:
		native.Type, native.GapWidth, native.Legend.Position = excelize.ColStacked, new(uint(50)), "none"
		native.XAxis.Title, plot.Labels = note, valued(chart, chart.Series[0], " ")
		plot.Series, colours = floatingBars(chart)
	}
	native.Series = b.plot(&plot, colours)
	return native
}

// valued returns the chart's labels, each with its value. A label could wrap after a hyphen, so it has a true minus.
func valued(chart *document.Chart, series document.Series, gap string) []string {
	labels := make([]string, len(chart.Labels))
	for i, label := range chart.Labels {
		labels[i] = label + gap + strings.Replace(chart.Signed(series.Values[i].Float()), "-", "−", 1)
	}
	return labels
}

// floatingBars makes a waterfall of stacked columns: an unseen base lifts each bar, and one that crosses zero is in two parts.
func floatingBars(chart *document.Chart) (series []document.Series, colours []string) {
	const base, rise, fall, total = 0, 1, 3, 5
	const green, red = "2A9D8F", "C8442F"
	steps := chart.Steps()
	for _, name := range []string{"Base", "Rise above 0", "Rise below 0", "Fall above 0", "Fall below 0", "Total above 0", "Total below 0"} {
		series = append(series, document.Series{Name: name, Values: make([]document.Cell, len(steps))})
	}
	for i, step := range steps {
		kind := rise
		if i == len(steps)-1 {
			kind = total
		} else if step.To < step.From {
			kind = fall
		}
		low, high := min(step.From, step.To), max(step.From, step.To)
		series[base].Values[i] = document.Number(max(low, 0) + min(high, 0))
		series[kind].Values[i] = document.Number(max(high, 0) - max(low, 0))
		series[kind+1].Values[i] = document.Number(min(low, 0) - min(high, 0))
	}
	return series, []string{"", green, green, red, red, document.Palette[0], document.Palette[0]}
}

// plot reserves rows of the data sheet for a chart's values, and returns series that refer to them.
// A series with no colour is not drawn.
func (b *book) plot(chart *document.Chart, colours []string) []excelize.ChartSeries {
	t := &document.Table{Title: chart.Label() + ". " + chart.Note, Columns: []document.Column{{Heading: "Label", Kind: document.TextKind}}}
	for _, label := range chart.Labels {
		t.Rows = append(t.Rows, []document.Cell{document.Text(label)})
	}
	headings := headingRow + 1
	for _, earlier := range b.plotted {
		headings += len(earlier.Rows) + 3 // its title, headings and gap
	}
	cells := func(column, first, last int) string {
		name, err := excelize.ColumnNumberToName(column)
		b.keep(err)
		return fmt.Sprintf("'%s'!$%s$%d:$%[2]s$%[4]d", chartDataName, name, first, last)
	}
	native := make([]excelize.ChartSeries, len(chart.Series))
	for i, series := range chart.Series {
		t.Columns = append(t.Columns, document.Column{Heading: series.Name, Kind: document.NumberKind, Places: chart.Places})
		for row, value := range series.Values {
			t.Rows[row] = append(t.Rows[row], value)
		}
		fill := excelize.Fill{Type: "pattern", Pattern: 1}
		if colour := colours[i%len(colours)]; colour != "" {
			fill = solid(colour)
		}
		native[i] = excelize.ChartSeries{
			Name:       cells(i+2, headings, headings),
			Categories: cells(1, headings+1, headings+len(t.Rows)),
			Values:     cells(i+2, headings+1, headings+len(t.Rows)),
			Fill:       fill,
			Line:       excelize.LineOptions{Width: 1.75},
			Marker:     excelize.ChartMarker{Symbol: "none"},
		}
	}
	b.plotted = append(b.plotted, t)
	return native
}

func (b *book) chartDataSheet() {
	if len(b.plotted) == 0 {
		return
	}
	s := b.newSheet(chartDataName, 1, sharedWidths(b.plotted, narrowest), 0, rowsOf(b.plotted))
	if !s.start(0, 0) {
		return
	}
	s.masthead(chartDataName, "What the charts draw, in their order. The figures themselves are on the other sheets.")
	for _, t := range b.plotted {
		s.block(t, t.Rows)
	}
	s.finish()
}
