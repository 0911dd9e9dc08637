package ingest

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/ingest/spell"
)

func matchKind(kind *db.Kind, headings []heading, ignored []int) match {
	return matchHeadings(kind, headings, false, func(string) bool { return false }, ignored)
}

func (m match) has(column string) bool {
	_, found := m.places[column]
	return found
}

func (m match) uses(place int) bool {
	for _, used := range m.places {
		if used == place {
			return true
		}
	}
	return false
}

// recognise returns the kinds that the headings fit. One that uses only some of the headings that another uses
// is no rival to it, nor is one that needs synonyms for what another has by name.
func recognise(headings []heading, ignored []int) []*db.Kind {
	var fitting []match
	for _, kind := range db.Kinds() {
		if m := matchKind(kind, headings, ignored); len(lacking(kind, m.has)) == 0 {
			fitting = append(fitting, m)
		}
	}
	var rivals []*db.Kind
	for _, m := range fitting {
		beaten := slices.ContainsFunc(fitting, func(other match) bool {
			for _, place := range m.places {
				if !other.uses(place) {
					return false
				}
			}
			return len(other.places) > len(m.places) || m.renamed && !other.renamed
		})
		if !beaten {
			rivals = append(rivals, m.kind)
		}
	}
	return rivals
}

// likeness says how near a row comes to being a kind's header: twice the headings that are right or nearly right.
func (m match) likeness(headings []heading) int {
	score := 2 * len(m.places)
	for place := range headings {
		if m.suggestColumn(headings, place) != "" {
			score += 2
		} else if m.kind == db.Prices && !m.has("price") && strings.Contains(headings[place].whole, "price") {
			score++
		} else if name, unit, _ := strings.Cut(headings[place].text, "("); unit != "" && !m.uses(place) && m.kind.Position(spell.Fold(name)) >= 0 {
			score++
		}
	}
	return score
}

// faintLikeness is the least that counts: one heading in common, such as date, says nothing.
const faintLikeness = 3

// nearestKinds returns the kinds that a header which fits none was most likely meant for, and their likeness.
func nearestKinds(kinds []*db.Kind, headings []heading, path string) (nearest []match, best int) {
	best = faintLikeness
	for _, kind := range kinds {
		m := matchKind(kind, headings, nil)
		score := m.likeness(headings)
		if len(kinds) == 1 || strings.Contains(strings.ToLower(filepath.Base(path)), kind.Name) {
			score = max(score+1, faintLikeness)
		}
		if score > best {
			nearest, best = nil, score
		}
		if score == best {
			nearest = append(nearest, m)
		}
	}
	return slices.DeleteFunc(slices.Clone(nearest), func(m match) bool {
		return slices.ContainsFunc(nearest, func(other match) bool { return len(lacking(other.kind, other.has)) < len(lacking(m.kind, m.has)) })
	}), best
}

func fitsNoKind(nearest []match, headings []heading) error {
	var clauses []string
	for _, m := range nearest {
		clauses = append(clauses, fmt.Sprintf("for %s it lacks %s", m.kind.Name, m.describeLack(headings, m.has)))
	}
	if len(clauses) == 0 {
		return fmt.Errorf("the header fits no kind of input: it starts with %s, and a row must name the columns, such as id,date,price; "+
			"a profile can describe another layout", quote(headings[0].text))
	}
	return fmt.Errorf("the header fits no kind of input: %s", strings.Join(clauses, "; "))
}

// lacking returns the columns that a kind needs and does not have.
func lacking(kind *db.Kind, has func(column string) bool) []string {
	var missing, agencies []string
	onlyRatings := true
	for _, c := range kind.Columns {
		if c.Required && !has(c.Name) {
			missing = append(missing, c.Name)
		}
		if c.Type == db.Rating {
			agencies = append(agencies, c.Name)
		}
		onlyRatings = onlyRatings && (c.Key || !c.Required)
	}
	if onlyRatings && len(agencies) > 0 && !slices.ContainsFunc(agencies, has) {
		missing = append(missing, "an agency's column ("+listWords(agencies, "or")+")")
	}
	return missing
}

// describeLack lists what the headings lack, and points out any that may be a slip for it.
func (m match) describeLack(headings []heading, has func(column string) bool) string {
	missing := lacking(m.kind, has)
	for place, h := range headings {
		if i := slices.Index(missing, m.suggestColumn(headings, place)); i >= 0 {
			missing[i] += fmt.Sprintf(" (is %s meant for it?)", quote(h.text))
		} else if i := slices.Index(missing, "price"); i >= 0 && (strings.Contains(h.whole, "dirty") || h.is("fullprice")) {
			missing[i] += fmt.Sprintf(" (%s includes interest, and a price must be clean)", quote(h.text))
		} else if name, unit, _ := strings.Cut(h.text, "("); unit != "" && slices.Contains(missing, spell.Fold(name)) {
			missing[slices.Index(missing, spell.Fold(name))] += fmt.Sprintf(" (%s has a unit or a remark that is not understood: a profile can name it)", quote(h.text))
		}
	}
	return listWords(missing, "and")
}

// suggestColumn returns the column, absent from the headings, for which an unknown heading may be a slip.
func (m match) suggestColumn(headings []heading, place int) string {
	if m.uses(place) {
		return ""
	}
	nearest, least, written := "", 3, headings[place].whole
	for _, c := range m.kind.Columns {
		if m.has(c.Name) || len(written) > len(c.Name)+least || len(written) < 2 {
			continue
		}
		if edits := editDistance(written, spell.Fold(c.Name)); edits < least && edits <= 1+len(c.Name)/6 {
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
