package ingest

import (
	"fmt"
	"slices"

	"monthend/internal/ingest/sheet"
)

// checkWidth refuses a record whose cells may not be under their headings. Trailing separators are harmless,
// unless a comma in a cell could have pushed an empty last cell out.
func (p *part) checkWidth(r *sheet.Record) error {
	cells, headings := len(r.Cells), p.plan.headings
	inSheet := p.plan.table.Sheet != ""
	switch {
	case inSheet || cells == len(headings) && (p.width <= cells || p.shiftShows()):
		return nil
	case cells == len(headings):
		return fmt.Errorf("the row has %s and the first row of data has %d: look there for a comma that needs quotes", plural(cells, "cell"), p.width)
	case cells < len(headings):
		if !slices.ContainsFunc(headings[cells:], func(h heading) bool { return h.text != "" }) {
			return nil
		}
		return fmt.Errorf("the row has %s and the header has %d", plural(cells, "cell"), len(headings))
	case slices.ContainsFunc(r.Cells[len(headings):], func(cell string) bool { return cell != "" }):
	case p.shiftShows() || cells == p.width || p.width == 0 && !hasSplitNumber(r.Cells):
		return nil
	}
	return fmt.Errorf("the row has %s and the header has %d: a cell that holds the separator needs quotes", plural(cells, "cell"), len(headings))
}

// shiftShows reports whether a cell split in two would always leave text beyond the last heading.
func (p *part) shiftShows() bool {
	last := len(p.plan.headings) - 1
	return p.plan.dialect.Separator != ',' || slices.ContainsFunc(p.fields, func(f *field) bool { return f.source == last && f.column.Required })
}

// hasSplitNumber reports whether the last two cells with text could be one number, split at its comma.
func hasSplitNumber(cells []string) bool {
	filled := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
	return len(filled) > 1 && isDigits(filled[len(filled)-1]) && isDigits(filled[len(filled)-2])
}
