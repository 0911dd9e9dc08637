package ingest

import (
	"fmt"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/spell"
)

// conclude says what shows only once a whole table has been read, and describes how it was read.
func (p *part) conclude() {
	for _, f := range p.allFields() {
		column := "column " + f.label()
		if f.seen.halfConverted() {
			p.loader.refuse(db.Source{File: p.row.File}, f.label(), "the dates up to the 12th are date cells and the later ones are text, "+
				"so a spreadsheet has swapped the day and month of the first: load the file that it opened")
		}
		if f.seen.borrowed != "" {
			p.warn(fmt.Sprintf("%s does not show its format, so it follows the other columns: read %s", column, f.seen.borrowed))
		}
		if f.seen.shortYear != "" {
			p.warn(fmt.Sprintf("%s has two-digit years: read %s", column, f.seen.shortYear))
		}
		if f.seen.failedLookup && !f.column.Required {
			p.warn(column + " has #N/A, which is read as no value and withdraws any earlier one: check that no look-up has failed")
		}
		if pair := f.seen.labels.twoWays; pair != "" {
			p.warn(fmt.Sprintf("%s has both %s, which count as different", column, pair))
		}
		if f.seen.numericID {
			p.warn(column + " holds identifiers as numbers, so any leading zeros are lost")
		}
		if f.seen.rounded != "" {
			p.warn(fmt.Sprintf("%s has %s, as a spreadsheet writes a number that it has rounded to fit: check that no digits are lost", column, f.seen.rounded))
		}
		p.weighRemarks(f)
		if f.column.Required && f.seen.missing > 0 && p.plan.recognised && p.isObservation() && !f.column.Key {
			p.warn(fmt.Sprintf("skipped %s whose %s is marked as missing", plural(f.seen.missing, "row"), f.column.Name))
		}
	}
	for _, warning := range p.doubts.warnings() {
		p.warn(warning)
	}
	p.report.Path, p.report.Kind, p.report.Profile = p.source.path, p.Kind.Name, p.plan.profile.ID
	p.report.Format, p.report.Columns = p.plan.describe(), p.readings()
}

// isUsed reports whether any layout reads the cells under a heading.
func (p *plan) isUsed(source int) bool {
	return slices.ContainsFunc(p.layouts, func(l *layout) bool {
		return slices.ContainsFunc(l.allFields(), func(f *field) bool { return f.source == source }) ||
			slices.ContainsFunc(l.filters, func(f filter) bool { return f.source == source })
	})
}

const withheldAdvice = "it would replace our own figure, and may be for another settlement date; " +
	"if it is for index settlement, name it in a profile's columns"

// warnOfIgnored tells of the columns that were ignored, unless a profile has chosen its columns.
func (p *part) warnOfIgnored() {
	ignored := p.plan.ignored()
	for i, h := range p.plan.headings {
		switch {
		case !p.plan.recognised && p.wide == nil || p.plan.isUsed(i) || slices.Contains(ignored, i):
		case slices.Contains(p.match.withheld, i):
			p.warn(fmt.Sprintf("ignored column %s: %s", quote(h.text), withheldAdvice))
		case p.wide != nil && h.text != "":
			p.warn(fmt.Sprintf("ignored column %s, which the profile %s does not know", quote(h.text), p.plan.profile.ID))
		case h.text != "":
			warning := fmt.Sprintf("ignored column %s, which is not a column of %s", quote(h.text), p.Kind.Name)
			if meant := p.match.suggestColumn(p.plan.headings, i); meant != "" {
				warning += fmt.Sprintf(": did you mean %s?", meant)
			}
			p.warn(warning)
		case p.unnamed[i]:
			p.warn(fmt.Sprintf("ignored column %d, which has no heading", i+1))
		}
	}
}

var separatorNames = map[byte]string{',': "commas", ';': "semicolons", '\t': "tabs", '|': "pipes"}

func (p *plan) describe() string {
	format := "sheet " + quote(p.table.Sheet)
	if p.table.Sheet == "" {
		name, ok := separatorNames[p.dialect.Separator]
		if !ok {
			name = quote(string(rune(p.dialect.Separator)))
		}
		format = fmt.Sprintf("%s with %s", p.dialect.Encoding, name)
	}
	return fmt.Sprintf("%s, header in row %d", format, p.records[p.header].Line)
}

// readings describes every heading in the file's order, and then the constants.
func (p *part) readings() []ColumnReading {
	var all []ColumnReading
	for source, h := range p.plan.headings {
		before := len(all)
		for _, f := range p.fields {
			if f.source == source {
				all = append(all, ColumnReading{h.text, f.column.Name, f.describe()})
			}
		}
		for _, w := range p.wide {
			if w.source == source {
				var set []string
				for _, c := range w.set {
					set = append(set, c.value)
				}
				all = append(all, ColumnReading{h.text, w.column.Name + " of " + strings.Join(set, " "), w.describe()})
			}
		}
		switch {
		case len(all) > before || h.text == "":
		case slices.Contains(p.match.withheld, source):
			all = append(all, ColumnReading{Heading: h.text, How: "ignored, since it would replace our own figure"})
		case slices.ContainsFunc(p.filters, func(f filter) bool { return f.source == source }):
			all = append(all, ColumnReading{Heading: h.text, How: "chooses the rows"})
		default:
			all = append(all, ColumnReading{Heading: h.text, How: "ignored"})
		}
	}
	for _, c := range p.constants {
		all = append(all, ColumnReading{Column: p.Kind.Columns[c.place].Name, How: c.value + ", from " + c.origin})
	}
	return all
}

func (f *field) describe() string {
	how := []string{"text"}
	add := func(seen bool, words string) {
		if seen {
			how = append(how, words)
		}
	}
	switch {
	case f.column.Type == db.Date:
		how[0] = "dates"
	case isNumber(f.column) || f.column.Type == db.Count || f.column.Type == db.Frequency:
		how[0] = "numbers"
	}
	if f.witness != "" && how[0] != "text" && f.possible != spell.AnyMark && f.possible != spell.AnyOrder {
		how[0] += " with " + f.possible.String()
	}
	add(f.seen.dateCells > 0, "date cells")
	add(f.seen.serial, "serial numbers")
	add(f.seen.percent, "percent signs")
	add(f.seen.thirtySeconds, "32nds")
	if f.scale != nil {
		how = append(how, "times "+f.scale.String())
	}
	add(f.seen.missing > 0, fmt.Sprint(f.seen.missing, " marked as missing"))
	add(f.seen.example != "", f.seen.example)
	return strings.Join(how, "; ")
}
