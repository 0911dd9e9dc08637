package ingest

import (
	"errors"
	"fmt"
	"slices"

	"monthend/db"
	"monthend/internal/config"
)

// headerFault is why a table has no plan.
type headerFault struct {
	line  int
	cause error
	// alien is set if nothing in the table is like a header, as in a sheet of notes.
	alien bool
	// unrelated is set if the table was meant for some kind other than securities.
	unrelated bool
}

func (f *headerFault) Error() string { return f.cause.Error() }

// unreadable returns the fault of a table that is empty, or cannot be split as far as a header.
func unreadable(h *head) *headerFault {
	if len(h.records) == 0 {
		return &headerFault{cause: errors.New("the file is empty"), alien: true, unrelated: true}
	}
	for _, r := range h.records {
		if r.Fault != nil && (r.Last || len(h.records) == 1) {
			return &headerFault{line: r.Line, cause: r.Fault}
		}
	}
	return nil
}

// explain says what is wrong with the row that is most like a header.
func (p *planner) explain(reading config.Reading) error {
	heads, err := p.readHeads(reading)
	if err != nil {
		return err
	}
	if fault := unreadable(heads[0]); fault != nil {
		return fault
	}
	kinds := p.kinds
	if kinds == nil {
		kinds = db.Kinds()
	}
	var fault *headerFault
	best := 0
	for _, h := range heads {
		for i, headings := range h.headings {
			if nearest, score := nearestKinds(kinds, headings, p.names[0]); score > best && len(headings) > 0 {
				best, fault = score, &headerFault{
					line: h.records[i].Line, cause: fitsNoKind(nearest, headings), alien: score <= faintLikeness,
					unrelated: !slices.ContainsFunc(nearest, func(m match) bool { return m.kind == db.Securities }),
				}
				if len(p.kinds) == 1 {
					fault.cause = fmt.Errorf("for %s the header lacks %s", p.kinds[0].Name, nearest[0].describeLack(headings, nearest[0].has))
				}
			}
		}
	}
	if fault == nil {
		return &headerFault{line: heads[0].records[0].Line, cause: heads[0].records[0].Fault}
	}
	return fault
}

// explainProfile says what the row that comes nearest to a profile's header lacks.
func (p *planner) explainProfile(profile config.Profile, reading config.Reading) error {
	heads, err := p.readHeads(reading)
	if err != nil {
		return err
	}
	if fault := unreadable(heads[0]); fault != nil {
		return fault
	}
	fault := &headerFault{alien: true}
	everything := len((&plan{profile: profile}).lacks(p.kinds))
	var fewest []string
	for _, h := range heads {
		for i, headings := range h.headings {
			if lacks := (&plan{profile: profile, headings: headings}).lacks(p.kinds); fewest == nil || len(lacks) < len(fewest) {
				fewest, fault.line, fault.alien = lacks, h.records[i].Line, len(lacks) >= everything
			}
		}
	}
	fault.cause = fmt.Errorf("for the profile %s the header lacks %s", profile.ID, listWords(fewest, "and"))
	return fault
}
