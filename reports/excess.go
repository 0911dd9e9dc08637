package reports

import (
	"slices"
	"strings"

	"monthend/calc/index"
)

func excessTable(figures []IndexFigures) *Table {
	table := Table{
		Name: ExcessReturns, Title: "Excess returns",
		Note:    "The local return less that of matched treasuries. The estimate is a month's spread less spread duration times its change.",
		IfEmpty: "No index has an excess return: set excess_return = true.",
	}
	return tabulate(table, figures, func(f *IndexFigures) []index.Excess { return ifAny(f.Excess) }, func(f *IndexFigures, e *index.Excess) []field {
		var methods []string
		for _, c := range e.Currencies {
			methods = append(methods, string(c.Method))
		}
		slices.Sort(methods)
		month := f.Date.Month()
		return []field{
			number("local", "Local return", asPercent, e.Local).brief(),
			number("treasury", "Treasury return", asPercent, e.Local-e.Excess).brief(),
			number("excess", "Excess return", asPercent, e.Excess).brief(),
			optional("estimate", "Estimate", asPercent, e.Estimate).brief().sparse(),
			optional("three_month", "3 months", asPercent, f.ExcessSince(month.Add(-3))).brief().sparse(),
			optional("six_month", "6 months", asPercent, f.ExcessSince(month.Add(-6))).sparse(),
			optional("year_to_date", "Year to date", asPercent, f.ExcessYearToDate()).brief().sparse(),
			optional("twelve_month", "12 months", asPercent, f.ExcessSince(month.Add(-12))).brief().sparse(),
			optional("inception_total", "Since inception", asPercent, f.ExcessSince(f.Definition.Inception.Month())).brief().sparse(),
			text("method", "Method", strings.Join(slices.Compact(methods), ", ")).brief().sparse(),
			indexName(f),
		}
	})
}

func mirrorsTable(figures []IndexFigures) *Table {
	table := Table{
		Name: Mirrors, Title: "Mirror futures and duration hedges",
		Note:    "Local returns, month to date. A mirror returns its futures' gain plus funding; a duration-hedged index, the index less the hedged share of that gain.",
		IfEmpty: "No index is a mirror or is duration hedged.",
	}
	started := func(f *IndexFigures) []index.FuturesFigures {
		if !f.started() {
			return nil
		}
		return ifAny(f.Futures)
	}
	return tabulate(table, figures, started, func(f *IndexFigures, m *index.FuturesFigures) []field {
		var local float64
		for _, e := range f.Exposures {
			local += e.Weight / 100 * e.Local()
		}
		return []field{
			number("index_return", "Bond index", asPercent, m.Index).when(!f.hidesMatched).brief(),
			number("futures", "Futures", asPercent, m.Gain).when(!f.hidesMirror).brief(),
			number("funding", "Funding", asPercent, m.Funding).when(!f.hidesMirror).brief(),
			number("mirror", "Mirror", asPercent, m.Gain+m.Funding).when(!f.hidesMirror).brief(),
			number("hedge_percent", "Hedged", measure{"%", 2}, f.Definition.HedgePercent).when(f.Definition.Type == index.DurationHedged).brief().sparse(),
			number("local", "Local return", asPercent, local).brief(),
			indexName(f),
		}
	})
}

func futuresTable(figures []IndexFigures) *Table {
	type position struct {
		index.Position
		month string
	}
	positions := func(f *IndexFigures) (all []position) {
		m := orZero(f.Futures)
		for _, p := range orZero(m.Held).Positions {
			all = append(all, position{p, "this"})
		}
		for _, p := range orZero(m.Next).Positions {
			all = append(all, position{p, "next"})
		}
		return all
	}
	table := Table{
		Name: "futures", Title: "Futures held",
		Note:    "A weight is the futures' value as a share of the index's, on the month-end when they are bought. Next month's are listed on a month-end.",
		IfEmpty: "No index is a mirror.",
	}
	return tabulate(table, figures, positions, func(_ *IndexFigures, p *position) []field {
		valued := p.month == "this" && p.Weight != 0
		return []field{
			text("month", "Month", p.month).key(),
			text("contract", "Contract", p.Contract).key(),
			date("expiry", "Expiry", p.Expiry).brief().sparse(),
			number("from_duration", "For durations from", asYears, p.From),
			number("duration", "Duration", asYears, p.Duration).brief(),
			number("weight", "Weight", asPercent, p.Weight).brief(),
			number("bought", "Bought at", asPrice, p.Bought).brief(),
			number("price", "Price", asPrice, p.Price).when(valued).brief(),
			number("contribution", "Contribution", asPercent, p.Gain()).when(valued).brief(),
			date("price_date", "Price date", p.Dated),
			yesNo("stale", "Stale price", p.Stale),
		}
	})
}
