package index

import (
	"fmt"

	"monthend/calc/fx"
)

// Constituents lists, in order of ID, the bonds in either universe of a result that was made from this
// period. base is the result's previous month-end, or nil at inception.
func (p *Period) Constituents(r, base *Result) ([]Constituent, error) {
	u := p.universes(&r.Definition, base)
	style := styleOf(&r.Definition, base)
	spots, openingSpots := map[fx.Currency]float64{}, map[fx.Currency]float64{}
	for _, h := range r.Hedges {
		spots[h.Currency] = h.Spot
	}
	for _, e := range r.Exposures {
		openingSpots[e.Currency] = e.OpeningSpot
	}
	var constituents []Constituent
	var opening, closing uint64
	for i := range u.returns.either(u.projected) {
		m, l := &p.Closing.Marks[i], p.line(i, style)
		c := Constituent{Mark: *m, Flag: flagOf(u.returns.has(i), u.projected.has(i)), Duration: l.duration}
		if c.Flag.InReturns() {
			opening += l.checksum
			c.OpeningAmount = p.opening.marks[i].indexAmount(style.openingFloat)
			c.OpeningValue = l.opening * openingSpots[m.Currency]
			c.ReturnsWeight = c.OpeningValue / r.Turnover.OpeningValue * 100
			c.Return = p.Returns[i]
		}
		if c.Flag.InProjected() {
			closing += l.checksum
			c.IndexAmount, c.Par, c.MarketValue = l.par, l.par*spots[m.Currency], l.value*spots[m.Currency]
			c.ProjectedWeight = c.MarketValue / r.Statistics.MarketValue * 100
		}
		c.Reason = p.reason(i, c.Flag, r, base)
		constituents = append(constituents, c)
	}
	if closing != r.Members || base != nil && opening != base.Members {
		return nil, fmt.Errorf("index %s: the members of %s cannot be derived again from its stored bonds and rules", r.Definition.ID, r.Date)
	}
	return constituents, nil
}

func flagOf(returns, projected bool) Flag {
	switch {
	case returns && projected:
		return InBoth
	case returns:
		return Leaving
	case projected:
		return Joining
	}
	return InNeither
}

// reason names the rule that a leaving bond now fails, or that a joining bond failed at the last month-end.
func (p *Period) reason(i int, flag Flag, r, base *Result) string {
	m, start := &p.Closing.Marks[i], p.opening.marks[i]
	switch {
	case flag == Leaving:
		return firstFailure(&r.Definition, p.Closing, m).cause(m)
	case flag != Joining:
		return ""
	case base == nil:
		return "inception"
	case start == nil || start.Amount == 0 && start.Redeemed.IsZero():
		return "new issue"
	case start.PriceDate.IsZero():
		return "first priced"
	}
	failed := firstFailure(&base.Definition, p.Opening, start)
	for _, t := range testsOf(&r.Definition, p.Closing) {
		if t.key.rule == failed.key.rule {
			return t.key.rule + " now met: " + t.finding(m)
		}
	}
	return failed.key.rule + " no longer applies"
}

// cause words a failed test as the reason for a drop.
func (t *test) cause(m *Mark) string {
	if t.key.rule == ruleOutstanding || t.key.rule == ruleDefault {
		return t.finding(m)
	}
	return t.key.rule + ": " + t.finding(m)
}
