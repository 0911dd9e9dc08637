package document

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"slices"
	"strings"
)

// reconciliationPlaces is the decimals of the formats that do not round for publication.
const reconciliationPlaces = 10

// WriteCSV writes every column, with ten decimals.
func (t *Table) WriteCSV(w io.Writer) error { return t.unrounded().WritePublishedCSV(w) }

// WritePublishedCSV writes every column, rounded as it is published.
func (t *Table) WritePublishedCSV(w io.Writer) error {
	if err := t.Check(); err != nil {
		return err
	}
	out := csv.NewWriter(w)
	record := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		record[i] = column.Name
	}
	if err := out.Write(record); err != nil {
		return err
	}
	for _, row := range t.Rows {
		for i, column := range t.Columns {
			record[i] = column.Plain(row[i])
			if column.Kind == TextKind {
				record[i] = inert(record[i])
			}
		}
		if err := out.Write(record); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// inert puts an apostrophe before text that a spreadsheet would run as a formula.
func inert(text string) string {
	text = Visible(text)
	if start := strings.TrimSpace(text); start != "" && strings.ContainsAny(start[:1], "=+-@") {
		return "'" + text
	}
	return text
}

// WriteJSON writes an array with an object a row: every column, ten decimals, and text exactly as it was loaded.
func (t *Table) WriteJSON(w io.Writer) error {
	if err := t.Check(); err != nil {
		return err
	}
	columns := t.unrounded().Columns
	out := bufio.NewWriter(w)
	fields := make([]string, len(columns))
	opening, closing := "[\n", "[]\n"
	for _, row := range t.Rows {
		for i, column := range columns {
			value, err := jsonValue(column, row[i])
			if err != nil {
				return err
			}
			fields[i] = `"` + column.Name + `": ` + value
		}
		if _, err := out.WriteString(opening + "  {" + strings.Join(fields, ", ") + "}"); err != nil {
			return err
		}
		opening, closing = ",\n", "\n]\n"
	}
	if _, err := out.WriteString(closing); err != nil {
		return err
	}
	return out.Flush()
}

func jsonValue(column Column, cell Cell) (string, error) {
	switch {
	case cell.Empty():
		return "null", nil
	case column.Kind == TextKind, column.Kind == DateKind:
		quoted, err := json.Marshal(column.Plain(cell))
		return string(quoted), err
	}
	return column.Plain(cell), nil
}

func (t *Table) unrounded() *Table {
	full := *t
	full.Columns = slices.Clone(t.Columns)
	for i := range full.Columns {
		full.Columns[i].Places, full.Columns[i].unrounded = reconciliationPlaces, true
	}
	return &full
}
