package production

import (
	"context"
	"fmt"
	"slices"

	"monthend/db"
	"monthend/reports"
)

// Version is one stored version of a publication.
type Version struct {
	Release
	Restatement int64 // the number of the one that made it; 0 for a first version or a flash
	Replaced    bool  // there is a later version
}

// Versions returns every version of every publication, oldest first, each with a list of its files.
// Store.PublishedFile and CopyFiles give their bytes.
func (s *Service) Versions(ctx context.Context) ([]Version, error) {
	publications, err := s.Store.Publications(ctx)
	if err != nil {
		return nil, err
	}
	proposals, err := s.Proposals(ctx)
	if err != nil {
		return nil, err
	}
	madeBy, replaced := map[int64]int64{}, map[int64]bool{}
	for _, p := range proposals {
		for i, made := range p.Made {
			madeBy[made.ID], replaced[p.Replaces[i].ID] = p.ID, true
		}
	}
	versions := make([]Version, len(publications))
	for i, p := range publications {
		versions[i] = Version{Release: Release{Publication: p}, Restatement: madeBy[p.ID], Replaced: replaced[p.ID]}
		if versions[i].Files, err = s.Store.PublishedFiles(ctx, p.ID); err != nil {
			return nil, err
		}
	}
	return versions, nil
}

// Differences returns the published figures that differ between two versions of one period: in the reports and
// indices that both have, and among those the named indices, or with no names all of them.
func (s *Service) Differences(ctx context.Context, before, after db.Publication, indices []string) ([]reports.Change, error) {
	if before.Period != after.Period {
		return nil, refuse("%s and %s are of different periods", before, after)
	}
	theirs := splitWords[reports.Report](before.Reports)
	tables := reports.TablesOf(slices.DeleteFunc(splitWords[reports.Report](after.Reports), func(r reports.Report) bool {
		return !slices.Contains(theirs, r)
	})...)
	a := newArchive(s.Store.Reader)
	var figures [2][]reports.IndexFigures
	for i, p := range []db.Publication{before, after} {
		views, err := a.viewsOfSome(ctx, p, indices)
		if err != nil {
			return nil, err
		}
		detail := Detail{History: true, Constituents: slices.ContainsFunc(tables, reports.NeedsConstituents), Trimmed: !slices.Contains(tables, string(reports.Constituents))}
		if figures[i], err = a.figures(ctx, views, detail); err != nil {
			return nil, fmt.Errorf("%s: %w", p, err)
		}
	}
	return reports.CompareAll(tables, figures[0], figures[1])
}
