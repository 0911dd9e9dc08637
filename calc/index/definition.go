// Package index calculates bond indices: universes, returns, statistics, duration extension, turnover and hedges.
package index

import (
	"time"

	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Definition is an index with everything that it inherits filled in. It is stored with each result under
// the numbers in the field tags, and in its history under the names, so neither is ever changed or reused.
type Definition struct {
	ID            string               `json:"id" cbor:"1,keyasint"`
	Name          string               `json:"name,omitempty" cbor:"2,keyasint,omitempty"`
	Type          Type                 `json:"type,omitempty" cbor:"3,keyasint,omitempty"`
	Parent        string               `json:"parent,omitempty" cbor:"4,keyasint,omitempty"`
	Currency      fx.Currency          `json:"currency" cbor:"5,keyasint"`
	Inception     dates.Date           `json:"inception" cbor:"6,keyasint"`
	Calendars     []dates.CalendarName `json:"calendar" cbor:"7,keyasint"` // the index is open when any of them is
	Series        []Series             `json:"series" cbor:"8,keyasint"`
	HedgeMethod   HedgeMethod          `json:"hedge_method" cbor:"9,keyasint"`
	Duration      Measure              `json:"duration" cbor:"10,keyasint"`
	FloatAdjusted bool                 `json:"float_adjusted,omitempty" cbor:"11,keyasint,omitempty"`
	FloatScope    []Scope              `json:"float_scope,omitempty" cbor:"12,keyasint,omitempty"` // the bonds that float adjustment applies to; all, if empty
	DBRS          bool                 `json:"dbrs,omitempty" cbor:"13,keyasint,omitempty"`        // counts towards the index rating
	// LocalSettlement settles each bond by its own market's lag, and calculates every calendar day.
	LocalSettlement bool         `json:"local_settlement,omitempty" cbor:"14,keyasint,omitempty"`
	Rules           []Rules      `json:"rules,omitempty" cbor:"15,keyasint,omitempty"` // a bond must pass every set: the parents' come first
	Weighting       *Weighting   `json:"weighting,omitempty" cbor:"16,keyasint,omitempty"`
	Rebalance       []time.Month `json:"rebalance,omitempty" cbor:"17,keyasint,omitempty"`   // the months at whose end members change; all, if empty
	Withholding     string       `json:"withholding,omitempty" cbor:"18,keyasint,omitempty"` // the score with each country's tax on interest, in percent

	Reweightings []Reweighting `json:"reweightings,omitempty" cbor:"19,keyasint,omitempty"` // in order of date

	Currencies *currency.Rules `json:"currencies,omitempty" cbor:"20,keyasint,omitempty"` // of a currency index

	CurveAnalytics bool         `json:"curve_analytics,omitempty" cbor:"21,keyasint,omitempty"` // every measure on curves, for the index and its bonds
	Excess         ExcessMethod `json:"excess_return,omitempty" cbor:"22,keyasint,omitempty"`

	// Of an index that is built on others.
	Parts    []PartDefinition `json:"parts,omitempty" cbor:"23,keyasint,omitempty"`
	OfSeries Series           `json:"of_series,omitempty" cbor:"24,keyasint,omitempty"` // what a share class holds of its one part
	Risk     *RiskWeighting   `json:"risk,omitempty" cbor:"25,keyasint,omitempty"`
	Mirror   *MirrorRules     `json:"mirror,omitempty" cbor:"26,keyasint,omitempty"`
	// HedgePercent is how much of its mirror's futures a duration-hedged index sells.
	HedgePercent float64 `json:"hedge_percent,omitempty" cbor:"27,keyasint,omitempty"`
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
