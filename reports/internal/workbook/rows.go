package workbook

import (
	"cmp"
	"slices"

	"github.com/xuri/excelize/v2"

	"monthend/reports/document"
)

// rowsAtOnce is how many rows pass together from the core that prepares them to the one that writes them.
const rowsAtOnce = 256

// A preparedRow lacks only the styles that are not its columns' own. The workbook numbers a style when it is first
// used, so the writer alone may ask for one.
type preparedRow struct {
	cells    []excelize.Cell
	restyled []restyledCell
	height   float64
	err      error
}

type restyledCell struct {
	column int
	look   style
}

// rows writes rows of a table. Text too wide for its column wraps, unless it is last and may spill over.
func (s *sheet) rows(t *document.Table, rows [][]document.Cell, spill bool) {
	styles := make([]int, len(t.Columns))
	for i, column := range t.Columns {
		styles[i] = s.styleID(cellStyle(column))
	}
	batches := make(chan []preparedRow, 4)
	go func() {
		defer close(batches)
		for some := range slices.Chunk(rows, rowsAtOnce) {
			batch := make([]preparedRow, len(some))
			for i, row := range some {
				batch[i] = prepare(t.Columns, row, styles, s.widths, spill)
			}
			batches <- batch
		}
	}()
	for batch := range batches {
		for _, row := range batch {
			s.keep(row.err)
			for _, cell := range row.restyled {
				row.cells[cell.column].StyleID = s.styleID(cell.look)
			}
			s.put(row.height, row.cells...)
		}
	}
}

func prepare(columns []document.Column, values []document.Cell, styles []int, widths []float64, spill bool) preparedRow {
	row := preparedRow{cells: make([]excelize.Cell, len(columns))}
	for i := range columns {
		column, value := &columns[i], values[i]
		cell, err := cellOf(column, value, styles[i])
		row.cells[i], row.err = cell, cmp.Or(row.err, err)
		if value.Changed() || column.PlacesOf(value) != column.Places {
			row.restyled = append(row.restyled, restyledCell{i, valueStyle(*column, value)})
		}
		if text, ok := cell.Value.(string); ok && textWidth(text) > widestText && (!spill || i < len(columns)-1) {
			wrapped := style{ruled: true, wrap: true, fill: valueStyle(*column, value).fill} // Excel shows long text as #### under the text format
			row.restyled = append(row.restyled, restyledCell{i, wrapped})
			row.height = max(row.height, heightOf(text, widths[i]*0.85))
		}
	}
	return row
}
