// Package currency calculates currency indices: a currency against a basket of others, and deposits at the
// interest rates that forwards imply. Weights, returns and interest rates are percent.
package currency

import (
	"slices"
	"time"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Rules are a currency index's own settings. One of Weights, Selections and Equities gives its weights.
type Rules struct {
	Weights string `json:"weights,omitempty"` // a score, keyed by currency

	// Of a basket. Both lists are in order of date.
	Selections    []Selection    `json:"selection,omitempty"`
	Substitutions []Substitution `json:"substitutions,omitempty"`

	// Of an implied-yield index.
	Equities   string    `json:"equities,omitempty"` // an equity index, whose members are summed by currency
	DaysInYear int       `json:"days_in_year,omitempty"`
	Rebalance  Rebalance `json:"rebalance,omitempty"`
}

// Selection derives a basket's weights from two measures of each currency.
type Selection struct {
	From      dates.Date              `json:"from,omitempty"` // zero for the first
	Trade     string                  `json:"trade"`          // a score: trade with the index currency
	Liquidity string                  `json:"liquidity"`      // a score: FX turnover
	Month     time.Month              `json:"month"`          // at whose end weights are derived
	Pegged    []fx.Currency           `json:"pegged,omitempty"`
	Barred    []fx.Currency           `json:"exclude,omitempty"`
	Caps      map[fx.Currency]float64 `json:"caps,omitempty"`
	Floor     float64                 `json:"floor"`
}

// Substitution puts one currency in another's place after the close of a date.
type Substitution struct {
	Date dates.Date  `json:"date"`
	Old  fx.Currency `json:"replace"`
	New  fx.Currency `json:"with"`
}

// AsOf leaves out the changes that are dated after a month.
func (r *Rules) AsOf(month dates.Month) *Rules {
	then := *r
	then.Selections = slices.DeleteFunc(slices.Clone(r.Selections), func(s Selection) bool { return s.From > month.Last() })
	then.Substitutions = slices.DeleteFunc(slices.Clone(r.Substitutions), func(s Substitution) bool { return s.Date > month.Last() })
	return &then
}

// SelectionOn returns the settings in force on a day, or nil for an index whose weights are not derived.
func (r *Rules) SelectionOn(day dates.Date) *Selection {
	for i := range slices.Backward(r.Selections) {
		if r.Selections[i].From <= day {
			return &r.Selections[i]
		}
	}
	return nil
}

// standIn returns the currency that holds c's place after a day's close.
func (r *Rules) standIn(c fx.Currency, day dates.Date) fx.Currency {
	for _, s := range r.Substitutions {
		if s.Date <= day && s.Old == c {
			c = s.New
		}
	}
	return c
}

// Index is a currency index to calculate.
type Index struct {
	*Rules
	Currency  fx.Currency
	Inception dates.Date
	Calendar  *dates.Calendar
}
