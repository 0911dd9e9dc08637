package schedule

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/db"
	"monthend/internal/production"
)

// currentResults returns each index's newest result for a period.
func currentResults(ctx context.Context, store db.Reader, period production.Period, indices []string) (map[string]*db.Result, error) {
	query := db.ResultQuery{Indices: indices, From: period.Date, To: period.Date}
	if period.IsMonth() {
		query.From, query.To, query.MonthEnds = period.Month.First(), period.Month.Last(), true
	}
	stored, err := store.Results(ctx, query)
	current := map[string]*db.Result{}
	for _, result := range stored {
		current[result.Index] = result
	}
	return current, err
}

func newestRun(results map[string]*db.Result) (run int64) {
	for _, result := range results {
		run = max(run, result.Run)
	}
	return run
}

// maxCarry is how many calendar days old an exchange rate may be in what is published unattended: enough
// for a source that closes over Easter.
const maxCarry = 5

// lateRates describes the exchange rates that a day lacks, each with the age in days of the one carried forward.
// A run carries a rate forward with a warning, but here nobody reads that, and the day's may just be late.
type lateRates map[string]int

// carriedRates returns the day's late rates, and the very old spot rates of a last month-end that publishing
// would freeze. It leaves out forwards that are derived from deposit rates, which need not be loaded every day.
func carriedRates(ctx context.Context, store db.Reader, period production.Period, results map[string]*db.Result) (lateRates, error) {
	published, err := store.PublishedBetween(ctx, period.Month.Add(-1).First(), period.Month.Last())
	if err != nil {
		return nil, err
	}
	frozenThrough := map[string]dates.Date{}
	for _, p := range published {
		frozenThrough[p.Index] = max(frozenThrough[p.Index], p.Date.Date)
	}
	late := lateRates{}
	for _, result := range results {
		figures, err := result.Figures()
		if err != nil {
			return nil, err
		}
		for _, r := range figures.Rates {
			age := r.For.Sub(r.Dated)
			ofToday := r.For == result.Date && age > 0 && !r.Derived
			if r.Decided {
				continue
			}
			if ofToday || r.Tenor == fx.Spot && age > maxCarry && r.For > frozenThrough[result.Index] {
				late[fmt.Sprintf("no %s%s %s rate for %s; the last is of %s", r.Base, r.Quote, r.Tenor, r.For, r.Dated)] = age
			}
		}
	}
	return late, nil
}

func (l lateRates) tooOld() bool { return slices.Max(slices.Collect(maps.Values(l))) > maxCarry }

func (l lateRates) list() string { return strings.Join(slices.Sorted(maps.Keys(l)), "\n") }

func (l lateRates) Error() string {
	if l.tooOld() {
		return l.list() + fmt.Sprintf("\nOnly `monthend publish` carries a rate forward for more than %d days.", maxCarry)
	}
	return l.list() + "\nAt the deadline, the last rates are carried forward."
}
