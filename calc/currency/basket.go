package currency

import (
	"errors"
	"fmt"

	"monthend/calc/dates"
	"monthend/calc/fx"
)

// longestCarry is the business days for which a basket carries a rate forward without a decision.
const longestCarry = 10

// Basket calculates a basket on a business day, from the previous month-end's figures or, with none, from
// inception. It also returns the rates that were carried forward on the way.
func (x Index) Basket(m *Market, opening *Figures, day dates.Date) (*Figures, []Stale, error) {
	c := x.begin(m, opening, BasketStart)
	var err error
	if opening == nil {
		err = c.reweigh(c.Date, true)
	}
	for err == nil && c.Date < day {
		err = c.nextDay()
	}
	return &c.Figures, c.stale, err
}

// BasketReturn returns what the move adds to a basket's return on the day.
func (m Move) BasketReturn() float64 { return m.Weight * (1 - m.From/m.To) }

func (c *calculation) nextDay() error {
	day, err := c.Calendar.AddBusinessDays(c.Date, 1)
	if err != nil {
		return err
	}
	if eve := day.AddDays(-1); eve > c.Date { // weights and substitutions may be dated on closed days
		if err := c.reweigh(eve, false); err != nil {
			return err
		}
	}
	level := c.Level
	var faults []error
	for i := range c.Members {
		m := &c.Members[i]
		spot, err := c.basketSpot(m.Currency, day)
		if err != nil {
			faults = append(faults, err)
			continue
		}
		move := Move{day, m.Weight, m.Spot, spot}
		gain := c.Level * move.BasketReturn() / 100
		c.credit(m.Currency, move, gain, 0)
		level, m.Spot = level+gain, spot
	}
	if level <= 0 {
		faults = append(faults, fmt.Errorf("the rates of %s take the level below zero: one is probably quoted the wrong way round", day))
	}
	monthEnd, err := c.Calendar.MonthEnd(day.Month())
	if err = errors.Join(append(faults, err)...); err != nil {
		return err
	}
	c.closeAt(day, level)
	return c.reweigh(day, day == monthEnd)
}

// reweigh sets the members that hold after a date, at the rates of the last close. A review, which is inception
// or a month-end, reads loaded weights again even if they are not new, and so takes in any correction.
func (c *calculation) reweigh(date dates.Date, review bool) (err error) {
	var weights amounts
	switch selection := c.SelectionOn(date); {
	case selection == nil:
		if dated := c.Score(c.Weights, date).Date; review || dated > c.WeightsDated && dated > c.Opening.Date {
			weights, c.WeightsDated, err = c.byCurrency(c.Weights, date)
		}
	case review && (c.Members == nil || date.Month().OfYear() == selection.Month):
		if c.Derivation, err = c.derive(selection, date); err == nil {
			weights, c.WeightsDated = c.Derivation.weights(), date
		}
	}
	if err != nil {
		return err
	}
	if weights != nil {
		return c.hold(c.substituted(weights.scaled(), date))
	}
	for _, m := range c.Members {
		if c.standIn(m.Currency, date) != m.Currency {
			return c.hold(c.substituted(c.held(), date))
		}
	}
	return nil
}

func (f *Figures) held() amounts {
	weights := amounts{}
	for _, m := range f.Members {
		weights[m.Currency] = m.Weight
	}
	return weights
}

// substituted moves each amount to the currency that stands in for its own after a date.
func (r *Rules) substituted(values amounts, date dates.Date) amounts {
	moved := amounts{}
	for _, c := range values.currencies() {
		moved[r.standIn(c, date)] += values[c]
	}
	return moved
}

// hold makes the weights the basket's. A member that stays keeps the rate that its last return ended at.
func (c *calculation) hold(weights amounts) error {
	if weights[c.Currency] > 0 {
		return fmt.Errorf("the weights of %s include %s, which is the currency that the basket measures", c.WeightsDated, c.Currency)
	}
	spots := amounts{}
	for _, m := range c.Members {
		spots[m.Currency] = m.Spot
	}
	c.Members = nil
	var faults []error
	for _, currency := range weights.currencies() {
		spot, stays := spots[currency]
		if !stays {
			var err error
			spot, err = c.basketSpot(currency, c.Date)
			faults = append(faults, err)
		}
		c.Members = append(c.Members, Member{Currency: currency, Weight: weights[currency], Spot: spot})
	}
	return errors.Join(faults...)
}

func (c *calculation) basketSpot(member fx.Currency, day dates.Date) (float64, error) {
	pair := fx.Pair{Base: c.Currency, Quote: member}
	rate, err := c.spot(pair, day)
	if err != nil || rate.Dated == day || c.decided(pair, rate.Dated) {
		return rate.Value, err
	}
	last, err := c.Calendar.AddBusinessDays(rate.Dated, longestCarry)
	if err == nil && day > last {
		err = missing("no %[1]s rate for %[2]s, and that of %[3]s is more than %[4]d business days old: load it, or record a decision with "+
			"`monthend judge carry --pair %[1]s --date %[3]s --reason TEXT`", pair, day, rate.Dated, longestCarry)
	}
	return rate.Value, err
}
