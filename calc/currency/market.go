package currency

import (
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Market is the inputs of currency indices.
type Market struct {
	FX        *fx.Market
	Calendars *dates.Calendars
	// Score returns the named score's latest set on or before a day; the zero Score if it has none.
	Score func(name string, day dates.Date) Score
	// EquityMembers returns an equity index's members on exactly that day.
	EquityMembers func(equityIndex string, day dates.Date) ([]Equity, error)
	Carries       []Carry
}

// Score is one date's values of a score.
type Score struct {
	Date   dates.Date
	Values map[string]float64
}

// Equity is a member of an equity index.
type Equity struct {
	Currency           fx.Currency
	Shares, Price      float64
	Tilt, ActionFactor float64
}

// Carry is a recorded decision to carry one day's spot rate forward for as long as there is no later one.
type Carry struct {
	Pair fx.Pair // in either order
	Date dates.Date
}

// MissingError says that an input has not been loaded, or a decision not recorded.
type MissingError struct{ message string }

func (e *MissingError) Error() string { return e.message }

func missing(format string, args ...any) error { return &MissingError{fmt.Sprintf(format, args...)} }

// amounts are a measure or a weight of each currency.
type amounts map[fx.Currency]float64

func (a amounts) currencies() []fx.Currency { return slices.Sorted(maps.Keys(a)) }

func (a amounts) sum() (total float64) {
	for _, c := range a.currencies() {
		total += a[c]
	}
	return total
}

// scaled returns the amounts as percentages of their sum, which must be above zero.
func (a amounts) scaled() amounts {
	total, shares := a.sum(), make(amounts, len(a))
	for c, amount := range a {
		shares[c] = amount / total * 100
	}
	return shares
}

// byCurrency reads the score in force on a day, less its zeros, and returns its date too.
func (m *Market) byCurrency(name string, day dates.Date) (amounts, dates.Date, error) {
	score, values := m.Score(name, day), amounts{}
	if score.Date.IsZero() {
		return nil, 0, missing("the score %q has no rows on or before %s: load them (columns date, score, key, value)", name, day)
	}
	for _, key := range slices.Sorted(maps.Keys(score.Values)) {
		c, err := fx.ParseCurrency(key)
		switch value := score.Values[key]; {
		case err != nil:
			return nil, 0, fmt.Errorf("the score %q of %s must be keyed by currency: %w", name, score.Date, err)
		case value < 0:
			return nil, 0, fmt.Errorf("the score %q of %s gives %s a negative value", name, score.Date, c)
		case value > 0 && values[c] > 0:
			return nil, 0, fmt.Errorf("the score %q of %s has %s twice, spelled in two ways", name, score.Date, c)
		case value > 0:
			values[c] = value
		}
	}
	if len(values) == 0 {
		return nil, 0, fmt.Errorf("the score %q of %s is zero for every currency", name, score.Date)
	}
	return values, score.Date, nil
}
