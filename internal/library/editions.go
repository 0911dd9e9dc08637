package library

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/production"
	"monthend/reports"
)

// Edition is one version of a publication for one period, with its place among the others.
type Edition struct {
	db.Publication
	Superseded bool
	Successor  *Edition // the next version, if the reader may see one

	ends dates.Date // its period's last day
}

// Flash reports whether the edition is preliminary.
func (e *Edition) Flash() bool { return e.Status == string(reports.Flash) }

// Label tells the edition from the others of its period: v2, or flash-v1.
func (e *Edition) Label() string {
	if e.Flash() {
		return fmt.Sprint("flash-v", e.Version)
	}
	return fmt.Sprint("v", e.Version)
}

// Path is the edition's part of an address: monthly/2024-04/v2.
func (e *Edition) Path() string { return e.Name + "/" + e.Period + "/" + e.Label() }

// Current returns the last of the edition's successors, or itself.
func (e *Edition) Current() *Edition {
	for e.Successor != nil {
		e = e.Successor
	}
	return e
}

// Carried returns the edition's reports.
func (e *Edition) Carried() (carried []reports.Report) {
	for name := range strings.FieldsSeq(e.Reports) {
		carried = append(carried, reports.Report(name))
	}
	return carried
}

// Has reports whether the edition was published in a format.
func (e *Edition) Has(format reports.Format) bool {
	return slices.Contains(strings.Fields(e.Formats), string(format))
}

// rank orders the versions of a period. A flash comes before any final, whenever it was made.
func (e *Edition) rank() int {
	if e.Flash() {
		return e.Version - 1<<20
	}
	return e.Version
}

// shelf is the editions that have at least one index of a scope.
type shelf struct {
	editions []*Edition // the latest period first, and within it the latest version
	byID     map[int64]*Edition
}

func (r *Reader) readShelf(ctx context.Context) (*shelf, error) {
	publications, err := r.store.Publications(ctx)
	if err != nil {
		return nil, err
	}
	inScope, err := r.store.PublicationsOf(ctx, r.scope.IDs())
	if err != nil {
		return nil, err
	}
	var all []*Edition
	for _, p := range publications {
		period, err := production.ParsePeriod(p.Period)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", p, err)
		}
		if p.Title = r.veil.Title(p.Title); p.ID <= r.newest {
			all = append(all, &Edition{Publication: p, ends: cmp.Or(period.Date, period.Month.Last())})
		}
	}
	slices.SortFunc(all, func(a, b *Edition) int {
		return cmp.Or(cmp.Compare(b.ends, a.ends), cmp.Compare(a.Name, b.Name), cmp.Compare(a.Period, b.Period), cmp.Compare(b.rank(), a.rank()))
	})
	s := &shelf{byID: map[int64]*Edition{}}
	var later *Edition
	for i, e := range all {
		if e.Superseded = i > 0 && all[i-1].Name == e.Name && all[i-1].Period == e.Period; !e.Superseded {
			later = nil
		}
		if _, listed := slices.BinarySearch(inScope, e.ID); listed || r.scope.All() {
			e.Successor, later = later, e
			s.editions, s.byID[e.ID] = append(s.editions, e), e
		}
	}
	return s, nil
}

// Editions returns those of a publication and a period, latest first. An empty argument selects all.
func (s *shelf) Editions(name, period string) (found []*Edition) {
	for _, e := range s.editions {
		if (name == "" || e.Name == name) && (period == "" || e.Period == period) {
			found = append(found, e)
		}
	}
	return found
}

// Latest stands for a period in Find: the last one that has more than a flash.
const Latest = "latest"

// Find returns an edition by its label, or with an empty label the period's current one.
func (s *shelf) Find(name, period, label string) (*Edition, error) {
	for _, e := range s.editions {
		if e.Name == name && (e.Period == period || period == Latest && !e.Flash()) && (label == "" || e.Label() == label) {
			return e, nil
		}
	}
	return nil, db.ErrNotFound
}

// Numbered returns the edition with a number.
func (s *shelf) Numbered(id int64) (*Edition, error) {
	if e := s.byID[id]; e != nil {
		return e, nil
	}
	return nil, db.ErrNotFound
}

// Newest returns the most recent edition of each publication, flashes included.
func (s *shelf) Newest() (newest []*Edition) {
	seen := map[string]bool{}
	for _, e := range s.editions {
		if !seen[e.Name] {
			newest, seen[e.Name] = append(newest, e), true
		}
	}
	return newest
}
