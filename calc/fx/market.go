package fx

import (
	"cmp"
	"fmt"
	"slices"
	"sort"

	"monthend/calc/dates"
)

// Quote is a spot rate or an outright forward, as loaded.
type Quote struct {
	Date    dates.Date
	Pair    Pair
	Tenor   Tenor
	Rate    float64
	Settles dates.Date // zero if not loaded
}

// Deposit is a money-market rate, in percent a year.
type Deposit struct {
	Date     dates.Date
	Currency Currency
	Tenor    Tenor
	Rate     float64
}

// Growth returns what one unit on deposit becomes in a number of calendar days.
func (d Deposit) Growth(days int) float64 {
	return 1 + d.Rate/100*float64(days)/d.Currency.depositBasis()
}

// Rate is a rate that was looked up.
type Rate struct {
	Value   float64
	Dated   dates.Date // of its oldest input; before the day asked for if it was carried forward
	Derived bool       // from deposit rates
}

// MissingError says that a rate has not been loaded.
type MissingError struct{ message string }

func (e *MissingError) Error() string { return e.message }

// Market is a history of FX and deposit rates. It is safe for concurrent use.
type Market struct {
	quotes     map[pairTenor][]Quote
	deposits   map[currencyTenor][]Deposit
	currencies []Currency // in the order that crosses try them
}

type pairTenor struct {
	pair  Pair
	tenor Tenor
}

type currencyTenor struct {
	currency Currency
	tenor    Tenor
}

// NewMarket indexes the rates, which may come in any order.
func NewMarket(quotes []Quote, deposits []Deposit) *Market {
	m := &Market{quotes: map[pairTenor][]Quote{}, deposits: map[currencyTenor][]Deposit{}}
	for _, q := range quotes {
		key := pairTenor{q.Pair, q.Tenor}
		m.quotes[key] = append(m.quotes[key], q)
	}
	for key, history := range m.quotes {
		slices.SortFunc(history, func(a, b Quote) int { return cmp.Compare(a.Date, b.Date) })
		m.currencies = append(m.currencies, key.pair.Base, key.pair.Quote)
	}
	preference := map[Currency]int{"USD": -2, "EUR": -1}
	slices.SortFunc(m.currencies, func(a, b Currency) int {
		return cmp.Or(cmp.Compare(preference[a], preference[b]), cmp.Compare(a, b))
	})
	m.currencies = slices.Compact(m.currencies)
	for _, d := range deposits {
		key := currencyTenor{d.Currency, d.Tenor}
		m.deposits[key] = append(m.deposits[key], d)
	}
	for _, history := range m.deposits {
		slices.SortFunc(history, func(a, b Deposit) int { return cmp.Compare(a.Date, b.Date) })
	}
	return m
}

// Spot returns the latest spot rate on or before a day: loaded either way round, or a cross.
func (m *Market) Spot(pair Pair, on dates.Date) (Rate, error) {
	rate, ok := m.Loaded(pair, Spot, on)
	if !ok {
		return Rate{}, &MissingError{fmt.Sprintf("no %s spot rate on or before %s: load it, or both legs of a cross", pair, on)}
	}
	return rate, nil
}

// maxForwardAge is how many calendar days a forward may lag its spot rate. An older outright would
// pass off the move in spot since then as the cost of hedging.
const maxForwardAge = 7

// OneMonthForward returns the outright forward on a day: loaded, a cross of loaded forwards, or derived
// from one-month deposit rates over the given number of calendar days.
func (m *Market) OneMonthForward(pair Pair, on dates.Date, days int) (Rate, error) {
	spot, err := m.Spot(pair, on)
	if err != nil {
		return Rate{}, err
	}
	forward, loaded := m.Loaded(pair, OneMonth, on)
	if loaded && forward.Dated >= spot.Dated {
		return forward, nil
	}
	base, hasBase := m.Deposit(pair.Base, OneMonth, on)
	quote, hasQuote := m.Deposit(pair.Quote, OneMonth, on)
	if hasBase && hasQuote {
		dated := min(spot.Dated, base.Date, quote.Date)
		return Rate{Value: spot.Value * quote.Growth(days) / base.Growth(days), Dated: dated, Derived: true}, nil
	}
	if loaded && spot.Dated.Sub(forward.Dated) <= maxForwardAge {
		return forward, nil
	}
	lacking := string(pair.Base) + " and " + string(pair.Quote)
	if hasBase {
		lacking = string(pair.Quote)
	} else if hasQuote {
		lacking = string(pair.Base)
	}
	return Rate{}, &MissingError{fmt.Sprintf(
		"no %s 1M forward on %s, and no 1M deposit rate for %s to derive it from", pair, on, lacking)}
}

// Deposit returns the latest deposit rate on or before a day.
func (m *Market) Deposit(currency Currency, tenor Tenor, on dates.Date) (Deposit, bool) {
	history := m.deposits[currencyTenor{currency, tenor}]
	n := sort.Search(len(history), func(i int) bool { return history[i].Date > on })
	if n == 0 {
		return Deposit{}, false
	}
	return history[n-1], true
}

// Loaded returns the freshest rate of a tenor on or before a day, crossing through one currency or two.
// Of equally fresh routes it takes the shortest, and then one through USD or EUR.
func (m *Market) Loaded(pair Pair, tenor Tenor, on dates.Date) (Rate, bool) {
	if pair.Base == pair.Quote {
		return Rate{Value: 1, Dated: on}, true
	}
	best := m.direct(pair, tenor, on)
	if best.Dated == on { // no cross can be fresher
		return best, !on.IsZero()
	}
	consider := func(route ...Currency) {
		cross := Rate{Value: 1, Dated: on}
		for i := 1; i < len(route) && cross.Dated > best.Dated; i++ {
			leg := m.direct(Pair{route[i-1], route[i]}, tenor, on)
			cross = Rate{Value: cross.Value * leg.Value, Dated: min(cross.Dated, leg.Dated)}
		}
		if cross.Dated > best.Dated {
			best = cross
		}
	}
	for _, via := range m.currencies {
		consider(pair.Base, via, pair.Quote)
	}
	for _, first := range m.currencies {
		if m.direct(Pair{pair.Base, first}, tenor, on).Dated <= best.Dated {
			continue
		}
		for _, second := range m.currencies {
			consider(pair.Base, first, second, pair.Quote)
		}
	}
	return best, !best.Dated.IsZero()
}

// direct returns the fresher of a pair's two orders, or the zero Rate.
func (m *Market) direct(pair Pair, tenor Tenor, on dates.Date) Rate {
	straight, inverse := m.latest(pair, tenor, on), m.latest(pair.Inverse(), tenor, on)
	// On a tie, both directions use one row, so that they are exact inverses.
	if inverse.Date > straight.Date || inverse.Date == straight.Date && !inverse.Date.IsZero() && pair.Quote < pair.Base {
		return Rate{Value: 1 / inverse.Rate, Dated: inverse.Date}
	}
	return Rate{Value: straight.Rate, Dated: straight.Date}
}

func (m *Market) latest(pair Pair, tenor Tenor, on dates.Date) Quote {
	history := m.quotes[pairTenor{pair, tenor}]
	n := sort.Search(len(history), func(i int) bool { return history[i].Date > on })
	if n == 0 {
		return Quote{}
	}
	return history[n-1]
}
