package production

import (
	"context"
	"maps"
	"reflect"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
	"monthend/internal/parallel"
	"monthend/reports"
)

// findings is what a replay has found to differ from what was published.
type findings struct {
	changes  []reports.Change        // in order of date
	listed   map[reports.Figure]bool // of the month in hand
	altered  map[*sighting]bool
	restated map[*sighting]*db.Result
	// history has, for each index and table, the first month-end with a change that later workbooks repeat.
	history        map[[2]string]dates.Date
	historyColumns map[string][]string
	replaced       []*db.Result // every result that was calculated again
}

func newFindings() findings {
	return findings{
		listed: map[reports.Figure]bool{}, altered: map[*sighting]bool{}, restated: map[*sighting]*db.Result{},
		history: map[[2]string]dates.Date{}, historyColumns: reports.HistoryColumns(),
	}
}

// versionPair is two versions of a sighting's figures, and then how some of their tables differ.
type versionPair struct {
	*sighting
	compared      []string
	before, after *reports.IndexFigures
	changes       [][]reports.Change // beside compared
	err           error
}

// compare sets each step's new result beside each sighting of the old one.
func (r *replay) compare(ctx context.Context, steps []*redo) error {
	const mostWaiting, mostBonds = 512, 200_000
	var waiting []*versionPair
	bonds := 0
	for i, next := range steps {
		id := next.was.Index
		fresh := r.made[id][len(r.made[id])-1]
		r.replaced = append(r.replaced, next.was)
		r.moved[id] = r.moved[id] || !fresh.SameFigures(next.was)
		for _, s := range next.sightings {
			r.restated[s] = fresh
			c, err := r.versionsOf(ctx, s, fresh, next.carried)
			if err != nil {
				return err
			}
			if c != nil {
				waiting, bonds = append(waiting, c), bonds+len(c.after.Constituents)
			}
		}
		if i+1 == len(steps) || len(waiting) >= mostWaiting || bonds >= mostBonds {
			if err := r.settle(waiting); err != nil {
				return err
			}
			waiting, bonds = nil, 0
		}
	}
	return nil
}

// settle compares pairs on every core, and notes their changes in order.
func (r *replay) settle(pairs []*versionPair) error {
	const together = 32 // pairs that share the cost of a table's columns
	parallel.Spans(len(pairs), together, func(from, to int) { compareTables(pairs[from:to], r.precision) })
	for _, c := range pairs {
		if c.err != nil {
			return c.err
		}
		for _, changes := range c.changes {
			for _, change := range changes {
				r.note(c.sighting, change)
			}
		}
	}
	return nil
}

func compareTables(pairs []*versionPair, precision reports.Precision) {
	byTable := map[string][]*versionPair{}
	for _, c := range pairs {
		c.changes = make([][]reports.Change, len(c.compared))
		for _, table := range c.compared {
			byTable[table] = append(byTable[table], c)
		}
	}
	before, after := make([]reports.IndexFigures, len(pairs)), make([]reports.IndexFigures, len(pairs))
	for _, table := range slices.Sorted(maps.Keys(byTable)) {
		some := byTable[table]
		for i, c := range some {
			before[i], after[i] = *c.before, *c.after
		}
		changes, err := reports.Compare(table, before[:len(some)], after[:len(some)], precision)
		if err != nil {
			some[0].err = err
			return
		}
		for i, c := range some {
			c.changes[slices.Index(c.compared, table)] = changes[i]
		}
	}
}

// versionsOf returns nil if nothing can differ. A result that was carried over differs only by its past.
func (r *replay) versionsOf(ctx context.Context, s *sighting, fresh *db.Result, carried bool) (*versionPair, error) {
	mayDiffer := slices.DeleteFunc(slices.Concat(s.tables, s.history), func(table string) bool { return carried && !needsHistory(table) })
	ownTables := slices.DeleteFunc(slices.Clone(mayDiffer), reports.NeedsConstituents)
	bondTables := slices.DeleteFunc(mayDiffer, func(table string) bool { return !reports.NeedsConstituents(table) })
	if !r.moved[s.Index] {
		ownTables = nil
	}
	if len(bondTables) > 0 {
		if differ, err := r.bondsMayDiffer(ctx, s.Result, fresh); err != nil {
			return nil, err
		} else if !differ {
			bondTables = nil
		}
	}
	if len(ownTables)+len(bondTables) == 0 {
		return nil, nil
	}
	before, after, err := r.bothVersions(ctx, s, fresh, Detail{History: true, Constituents: len(bondTables) > 0})
	return &versionPair{sighting: s, compared: append(ownTables, bondTables...), before: before, after: after}, err
}

