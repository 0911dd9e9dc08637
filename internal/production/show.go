package production

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"monthend/db"
	"monthend/reports"
)

// Selection names the figures to read.
type Selection struct {
	Period  Period
	Indices []string  // all, if empty
	Version int       // as published in this version; 0 for the figures that stand now
	AsOf    time.Time // as they stood at this instant; zero for now
}

// ParseInstant reads a date, or a date and a time, which is UTC unless it has an offset. It means the end of the
// day, minute or second that it names, so a time copied from a listing includes what is listed.
func ParseInstant(text string) (time.Time, error) {
	spelled := strings.Replace(strings.TrimSuffix(strings.TrimSpace(text), " UTC"), " ", "T", 1)
	for layout, span := range map[string]time.Duration{
		time.DateOnly: 24 * time.Hour, "2006-01-02T15:04": time.Minute, "2006-01-02T15:04Z07:00": time.Minute,
		"2006-01-02T15:04:05": time.Second, time.RFC3339: time.Second,
	} {
		if at, err := time.Parse(layout, spelled); err == nil && strings.Contains(spelled, ".") {
			return at, nil
		} else if err == nil {
			return at.Add(span - time.Microsecond), nil
		}
	}
	return time.Time{}, fmt.Errorf("%q is not a time: write 2024-05-02, 2024-05-02T09:00 or 2024-05-02T09:00:00+01:00", text)
}

// Instant writes a time for people, in a form that ParseInstant reads.
func Instant(at db.Time) string { return at.UTC().Format(time.DateTime + " UTC") }

// Show returns one of the tables that reports.TableNames lists, or the table of restatements.
func (s *Service) Show(ctx context.Context, table string, selection Selection) (*reports.Table, error) {
	if table == string(reports.Restatements) {
		return s.showRestatements(ctx, selection)
	}
	figures, err := s.Figures(ctx, selection, Detail{
		History:      needsHistory(table),
		Constituents: reports.NeedsConstituents(table),
		Trimmed:      table != string(reports.Constituents),
	})
	if err != nil {
		return nil, err
	}
	return reports.Show(table, figures)
}

// Figures reads stored figures, in the configuration's order. Published ones are as they were published.
func (s *Service) Figures(ctx context.Context, selection Selection, detail Detail) ([]reports.IndexFigures, error) {
	a := newArchive(s.Store.Reader)
	views, err := s.views(ctx, a, selection)
	if err != nil {
		return nil, err
	}
	return a.figures(ctx, views, detail)
}

// WithFigures returns those of some indices that have figures for a period. It warns of outdated ones as Figures
// does, but decodes none.
func (s *Service) WithFigures(ctx context.Context, period Period, indices []string) ([]string, error) {
	stored, err := s.Store.Results(ctx, period.query(indices))
	if err != nil {
		return nil, err
	}
	latest := latestByIndex(stored)
	found := slices.DeleteFunc(slices.Clone(indices), func(id string) bool { return latest[id] == nil })
	if len(found) > 0 {
		_, err = s.views(ctx, newArchive(s.Store.Reader), Selection{Period: period, Indices: found})
	}
	return found, err
}

func (s *Service) views(ctx context.Context, a *archive, selection Selection) (ordered []view, err error) {
	query := selection.Period.query(selection.Indices)
	if !selection.AsOf.IsZero() {
		if query.ThroughRun, err = s.Store.LastRunAt(ctx, db.NewTime(selection.AsOf)); err != nil {
			return nil, err
		} else if query.ThroughRun == 0 {
			return nil, s.checkFound(selection, nil)
		}
	}
	stored, err := s.Store.Results(ctx, query)
	if err != nil {
		return nil, err
	}
	views, err := s.publishedViews(ctx, query, stored, selection)
	if err != nil {
		return nil, err
	}
	if selection.Version == 0 {
		for id, result := range latestByIndex(stored) {
			_, configured := s.Config.Index(id)
			switch published, ok := views[id]; {
			case ok && published.Run < result.Run: // restated, by too little to change that publication
				views[id] = view{result, result.Run}
			case !ok && (configured || len(selection.Indices) > 0 || query.ThroughRun != 0):
				// An index that has left the configuration is shown if it was published, or is asked for.
				views[id] = view{result, query.ThroughRun}
			}
		}
	}
	if err := s.checkFound(selection, views); err != nil {
		return nil, err
	}
	ordered = s.inOrder(views)
	return ordered, s.warnOutdated(ctx, a, selection.Period, ordered)
}

