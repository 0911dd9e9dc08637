package reports

import (
	"cmp"
	"slices"

	"monthend/calc/dates"
	"monthend/calc/index"
)

var asFactor = measure{"", 8}

// withKindFields adds the columns that only some kinds of bond fill.
func withKindFields(c *index.Constituent, fields []field) []field {
	held := c.Flag.InReturns()
	return append(fields,
		text("price_side", "Price side", c.Side.String()).sparse(),
		number("index_ratio", "Index ratio", asFactor, c.IndexRatio).when(c.IndexRatio != 0).sparse(),
		number("factor", "Factor", asFactor, c.Factor).when(c.Factor != 0).sparse(),
		number("discount_margin", "Discount margin", asPercent, c.DiscountMargin).when(c.HasDiscountMargin()).sparse(),
		number("breakeven", "Breakeven inflation", asPercent, c.Breakeven).when(c.HasBreakeven).sparse(),
		text("benchmark", "Benchmark", c.Benchmark).sparse(),
		number("benchmark_spread", "Spread to benchmark", asPercent, c.Spread).when(c.HasSpread).sparse(),
		number("write_down_return", "Write-down return", asPercent, c.Return.WriteDown).when(held && c.Return.WriteDown != 0).sparse(),
		number("premium_return", "Premium return", asPercent, c.Return.Premium).when(held && c.Return.Premium != 0).sparse(),
		text("remarks", "Remarks", c.Remarks.String()).sparse(),
	)
}

// provisionalTables lists the bonds whose figures rest on an estimate or leave something out, if there are any.
func provisionalTables(figures []IndexFigures) []*Table {
	type provisional struct {
		id      string
		day     dates.Date
		remarks index.Remarks
	}
	var bonds []provisional
	for i := range figures {
		for j := range figures[i].Constituents {
			if c := &figures[i].Constituents[j]; c.Remarks.Provisional() != 0 && c.Flag != index.InNeither {
				bonds = append(bonds, provisional{c.ID, figures[i].Date, c.Remarks.Provisional()})
			}
		}
	}
	if bonds == nil {
		return nil
	}
	slices.SortFunc(bonds, func(a, b provisional) int {
		return cmp.Or(cmp.Compare(a.id, b.id), cmp.Compare(a.day, b.day), cmp.Compare(a.remarks, b.remarks))
	})
	table := Table{
		Name: "provisional", Title: "Estimates and gaps",
		Note: "A paydown is estimated until the month's factor is known, and a coupon assumed until the auction. " +
			"A pool with no factors repays nothing. An index has no convexity if one of its bonds has none.",
	}
	return []*Table{tabulateList(table, slices.Compact(bonds), func(b *provisional) []field {
		return []field{text("id", "Security", b.id).key(), date("date", "Date", b.day).key(), text("remarks", "Remarks", b.remarks.String()).brief()}
	})}
}
