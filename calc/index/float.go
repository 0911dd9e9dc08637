package index

import (
	"fmt"
	"slices"
	"strings"
)

// Scope picks bonds by sector, at any level, and by country. An empty list takes every bond.
type Scope struct {
	Sector  []string `json:"sector,omitempty"`
	Country []string `json:"country,omitempty"`
}

func (s Scope) has(d *Description) bool {
	inCountry := func(country string) bool { return strings.EqualFold(country, d.Country) }
	return (len(s.Sector) == 0 || d.inSector(s.Sector...)) && (len(s.Country) == 0 || slices.ContainsFunc(s.Country, inCountry))
}

// float says which bonds have central-bank holdings deducted.
type float struct {
	on     bool
	scopes []Scope
}

func (d *Definition) float() float { return float{d.FloatAdjusted, d.FloatScope} }

// amount returns the par that an index holds.
func (f float) amount(m *Mark) float64 {
	if m.Held == 0 || !f.on || len(f.scopes) > 0 && !slices.ContainsFunc(f.scopes, func(s Scope) bool { return s.has(&m.Description) }) {
		return m.Amount
	}
	return max(min(0, m.Amount), m.Amount-m.Held)
}

func (f float) key() string {
	switch {
	case !f.on:
		return "none;"
	case len(f.scopes) == 0:
		return "all;"
	}
	return fmt.Sprintf("%q;", f.scopes)
}
