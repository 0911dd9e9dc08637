package reports

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/reports/document"
	"monthend/reports/internal/workbook"
	"monthend/reports/page"
)

// Render returns an edition's files in the given formats: the workbook, the page, and then the CSV files.
// A restated edition ends with its notice, as a page, whatever the formats.
// The same edition always gives the same bytes.
func Render(e Edition, formats []Format) ([]File, error) {
	files, err := e.render(formats)
	if err != nil {
		return nil, fmt.Errorf("publication %q for %s: %w", e.ID, e.Period, err)
	}
	return files, nil
}

func (e *Edition) render(formats []Format) ([]File, error) {
	if err := e.check(formats); err != nil {
		return nil, err
	}
	kinds := slices.DeleteFunc(slices.Clone(tableKinds), func(kind tableKind) bool {
		return !e.has(kind.report) || kind.name == forecastHedgesName && !e.forecasts()
	})
	tables := map[string]*Table{}
	for _, kind := range kinds {
		tables[kind.name] = kind.build(e.Indices)
	}
	for _, extra := range extraKinds {
		if t := tables[extra.name]; t != nil && len(t.Rows) == 0 {
			delete(tables, extra.name)
		}
	}
	kinds = slices.DeleteFunc(kinds, func(kind tableKind) bool {
		return tables[kind.name] == nil || kind.name == string(Constituents) && e.onlyCurrencies()
	})
	doc, err := e.compose(tables, formats)
	if err != nil {
		return nil, err
	}

	var files []File
	add := func(format Format, report Report, suffix string, write func(io.Writer) error) {
		if err != nil || !slices.Contains(formats, format) {
			return
		}
		var content bytes.Buffer
		err = write(&content)
		files = append(files, File{e.fileStem() + suffix + "." + string(format), format, report, content.Bytes()})
	}
	whole := func(write func(io.Writer, *document.Document) error) func(io.Writer) error {
		return func(w io.Writer) error { return write(w, doc) }
	}
	add(XLSX, "", "", whole(workbook.Write))
	add(HTML, "", "", whole(page.Write))
	for _, kind := range kinds {
		add(CSV, kind.report, "_"+kind.name, tables[kind.name].WritePublishedCSV)
	}
	if e.listsRestatements() {
		add(CSV, Restatements, "_"+string(Restatements), RestatementsTable(e.Restatements).WritePublishedCSV)
	}
	if doc.Notice != nil {
		formats = []Format{HTML}
		add(HTML, "", "_"+noticeName, whole(page.WriteNotice))
	}
	return files, err
}

func (e *Edition) fileStem() string {
	flash := ""
	if e.Status == Flash {
		flash = "_flash"
	}
	return fmt.Sprintf("%s_%s%s_v%d", e.ID, e.Period, flash, e.Version)
}

func (e *Edition) check(formats []Format) error {
	_, notMonth := dates.ParseMonth(e.Period)
	_, notDate := dates.Parse(e.Period)
	switch {
	case e.ID == "" || e.ID[0] == '.' || strings.ContainsAny(e.ID, `/\:*?"<>|`) || document.Visible(e.ID) != e.ID:
		return errors.New("its id cannot start a file name")
	case notMonth != nil && notDate != nil:
		return errors.New("its period is neither YYYY-MM nor YYYY-MM-DD")
	case e.Version < 1:
		return fmt.Errorf("its version is %d, and versions start at 1", e.Version)
	case len(e.Indices) == 0:
		return errors.New("it has no indices")
	case e.Notice != nil && len(e.Notice.Previous) != len(e.Indices):
		return errors.New("its notice lacks the figures that it replaces")
	case len(e.Reports) == 0:
		return errors.New("it has no reports")
	case len(formats) == 0:
		return errors.New("it has no formats")
	}
	_, err := oneOf("status", e.Status, []Status{Final, Flash, Daily, Forecast})
	for _, report := range e.Reports {
		_, unknown := ParseReport(string(report))
		err = errors.Join(err, unknown)
	}
	for _, format := range formats {
		_, unknown := ParseFormat(string(format))
		err = errors.Join(err, unknown)
	}
	return err
}
