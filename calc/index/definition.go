// Package index calculates bond indices: universes, returns, statistics, duration extension, turnover and hedges.
package index

import (
	"time"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Definition is an index with everything that it inherits filled in. It is stored with each result under
// the names in the field tags.
type Definition struct {
	ID            string               `json:"id"`
	Name          string               `json:"name,omitempty"`
	Type          Type                 `json:"type,omitempty"`
	Parent        string               `json:"parent,omitempty"`
	Currency      fx.Currency          `json:"currency"`
	Inception     dates.Date           `json:"inception"`
	Calendars     []dates.CalendarName `json:"calendar"` // the index is open when any of them is
	Series        []Series             `json:"series"`
	HedgeMethod   HedgeMethod          `json:"hedge_method"`
	Duration      Measure              `json:"duration"`
	FloatAdjusted bool                 `json:"float_adjusted,omitempty"`
	FloatScope    []Scope              `json:"float_scope,omitempty"` // the bonds that float adjustment applies to; all, if empty
	DBRS          bool                 `json:"dbrs,omitempty"`        // counts towards the index rating
	// LocalSettlement settles each bond by its own market's lag, and calculates every calendar day.
	LocalSettlement bool         `json:"local_settlement,omitempty"`
	Rules           []Rules      `json:"rules,omitempty"` // a bond must pass every set: the parents' come first
	Weighting       *Weighting   `json:"weighting,omitempty"`
	Rebalance       []time.Month `json:"rebalance,omitempty"`   // the months at whose end members change; all, if empty
	Withholding     string       `json:"withholding,omitempty"` // the score with each country's tax on interest, in percent

	Reweightings []Reweighting `json:"reweightings,omitempty"` // in order of date

	Currencies *currency.Rules `json:"currencies,omitempty"` // of a currency index

	CurveAnalytics bool         `json:"curve_analytics,omitempty"` // every measure on curves, for the index and its bonds
	Excess         ExcessMethod `json:"excess_return,omitempty"`

	// Of an index that is built on others.
	Parts    []PartDefinition `json:"parts,omitempty"`
	OfSeries Series           `json:"of_series,omitempty"` // what a share class holds of its one part
	Risk     *RiskWeighting   `json:"risk,omitempty"`
	Mirror   *MirrorRules     `json:"mirror,omitempty"`
	// HedgePercent is how much of its mirror's futures a duration-hedged index sells.
	HedgePercent float64 `json:"hedge_percent,omitempty"`
}

// Type is a kind of index.
type Type string

// The types.
const (
	Bonds      Type = ""
	Composite  Type = "composite"
	ShareClass Type = "share-class"
)

// PartDefinition is an index that another is built on, with its weight in percent.
type PartDefinition struct {
	Definition Definition   `json:"index"`
	Weight     float64      `json:"weight"`
	Changes    []PartChange `json:"changes,omitempty"` // in order of date
}

// Calendar returns the days on which the index is calculated.
func (d *Definition) Calendar(calendars *dates.Calendars) (*dates.Calendar, error) {
	if d.LocalSettlement {
		return dates.EveryDay(), nil
	}
	return calendars.Get(d.Calendars...)
}

// Settlement returns the date that the index settles a day's trades. Under local settlement each bond has
// a date of its own, and the index's is the day itself.
func (d *Definition) Settlement(calendar *dates.Calendar, day dates.Date) (dates.Date, error) {
	if d.LocalSettlement {
		return day, nil
	}
	return calendar.Settlement(day)
}

// Dependencies returns the ids of the indices that this one is built on, at any depth.
func (d *Definition) Dependencies() (ids []string) {
	for i := range d.Parts {
		part := &d.Parts[i].Definition
		ids = append(append(ids, part.ID), part.Dependencies()...)
	}
	return ids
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
	OAD      Measure = "oad" // option-adjusted
)
