package config

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"regexp"
	"strings"

	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// Loading is how vendors' files are read.
type Loading struct {
	Profiles []Profile
	Limits   sheet.Limits
}

// Reading settles what a file does not show of itself. A zero field leaves it to the file.
type Reading struct {
	Encoding    sheet.Encoding
	Separator   byte
	DateOrder   spell.Format
	Decimal     spell.Format
	SkipUnknown bool // rows of unknown securities are skipped, not refused
}

// Or fills in what r leaves open from another Reading.
func (r Reading) Or(other Reading) Reading {
	return Reading{
		cmp.Or(r.Encoding, other.Encoding), cmp.Or(r.Separator, other.Separator), cmp.Or(r.DateOrder, other.DateOrder),
		cmp.Or(r.Decimal, other.Decimal), r.SkipUnknown || other.SkipUnknown,
	}
}

// Profile describes a vendor's files. It picks those that match all it gives of Files, Sheets and Header.
type Profile struct {
	ID, Description string
	Files, Sheets   []string // patterns for path.Match, in lower case
	Header          []string
	Reading
	Missing []string // further marks for no value
	Ignore  []string // headings
	Skips   []Skip
	Tables  []ProfileTable // with none, the header tells the kind
}

// Skip leaves out the rows whose cell under a heading matches a pattern or, with Unless, does not.
type Skip struct {
	Heading string
	Pattern *regexp.Regexp
	Unless  bool
	Reason  string
}

// ParseProfiles reads a file that holds only [[profile]] blocks.
func ParseProfiles(path string, content []byte) ([]Profile, error) {
	doc, root, err := decode(path, content)
	if err != nil {
		return nil, err
	}
	profiles := readProfiles(root)
	return profiles, doc.finish()
}

func (c *Config) readLoading(root *table) {
	c.Loading.Profiles = readProfiles(root)
	var block *table
	if optional(root, "limits", &block, subtable) {
		limits := &c.Loading.Limits
		optional(block, "file_mb", &limits.FileMB, loadLimit)
		optional(block, "unpacked_mb", &limits.UnpackedMB, loadLimit)
		optional(block, "row_kb", &limits.RowKB, loadLimit)
		optional(block, "columns", &limits.Columns, loadLimit)
	}
}

func loadLimit(v value) (int64, bool) {
	n, ok := number("a whole number from 1 to 1000000", func(n float64) bool { return n >= 1 && n <= 1e6 && n == math.Trunc(n) })(v)
	return int64(n), ok
}

func readProfiles(root *table) []Profile {
	var profiles []Profile
	ids := idSet{}
	for _, block := range root.blocks("profile") {
		p := Profile{ID: ids.read(block), Skips: readSkips(block)}
		optional(block, "description", &p.Description, text)
		optional(block, "files", &p.Files, oneOrList(parsed(parseGlob)))
		optional(block, "sheets", &p.Sheets, oneOrList(parsed(parseGlob)))
		optional(block, "header", &p.Header, oneOrList(text))
		optional(block, "encoding", &p.Encoding, parsed(sheet.ParseEncoding))
		optional(block, "separator", &p.Separator, cellSeparator)
		optional(block, "date_order", &p.DateOrder, parsed(spell.ParseOrder))
		optional(block, "decimal", &p.Decimal, parsed(spell.ParseMark))
		optional(block, "skip_unknown", &p.SkipUnknown, boolean)
		optional(block, "missing", &p.Missing, oneOrList(text))
		optional(block, "ignore", &p.Ignore, oneOrList(text))
		for _, t := range block.blocks("table") {
			p.Tables = append(p.Tables, readProfileTable(t, p.Tables))
		}
		profiles = append(profiles, p)
	}
	return profiles
}

func readSkips(parent *table) []Skip {
	var skips []Skip
	for _, block := range parent.blocks("skip") {
		var s Skip
		required(block, "column", &s.Heading, text)
		required(block, "reason", &s.Reason, text)
		optional(block, "matches", &s.Pattern, parsed(parseCellPattern))
		s.Unless = optional(block, "unless", &s.Pattern, parsed(parseCellPattern))
		if block.has("matches") == block.has("unless") {
			block.fail("give one of matches and unless")
		}
		skips = append(skips, s)
	}
	return skips
}

func parseGlob(pattern string) (string, error) {
	if _, err := path.Match(pattern, ""); err != nil || strings.Contains(pattern, "/") {
		return "", fmt.Errorf("%q is not a pattern for a name with no folder, such as prices_*.csv", pattern)
	}
	return strings.ToLower(pattern), nil
}

// parseCellPattern reads a regular expression, which ignores case.
func parseCellPattern(pattern string) (*regexp.Regexp, error) {
	if _, err := regexp.Compile(pattern); err != nil { // so that the error shows only what the user wrote
		return nil, err
	}
	return regexp.Compile("(?i)" + pattern)
}

// cellSeparator does not use text, to which a tab is blank.
func cellSeparator(v value) (byte, bool) {
	name, ok := as[string](v, "text in quotes")
	separator, err := ParseSeparator(name)
	if ok && err != nil {
		v.fail("%v", err)
	}
	return separator, err == nil
}

// ParseSeparator reads the character between a file's cells, or the word tab.
func ParseSeparator(name string) (byte, error) {
	switch {
	case name == "tab" || name == `\t`:
		return '\t', nil
	case len(name) == 1 && strings.Contains(sheet.Separators+":~^!", name):
		return name[0], nil
	}
	return 0, fmt.Errorf("%q is not a separator: use one of , ; | : ~ ^ ! or the word tab", name)
}
