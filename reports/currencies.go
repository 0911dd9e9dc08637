package reports

import (
	"monthend/calc/currency"
	"monthend/calc/fx"
	"monthend/reports/document"
)

var currencyKinds = []tableKind{
	{"contributions", Returns, false, contributionsTable},
	{"levels", Returns, false, levelsTable},
	{"weights", Constituents, false, weightsTable},
	{"selection", Constituents, false, selectionTable},
}

func (f *IndexFigures) currencies() currency.Figures { return orZero(f.Currencies) }

// exchangeRate is published to eight significant digits, since a column can hold both 1,400 and 0.0007.
func exchangeRate(name, heading string, rate float64) field {
	f := number(name, heading, asRate, rate).when(rate > 0)
	if rate > 0 {
		f.cell = document.Significant(rate, 8)
	}
	return f
}

func (f *IndexFigures) pair(member fx.Currency) field {
	figures := f.currencies()
	return text("pair", "Quoted as", figures.Pair(f.Definition.Currency, member).String()).when(member != f.Definition.Currency)
}

func weightsTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "weights", Title: "Currency weights", IfEmpty: "No index is a currency index.",
		Note: "In force after the day's close.",
	}
	for i := range figures {
		if figures[i].currencies().Term != nil {
			table.Note = "In force after the day's close. A deposit's weight, forward and interest rates were fixed on the last rebalance."
		}
	}
	members := func(f *IndexFigures) []currency.Member { return f.currencies().Members }
	return tabulate(table, figures, members, func(f *IndexFigures, m *currency.Member) []field {
		d, term, earns := orZero(m.Deposit), orZero(f.currencies().Term), m.Deposit != nil
		var base float64
		if earns {
			base = term.BaseRate()
		}
		return []field{
			text("currency", "Currency", m.Currency).key(),
			number("weight", "Weight", asPercent, m.Weight).brief(),
			number("implied_rate", "Implied rate", asYearly, d.Implied).when(earns).brief().sparse(),
			number("base_rate", "Base rate", asYearly, base).when(earns).brief().sparse(),
			f.pair(m.Currency).brief(),
			exchangeRate("spot", "Spot", m.Spot).brief(),
			exchangeRate("rebalance_spot", "Spot at rebalance", d.Spot).brief().sparse(),
			exchangeRate("forward", "Forward", d.Forward).brief().sparse(),
			text("flag", "Flag", forwardFlag(&d, &term)).brief().sparse(),
			date("forward_settles", "Forward settles", d.Settles).sparse(),
			date("rebalanced", "Last rebalance", term.Placed.Date).sparse(),
			date("next_rebalance", "Next rebalance", term.Matures).sparse(),
			date("weights_dated", "Weights as of", f.currencies().WeightsDated),
		}
	})
}

func forwardFlag(d *currency.Deposit, term *currency.Term) string {
	if d.FallsBack() {
		return "no forward: spot used"
	}
	for _, leg := range d.Legs {
		if leg.Dated < term.Placed.Date {
			return "forward points of " + leg.Dated.String()
		}
	}
	return ""
}

func contributionsTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "contributions", Title: "Contributions by currency", IfEmpty: "No currency index has a return yet.",
		Note: "Month to date. They sum to the return in the index currency.",
	}
	parts := func(f *IndexFigures) []currency.Contribution { return f.currencies().Contributions }
	return tabulate(table, figures, parts, func(f *IndexFigures, c *currency.Contribution) []field {
		earns := f.currencies().Term != nil
		return []field{
			text("currency", "Currency", c.Currency).key(),
			number("total", "Contribution", asPercent, c.FX+c.Carry).brief(),
			number("fx", "FX", asPercent, c.FX).when(earns).brief().sparse(),
			number("carry", "Carry", asPercent, c.Carry).when(earns).brief().sparse(),
		}
	})
}

func levelsTable(figures []IndexFigures) *Table {
	type step struct {
		currency.Close
		before float64
	}
	steps := func(f *IndexFigures) (all []step) {
		before := f.currencies().Opening.Level
		for _, c := range f.currencies().Closes {
			all, before = append(all, step{c, before}), c.Level
		}
		return all
	}
	table := Table{
		Name: "levels", Title: "Levels in the month", IfEmpty: "No currency index has a return yet.",
		Note: "In the index currency: each business day of a basket, and the rebalance and last day of an implied-yield index.",
	}
	return tabulate(table, figures, steps, func(_ *IndexFigures, s *step) []field {
		return []field{
			date("day", "Day", s.Date).key(),
			number("level", "Level", asLevel, s.Level).brief(),
			number("change", "Since the level before", asPercent, (s.Level/s.before-1)*100).when(s.before != 0).brief(),
		}
	})
}

func selectionTable(figures []IndexFigures) *Table {
	table := Table{
		Name: "selection", Title: "Selection of the basket", IfEmpty: "No basket's weights were derived this month.",
		Note: "The top 20 by trade and by turnover, less those removed, give a top ten each. Both measures are scaled to 100% over the union " +
			"and averaged. Caps come next; then weights under the floor are dropped, smallest first.",
	}
	candidates := func(f *IndexFigures) []currency.Candidate { return orZero(f.currencies().Derivation).Candidates }
	return tabulate(table, figures, candidates, func(_ *IndexFigures, c *currency.Candidate) []field {
		fields, joined := []field{text("currency", "Currency", c.Currency).key()}, c.Trade.Taken || c.Liquidity.Taken
		standing := func(name, heading string, s currency.Standing) {
			fields = append(fields,
				number(name, heading, measure{"as loaded", 4}, s.Value).when(s.Rank > 0),
				count(name+"_rank", heading+" rank", s.Rank).when(s.Rank > 0).brief(),
				yesNo(name+"_top_ten", heading+" top ten", s.Taken).brief(),
				number(name+"_share", heading+" share", asPercent, s.Share).when(joined).brief())
		}
		standing("trade", "Trade", c.Trade)
		standing("liquidity", "Turnover", c.Liquidity)
		return append(fields,
			number("average", "Average", asPercent, c.Average).when(joined).brief(),
			number("cap", "Cap", asPercent, c.Cap).when(c.Cap > 0).sparse(),
			number("capped", "After caps", asPercent, c.Capped).when(joined).brief(),
			count("drop_order", "Dropped in turn", c.Dropped).when(c.Dropped > 0).sparse(),
			number("weight", "Weight", asPercent, c.Weight).when(c.Weight > 0).brief(),
			text("outcome", "Outcome", c.Verdict).brief())
	})
}
