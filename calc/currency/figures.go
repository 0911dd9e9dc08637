package currency

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// The levels at inception.
const (
	BasketStart       = 1000
	ImpliedYieldStart = 100
)

// Figures are a currency index after a day's close, and all that the next month needs to start from it.
// They are stored under the numbers in the field tags, so a number is never changed or reused.
type Figures struct {
	Close   `cbor:"1,keyasint"`
	Members []Member `cbor:"2,keyasint"` // by code
	// WeightsDated is the date of the loaded weights, or the day on which they were derived or summed.
	WeightsDated dates.Date `cbor:"3,keyasint,omitempty"`
	Term         *Term      `cbor:"4,keyasint,omitempty"` // of an implied-yield index

	// The rest is of the month so far.
	Opening       Close          `cbor:"5,keyasint"`
	Closes        []Close        `cbor:"6,keyasint,omitempty"` // a basket's every day; else the rebalance and the day itself
	Contributions []Contribution `cbor:"7,keyasint,omitempty"` // by code
	Derivation    *Derivation    `cbor:"8,keyasint,omitempty"` // if a basket's weights were derived
	Matured       *Figures       `cbor:"9,keyasint,omitempty"` // the deposits that the last rebalance closed
}

// Close is a day's level.
type Close struct {
	Date  dates.Date `cbor:"1,keyasint"`
	Level float64    `cbor:"2,keyasint"`
}

// Member is a currency of the index. A basket's rates are units of it for one of the index currency; an
// implied-yield index's are the other way round.
type Member struct {
	Currency fx.Currency `cbor:"1,keyasint"`
	Weight   float64     `cbor:"2,keyasint"`
	Spot     float64     `cbor:"3,keyasint"`
	Deposit  *Deposit    `cbor:"4,keyasint,omitempty"`
}

// Contribution is a currency's part in the month's return. FX and Carry, over all currencies, sum to that return.
type Contribution struct {
	Currency fx.Currency `cbor:"1,keyasint"`
	FX       float64     `cbor:"2,keyasint,omitempty"`
	Carry    float64     `cbor:"3,keyasint,omitempty"`
	// Last is its latest move, and Largest its largest of the month.
	Last    Move `cbor:"4,keyasint"`
	Largest Move `cbor:"5,keyasint"`
}

// Move is a member's spot rate from one of the index's Closes to the next, which is on Date.
type Move struct {
	Date   dates.Date `cbor:"1,keyasint"`
	Weight float64    `cbor:"2,keyasint"`
	From   float64    `cbor:"3,keyasint"`
	To     float64    `cbor:"4,keyasint"`
}

// Size returns by how many percent the higher rate is above the lower.
func (m Move) Size() float64 {
	if m.Date.IsZero() {
		return 0
	}
	return (max(m.From, m.To)/min(m.From, m.To) - 1) * 100
}

// Stale is a rate that was carried forward. That of a deposit has no Quote in its Pair.
type Stale struct {
	Pair       fx.Pair
	Tenor      fx.Tenor
	For, Dated dates.Date
	Rate       float64
	Decided    bool // a Carry covers it
}

// Pair returns the pair that a member's rates are quoted as.
func (f *Figures) Pair(index, member fx.Currency) fx.Pair {
	if f.Term != nil {
		return fx.Pair{Base: member, Quote: index}
	}
	return fx.Pair{Base: index, Quote: member}
}

// Split returns the month's return so far, as that from exchange rates and that from interest.
func (f *Figures) Split() (exchange, carry float64) {
	for _, c := range f.Contributions {
		exchange, carry = exchange+c.FX, carry+c.Carry
	}
	return exchange, carry
}

// LevelAt returns the level on the next business day, given a spot rate for each member in order.
func (f *Figures) LevelAt(day dates.Date, spots []float64) (level float64) {
	if f.Term == nil {
		level = f.Level
	}
	for i, m := range f.Members {
		if f.Term == nil {
			level += f.Level * Move{day, m.Weight, m.Spot, spots[i]}.BasketReturn() / 100
		} else {
			level += f.Term.Value(m, spots[i], day)
		}
	}
	return level
}

// calculation carries an index from the previous month-end, or from inception, to a day.
type calculation struct {
	Index
	*Market
	Figures
	stale []Stale
}

func (x Index) begin(m *Market, opening *Figures, start float64) *calculation {
	c := &calculation{Index: x, Market: m, Figures: Figures{Close: Close{x.Inception, start}}}
	if opening != nil {
		c.Figures = *opening.holdings()
	}
	c.Opening = c.Close
	return c
}

// holdings returns a copy of what the index holds, without the month's record.
func (f *Figures) holdings() *Figures {
	return &Figures{Close: f.Close, Members: slices.Clone(f.Members), WeightsDated: f.WeightsDated, Term: f.Term}
}

// credit adds to a currency's contribution what a move, and interest, added to the level.
func (c *calculation) credit(currency fx.Currency, move Move, exchange, carry float64) {
	at, found := slices.BinarySearchFunc(c.Contributions, currency, func(a Contribution, b fx.Currency) int { return cmp.Compare(a.Currency, b) })
	if !found {
		c.Contributions = slices.Insert(c.Contributions, at, Contribution{Currency: currency})
	}
	part := &c.Contributions[at]
	part.FX += exchange / c.Opening.Level * 100
	part.Carry += carry / c.Opening.Level * 100
	if part.Last = move; move.Size() >= part.Largest.Size() {
		part.Largest = move
	}
}

func (c *calculation) closeAt(day dates.Date, level float64) {
	c.Close = Close{day, level}
	c.Closes = append(c.Closes, c.Close)
}

// spot looks up a rate, and notes it if it is carried forward.
func (c *calculation) spot(pair fx.Pair, day dates.Date) (fx.Rate, error) {
	rate, err := c.FX.Spot(pair, day)
	if err == nil && rate.Dated < day {
		c.note(Stale{pair, fx.Spot, day, rate.Dated, rate.Value, c.decided(pair, rate.Dated)})
	}
	return rate, err
}

func (c *calculation) decided(pair fx.Pair, dated dates.Date) bool {
	return slices.Contains(c.Carries, Carry{pair, dated}) || slices.Contains(c.Carries, Carry{pair.Inverse(), dated})
}

func (c *calculation) note(s Stale) {
	if !slices.Contains(c.stale, s) {
		c.stale = append(c.stale, s)
	}
}
