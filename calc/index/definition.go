// Package index calculates bond indices: universes, returns, statistics, duration extension, turnover and hedges.
package index

import (
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Definition is an index with everything that it inherits filled in. It is stored with each result under
// the names in the field tags.
type Definition struct {
	ID            string               `json:"id"`
	Name          string               `json:"name,omitempty"`
	Parent        string               `json:"parent,omitempty"`
	Currency      fx.Currency          `json:"currency"`
	Inception     dates.Date           `json:"inception"`
	Calendars     []dates.CalendarName `json:"calendar"` // the index is open when any of them is
	Series        []Series             `json:"series"`
	HedgeMethod   HedgeMethod          `json:"hedge_method"`
	Duration      Measure              `json:"duration"`
	FloatAdjusted bool                 `json:"float_adjusted,omitempty"`
	Rules         []Rules              `json:"rules,omitempty"` // a bond must pass every set: the parents' come first
}

// Title returns the index's name, or its id if it has none.
func (d *Definition) Title() string {
	if d.Name != "" {
		return d.Name
	}
	return d.ID
}

// HedgeMethod says how much is hedged, and how the forward is valued within the month.
type HedgeMethod string

// The hedge methods.
const (
	Prorated     HedgeMethod = "prorated"
	MarketHedge  HedgeMethod = "market"
	CurrentValue HedgeMethod = "current-value"
)

// Measure is the kind of duration that an index's statistics and extension use.
type Measure string

// The measures.
const (
	Modified Measure = "modified"
	ISMA     Measure = "isma"
)
