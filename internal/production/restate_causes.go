package production

import (
	"context"
	"maps"
	"math"
	"slices"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/reports"
)

// A cause's share is found by calculating history once more with that cause alone. These bound how often.
const (
	mostTrials   = 200
	fewestTrials = 8
	trialBudget  = 2_000_000 // bond valuations and index results, over all trials
)

// inquiry finds which suspects changed a replay's figures, and by how much.
type inquiry struct {
	*replay
	newest   int64
	batches  []int64 // that hold the suspects' rows
	suspects []*suspect
	baseline effects // with no suspect: nothing, unless the program has changed
}

// effects is how a scenario's figures differ from the published ones, unrounded.
type effects map[reports.Figure]*reports.Change

// attribute finds the causes of a finished replay's changes.
func (r *replay) attribute(ctx context.Context, newest int64, impact *Impact) (details Details, err error) {
	q, program, err := r.inquire(ctx, newest, impact)
	if err != nil {
		return details, err
	}
	details.Changes = make([]Change, len(r.changes))
	for i, c := range r.changes {
		details.Changes[i].Change = c
	}
	convict := func(s *suspect, with, without effects, shared bool) bool {
		s.Number, s.Joint = len(impact.Causes)+1, !shared
		if s.Indices = share(details.Changes, s.Number, with, without, shared); len(s.Indices) == 0 {
			return false
		}
		impact.Causes = append(impact.Causes, s.Cause)
		for _, row := range s.rows {
			row.Cause = s.Number
			details.Rows = append(details.Rows, *row)
		}
		return true
	}
	if program != nil {
		q.baseline, _ = q.try(ctx, func(*suspect) bool { return false })
		convict(program, q.baseline, nil, true)
	}
	whole := effectsOf(r.changes)
	var cleared []*suspect
	for _, s := range q.suspects {
		alone, possible := whole, true
		if len(q.suspects) > 1 {
			alone, possible = q.try(ctx, func(other *suspect) bool { return other == s })
		}
		if !possible || !convict(s, alone, q.baseline, true) {
			cleared = append(cleared, s)
		}
	}
	// Some rows count only with others, as a new bond's amount does with its price.
	if unexplained := addInteractions(details.Changes); unexplained && len(q.suspects) > 1 {
		for _, s := range cleared {
			without, _ := q.try(ctx, func(other *suspect) bool { return other != s })
			convict(s, whole, without, false)
		}
	}
	for i := range details.Changes {
		if c := &details.Changes[i]; c.Difference == nil || reports.NeedsConstituents(c.Table) {
			c.Shares = nil
		}
	}
	return details, ctx.Err()
}

// inquire lines up the suspects. The second result is the program, if another version made some of the figures.
func (r *replay) inquire(ctx context.Context, newest int64, impact *Impact) (q *inquiry, program *suspect, err error) {
	runs := map[int64]db.Run{}
	for _, was := range r.replaced {
		if runs[was.Run], err = r.run(ctx, was.Run); err != nil {
			return nil, nil, err
		}
		if made := runs[was.Run].Program; made != r.Program && program == nil {
			program = &suspect{Cause: Cause{What: "the program", Values: made + " → " + r.Program}}
		}
	}
	found, err := findRows(ctx, r.store, slices.Collect(maps.Values(runs)), newest)
	if err != nil {
		return nil, nil, err
	}
	securities, err := r.inputs(newest).Securities(ctx)
	if err != nil {
		return nil, nil, err
	}
	limit := min(max(trialBudget/(len(runs)*len(securities)+len(r.replaced)), fewestTrials), mostTrials)
	edited := r.editedResults()
	definitions, err := r.definitionSuspects(edited, limit)
	if err != nil {
		return nil, nil, err
	}
	impact.Edited = map[string]string{}
	for id := range edited {
		impact.Edited[id] = r.hashes[id]
	}
	q = &inquiry{replay: r, newest: newest, batches: found.batches, suspects: append(rowSuspects(found.rows, limit), definitions...)}
	return q, program, markDeclined(ctx, r.store, q.suspects)
}

// try calculates history with only some of the suspects; the others stay as each published date knew them.
// It reports false if that mixture cannot be calculated, as when a new bond comes without its currency's rate.
func (q *inquiry) try(ctx context.Context, admitted func(*suspect) bool) (effects, bool) {
	under, edited := scenario{rewound: db.RowSet{}}, map[string]bool{}
	for _, s := range q.suspects {
		if admitted(s) {
			maps.Copy(edited, setOf(s.definitions))
			continue
		}
		for _, row := range s.rows {
			under.rewound.Add(row.kind, row.key)
		}
	}
	under.edited = func(id string, _ dates.Date) bool { return edited[id] }
	under.vantageOn = func(_ dates.Date, read int64) vantage {
		// Dates that missed the same batches share their inputs.
		if next, _ := slices.BinarySearch(q.batches, read+1); next < len(q.batches) && len(under.rewound) > 0 {
			return vantage{q.newest, q.batches[next] - 1}
		}
		return vantage{batch: q.newest}
	}
	trial := q.newReplay(q.store, q.scope, under)
	trial.precision, trial.footprint = reports.Unrounded, q.footprint
	if trial.play(ctx) != nil {
		return nil, false
	}
	return effectsOf(trial.changes), true
}

func effectsOf(changes []reports.Change) effects {
	e := make(effects, len(changes))
	for i := range changes {
		e[changes[i].Figure] = &changes[i]
	}
	return e
}

func (e effects) on(figure reports.Figure) (c reports.Change) {
	if found := e[figure]; found != nil {
		c = *found
	}
	return c
}

// noise is the relative difference that adding in another order can make.
const noise = 1e-9

// share returns the indices of the changes that differ between two scenarios. If shared, it gives each of those
// changes the difference as a cause's share.
func share(changes []Change, cause int, with, without effects, shared bool) (indices []string) {
	moved := map[string]bool{}
	for i := range changes {
		c := &changes[i]
		a, b := with.on(c.Figure), without.on(c.Figure)
		part := Share{Cause: cause, Difference: orZero(a.Difference) - orZero(b.Difference)}
		if c.Difference != nil && a.Difference != nil || b.Difference != nil {
			if math.Abs(part.Difference) <= noise*math.Abs(orZero(c.Difference)) {
				continue
			}
		} else if a.Old == b.Old && a.New == b.New && a.Label == b.Label {
			continue
		}
		if moved[c.Index] = true; shared {
			c.Shares = append(c.Shares, c.inBasisPoints(part))
		}
	}
	return slices.Sorted(maps.Keys(moved))
}

func (c *Change) inBasisPoints(part Share) Share {
	if c.BasisPoints != nil {
		part.BasisPoints = new(*c.BasisPoints * (part.Difference / *c.Difference))
	}
	return part
}

// addInteractions gives each change what is left of it after its causes' shares, and reports whether there was any.
func addInteractions(changes []Change) (some bool) {
	for i := range changes {
		c := &changes[i]
		if c.Difference == nil {
			some = some || len(c.Shares) == 0
			continue
		}
		left := *c.Difference
		for _, s := range c.Shares {
			left -= s.Difference
		}
		if math.Abs(left) > noise*math.Abs(*c.Difference) {
			c.Shares, some = append(c.Shares, c.inBasisPoints(Share{Cause: Interaction, Difference: left})), true
		}
	}
	return some
}

func orZero(value *float64) float64 {
	if value == nil {
		return 0
	}
	return *value
}
