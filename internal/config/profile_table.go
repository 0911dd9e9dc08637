package config

import (
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/shopspring/decimal"

	"monthend/db"
)

// ProfileTable says how a vendor's file gives rows of one kind. Its maps are by the names of the kind's columns.
type ProfileTable struct {
	Kind *db.Kind

	// Where a column comes from. One that is in none of these is found by its name or a synonym.
	Columns             map[string]string // a heading
	Constants           map[string]string
	FromName, FromTitle map[string]*regexp.Regexp

	// What is done to its text, in this order.
	Extract map[string]*regexp.Regexp
	Values  map[string]map[string]string
	Scale   map[string]decimal.Decimal

	Wide     []Wide
	Value    string // the column that a wide table's cells give
	Skips    []Skip
	KeepLast bool   // of rows with one key
	FillIn   bool   // its terms may be partial, and count only for securities that have none
	Warning  string // given whenever it yields a row
}

// Wide describes columns that each give rows of their own, such as one column a currency.
type Wide struct {
	Heading string         // or else
	Pattern *regexp.Regexp // for a whole heading
	Set     map[string]string
}

func readProfileTable(block *table, earlier []ProfileTable) ProfileTable {
	t := ProfileTable{Skips: readSkips(block)}
	if required(block, "kind", &t.Kind, parsed(ParseKind)) && slices.ContainsFunc(earlier, func(e ProfileTable) bool { return e.Kind == t.Kind }) {
		block.key("kind").fail("the profile has a table of %s already", t.Kind.Name)
	}
	column := inputColumn(t.Kind)
	optional(block, "columns", &t.Columns, mapOf(column, text))
	optional(block, "constants", &t.Constants, mapOf(column, cellValue))
	optional(block, "from_name", &t.FromName, mapOf(column, parsed(parseCapture)))
	optional(block, "from_title", &t.FromTitle, mapOf(column, parsed(parseCapture)))
	optional(block, "extract", &t.Extract, mapOf(column, parsed(parseCapture)))
	optional(block, "values", &t.Values, mapOf(column, mapOf(text, cellValue)))
	optional(block, "scale", &t.Scale, mapOf(column, scaleFactor))
	optional(block, "value", &t.Value, column)
	optional(block, "keep_last", &t.KeepLast, boolean)
	optional(block, "fill_in", &t.FillIn, boolean)
	optional(block, "warning", &t.Warning, text)
	for _, w := range block.blocks("wide") {
		t.Wide = append(t.Wide, readWide(w, column))
	}
	if t.Kind != nil {
		t.check(block)
	}
	return t
}

func (t *ProfileTable) check(block *table) {
	if t.FillIn && (t.Kind != db.Securities || t.Wide != nil) {
		block.key("fill_in").fail("is only for a table of securities that is not wide")
	}
	if block.has("wide") != block.has("value") {
		block.fail("wide and value go together: value names the column that the wide cells give")
	}
	sources := slices.Concat(slices.Collect(maps.Keys(t.Columns)), slices.Collect(maps.Keys(t.Constants)),
		slices.Collect(maps.Keys(t.FromName)), slices.Collect(maps.Keys(t.FromTitle)), []string{t.Value})
	for _, c := range t.Kind.Columns {
		first := slices.Index(sources, c.Name)
		isSet := slices.ContainsFunc(t.Wide, func(w Wide) bool { return w.Set[c.Name] != "" })
		if first >= 0 && (isSet || slices.Contains(sources[first+1:], c.Name)) {
			block.fail("%s has two sources", c.Name)
		}
		if c.Required && isSet && slices.ContainsFunc(t.Wide, func(w Wide) bool { return w.Set != nil && w.Set[c.Name] == "" }) {
			block.key("wide").fail("each must set %s, since one does", c.Name)
		}
		if _, scaled := t.Scale[c.Name]; scaled && !slices.Contains([]db.ColumnType{db.Number, db.NonNegative, db.Positive, db.Price}, c.Type) {
			block.key("scale").fail("%s is not a number that can be scaled", c.Name)
		}
	}
}

func readWide(block *table, column reader[string]) Wide {
	var w Wide
	optional(block, "heading", &w.Heading, text)
	optional(block, "pattern", &w.Pattern, parsed(func(pattern string) (*regexp.Regexp, error) {
		if _, err := parseCellPattern(pattern); err != nil {
			return nil, err
		}
		return parseCellPattern("^(?:" + pattern + ")$")
	}))
	required(block, "set", &w.Set, mapOf(column, cellValue))
	if block.has("heading") == block.has("pattern") {
		block.fail("give one of heading and pattern")
	}
	return w
}

// ParseKind reads the name of a kind of input.
func ParseKind(name string) (*db.Kind, error) {
	var names []string
	for _, kind := range db.Kinds() {
		if strings.EqualFold(kind.Name, name) {
			return kind, nil
		}
		names = append(names, kind.Name)
	}
	return nil, fmt.Errorf("%q is not a kind of input: use one of %s", name, strings.Join(names, ", "))
}

// inputColumn reads the name of one of a kind's columns. With no kind, which is a fault already, any will do.
func inputColumn(kind *db.Kind) reader[string] {
	return func(v value) (string, bool) {
		name, ok := text(v)
		if !ok || kind == nil || kind.Position(name) >= 0 {
			return name, ok
		}
		var names []string
		for _, c := range kind.Columns {
			names = append(names, c.Name)
		}
		v.failUnknown(name, slices.Values(names), "%q is not a column of %s", name, kind.Name)
		return "", false
	}
}

func parseCapture(pattern string) (*regexp.Regexp, error) {
	compiled, err := parseCellPattern(pattern)
	if err == nil && compiled.NumSubexp() != 1 {
		return nil, errors.New("the pattern needs one group in (brackets), round the part to take")
	}
	return compiled, err
}

// cellValue reads text, a number or a date as a cell would hold it.
func cellValue(v value) (string, bool) {
	switch raw := v.raw.(type) {
	case int64, bool, toml.LocalDate:
		return fmt.Sprint(raw), true
	case float64:
		if _, ok := number("a finite number", func(float64) bool { return true })(v); !ok {
			return "", false
		}
		return decimal.NewFromFloat(raw).String(), true
	}
	return as[string](v, "text, a number or a date")
}

func scaleFactor(v value) (decimal.Decimal, bool) {
	factor, ok := positive(v)
	return decimal.NewFromFloat(factor), ok
}
