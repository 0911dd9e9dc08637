package ingest

import (
	"regexp"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/sheet"
)

// The reasons for which a row that is not data is skipped.
const (
	skipTitle  = "titles above the header"
	skipHeader = "the header again"
	skipTotal  = "totals"
	skipNote   = "notes and section headings"
)

var (
	totalLabel = regexp.MustCompile(`(?i)^((grand|sub)[ -]?)?(totals?|sum|average)\b`)
	noteLabel  = regexp.MustCompile(`(?i)^(#|\*|©|(sources?|notes?|generated|exported|created|printed|page|rows|records|count)\b|[\pL ]+:)`)
	// prose is two words, a word that is no code, or only punctuation.
	prose = regexp.MustCompile(`\pL\S*\s+\S|\s\pL|^\pL\p{Ll}{3,}\pP*$|^[\pP\pS]{3,}\p{Ll}*$`)
)

// skipReason returns the reason of the first filter that leaves a record out, or "".
func (l *layout) skipReason(r *sheet.Record) string {
	for _, f := range l.filters {
		if text, _ := r.Cell(f.source); f.Pattern.MatchString(text) != f.Unless {
			return f.Reason
		}
	}
	return ""
}

// notData returns the reason why a record that cannot be read is no row of data, or "" if it may be one.
// A mistyped row must never pass for a note, so one readable date, number or code is enough to keep it.
func (p *plan) notData(l *layout, r *sheet.Record) string {
	if slices.Equal(r.Cells, p.records[p.header].Cells) {
		return skipHeader
	}
	filled := slices.DeleteFunc(slices.Clone(r.Cells), func(cell string) bool { return cell == "" })
	var id string
	var readable, dates, values int
	for _, f := range l.allFields() {
		if f.column.Key && (f.column.Type == db.Identifier || f.column.Type == db.SecurityID) {
			id, _ = r.Cell(f.source)
		}
		if _, ok := f.fits(r); ok {
			if readable++; f.column.Type == db.Date {
				dates++
			} else {
				values++
			}
		}
	}
	first := filled[0]
	switch {
	case totalLabel.MatchString(first) && dates == 0 && (id == "" || id == first && isTotal(id)):
		return skipTotal
	case noteLabel.MatchString(first) && len(filled) <= 2 && values == 0 && len(filled) == 1+readable:
		return skipNote
	case readable == 0 && prose.MatchString(first) && (id == "" || prose.MatchString(id)):
		return skipNote
	}
	return ""
}

func startsWithDigit(cell string) bool { return cell != "" && isDigits(cell[:1]) }

func isTotal(text string) bool {
	return text != "" && totalLabel.FindString(text) == strings.TrimRight(text, ": ")
}

// isAnotherHeader reports whether a record starts a table with other columns, whose rows would be misread.
func (p *plan) isAnotherHeader(l *layout, r *sheet.Record) bool {
	isData := slices.ContainsFunc(l.fields, func(f *field) bool { _, readable := f.fits(r); return readable })
	if isData || slices.ContainsFunc(r.Cells, startsWithDigit) && len(l.wide) == 0 || slices.Equal(r.Cells, p.records[p.header].Cells) {
		return false
	}
	headings := parseHeadings(r.Cells)
	shared := placesOf(headings, func(h heading) bool {
		return slices.ContainsFunc(p.headings, func(ours heading) bool { return h.is(ours.name) || h.is(ours.whole) })
	})
	return len(shared) > 1 || len(matchKind(l.Kind, headings, nil).places) > 1 || recognise(headings, nil) != nil
}
