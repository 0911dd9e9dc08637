package library

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
)

// Listing names a published index.
type Listing struct{ ID, Name string }

// Indices returns the published indices in whose id or name every word of search occurs. They are in the
// configuration's order, and then come those that have left it.
func (r *Reader) Indices(ctx context.Context, search string) (found []Listing, err error) {
	catalogue, err := r.library.catalogues.Get(ctx, fmt.Sprint(r.newest), r.readCatalogue)
	words := strings.Fields(strings.ToLower(search))
	for _, l := range catalogue {
		if r.scope.Has(l.ID) && (len(words) == 0 || hasAll(strings.ToLower(l.ID+" "+l.Name), words)) {
			found = append(found, l)
		}
	}
	return found, err
}

func hasAll(text string, words []string) bool {
	return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, word) })
}

func (r *Reader) readCatalogue(ctx context.Context) (catalogue []Listing, err error) {
	ids, err := r.store.PublishedIndices(ctx)
	cfg := r.library.service.Config
	for i := range cfg.Indices {
		if _, published := slices.BinarySearch(ids, cfg.Indices[i].ID); published {
			catalogue = append(catalogue, Listing{cfg.Indices[i].ID, cfg.Indices[i].Name})
		}
	}
	for _, id := range ids {
		if _, configured := cfg.Index(id); !configured {
			catalogue = append(catalogue, Listing{ID: id})
		}
	}
	return catalogue, err
}

// Appearances is an index's place in each edition that has it, the latest date first.
type Appearances []Placement

// Appearances returns where an index has been published.
func (r *Reader) Appearances(ctx context.Context, id string) (all Appearances, err error) {
	if !r.scope.Has(id) {
		return nil, db.ErrNotFound
	}
	entries, err := r.store.PublishedResultsOf(ctx, id)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if e := r.byID[entry.Publication]; e != nil {
			all = append(all, Placement{entry, e, e.Carried()})
		}
	}
	if len(all) == 0 {
		return nil, db.ErrNotFound
	}
	return all, nil
}

// In returns the index's place in the edition with a number.
func (a Appearances) In(edition int64) (Placement, error) {
	if i := slices.IndexFunc(a, func(p Placement) bool { return p.Publication == edition }); i >= 0 {
		return a[i], nil
	}
	return Placement{}, db.ErrNotFound
}

// Standing returns the figures that stand for each date, latest first. Each has every report that some
// publication carries of those very figures.
func (a Appearances) Standing() (standing []Placement) {
	for _, p := range a {
		switch last := len(standing) - 1; {
		case p.Edition.Flash() || p.Edition.Superseded:
		case last < 0 || standing[last].Date != p.Date:
			standing = append(standing, p)
		case standing[last].Run == p.Run:
			standing[last].Reports = slices.Compact(slices.Sorted(slices.Values(slices.Concat(standing[last].Reports, p.Reports))))
		}
	}
	return standing
}

// On returns the figures that stand for a date. For the zero date they are the latest that have returns, or
// failing that the latest.
func (a Appearances) On(day dates.Date) (Placement, error) {
	standing := a.Standing()
	i := slices.IndexFunc(standing, func(p Placement) bool { return p.Date.Date == day || day.IsZero() && p.HasReturns() })
	if i < 0 && (!day.IsZero() || len(standing) == 0) {
		return Placement{}, db.ErrNotFound
	}
	return standing[max(i, 0)], nil
}

// Carrier returns p if its own edition carries a table, or else the same figures in an edition that does.
func (a Appearances) Carrier(p Placement, table string) Placement {
	if slices.Contains(Placement{Reports: p.Edition.Carried()}.Tables(), table) {
		return p
	}
	for _, other := range a {
		if other.Run == p.Run && !other.Edition.Flash() && !other.Edition.Superseded && slices.Contains(other.Tables(), table) {
			return other
		}
	}
	return p
}

// Parts returns, by id, where the indices that a placement's figures are built on are published: in the same
// edition, or else as they stand for that day.
func (r *Reader) Parts(ctx context.Context, p Placement, figures *reports.IndexFigures) (map[string]Placement, error) {
	parts := map[string]Placement{}
	for _, part := range figures.Parts {
		appearances, err := r.Appearances(ctx, part.Index)
		if err != nil && !errors.Is(err, db.ErrNotFound) {
			return nil, err
		}
		if found, absent := appearances.In(p.Publication); absent == nil {
			parts[part.Index] = found
		} else if found, absent := appearances.On(part.Date); absent == nil && !p.Edition.Superseded {
			parts[part.Index] = found
		}
	}
	return parts, nil
}

// Contents returns the reader's indices in an edition, in its order.
func (r *Reader) Contents(ctx context.Context, e *Edition) (placements []Placement, err error) {
	entries, err := r.store.PublishedResults(ctx, e.ID)
	carried := e.Carried()
	for _, entry := range entries {
		if r.scope.Has(entry.Index) {
			placements = append(placements, Placement{entry, e, carried})
		}
	}
	return placements, err
}
