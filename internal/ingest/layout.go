package ingest

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/ingest/spell"
)

// layout says how a table's records become rows of one kind.
type layout struct {
	config.ProfileTable
	match     match
	fields    []*field   // the columns that every row of a record shares
	constants []constant // the same in every row
	wide      []wideColumn
	filters   []filter
	surveyed  bool // the table has been read ahead to its end
}

type constant struct {
	place         int // in a row of the kind
	value, origin string
}

// wideColumn gives a row of its own for each record.
type wideColumn struct {
	*field
	set []constant
}

type filter struct {
	config.Skip
	source int
}

// allFields returns the shared fields and the wide ones.
func (l *layout) allFields() []*field {
	all := slices.Clip(l.fields)
	for _, w := range l.wide {
		all = append(all, w.field)
	}
	return all
}

// gives reports whether a profile's table says where a column comes from.
func gives(t config.ProfileTable, column string) bool {
	_, isConstant := t.Constants[column]
	return isConstant || t.Columns[column] != "" || t.FromName[column] != nil || t.FromTitle[column] != nil || t.Value == column ||
		slices.ContainsFunc(t.Wide, func(w config.Wide) bool { return w.Set[column] != "" })
}

// ignored returns the places of the headings that the profile ignores.
func (p *plan) ignored() []int {
	var places []int
	for _, text := range p.profile.Ignore {
		places = append(places, findHeading(p.headings, text)...)
	}
	return places
}

// matchTable finds the columns that a table leaves to be found by name.
func (p *plan) matchTable(t config.ProfileTable) match {
	taken := p.ignored()
	for _, text := range t.Columns {
		taken = append(taken, findHeading(p.headings, text)...)
	}
	return matchHeadings(t.Kind, p.headings, !p.recognised, func(column string) bool { return gives(t, column) }, taken)
}

// wideSet returns the columns that a heading sets in a wide table, or nil if it is not one of its headings.
func wideSet(t config.ProfileTable, h heading) map[string]string {
	for _, w := range t.Wide {
		if w.Pattern == nil && h.is(spell.Fold(w.Heading)) {
			return w.Set
		}
		if w.Pattern == nil {
			continue
		}
		if groups := w.Pattern.FindStringSubmatchIndex(h.text); groups != nil {
			set := map[string]string{}
			for column, template := range w.Set {
				set[column] = string(w.Pattern.ExpandString(nil, numberedGroup.ReplaceAllString(template, "$${$1}"), h.text, groups))
			}
			return set
		}
	}
	return nil
}

// numberedGroup lets $1M mean the first group and an M; to the regexp package it is a group called 1M.
var numberedGroup = regexp.MustCompile(`\$(\d)`)

// lacks returns what the profile's tables of some kinds need, and the headings do not have.
func (p *plan) lacks(kinds []*db.Kind) []string {
	var missing []string
	need := func(text string) {
		if findHeading(p.headings, text) == nil {
			missing = append(missing, quote(text))
		}
	}
	for _, t := range wantedTables(p.profile, kinds) {
		for _, text := range t.Columns {
			need(text)
		}
		m := p.matchTable(t)
		missing = append(missing, lacking(t.Kind, func(column string) bool { return gives(t, column) || m.has(column) || t.FillIn && column != "id" })...)
		if t.Wide != nil && !slices.ContainsFunc(p.headings, func(h heading) bool { return wideSet(t, h) != nil }) {
			missing = append(missing, "any of the wide columns")
		}
	}
	slices.Sort(missing)
	return slices.Compact(missing)
}

// bind makes the plan's layouts. Its error is a *headerFault.
func (p *plan) bind(kinds []*db.Kind) error {
	tables := wantedTables(p.profile, kinds)
	fault := &headerFault{line: p.lastLine, unrelated: !slices.ContainsFunc(tables, func(t config.ProfileTable) bool { return t.Kind == db.Securities })}
	if p.recognised && kinds == nil && len(tables) > 1 {
		var names []string
		for _, t := range tables {
			names = append(names, t.Kind.Name)
		}
		fault.cause = fmt.Errorf("the header fits %s: say which it holds with --kind, as in --kind %s, or with a profile",
			listWords(names, "and"), strings.Join(names, ","))
		return fault
	}
	p.joinUnits()
	for _, t := range tables {
		l, err := p.newLayout(t)
		if err != nil {
			fault.cause = err
			return fault
		}
		p.layouts = append(p.layouts, l)
	}
	return nil
}

// joinUnits makes a row of units below the header part of it.
func (p *plan) joinUnits() {
	if p.header+1 == len(p.records) {
		return
	}
	below := p.records[p.header+1]
	if below.Fault != nil || len(below.Cells) > len(p.headings) {
		return
	}
	units := slices.Clone(below.Cells)
	for i, cell := range p.records[p.header].Cells[:len(units)] {
		if units[i] == cell { // a heading that is merged across both rows
			units[i] = ""
		}
	}
	if !isUnitsRow(units) {
		return
	}
	p.headings, p.lastLine = slices.Clone(p.headings), below.Line
	for i, cell := range units {
		p.headings[i].unit = parseHeading(p.headings[i].text + " " + cell).unit
	}
}

