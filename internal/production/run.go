package production

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
	"monthend/db"
)

// Standing is what a run found or did for an index on a date.
type Standing string

// The standings.
const (
	Calculated Standing = "calculated"
	UpToDate   Standing = "up to date"
	Published  Standing = "published"
	Frozen     Standing = "frozen by a later publication"
)

// Outcome is the indices that share a standing on a date.
type Outcome struct {
	Date     dates.Date
	Standing Standing
	Changed  string // of published figures: what has changed since they were calculated, if anything
	Indices  []string
}

func (o Outcome) String() string {
	text := fmt.Sprintf("%s  %s: %s", o.Date, o.Standing, someOf(o.Indices, 6))
	switch {
	case o.Standing != Published && o.Standing != Frozen:
		return text
	case o.Changed == "":
		return text + "; inputs have not changed since"
	}
	return text + "; " + o.Changed + " since, and the published figures stay as they are"
}

// Run calculates the indices (all, if none is named) that have a business day in each period, and first
// whatever earlier month-ends they need. It leaves results that are up to date or published. Each date is
// stored whole or not at all, and the outcomes of those that were are returned even with an error.
func (s *Service) Run(ctx context.Context, periods []Period, indices []string) ([]Outcome, error) {
	var outcomes []Outcome
	err := s.retrying(ctx, indices, func(r *runner) error {
		defer func() { outcomes = r.outcomes }()
		found := false
		for left := periods; len(left) > 0; {
			done, open, err := r.runNext(ctx, left)
			if err != nil {
				return err
			}
			left, found = left[done:], found || open
		}
		if !found {
			return nothingToRun(periods)
		}
		return nil
	})
	return outcomes, err
}

// ErrNoBusinessDay means that no index is open, or yet begun, in the period asked for.
var ErrNoBusinessDay = errors.New("no index has a business day")

func nothingToRun(periods []Period) error {
	when := "in that span"
	if len(periods) == 1 {
		when = "for " + periods[0].String()
	}
	return fmt.Errorf("%w %s: each is closed then, or begins later", ErrNoBusinessDay, when)
}

// errOvertaken means that another process ran or published one of the indices in the meantime.
var errOvertaken = errors.New("another process keeps running or publishing the same indices: try again")

// retrying calls work with a new runner until no other process gets in its way.
func (s *Service) retrying(ctx context.Context, indices []string, work func(*runner) error) error {
	const attempts = 200 // each lost attempt means that another process made progress
	var err error
	for range attempts {
		var r *runner
		if r, err = s.newRunner(ctx, indices); err != nil {
			return err
		}
		if err = work(r); !errors.Is(err, errOvertaken) {
			break
		}
	}
	return err
}

// runner brings results up to date, from the inputs as they stood when it began.
type runner struct {
	*Service
	*inspector
	indices   []*index.Definition
	calendars *dates.Calendars
	seen      db.Progress // what it has taken into account
	monthEnds map[dates.Month]map[string]*db.Result
	outcomes  []Outcome
	keeping   func() ([]*day, error) // waits for the days that are being stored; nil if there are none
}

func (s *Service) newRunner(ctx context.Context, indices []string) (*runner, error) {
	definitions, err := s.definitions(indices)
	if err != nil {
		return nil, err
	}
	seen, err := s.Store.Progress(ctx)
	if err != nil {
		return nil, err
	}
	batch, err := s.Store.LastBatch(ctx)
	if err != nil {
		return nil, err
	}
	r := &runner{
		Service: s, inspector: s.newInspector(newArchive(s.Store.Reader), batch),
		indices: definitions, seen: seen, monthEnds: map[dates.Month]map[string]*db.Result{},
	}
	r.calendars, err = r.inputs(batch).Calendars(ctx)
	return r, err
}

// run brings a period up to date, and returns its results by index.
func (r *runner) run(ctx context.Context, period Period) (map[string]*db.Result, error) {
	jobs, err := r.jobsFor(period, r.indices)
	if err != nil {
		return nil, err
	}
	if err := r.refreshDayBefore(ctx, jobs); err != nil {
		return nil, err
	}
	return r.ensure(ctx, period, jobs, true)
}

// jobsFor returns a job for each index that has begun and is open in the period.
func (r *runner) jobsFor(period Period, definitions []*index.Definition) ([]job, error) {
	var jobs []job
	for _, d := range definitions {
		j, open, err := r.jobFor(period, d)
		if err != nil {
			return nil, fmt.Errorf("index %s: %w", d.ID, err)
		}
		if open {
			jobs = append(jobs, j)
		}
	}
	return jobs, nil
}

func (r *runner) jobFor(period Period, d *index.Definition) (j job, open bool, err error) {
	j = job{definition: d, date: period.Date}
	if period.Month < d.Inception.Month() {
		return j, false, nil
	}
	if j.calendar, err = d.Calendar(r.calendars); err != nil {
		return j, false, err
	}
	if err := checkInception(d, j.calendar); err != nil {
		return j, false, err
	}
	if period.IsMonth() {
		j.date, err = j.calendar.MonthEnd(period.Month)
		return j, true, err
	}
	open, err = j.calendar.IsOpen(j.date)
	return j, open && j.date >= d.Inception, err
}

// checkInception wants a month-end, or for a currency index any business day.
func checkInception(d *index.Definition, calendar *dates.Calendar) error {
	if d.Currencies != nil {
		open, err := calendar.IsOpen(d.Inception)
		if err == nil && !open {
			err = fmt.Errorf("inception %s is not a business day of the %s calendar", d.Inception, calendar)
		}
		return err
	}
	first, err := calendar.MonthEnd(d.Inception.Month())
	if err == nil && first != d.Inception {
		err = fmt.Errorf("inception %s is not a month-end of the %s calendar; that month's is %s", d.Inception, calendar, first)
	}
	return err
}

// refreshDayBefore updates the previous business day where it has been run, since the daily return compares with it.
func (r *runner) refreshDayBefore(ctx context.Context, jobs []job) error {
	byDay := map[dates.Date][]job{}
	for _, j := range jobs {
		if j.date == j.definition.Inception {
			continue
		}
		before, err := j.calendar.AddBusinessDays(j.date, -1)
		if err != nil {
			return err
		}
		if before.Month() == j.date.Month() {
			j.date = before
			byDay[before] = append(byDay[before], j)
		}
	}
	for _, before := range slices.Sorted(maps.Keys(byDay)) {
		stored, err := r.stored(ctx, OfDate(before), byDay[before])
		if err != nil {
			return err
		}
		ran := slices.DeleteFunc(byDay[before], func(j job) bool { return stored[j.definition.ID] == nil })
		if _, err := r.ensure(ctx, OfDate(before), ran, false); err != nil {
			return err
		}
	}
	return nil
}

func (r *runner) stored(ctx context.Context, period Period, jobs []job) (map[string]*db.Result, error) {
	if len(jobs) == 0 {
		return map[string]*db.Result{}, nil
	}
	ids := make([]string, len(jobs))
	for i, j := range jobs {
		ids[i] = j.definition.ID
	}
	results, err := r.Store.Results(ctx, period.query(ids))
	return latestByIndex(results), err
}

// note records an outcome for an index.
func (r *runner) note(result *db.Result, standing Standing, changed string) {
	for i := len(r.outcomes) - 1; i >= 0; i-- {
		if o := &r.outcomes[i]; o.Date == result.Date && o.Standing == standing && o.Changed == changed {
			o.Indices = append(o.Indices, result.Index)
			return
		}
	}
	r.outcomes = append(r.outcomes, Outcome{result.Date, standing, changed, []string{result.Index}})
}
