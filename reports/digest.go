package reports

import "monthend/reports/document"

// Digest is an edition in brief, for a covering message.
type Digest struct {
	Title, Period string   // in words
	Warnings      []string // what a reader must know before any figure
	Figures       *Table   // a row an index, with the leading figures of the edition's reports
}

// Digest returns the edition in brief. Its figures are those of the published summary.
func (e *Edition) Digest() Digest {
	figures := e.summaryTable(e.Indices).Select("index_name", "series", "level", "total", "year_to_date", "yield", "duration",
		"extension", "forecast_extension", "turnover", "forecast_turnover")
	figures.Columns[0].Heading = "Index"
	for i, row := range figures.Rows {
		row[0] = document.Text(e.Indices[i].Definition.Title()) // its id, if it has no name
	}
	return Digest{Title: e.title(), Period: e.periodInWords(), Warnings: e.warnings(), Figures: figures.Compact()}
}