// publishedViews returns the stored results that are published: in one version, or else in the latest.
func (s *Service) publishedViews(ctx context.Context, query db.ResultQuery, stored []*db.Result, selection Selection) (map[string]view, error) {
	entries, err := s.Store.PublishedBetween(ctx, query.From, query.To, query.Indices...)
	if err != nil {
		return nil, err
	}
	results := resultsByRun(stored)
	publications := map[int64]db.Publication{}
	views := map[string]view{}
	for _, entry := range entries {
		result := results[indexRun{entry.Index, entry.Run}]
		if result == nil {
			continue
		}
		p, err := remembered(publications, entry.Publication, func() (db.Publication, error) {
			return s.Store.Publication(ctx, entry.Publication)
		})
		if err != nil {
			return nil, err
		}
		if !selection.AsOf.IsZero() && p.At.After(selection.AsOf) {
			continue
		}
		// A publication that began after a restatement has its own version 1: the earliest is meant.
		if _, taken := views[entry.Index]; selection.Version == 0 || p.Version == selection.Version && !taken {
			views[entry.Index] = view{result, p.ThroughRun}
		}
	}
	return views, nil
}

type indexRun struct {
	index string
	run   int64
}

func resultsByRun(results []*db.Result) map[indexRun]*db.Result {
	byRun := make(map[indexRun]*db.Result, len(results))
	for _, r := range results {
		byRun[indexRun{r.Index, r.Run}] = r
	}
	return byRun
}

// NoResultsError says that the figures asked for have not been calculated or published.
type NoResultsError struct{ message string }

func (e *NoResultsError) Error() string { return e.message }

func (s *Service) checkFound(selection Selection, views map[string]view) error {
	what := selection.Period.String()
	if i := slices.IndexFunc(selection.Indices, func(id string) bool { return views[id].Result == nil }); i >= 0 {
		if _, err := s.definitions(selection.Indices[i : i+1]); err != nil {
			return &NoResultsError{err.Error()}
		}
		what = fmt.Sprintf("index %s on %s", selection.Indices[i], what)
	} else if len(views) > 0 {
		return nil
	}
	if !selection.AsOf.IsZero() {
		return &NoResultsError{fmt.Sprintf("there were no such results for %s at %s", what, Instant(db.NewTime(selection.AsOf)))}
	}
	if selection.Version != 0 {
		return &NoResultsError{fmt.Sprintf("version %d has not been published for %s", selection.Version, what)}
	}
	return &NoResultsError{fmt.Sprintf("no results for %s: if it is a business day, `monthend run %s` calculates them", what, selection.Period.flag())}
}

func (s *Service) inOrder(views map[string]view) []view {
	ordered := make([]view, 0, len(views))
	for i := range s.Config.Indices {
		id := s.Config.Indices[i].ID
		if v, ok := views[id]; ok {
			ordered = append(ordered, v)
			delete(views, id)
		}
	}
	return append(ordered, slices.SortedFunc(maps.Values(views), func(a, b view) int { return cmp.Compare(a.Index, b.Index) })...)
}

// warnOutdated says which unpublished figures a run would now change.
func (s *Service) warnOutdated(ctx context.Context, a *archive, period Period, views []view) error {
	batch, err := s.Store.LastBatch(ctx)
	if err != nil {
		return err
	}
	inspector := s.newInspector(a, batch)
	byReason := map[string][]string{}
	for _, v := range views {
		d, configured := s.Config.Index(v.Index)
		if !configured || v.throughRun != 0 {
			continue
		}
		why, err := inspector.outdated(ctx, v.Result, d)
		if err != nil {
			return err
		}
		if why == "" {
			continue
		}
		frozen, err := inspector.frozen(ctx, v.Result)
		if err != nil {
			return err
		}
		if !frozen {
			byReason[why] = append(byReason[why], v.Index)
		}
	}
	for _, why := range slices.Sorted(maps.Keys(byReason)) {
		s.warn(fmt.Sprintf("%s since %s was calculated for %s; `monthend run %s` brings it up to date",
			why, period, someOf(byReason[why], 3), period.flag()))
	}
	return nil
}
