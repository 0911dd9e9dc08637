package currency

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Each measure's list has listLength currencies, of which the first takenFromList that are allowed join the basket.
const (
	listLength    = 20
	takenFromList = 10
)

// Derivation is every step from the two lists to a basket's weights.
type Derivation struct {
	Date           dates.Date  `cbor:"1,keyasint"`
	TradeDated     dates.Date  `cbor:"2,keyasint"`
	LiquidityDated dates.Date  `cbor:"3,keyasint"`
	Candidates     []Candidate `cbor:"4,keyasint"` // those on either list: the heaviest first, then by code
}

// Candidate is a currency's way through a selection.
type Candidate struct {
	Currency  fx.Currency `cbor:"1,keyasint"`
	Trade     Standing    `cbor:"2,keyasint"`
	Liquidity Standing    `cbor:"3,keyasint"`
	Verdict   Verdict     `cbor:"4,keyasint"`
	Average   float64     `cbor:"5,keyasint,omitempty"` // of its two shares
	Cap       float64     `cbor:"6,keyasint,omitempty"` // zero for none
	Capped    float64     `cbor:"7,keyasint,omitempty"` // its weight after the caps
	Dropped   int         `cbor:"8,keyasint,omitempty"` // 1 if the floor took it first, and so on
	Weight    float64     `cbor:"9,keyasint,omitempty"`
}

// Standing is a currency's place by one measure.
type Standing struct {
	Value float64 `cbor:"1,keyasint,omitempty"` // as loaded
	Rank  int     `cbor:"2,keyasint,omitempty"` // among all that have the measure; zero without it
	Taken bool    `cbor:"3,keyasint,omitempty"` // it is in this list's top ten, once the removals are made
	Share float64 `cbor:"4,keyasint,omitempty"` // of the measure, over the union of both top tens
}

// Verdict says where a candidate ended.
type Verdict string

// The verdicts.
const (
	Chosen     Verdict = "member"
	Own        Verdict = "index currency"
	Pegged     Verdict = "pegged"
	Barred     Verdict = "barred"
	Outside    Verdict = "in neither top ten"
	UnderFloor Verdict = "under the floor"
)

func (d *Derivation) weights() amounts {
	weights := amounts{}
	for _, c := range d.Candidates {
		if c.Verdict == Chosen {
			weights[c.Currency] = c.Weight
		}
	}
	return weights
}

// derive selects a basket from the latest measures. A substitute takes over the measures, bar and cap of the
// currency that it replaces.
func (c *calculation) derive(settings *Selection, day dates.Date) (*Derivation, error) {
	trade, tradeDated, err := c.byCurrency(settings.Trade, day)
	if err != nil {
		return nil, err
	}
	liquidity, liquidityDated, err := c.byCurrency(settings.Liquidity, day)
	if err != nil {
		return nil, err
	}
	removed, caps := map[fx.Currency]Verdict{}, amounts{}
	for _, currency := range settings.Barred {
		removed[c.standIn(currency, day)] = Barred
	}
	for _, currency := range settings.Pegged {
		removed[c.standIn(currency, day)] = Pegged
	}
	removed[c.Currency] = Own
	for currency, limit := range settings.Caps {
		currency = c.standIn(currency, day)
		caps[currency] = min(limit, cmp.Or(caps[currency], limit))
	}
	candidates, err := choose(c.substituted(trade, day), c.substituted(liquidity, day), removed, caps, settings.Floor)
	if err != nil {
		return nil, fmt.Errorf("the selection of %s: %w", day, err)
	}
	return &Derivation{day, tradeDated, liquidityDated, candidates}, nil
}

