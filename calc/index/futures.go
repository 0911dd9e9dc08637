package index

import (
	"cmp"
	"fmt"
	"slices"

	"monthend/calc/dates"
)

// FuturesPrice is one loaded price of a treasury future.
type FuturesPrice struct {
	Contract string
	Expiry   dates.Date // zero for a continuous series, whose prices are already adjusted for its rolls
	Date     dates.Date
	Price    float64
	Duration float64 // years
}

// Futures are the loaded prices of every date. The zero Futures has none.
type Futures struct {
	prices map[string][]FuturesPrice // by contract, in order of date and then expiry
}

// NewFutures takes prices in any order.
func NewFutures(prices []FuturesPrice) Futures {
	f := Futures{prices: map[string][]FuturesPrice{}}
	inOrder := func(a, b FuturesPrice) int {
		return cmp.Or(cmp.Compare(a.Date, b.Date), cmp.Compare(a.Expiry, b.Expiry))
	}
	for _, p := range slices.SortedFunc(slices.Values(prices), inOrder) {
		f.prices[p.Contract] = append(f.prices[p.Contract], p)
	}
	return f
}

func (f Futures) through(contract string, day dates.Date) []FuturesPrice {
	all := f.prices[contract]
	return all[:1+lastOn(all, day, func(p *FuturesPrice) dates.Date { return p.Date })]
}

// latest returns the last price of one expiry on or before a day.
func (f Futures) latest(contract string, expiry, day dates.Date) (FuturesPrice, error) {
	for _, p := range slices.Backward(f.through(contract, day)) {
		if p.Expiry == expiry {
			return p, nil
		}
	}
	return FuturesPrice{}, missing("%s has no price on or before %s", futureName(contract, expiry), day)
}

// toHold returns what is bought on a month-end: of the expiries with the newest prices, the nearest that is after
// the month in which it will be held, and so never in its delivery month.
func (f Futures) toHold(contract string, monthEnd dates.Date) (FuturesPrice, error) {
	prices := f.through(contract, monthEnd)
	if len(prices) == 0 {
		return f.latest(contract, 0, monthEnd)
	}
	var found FuturesPrice
	newest, held := prices[len(prices)-1].Date, monthEnd.Month().Add(1)
	for _, p := range slices.Backward(prices) {
		if p.Date != newest {
			break
		}
		if p.Expiry > held.Last() || p.Expiry.IsZero() && found.Date.IsZero() {
			found = p
		}
	}
	if found.Date.IsZero() {
		return found, missing("the future %s has no price on %s for an expiry after %s", contract, newest, held)
	}
	return found, nil
}

func futureName(contract string, expiry dates.Date) string {
	if expiry.IsZero() {
		return "the future " + contract
	}
	return fmt.Sprintf("the future %s expiring on %s", contract, expiry)
}
