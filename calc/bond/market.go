package bond

import (
	"errors"
	"fmt"

	"monthend/calc/dates"
)

// Fixing is a reference rate as published for one day.
type Fixing struct {
	Reference string
	Date      dates.Date
	Rate      float64 // percent a year
}

// CPI is a price index's level for one month.
type CPI struct {
	Index string
	Month dates.Month
	Level float64
}

// MissingFixingError names a fixing that a floater needs.
type MissingFixingError struct {
	Reference string
	Date      dates.Date
}

func (e *MissingFixingError) Error() string {
	return fmt.Sprintf("there is no %s fixing for %s", e.Reference, e.Date)
}

// MissingCPIError names a month's level that a linker needs.
type MissingCPIError struct {
	Index string
	Month dates.Month
}

func (e *MissingCPIError) Error() string {
	return fmt.Sprintf("price index %s has no level for %s", e.Index, e.Month)
}

// Market is the fixings and price indices that are known on one day. All of that day's bonds can share it.
// It never changes, so it is safe for concurrent use.
type Market struct {
	day     dates.Date
	fixings map[fixingKey]float64
	latest  map[string]Fixing // by reference
	levels  map[cpiKey]float64
}

type fixingKey struct {
	reference string
	date      dates.Date
}

type cpiKey struct {
	index string
	month dates.Month
}

// NewMarket takes rows in any order. The day is the one being valued, not its settlement date. Fixings
// dated after it are left out, so that a past day's figures do not depend on what came later.
func NewMarket(day dates.Date, fixings []Fixing, levels []CPI) (*Market, error) {
	if day.IsZero() {
		return nil, errors.New("the market's day is missing")
	}
	m := &Market{day: day, fixings: map[fixingKey]float64{}, latest: map[string]Fixing{}, levels: map[cpiKey]float64{}}
	for _, f := range fixings {
		if f.Date > day {
			continue
		}
		key := fixingKey{f.Reference, f.Date}
		if f.Date.IsZero() || !isFinite(f.Rate) {
			return nil, fmt.Errorf("%s fixing %v on %q must be a number with a date", f.Reference, f.Rate, f.Date)
		}
		if rate, found := m.fixings[key]; found && rate != f.Rate {
			return nil, fmt.Errorf("%s has two fixings on %s, %v and %v", f.Reference, f.Date, rate, f.Rate)
		}
		m.fixings[key] = f.Rate
		if f.Date > m.latest[f.Reference].Date {
			m.latest[f.Reference] = f
		}
	}
	for _, c := range levels {
		key := cpiKey{c.Index, c.Month}
		if !isPositive(c.Level) {
			return nil, fmt.Errorf("price index %s: level %v for %s must be above zero", c.Index, c.Level, c.Month)
		}
		if level, found := m.levels[key]; found && level != c.Level {
			return nil, fmt.Errorf("price index %s has two levels for %s, %v and %v", c.Index, c.Month, level, c.Level)
		}
		m.levels[key] = c.Level
	}
	return m, nil
}
