package currency

import (
	"errors"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// Term is the span of an implied-yield index's deposits, from one rebalance to the next.
type Term struct {
	Placed     Close      `cbor:"1,keyasint"`
	Matures    dates.Date `cbor:"2,keyasint"`
	DaysInYear int        `cbor:"3,keyasint"`
	Base       Line       `cbor:"4,keyasint"` // the index currency's deposit rates
}

// Deposit is a member's rates, as fixed on the rebalance date.
type Deposit struct {
	Spot    float64    `cbor:"1,keyasint"`
	Forward float64    `cbor:"2,keyasint"`
	Settles dates.Date `cbor:"3,keyasint,omitempty"` // the spot date of the next rebalance; zero for the index currency
	Implied float64    `cbor:"4,keyasint"`
	Legs    []Leg      `cbor:"5,keyasint,omitempty"`
}

// FallsBack reports whether spot stands in for a forward, which makes the implied rate the base rate.
func (d *Deposit) FallsBack() bool { return !d.Settles.IsZero() && len(d.Legs) == 0 }

// BaseRate returns the index currency's rate for the term.
func (t *Term) BaseRate() float64 { return t.Base.At(t.Matures) }

// years returns the time from the rebalance to a day.
func (t *Term) years(to dates.Date) float64 {
	return float64(to.Sub(t.Placed.Date)) / float64(t.DaysInYear)
}

// Value returns a member's part of the level on a day, at a spot rate.
func (t *Term) Value(m Member, spot float64, day dates.Date) float64 {
	return t.Placed.Level * m.Weight / 100 * spot / m.Deposit.Spot * (1 + m.Deposit.Implied/100*t.years(day))
}

// ImpliedYield calculates an implied-yield index on a calculation day, from the previous month-end's figures or,
// with none, from inception. It also returns the rates that were carried forward on the way.
func (x Index) ImpliedYield(m *Market, opening *Figures, day dates.Date) (*Figures, []Stale, error) {
	c := x.begin(m, opening, ImpliedYieldStart)
	var err error
	if opening == nil {
		err = c.place()
	}
	for err == nil && c.Date < day {
		err = c.advance(day)
	}
	return &c.Figures, c.stale, err
}

// advance goes to a day, or to the next rebalance if that is sooner. The rebalance date is worked out again, so
// that a closure which was announced after the deposits were placed still moves it.
func (c *calculation) advance(day dates.Date) error {
	next, err := c.Rebalance.Next(c.Date, c.Calendar, c.Calendars)
	if err != nil {
		return err
	}
	day = min(day, next)
	var level float64
	for i := range c.Members {
		m := &c.Members[i]
		spot, err := c.spot(fx.Pair{Base: m.Currency, Quote: c.Currency}, day)
		if err != nil {
			return err
		}
		// Interest is counted at the old spot rate, and the move in spot on principal and interest alike.
		before, accrued, after := c.Term.Value(*m, m.Spot, c.Date), c.Term.Value(*m, m.Spot, day), c.Term.Value(*m, spot.Value, day)
		c.credit(m.Currency, Move{day, m.Weight, m.Spot, spot.Value}, after-accrued, accrued-before)
		level, m.Spot = level+after, spot.Value
	}
	if c.closeAt(day, level); day < next {
		return nil
	}
	c.Matured = c.holdings()
	return c.place()
}

// place puts the level on deposit until the next rebalance.
func (c *calculation) place() (err error) {
	c.Term = &Term{Placed: c.Close, DaysInYear: c.DaysInYear}
	if c.Term.Matures, err = c.Rebalance.Next(c.Date, c.Calendar, c.Calendars); err != nil {
		return err
	}
	weights, noWeights := c.equityWeights()
	if c.Term.Base, err = c.baseLine(c.Term.Matures); err != nil || noWeights != nil {
		return errors.Join(noWeights, err)
	}
	c.Members = nil
	var faults []error
	for _, currency := range weights.currencies() {
		d, err := c.deposit(fx.Pair{Base: currency, Quote: c.Currency})
		faults = append(faults, err)
		c.Members = append(c.Members, Member{currency, weights[currency], d.Spot, &d})
	}
	return errors.Join(faults...)
}

func (c *calculation) deposit(pair fx.Pair) (d Deposit, err error) {
	if pair.Base == pair.Quote {
		return Deposit{Spot: 1, Forward: 1, Implied: c.Term.BaseRate()}, nil
	}
	spot, err := c.spot(pair, c.Date)
	if err != nil {
		return d, err
	}
	d.Spot, d.Forward = spot.Value, spot.Value
	if d.Settles, err = SpotDate(pair, c.Term.Matures, c.Calendars); err != nil {
		return d, err
	}
	if d.Legs, err = c.legs(pair, d.Settles); err != nil {
		return d, err
	}
	// Each leg is taken against its own spot rate, so that a cross which is quoted a little apart from its legs
	// does not count the gap as interest.
	for _, leg := range d.Legs {
		quoted := fx.Pair{Base: leg.Base, Quote: leg.Quote}
		own, err := c.FX.Spot(quoted, c.Date)
		if err != nil {
			return d, err
		}
		if d.Forward *= leg.Line.At(d.Settles) / own.Value; leg.Dated < c.Date {
			c.note(Stale{Pair: quoted, Tenor: leg.Line[len(leg.Line)-1].Tenor, For: c.Date, Dated: leg.Dated, Rate: leg.Line[len(leg.Line)-1].Rate})
		}
	}
	if d.Forward <= 0 {
		return d, fmt.Errorf("the %s forwards of %s extrapolate to %g for %s: one of them is wrong", pair, c.Date, d.Forward, d.Settles)
	}
	years := c.Term.years(c.Term.Matures)
	d.Implied = (d.Spot*(1+c.Term.BaseRate()/100*years)/d.Forward - 1) / years * 100
	return d, nil
}

// equityWeights returns each currency's share of the equity index on the calculation day before today.
func (c *calculation) equityWeights() (values amounts, err error) {
	day, err := c.Calendar.AddBusinessDays(c.Date, -1)
	if err != nil {
		return nil, err
	}
	if c.WeightsDated = day; c.Equities == "" {
		values, c.WeightsDated, err = c.byCurrency(c.Weights, day)
	} else {
		values, err = c.sumEquities(day)
	}
	return values.scaled(), err
}

// sumEquities returns the members' value in each currency, converted to the index's.
func (c *calculation) sumEquities(day dates.Date) (amounts, error) {
	members, err := c.EquityMembers(c.Equities, day)
	if err != nil {
		return nil, err
	}
	values := amounts{}
	for _, e := range members {
		if value := e.Tilt * e.ActionFactor * e.Shares * e.Price; value > 0 {
			values[e.Currency] += value
		}
	}
	if len(values) == 0 {
		return nil, missing("the equity index %q has no members of any value on %s, the day before a rebalance: load them "+
			"(columns date, equity_index, member, currency, shares, share_price)", c.Equities, day)
	}
	var faults []error
	for _, currency := range values.currencies() {
		spot, err := c.spot(fx.Pair{Base: currency, Quote: c.Currency}, day)
		values[currency], faults = values[currency]*spot.Value, append(faults, err)
	}
	return values, errors.Join(faults...)
}
