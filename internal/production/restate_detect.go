package production

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
	"monthend/reports/document"
)

// Affected is the publications whose figures today's inputs and definitions would change.
type Affected struct {
	Publications []db.Publication // in order of period
	From         Period           // where a restatement would start
	Indices      []string
	Largest      *reports.Change // nil if no change can be put in basis points
	// Doubt is why history could not be calculated again. The publications are then all that may be affected.
	Doubt string
}

// String says what is affected and what to do about it; "" if nothing is.
func (a Affected) String() string {
	if len(a.Publications) == 0 {
		return ""
	}
	if a.Doubt != "" {
		return fmt.Sprintf("published figures may be affected, and stay as they are: %s. They cannot be calculated again: %s",
			NameVersions(a.Publications), a.Doubt)
	}
	size := ""
	if a.Largest != nil {
		size = fmt.Sprintf(", by up to %s bp", document.Round(math.Abs(*a.Largest.BasisPoints), 2))
	}
	return fmt.Sprintf("published figures are affected, and stay as they are: %s (%s%s). "+
		"`monthend restate propose %s --reason TEXT` shows what would change", NameVersions(a.Publications), someOf(a.Indices, 6), size, a.From.flag())
}

// Outstanding returns the publications that corrected inputs or edited definitions affect, apart from errors
// that have been declined. It calculates aside whatever may have changed, and stores nothing.
func (s *Service) Outstanding(ctx context.Context) (Affected, error) {
	w, err := s.newWatch(ctx)
	if err != nil {
		return Affected{}, err
	}
	bases, err := s.Store.FrozenBases(ctx, 0, endOfTime)
	if err != nil {
		return Affected{}, err
	}
	from, err := w.firstInDoubt(ctx, bases)
	if err != nil || from.IsZero() {
		return Affected{}, err
	}
	var reviewed *scenario
	if len(w.declined) > 0 {
		reviewed = &scenario{edited: w.editDeclined, vantageOn: func(day dates.Date, read int64) vantage { return vantage{batch: w.reviewed(day, read)} }}
	}
	return s.affectedFrom(ctx, s.Store.Reader, from, asKnownAt(w.newest, true), reviewed)
}

var endOfTime = dates.MustParse("9999-12-31")

// WarnIfAffected warns of outstanding errors, if there may be one in the last published result of some index:
// that of the period itself, or of the month before. Older ones were reported when they arose.
func (s *Service) WarnIfAffected(ctx context.Context, period Period) error {
	if s.Notify == nil {
		return nil
	}
	bases, err := s.Store.FrozenBases(ctx, period.Month.Add(-1).First(), period.query(nil).To)
	if err != nil {
		return err
	}
	latest := map[string]dates.Date{}
	for _, b := range bases {
		latest[b.Index] = b.Date.Date
	}
	affected, err := s.outstandingIf(ctx, slices.DeleteFunc(bases, func(b db.Basis) bool { return b.Date.Date != latest[b.Index] }))
	if len(affected.Publications) > 0 {
		s.warn(affected.String())
	}
	return err
}

// warnOfEarlier warns if a restatement from a period would leave out an earlier error that nobody has ruled on.
func (s *Service) warnOfEarlier(ctx context.Context, from Period) error {
	if s.Notify == nil {
		return nil
	}
	bases, err := s.Store.FrozenBases(ctx, 0, from.first().AddDays(-1))
	if err != nil {
		return err
	}
	affected, err := s.outstandingIf(ctx, bases)
	if len(affected.Publications) > 0 && affected.From.Month < from.Month {
		s.warn(fmt.Sprintf("figures from %s on are affected too, and this proposal leaves those before %s as they were published", affected.From, from))
	}
	return err
}

// outstandingIf spares the work of Outstanding unless one of some results is in doubt.
func (s *Service) outstandingIf(ctx context.Context, bases []db.Basis) (Affected, error) {
	if len(bases) == 0 {
		return Affected{}, nil
	}
	w, err := s.newWatch(ctx)
	if err != nil {
		return Affected{}, err
	}
	if from, err := w.firstInDoubt(ctx, bases); err != nil || from.IsZero() {
		return Affected{}, err
	}
	return s.Outstanding(ctx)
}

func cannotTell(err error) string {
	return fmt.Sprintf("cannot tell which publications are affected (`monthend restate check` tries again): %v", err)
}

// affectedBy returns the publications whose figures one batch changes, or changes further.
func (s *Service) affectedBy(ctx context.Context, store db.Reader, batch int64) (Affected, error) {
	batches, err := store.Batches(ctx, batch-1, batch)
	if err != nil {
		return Affected{}, err
	}
	bases, err := store.FrozenBases(ctx, batches[0].Earliest.Date, endOfTime)
	if err != nil {
		return Affected{}, err
	}
	var before *scenario
	for i := range bases {
		if bases[i].Batch < batch-1 {
			before, bases[i].Batch = new(asKnownAt(batch-1, false)), batch-1
		}
	}
	from, err := watch{store: store, newest: batch}.firstInDoubt(ctx, bases)
	if err != nil || from.IsZero() {
		return Affected{}, err
	}
	return s.affectedFrom(ctx, store, from, asKnownAt(batch, false), before)
}

// affectedFrom compares a scenario with what is published from a date on. It passes over the differences that an
// earlier scenario, if there is one, has too.
func (s *Service) affectedFrom(ctx context.Context, store db.Reader, from dates.Date, now scenario, earlier *scenario) (Affected, error) {
	r, err := s.replayFrom(ctx, store, from, now, false)
	if err != nil {
		return Affected{}, err
	}
	if err := r.play(ctx); err != nil {
		return Affected{Publications: r.publications, From: OfMonth(from.Month()), Doubt: strings.Join(strings.Fields(err.Error()), " ")}, ctx.Err()
	}
	if earlier != nil && len(r.changes) > 0 {
		if known := s.newReplay(store, r.scope, *earlier); known.play(ctx) == nil {
			r.passOver(effectsOf(known.changes))
		}
	}
	a := Affected{Publications: r.affected()}
	indices := map[string]bool{}
	for i := range r.changes {
		if indices[r.changes[i].Index] = true; outweighs(&r.changes[i], a.Largest) {
			a.Largest = &r.changes[i]
		}
	}
	if a.Indices = slices.Sorted(maps.Keys(indices)); len(r.changes) > 0 {
		a.From = OfMonth(r.changes[0].Date.Month())
	}
	return a, ctx.Err()
}

// passOver drops the changes that are known already.
func (r *replay) passOver(known effects) {
	type indexDay struct {
		index string
		day   dates.Date
	}
	sightings := map[indexDay][]*sighting{}
	for s := range r.altered {
		sightings[indexDay{s.Index, s.Date}] = append(sightings[indexDay{s.Index, s.Date}], s)
	}
	all := r.changes
	r.findings = newFindings()
	for _, c := range all {
		if was, ok := known[c.Figure]; ok && was.New == c.New {
			continue
		}
		for _, s := range sightings[indexDay{c.Index, c.Date}] {
			if slices.Contains(s.tables, c.Table) || slices.Contains(s.history, c.Table) {
				r.note(s, c)
			}
		}
	}
}
