package ingest

import (
	"errors"
	"io"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"monthend/internal/config"
	"monthend/internal/ingest/sheet"
)

// maxTitleRows is how far down a table its header is looked for.
const maxTitleRows = 100

// plan says how one table is read.
type plan struct {
	table   *sheet.Table
	names   []string // of the file, and of the member of an archive, without their folders
	profile config.Profile
	reading config.Reading
	*head
	header   int // its place in the head
	headings []heading
	lastLine int // of the header, with any row of units
	layouts  []*layout
	// recognised is set if the header told the kind, where no profile did.
	recognised bool
}

// head is the top of a table in one dialect.
type head struct {
	dialect  sheet.Dialect
	warning  string // about the encoding
	records  []sheet.Record
	headings [][]heading // beside records
}

// planner looks for a table's header, by the profiles and then by the catalogue.
type planner struct {
	*choices
	table *sheet.Table
	names []string
	heads map[config.Reading][]*head
}

// makePlan returns a *headerFault if the table is at fault.
func makePlan(c *choices, table *sheet.Table, file string) (*plan, error) {
	p := planner{choices: c, table: table, names: namesOf(table, file), heads: map[config.Reading][]*head{}}
	var general config.Profile // one with no tables, which only settles how a file is read
	for _, profile := range c.profiles {
		if general.ID == "" && profile.Tables == nil && p.picksByName(profile) {
			if found, _ := p.search(profile, c.reading.Or(profile.Reading), p.picksByHeader); found != nil {
				general = profile
			}
		}
	}
	for _, profile := range c.profiles {
		if profile.Tables == nil || !p.picksByName(profile) || !c.wantsAny(profile) {
			continue
		}
		reading := c.reading.Or(profile.Reading).Or(general.Reading)
		if found, _ := p.search(profile, reading, p.fitsProfile); found != nil {
			return found, found.bind(c.kinds)
		}
		// A file that has changed is refused, not read without its profile. The columns of a wide table are part
		// of what picks it.
		picked, _ := p.search(profile, reading, p.picksByHeader)
		isWide := slices.ContainsFunc(profile.Tables, func(t config.ProfileTable) bool { return t.Wide != nil })
		if c.forced || profile.Header == nil || picked != nil && !isWide {
			return nil, p.explainProfile(profile, reading)
		}
	}
	reading := c.reading.Or(general.Reading)
	found, err := p.search(general, reading, p.fitsCatalogue)
	if err != nil {
		return nil, err
	} else if found == nil {
		return nil, p.explain(reading)
	}
	return found, found.bind(c.kinds)
}

func namesOf(table *sheet.Table, file string) []string {
	if table.Member != "" {
		return []string{path.Base(table.Member), filepath.Base(file)}
	}
	return []string{filepath.Base(file)}
}

// matchesAny reports whether some name matches some pattern, or there are no patterns.
func matchesAny(patterns []string, names ...string) bool {
	return patterns == nil || slices.ContainsFunc(patterns, func(pattern string) bool {
		return slices.ContainsFunc(names, func(name string) bool {
			matches, _ := path.Match(pattern, strings.ToLower(name)) // the configuration has checked it
			return matches
		})
	})
}

func (p *planner) picksByName(profile config.Profile) bool {
	if p.forced {
		return true
	}
	return (profile.Files != nil || profile.Header != nil || profile.Sheets != nil) &&
		matchesAny(profile.Files, p.names...) && matchesAny(profile.Sheets, p.table.Sheet)
}

func (p *planner) picksByHeader(candidate *plan) bool {
	return p.forced || !slices.ContainsFunc(candidate.profile.Header, func(text string) bool { return findHeading(candidate.headings, text) == nil })
}

func (p *planner) fitsProfile(candidate *plan) bool {
	return p.picksByHeader(candidate) && len(candidate.lacks(p.kinds)) == 0
}

// fitsCatalogue gives the candidate a table for each kind that its header fits.
func (p *planner) fitsCatalogue(candidate *plan) bool {
	kinds := p.kinds
	if kinds == nil {
		kinds = recognise(candidate.headings, candidate.ignored())
	}
	for _, kind := range kinds {
		candidate.profile.Tables = append(candidate.profile.Tables, config.ProfileTable{Kind: kind})
	}
	candidate.recognised = true
	return kinds != nil && len(candidate.lacks(nil)) == 0
}

// search returns a plan for the first row that fits, with any likely separator; nil if none does.
func (p *planner) search(profile config.Profile, reading config.Reading, fits func(*plan) bool) (*plan, error) {
	heads, err := p.readHeads(reading)
	for _, h := range heads {
		for i, record := range h.records {
			candidate := plan{
				table: p.table, names: p.names, profile: profile, reading: reading, head: h, header: i, headings: h.headings[i], lastLine: record.Line,
			}
			if record.Fault == nil && fits(&candidate) {
				return &candidate, nil
			}
		}
	}
	return nil, err
}

func (p *planner) readHeads(reading config.Reading) ([]*head, error) {
	key := config.Reading{Encoding: reading.Encoding, Separator: reading.Separator}
	if heads, ok := p.heads[key]; ok {
		return heads, nil
	}
	encoding, warning, err := p.table.Encoding(reading.Encoding)
	if err != nil {
		return nil, &headerFault{cause: err}
	}
	separators := p.table.Separators()
	if reading.Separator != 0 && p.table.Sheet == "" {
		separators = []byte{reading.Separator}
	}
	var heads []*head
	for _, separator := range separators {
		h := &head{dialect: sheet.Dialect{Separator: separator, Encoding: encoding}, warning: warning}
		if err := h.read(p.table); err != nil {
			return nil, err
		}
		heads = append(heads, h)
	}
	p.heads[key] = heads
	return heads, nil
}

func (h *head) read(table *sheet.Table) error {
	rows, err := table.Rows(h.dialect)
	if err != nil {
		return err
	}
	defer rows.Close()
	for len(h.records) <= maxTitleRows {
		record, err := rows.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		kept := *record
		kept.Cells, kept.Types = slices.Clone(record.Cells), nil
		h.records, h.headings = append(h.records, kept), append(h.headings, parseHeadings(kept.Cells))
	}
	return nil
}
