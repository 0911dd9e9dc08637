package index

import (
	"monthend/calc/dates"
	"monthend/calc/fx"
	"monthend/calc/rating"
)

// Rules is one set of eligibility rules. A rule left at its zero value passes every bond.
type Rules struct {
	// From, if not zero, makes this set a change: from that day it replaces the set before it.
	From dates.Date `json:"from,omitzero"`
	// The set applies only to bonds that match Where, and not to those that match Unless.
	Where  *Rules `json:"where,omitempty"`
	Unless *Rules `json:"unless,omitempty"`
	// A bond that matches any of Exclude is out.
	Exclude []Rules `json:"exclude,omitempty"`

	Currency     []fx.Currency `json:"currency,omitempty"`
	Country      []string      `json:"country,omitempty"`
	Issuer       []string      `json:"issuer,omitempty"`
	Sector1      []string      `json:"sector1,omitempty"`
	Sector2      []string      `json:"sector2,omitempty"`
	Sector3      []string      `json:"sector3,omitempty"`
	Sector4      []string      `json:"sector4,omitempty"`
	CouponType   []string      `json:"coupon_type,omitempty"`
	SecurityType []string      `json:"security_type,omitempty"`
	Placement    []string      `json:"placement,omitempty"`
	Taxability   []string      `json:"taxability,omitempty"`
	Seniority    []string      `json:"seniority,omitempty"`
	Emerging     *bool         `json:"emerging,omitempty"`

	WorstRating rating.Rating `json:"worst_rating,omitempty"`
	BestRating  rating.Rating `json:"best_rating,omitempty"`
	// WorstSovereignRating tests the government of the bond's country; WorstCurrencyRating, that of its currency.
	WorstSovereignRating rating.Rating `json:"worst_sovereign_rating,omitempty"`
	WorstCurrencyRating  rating.Rating `json:"worst_currency_rating,omitempty"`

	// A maturity band includes its lower bound and excludes the upper. Years are whole months.
	MinYears      float64    `json:"min_years,omitempty"`
	MaxYears      float64    `json:"max_years,omitempty"`
	MaturesFrom   dates.Date `json:"matures_from,omitzero"`
	MaturesBefore dates.Date `json:"matures_before,omitzero"`
	MaxAgeYears   float64    `json:"max_age_years,omitempty"` // since the dated date

	MinAmount          map[fx.Currency]float64 `json:"min_amount,omitempty"`
	MinDealSize        float64                 `json:"min_deal_size,omitempty"`
	MinDealOutstanding float64                 `json:"min_deal_outstanding,omitempty"`
	// NetOfHeld and HeldScope keep a float-adjusted parent's minimum float adjusted in a child that is not.
	NetOfHeld bool    `json:"net_of_held,omitempty"`
	HeldScope []Scope `json:"held_scope,omitempty"`

	// These look at the bonds that have passed every rule so far, in this order.
	Screens    []ScoreScreen `json:"screen,omitempty"`
	MarketSize *MarketSize   `json:"market_size,omitempty"`
	PerIssuer  int           `json:"per_issuer,omitempty"` // keep each issuer's largest few
	Bellwether float64       `json:"bellwether,omitempty"` // keep the newest treasury of this original term, in years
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
