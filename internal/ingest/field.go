package ingest

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/shopspring/decimal"

	"monthend/db"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// field reads the cells under one heading into one column.
type field struct {
	plan    *plan
	layout  *layout
	column  *db.Column
	measure measure
	place   int // in a row of the kind
	source  int // in a record; -1 for a constant
	heading heading

	extract *regexp.Regexp
	values  map[string]string // by the cell in lower case
	scale   *decimal.Decimal

	possible spell.Format // the formats that every cell so far fits
	witness  string       // what last narrowed them
	refused  bool         // for being ambiguous, which is said once
	seen     sightings
}

// sightings is what a column turned out to hold, for its warnings and the dry run.
type sightings struct {
	example                  string // the first cell that was respelled
	borrowed                 string // a cell that was settled by other columns
	shortYear                string
	rounded                  string // an amount such as 1.23E+09
	labels                   labels
	missing                  int64
	percent, thirtySeconds   bool
	failedLookup             bool // #N/A
	serial, numericID        bool
	dateCells, lateDateCells int64 // late is after the 12th
	textDates, lateTextDates int64 // of those written in digits, with the year last
}

func (p *plan) newField(l *layout, column string, source int) (*field, error) {
	f := &field{plan: p, layout: l, place: l.Kind.Position(column), source: source, heading: p.headings[source]}
	f.column, f.extract, f.values = &l.Kind.Columns[f.place], l.Extract[column], foldKeys(l.Values[column])
	f.measure = measureOf(l.Kind, f.column)
	switch isDate := f.column.Type == db.Date; {
	case isDate && p.reading.DateOrder != 0:
		f.possible, f.witness = p.reading.DateOrder, "the date order that was given"
	case isDate && f.heading.order != 0:
		f.possible, f.witness = f.heading.order, "the heading"
	case isDate:
		f.possible = spell.AnyOrder
	case p.reading.Decimal != 0:
		f.possible, f.witness = p.reading.Decimal, "the decimal mark that was given"
	default:
		f.possible = spell.AnyMark
	}
	return f, f.takeScale()
}

func foldKeys(values map[string]string) map[string]string {
	if values == nil {
		return nil
	}
	folded := map[string]string{}
	for from, to := range values {
		folded[strings.ToLower(from)] = to
	}
	return folded
}

// prepare applies the profile to a cell. It returns "" for one that is marked as having no value.
func (f *field) prepare(text string, held sheet.Type) (string, sheet.Type, error) {
	if f.values != nil {
		if value, ok := f.values[strings.ToLower(text)]; ok {
			return value, sheet.Text, nil
		}
	}
	isName := f.column.Type == db.Text || f.column.Type == db.Identifier || f.column.Type == db.SecurityID
	if spell.IsMissing(text, isName) && !f.isChoice(text) || slices.Contains(f.plan.profile.Missing, text) {
		return "", held, nil
	}
	if spell.IsError(text) {
		return "", held, fmt.Errorf("%s is a spreadsheet's error, or a formula with no saved result: mend it and save the sheet again", text)
	}
	if f.extract == nil || text == "" {
		return text, held, nil
	}
	groups := f.extract.FindStringSubmatch(text)
	if groups == nil {
		return "", held, fmt.Errorf("%s does not match the profile's pattern %s", quote(text), patternText(f.extract))
	}
	part := strings.TrimSpace(groups[1])
	if value, ok := f.values[strings.ToLower(part)]; ok {
		part = value
	}
	return part, sheet.Text, nil
}

func (f *field) isChoice(text string) bool {
	return slices.ContainsFunc(f.column.Choices, func(choice string) bool { return strings.EqualFold(choice, text) })
}

// read checks a cell, and returns it in the spelling that is stored.
func (f *field) read(cell string, held sheet.Type, line int) (string, error) {
	text, held, err := f.prepare(cell, held)
	switch {
	case err != nil:
		return "", err
	case cell == "" && f.column.Required:
		return "", errEmpty
	case cell == "":
		return f.column.Default, nil
	case text == "":
		f.seen.failedLookup = f.seen.failedLookup || cell[0] == '#'
		if f.seen.missing++; f.column.Required {
			return "", errNoValue
		}
		return f.column.Default, nil
	case len(text) > maxNameBytes && (f.column.Key || f.column.Type != db.Text):
		return "", fmt.Errorf("%s is longer than %d bytes", quote(text), maxNameBytes)
	}
	if err := checkText(text); err != nil {
		return "", err
	}
	var value string
	switch f.column.Type {
	case db.Date:
		value, err = f.date(text, held, line)
	case db.Number, db.NonNegative, db.Positive, db.Price, db.Count, db.Frequency:
		value, err = f.number(text, held, line)
	case db.Identifier, db.SecurityID:
		f.seen.numericID = f.seen.numericID || held.IsNumber()
		value, err = canonicalID(text, held, f.heading)
	default:
		if value, err = canonicalWord(f.column, text); f.column.Type == db.Text && f.column.Name != "name" {
			f.seen.labels.add(value)
		}
	}
	if f.seen.example == "" && err == nil && value != cell {
		f.seen.example = quote(cell) + " as " + value
	}
	return value, err
}

