package ingest

import (
	"database/sql"
	"fmt"
	"strconv"
	"strings"

	"monthend/db"
)

// layout says how a file's records become rows of one kind.
type layout struct {
	kind     *db.Kind
	headings []string
	places   []int  // for each heading, its column's place in the kind; -1 if it is ignored
	ignored  []bool // for each heading, whether some text under it has been ignored
}

// newLayout reads a header. If kind is nil, the header must tell it.
func newLayout(header record, kind *db.Kind, path string) (*layout, error) {
	headings, err := readHeadings(header)
	if err != nil {
		return nil, err
	}
	if kind == nil {
		if kind, err = recognise(headings, path); err != nil {
			return nil, err
		}
	} else if len(lacking(kind, headings)) > 0 {
		return nil, fmt.Errorf("for %s the header lacks %s", kind.Name, describeLack(kind, headings))
	}
	l := &layout{kind: kind, headings: headings, ignored: make([]bool, len(headings))}
	for _, heading := range headings {
		l.places = append(l.places, kind.Position(heading))
	}
	return l, nil
}

// blankCells returns the cells of a row that states nothing: only the key's defaults.
func (l *layout) blankCells() []sql.NullString {
	cells := make([]sql.NullString, len(l.kind.Columns))
	for i, c := range l.kind.Columns {
		cells[i] = sql.NullString{String: c.Default, Valid: c.Key}
	}
	return cells
}

// read fills the cells that the file states, and calls refuse for each fault. It reports whether the row's
// key is sound. Such a row is staged even with faults, its bad cells unstated, so that one pass finds the
// faults between rows too.
func (l *layout) read(r record, cells []sql.NullString, refuse func(column string, cause error)) bool {
	if r.fault != nil {
		refuse(l.columnName(r.faultAt), r.fault)
		return false
	}
	if len(r.cells) != len(l.headings) {
		refuse("", l.ragged(len(r.cells)))
		return false
	}
	sound, keyed := true, true
	for i, text := range r.cells {
		text = strings.TrimSpace(text)
		place := l.places[i]
		if place < 0 {
			l.ignored[i] = l.ignored[i] || text != ""
			continue
		}
		column := &l.kind.Columns[place]
		spelled, err := canonical(column, text)
		cells[place] = sql.NullString{String: spelled, Valid: err == nil}
		if err != nil {
			refuse(column.Name, err)
			sound, keyed = false, keyed && !column.Key
		}
	}
	if rule := rules[l.kind]; rule != nil && sound {
		if column, err := rule(fields{l.kind, cells}); err != nil {
			refuse(column, err)
		}
	}
	return keyed
}

func (l *layout) ragged(cells int) error {
	hint := ""
	if cells > len(l.headings) {
		hint = ": text with a comma needs quotes, and numbers take no commas"
	}
	return fmt.Errorf("the row has %s and the header has %d%s", plural(cells, "cell"), len(l.headings), hint)
}

// columnName returns the heading of a record's nth cell, or n if it has none. For 0 it returns "".
func (l *layout) columnName(n int) string {
	switch {
	case n == 0:
		return ""
	case n <= len(l.headings) && l.headings[n-1] != "":
		return l.headings[n-1]
	}
	return strconv.Itoa(n)
}

// warnings tells of the columns that were ignored.
func (l *layout) warnings() []string {
	var warnings []string
	for i, heading := range l.headings {
		switch {
		case l.places[i] >= 0:
		case heading != "":
			warning := fmt.Sprintf("ignored column %s, which is not a column of %s", quote(heading), l.kind.Name)
			if meant := suggestColumn(l.kind, heading, l.headings); meant != "" {
				warning += fmt.Sprintf(": did you mean %s?", meant)
			}
			warnings = append(warnings, warning)
		case l.ignored[i]:
			warnings = append(warnings, fmt.Sprintf("ignored column %d, which has no heading", i+1))
		}
	}
	return warnings
}
