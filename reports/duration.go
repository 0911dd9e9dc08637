package reports

import (
	"slices"

	"monthend/calc/index"
)

func durationTable(figures []IndexFigures) *Table {
	table := Table{
		Name:    string(Duration),
		Title:   "Duration extension",
		Note:    "Projected duration less returns duration. Cash, drops, amounts and additions are its steps, in that order, and sum to it.",
		IfEmpty: "There is no duration extension. That of a composite or a share class is in the table look_through.",
	}
	return tabulateBondIndices(table, figures, func(f *IndexFigures) []field {
		ahead := f.forecast(f.extensionFields(orZero(f.Forecast).Extension), "extension")
		return slices.Concat(f.extensionFields(f.Extension), []field{f.forecastDate()}, ahead, []field{durationMeasure(f).brief(), indexName(f)})
	})
}

func (f *IndexFigures) extensionFields(e index.Extension) []field {
	extends := f.extends()
	return []field{
		number("returns_duration", "Returns duration", asYears, e.ReturnsDuration).when(f.Turnover.OpeningValue != 0).brief(),
		number("projected_duration", "Projected duration", asYears, e.ProjectedDuration).when(f.Statistics.Count > 0).brief(),
		number("extension", "Extension", asYears, e.Total).when(extends).brief(),
		number("cash", "Cash", asYears, e.Cash).when(extends).brief(),
		number("drops", "Drops", asYears, e.Drops).when(extends).brief(),
		number("amounts", "Amounts", asYears, e.Amounts).when(extends).brief(),
		number("additions", "Additions", asYears, e.Additions).when(extends).brief(),
	}
}

// extends reports whether there is an extension: a month has begun, and one of the universes has bonds.
func (f *IndexFigures) extends() bool {
	return f.started() && (f.Turnover.OpeningValue != 0 || f.Statistics.Count > 0)
}
