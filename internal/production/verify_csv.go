package production

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"monthend/db"
	"monthend/reports"
	"monthend/reports/document"
)

// checkPublishedFigures compares each published CSV file with the results that have just been reproduced.
func (v *verifier) checkPublishedFigures(ctx context.Context) error {
	publications, err := v.publicationsOf(ctx, v.request.Month)
	if err != nil {
		return err
	}
	for _, p := range publications {
		if err := v.checkFiguresOf(ctx, p); err != nil {
			return asDifference(ctx, err, fmt.Sprintf("the tables of %s cannot be made again", p))
		}
	}
	return nil
}

func (v *verifier) checkFiguresOf(ctx context.Context, p db.Publication) error {
	files, err := v.store.PublishedFiles(ctx, p.ID)
	if err != nil {
		return err
	}
	files = slices.DeleteFunc(files, func(f db.PublishedFile) bool { return f.Format != string(reports.CSV) })
	if len(files) == 0 {
		return nil
	}
	figures, err := PublishedFigures(ctx, v.store, p)
	if err != nil {
		return err
	}
	for _, f := range files {
		table, err := v.tableOf(ctx, p, tableOfFile(p, f.Name), figures)
		if err != nil {
			return err
		}
		if table == nil {
			v.service.warn(fmt.Sprintf("%s has its published hash, but is not a table that this program can make again", document.Visible(f.Name)))
			continue
		}
		file, err := v.store.PublishedFile(ctx, p.ID, f.Name)
		if err != nil {
			return err
		}
		compared, err := CompareCSV(bytes.NewReader(file.Content), table, p.Program == v.service.Program)
		if err != nil {
			return differs("the file %s of %s does not have the recalculated figures: %v", f.Name, p, err)
		}
		v.found.Figures += compared
	}
	return nil
}

// tableOf makes one of a publication's tables again, or returns nil if this program has none of that name.
func (a *archive) tableOf(ctx context.Context, p db.Publication, name string, figures []reports.IndexFigures) (*reports.Table, error) {
	switch {
	case name == string(reports.Restatements):
		edition := reports.Edition{Indices: figures}
		err := a.addRestatements(ctx, &edition, p)
		return reports.RestatementsTable(edition.Restatements), err
	case slices.Contains(reports.TableNames(), name):
		return reports.Show(name, figures)
	}
	return nil, nil
}

// tableOfFile returns what a CSV file's name has after the version.
func tableOfFile(p db.Publication, name string) string {
	_, table, _ := strings.Cut(strings.TrimPrefix(name, p.Name), fmt.Sprintf("_v%d_", p.Version))
	return strings.TrimSuffix(table, "."+string(reports.CSV))
}

// CompareCSV checks a file against the table that it was written from, and returns how many figures it compared.
// Columns are matched by name and rows by key, and a number may have any count of decimals, so a later release
// can add to a table or rearrange it. If the same program wrote the file, its text must match too, and it must
// have exactly the table's columns and rows.
func CompareCSV(file io.Reader, table *reports.Table, sameProgram bool) (compared int, err error) {
	records := csv.NewReader(file)
	header, err := records.Read()
	if err != nil {
		return 0, fmt.Errorf("its heading cannot be read: %w", err)
	}
	var names []string
	var places []int // in the file, beside the columns of shared
	for i, name := range header {
		if table.Position(name) >= 0 {
			names, places = append(names, name), append(places, i)
		}
	}
	if len(names) == 0 || sameProgram && (len(names) != len(header) || len(names) != len(table.Columns)) {
		return 0, fmt.Errorf("its columns are not those of the %s table", table.Name)
	}
	shared := table.Select(names...)
	waiting := map[string][][]document.Cell{}
	for _, row := range shared.Rows {
		key := rowKey(shared, func(i int) string { return shared.Columns[i].Plain(row[i]) })
		waiting[key] = append(waiting[key], row)
	}
	for count := 0; ; count++ {
		record, err := records.Read()
		if errors.Is(err, io.EOF) && sameProgram && count < len(shared.Rows) {
			return compared, fmt.Errorf("it has %d rows of %d", count, len(shared.Rows))
		}
		if errors.Is(err, io.EOF) {
			return compared, nil
		}
		if err != nil {
			return compared, err
		}
		key := rowKey(shared, func(i int) string { return record[places[i]] })
		if len(waiting[key]) == 0 {
			return compared, fmt.Errorf("its row for %s is not in the recalculated table", key)
		}
		row := waiting[key][0]
		waiting[key] = waiting[key][1:]
		for i, column := range shared.Columns {
			written := record[places[i]]
			if (sameProgram || column.Kind != document.TextKind) && !cellAgrees(written, column, row[i]) {
				return compared, fmt.Errorf("%s of %s is %q, and recalculates as %q", column.Name, key, written, column.Plain(row[i]))
			}
			if column.Numeric() && written != "" {
				compared++
			}
		}
	}
}

func rowKey(table *reports.Table, textOf func(column int) string) string {
	var parts []string
	for i, column := range table.Columns {
		if column.Key {
			parts = append(parts, bare(textOf(i)))
		}
	}
	return strings.Join(parts, ", ")
}

// bare gives text the same spelling whether or not it has been made safe for a spreadsheet.
func bare(text string) string { return strings.TrimPrefix(document.Visible(text), "'") }

// cellAgrees reports whether a cell could have been written so. A number on the edge of rounding may go either way.
func cellAgrees(written string, column document.Column, cell document.Cell) bool {
	if column.Kind != document.NumberKind || cell.Empty() {
		return bare(written) == bare(column.Plain(cell))
	}
	value, err := strconv.ParseFloat(written, 64)
	_, decimals, _ := strings.Cut(written, ".")
	half := math.Pow10(-len(decimals)) / 2
	return err == nil && agree(min(max(cell.Float(), value-half), value+half), cell.Float())
}
