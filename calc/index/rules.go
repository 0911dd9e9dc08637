package index

import (
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// Rules is one set of eligibility rules. A rule left at its zero value passes every bond. It is stored as Definition is.
type Rules struct {
	// From, if not zero, makes this set a change: from that day it replaces the set before it.
	From dates.Date `json:"from,omitzero" cbor:"1,keyasint,omitzero"`
	// The set applies only to bonds that match Where, and not to those that match Unless.
	Where  *Rules `json:"where,omitempty" cbor:"2,keyasint,omitempty"`
	Unless *Rules `json:"unless,omitempty" cbor:"3,keyasint,omitempty"`
	// A bond that matches any of Exclude is out.
	Exclude []Rules `json:"exclude,omitempty" cbor:"4,keyasint,omitempty"`

	Currency     []fx.Currency `json:"currency,omitempty" cbor:"5,keyasint,omitempty"`
	Country      []string      `json:"country,omitempty" cbor:"6,keyasint,omitempty"`
	Issuer       []string      `json:"issuer,omitempty" cbor:"7,keyasint,omitempty"`
	Sector1      []string      `json:"sector1,omitempty" cbor:"8,keyasint,omitempty"`
	Sector2      []string      `json:"sector2,omitempty" cbor:"9,keyasint,omitempty"`
	Sector3      []string      `json:"sector3,omitempty" cbor:"10,keyasint,omitempty"`
	Sector4      []string      `json:"sector4,omitempty" cbor:"11,keyasint,omitempty"`
	CouponType   []string      `json:"coupon_type,omitempty" cbor:"12,keyasint,omitempty"`
	SecurityType []string      `json:"security_type,omitempty" cbor:"13,keyasint,omitempty"`
	Placement    []string      `json:"placement,omitempty" cbor:"14,keyasint,omitempty"`
	Taxability   []string      `json:"taxability,omitempty" cbor:"15,keyasint,omitempty"`
	Seniority    []string      `json:"seniority,omitempty" cbor:"16,keyasint,omitempty"`
	Emerging     *bool         `json:"emerging,omitempty" cbor:"17,keyasint,omitempty"`

	WorstRating rating.Rating `json:"worst_rating,omitempty" cbor:"18,keyasint,omitempty"`
	BestRating  rating.Rating `json:"best_rating,omitempty" cbor:"19,keyasint,omitempty"`
	// WorstSovereignRating tests the government of the bond's country; WorstCurrencyRating, that of its currency.
	WorstSovereignRating rating.Rating `json:"worst_sovereign_rating,omitempty" cbor:"20,keyasint,omitempty"`
	WorstCurrencyRating  rating.Rating `json:"worst_currency_rating,omitempty" cbor:"21,keyasint,omitempty"`

	// A maturity band includes its lower bound and excludes the upper. Years are whole months.
	MinYears      float64    `json:"min_years,omitempty" cbor:"22,keyasint,omitempty"`
	MaxYears      float64    `json:"max_years,omitempty" cbor:"23,keyasint,omitempty"`
	MaturesFrom   dates.Date `json:"matures_from,omitzero" cbor:"24,keyasint,omitzero"`
	MaturesBefore dates.Date `json:"matures_before,omitzero" cbor:"25,keyasint,omitzero"`
	MaxAgeYears   float64    `json:"max_age_years,omitempty" cbor:"26,keyasint,omitempty"` // since the dated date

	MinAmount          map[fx.Currency]float64 `json:"min_amount,omitempty" cbor:"27,keyasint,omitempty"`
	MinDealSize        float64                 `json:"min_deal_size,omitempty" cbor:"28,keyasint,omitempty"`
	MinDealOutstanding float64                 `json:"min_deal_outstanding,omitempty" cbor:"29,keyasint,omitempty"`
	// NetOfHeld and HeldScope keep a float-adjusted parent's minimum float adjusted in a child that is not.
	NetOfHeld bool    `json:"net_of_held,omitempty" cbor:"30,keyasint,omitempty"`
	HeldScope []Scope `json:"held_scope,omitempty" cbor:"31,keyasint,omitempty"`

	// These look at the bonds that have passed every rule so far, in this order.
	Screens    []ScoreScreen `json:"screen,omitempty" cbor:"32,keyasint,omitempty"`
	MarketSize *MarketSize   `json:"market_size,omitempty" cbor:"33,keyasint,omitempty"`
	PerIssuer  int           `json:"per_issuer,omitempty" cbor:"34,keyasint,omitempty"` // keep each issuer's largest few
	Bellwether float64       `json:"bellwether,omitempty" cbor:"35,keyasint,omitempty"` // keep the newest treasury of this original term, in years
}

// ScoreScreen keeps the bonds whose group has a score within bounds.
type ScoreScreen struct {
	Score   string       `json:"score"`
	By      Grouping     `json:"by"`
	Min     *float64     `json:"min,omitempty"`
	Max     *float64     `json:"max,omitempty"`
	Missing MissingScore `json:"missing,omitempty"`
}

// MissingScore says what becomes of a bond with no score. By default it is an error.
type MissingScore string

// The choices.
const (
	IncludeMissing MissingScore = "include"
	ExcludeMissing MissingScore = "exclude"
)

// MarketSize admits whole markets by their eligible par, in US dollars.
type MarketSize struct {
	By    Grouping `json:"by"`
	Enter float64  `json:"enter"`
	Stay  float64  `json:"stay"`
	// A test is made in the months whose number is a multiple of these: 3 is quarterly, and 12 is December.
	EnterEvery int `json:"enter_every"`
	StayEvery  int `json:"stay_every"`
	Wait       int `json:"wait,omitempty"` // months from passing the test to joining
}

// Grouping is a way to divide bonds for weights and scores.
type Grouping string

// Groupings returns the choices.
func Groupings() []Grouping {
	return []Grouping{"issuer", "country", "currency", "sector1", "sector2", "sector3", "sector4", "id"}
}

// Of returns a bond's group; "" if the bond does not say.
func (g Grouping) Of(d *Description) string {
	switch g {
	case "issuer":
		return d.Issuer
	case "country":
		return d.Country
	case "currency":
		return string(d.Currency)
	case "sector1", "sector2", "sector3", "sector4":
		return d.Sectors[g[len(g)-1]-'1']
	}
	return d.ID
}

// rulesOn returns the sets that are in force on a day.
func (d *Definition) rulesOn(day dates.Date) (sets []*Rules) {
	for i := range d.Rules {
		switch r := &d.Rules[i]; {
		case r.From.IsZero():
			sets = append(sets, r)
		case r.From <= day && len(sets) > 0:
			sets[len(sets)-1] = r
		}
	}
	return sets
}