func choose(trade, liquidity amounts, removed map[fx.Currency]Verdict, caps amounts, floor float64) ([]Candidate, error) {
	byTrade, byLiquidity := rank(trade, removed), rank(liquidity, removed)
	var listed []fx.Currency
	tradeOfUnion, liquidityOfUnion := amounts{}, amounts{}
	for _, list := range []map[fx.Currency]Standing{byTrade, byLiquidity} {
		for c, standing := range list {
			if standing.Rank <= listLength && !slices.Contains(listed, c) {
				listed = append(listed, c)
			}
			if standing.Taken {
				tradeOfUnion[c], liquidityOfUnion[c] = trade[c], liquidity[c]
			}
		}
	}
	if tradeOfUnion.sum() == 0 || liquidityOfUnion.sum() == 0 {
		return nil, errors.New("one of its two lists has no currency left once those that are pegged or barred are removed")
	}
	tradeShares, liquidityShares, averages := tradeOfUnion.scaled(), liquidityOfUnion.scaled(), amounts{}
	for c := range tradeShares {
		averages[c] = (tradeShares[c] + liquidityShares[c]) / 2
	}
	capped, err := withCaps(averages, caps)
	if err != nil {
		return nil, err
	}
	weights, dropped, err := withFloor(capped, caps, floor)
	if err != nil {
		return nil, err
	}
	candidates := make([]Candidate, len(listed))
	for i, c := range listed {
		next := Candidate{
			Currency: c, Trade: byTrade[c], Liquidity: byLiquidity[c], Verdict: cmp.Or(removed[c], Outside),
			Average: averages[c], Cap: caps[c], Capped: capped[c], Dropped: slices.Index(dropped, c) + 1, Weight: weights[c],
		}
		next.Trade.Share, next.Liquidity.Share = tradeShares[c], liquidityShares[c]
		if next.Dropped > 0 {
			next.Verdict = UnderFloor
		} else if next.Weight > 0 {
			next.Verdict = Chosen
		}
		candidates[i] = next
	}
	slices.SortFunc(candidates, func(a, b Candidate) int {
		return cmp.Or(cmp.Compare(b.Weight, a.Weight), cmp.Compare(b.Average, a.Average), cmp.Compare(a.Currency, b.Currency))
	})
	return candidates, nil
}

// rank orders currencies by a measure, and equal ones by code.
func rank(measure amounts, removed map[fx.Currency]Verdict) map[fx.Currency]Standing {
	order := measure.currencies()
	slices.SortStableFunc(order, func(a, b fx.Currency) int { return cmp.Compare(measure[b], measure[a]) })
	standings, taken := map[fx.Currency]Standing{}, 0
	for i, c := range order {
		s := Standing{Value: measure[c], Rank: i + 1, Taken: i < listLength && removed[c] == "" && taken < takenFromList}
		if standings[c] = s; s.Taken {
			taken++
		}
	}
	return standings
}

// withCaps scales weights to 100, holding each at or under its cap and sharing the excess pro rata.
func withCaps(weights, caps amounts) (amounts, error) {
	free, held := weights.scaled(), amounts{}
	for {
		if len(free) == 0 {
			return nil, fmt.Errorf("every member is capped, and the caps sum to only %g%%", held.sum())
		}
		scale, over := (100-held.sum())/free.sum(), false
		for _, c := range free.currencies() {
			const slack = 1e-12 // caps that sum to exactly 100 can be met
			if limit, has := caps[c]; has && free[c]*scale > limit+slack {
				held[c], over = limit, true
				delete(free, c)
			}
		}
		if !over {
			for c, weight := range free {
				held[c] = weight * scale
			}
			return held, nil
		}
	}
}

// withFloor drops the weights under a floor one at a time, smallest first, since each drop lifts the others.
func withFloor(weights, caps amounts, floor float64) (kept amounts, dropped []fx.Currency, err error) {
	kept = maps.Clone(weights)
	for err == nil {
		const slack = 1e-12 // a weight that is exactly at the floor stays
		smallest := slices.MinFunc(kept.currencies(), func(a, b fx.Currency) int { return cmp.Compare(kept[a], kept[b]) })
		if kept[smallest] >= floor-slack {
			break
		}
		delete(kept, smallest)
		dropped = append(dropped, smallest)
		kept, err = withCaps(kept, caps)
	}
	return kept, dropped, err
}
