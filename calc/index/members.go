package index

import (
	"slices"

	"monthend/calc/fx"
)

// Constituents lists the bonds in either universe of a result that was made from this period.
// base is the result's previous month-end, or nil at inception.
func (p *Period) Constituents(r, base *Result) ([]Constituent, error) {
	if r.Definition.Type != Bonds {
		return nil, nil
	}
	f, err := p.portfolio(r, base, nil)
	if err != nil {
		return nil, err
	}
	spots, openingSpots := r.spots(), map[fx.Currency]float64{}
	for _, e := range r.Exposures {
		openingSpots[e.Currency] = e.OpeningSpot
	}
	constituents := slices.Grow([]Constituent(nil), r.Statistics.Count+r.Turnover.DropCount)
	var opening, closing uint64
	for i := range f.returns.members.either(f.projected.members) {
		m, l := &p.Closing.Marks[i], f.line(i)
		c := Constituent{Mark: *m, Flag: flagOf(f.returns.members.has(i), f.projected.members.has(i)), Duration: l.duration}
		c.Rating, c.Reason = m.rated(r.Definition.DBRS), f.reason(i, c.Flag)
		if c.Flag.InReturns() {
			opening += l.checksum
			c.OpeningAmount, c.OpeningValue = l.openingAmount, l.opening*openingSpots[p.opening.marks[i].Currency]
			c.ReturnsWeight = ratio(c.OpeningValue, r.Turnover.OpeningValue) * 100
			c.Return = p.Returns[i]
		}
		if c.Flag.InProjected() {
			closing += l.checksum
			c.IndexAmount, c.Par, c.MarketValue = l.par, l.par*spots[m.Currency], l.value*spots[m.Currency]
			if c.ProjectedWeight = ratio(c.MarketValue, r.Statistics.MarketValue) * 100; r.Definition.Weighting != nil {
				c.Scale = f.scale(i)
			}
		}
		if err := f.addCurveFiguresTo(&c, i); err != nil {
			return nil, err
		}
		constituents = append(constituents, c)
	}
	if closing != r.Members || base != nil && opening != base.Members {
		return nil, underivable(r)
	}
	return constituents, nil
}

// Checks returns how the bond at a position of Closing.Marks fared under each rule: today, and on the
// previous month-end if it was known then.
func (p *Period) Checks(r, base *Result, position int) (projected, returns []Check, err error) {
	f, err := p.portfolio(r, base, nil)
	if err != nil {
		return nil, nil, err
	}
	return f.projected.checks(position), f.returns.checks(position), nil
}

func flagOf(returns, projected bool) Flag {
	switch {
	case returns && projected:
		return InBoth
	case returns:
		return Leaving
	}
	return Joining
}

// reason names the rule that a leaving bond now fails, or that a joining bond failed at the last month-end.
func (f *portfolio) reason(i int, flag Flag) string {
	m, start := &f.period.Closing.Marks[i], f.period.opening.marks[i]
	switch {
	case flag == Leaving:
		return f.projected.firstFailure(i).cause(m)
	case flag != Joining:
		return ""
	case f.base == nil:
		return "inception"
	case start == nil || start.Amount == 0 && start.Redeemed.IsZero():
		return "new issue"
	case start.PriceDate.IsZero():
		return "first priced"
	case f.base.Drifting:
		return "rebalance"
	}
	failed := f.returns.firstFailure(i)
	for _, check := range f.projected.checks(i) {
		if check.Rule == failed.key.rule {
			return check.Rule + " now met: " + check.Finding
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

// TurnoverBetween compares an index's Projected Universes on two dates, and nothing between them.
// It also returns the drops, at their value on the first date, and the additions, at theirs on the second.
func TurnoverBetween(first, second []Constituent) (t Turnover, drops, additions []Constituent) {
	only := func(in, notIn []Constituent) (found []Constituent, value float64) {
		others := map[string]bool{}
		for i := range notIn {
			others[notIn[i].Identity()] = notIn[i].Flag.InProjected()
		}
		for i := range in {
			if c := &in[i]; c.Flag.InProjected() && !others[c.Identity()] {
				found, value = append(found, *c), value+c.MarketValue
			}
		}
		return found, value
	}
	_, t.OpeningValue = only(first, nil)
	drops, t.Drops = only(first, second)
	additions, t.Additions = only(second, first)
	t.DropCount, t.AdditionCount = len(drops), len(additions)
	t.Percent = ratio(t.Drops+t.Additions, t.OpeningValue) * 100
	return t, drops, additions
}