// readNumber returns a cell's readings, less one that no price or percentage could have: 99.500 as 99500.
func (f *field) readNumber(text string) (spell.Number, error) {
	if f.column.Type == db.Frequency {
		text = spell.Frequency(text)
	} else if f.column.Name == "cpi_lag" {
		text = strings.TrimSuffix(strings.ToUpper(spell.Tenor(text)), "M")
	} else if f.column.Type == db.Price {
		var err error
		if text, err = f.dash32nds(text); err != nil {
			return spell.Number{}, err
		}
	}
	n, err := spell.ReadNumber(text)
	isSmall := f.measure == percent || f.measure == perHundred || !isNumber(f.column)
	if isSmall && n.Fits == spell.AnyMark && f.plan.reading.Decimal == 0 && strings.Contains(text, ".") {
		n.Fits = spell.Point
	}
	return n, err
}

func (f *field) number(text string, held sheet.Type, line int) (string, error) {
	bare, scale := f.cutUnit(text)
	n, err := f.readNumber(bare)
	switch {
	case err != nil:
		return "", err
	case held == sheet.Abridged && f.scale != nil && f.layout.Scale[f.column.Name].IsZero():
		return "", fmt.Errorf("the cell holds %s and only shows it in thousands or millions, so its heading's unit may not apply: "+
			"give a scale in a profile, which is 1 for whole units", text)
	case f.measure == money && f.seen.rounded == "" && strings.Contains(text, "E+") && scientific.MatchString(text) && len(text) <= len("1.23457E+11"):
		f.seen.rounded = quote(text)
	case n.Percent && (f.measure == unitless || f.measure == money):
		return "", fmt.Errorf("%s is a percentage, and %s is not", quote(text), f.column.Name)
	case n.ThirtySeconds && f.column.Type != db.Price:
		return "", fmt.Errorf("%s is not a number such as 1234.5", quote(text))
	}
	f.seen.percent, f.seen.thirtySeconds = f.seen.percent || n.Percent, f.seen.thirtySeconds || n.ThirtySeconds
	value, _ := n.In(spell.Point)
	if !held.IsNumber() {
		value, err = f.choose(&n.Readings, text, line)
	}
	if scale = cmp.Or(scale, f.scale); err == nil && scale != nil && !n.Percent { // a cell's own unit beats its column's
		value, err = spell.Scale(value, *scale)
	}
	if err != nil {
		return "", err
	}
	return bounded(value, text, f.column.Type)
}

func (f *field) readDate(text string) (spell.Date, error) {
	return spell.ReadDate(text, spell.DateRules{
		Ahead:     !slices.Contains([]string{"date", "as_of", "settles", "dated_date", "first_coupon_date"}, f.column.Name),
		Months:    f.layout.Kind == db.CPI,
		YearFirst: f.plan.reading.DateOrder == spell.YearFirst || f.heading.order == spell.YearFirst,
	})
}

func (f *field) date(text string, held sheet.Type, line int) (string, error) {
	isLate := func(date string) bool { return date[8:] > "12" }
	if spell.IsISODate(text) {
		if held == sheet.Date {
			if f.seen.dateCells++; isLate(text) {
				f.seen.lateDateCells++
			}
		}
		return text, nil
	}
	d, err := f.readDate(text)
	if err != nil {
		return "", err
	}
	if d.Serial != 0 {
		day, _ := sheet.SerialDate(d.Serial, f.plan.table.From1904) // five digits are within its range
		f.seen.serial = true
		return day.String(), nil
	}
	value, err := f.choose(&d.Readings, text, line)
	if err != nil {
		return "", err
	}
	if d.ShortYear && f.seen.shortYear == "" {
		f.seen.shortYear = quote(text) + " as " + value
	}
	if d.Fits != spell.AnyOrder {
		if f.seen.textDates++; isLate(value) {
			f.seen.lateTextDates++
		}
	}
	return value, nil
}

// halfConverted reports whether a spreadsheet seems to have opened these dates in the wrong order. It then makes
// dates of those that it can, with day and month swapped, and leaves the others as text.
func (s *sightings) halfConverted() bool {
	return s.dateCells > 0 && s.lateDateCells == 0 && s.textDates > 0 && s.lateTextDates == s.textDates
}
