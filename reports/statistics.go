package reports

import (
	"math"

	"monthend/calc/index"
	"monthend/calc/rating"
)

func statisticsTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Statistics),
		Title:   "Statistics",
		Note:    "Of the Projected Universe. Coupon and price are weighted by par, the other means by market value.",
		IfEmpty: "There are no statistics. Those of a composite or a share class are in the table look_through.",
	}
	return tabulateBondIndices(table, figures, func(f *IndexFigures) []field {
		return append(statisticsFields(f.Statistics), indexCurrency(f).brief(), durationMeasure(f).brief(), indexName(f))
	})
}

func statisticsFields(s index.Statistics) []field {
	some := s.Count > 0
	return []field{
		count("count", "Bonds", s.Count).brief(),
		number("market_value", "Market value", asValue, s.MarketValue).brief(),
		number("yield", "Yield to worst", asPercent, s.Yield).when(some).brief(),
		number("duration", "Duration", asYears, s.Duration).when(some).brief(),
		number("convexity", "Convexity", asConvexity, s.Convexity).when(some && !s.LacksConvexity),
		number("coupon", "Coupon", asPercent, s.Coupon).when(some).brief(),
		number("price", "Price", asMeanPrice, s.Price).when(some).brief(),
		number("rating_score", "Rating score", asScore, s.RatingScore).when(some),
		text("rating", "Mean rating", rating.Rating(math.Round(s.RatingScore)).String()).when(some).brief(),
		number("yield_to_maturity", "Yield to maturity", asPercent, s.YieldToMaturity).when(some),
		number("years_to_maturity", "Maturity", asYears, s.Maturity).when(some),
		number("par", "Par", asValue, s.Par),
	}
}

func durationMeasure(f *IndexFigures) field {
	return text("measure", "Duration measure", f.Definition.Duration)
}

var dimensions = []index.Dimension{index.BySector, index.ByCurrency, index.ByRating, index.ByMaturity}

type breakdownRow struct {
	index.Group
	by index.Dimension
}

func (f *IndexFigures) breakdownRows() (all []breakdownRow) {
	if f.breakdown != nil {
		return f.breakdown
	}
	for _, dimension := range dimensions {
		for _, group := range index.Breakdown(f.Constituents, dimension, f.Settlement) {
			all = append(all, breakdownRow{group, dimension})
		}
	}
	return all
}

func breakdownTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    breakdownName,
		Title:   "Breakdown",
		Note:    "Weight and statistics are of the Projected Universe; the returns weight and local return are of the Returns Universe.",
		IfEmpty: "There are no bonds to break down.",
	}
	return tabulate(table, figures, (*IndexFigures).breakdownRows, func(f *IndexFigures, p *breakdownRow) []field {
		fields := []field{
			text("by", "By", p.by).key(),
			text("group", "Group", p.Name).key(),
			number("weight", "Weight", asPercent, p.Weight).brief(),
		}
		for _, statistic := range statisticsFields(p.Statistics) {
			statistic.Brief = statistic.Name == "count" || statistic.Name == "yield" || statistic.Name == "duration"
			fields = append(fields, statistic)
		}
		held := p.ReturnsWeight != 0
		return append(fields,
			number("returns_weight", "Returns weight", asPercent, p.ReturnsWeight).when(held),
			number("local_return", "Local return", asPercent, p.LocalReturn).when(held).brief(),
			number("contribution", "Return contribution", asPercent, p.ReturnsWeight*p.LocalReturn/100).when(held),
			indexCurrency(f),
		)
	})
}
