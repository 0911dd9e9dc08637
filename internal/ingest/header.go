package ingest

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"monthend/db"
)

func tidyHeadings(cells []string) []string {
	headings := make([]string, len(cells))
	for i, cell := range cells {
		headings[i] = strings.ToLower(strings.TrimSpace(cell))
	}
	return headings
}

// readHeadings returns a header's headings in lower case.
func readHeadings(header record) ([]string, error) {
	if header.fault != nil {
		return nil, header.fault
	}
	for _, cell := range header.cells {
		if err := checkText(cell); err != nil {
			return nil, err
		}
		if strings.Contains(cell, "\r") {
			return nil, errors.New("lines end in a bare carriage return: save the file with LF or CRLF line endings")
		}
	}
	headings := tidyHeadings(header.cells)
	if len(headings) == 1 && strings.ContainsAny(headings[0], ";\t|") {
		return nil, errors.New("the header has no commas: columns must be separated by commas")
	}
	for i, heading := range headings {
		if first := slices.Index(headings, heading); first < i && heading != "" {
			return nil, fmt.Errorf("columns %d and %d are both headed %s", first+1, i+1, quote(heading))
		}
	}
	return headings, nil
}

// recognise returns the one kind that the headings fit.
func recognise(headings []string, path string) (*db.Kind, error) {
	fitting := slices.DeleteFunc(db.Kinds(), func(k *db.Kind) bool { return len(lacking(k, headings)) > 0 })
	if len(fitting) == 0 {
		return nil, fitsNoKind(headings, path)
	}
	// A kind that uses only some of the headings that another uses is no rival to it.
	rivals := slices.DeleteFunc(slices.Clone(fitting), func(k *db.Kind) bool {
		used := usedBy(k, headings)
		return slices.ContainsFunc(fitting, func(other *db.Kind) bool {
			return len(usedBy(other, headings)) > len(used) && len(usedBy(other, used)) == len(used)
		})
	})
	if len(rivals) > 1 {
		return nil, fmt.Errorf("the header fits %s: load the file once for each that it holds, with --kind", listWords(kindNames(rivals), "and"))
	}
	return rivals[0], nil
}

func fitsNoKind(headings []string, path string) error {
	var clauses []string
	for _, kind := range nearestKinds(headings, path) {
		clauses = append(clauses, fmt.Sprintf("for %s it lacks %s", kind.Name, describeLack(kind, headings)))
	}
	if len(clauses) == 0 {
		return fmt.Errorf("the header fits no kind of input: it starts with %s, and the first row must name the columns, such as id,date,price", quote(headings[0]))
	}
	return fmt.Errorf("the header fits no kind of input: %s", strings.Join(clauses, "; "))
}

// nearestKinds returns the kinds that a header which fits none was most likely meant for.
func nearestKinds(headings []string, path string) []*db.Kind {
	var nearest []*db.Kind
	const faintest = 3 // one heading in common, such as date, says nothing
	best := faintest
	for _, kind := range db.Kinds() {
		score := 0 // twice the headings that are right or nearly right, and one for a file named after the kind
		for _, heading := range headings {
			if kind.Position(heading) >= 0 || suggestColumn(kind, heading, headings) != "" {
				score += 2
			}
		}
		if strings.Contains(strings.ToLower(filepath.Base(path)), kind.Name) {
			score = max(score+1, faintest)
		}
		if score > best {
			nearest, best = nil, score
		}
		if score == best {
			nearest = append(nearest, kind)
		}
	}
	return slices.DeleteFunc(slices.Clone(nearest), func(k *db.Kind) bool {
		return slices.ContainsFunc(nearest, func(other *db.Kind) bool { return len(lacking(other, headings)) < len(lacking(k, headings)) })
	})
}

// lacking returns the columns that a kind needs and the headings do not have.
func lacking(kind *db.Kind, headings []string) []string {
	var missing, agencies []string
	for _, c := range kind.Columns {
		if c.Required && !slices.Contains(headings, c.Name) {
			missing = append(missing, c.Name)
		}
		if kind == db.Ratings && c.Type == db.Rating {
			agencies = append(agencies, c.Name)
		}
	}
	if len(agencies) > 0 && !slices.ContainsFunc(agencies, func(name string) bool { return slices.Contains(headings, name) }) {
		missing = append(missing, "an agency's column ("+listWords(agencies, "or")+")")
	}
	return missing
}

// describeLack lists what the headings lack, and points out any that may be a slip for it.
func describeLack(kind *db.Kind, headings []string) string {
	missing := lacking(kind, headings)
	for _, heading := range headings {
		if i := slices.Index(missing, suggestColumn(kind, heading, headings)); i >= 0 {
			missing[i] += fmt.Sprintf(" (is %s meant for it?)", quote(heading))
		}
	}
	return listWords(missing, "and")
}

// usedBy returns the headings that are columns of the kind.
func usedBy(kind *db.Kind, headings []string) []string {
	return slices.DeleteFunc(slices.Clone(headings), func(heading string) bool { return kind.Position(heading) < 0 })
}

// suggestColumn returns the column, absent from the headings, for which an unknown heading may be a slip.
func suggestColumn(kind *db.Kind, heading string, headings []string) string {
	if kind.Position(heading) >= 0 {
		return ""
	}
	nearest, least := "", 3
	for _, c := range kind.Columns {
		if slices.Contains(headings, c.Name) || len(heading) > len(c.Name)+least {
			continue
		}
		if edits := editDistance(heading, c.Name); edits < least && edits <= 1+len(c.Name)/6 {
			nearest, least = c.Name, edits
		}
	}
	return nearest
}

func kindNames(kinds []*db.Kind) []string {
	names := make([]string, len(kinds))
	for i, kind := range kinds {
		names[i] = kind.Name
	}
	return names
}