func (f *findings) note(s *sighting, c reports.Change) {
	if !slices.Contains(s.tables, c.Table) {
		if !slices.Contains(f.historyColumns[c.Table], c.Column) {
			return
		}
		if key := [2]string{c.Index, c.Table}; f.history[key].IsZero() {
			f.history[key] = c.Date
		}
	}
	if f.altered[s] = true; !f.listed[c.Figure] {
		if len(f.changes) == cap(f.changes) {
			f.changes = slices.Grow(f.changes, len(f.changes)) // append's smaller steps would copy them five times over
		}
		f.listed[c.Figure], f.changes = true, append(f.changes, c)
	}
}

// versions returns all that an index's figures can draw on, old and new. The new come last, so they are found first.
func (r *replay) versions(id string) past { return slices.Concat(r.monthEnds[id], r.made[id]) }

func (r *replay) bothVersions(ctx context.Context, s *sighting, fresh *db.Result, detail Detail) (before, after *reports.IndexFigures, err error) {
	published, err := s.Figures()
	if err != nil {
		return nil, nil, err
	}
	versions := r.versions(s.Index)
	if published.PreviousDay > published.Opened && len(s.tables) > 0 {
		dayBefore, err := r.on(ctx, r.store, s.Index, published.PreviousDay)
		if err != nil {
			return nil, nil, err
		}
		versions = slices.Concat(dayBefore, versions)
	}
	before, after = new(reports.IndexFigures), new(reports.IndexFigures)
	if err := r.fill(ctx, before, s.view, versions, detail); err != nil {
		return nil, nil, err
	}
	if err := r.fill(ctx, after, view{Result: fresh}, versions, detail); err != nil {
		return nil, nil, err
	}
	if before.DayBefore == nil { // running the day before after publication is not an error in the publication
		after.DayBefore = nil
	}
	return before, after, nil
}

// bondDifferences counts the bonds that differ between two periods.
type bondDifferences struct{ all, repriced int }

// bondsMayDiffer rules out most indices cheaply: listing an index's bonds costs far more than calculating it.
func (r *replay) bondsMayDiffer(ctx context.Context, old, fresh *db.Result) (bool, error) {
	versions := r.versions(old.Index)
	was, err := r.working(ctx, old, versions)
	if err != nil {
		return false, err
	}
	now, err := r.working(ctx, fresh, versions)
	if err != nil {
		return false, err
	}
	if !sameButForLevels(was.result, now.result) || !sameButForLevels(was.base, now.base) {
		return true, nil
	}
	pair := [2]*index.Period{was.period, now.period}
	differences, ok := r.bondsMoved[pair]
	if !ok {
		differences = differencesBetween(was.period, now.period)
		r.bondsMoved[pair] = differences
	}
	// Had the index held the one bond whose price differs, its own figures would differ too.
	return differences.all > 0 && differences != bondDifferences{1, 1}, nil
}

func sameButForLevels(a, b *index.Result) bool {
	if a == nil || b == nil {
		return a == b
	}
	x, y := *a, *b
	x.Returns, y.Returns = nil, nil
	return reflect.DeepEqual(x, y)
}

func differencesBetween(a, b *index.Period) (d bondDifferences) {
	if len(a.Closing.Marks) != len(b.Closing.Marks) {
		return bondDifferences{all: max(len(a.Closing.Marks), len(b.Closing.Marks))}
	}
	for i := range a.Closing.Marks {
		x, y, openX, openY := &a.Closing.Marks[i], &b.Closing.Marks[i], a.OpeningMark(i), b.OpeningMark(i)
		if reflect.DeepEqual(x, y) && reflect.DeepEqual(openX, openY) && reflect.DeepEqual(&a.Returns[i], &b.Returns[i]) {
			continue
		}
		// A price that differs on the opening day alone moves only the indices that held the bond then.
		if d.all++; x.Dirty() != y.Dirty() || reflect.DeepEqual(x, y) && openX != nil && openY != nil && openX.Dirty() != openY.Dirty() {
			d.repriced++
		}
	}
	return d
}

// affected returns the publications with a changed figure, of their own period or in the history that they repeat.
func (r *replay) affected() (publications []db.Publication) {
	for _, p := range r.publications {
		repeats := historyTablesOf(p)
		if slices.ContainsFunc(r.shown[p.ID], func(s *sighting) bool {
			return r.altered[s] || slices.ContainsFunc(repeats, func(table string) bool {
				first := r.history[[2]string{s.Index, table}]
				return !first.IsZero() && first < s.Date
			})
		}) {
			publications = append(publications, p)
		}
	}
	return publications
}
