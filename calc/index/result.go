package index

import (
	"monthend/calc/currency"
	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Result is one index's figures for one day, and all that the next month needs to start from it.
// Returns, yields, weights and turnover are percent; durations are years. Results are stored under the
// numbers in the field tags, so a number is never changed or reused.
type Result struct {
	Definition Definition `cbor:"1,keyasint"`
	Date       dates.Date `cbor:"2,keyasint"`
	Settlement dates.Date `cbor:"3,keyasint"`
	MonthEnd   bool       `cbor:"4,keyasint,omitempty"`
	Opened     dates.Date `cbor:"5,keyasint,omitempty"` // the previous month-end; zero at inception
	// PreviousDay is the index's business day before Date.
	PreviousDay       dates.Date `cbor:"15,keyasint,omitempty"`
	OpeningSettlement dates.Date `cbor:"16,keyasint,omitempty"`
	Closes            dates.Date `cbor:"17,keyasint,omitempty"` // this month's month-end

	Returns    []SeriesReturn `cbor:"6,keyasint,omitempty"` // in the definition's order
	Statistics Statistics     `cbor:"7,keyasint,omitempty"`
	Extension  Extension      `cbor:"8,keyasint,omitempty"`
	Turnover   Turnover       `cbor:"9,keyasint,omitempty"`
	Hedges     []Hedge        `cbor:"10,keyasint,omitempty"` // by currency code
	Forecast   *Forecast      `cbor:"11,keyasint,omitempty"` // nil on a month-end

	Exposures []Exposure `cbor:"12,keyasint,omitempty"` // by currency code
	Rates     []UsedRate `cbor:"13,keyasint,omitempty"` // the FX rates that were stale or derived
	// Members is a checksum of the Projected Universe. Membership is derived from the rules, not stored,
	// and this shows that a later derivation found the same bonds.
	Members uint64 `cbor:"14,keyasint,omitempty"`

	Rolls []Roll `cbor:"18,keyasint,omitempty"` // by series, then currency
	// Scales multiply the amounts of each group of a weighted index.
	Scales map[string]float64 `cbor:"19,keyasint,omitempty"`
	// Markets has, under a market-size test, the month at whose end each market joined or will join.
	Markets map[string]dates.Month `cbor:"20,keyasint,omitempty"`
	// RankingSpots are the rates, in the index currency, at which per_issuer compared one issuer's bonds across currencies.
	RankingSpots map[fx.Currency]float64 `cbor:"41,keyasint,omitempty"`
	// Drifting is set in a month that does not end in a rebalance. Holdings then has, on its month-end,
	// the unscaled amount kept of each bond.
	Drifting bool               `cbor:"21,keyasint,omitempty"`
	Holdings map[string]float64 `cbor:"22,keyasint,omitempty"`

	Currencies *currency.Figures `cbor:"25,keyasint,omitempty"` // of a currency index

	LookThrough *LookThrough `cbor:"40,keyasint,omitempty"` // of a composite or share class

	Parts   []Part   `cbor:"23,keyasint,omitempty"` // of an index that is built on others
	Sleeves []Sleeve `cbor:"24,keyasint,omitempty"` // of a composite

	OnCurve *OnCurve        `cbor:"30,keyasint,omitempty"` // the Projected Universe's means
	Curves  []ParCurve      `cbor:"31,keyasint,omitempty"` // by currency, then name
	Excess  *Excess         `cbor:"32,keyasint,omitempty"`
	Futures *FuturesFigures `cbor:"33,keyasint,omitempty"` // of a mirror or a duration-hedged index
}

// Components splits a return. Price, coupon, paydown and currency sum to the total.
type Components struct {
	Total    float64 `cbor:"1,keyasint,omitempty"`
	Price    float64 `cbor:"2,keyasint,omitempty"`
	Coupon   float64 `cbor:"3,keyasint,omitempty"`
	Paydown  float64 `cbor:"4,keyasint,omitempty"`
	Currency float64 `cbor:"5,keyasint,omitempty"`
}

// SeriesReturn is one series' level and returns.
type SeriesReturn struct {
	Series      Series         `cbor:"1,keyasint"`
	Level       float64        `cbor:"2,keyasint"`
	MonthToDate Components     `cbor:"3,keyasint,omitempty"`
	Inception   SinceInception `cbor:"4,keyasint,omitempty"`
	// Expected is, on a month-end, the part of a hedged currency return that the forward fixed in advance.
	// The rest of it is the residual.
	Expected float64 `cbor:"5,keyasint,omitempty"`
	// CleanLevel and GrossLevel are the price indices of a local-settlement index.
	CleanLevel float64 `cbor:"6,keyasint,omitempty"`
	GrossLevel float64 `cbor:"7,keyasint,omitempty"`
	// Cash is, on a month-end, the month's return on a deposit in the series' currency; nil with no rate loaded.
	Cash *float64 `cbor:"8,keyasint,omitempty"`
}

// SinceInception compounds each component on its own, so the parts do not sum to the total.
type SinceInception struct {
	Total  float64 `cbor:"1,keyasint,omitempty"`
	Price  float64 `cbor:"2,keyasint,omitempty"`
	Coupon float64 `cbor:"3,keyasint,omitempty"`
	Other  float64 `cbor:"4,keyasint,omitempty"` // paydown and currency
}

// CouponReinvested is the coupon return with its reinvestment: what price and other leave unexplained.
func (s SinceInception) CouponReinvested() float64 { return s.Total - s.Price - s.Other }

// Statistics describe a Projected Universe. With a Count of zero the means do not exist: show them as empty.
type Statistics struct {
	Count       int     `cbor:"1,keyasint,omitempty"`
	MarketValue float64 `cbor:"2,keyasint,omitempty"` // in the index currency
	Yield       float64 `cbor:"3,keyasint,omitempty"` // to worst
	Duration    float64 `cbor:"4,keyasint,omitempty"`
	Convexity   float64 `cbor:"5,keyasint,omitempty"` // years squared
	Coupon      float64 `cbor:"6,keyasint,omitempty"` // par-weighted
	Price       float64 `cbor:"7,keyasint,omitempty"` // par-weighted
	RatingScore float64 `cbor:"8,keyasint,omitempty"` // 2 is Aaa, 24 is not rated
	Par         float64 `cbor:"9,keyasint,omitempty"` // in the index currency
	// YieldToMaturity ignores calls.
	YieldToMaturity float64 `cbor:"10,keyasint,omitempty"`
	Maturity        float64 `cbor:"11,keyasint,omitempty"` // years; for MBS, ABS and CMBS, their loaded life
	// LacksConvexity says that some bond has none, so that there is no mean.
	LacksConvexity bool `cbor:"12,keyasint,omitempty"`
}

// Extension is the step from the Returns Universe's duration to the Projected Universe's.
// Cash, Drops, Amounts and Additions sum to Total.
type Extension struct {
	ReturnsDuration   float64 `cbor:"1,keyasint,omitempty"`
	ProjectedDuration float64 `cbor:"2,keyasint,omitempty"`
	Total             float64 `cbor:"3,keyasint,omitempty"`
	Cash              float64 `cbor:"4,keyasint,omitempty"`
	Drops             float64 `cbor:"5,keyasint,omitempty"`
	Amounts           float64 `cbor:"6,keyasint,omitempty"`
	Additions         float64 `cbor:"7,keyasint,omitempty"`
}

// Turnover is what leaves and joins at the coming rebalance. Values are in the index currency.
type Turnover struct {
	Drops         float64 `cbor:"1,keyasint,omitempty"` // at the previous month-end's value and FX
	Additions     float64 `cbor:"2,keyasint,omitempty"` // at today's
	Percent       float64 `cbor:"3,keyasint,omitempty"` // of OpeningValue; zero if that is
	OpeningValue  float64 `cbor:"4,keyasint,omitempty"`
	DropCount     int     `cbor:"5,keyasint,omitempty"`
	AdditionCount int     `cbor:"6,keyasint,omitempty"`
}

// Hedge is the Projected Universe's exposure to one currency, in that currency.
type Hedge struct {
	Currency    fx.Currency `cbor:"1,keyasint"`
	MarketValue float64     `cbor:"2,keyasint,omitempty"`
	HedgeValue  float64     `cbor:"3,keyasint,omitempty"` // the forward to sell for the next month
	Spot        float64     `cbor:"4,keyasint,omitempty"` // index currency per unit
}

// Forecast rolls both universes to month-end settlement at unchanged yields and FX.
type Forecast struct {
	MonthEnd  dates.Date `cbor:"1,keyasint"`
	Extension Extension  `cbor:"2,keyasint,omitempty"`
	Turnover  Turnover   `cbor:"3,keyasint,omitempty"`
	Hedges    []Hedge    `cbor:"4,keyasint,omitempty"`
}

// Exposure is the Returns Universe's part in one currency. Every series' return follows from these.
type Exposure struct {
	Currency   fx.Currency `cbor:"1,keyasint"`
	Weight     float64     `cbor:"2,keyasint,omitempty"` // on the previous month-end
	Price      float64     `cbor:"3,keyasint,omitempty"` // local returns, month to date
	Coupon     float64     `cbor:"4,keyasint,omitempty"`
	Paydown    float64     `cbor:"5,keyasint,omitempty"`
	HedgeRatio float64     `cbor:"6,keyasint,omitempty"`
	// OpeningSpot is the index currency per unit on the previous month-end.
	OpeningSpot float64 `cbor:"7,keyasint,omitempty"`
	Tax         float64 `cbor:"8,keyasint,omitempty"` // what withholding takes from the coupon return
	// Inner is the currency return inside an asset that is itself an index.
	Inner float64 `cbor:"9,keyasint,omitempty"`
	// For price indices: the clean part of the opening value, and the return on dirty prices alone.
	CleanShare float64 `cbor:"10,keyasint,omitempty"`
	Gross      float64 `cbor:"11,keyasint,omitempty"`
}

// Local returns the exposure's total return in its own currency.
func (e Exposure) Local() float64 { return e.Price + e.Coupon + e.Paydown + e.Inner }

// Roll is one forward of a hedged series. Amounts are in the currency sold, and rates in series currency per unit.
type Roll struct {
	Series   Series      `cbor:"1,keyasint"`
	Currency fx.Currency `cbor:"2,keyasint"`
	Amount   float64     `cbor:"3,keyasint,omitempty"` // sold on the previous month-end
	Forward  float64     `cbor:"4,keyasint,omitempty"` // the rate it was sold at
	Spot     float64     `cbor:"5,keyasint,omitempty"` // today
	Profit   float64     `cbor:"6,keyasint,omitempty"` // in the series currency, as the hedge method values it
	Next     float64     `cbor:"7,keyasint,omitempty"` // to sell on the coming month-end, at today's values
}

// UsedRate is an FX rate that a reader should know about: carried forward, or derived from deposit rates.
type UsedRate struct {
	Base    fx.Currency `cbor:"1,keyasint"`
	Quote   fx.Currency `cbor:"2,keyasint"`
	Tenor   fx.Tenor    `cbor:"3,keyasint"`
	For     dates.Date  `cbor:"4,keyasint"` // the day it was needed for
	Dated   dates.Date  `cbor:"5,keyasint"` // the date of its oldest input; before For if it is stale
	Rate    float64     `cbor:"6,keyasint"`
	Derived bool        `cbor:"7,keyasint,omitempty"`
	Decided bool        `cbor:"8,keyasint,omitempty"` // it is carried by a recorded decision
}