func (p *plan) newLayout(t config.ProfileTable) (*layout, error) {
	l := &layout{ProfileTable: t, match: p.matchTable(t)}
	if l.match.clash != nil {
		return nil, l.match.clash
	}
	if missing := lacking(t.Kind, func(column string) bool { return gives(t, column) || l.match.has(column) || t.FillIn }); missing != nil {
		return nil, fmt.Errorf("the row of units below the header does not suit %s", listWords(missing, "and"))
	}
	for _, c := range t.Kind.Columns {
		if err := p.bindColumn(l, c.Name); err != nil {
			return nil, err
		}
	}
	for _, skip := range slices.Concat(p.profile.Skips, t.Skips) {
		source, err := p.soleHeading(skip.Heading)
		if err != nil {
			return nil, err
		}
		l.filters = append(l.filters, filter{skip, source})
	}
	ignored := p.ignored()
	for source, h := range p.headings {
		set := wideSet(t, h)
		if set == nil || slices.Contains(ignored, source) || slices.ContainsFunc(l.fields, func(f *field) bool { return f.source == source }) {
			continue
		}
		f, err := p.newField(l, t.Value, source)
		if err != nil {
			return nil, err
		}
		w := wideColumn{field: f}
		for _, column := range slices.Sorted(maps.Keys(set)) {
			c, err := p.newConstant(l, column, set[column], "the heading "+quote(h.text))
			if err != nil {
				return nil, err
			}
			w.set = append(w.set, c)
		}
		l.wide = append(l.wide, w)
	}
	return l, nil
}

func (p *plan) soleHeading(text string) (int, error) {
	switch places := findHeading(p.headings, text); len(places) {
	case 0:
		return 0, fmt.Errorf("for the profile %s the header lacks %s", p.profile.ID, quote(text))
	case 1:
		return places[0], nil
	default:
		return 0, fmt.Errorf("columns %d and %d are both headed %s", places[0]+1, places[1]+1, quote(text))
	}
}

func (p *plan) bindColumn(l *layout, column string) (err error) {
	text, isConstant := l.Constants[column]
	source, isField := l.match.places[column]
	origin := "the profile"
	switch {
	case l.Columns[column] != "":
		isField = true
		source, err = p.soleHeading(l.Columns[column])
	case l.FromName[column] != nil:
		isConstant, origin = true, "the file's name"
		text, err = capture(l.FromName[column], p.names, column, origin)
	case l.FromTitle[column] != nil:
		isConstant, origin = true, "the title rows"
		text, err = capture(l.FromTitle[column], p.titles(), column, origin)
	}
	switch {
	case err != nil:
	case isField:
		var f *field
		f, err = p.newField(l, column, source)
		l.fields = append(l.fields, f)
	case isConstant:
		var c constant
		c, err = p.newConstant(l, column, text, origin)
		l.constants = append(l.constants, c)
	}
	return err
}

// titles returns the rows above the header, each with a space between its cells.
func (p *plan) titles() []string {
	var titles []string
	for _, record := range p.records[:p.header] {
		titles = append(titles, joinCells(record.Cells))
	}
	return titles
}

// capture returns a pattern's group in the first text that it matches.
func capture(pattern *regexp.Regexp, texts []string, column, origin string) (string, error) {
	for _, text := range texts {
		if groups := pattern.FindStringSubmatch(text); groups != nil {
			return strings.TrimSpace(groups[1]), nil
		}
	}
	return "", fmt.Errorf("the %s is to come from %s, where nothing matches %s", column, origin, patternText(pattern))
}

func patternText(pattern *regexp.Regexp) string {
	return "'" + strings.TrimPrefix(pattern.String(), "(?i)") + "'"
}

func (p *plan) newConstant(l *layout, column, text, origin string) (constant, error) {
	f := &field{plan: p, layout: l, place: l.Kind.Position(column), source: -1, possible: spell.Point | spell.AnyOrder}
	f.column = &l.Kind.Columns[f.place]
	f.measure = measureOf(l.Kind, f.column)
	if origin != "the profile" && p.reading.DateOrder != 0 {
		f.possible, f.witness = spell.Point|p.reading.DateOrder, "the date order that was given"
	}
	f.values = foldKeys(l.Values[column])
	value, err := f.read(text, 0, 0)
	if errors.Is(err, errNoValue) {
		err = fmt.Errorf("%s is no value", quote(text))
	}
	if err != nil {
		return constant{}, fmt.Errorf("the %s from %s: %w", column, origin, err)
	}
	return constant{f.place, value, origin}, nil
}
